"""Files in workbook format 2, edition 3. They are never made again."""

from pathlib import Path

import pytest

import cdcm
from rules.years import RULES_FROM

HERE = Path(__file__).with_name("edition-3")
CHECKSUMS = {"cdcm2027": 8507159, "against": 853220, "new-year": 5884878}


def checksum(file):
    return next(iter(cdcm.price(file).table(3701).values()))["Table checksum 7"]


@pytest.mark.parametrize("name", CHECKSUMS)
def test_a_workbook_is_sound_and_gives_the_same_prices(name):
    verified = cdcm.verify(HERE / f"{name}.xlsx")
    assert (verified.findings, verified.sound, verified.edition) == ([], True, 3)
    assert checksum(HERE / f"{name}.xlsx") == CHECKSUMS[name]


def test_the_inputs_are_whole_with_last_years_prices():
    book, inputs = (cdcm.price(HERE / f"cdcm2027.{kind}") for kind in ("xlsx", "csv"))
    assert (inputs.prices, inputs.table(4403)) == (book.prices, book.table(4403))
    assert inputs.table(4401)["Last year's prices"]["State"] == "Given for every tariff"


def test_a_checklist_that_was_not_signed_off_still_stands(run):
    ran = run("build", HERE / "new-year.xlsx", "--rules", "cdcm2022", "--carry")
    assert "the review is not signed off" in ran.err
    assert "Update the figures" in str(cdcm.price(ran.out.strip()).table(5000))


def test_a_file_of_scenarios_with_years(monkeypatch):
    # Its years had the rules of 2027/28 when it was stored, and may have their own by now.
    for year in [year for year in RULES_FROM if year > 2027]:
        monkeypatch.delitem(RULES_FROM, year)
    scenarios = cdcm.scenarios(HERE / "scenarios.csv", HERE / "cdcm2027.csv", draws=1).scenarios
    fixed = [s.prices["Domestic Aggregated"]["Fixed charge p/MPAN/day"].value for s in scenarios]
    assert fixed == [10.9, 10.29, 9.32]
    assert [scenario.year for scenario in scenarios] == ["2028/29", "2031/32", ""]


def test_a_map():
    inputs = cdcm.extract(HERE / "mapped.xlsx", "inputs.csv", map=HERE / "map.csv")
    assert checksum(inputs) == CHECKSUMS["cdcm2027"]
