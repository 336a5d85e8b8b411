"""When a unit rate covers other hours, every report that charges it on the new units says so."""

import re
from itertools import compress
from pathlib import Path

import pytest

import cdcm
from builder.language import FLAG
from cdcm._data.loading import load_path
from cdcm._movement.time_bands import about_other_hours
from tests.support.amendments import proposal, renamed, replacing, revising, rules_with
from tests.support.books import altered, index
from tests.support.engines import by_ironcalc
from tests.support.models import DAYS, address, as_csv, example_with, figures, outcome, saved
from tests.support.pages import words
from tests.support.shared import data

SAID = "nit rates cover other hours than before, to judge by table"
TWO_RATE = 1061, "Domestic Two Rate"
FAR_OUT, NOT_KNOWN = "the moves on Movement can be far out", "not known: see table 4149"
HOUSEHOLDS_MOVE = 3815, "Its move since last year", "Figure"


def with_more_amber(hours):
    amber, green = ((1068, "Annual hours", band) for band in ("Amber", "Green"))
    was = figures()
    return {amber: was[amber] + hours, green: was[green] - hours}


def with_a_peak_rate():
    return {(*TWO_RATE, band): float(band == "Red") for band in ("Red", "Amber", "Green")}


@pytest.mark.parametrize(
    ("changes", "table"),
    [
        (lambda: with_more_amber(40), 2401),
        (with_a_peak_rate, 1061),
        (lambda: with_more_amber(22), None),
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


def test_other_hours_are_seen_under_a_new_name():
    tariffs = renamed({TWO_RATE[1]: "Peak"})
    rules = rules_with(f"from dataclasses import replace\n{revising(tariffs)}")
    inputs = (figures() | with_a_peak_rate()).items()
    later = {(n, re.sub(f"(^|: ){TWO_RATE[1]}", r"\1Peak", row), c): x for (n, row, c), x in inputs}
    old, new = example_with({}, "old.csv"), saved("new.csv", as_csv(later))
    assert f"{SAID} 1061" in str(cdcm.diff(old, new, old_rules="dcp227", new_rules=rules).doubts)


def test_hours_that_an_amendment_changes_are_seen():
    more_red = 'cases({"Red": previous + 0.03, "Amber": previous - 0.03, OTHERWISE: previous})'
    rules = rules_with(replacing(more_red, name="band_share"))
    assert f"{SAID} 2401" in str(cdcm.diff("dcp227", rules, data=example_with({})).doubts)


def test_a_tariff_that_goes_from_the_black_band_to_the_red_has_other_hours():
    metered = "[replace(t, kind='aggregated') if t.kind == 'unmetered' else t for t in all]"
    old, new = (outcome(rules=rules) for rules in ("cdcm2022", proposal(revising(metered))))
    assert f"{SAID} 2401" in about_other_hours(old, new)


def test_a_merger_from_the_black_band_into_the_red_has_other_hours():
    band = "Non-Domestic Aggregated Band 4"
    heir = f"replace(t, merged_from=('Unmetered Supplies',)) if t.name == '{band}' else t"
    rules = proposal(revising(f"[{heir} for t in all if t.kind != 'unmetered']"))
    assert f"{SAID} 2401" in about_other_hours(outcome(rules="cdcm2022"), outcome(rules=rules))


@pytest.mark.parametrize("growth", [1, 1.02])
def test_bills_on_other_volumes_name_what_could_not_be_checked(growth):
    units = 1053, TWO_RATE[1], "Rate 1 units (MWh)"
    old = example_with({}, "old.csv")
    new = example_with({units: growth * figures()[units], DAYS: 366}, "new.csv")
    reports = [
        str(cdcm.diff(old, new, old_rules="dcp227", new_rules="dcp227").about_bills),
        words(cdcm.impact(old, after_data=new, before="dcp227", after="dcp227")[0]),
    ]
    assert ["cannot always be seen" in report for report in reports] == [growth > 1] * 2


def test_the_note_on_hours_names_the_bands_that_moved():
    old, new = example_with({}, "old.csv"), example_with(with_more_amber(40), "new.csv")
    doubts = cdcm.diff(old, new, old_rules="dcp227", new_rules="dcp227").doubts
    assert f"{SAID} 2401 (Metered: Amber or yellow, Green)" in str(doubts)


@pytest.mark.parametrize(
    ("line", "is_doubted"),
    [
        ("1068,*,Red,plus,100,,", True),
        ("1068,*,Red,plus,0,0,100", True),
        (f"1061,{TWO_RATE[1]},Red,times,3,,", True),
        ("\nMine,".join(f"1068,*,{b},times,1,0.8,1.2" for b in ("Red", "Amber", "Green")), True),
        ("1068,*,*,times,1.1,,", False),
        ("1068,*,*,times,1,0.8,1.2", False),
    ],
)
def test_a_scenario_with_other_hours_doubts_its_bills_on_the_bases_consumption(line, is_doubted):
    file = saved("s.csv", f"scenario,table,row,column,change,value,low,high\nMine,{line}\n")
    forecast = cdcm.scenarios(file, rules="dcp227", draws=2, out="forecast")
    reports = str(forecast.cautions), words(next(Path("forecast").glob("*.html")))
    assert [SAID in report for report in reports] == [is_doubted] * 2


def with_more_black(hours):
    black, yellow = ((1066, "Annual hours", band) for band in ("Black", "Yellow"))
    was = figures()
    return {black: was[black] + hours, yellow: was[yellow] - hours}


def with_an_amber_night_rate():
    return {(1062, TWO_RATE[1], band): float(band == "Amber") for band in ("Red", "Amber", "Green")}


def with_a_leap_day():
    return {key: hours * 366 / 365 for key, hours in figures().items() if key[0] in (1066, 1068)}


@pytest.mark.parametrize(
    ("changes", "tables"),
    [
        (lambda: with_more_amber(22), []),
        (with_a_leap_day, []),
        (lambda: with_more_amber(40), [1068]),
        (lambda: with_more_black(40), [1066]),
        (with_a_peak_rate, [1061]),
        (with_an_amber_night_rate, [1062]),
    ],
)
def test_hours_typed_in_a_new_year_are_flagged_live_and_by_the_commands(run, changes, tables):
    moved = cdcm.build(rules="dcp227", previous=example_with({}, "old.csv"), out="moved")
    built = load_path(moved, None).outcome.model
    typed = altered(moved, {address(key, built): x for key, x in changes().items()})
    flags = [address((4149, row, FLAG), built) for row in built.by_number[4149].rows.labels]
    *live, move = by_ironcalc(typed, [*flags, address(HOUSEHOLDS_MOVE, built)]).values()
    assert list(compress((1068, 1066, 1061, 1062), live)) == tables
    # No household is unmetered.
    assert (move == NOT_KNOWN) == (tables not in ([], [1066]))
    assert [p.table for p in cdcm.check(typed) if FAR_OUT in p.message] == tables
    rebuilt = run("build", typed)
    assert (FAR_OUT in rebuilt.err) == bool(tables)
    assert (index(rebuilt.out.strip())[HOUSEHOLDS_MOVE[1]] == NOT_KNOWN) == (move == NOT_KNOWN)


@pytest.mark.parametrize(("emptied", "is_doubted"), [(1201, False), (5068, True)])
def test_the_warning_goes_with_last_years_prices_but_not_with_its_hours(emptied, is_doubted):
    new = example_with(with_more_amber(40), "new.csv")
    moved = cdcm.build(new, rules="dcp227", previous=example_with({}, "old.csv"), out="moved")
    built = load_path(moved, None).outcome.model
    table = built.by_number[emptied]
    cells = [address((emptied, *table.labels_at(cell)), built) for cell in table.entries]
    assert FAR_OUT in str(cdcm.check(moved))
    assert (FAR_OUT in str(cdcm.check(altered(moved, dict.fromkeys(cells))))) == is_doubted


@pytest.mark.parametrize(("hours", "is_doubted"), [(22, False), (40, True)])
def test_beside_a_schedule_the_workbooks_own_record_of_hours_is_used(run, hours, is_doubted):
    red, green = ((1068, "Annual hours", band) for band in ("Red", "Green"))
    was, schedule = figures(rules="cdcm2022"), data("schedules/SEPD-2022-23.xlsx")
    old = example_with({}, "old.csv", rules="cdcm2022")
    changes = {red: was[red] + hours, green: was[green] - hours}
    new = example_with(changes, "new.csv", rules="cdcm2022")
    moved = cdcm.build(new, rules="cdcm2022", previous=old, out="moved")
    beside = run("build", moved, "--previous", schedule)
    assert (FAR_OUT in beside.err) == is_doubted
    assert (index(beside.out.strip())[HOUSEHOLDS_MOVE[1]] == NOT_KNOWN) == is_doubted
