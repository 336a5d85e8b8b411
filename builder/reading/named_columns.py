"""Reads a list with named columns from a CSV file or a worksheet, wherever its header is."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from builder.errors import Error, Problem, quoted, unreadable
from builder.files.cells import EMPTY_CELL, Cell, Position
from builder.files.csv_text import unguarded
from builder.files.opening import decoded, is_workbook, read_bytes
from builder.files.xlsx.book import Book
from builder.labels import plain
from builder.reading.account import Account, account_of_list
from builder.reading.as_seen import SeenSheet, seen_sheet, sheets_in_view
from builder.reading.cell_values import BadValue, is_figure, label_of, read_text
from builder.reading.csv_lines import csv_lines, whole_line_in_one
from builder.reading.csv_tables import refuse_if_repeated

_DEEPEST_HEADER = 1000


class Line(NamedTuple):
    """One line of a list, with a cell for every column that was asked for."""

    # Such as "line 3".
    where: str
    cells: dict[str, Cell]
    # What is wrong with it as a whole, if anything.
    fault: str = ""
    # What the file's account knows its cells by.
    keys: Sequence[Position] = ()

    def text(self, column: str) -> str:
        """The text in one of its columns, on one line."""
        try:
            return " ".join((read_text(self.cells[column], dates_allowed=True) or "").split())
        except BadValue as error:
            raise Error(f"found {error} as its {column}.") from None


class Lines(NamedTuple):
    """A list's lines, what parts their fields if it is CSV, and warnings about the file.

    The caller settles the account for each line that it uses, and then reports what is left.
    """

    lines: list[Line]
    delimiter: str
    warnings: list[Problem]
    account: Account


class HeadedSheet(NamedTuple):
    """A worksheet that holds a list: its header's plain names by column, and the rows under it."""

    sheet: SeenSheet
    header: dict[int, str]
    lines: dict[int, dict[int, Cell]]
    top: int

    def where(self, row: int) -> str:
        return f"line {row + 1} of {quoted(self.sheet.name)}"

    def account(self, wanted: Collection[int]) -> Account:
        """Opens the sheet's account, for a reader of some of its columns."""
        return account_of_list(
            self.sheet.book.file, self.sheet.rows(), self.top, wanted, self.where
        )


class _Columns(NamedTuple):
    """The names of the columns that `read_lines` was asked for."""

    needed: Sequence[str]
    optional: Sequence[str]
    rare: Sequence[str]

    @property
    def names(self) -> list[str]:
        return [*self.needed, *self.optional, *self.rare]

    def in_our_spelling(self, header: Iterable[tuple[int, str]]) -> dict[int, str]:
        ours = {plain(name): name for name in self.names}
        return {place: ours.get(name, name) for place, name in header}


def read_lines(
    path: Path, needed: Sequence[str], optional: Sequence[str], rare: Sequence[str] = ()
) -> Lines:
    """Reads the named columns of a list. The header must have those that are `needed`.

    While an `optional` column is lacking, a figure in an unknown one is a fault, since that may
    be the same column misnamed. A `rare` column is not missed.
    """
    content, columns = read_bytes(path), _Columns(needed, optional, rare)
    if is_workbook(path, content):
        lines = _from_book(Book(str(path), content), columns)
    else:
        lines = _from_text(decoded(content, str(path)), str(path), columns)
    if lines is None:
        wanted = ",".join([*needed, *optional])
        raise unreadable(str(path), f"found no header. Wanted one that reads {wanted}.")
    return lines


def _places(header: dict[int, str], names: Sequence[str], file: str) -> dict[str, int]:
    for name in names:
        refuse_if_repeated(name, header.values(), file)
        near = [other for other in header.values() if other not in names and other.startswith(name)]
        if near and name not in header.values():
            raise unreadable(file, f'the header has {quoted(near[0])}. Did you mean "{name}"?')
    return {name: place for place, name in header.items() if name in names}


def _unread(cells: dict[int, Cell], header: dict[int, str], columns: _Columns) -> str:
    """Reports a figure beyond the columns that are read, which may be one of ours misnamed."""
    lacking = [name for name in columns.optional if name not in header.values()]
    last = max(n for n, name in header.items() if name in columns.names)
    for n, cell in cells.items():
        if lacking and n > last and is_figure(cell):
            return (
                f"it has a figure under {quoted(header.get(n, ''))}, which is not read. "
                f"Head that column {' or '.join(lacking)}, or take it out."
            )
    return ""


