"""Makes next year's edits in a copy of the source. Every stored workbook must still verify."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cdcm
from rules.years import ADDED_IN, RULES_FROM
from tests.support.models import RATE_1
from tests.support.shared import ROOT

NEW_YEAR = """from builder.language import Amendment

amendment = Amendment("Assets cost a tenth more.")


@amendment.replace()
def asset_cost(previous):
    return 1.1 * previous
"""
NEXT = max(ADDED_IN) + 1
# Each is a file, some text in it, and what that becomes.
CHANGES = {
    "a year": [
        ("rules/amendments/dcp500.py", "", NEW_YEAR),
        ("rules/years.py", "}\n# Each rule set", f'    {NEXT}: ["dcp500"],\n}}\n# Each rule set'),
    ],
    "a column": [
        (
            "rules/reports/bills.py",
            "    CUSTOMERS: COUNT,\n",
            '    "Days": COUNT,\n    CUSTOMERS: COUNT,\n',
        ),
        (
            "rules/reports/bills.py",
            "            CUSTOMERS: total(",
            '            "Days": 365,\n            CUSTOMERS: total(',
        ),
    ],
    "a note": [("rules/steps/input.py", "The load that bypasses", "Load which goes round")],
    "a table moved": [("builder/workbook/layout.py", "sheet, row) + 1", "sheet, row) + 3")],
}
CHECK = """
import json, sys, cdcm
from tests.stored.books import BOOKS, HERE, unfound

BOOKS[sys.argv[1]] = {}
results = {name: cdcm.verify(HERE / name, **rules) for name, rules in BOOKS.items()}
planted = ["format-1.xlsx", "edition-2/cdcm2027.xlsx", "edition-3/cdcm2027.xlsx", sys.argv[1]]
print(json.dumps({
    "unsound": [str(result) for result in results.values() if not result.sound],
    "unfound": [fault for name in planted for fault in unfound(name)],
    "is changed": cdcm.build(rules="cdcm2027").read_bytes() != open(sys.argv[1], "rb").read(),
}))
"""


def changed_copy(change):
    for folder in ("builder", "cdcm", "rules", "tests"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name, old, new in CHANGES[change]:
        text = Path(name).read_text("utf-8") if old else ""
        assert text.count(old) == 1, name
        Path(name).write_text(text.replace(old, new), "utf-8")


def python(*arguments):
    ran = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@pytest.mark.parametrize("change", CHANGES)
def test_every_workbook_is_still_sound_and_planted_faults_are_still_found(change):
    todays = cdcm.build(rules="cdcm2027", out="before").resolve()
    changed_copy(change)
    result = json.loads(python("-c", CHECK, todays))
    assert result == {"unsound": [], "unfound": [], "is changed": True}


def test_a_new_year_takes_one_file_and_one_entry_and_breaks_no_test_of_a_stored_file():
    changed_copy("a year")
    shown = json.loads(
        python("-m", "cdcm", "show", "3602", "--rules", f"cdcm{NEXT}", "--format=json")
    )
    assert (
        shown["values"][0][0]
        != cdcm.price(rules=RULES_FROM[NEXT - 1]).prices["Domestic Aggregated"][RATE_1]
    )
    assert f"{NEXT}-{NEXT % 100 + 1}-cdcm{NEXT}-r" in python(
        "-m", "cdcm", "build", "--rules", f"cdcm{NEXT}"
    )
    # The test above has verified every workbook in such a copy.
    python("-m", "pytest", "-q", "tests/stored", "--ignore", "tests/stored/test_every_workbook.py")
