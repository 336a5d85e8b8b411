"""Finds tables in a workbook, ours or in the published layout, by the numbers in their titles."""

import re
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from builder.errors import Problem
from builder.files.cells import Address, Cell
from builder.files.csv_text import unguarded
from builder.files.xlsx.book import Book
from builder.files.xlsx.sheet import Grid
from builder.inputs.csv_format import HEADER, table_number, unnumbered
from builder.inputs.source import Found, Source
from builder.labels import exact, plain
from builder.language.methodology import Methodology
from builder.workbook.stored_description import NOTES

_TITLE = re.compile(r"\s*(?:table\s+)?([1-9]\d{3})\s*[.:]\s*(?:\D|$)", re.IGNORECASE)
_EMPTY = Cell(None)


class _Row(NamedTuple):
    label: str
    # Its other cells by position, and where the first of those is.
    cells: dict[int, Cell]
    start: Address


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
            for number, rows in _tables(book.grid(sheet), sheet):
                is_input = number in wanted or number in method.input_sheet.numbers
                if is_input and number not in known and (cells := list(_cells(rows))):
                    source.tables.setdefault(number, []).extend(cells)
    if not source.tables:
        for sheet in book.sheet_names:
            _read_listing(book.grid(sheet), sheet, source)


def _read_listing(grid: Grid, sheet: str, source: Source) -> None:
    """Our CSV format, after it has been opened and saved as a workbook."""
    names = {(row, plain(_label(cell))): n for (row, n), cell in grid.cells.items() if row < 200}
    top = next((r for r in range(200) if all((r, name) in names for name in HEADER)), None)
    if top is None:
        return
    for line in sorted({row for row, _ in grid.cells if row > top}):
        table, row, column, value = (
            grid.cells.get((line, names[top, name]), _EMPTY) for name in HEADER
        )
        if type(value.value) is str:
            value = value._replace(value=unguarded(value.value))
        if number := table_number(_label(table)):
            at = Address(sheet, line, names[top, "value"])
            source.add(number, Found(_label(row), _label(column), None, value, at))
        elif fault := unnumbered(f"row {line + 1}", *map(_label, (table, row, column, value))):
            source.problems.append(Problem(True, source.file, fault))


def _tables(grid: Grid, sheet: str) -> Iterator[tuple[int, list[_Row]]]:
    titles = [c for (_, c), cell in grid.cells.items() if _TITLE.match(_label(cell))]
    margin = min(titles, default=0)
    number, rows = 0, list[_Row]()
    for line, positions in groupby(sorted(grid.cells), key=lambda position: position[0]):
        cells = {column - margin - 1: grid.cells[row, column] for row, column in positions}
        label = _label(cells.pop(-1, _EMPTY))
        if title := _TITLE.match(label):
            yield number, rows
            number, rows = int(title[1]), []
        else:
            data = {n: cell for n, cell in cells.items() if n >= 0 and _is_data(cell)}
            rows.append(_Row(label, data, Address(sheet, line, margin + 1)))
    yield number, rows


def _cells(rows: list[_Row]) -> Iterator[Found]:
    worded = [n for n, row in enumerate(rows) if _all_text(row.cells)]
    first_figures = next((n for n, r in enumerate(rows) if r.cells and n not in worded), len(rows))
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
    for (label, cells, first), below in zip(body, [*(r.label for r in body[1:]), ""], strict=False):
        if label and not cells and plain(label) == plain(below):
            # It heads a group of rows, and is named after the first of them.
            continue
        # Columns whose heading and figure are both empty still count, as empty cells.
        for position in sorted({*range(min(max(headings, default=0), 20) + 8), *cells}):
            if label or position in cells:
                at = first._replace(column=first.column + position)
                yield Found(
                    label, headings.get(position, ""), position, cells.get(position, _EMPTY), at
                )


def _all_text(cells: dict[int, Cell]) -> bool:
    return bool(cells) and all(any(map(str.isalpha, _label(cell))) for cell in cells.values())


def _is_data(cell: Cell) -> bool:
    """Not one of the links between tables."""
    return not (isinstance(cell.value, str) and re.fullmatch(r"[←→] \d{4}", cell.value))


def _label(cell: Cell) -> str:
    return exact(cell.value) if isinstance(cell.value, float) else str(cell.value or "").strip()
