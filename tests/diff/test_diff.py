import json

import openpyxl
import pytest

import cdcm
from tests.support.amendments import DOUBLE, rules_with
from tests.support.books import altered, resaved_by_openpyxl, stored
from tests.support.models import (
    BUSINESS,
    CORRECTION,
    DOMESTIC,
    LLFC,
    PRICE,
    RATE_1,
    RETURN,
    UNITS,
    address,
    example_with,
    figures,
    price_source,
)


def assert_parts_add_up(diff):
    assert diff.prices
    assert diff.averages
    for movement in diff.prices + diff.averages + diff.revenue:
        assert len(movement.parts) == len(diff.causes)
        assert sum(movement.parts) == pytest.approx(
            (movement.new or 0) - (movement.old or 0), abs=1e-6
        )


def test_dcp227_is_one_change_on_one_screen(run):
    ran = run("diff", "dcp179", "dcp227")
    assert ran.status == 1
    assert len(ran.out.splitlines()) <= 24
    (change,) = cdcm.diff("dcp179", "dcp227").rules
    (formula,) = change.formulas
    assert (change.table, formula.old) == (2410, "load coefficient [2302]")
    assert formula.new.startswith("coincidence correction factor [2406] × peaking weight")
    assert {row.split(",")[0] for row in formula.rows} == {DOMESTIC, BUSINESS}


def test_added_and_removed_tables_rows_and_columns():
    forward = {change.table: change for change in cdcm.diff("dcp227", "cdcm2018").rules}
    assert forward[3003].change == "added"
    assert "HV Generation Intermittent no RP charge" in forward[3701].rows_added
    assert forward[1053].columns_added == ["Exceeded capacity (kVA)"]
    back = cdcm.diff("dcp227+dcp161", "dcp227")
    assert {change.table: change.change for change in back.rules}[3003] == "removed"
    assert_parts_add_up(back)


def test_no_difference(run, book):
    for pair in (
        ("dcp227", "dcp179+dcp227"),
        (book, resaved_by_openpyxl(book)),
        (book, example_with({})),
    ):
        ran = run("diff", *pair)
        assert (ran.status, ran.out.splitlines()[-1]) == (0, "No difference.")


def test_each_cause_is_what_that_step_alone_does(run):
    changes = {RETURN: 0.05, UNITS: 6e6, LLFC: "999"}
    old, new = example_with({}, "old.csv"), example_with(changes, "new.csv")
    ran = run("diff", old, new, "--old-rules", "dcp179", "--format", "json")
    diff = json.loads(ran.out)
    assert {(c["table"], c["row"], c["column"]): c["new"] for c in diff["inputs"]} == changes
    assert [cause["name"] for cause in diff["causes"]] == ["dcp227", "volumes", "network costs"]
    assert [cause["tables"] for cause in diff["causes"]] == [[], [1053], [1010]]
    base = cdcm.price()
    steps = [cdcm.price(rules="dcp179"), base, base.with_inputs({UNITS: 6e6}), cdcm.price(new)]
    rates = [step.prices[DOMESTIC][RATE_1] for step in steps]
    first = diff["prices"][0]
    assert first["parts"] == pytest.approx([rates[n + 1] - rates[n] for n in range(3)])
    assert first["per_cent"] == pytest.approx(100 * (rates[3] / rates[0] - 1))
    text = run("diff", old, new, "--old-rules", "dcp179").out
    assert all(
        part in text for part in ("1. Rules", "2. Inputs", "3. Results", "4. Why", "in this order")
    )


def test_a_step_that_cannot_be_priced_alone_is_joined_to_the_next():
    small = {key: value / 10 for key, value in figures().items() if key[0] in (1020, 1059)}
    new = example_with({CORRECTION: -350e6, **small})
    diff = cdcm.diff(example_with({}, "old.csv"), new)
    assert "cannot be priced alone" in diff.causes[0].detail
    assert_parts_add_up(diff)


def test_a_private_amendment_gives_parts_1_to_3_and_part_4_only_when_named(book):
    rules = rules_with(DOUBLE, "double.py")
    theirs = resaved_by_openpyxl(cdcm.build(example_with({RETURN: 0.05}), rules=rules))
    unnamed, named = cdcm.diff(book, theirs), cdcm.diff(book, theirs, new_rules=rules)
    assert [change.table for change in unnamed.rules] == [2105]
    assert [change.new for change in unnamed.inputs] == [0.05]
    assert [m.new for m in unnamed.prices] == [m.new for m in named.prices]
    assert "not installed" in unnamed.why_missing
    assert [cause.name for cause in named.causes] == ["double.py", "network costs"]


def test_a_price_typed_over_counts_as_it_stands(book):
    diff = cdcm.diff(book, altered(book, {address(PRICE): 9.999}))
    assert [(m.tariff, m.old, m.new) for m in diff.prices] == [(DOMESTIC, 2.156, 9.999)]
    assert [cause.name for cause in diff.causes] == ["new alterations"]


def test_the_workbook_for_meeting_papers(run):
    old, new = example_with({}, "old.csv"), example_with({RETURN: 0.05, LLFC: "=1+1"}, "new.csv")
    assert run("diff", old, new, "--old-rules", "dcp179", "--out", "papers.xlsx").status == 1
    papers = openpyxl.load_workbook("papers.xlsx")
    row = next(row for row in papers["Prices"].iter_rows() if row[0].value == DOMESTIC)
    assert (row[2].value, row[4].font.b, row[2].font.b) == (2.244, True, False)
    typed = next(c for row in papers["Inputs"].iter_rows() for c in row if c.value == "=1+1")
    assert typed.data_type == "s"
    assert papers["Waterfall"]._charts[0].grouping == "stacked"


def test_a_changed_formula_is_found_even_with_no_rules_to_hold_it_to():
    ours = cdcm.build(rules=rules_with(DOUBLE, "double.py"))
    value = stored(ours)[address(PRICE)]
    diff = cdcm.diff(ours, altered(ours, {address(PRICE): (f"MIN({price_source()},9)", value)}))
    assert diff.differs
    assert f"and is =MIN({price_source()},9)" in diff.alterations[0]


def test_rules_named_for_a_workbook_are_used_with_a_note(book):
    diff = cdcm.diff(book, book, old_rules="dcp179", new_rules="dcp227")
    assert (diff.prices[0].old, diff.prices[0].new) == (2.244, 2.156)
    assert "Only its inputs are used, under dcp179" in diff.notes[0]
