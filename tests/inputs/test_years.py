"""Each file gets the rules of its year, or hears that it has not."""

from pathlib import Path

import pytest

import cdcm
from cdcm._data.companies import is_same_company
from cdcm._data.years import year_in
from tests.support.books import worksheet
from tests.support.models import (
    DAYS,
    DOMESTIC,
    HV_RED,
    UNITS,
    YEAR,
    as_yaml,
    example_with,
    figures,
    saved,
)
from tests.support.pages import words
from tests.support.shared import data

LATE = 1098, "Domestic Aggregated", "Fixed charge p/MPAN/day"


@pytest.mark.parametrize(
    "spelt",
    [
        *("2022/2023", "2022/23", "2022-23", "22/23", "2022 – 23", "202223", "2022_23", "2022"),
        *("April 2022", "1 April 2022 to 31 March 2023", "01/04/2022", "2022-04-01", "FY2022/23"),
        *("Year ending 31 March 2023", "April 2022 to March"),
    ],
)
def test_a_year_however_it_is_spelt(spelt):
    assert year_in(spelt) == 2022


@pytest.mark.parametrize("spelt", ["", "next year", "2022/25", "FY2023", "2019 and 2022"])
def test_an_unclear_year_is_never_guessed(spelt):
    (problem,) = cdcm.check(example_with({YEAR: spelt}), rules="auto")
    assert (problem.is_error, problem.table, problem.column) == (True, 1000, "Year")


@pytest.mark.parametrize(
    ("year", "rules"),
    [
        ("2015/16", "dcp179"),
        ("2016/17", "dcp179"),
        ("2017/18", "dcp227"),
        ("2019/20", "cdcm2018"),
        ("2020/21", "cdcm2020"),
        ("2021/22", "cdcm2021"),
        ("2025/26", "cdcm2022"),
        ("2026/27", "cdcm2026"),
        ("2031/32", "cdcm2027"),
    ],
)
def test_auto_takes_the_rules_of_the_year(year, rules):
    true_to_the_year = {YEAR: year, DAYS: 366 if year in ("2015/16", "2019/20", "2031/32") else 365}
    true_to_the_year |= {key: 0 for key in figures(rules=rules) if key[0] == 1060 and year > "2025"}
    pricing = cdcm.price(example_with(true_to_the_year, rules=rules), rules="auto")
    assert (pricing.rules, pricing.warnings) == (rules, [])


def test_auto_adds_late_adders_only_where_there_are_some():
    found = [cdcm.price(example_with({LATE: x}, rules="cdcm2022")).rules for x in (0, 0.5)]
    assert found == ["cdcm2022", "cdcm2022+late-adders"]


def test_with_no_rules_named_a_later_file_says_which_it_got(run):
    ran = run("show", 3701, example_with({}, rules="cdcm2021"))
    assert (
        ran.err == "note: inputs.csv: priced under cdcm2021, the rules of 2021/22 (--rules auto).\n"
    )


def test_the_wrong_rules_for_the_year_get_one_warning_unless_they_are_the_point(run):
    file = example_with({YEAR: "2016/17"})
    (warning,) = cdcm.check(file)
    assert cdcm.price(file).rules == "dcp227"
    assert "The rules of that year are dcp179" in warning.message
    assert "are cdcm2020" in str(
        cdcm.check(example_with({}, "b.csv", "cdcm2020"), rules="cdcm2018")
    )
    for command in (
        ["impact"],
        ["build", "--against", "dcp179"],
        ["diff", "dcp179", "dcp227", "--data"],
    ):
        assert run(*command, file).err == ""


def test_advice_names_the_years_rules_and_never_a_mixture():
    (problem,) = cdcm.check(data("2018-02/ENWL.yml"), rules="dcp227")
    assert problem.message.endswith(
        "The rules of 2018/19 are cdcm2018: use --rules cdcm2018, or auto. "
        "To move it to dcp227, build it with --carry."
    )
    assert "--rules dcp227" in str(cdcm.check(example_with({}), rules="cdcm2018")[0])


def test_a_file_from_before_2015_gets_one_line():
    old = {k: v for k, v in figures().items() if "LV Network" not in k[1]} | {YEAR: "2013/14"}
    (problem,) = cdcm.check(saved("old.yml", as_yaml(old)))
    assert "the earliest rules here are those of 2015/16" in problem.message


def test_rules_shows_the_years(run):
    (line,) = [line for line in run("rules").out.splitlines() if line.startswith("cdcm2022")]
    assert "2022/23 to 2025/26" in line


@pytest.mark.parametrize(
    ("key", "dusty", "clean"),
    [((1053, f"LDNO HV: {DOMESTIC}", "MPANs"), -2e-15, 0), (HV_RED, 1 + 1e-15, 1)],
)
def test_dust_at_the_edge_of_a_range_is_swept_up(key, dusty, clean):
    assert figures(example_with({key: dusty}))[key] == clean
    assert cdcm.check(example_with({UNITS: -1e-6}))[0].is_error


def test_a_bare_dash_in_yaml_is_0():
    text = as_yaml(figures()).replace("Correction Factor: -3200000.0", "Correction Factor: -")
    assert figures(saved("a.yml", text))[1001, "Correction Factor", "Value"] == 0


def test_table_1071_may_only_repeat_our_groups():
    key = 1071, "Domestic Aggregated", "Group"
    assert cdcm.check(example_with({key: 1}, rules="cdcm2022")) == []
    (problem,) = cdcm.check(example_with({key: 5}, rules="cdcm2022"))
    assert (problem.is_error, problem.message) == (True, "found 5; cdcm2022 fixes it at 1.")


@pytest.mark.parametrize(
    "spelt", ["2022/23 (Dec 2020)", "Dec 2020 forecast for 2022/23", "2022/3", "Apr 22 - Mar 23"]
)
def test_more_spellings(spelt):
    assert year_in(spelt) == 2022


@pytest.mark.parametrize("spelt", ["FY17", "December 2015", "tbc"])
def test_a_year_that_is_not_understood_draws_a_warning_with_the_rules_used(spelt):
    (problem,) = cdcm.check(example_with({YEAR: spelt}))
    assert (problem.is_error, problem.table, "so dcp227 was used" in problem.message) == (
        False,
        1000,
        True,
    )


def test_a_study_of_two_years_keeps_the_warning_about_their_rules(run):
    later = example_with({YEAR: "2018/19"}, "later.csv")
    ran = run("impact", example_with({}), "--after-data", later)
    page, book = map(Path, ran.out.split())
    for text in (ran.err, str(list(worksheet(book, "Sources").values))):
        assert "it is for 2018/19, so dcp227 does not give" in text
        assert "use --after cdcm2018" in text
    assert "the rules may not be those of the inputs' year" in words(page)


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("Eastern Power Networks", "South Eastern Power Networks", False),
        ("EPN", "South Eastern Power Networks", False),
        ("WPD South West", "WPD South Wales", False),
        ("SEPD", "Southern Electric Power Distribution plc", True),
        ("WPD West Midlands", "Western Power Distribution (West Midlands) plc", True),
        ("Electricity North West", "Electricity North West Limited", True),
    ],
)
def test_sister_companies_are_told_apart(one, other, is_same):
    assert is_same_company(one, other) == is_same_company(other, one) == is_same


def test_easterns_schedule_is_not_taken_for_south_easterns():
    with pytest.warns(UserWarning, match="does not look like"):
        cdcm.build(data("2022-01/UKPN-SPN.yml"), previous=data("as-seen/eastern-schedule.xlsx"))
