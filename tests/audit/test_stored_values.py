"""Stored values that each follow from their neighbours still cannot pass wrong prices as sound."""

import pytest

import cdcm
from builder.files.cells import column_letters
from builder.files.xlsx.book import open_book
from builder.stored_formulas.calculator import Calculator
from builder.verifying.findings import STALE
from tests.stored.books import tables_in
from tests.support.books import (
    altered,
    formula_cells,
    merged,
    packed,
    parts_of,
    resaved_by_openpyxl,
    sheet_parts,
    stored,
)
from tests.support.engines import by_ironcalc, resaved_by_libreoffice
from tests.support.models import CORRECTION, DOMESTIC, LOAD_FACTOR, PRICE, RATE_1, UNITS, address

# Too small a difference from 0 to report, but enough to flip a test for 0.
DUST = 5e-13


def with_knock_on_values(book, planted):
    """The workbook with its own formulas, storing the planted values and all that follows."""
    cells = formula_cells(book)
    values = by_ironcalc(altered(book, planted, "planted.xlsx"), cells) | planted
    changes = {
        at: (formula.removeprefix("="), values[at])
        for at, (formula, value) in cells.items()
        if at in planted or values[at] != value
    }
    return altered(book, changes)


def zeros_in(book, number):
    table, values = tables_in(book)[number], stored(book)
    cells = (table.address(cell) for block in table.blocks for cell in block.cells)
    return [at for at in cells if values.get(at) == 0]


def respelt(book, old, new, at):
    """The workbook with one change to the XML of a cell."""
    parts, start = parts_of(book), f'<c r="{column_letters(at.column)}{at.row + 1}"'
    name = sheet_parts(parts)[at.sheet]
    before, after = parts[name].decode().split(start)
    return packed(parts | {name: before + start + after.replace(old, new, 1)}, "respelt.xlsx")


def faults(book):
    return [(finding.kind, finding.address) for finding in cdcm.verify(book).findings]


def test_a_number_stored_as_text_is_blamed_for_the_sum_that_skips_it(book):
    at = next(
        at for at, x in stored(book).items() if at.sheet == "SMD" and str(x)[0] in "123456789"
    )
    forged = with_knock_on_values(book, {at: str(stored(book)[at])})
    assert stored(forged)[address(PRICE)] != stored(book)[address(PRICE)]
    assert faults(forged)[0] == (STALE, str(at))


def test_a_sum_that_cannot_be_worked_out_does_not_excuse_the_prices_that_follow(book):
    cells = formula_cells(book)
    terms_of = Calculator(open_book(book)).references
    total, zero = next(
        (at, term)
        for at, (formula, value) in cells.items()
        if at.sheet == "Yard" and "SUM" in formula and value
        for term in terms_of(at)
        if term in cells and cells[term][1] == 0
    )
    forged = with_knock_on_values(book, {total: cells[total][1] / 2})
    # FALSE passes for 0, but spreadsheets differ on a sum that reads it.
    forged = altered(forged, {zero: (cells[zero][0].removeprefix("="), False)}, "false.xlsx")
    assert ("published figure is not what the inputs give", str(address(PRICE))) in faults(forged)


def test_other_figures_that_differ_with_no_cell_to_blame_are_named_as_not_checked(book):
    found = cdcm.verify(with_knock_on_values(book, dict.fromkeys(zeros_in(book, 3902), DUST)))
    assert (found.findings, len(found.gaps)) == ([], 1)
    assert found.gaps[0].startswith("the stored values of 'M-Rev'!")


def test_prices_that_follow_from_text_in_an_input_are_not_called_forged(book, tmp_path):
    typed = altered(book, {address(UNITS): " "})
    (resaved,) = resaved_by_libreoffice([typed.resolve()], tmp_path / "resaved")
    found = cdcm.verify(resaved)
    assert (found.findings, bool(found.gaps)) == ([], True)


def test_text_in_an_input_does_not_excuse_stale_prices_under_a_master_check_that_passes(book):
    stale = altered(book, {address(UNITS): "49000000"})
    assert ("published figure is not what the inputs give", str(address(PRICE))) in faults(stale)


def test_a_merge_of_empty_inputs_hides_nothing(book):
    sheet, row, column = address((1201, DOMESTIC, f"Current {RATE_1}"))
    cells = ":".join(f"{column_letters(column)}{row + n}" for n in (1, 2))
    assert faults(merged(book, sheet, cells)) == []


def test_an_input_whose_formula_stores_another_figure(book):
    at = address(LOAD_FACTOR)
    figure = cdcm.price(book).table(1041)[LOAD_FACTOR[1]][LOAD_FACTOR[2]]
    assert faults(altered(book, {at: (f"Notes!Z99+{figure}", figure)})) == []
    assert faults(altered(book, {at: ("Notes!Z99+0.1", figure)})) == [(STALE, str(at))]


def test_an_input_that_nets_to_0_is_not_stale(book):
    nil = altered(book, {address(CORRECTION): ("SUM(12.3,4.1,-16.4)*1000000", 0)})
    assert str(address(CORRECTION)) not in dict(faults(nil)).values()
    assert cdcm.price(nil).table(1001)[CORRECTION[1]][CORRECTION[2]] == 0


@pytest.mark.parametrize(
    "xml",
    ['t="d"><v>1900-01-05T00:00:00', 't="e"><v>#N/A', 't="b"><v>1', 't="str"><v>0'],
)
def test_an_input_that_is_no_number_is_named_in_the_verdict(book, xml):
    at = address((1201, DOMESTIC, f"Current {RATE_1}"))
    found = cdcm.verify(respelt(altered(book, {at: 0.125}), "><v>0.125<", f" {xml}<", at))
    assert found.gaps == [f"the figures that depend on {at}, where a number is wanted"]


@pytest.mark.parametrize("spelling", ["1_0.5", "١٠.5"])
def test_a_number_that_only_python_could_read_is_refused(book, spelling):
    at = address(UNITS)
    with pytest.raises(cdcm.InputError, match="damaged"):
        cdcm.verify(respelt(altered(book, {at: 10.5}), ">10.5<", f">{spelling}<", at))


@pytest.mark.parametrize(
    ("key", "left", "order"),
    [(UNITS, 1, 1), (UNITS, 0, 1), (UNITS, 0, -1), ((1201, DOMESTIC, f"Current {RATE_1}"), 0, 1)],
)
def test_a_merge_that_hides_a_label_or_an_input(book, key, left, order):
    sheet, row, column = address(key)
    ends = [f"{column_letters(column - left)}{row + n}" for n in (1, 2)]
    if key[0] == 1201:
        # This price would seem to be that of the next tariff too, whose cell is empty.
        book = resaved_by_openpyxl(altered(book, {address(key): 2.0}))
    found = faults(merged(book, sheet, ":".join(ends[::order])))
    assert found == [("cells merged", f"{sheet}!{ends[0]}")]
