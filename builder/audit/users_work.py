"""The analyst's own work in a workbook: the Notes that a rebuild keeps, and what it cannot."""

from collections.abc import Iterator

from builder.binding.model import Model
from builder.errors import Carried, Problem, quoted
from builder.files.cells import Address, Cell, ErrorText, Position
from builder.files.xlsx.book import Book
from builder.labels import counted, listed
from builder.stored_formulas.parsing import areas_in, parse
from builder.workbook.description import Description
from builder.workbook.stored_description import (
    DESCRIPTION,
    INDEX,
    NOTES,
    read_description,
)

_ATTACHMENTS = {"comments": "comments", "hyperlink": "links"}


def notes_to_keep(book: Book, model: Model) -> tuple[dict[Position, Cell] | None, list[Problem]]:
    """The cells of Notes, if it has that sheet, and warnings of whatever is not kept."""
    description = read_description(book)
    notes, frozen = _notes_in(book, description, model)
    return notes, [*frozen, *_left_behind(book, description, model)]


def _notes_in(
    book: Book, description: Description | None, model: Model
) -> tuple[dict[Position, Cell] | None, list[Problem]]:
    """A formula that might read another cell in the new workbook gives way to its value."""
    if NOTES not in book.sheet_names:
        return None, []
    is_same_layout = description and (description.tag, description.edition) == (
        model.tag,
        model.edition,
    )
    sheets = {NOTES, *(sheet.name for sheet in model.sheets if is_same_layout)}
    cells, frozen = {}, []
    for at, cell in book.grid(NOTES).cells.items():
        if cell.formula and (
            parse(cell.formula, NOTES) is None
            or any(area.sheet not in sheets for area in areas_in(cell.formula, NOTES))
        ):
            frozen.append(str(Address(NOTES, *at)))
            is_known = not (cell.value is None or isinstance(cell.value, ErrorText))
            cell = Cell(cell.value if is_known else cell.formula, None, cell.number_format)
        cells[at] = cell
    message = (
        f"{counted(len(frozen), 'formula')} could read other cells in the new workbook, so only "
        f"what each came to is kept: {listed(frozen, 12)}."
    )
    return cells, [Carried(False, book.file, message)] * bool(frozen)


def _left_behind(book: Book, description: Description | None, model: Model) -> Iterator[Problem]:
    ours = {table.sheet for table in description.tables.values()} if description else set()
    ours |= {INDEX, NOTES, DESCRIPTION, *(sheet.name for sheet in model.sheets)}
    lost = [f"the sheet {quoted(name)}" for name in book.sheet_names if name not in ours]
    for sheet in (sheet for sheet in book.sheet_names if sheet in ours):
        kinds = book.attachments(sheet)
        lost += [f"{words} on {sheet}" for kind, words in _ATTACHMENTS.items() if kind in kinds]
    if lost:
        yield Carried(False, book.file, f"a rebuild does not keep {listed(lost, 8)}.")