def _from_text(text: str, file: str, columns: _Columns) -> Lines | None:
    if (found := csv_lines(text, file, columns.needed, list(map(plain, columns.names)))) is None:
        return None
    delimiter, headings, records, account = found
    header, names = columns.in_our_spelling(enumerate(headings)), columns.names
    places = _places(header, names, file)
    width = 1 + max(n for n, name in header.items() if name)

    def line(number: int, fields: list[str]) -> Line:
        cells = {name: Cell(unguarded(fields[n])) for name, n in places.items() if n < len(fields)}
        spilt = []
        if delimiter == ",":
            # What is left of 1,000,000 when its commas are taken to end fields.
            spilt = [field for field in fields if re.fullmatch(r"0\d\d?", field)]
        fault = ""
        if extra := [*filter(None, fields[width:]), *spilt]:
            fault = (
                f"it has a stray {quoted(extra[0])}. "
                f"Put quotation marks round any label or number that has a {delimiter!r} in it."
            )
        elif not header[0] and any(fields[:1]) and len(fields) < width:
            fault = "it starts one column to the left of the header."
        others = {n: Cell(field) for n, field in enumerate(fields)}
        fault = whole_line_in_one(fields) or fault or _unread(others, header, columns)
        keys = [(number, n) for n in places.values()]
        return Line(f"line {number}", dict.fromkeys(names, EMPTY_CELL) | cells, fault, keys)

    return Lines([line(*record) for record in records.items()], delimiter, [], account)


def sheets_with_header(
    book: Book, needed: Sequence[str]
) -> tuple[list[HeadedSheet], list[Problem]]:
    """Finds the sheets in view that have a row with these headings, and warns of hidden ones."""
    found = {}
    for name in book.sheet_names:
        rows = (sheet := seen_sheet(book, name)).rows()
        for top, row in islice(rows.items(), _DEEPEST_HEADER):
            header = {column: plain(label_of(cell)[:100]) for column, cell in row.items()}
            if set(needed) <= set(header.values()):
                found[name] = HeadedSheet(
                    sheet, header, {n: r for n, r in rows.items() if n > top}, top
                )
                break
    in_view, warnings = sheets_in_view(book, found)
    return [found[name] for name in in_view], warnings


def _from_book(book: Book, columns: _Columns) -> Lines | None:
    lists, warnings = sheets_with_header(book, columns.needed)
    if len(lists) > 1:
        both = " and ".join(quoted(found.sheet.name) for found in lists[:2])
        raise unreadable(book.file, f"both {both} have the header. Keep it on one sheet.")
    if not lists:
        return None
    sheet, headings, rows, _ = headed = lists[0]
    header, names = columns.in_our_spelling(headings.items()), columns.names
    places, lines = _places(header, names, book.file), []
    account = headed.account(places.values())
    for number, row in rows.items():
        place, keys = headed.where(number), [(number, n) for n in places.values()]
        fault = whole_line_in_one(c.value for c in row.values()) or _unread(row, header, columns)
        cells = {name: row.get(places.get(name, -1), EMPTY_CELL) for name in names}
        # The first column may be merged over several lines, so it need not be struck out too.
        rest = [cells[name] for name in names[1:] if cells[name] != EMPTY_CELL]
        if rest and all(cell.is_struck for cell in rest):
            doubts = ["it is struck out, so it is left out."]
            account.settle((number, n) for n in row)
        else:
            lines.append(
                Line(place, cells, fault or _never_calculated(sheet, number, places), keys)
            )
            doubts = [
                d for n in places.values() for d in sheet.doubts((number, n), may_be_hidden=True)
            ]
            if rest and any(sheet.is_hidden((number, n)) for n in row.keys() & places.values()):
                doubts.append("it is hidden, or part of it is, but it is used all the same.")
        warnings += [Problem(False, book.file, f"{place}: {doubt}") for doubt in doubts]
    return Lines(lines, "", warnings, account)


def _never_calculated(sheet: SeenSheet, row: int, places: dict[str, int]) -> str:
    try:
        for column in places.values():
            sheet.refuse_if_never_calculated((row, column))
    except BadValue as error:
        return f"found {error}."
    return ""
