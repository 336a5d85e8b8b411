"""Makes next year's edits in a copy of the source. Every stored workbook must still verify."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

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
import gc, json, sys, cdcm
from tests.stored.books import BOOKS, HERE, unfound
from tests.support import remembering

gc.disable()
remembering.start()
BOOKS[sys.argv[1]] = {}
results = {name: cdcm.verify(HERE / name, **rules) for name, rules in BOOKS.items()}
planted = ["format-1.xlsx", "edition-2/cdcm2027.xlsx", "edition-3/cdcm2027.xlsx", sys.argv[1]]
print(json.dumps({
    "unsound": [str(result) for result in results.values() if not result.sound],
    "unfound": [fault for name in planted for fault in unfound(name)],
}))
"""


def python(folder, *arguments):
    command = [sys.executable, *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def copy_of_the_source(folder):
    for name in ("builder", "cdcm", "rules", "tests"):
        shutil.copytree(ROOT / name, folder / name)
    return Path(shutil.copy(ROOT / "pyproject.toml", folder)).parent


def make(change, copy):
    for name, old, new in CHANGES[change]:
        text = (copy / name).read_text("utf-8") if old else ""
        assert text.count(old) == 1, name
        (copy / name).write_text(text.replace(old, new), "utf-8")


def test_every_workbook_is_still_sound_and_planted_faults_are_still_found(tmp_path):
    copy, books = copy_of_the_source(tmp_path), [cdcm.build(rules="cdcm2027", out="before")]
    for change in CHANGES:
        make(change, copy)
        built = python(copy, "-m", "cdcm", "build", "--rules", "cdcm2027", "--out", change)
        books.append(copy / built.strip())
    assert len({book.read_bytes() for book in books}) == 1 + len(CHANGES)
    result = json.loads(python(copy, "-c", CHECK, books[0].resolve()))
    assert result == {"unsound": [], "unfound": []}


def test_a_new_year_takes_one_file_and_one_entry_and_breaks_no_test_of_a_stored_file(tmp_path):
    copy, rules = copy_of_the_source(tmp_path), f"cdcm{NEXT}"
    make("a year", copy)
    shown = json.loads(python(copy, "-m", "cdcm", "show", 3602, "--rules", rules, "--format=json"))
    last_year = cdcm.price(rules=RULES_FROM[NEXT - 1]).prices
    assert shown["values"][0][0] != last_year["Domestic Aggregated"][RATE_1]
    built = python(copy, "-m", "cdcm", "build", "--rules", rules)
    assert f"{NEXT}-{NEXT % 100 + 1}-{rules}-r" in built
    # The test above has verified every workbook after such an edit.
    others = "tests/stored", "--ignore", "tests/stored/test_every_workbook.py"
    python(copy, "-m", "pytest", "-q", *others, "-k", "not sound")
