"""A workbook of format 3 with a review, and its inputs. Neither is ever made again."""

from pathlib import Path

import pytest

import cdcm

pytestmark = pytest.mark.quick
HERE = Path(__file__).with_name("format-3")


@pytest.mark.parametrize("name", ["reviewed.xlsx", "reviewed.csv"])
def test_its_prices_its_review_and_last_years_inputs_are_all_read(name):
    priced = cdcm.price(HERE / name)
    assert priced.table(3701)["Domestic Aggregated"]["Table checksum 7"] == 7754310
    assert priced.table(5053)["Domestic Aggregated, MPANs"]["Last year"] > 0
    volumes = priced.table(5000)["Volume forecasts for the charging year (1053)"]
    assert volumes["To do"] == "Put in this year's figures."
