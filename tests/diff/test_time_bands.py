"""When a unit rate covers other hours, every report that charges it on the new units says so."""

import pytest

import cdcm
from tests.support.models import example_with, figures
from tests.support.pages import words
from tests.support.shared import data

SAID = "nit rates cover other hours than before, to judge by table"
TWO_RATE = 1061, "Domestic Two Rate"


def with_red_hours(factor):
    red, amber = ((1068, "Annual hours", band) for band in ("Red", "Amber"))
    was = figures()
    return {red: was[red] * factor, amber: was[amber] - was[red] * (factor - 1)}


def with_a_peak_rate():
    return {(*TWO_RATE, band): float(band == "Red") for band in ("Red", "Amber", "Green")}


@pytest.mark.parametrize(
    ("changes", "table"),
    [
        (lambda: with_red_hours(1.3), 1068),
        (with_a_peak_rate, 1061),
        (lambda: with_red_hours(1.02), None),
    ],
)
def test_other_hours_are_named_by_diff_the_paper_and_a_build(run, changes, table):
    old, new = example_with({}, "old.csv"), example_with(changes(), "new.csv")
    reports = [
        str(cdcm.diff(old, new, old_rules="dcp227", new_rules="dcp227").doubts),
        words(cdcm.impact(old, after_data=new, before="dcp227", after="dcp227")[0]),
        run("build", new, "--rules", "dcp227", "--previous", old).err,
    ]
    assert [SAID in report for report in reports] == [bool(table)] * 3
    assert not table or all(f"{SAID} {table}" in report for report in reports)


@pytest.mark.parametrize(
    ("old", "new", "has_changed"),
    [
        ("2015-03/SSEPD-SHEPD.yml", "2017-02/SSEN-SHEPD.yml", True),
        ("2018-02/ENWL.yml", "2020-02/ENWL.yml", False),
    ],
)
def test_a_real_change_of_time_bands_is_told_from_the_calendar(old, new, has_changed):
    assert (SAID in str(cdcm.diff(data(old), data(new)).doubts)) == has_changed
