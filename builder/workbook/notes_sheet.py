"""Writes the Notes sheet, which is for the user. No plan covers it, and no table reads it."""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

from builder.files.cells import Address, Cell, DateText, ErrorText, Grid, Position, serial_of
from builder.files.references import CellRange
from builder.labels import plain
from builder.workbook.excel import Excel
from builder.workbook.page_setup import set_up_pages
from builder.workbook.stored_description import NOTES
from builder.workbook.styles import Style

NOTES_PURPOSE = "Yours, for sources, workings and sign-off. No price depends on it."
_WIDTHS = [24, 28, 14, 14, 14, 14, 14]
_SIGNERS = "Prepared by", "Reviewed by", "Approved by"
_LATER_TITLES = "Sources", "Workings"
_FORM = {
    (0, 0): (NOTES, "banner"),
    (1, 0): (
        f"{NOTES_PURPOSE} A rebuild keeps its text, figures and formulas, but no styling.",
        "aside",
    ),
    (3, 0): ("Sign-off", "title"),
    (4, 1): ("Name", "strong"),
    (4, 2): ("Date", "strong"),
    **{(5 + n, 0): (label, "strong") for n, label in enumerate(_SIGNERS)},
    **{(row, 0): (title, "title") for row, title in zip((9, 19), _LATER_TITLES, strict=True)},
}


class TypedFormula(NamedTuple):
    """A formula that a user typed in an input. An array formula is in braces."""

    formula: str
    value: float | str | bool | None
    spills: bool


class UsersWork(NamedTuple):
    """The user's own work that goes into a rebuilt workbook."""

    # The old workbook's Notes sheet, or None to write an empty form.
    notes: Grid | None = None
    formulas: Mapping[Address, TypedFormula] = {}


def without_sign_off(cells: Mapping[Position, Cell]) -> dict[Position, Cell]:
    """Returns the cells of Notes without the names and dates beside "Prepared by" and the like."""
    signers, titles = set(map(plain, _SIGNERS)), set(map(plain, _LATER_TITLES))
    texts = {at: plain(cell.value) for at, cell in cells.items() if isinstance(cell.value, str)}
    labels = [at for at, text in texts.items() if text in signers]
    top = min((row for row, _ in labels), default=0)
    # Below the form's next title, such words are part of the user's workings.
    end = min(
        (row for (row, _), text in texts.items() if row > top and text in titles), default=inf
    )
    signed = {(row, column + n) for row, column in labels if row < end for n in (1, 2)}
    return {at: cell for at, cell in cells.items() if at not in signed}


def write_notes(excel: Excel, kept: UsersWork, footer: str) -> None:
    """Writes the Notes sheet: an empty form, or else what an earlier workbook had."""
    sheet, looks = excel.book.add_worksheet(NOTES), dict(_FORM.values())
    grid = kept.notes or Grid.of({at: Cell(text) for at, (text, _) in _FORM.items()})
    in_arrays: set[Position] = set()
    for at, cell in sorted(grid.cells.items()):
        number_format = "" if cell.number_format == "General" else cell.number_format
        style = Style(
            "struck" if cell.is_struck else looks.get(str(cell.value), "plain"), number_format
        )
        value = _serial(cell.value) if isinstance(cell.value, DateText) else cell.value
        if cell.formula:
            last = grid.arrays.get(at)
            excel.put_users_formula(sheet, at, cell.formula, value, style, last, at in grid.spills)
            in_arrays.update(x[1:] for x in CellRange(NOTES, *at, *(last or at)).addresses())
        elif isinstance(value, ErrorText) or (isinstance(value, str) and at in in_arrays):
            excel.put_result(sheet, at, value, style)
        else:
            _write_constant(excel, sheet, at, cell._replace(value=value), style)
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    set_up_pages(sheet, footer, _WIDTHS, None)
    sheet.hide_gridlines(1)


def _write_constant(excel: Excel, sheet: Any, at: Position, cell: Cell, style: Style) -> None:
    """Writes a cell that has no formula, and keeps any struck-out or raised parts of its text."""
    value = cell.value
    if len(cell.runs) > 1 and not cell.is_struck:
        # As plain text, a footnote mark or a struck-out figure would join the number beside it.
        looks = [
            "struck" if run.is_struck else "raised" if run.is_raised else "plain"
            for run in cell.runs
        ]
        pieces = [
            x
            for run, look in zip(cell.runs, looks, strict=True)
            for x in (excel.format(Style(look)), run.text)
        ]
        sheet.write_rich_string(*at, *pieces, excel.format(style))
    elif isinstance(value, bool):
        sheet.write_boolean(*at, value, excel.format(style))
    else:
        excel.put(sheet, *at, value, style)


def _serial(date: DateText) -> float | str:
    """Returns a date or a time as a spreadsheet's count of days, or as text if it is not valid."""
    serial = serial_of(date) if date.serial is None else date.serial
    return str(date) if serial is None else serial
