"""Finds tables in a workbook, ours or in the published layout, by the numbers in their titles."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from builder.errors import Problem
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.csv_text import unguarded
from builder.files.xlsx.book import Book
from builder.files.xlsx.sheet import Grid
from builder.labels import exact, plain
from builder.language.methodology import Methodology
from builder.reading.csv_tables import HEADER, table_number, unnumbered
from builder.reading.source import Found, Source
from builder.workbook.stored_description import NOTES

_TITLE = re.compile(r"\s*(?:table\s+)?([1-9]\d{3})\s*[.:]\s*(?:\D|$)", re.IGNORECASE)
_MOST_COLUMNS = 20


class _Row(NamedTuple):
    label: str
    # Its other cells by position, and where the first of those is.
    cells: dict[int, Cell]
    start: Address


@dataclass
class _Table:
    number: int
    rows: list[_Row]

    @cached_property
    def cells(self) -> list[Found]:
        return list(_cells(self.rows))


def read_tables(book: Book, method: Methodology, wanted: Collection[int], source: Source) -> None:
    """Looks on the sheets where inputs belong, and on others only for what is still missing."""
    sheets = [*method.sheets, *(sheet for edition in method.editions for sheet in edition.sheets)]
    homes = {plain(sheet.name) for sheet in sheets if any(n in sheet.numbers for n in wanted)}
    usual = [name for name in book.sheet_names if plain(name) in homes]
    others = [name for name in book.sheet_names if name not in (*usual, NOTES)]
    needed = {
        n
        for n in wanted
        if n not in method.harmless_tables and any(n in s.numbers for s in method.sheets)
    }
    for names in (usual, others):
        # A table on two such sheets is read from both, so that any conflict is reported.
        known = set(source.tables)
        if needed <= known:
            break
        for sheet in names:
            for table in _tables_on(book, sheet):
                is_input = table.number in wanted or table.number in method.input_sheet.numbers
                if is_input and table.number not in known and table.cells:
                    source.tables.setdefault(table.number, []).extend(table.cells)
    if not source.tables:
        for sheet in book.sheet_names:
            _read_csv_layout(book.grid(sheet), sheet, source)


def _read_csv_layout(grid: Grid, sheet: str, source: Source) -> None:
    """Our CSV format, after it has been opened and saved as a workbook."""
    names = {(row, plain(_label(cell))): n for (row, n), cell in grid.cells.items() if row < 200}
    top = next((r for r in range(200) if all((r, name) in names for name in HEADER)), None)
    if top is None:
        return
    for line in sorted({row for row, _ in grid.cells if row > top}):
        table, row, column, value = (
            grid.cells.get((line, names[top, name]), EMPTY_CELL) for name in HEADER
        )
        if type(value.value) is str:
            value = value._replace(value=unguarded(value.value))
        if number := table_number(_label(table)):
            at = Address(sheet, line, names[top, "value"])
            source.add(number, Found(_label(row), _label(column), None, value, at))
        elif fault := unnumbered(f"row {line + 1}", *map(_label, (table, row, column, value))):
            source.problems.append(Problem(True, source.file, fault))


@lru_cache(maxsize=4)
def _tables_on(book: Book, sheet: str) -> list[_Table]:
    """Kept, since a file is searched once for its year and again for its rules' tables."""
    grid = book.grid(sheet).cells
    texts = ((at, cell.value) for at, cell in grid.items() if isinstance(cell.value, str))
    margin = min((column for (_, column), text in texts if _TITLE.match(text)), default=0)
    # A row that starts far to the right is someone's working, and there may be a million.
    lines = {row for row, column in grid if column <= margin + _MOST_COLUMNS}
    kept = [at for at in grid if at[0] in lines]
    tables = [_Table(0, [])]
    for line, positions in groupby(sorted(kept), key=itemgetter(0)):
        cells = {column - margin - 1: grid[row, column] for row, column in positions}
        label = _label(cells.pop(-1)) if -1 in cells else ""
        if label and (title := _TITLE.match(label)):
            tables.append(_Table(int(title[1]), []))
        else:
            data = {n: cell for n, cell in cells.items() if n >= 0 and _is_data(cell)}
            tables[-1].rows.append(_Row(label, data, Address(sheet, line, margin + 1)))
    return tables


def _cells(rows: list[_Row]) -> Iterator[Found]:
    worded = [n for n, row in enumerate(rows) if _all_text(row.cells)]
    first_figures = next(
        (n for n, r in enumerate(rows) if r.cells and not _all_text(r.cells)), len(rows)
    )
    # Text that starts far to the right is a remark, not a row of headings.
    above = [n for n in worded if n < first_figures and min(rows[n].cells) < 2]
    start = next((n for n in above if not rows[n].label), above[0] if above else -1)
    # Headings may take two rows, and the lower one is the more exact.
    while (
        start + 1 in above and not rows[start + 1].label and any(r.label for r in rows[start + 2 :])
    ):
        start += 1
    headings = {n: _label(cell) for n, cell in rows[start].cells.items()} if start >= 0 else {}
    body = rows[start + 1 :]
    every = range(min(max(headings, default=0), _MOST_COLUMNS) + 8)
    for (label, cells, first), below in zip(body, [*(r.label for r in body[1:]), ""], strict=False):
        if label and not cells and plain(label) == plain(below):
            # It heads a group of rows, and is named after the first of them.
            continue
        # Columns whose heading and figure are both empty still count, as empty cells.
        for position in sorted({*every, *cells} if label else cells):
            at = Address(first.sheet, first.row, first.column + position)
            yield Found(
                label, headings.get(position, ""), position, cells.get(position, EMPTY_CELL), at
            )


def _all_text(cells: dict[int, Cell]) -> bool:
    values = (cell.value for cell in cells.values())
    return bool(cells) and all(isinstance(x, str) and any(map(str.isalpha, x)) for x in values)


def _is_data(cell: Cell) -> bool:
    """Not one of the links between tables."""
    return not (isinstance(cell.value, str) and re.fullmatch(r"[←→] \d{4}", cell.value))


def _label(cell: Cell) -> str:
    return exact(cell.value) if isinstance(cell.value, float) else str(cell.value or "").strip()
