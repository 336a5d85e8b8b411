"""Reads a list with named columns from a CSV file or a worksheet, wherever its header is."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from builder.errors import quoted, unreadable
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.csv_text import unguarded
from builder.files.opening import decoded, is_workbook, read_bytes
from builder.files.xlsx.book import Book
from builder.labels import plain
from builder.reading.as_seen import refuse_if_never_calculated
from builder.reading.cell_values import BadValue, is_figure
from builder.reading.csv_tables import find_header, records_after, refuse_if_repeated


class Line(NamedTuple):
    # Such as "line 3".
    place: str
    cells: dict[str, Cell]
    # What is wrong with it as a whole, if anything.
    fault: str = ""


def read_lines(path: Path, needed: Sequence[str], optional: Sequence[str]) -> list[Line]:
    """Each line has a cell for every name, which may be empty."""
    content, names = read_bytes(path), [*needed, *optional]
    if is_workbook(path, content):
        lines = _from_book(Book(str(path), content), needed, names)
    else:
        lines = _from_text(decoded(content, str(path)), str(path), needed, names)
    if lines is None:
        raise unreadable(str(path), f"found no header. Wanted one that reads {','.join(names)}.")
    return list(lines)


def _places(header: dict[int, str], names: Sequence[str], file: str) -> dict[str, int]:
    for name in names:
        refuse_if_repeated(name, header.values(), file)
        near = [other for other in header.values() if other not in names and other.startswith(name)]
        if near and name not in header.values():
            raise unreadable(file, f'the header has {quoted(near[0])}. Did you mean "{name}"?')
    return {name: place for place, name in header.items() if name in names}


def _unread(cells: dict[int, Cell], header: dict[int, str], names: Sequence[str]) -> str:
    """Figures to the right of those that are read may be a column of ours by another name."""
    lacking = [name for name in names if name not in header.values()]
    last = max(n for n, name in header.items() if name in names)
    for n, cell in cells.items():
        if lacking and n > last and is_figure(cell):
            return (
                f"it has a figure under {quoted(header.get(n, ''))}, which is not read. "
                f"Head that column {' or '.join(lacking)}, or take it out."
            )
    return ""


def _from_text(
    text: str, file: str, needed: Sequence[str], names: Sequence[str]
) -> Iterator[Line] | None:
    if (found := find_header(text, needed)) is None:
        return None
    start, delimiter, header = found
    places = _places(dict(enumerate(header)), names, file)
    width = 1 + max(n for n, name in enumerate(header) if name)

    def line(number: int, fields: list[str]) -> Line:
        cells = {name: Cell(unguarded(fields[n])) for name, n in places.items() if n < len(fields)}
        # What is left of 1,000,000 when its commas are taken to end fields.
        spilt = [field for field in fields if re.fullmatch(r"0\d\d?", field)] * (delimiter == ",")
        fault = ""
        if extra := [*filter(None, fields[width:]), *spilt]:
            fault = (
                f"it has a stray {quoted(extra[0])}. "
                f"Put quotation marks round any label or number that has a {delimiter!r} in it."
            )
        others = {n: Cell(field) for n, field in enumerate(fields)}
        fault = fault or _unread(others, dict(enumerate(header)), names)
        return Line(f"line {number}", dict.fromkeys(names, EMPTY_CELL) | cells, fault)

    return (line(*record) for record in records_after(text, start, delimiter, file))


def _from_book(book: Book, needed: Sequence[str], names: Sequence[str]) -> Iterator[Line] | None:
    lists = []
    for sheet in book.sheet_names:
        rows = book.grid(sheet).rows()
        for (first, column), (last, _) in book.grid(sheet).merges:
            # A cell merged down several lines shows on them all.
            for row in (row for n, row in rows.items() if first < n <= last):
                row[column] = rows.get(first, {}).get(column, EMPTY_CELL)
        for top, row in rows.items():
            header = {column: plain(str(cell.value or "")[:100]) for column, cell in row.items()}
            if set(needed) <= set(header.values()):
                lists.append((sheet, top, rows, header))
                break
    if len(lists) > 1:
        both = " and ".join(quoted(sheet) for sheet, *_ in lists[:2])
        raise unreadable(book.file, f"both {both} have the header. Keep it on one sheet.")
    if not lists:
        return None
    sheet, top, rows, header = lists[0]
    places = _places(header, names, book.file)

    def line(number: int, row: dict[int, Cell]) -> Line:
        cells = {name: row.get(places.get(name, -1), EMPTY_CELL) for name in names}
        fault = _unread(row, header, names)
        try:
            for name in (name for name, cell in cells.items() if cell.formula):
                refuse_if_never_calculated(book, Address(sheet, number, places[name]), cells[name])
        except BadValue as error:
            fault = f"found {error}."
        return Line(f"line {number + 1} of {quoted(sheet)}", cells, fault)

    return (line(number, row) for number, row in rows.items() if number > top)
