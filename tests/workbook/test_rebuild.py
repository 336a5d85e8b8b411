"""A rebuild keeps the user's own formulas, and gives the true reason for whatever it cannot."""

import re
from pathlib import Path

import openpyxl.chart
import pytest
from openpyxl.workbook.defined_name import DefinedName

import cdcm
from builder.files.xlsx.book import open_book
from builder.workbook.stored_description import read_stored
from tests.support.books import altered, resaved_by_openpyxl, worksheet
from tests.support.engines import recalculated
from tests.support.models import BYPASS, DAYS, RETURN, address
from tests.support.shared import ROOT

RATE = address(RETURN)
FORMULAS = [
    '=VLOOKUP("Domestic Two Rate",Tariffs!A9:J30,4,FALSE)',
    "=TODAY()",
    "=SUM(C:C)",
    '=_xlfn.XLOOKUP("x",C1:C9,D1:D9)',
    '=VLOOKUP("Domestic Two Rate",Tariffs!A:J,4,FALSE)',
]


def with_notes(book, cells, more=lambda workbook: None):
    def edit(workbook):
        for at, value in cells.items():
            workbook["Notes"][at] = value
        more(workbook)

    return resaved_by_openpyxl(book, edit)


def held(book, sheet, at):
    return open_book(Path(book)).grid(sheet).cells.get(at)


def test_any_formula_on_notes_survives_two_rebuilds(run, book):
    book = with_notes(book, {f"A{30 + n}": formula for n, formula in enumerate(FORMULAS)})
    for folder in ("first", "second"):
        ran = run("build", book, "--out", folder)
        book = ran.out.strip()
        assert ran.err == ""
    assert [held(book, "Notes", (29 + n, 0)).formula.strip("{}") for n in range(5)] == FORMULAS


def test_a_lookup_over_labels_follows_its_table_into_another_layout(run):
    old = ROOT / "tests" / "stored" / "release-2" / "dcp227.xlsx"
    was, now = (read_stored(open_book(b)).description.tables[1041] for b in (old, cdcm.build()))
    form = '=VLOOKUP("x",Input!A{}:C{},3,FALSE)'
    typed = with_notes(old, {"A30": form.format(was.first_row, was.first_row + 5)})
    ran = run("build", typed, "--out", "new")
    assert was.first_row != now.first_row
    assert held(ran.out.strip(), "Notes", (29, 0)).formula == form.format(
        now.first_row, now.first_row + 5
    )


def test_what_cannot_be_kept_is_named_with_its_reason(run, book):
    def more(workbook):
        workbook.create_sheet("Mine")
        workbook.defined_names["rate"] = DefinedName("rate", attr_text="Notes!$A$1")
        chart = openpyxl.chart.BarChart()
        chart.add_data(openpyxl.chart.Reference(workbook["Notes"], 1, 1, 1, 3))
        workbook["Notes"].add_chart(chart, "E5")

    said = run("build", with_notes(book, {"A30": "=Mine!A1", "A31": "=2*rate"}, more)).err
    assert re.search("Notes!A30: .* reads a sheet that the new workbook does not have", said)
    assert re.search("Notes!A31: .* uses a defined name", said)
    assert "charts or pictures of yours on Notes" in said


@pytest.mark.parametrize("formula", ["Notes!A47", "0.02+0.03"])
def test_an_input_stays_a_formula(run, book, formula):
    noted = cdcm.build(with_notes(book, {"A47": 0.05}), out="noted")
    typed = recalculated(altered(noted, {RATE: (formula, 0.05)}))
    ran = run("build", typed, "--year", "2018/19", "--rules", "dcp227")
    assert held(ran.out.strip(), "Input", RATE[1:])[:2] == (0.05, f"={formula}")
    assert cdcm.verify(ran.out.strip()).typed_formulas == {str(RATE): f"={formula}"}


def test_an_input_that_the_new_year_changes_loses_its_formula_with_a_warning(run, book):
    typed = altered(
        book, {address(DAYS): ("300+65", 365), RATE: (f"{address(BYPASS)}*0+0.042", 0.042)}
    )
    ran = run("build", typed, "--year", "2019/20", "--rules", "dcp227")
    assert held(ran.out.strip(), "Input", address(DAYS)[1:])[:2] == (366, None)
    assert re.search(f"{address(DAYS)}: .* that this build has changed", ran.err)
    assert re.search(f"{RATE}: .* reads more than constants and Notes", ran.err)


@pytest.mark.parametrize(("year", "signer"), [("2017/18", "The board"), ("2018/19", None)])
def test_the_sign_off_on_notes_belongs_to_its_year(book, year, signer):
    rolled = cdcm.build(with_notes(book, {"B8": "The board"}), year=year, rules="dcp227")
    assert worksheet(rolled, "Notes")["B8"].value == signer


def test_a_link_to_the_master_check_and_a_range_over_titles_stay_live():
    formulas = {"A13": "=Input!A2", "A14": "=INDEX(Input!A1:B200,105,2)"}

    def edit(workbook):
        for name, formula in formulas.items():
            workbook["Notes"][name] = formula

    moved = cdcm.build(resaved_by_openpyxl(cdcm.build(rules="cdcm2027"), edit), year="2028/29")
    notes = worksheet(moved, "Notes")
    assert {name: notes[name].value for name in formulas} == formulas
