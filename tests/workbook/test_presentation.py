"""What an analyst sees, and the limits past which Excel offers to repair a file."""

import os
import re
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.formula.translate import Translator

import cdcm
from builder.binding.wording import words_of
from builder.files.cells import Address
from builder.workbook.layout import layout_of
from tests.support import remembering
from tests.support.books import MAIN, formula_cells, parts_of, sheet_parts, worksheet
from tests.support.models import HV_RED, LLFC, LOAD_FACTOR, address, example_with, model
from tests.support.shared import ROOT

SHEETS = """Index Input LAFs DRM SM Loads Multi SMD AMD Otex Contrib Yard Standing AggCap Reactive
Aggreg Revenue Scaler Adjust Tariffs Summary M-ATW M-Rev Checks Coincidence Movement Bills EDCM
Notes Description"""
FEET = {"3812": 3802, "3813": 3803, "3814": 3804}
SAFE_FUNCTIONS = {"ABS", "IF", "IFERROR", "LEFT", "MAX", "MIN", "MOD", "ROUND", "SUM", "SUMPRODUCT"}
# These read the year out of table 1000.
SAFE_FUNCTIONS |= {"MID", "VALUE"}
# These work with LLFCs and the names of tariffs.
SAFE_FUNCTIONS |= {"CONCATENATE", "LEN", "REPT", "SUBSTITUTE", "TRIM", "UPPER"}


@pytest.fixture(scope="module")
def opened(book):
    return openpyxl.load_workbook(book)


@pytest.fixture(scope="module")
def largest(tmp_path_factory):
    return cdcm.build(rules="cdcm2018", against="dcp179", out=tmp_path_factory.mktemp("largest"))


def cell_at(workbook, at):
    return workbook[at.sheet].cell(at.row + 1, at.column + 1)


def test_the_sheets_and_the_index(book, opened):
    assert opened.sheetnames == SHEETS.split()
    index = {row[0]: row[1] for row in worksheet(book, "Index", data_only=True).values}
    assert index["Company"] == "Example Networks (invented)"
    assert (index["Year"], index["Rule set"]) == ("2017/2018", "dcp227")
    assert index["Master check"].startswith("OK")
    assert "peaking probabilities" in index["dcp227"]
    assert index["Revision tag"] == opened.properties.keywords == model().tag
    assert book.name == f"example-2017-18-dcp227-{model().tag}.xlsx"


def test_every_link_lands_on_what_it_names(largest):
    workbook, reached = openpyxl.load_workbook(largest), set()
    for sheet in workbook:
        for cell in (c for row in sheet.iter_rows() for c in row if c.hyperlink):
            name, at = cell.hyperlink.location.rsplit("!", 1)
            target = workbook[name.strip("'")][at].value
            if number := re.search(r"\d{4}", cell.value):
                # A row of totals is at the foot of the table whose title it shares.
                assert target.startswith(f"{FEET.get(number[0], number[0])}. ")
                reached |= {int(number[0])} if sheet.title == "Index" else set()
            else:
                assert (name.strip("'"), at) == (cell.value, "A1")
    assert reached == set(model("cdcm2018", "dcp179").by_number)


def test_a_table_explains_itself(opened):
    row = layout_of(model()).of[model().by_number[2406]].title_row + 1
    title, uses, users, purpose, words = opened["Multi"].iter_rows(row, row + 4, values_only=True)
    assert title[0] == "2406. Coincidence correction factor"
    assert re.fullmatch(
        r"Unit: ratio\. Load at .* Schedule 16, paragraphs 69A\(b\), 71\.", purpose[0]
    )
    assert "load coefficient [2302] ÷ peak band coefficient [2404]" in words[0]
    assert {"← 2302", "← 2404"} <= set(uses)
    assert "→ 2410" in users


def test_only_inputs_can_be_typed_in_and_each_has_validation(opened):
    layout = layout_of(model())
    inputs = {layout.address(t, cell) for t in model().inputs for cell in t.entries}
    assert not opened["Notes"].protection.sheet
    remarks = next(row[1] for row in opened["Index"] if row[0].value == "Warnings when built")
    assert not remarks.protection.locked
    merged = next(cells for cells in opened["Index"].merged_cells if remarks.coordinate in cells)
    for sheet in (sheet for sheet in opened if sheet.title != "Notes"):
        assert sheet.protection.sheet
        assert not sheet.protection.password
        assert not sheet.protection.selectLockedCells
        rules = sheet.data_validations.dataValidation
        guards = Counter(at for rule in rules for at in {x for r in rule.sqref for x in r.cells})
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            is_input = Address(sheet.title, cell.row - 1, cell.column - 1) in inputs
            is_remarks = sheet.title == "Index" and cell.coordinate in merged
            if is_input or not (cell.protection.locked or is_remarks):
                assert not cell.protection.locked
                assert cell.data_type != "f"
                assert is_input or "not used" in cell.number_format
                assert guards[cell.row, cell.column] == 1


def test_validation_gives_the_range_and_the_source(opened):
    for key in (LOAD_FACTOR, HV_RED):
        at = cell_at(opened, address(key)).coordinate
        rule = next(r for r in opened["Input"].data_validations.dataValidation if at in r.sqref)
        assert (rule.type, rule.formula1, rule.formula2) == ("decimal", "0", "1")
        place = re.escape(f"Row: {key[1]}\nColumn: {key[2]}\n")
        wanted = rf"{place}Enter a number from 0 to 1\. Unit: \w+\.\nSource: .+"
        assert re.fullmatch(wanted, rule.prompt)
    assert cell_at(opened, address(LLFC)).number_format == "@"


