"""A forecast's headline is on steady consumption, and its workbook has the years across."""

import openpyxl
import pytest

import cdcm
from tests.support.models import saved
from tests.support.pages import answer

LINES = """scenario,table,row,column,change,value,low,high,year
2029/30,1001,Fast money,Value,times,1.2,,,2029/30
2028/29,1053,*,Rate 1 units (MWh),times,0.5,0.4,0.6,2028/29
"""


def test_only_prices_move_the_headline(tmp_path):
    forecast = cdcm.scenarios(saved("s.csv", LINES), rules="cdcm2027", draws=50, out=tmp_path)
    leaner, base = forecast.scenarios[1], cdcm.price(rules="cdcm2027")
    weights, paid = next(iter(base.table("weight").values())).values(), 0
    for tariff, volumes in base.table(1053).items():
        if "Domestic" in tariff.replace("Non-Domestic", "") and tariff in leaner.prices:
            each = zip(leaner.prices[tariff].values(), volumes.values(), weights, strict=False)
            paid += sum(price.value * volume * weight for price, volume, weight in each)
    bill = paid / base.table(4503)["Domestic"]["Customers"]
    steady = leaner.steady_bills["Domestic"]
    assert steady.value == pytest.approx(bill)
    assert steady.p10 < steady.p90
    assert abs(leaner.bills["Domestic"]["Average £/customer"].value - bill) > 1
    assert f"In 2028/29 it pays £{bill:,.2f}" in " ".join(answer(next(tmp_path.glob("*.html"))))


def test_the_years_run_across_with_each_ones_move(tmp_path):
    forecast = cdcm.scenarios(saved("s.csv", LINES), rules="cdcm2027", draws=50, out=tmp_path)
    book = openpyxl.load_workbook(next(tmp_path.glob("*.xlsx")))
    rows = {row[0]: row[2:7] for row in book["Forecast"].iter_rows(values_only=True)}
    assert rows["Tariff or group"][:3] == ("Base 2027/28", "2028/29", "2029/30")
    first, second, third, *moves = rows["Target revenue"]
    assert third == pytest.approx(forecast.scenarios[0].target.value)
    assert moves == pytest.approx([second - first, third - second])
    assert book["Prices"].max_row < 420
