"""Finds which table's cell is at an address, without listing every cell of every table."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from builder.files.cells import Address
from builder.verifying.alignment import Alignment
from builder.workbook.description import TableDescription


class TableCell(NamedTuple):
    """A table in a workbook's description, and the number of one cell in that table."""

    table: TableDescription
    cell: int


class _TableRow(NamedTuple):
    """One row of a table, as a file has it."""

    table: TableDescription
    first_cell: int
    # Maps each of the sheet's columns that the table covers to the table's column.
    columns: dict[int | None, int]


class TableCells:
    """The table and cell at each address in a file, whose rows and columns may have moved."""

    def __init__(self, tables: Iterable[tuple[TableDescription, str, Alignment]]) -> None:
        """Takes each table, with the name and the alignment of its sheet in the file."""
        self._rows: dict[tuple[str, int], list[_TableRow]] = {}
        for table, sheet, alignment in tables:
            width = len(table.columns)
            columns = {alignment.columns.actual(n + 1): n for n in range(width)}
            for n in range(len(table.rows)):
                if (row := alignment.rows.actual(table.first_row + n)) is not None:
                    self._rows.setdefault((sheet, row), []).append(
                        _TableRow(table, n * width, columns)
                    )

    def get(self, at: Address) -> TableCell | None:
        """Returns the table's cell at an address, or None if no table covers it."""
        for table, first_cell, columns in reversed(self._rows.get(at[:2], ())):
            if at.column in columns:
                return TableCell(table, first_cell + columns[at.column])
        return None

    def __getitem__(self, at: Address) -> TableCell:
        if (found := self.get(at)) is None:
            raise KeyError(at)
        return found

    def __contains__(self, at: Address) -> bool:
        return self.get(at) is not None

    def of(self, is_wanted: Callable[[TableDescription], bool]) -> Iterator[Address]:
        """Yields the address of every cell of the tables that pass a test, row by row."""
        for (sheet, line), rows in self._rows.items():
            for row in (row for row in rows if is_wanted(row.table)):
                yield from (Address(sheet, line, n) for n in row.columns if n is not None)