def test_a_failed_check_is_coloured_red(opened):
    for name, at in (("Index", "B8"), ("Tariffs", "A2"), ("Checks", "A2")):
        rules = [r for f in opened[name].conditional_formatting if at in f.sqref for r in f.rules]
        assert {r.text: r.dxf.fill.bgColor.rgb for r in rules}["FAIL"] == "FFC00000"


def test_charts_panes_and_printing(opened):
    assert {s.title: len(s._charts) for s in opened if s._charts} == {
        "Summary": 2,
        "Coincidence": 3,
        "Movement": 1,
    }
    for sheet in opened.worksheets[1:-2]:
        assert sheet.freeze_panes
        assert sheet.print_title_rows
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToHeight, sheet.print_title_cols) == (0, "$A:$A")
    assert opened["Input"].row_breaks.brk
    view = opened.views[0]
    assert (view.windowWidth / 15, view.windowHeight / 15) == (1280, 680)


def test_no_tables_headings_are_frozen_over_another_table(largest):
    built, workbook = model("cdcm2018", "dcp179"), openpyxl.load_workbook(largest)
    for sheet, tables in built.sheets.items():
        frozen = int(workbook[sheet.name].freeze_panes[1:]) - 1
        first_title = min(layout_of(built).of[table].title_row for table in tables)
        assert frozen <= first_title or sheet.name == "Tariffs", sheet.name


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2027"])
def test_no_formulas_words_are_broken(rules):
    lines = [
        line for words in map(words_of, model(rules).tables.values()) for line in words.lines()
    ]
    assert len(lines) > 200
    assert [line for line in lines if re.search(r"for [.,]|for $|  |“”|\(\)|None[^ ]", line)] == []


def test_formulas_are_short_and_use_only_safe_functions(book):
    layout, cells = layout_of(model()), formula_cells(book)
    long = {
        table.number
        for table in model().tables.values()
        for cell in table.formula_cells
        if len(cells[layout.address(table, cell)][0]) >= 120
    }
    assert long <= {
        2405,
        3701,
        4101,
        4103,
        4130,
        4131,
        4132,
        4135,
        4153,
        4154,
        4155,
        4401,
        4503,
        4506,
    }
    used = {name for formula, _ in cells.values() for name in re.findall(r"([A-Z.]+)\(", formula)}
    assert used <= SAFE_FUNCTIONS


def test_a_formula_could_be_filled_across_its_block(opened):
    layout = layout_of(model())
    for number in (2004, 2407, 2801, 3402):
        table = model().by_number[number]
        first, second = (
            cell_at(opened, layout.address(table, c)) for c in table.blocks[0].cells[:2]
        )
        filled = Translator(first.value, first.coordinate).translate_formula(second.coordinate)
        assert filled == second.value


def test_excels_limits(largest):
    parts = parts_of(largest)
    for name, part in sheet_parts(parts).items():
        assert re.fullmatch(r"[^\[\]:*?/\\']{1,31}", name)
        sheet = ElementTree.fromstring(parts[part])
        for formula in sheet.iter(f"{MAIN}f"):
            depth = deepest = 0
            for bracket in re.findall("[()]", formula.text):
                depth += 1 if bracket == "(" else -1
                deepest = max(deepest, depth)
            assert len(formula.text) < 8192
            assert deepest <= 64
        for rule in sheet.iter(f"{MAIN}dataValidation"):
            limits = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
            assert all(len(rule.get(field, "")) <= most for field, most in limits.items())
        assert all(len(link.get("tooltip", "")) <= 255 for link in sheet.iter(f"{MAIN}hyperlink"))
        assert all(float(row.get("ht", 0)) <= 409 for row in sheet.iter(f"{MAIN}row"))
    texts = ElementTree.fromstring(parts["xl/sharedStrings.xml"]).iter(f"{MAIN}t")
    assert max(len(text.text) for text in texts) <= 32_767
    names = ElementTree.fromstring(parts["xl/workbook.xml"]).iter(f"{MAIN}definedName")
    assert {name.get("name") for name in names} == {"_xlnm.Print_Titles", "_xlnm.Print_Area"}


def test_formulas_do_not_depend_on_the_data(book):
    blank = formula_cells(cdcm.build(blank=True))
    assert {at: f for at, (f, _) in blank.items()} == {
        at: f for at, (f, _) in formula_cells(book).items()
    }


def test_the_same_rules_and_data_give_the_same_bytes_in_any_process(book, tmp_path, monkeypatch):
    for seed, zone in (("1", "Asia/Tokyo"), ("2", "UTC")):
        environment = os.environ | {"PYTHONHASHSEED": seed, "TZ": zone, "PYTHONPATH": str(ROOT)}
        subprocess.run(
            [sys.executable, "-m", "cdcm", "build", "--out", seed], env=environment, check=True
        )
        assert (tmp_path / seed / book.name).read_bytes() == book.read_bytes()
    remembering.suspend(monkeypatch)
    assert cdcm.build(example_with({})).read_bytes() == book.read_bytes()
