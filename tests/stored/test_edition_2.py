"""Files in workbook format 2, edition 2. They are never made again."""

from pathlib import Path

import pytest

import cdcm

HERE = Path(__file__).with_name("edition-2")


@pytest.mark.parametrize(("name", "checksum"), [("cdcm2027", 7261717), ("against", 853220)])
def test_a_workbook_is_sound_and_gives_the_same_prices(name, checksum):
    book = HERE / f"{name}.xlsx"
    verified = cdcm.verify(book)
    assert (verified.findings, verified.sound, verified.edition) == ([], True, 2)
    assert next(iter(cdcm.price(book).table(3701).values()))["Table checksum 7"] == checksum


def test_the_inputs_are_whole_with_last_years_prices():
    book, inputs = (cdcm.price(HERE / f"cdcm2027.{kind}") for kind in ("xlsx", "csv"))
    assert (inputs.tag, inputs.prices, inputs.table(4403)) == (
        book.tag,
        book.prices,
        book.table(4403),
    )
    assert inputs.table(4401)["Last year's prices"]["State"] == "Given for every tariff"


def test_a_file_of_scenarios():
    scenarios = cdcm.scenarios(HERE / "scenarios.csv", draws=1).scenarios
    rates = [s.prices["Domestic Unrestricted"]["Unit rate 1 p/kWh"].value for s in scenarios]
    assert rates == [2.284, 2.414, 2.162]
