"""The sheet that is the analyst's own. No plan covers it, and no model cell reads it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from builder.files.cells import Address, Cell, DateText, Position
from builder.labels import plain
from builder.workbook.excel import Excel
from builder.workbook.page_setup import set_up_pages
from builder.workbook.stored_description import NOTES
from builder.workbook.styles import Style

NOTES_PURPOSE = "Yours, for sources, workings and sign-off. No price depends on it."
_WIDTHS = [24, 28, 14, 14, 14, 14, 14]
_SIGNERS = "Prepared by", "Reviewed by", "Approved by"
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
    (9, 0): ("Sources", "title"),
    (19, 0): ("Workings", "title"),
}


class Kept(NamedTuple):
    """The user's own work that goes into a rebuilt workbook."""

    # The cells of Notes, or None for a fresh sheet, and the last cell of each array formula there.
    notes: Mapping[Position, Cell] | None = None
    arrays: Mapping[Position, Position] = {}
    # The inputs that were typed as formulas.
    formulas: Mapping[Address, str] = {}


def without_sign_off(cells: Mapping[Position, Cell]) -> dict[Position, Cell]:
    """Empties the name and the date beside each of the form's three signatures."""
    labels = [at for at, cell in cells.items() if plain(str(cell.value)) in map(plain, _SIGNERS)]
    signed = {(row, column + n) for row, column in labels for n in (1, 2)}
    return {at: cell for at, cell in cells.items() if at not in signed}


def write_notes(excel: Excel, kept: Kept, footer: str) -> None:
    """Writes the sheet: an empty form, or else what an earlier workbook had."""
    carried = kept.notes
    sheet, looks = excel.book.add_worksheet(NOTES), dict(_FORM.values())
    cells = {at: Cell(text) for at, (text, _) in _FORM.items()} if carried is None else carried
    for (row, column), cell in sorted(cells.items()):
        number_format = "" if cell.number_format == "General" else cell.number_format
        style = Style(
            "struck" if cell.is_struck else looks.get(str(cell.value), "plain"), number_format
        )
        _write(excel, sheet, (row, column), cell, style, kept.arrays.get((row, column)))
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    set_up_pages(sheet, footer, _WIDTHS, None)
    sheet.hide_gridlines(1)


def _write(
    excel: Excel, sheet: Any, at: Position, cell: Cell, style: Style, last: Position | None
) -> None:
    value = _serial(cell.value) if isinstance(cell.value, DateText) else cell.value
    if cell.formula and last:
        sheet.write_array_formula(*at, *last, cell.formula, excel.format(style), value or 0)
    elif cell.formula:
        excel.put_formula(sheet, *at, cell.formula, "" if value is None else value, style)
    elif len(cell.runs) > 1 and not cell.is_struck:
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
    """The number that a spreadsheet keeps for a date or a time."""
    try:
        moment = datetime.fromisoformat(date if "-" in date else f"1899-12-30 {date}")
        return (moment - datetime(1899, 12, 30)).total_seconds() / 86400
    except (TypeError, ValueError):
        return str(date)
