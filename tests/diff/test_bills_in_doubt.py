"""A bill that may not be for the same customers is left out or doubted, and never in silence."""

from pathlib import Path

import openpyxl
import pytest

import cdcm
from tests.support.amendments import proposal, renamed, replacing, revising, rules_with
from tests.support.models import DAYS, as_csv, example_with, figures, saved
from tests.support.pages import words
from tests.support.shared import data

RULES, HEIR, GONE = "cdcm2022", "LV Site Specific Band 1", "LV Site Specific Band 2"
MERGER = f"merged(all, { ({GONE: HEIR}) })"
REMOVAL = f"[t for t in all if t.name != '{GONE}']"
GROUPS = {"Domestic", "Business", "LV sites", "HV sites", "Unmetered", "Generation"}


def schedule():
    return data("schedules/SEPD-2022-23.xlsx")


def amended(tariffs, name="mine"):
    """Returns the rules with these tariffs, and a workbook of the example under them."""
    rules = proposal(revising(tariffs), name=f"{name}.py")
    inputs = saved("example.csv", as_csv(figures(rules=RULES)))
    return rules, cdcm.build(inputs, rules=rules, carry=True, out=name)


@pytest.mark.parametrize(
    "tariffs",
    [
        MERGER,
        renamed({HEIR: GONE, GONE: HEIR}),
        f"[replace(t, has_reactive_charge=False) if t.name == '{HEIR}' else t for t in all]",
    ],
)
def test_a_group_that_a_schedule_cannot_bill_is_left_out_and_named(tariffs):
    rules, book = amended(tariffs)
    for diff in (
        cdcm.diff(schedule(), book, new_rules=rules),
        cdcm.diff(book, schedule(), old_rules=rules),
    ):
        assert {bill.tariff for bill in diff.bills} == GROUPS - {"LV sites"}
        (note,) = diff.doubts
        assert (note.startswith("No bill is given for LV sites, "), HEIR in note) == (True, True)


def test_a_new_tariff_is_billed_at_its_parents_prices_in_a_schedule():
    rules, _ = amended(renamed({HEIR: "Small sites"}))
    inputs = {
        (number, row.replace(HEIR, "Small sites"), column): x
        for (number, row, column), x in figures(rules=RULES).items()
    }
    diff = cdcm.diff(schedule(), saved("new.csv", as_csv(inputs)), new_rules=rules)
    usual = cdcm.diff(schedule(), "example.csv", new_rules=RULES)
    assert (diff.bills, diff.doubts) == (usual.bills, [])


def test_customers_who_are_found_on_one_side_only_are_named():
    rules, book = amended(REMOVAL)
    for old in (schedule(), "example.csv"):
        (note,) = cdcm.diff(old, book, new_rules=rules).doubts
        assert note.startswith(f'The customers of "{GONE}"')


def test_the_bands_of_a_tariff_that_has_no_bill_are_not_named_too():
    (note,) = cdcm.diff(data("2021-02/SSEN-SEPD.yml"), schedule()).doubts
    assert note.startswith("No bill is given for Business, LV sites and HV sites, since")


def test_an_unnamed_amendment_is_doubted_though_the_tags_are_the_same():
    (rules, merger), (_, removal) = amended(MERGER), amended(REMOVAL, "other")
    diff = cdcm.diff(removal, merger, new_rules=rules)
    assert diff.old.tag == diff.new.tag
    assert "matched by name alone" in diff.doubts[0]


def test_a_doubt_comes_before_the_bills_in_every_kind_of_report(run):
    rules, book = amended(MERGER)
    command, doubt = ("diff", schedule(), book, "--new-rules", rules), "No bill is given for LV"
    assert doubt in run(*command, "--brief").out.partition("Average bills")[0]
    run(*command, "--out", "note.html")
    assert doubt in words(Path("note.html")).partition("The average household, £")[0]
    run(*command, "--out", "diff.xlsx")
    assert doubt in str(list(openpyxl.load_workbook("diff.xlsx")["Bills"].values))


@pytest.mark.parametrize("is_amended", [False, True])
def test_a_change_in_how_much_of_a_volume_is_billed_is_told_from_a_leap_year(run, is_amended):
    less = replacing("cases({CAPACITY: 0.8 * previous, OTHERWISE: previous})", name="weight")
    rules = rules_with(less) if is_amended else "dcp227"
    old, new = example_with({}, "old.csv"), example_with({DAYS: 366}, "new.csv")
    reports = [
        str(cdcm.diff(old, new, old_rules="dcp227", new_rules=rules).doubts),
        words(cdcm.impact(old, after_data=new, before="dcp227", after=rules)[0]),
        run("build", new, "--rules", rules, "--previous", old).err,
    ]
    said = "rules bill another share of the volumes for capacity charge"
    assert [said in report for report in reports] == [is_amended] * 3
