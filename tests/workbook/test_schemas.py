"""Holds every kind of workbook that we write to the Open XML schemas."""

from pathlib import Path

import pytest
from openxml_audit import OpenXmlValidator

import cdcm
from tests.support.books import packed, parts_of, resaved_by_openpyxl
from tests.support.models import RETURN, example_with, saved

SCENARIOS = """scenario,table,row,column,change,value,low,high
2018/19,1001,Base Demand Revenue Before Inflation,Value,times,1.04,1.02,1.09
"""


def with_notes():
    def write(workbook):
        workbook["Notes"]["A9"], workbook["Notes"]["B9"] = "Asked Finance", "=1+1"

    return cdcm.build(resaved_by_openpyxl(cdcm.build(), write), out="again")


def forecast():
    cdcm.scenarios(saved("s.csv", SCENARIOS), draws=50, out="output")
    return next(Path("output").glob("*.xlsx"))


def diff():
    cdcm.diff(example_with({}), example_with({RETURN: 0.05}, "new.csv"), out="diff.xlsx")
    return "diff.xlsx"


KINDS = {
    "a comparison of rules": lambda: cdcm.build(against="dcp179"),
    "the newest rules, carried to a year": lambda: cdcm.build(example_with({}), year="2027/28"),
    "blank": lambda: cdcm.build(rules="cdcm2022+late-adders", blank=True),
    "rebuilt with notes": with_notes,
    "diff": diff,
    "impact": lambda: cdcm.impact()[1],
    "forecast": forecast,
}


def faults(book):
    return [str(error) for error in OpenXmlValidator().validate(book).errors]


@pytest.mark.parametrize("kind", KINDS)
def test_it_follows_the_schemas(kind):
    assert faults(KINDS[kind]()) == []


def test_the_validator_can_fail():
    parts = parts_of(diff())
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"<sheetData>", b"<sheetData><nonsense/>")
    assert faults(packed(parts, "broken.xlsx"))
