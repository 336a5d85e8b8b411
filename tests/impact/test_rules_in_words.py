"""Each case of a changed rule is true of exactly the cells that it names."""

import html
import random
import re
from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import HEAD, replacing
from tests.support.models import saved
from tests.support.pages import words
from tests.support.shared import data

BEFORE = "cdcm2022"


def read_back(page, rows, columns):
    """Gives the old and new figure that the paper states for each cell, as a reader would."""
    text, stated = html.unescape(page.read_text("utf-8")), {}
    groups = dict(re.findall(r"Here “(.*?)” means (.*?)\.</p>", text))
    groups["site tariffs"] = ", ".join(r for r in rows if "Site Specific" in r and "Gen" not in r)
    clauses = r"(?s)<i>For (.*?):</i>.*?constant ([\d.]+).*?constant ([\d.]+)"
    for where, old, new in re.findall(clauses, text):
        named = set(re.split("; |, | and ", "; ".join(groups.get(x, x) for x in where.split("; "))))
        assert named <= {*rows, *columns}
        for row in named & set(rows) or rows:
            for column in named & set(columns) or columns:
                assert stated.setdefault((row, column), (old, new)) == (old, new)
    return {cell: tuple(map(float, both)) for cell, both in stated.items()}


def assert_true_of_each_cell(rules):
    old, new = (cdcm.price(rules=each).table("standing") for each in (BEFORE, rules))
    page, _ = cdcm.impact(before=BEFORE, after=rules)
    stated = read_back(page, list(old), list(next(iter(old.values()))))
    # Some factors for 132kV are formulas, which follow those for EHV.
    cells = {
        (r, c): (x, new[r][c])
        for r, row in old.items()
        for c, x in row.items()
        if x is not None and c != "132kV"
    }
    assert {at: x for at, x in stated.items() if at in cells} == {
        at: x for at, x in cells.items() if x[0] != x[1]
    }
    return words(page)


def test_two_cases_with_the_same_figures_are_not_run_together():
    said = assert_true_of_each_cell(f"{BEFORE}+{data('proposals/standing_factors.py')}")
    assert re.search("(?s)For LV site tariffs; HV:.*For HV site tariffs; EHV:", said)


@pytest.mark.parametrize("seed", range(4))
def test_drawn_cases(seed):
    dice, table = random.Random(seed), cdcm.price(rules=BEFORE).table("standing")
    cells = [
        (r, c) for r, row in table.items() for c, x in row.items() if x is not None and c != "132kV"
    ]
    sites = [cell for cell in cells if "Site" in cell[0]]
    drawn = {cell: dice.choice([0.25, 0.5]) for cell in dice.sample(sites, 25)}
    body = f"cases({{**{drawn}, OTHERWISE: previous}})"
    assert_true_of_each_cell(f"{BEFORE}+./{saved('x.py', HEAD + replacing(body, name='standing'))}")


def test_a_new_title_is_no_change_of_rule_in_the_tables_that_cite_it():
    body = replacing("previous").replace("replace()", 'replace("Cost of assets")')
    changed = replacing("previous * 1.1", name="discount")
    page, _ = cdcm.impact(before=BEFORE, after=f"{BEFORE}+./{saved('x.py', HEAD + body + changed)}")
    assert "1 table with a new or changed rule" in words(page)


def test_two_revisions_of_one_amendment_read_as_the_one_against_the_other():
    sides = []
    for folder, factor in (("first", 1.1), ("second", 1.2)):
        Path(folder).mkdir()
        sides.append(
            f"{BEFORE}+./{saved(f'{folder}/cap.py', HEAD + replacing(f'previous * {factor}'))}"
        )
    diff = cdcm.diff(*sides, out="paper.html")
    said = words(Path("paper.html"))
    assert "one revision against another" in said
    assert not re.search("evers|cap.py|Without", said)
    assert [cause.name for cause in diff.causes] == ["revision of cap.py"]
