"""Workbooks as other programs save them, and as people mistype them."""

import pytest

import cdcm
from builder.files.cells import Address
from tests.support.books import INPUT_SHEET, altered, packed, parts_of, resaved_by_openpyxl
from tests.support.models import (
    COMPANY,
    LLFC,
    RETURN,
    UNITS,
    address,
    as_csv,
    example_with,
    figures,
    saved,
)
from tests.support.shared import data

pytestmark = pytest.mark.quick


def fault(name):
    return data(f"faults/{name}.xlsx")


@pytest.mark.parametrize("name", ["strict", "empty-fill", "part-name-case", "no-address"])
def test_another_way_of_saving_gives_the_clean_inputs(name):
    assert figures(fault(name)) == figures(data("workbooks/SPM-2017-18.xlsx"))
    assert cdcm.check(fault(name)) == []


@pytest.mark.parametrize(
    ("name", "is_error", "message"),
    [
        ("last-year-column", False, "Last year"),
        ("never-calculated", True, "has not been calculated"),
        ("merged", False, "a merged range covers"),
        ("other-price", False, "it shows 9.999, but its inputs give 2.862"),
        ("llfc-too-long", True, "digits are lost"),
    ],
)
def test_a_fault_is_named(name, is_error, message):
    assert [p.is_error for p in cdcm.check(fault(name)) if message in str(p)] == [is_error]


def test_a_column_for_last_year_moves_no_price():
    clean = cdcm.price(data("workbooks/SPM-2017-18.xlsx")).prices
    assert cdcm.price(fault("last-year-column")).prices == clean


def test_llfcs_are_as_typed():
    assert "011,041" in figures(fault("llfc-leading-zero")).values()
    texts = [value for value in figures(fault("llfc-escape")).values() if isinstance(value, str)]
    assert ["_x000A_" in text for text in texts if "\n" in text] == [False]


@pytest.mark.parametrize(
    "command", [["build"], ["show", "3701"], ["extract", "--to", "a.csv"], ["impact"]]
)
def test_every_command_warns_of_prices_that_its_inputs_do_not_give(run, command):
    assert "1 is not what its inputs give" in run(*command, fault("other-price")).err


def test_diff_does_not_call_such_a_workbook_the_same():
    assert cdcm.diff(data("workbooks/SPM-2017-18.xlsx"), fault("other-price")).differs


def test_the_same_faults_in_a_workbook_of_ours(book):
    never = altered(book, {address(UNITS): ("6000000+400000", 0)})
    assert "has not been calculated" in cdcm.check(never)[0].message
    first = address((1069, "HV", "Red"))
    merged = resaved_by_openpyxl(
        book, lambda w: w["Input"].merge_cells(f"B{first.row + 1}:C{first.row + 1}")
    )
    assert "a merged range covers" in str(cdcm.check(merged))


def test_escaped_characters_are_read_as_those_characters(book):
    edited = altered(book, {address(COMPANY): "North_x000D_\nSouth _x005F_x000D_"})
    assert figures(edited)[COMPANY].split() == ["North", "South", "_x000D_"]


def test_an_input_that_shares_a_formula_is_read_through_it(book):
    first = address((1020, "HV", "Gross assets £"))
    second = Address("Input", first.row + 1, 1)
    cells = {first: (f"Z{first.row + 1}+9000000", 9e6), second: ("SHARED", 0)}
    parts = parts_of(altered(book, cells))
    parts[INPUT_SHEET] = (
        parts[INPUT_SHEET]
        .replace(b"<f>SHARED</f>", b'<f t="shared" si="0"/>')
        .replace(
            b"<f>Z", f'<f t="shared" si="0" ref="B{first.row + 1}:B{first.row + 2}">Z'.encode()
        )
    )
    assert f'"=Z{second.row + 1}+9000000"' in cdcm.check(packed(parts, "shared.xlsx"))[0].message


def test_a_csv_line_with_no_table_number_is_named_by_its_line():
    lines = as_csv(figures()).splitlines()
    n = next(n for n, line in enumerate(lines) if RETURN[2] in line)
    lines[n] = lines[n].removeprefix("1010")
    assert f"line {n + 1} has no table number" in str(cdcm.check(saved("a.csv", "\n".join(lines))))


def test_a_csv_file_of_ours_keeps_a_spreadsheet_from_making_dates():
    path = cdcm.extract(example_with({LLFC: "5-8"}), "out.csv")
    assert ",5-8\n" not in path.read_text("utf-8")
    assert figures(path)[LLFC] == "5-8"
