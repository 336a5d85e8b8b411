"""`build --year` and a scenario's year are one move, and both report all of it."""

import random
from pathlib import Path

import pytest

import cdcm
from builder.errors import LeftOut, warnings_among
from cdcm._data.data_file import DataFile
from cdcm._data.years import rules_of_year
from cdcm._jobs.build import BuildOptions, build
from cdcm._jobs.listener import Listener
from rules.years import year_name
from tests.support.books import altered
from tests.support.models import COMPANY, DAYS, YEAR, address, example_with, model, saved
from tests.support.shared import ROOT, data

SCALING, HOUSEHOLD = (1021, "Scaling", "Share of table 1020"), "Domestic Aggregated"
OWN = {COMPANY: "A real DNO"}
BASES = {
    "a scaling": lambda: example_with(OWN | {SCALING: 0.8}, rules="cdcm2027"),
    "365 days": lambda: example_with(OWN | {DAYS: 365}, rules="cdcm2027"),
    "2026/27": lambda: example_with(OWN, rules="cdcm2026"),
    "late adders": lambda: data("2022-charged/SSEN-SEPD.yml"),
    "2018/19": lambda: data("2018-02/ENWL.yml"),
}


def scenario_in(base, year, line=",,,,"):
    text = f"scenario,table,row,column,change,value,year\nThen,{line},{year}\n"
    return cdcm.scenarios(saved("s.csv", text), base, draws=1)


@pytest.mark.parametrize("base", BASES)
def test_a_scenario_that_changes_nothing_has_the_prices_and_warnings_of_a_build(base):
    file = BASES[base]()
    own = DataFile(file).year
    for year in map(
        year_name, [own, own + 1, *random.Random(base).sample(range(own - 2, own + 5), 2)]
    ):
        try:
            forecast = scenario_in(file, year)
        except cdcm.InputError as error:
            # Both routes say that the volumes do not fit: one refuses, and one leaves them empty.
            assert "has other tariffs" in str(error)  # noqa: PT017
            continue
        (scenario,), listener = forecast.scenarios, Listener()
        # A scenario keeps its base's rows of table 1001, where a build would leave them to fill in.
        is_mixed = "dcp421" in set(model(forecast.rules).rules.names) ^ set(
            rules_of_year(int(year[:4])).names
        )
        options = BuildOptions(year=year, rules=scenario.rules if is_mixed else None)
        (book,) = build([file], options, out=Path("out"), force=True, listener=listener)
        prices = {t: {c: x.value for c, x in row.items()} for t, row in scenario.prices.items()}
        assert prices == cdcm.price(book).prices, year
        about_file = {w.placed_message for w in forecast.warnings if isinstance(w, LeftOut)}
        built = {
            w.placed_message
            for w in warnings_among(listener.warnings)
            if w.table not in (5000, 5999)
        }
        assert {w.placed_message for w in scenario.warnings} == built - about_file, year


def test_a_scaling_is_never_dropped_in_silence(run):
    assert 'no place for "Scaling of gross asset values" at 0.8' in str(
        scenario_in(BASES["a scaling"](), "2026/27").cautions[0]
    )


def test_the_base_year_itself_gets_the_calendars_days():
    (scenario,) = scenario_in(BASES["365 days"](), "2027/28").scenarios
    wanted = cdcm.price(rules="cdcm2027").prices[HOUSEHOLD]
    assert {name: x.value for name, x in scenario.prices[HOUSEHOLD].items()} == wanted


@pytest.mark.parametrize(("factor", "is_warned"), [(0.9, True), (0, False)])
def test_a_warning_stays_until_a_scenario_really_cures_it(factor, is_warned):
    forecast = scenario_in(data("2022-01/SSEN-SEPD.yml"), "2025/26", f"1060,*,*,times,{factor}")
    assert (1060 in [warning.table for warning in forecast.scenarios[0].warnings]) == is_warned


def test_late_adders_are_kept_on_staying_in_their_year():
    file = data("2022-charged/SSEN-SEPD.yml")
    assert (
        cdcm.price(cdcm.build(file, year="2022/23")).prices == cdcm.price(file, rules="auto").prices
    )


def test_prices_of_two_years_ago_never_stay_as_last_years():
    rolled = cdcm.build(cdcm.build(rules="cdcm2026"), year="2027/28")
    typed = altered(rolled, {address(YEAR, model("cdcm2027")): "2028/29"})
    again = cdcm.price(cdcm.build(typed, year="2028/29", rules="cdcm2027"))
    assert again.table(4401)["Last year's prices"]["State"] == "None given in table 1201"
    assert "not signed off" in str(again.warnings)


def test_an_old_workbook_cannot_say_which_year_its_prices_are_for(run):
    ran = run("build", ROOT / "tests/stored/release-3/rolled.xlsx", "--year", "2027/28")
    assert "table 1201: it is kept, but may be for an earlier year" in ran.err
