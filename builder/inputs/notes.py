"""Reads a Notes sheet, so that a rebuild can carry it across."""

from builder.binding.model import Model
from builder.errors import Carried, Problem
from builder.files.cells import Address, Cell, ErrorText, Position
from builder.files.xlsx.book import Book
from builder.labels import counted, listed
from builder.stored_formulas.parsing import areas_in, parse
from builder.workbook.stored_description import (
    NOTES,
    read_description,
)


def notes_in(book: Book, model: Model) -> tuple[dict[Position, Cell], list[Problem]]:
    """A formula that might read another cell in the new workbook gives way to its value."""
    description = read_description(book)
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
