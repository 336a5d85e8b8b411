"""Finds the cells that a map points to, each with the labels that a person sees for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from builder.errors import Error, Problem, quoted
from builder.files.cells import Address, Cell, Position
from builder.files.xlsx.book import Book
from builder.labels import plain, suggestion
from builder.reading.as_seen import SeenSheet, seen_sheet
from builder.reading.cell_values import carries_a_value, is_figure, label_of, shown
from builder.reading.source import Found
from cdcm._data.maps.map_file import STAR, Labels, MapLine
from cdcm._data.schedules.wording import our_heading, our_tariff_name

PRICES_TABLE = 3701
_TABLES_OF_PRICES = 1099, 1201, PRICES_TABLE
HAVE_ROWS_SLID = "If rows or columns have slid since the map was made, correct its ranges."


class MappedCell(NamedTuple):
    """One cell of the workbook, with the line of the map that points to it."""

    line: MapLine
    sheet: SeenSheet
    at: Position
    row: str
    column: str

    @property
    def cell(self) -> Cell:
        """The contents of this cell, as a person sees them in the workbook."""
        return self.sheet.cell(self.at)

    @property
    def address(self) -> Address:
        return Address(self.sheet.name, *self.at)

    @property
    def found(self) -> Found:
        """The cell with its labels, as any file of inputs would give it."""
        return Found(self.row, self.column, None, self.cell)

    @property
    def origin(self) -> str:
        """The cell's address and its line of the map, as text for a message."""
        return f"{self.address} ({self.line.where} of the map)"

    def problem(self, message: str, is_error: bool = True) -> Problem:
        """Makes a problem that names this cell and its line of the map."""
        place = self.line.table, self.row or None, self.column or None
        return Problem(is_error, self.sheet.book.file, f"{self.origin}: {message}", *place)


def cells_of(line: MapLine, book: Book) -> list[MappedCell]:
    """Lists the cells that a map's line points to. A wrong sheet or label raises `Error`."""
    sheet = seen_sheet(book, _sheet_named(line.sheet, book))
    cells = [_mapped(line, sheet, at) for at in product(*line.cells)]
    for cell, labels in product(cells, (line.rows, line.columns)):
        if labels.cells:
            _refuse_a_wrong_label(cell, labels)
    return cells


def just_outside(line: MapLine, sheet: SeenSheet) -> Iterator[MappedCell]:
    """Yields the figures just beyond each end of a block, along its ranges of labels."""
    rows, columns = line.cells
    for labels in (labels for labels in (line.rows, line.columns) if STAR in labels.pattern):
        along = rows if labels.is_beside else columns
        ends = [n for n in (along.start - 1, along.stop) if n >= 0]
        for at in product(ends, columns) if labels.is_beside else product(rows, ends):
            if is_figure(sheet.cell(at)):
                yield _mapped(line, sheet, at)


def misaligned_line_errors(cells: Sequence[MappedCell]) -> Iterator[Problem]:
    """Yields an error wherever map lines without labels seem to be out by a row.

    That shows as an empty cell at one end of the cells read, and an unread figure past the other.
    """
    read = {cell.address for cell in cells}
    for cell in cells:
        if cell.line.rows.cells or cell.line.columns.cells or cell.cell.value is not None:
            continue
        sheet, row, column = cell.address
        for step in (1, -1):
            beyond = row + step
            while (sheet, beyond, column) in read:
                beyond += step
            is_at_an_end = (sheet, row - step, column) not in read
            if is_at_an_end and is_figure(cell.sheet.cell((beyond, column))):
                missed = Address(sheet, beyond, column)
                yield cell.problem(
                    f"it is empty, and no line reads the figure in {missed}. "
                    f"{HAVE_ROWS_SLID} If not, give the line a range of labels."
                )


def _sheet_named(name: str, book: Book) -> str:
    """Returns the workbook's spelling of a sheet's name, or raises `Error` if none matches."""
    alike = [actual for actual in book.sheet_names if plain(actual) == plain(name)]
    if name in book.sheet_names or len(alike) == 1:
        return name if name in book.sheet_names else alike[0]
    raise Error(f"{book.file} has no sheet {quoted(name)}.{suggestion(name, book.sheet_names)}")


def _mapped(line: MapLine, sheet: SeenSheet, at: Position) -> MappedCell:
    """Returns the cell at a position, with the row and column labels that its line gives it."""

    def label(labels: Labels) -> str:
        if STAR not in labels.pattern:
            return labels.pattern
        text = label_of(sheet.cell(labels.position_for(at)))
        return text and labels.pattern.replace(STAR, text, 1)

    column = label(line.columns)
    column = our_heading(column) if line.table in _TABLES_OF_PRICES else column
    return MappedCell(line, sheet, at, our_tariff_name(label(line.rows)), column)


def _refuse_a_wrong_label(cell: MappedCell, labels: Labels) -> None:
    """Raises `Error` if a cell's label in the workbook is missing, or is not what the map says."""
    at = labels.position_for(cell.at)
    label, where = cell.sheet.cell(at), Address(cell.sheet.name, *at)
    text = label_of(label)
    if STAR in labels.pattern or not labels.pattern:
        if (text and not isinstance(label.value, float)) or not carries_a_value(cell.cell):
            return
        wanted = f"a label for {cell.address}, which holds {shown(cell.cell.value)}"
    elif plain(labels.pattern) in (
        plain(text),
        plain(our_tariff_name(text)),
        plain(our_heading(text)),
    ):
        return
    else:
        wanted = quoted(labels.pattern)
    raise Error(f"{where} holds {shown(label.value)}; wanted {wanted}. {HAVE_ROWS_SLID}")
