"""Reads a list that has a header, from CSV text or from a worksheet, wherever its header is.

Our CSV format of inputs, files of scenarios and maps are all such lists.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from builder.errors import Error, Problem, quoted, unreadable
from builder.files.cells import EMPTY_CELL, Cell, Position
from builder.files.csv_text import without_quote_mark
from builder.files.opening import decode_text, is_workbook, read_bytes
from builder.labels import plain
from builder.reading.account import LIKE_A_LINE, Account, Filled, account_of_list
from builder.reading.cell_values import BadValue, is_comment, is_figure, label_of, read_text
from builder.reading.csv_lines import find_header, split_lines

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book
    from builder.reading.as_seen import SeenSheet

_DEEPEST_HEADER = 1000
_MANY_LINES = 100
# Any sign or currency may come before the digits.
_WHOLE_NUMBER = re.compile(r"[^\w.]*\d[\d ]*")
_BARE_FIGURE = re.compile(r"\d+(?:\.\d+)?[%)]?")
# A year or a date does not count.
_LEADING_DIGITS = re.compile(r"(?!(?:19|20)\d\d\b)\d+(?!\d|[-/.]\w+[-/.]\d)")
_IF_SPLIT = " But if it is the rest of a number, put that whole number in quotation marks."
_Row = Mapping[int, Cell]


class Columns(NamedTuple):
    """The names of a list's columns. Its header must have those that are `needed`.

    If an `optional` column is absent, a figure to the right of the known columns is a fault, since
    it may be in that column under a wrong name. A `rare` column may be absent with no such check.
    """

    needed: Sequence[str]
    optional: Sequence[str] = ()
    rare: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [*self.needed, *self.optional, *self.rare]


class Line(NamedTuple):
    """One line of a list, with a cell for every column that was asked for."""

    # Such as "line 3".
    where: str
    # A column that the line stops short of has EMPTY_CELL.
    cells: dict[str, Cell]
    # What is wrong with the line as a whole, if anything.
    fault: str
    # Where the cells that were asked for are, by column name. The file's account uses these too.
    places: dict[str, Position]
    # The positions of all the line's cells, including those that were not asked for.
    every_place: list[Position]

    def text(self, column: str) -> str:
        """Returns the text in a column, on one line. Raises `Error` if the cell cannot be read."""
        try:
            return " ".join((read_text(self.cells[column], dates_allowed=True) or "").split())
        except BadValue as error:
            raise Error(f"found {error} as its {column}.") from None


class HeadedList(NamedTuple):
    """The lines under a header. The caller settles the `account` for each line that it uses."""

    lines: list[Line]
    account: Account
    # The character between fields, if the list is from CSV.
    delimiter: str = ""
    # The list's worksheet, if the list is from a workbook.
    sheet: SeenSheet | None = None


def list_in_text(text: str, file: str, columns: Columns) -> HeadedList | None:
    """Reads the list in CSV text, or returns None if no line has the needed column names."""
    if (header := find_header(text, columns.needed)) is None:
        return None
    top, delimiter = header
    rows = {
        number: dict(enumerate(map(Cell, fields)))
        for number, fields in split_lines(text, top, delimiter, file)
    }
    return _ListReader(file, rows, top, columns, delimiter).read()


def lists_in_book(book: Book, columns: Columns) -> tuple[list[HeadedList], list[Problem]]:
    """Returns the list on each sheet that has the needed header, and warnings of hidden sheets.

    Hidden sheets are read only if no visible sheet has the header.
    """
    from builder.reading.as_seen import seen_sheet, sheets_in_view

    tops = {}
    for name in book.sheet_names:
        rows = seen_sheet(book, name).rows()
        for top, row in islice(rows.items(), _DEEPEST_HEADER):
            texts = {column: cell for column, cell in row.items() if type(cell.value) is str}
            if set(columns.needed) <= set(_headings(texts).values()):
                tops[name] = rows, top
                break
    in_view, warnings = sheets_in_view(book, tops)
    return [
        _ListReader(book.file, *tops[name], columns, sheet=seen_sheet(book, name)).read()
        for name in in_view
    ], warnings


def read_list(path: Path, columns: Columns) -> tuple[HeadedList, list[Problem]]:
    """Returns the list in a CSV file or a workbook, and warnings of hidden or misleading cells.

    Raises `InputError` if the file has no such list, or has one on several sheets.
    """
    content, file = read_bytes(path), str(path)
    if is_workbook(path, content):
        from builder.files.xlsx.book import Book

        lists, warnings = lists_in_book(Book(file, content), columns)
    else:
        lists, warnings = (
            [*filter(None, [list_in_text(decode_text(content, file), file, columns)])],
            [],
        )
    if not lists:
        wanted = ",".join([*columns.needed, *columns.optional])
        raise unreadable(file, f"found no header. Wanted one that reads {wanted}.")
    if len(lists) > 1:
        both = " and ".join(quoted(each.sheet.name) for each in lists[:2] if each.sheet)
        raise unreadable(file, f"both {both} have the header. Keep it on one sheet.")
    if (sheet := (found := lists[0]).sheet) is not None:
        found = found._replace(lines=list(_lines_as_seen(found, sheet, warnings)))
    return found, warnings


def _headings(row: _Row) -> dict[int, str]:
    return {column: plain(label_of(cell)[:100]) for column, cell in row.items()}


class _ListReader:
    """Turns rows of cells, counted from 0, into the lines under the header at row `top`."""

    def __init__(
        self,
        file: str,
        rows: Mapping[int, _Row],
        top: int,
        columns: Columns,
        delimiter: str = "",
        sheet: SeenSheet | None = None,
    ) -> None:
        self._file, self._rows, self._top, self._columns = file, rows, top, columns
        self._delimiter, self._sheet = delimiter, sheet
        names_by_plain = {plain(name): name for name in columns.names}
        self._header = {
            n: names_by_plain.get(name, name) for n, name in _headings(rows[top]).items()
        }
        self._refuse_unclear_header()
        self._places = {name: n for n, name in self._header.items() if name in columns.names}
        read = set(self._places.values())
        self._last = max(read)
        # The unread columns into which a number could run on.
        self._next_columns = sorted({n + 1 for n in read} - read)
        self._width = 1 + max(n for n, name in self._header.items() if name)
        self._body = {number: row for number, row in rows.items() if number > top}
        filled = [row for row in self._body.values() if row.get(self._last, EMPTY_CELL).value]
        beside = sum(str(row.get(self._last + 1, EMPTY_CELL).value)[:1].isdigit() for row in filled)
        self._has_figures_beside = 2 * beside > len(filled)

    def read(self) -> HeadedList:
        account = account_of_list(self._file, self._rows, self._top, self._places, self._where)
        lines = [self._line(number, row) for number, row in self._body.items()]
        for line, number in zip(lines, self._body, strict=True):
            if self._delimiter == "," and not line.fault:
                self._doubt_notes(number, account)
        return HeadedList(lines, account, self._delimiter, self._sheet)

    def _where(self, row: int) -> str:
        return f"line {row + 1}" + (f" of {quoted(self._sheet.name)}" if self._sheet else "")

    def _refuse_unclear_header(self) -> None:
        """Raises `InputError` if the header repeats a column's name, or seems to misspell one."""
        given, names = list(self._header.values()), self._columns.names
        for name in names:
            if given.count(name) > 1:
                message = f'the header has "{name}" twice, so it is not clear which to use.'
                raise unreadable(self._file, message)
            near = [other for other in given if other not in names and other.startswith(name)]
            if near and name not in given:
                message = f'the header has {quoted(near[0])}. Did you mean "{name}"?'
                raise unreadable(self._file, message)

    def _line(self, number: int, row: _Row) -> Line:
        cells = dict.fromkeys(self._columns.names, EMPTY_CELL)
        for name, column in self._places.items():
            cell = cells[name] = row.get(column, EMPTY_CELL)
            if type(cell.value) is str and cell.value.startswith("'"):
                cells[name] = cell._replace(value=without_quote_mark(cell.value))
        fault = _whole_line_in_one(cell.value for cell in row.values())
        if self._delimiter:
            fault = fault or self._misplaced_field([str(cell.value) for cell in row.values()])
        return Line(
            where=self._where(number),
            cells=cells,
            fault=fault or self._unread_figure(row),
            places={name: (number, column) for name, column in self._places.items()},
            every_place=[(number, column) for column in row],
        )

    def _misplaced_field(self, fields: list[str]) -> str:
        """Says what is wrong with a line of CSV that has gained or lost a field, or returns ""."""
        strays: list[str] = []
        if self._delimiter == ",":
            # A field such as 000 after a digit is part of a number such as 1,000,000.
            pairs = pairwise(fields[: self._last + 1])
            strays += [b for a, b in pairs if a[-1:].isdigit() and re.fullmatch(r"0\d\d?", b)]
            ending = fields[self._last : self._last + 2]
            if len(ending) == 2 and self._is_split_number(*ending):
                strays += ending[1:]
        if strays := strays + [field for field in fields[self._width :] if field]:
            return (
                f"it has a stray {quoted(strays[0])}. Put quotation marks round any label or "
                f"number that has a {self._delimiter!r} in it."
            )
        if not self._header[0] and any(fields[:1]) and len(fields) < self._width:
            return (
                "" if is_comment(fields[0]) else "it starts one column to the left of the header."
            )
        return ""

    def _is_split_number(self, last: str, after: str) -> bool:
        """Whether the last field that is read, with the field after it, seems to be one number.

        An unquoted 1,234 would be read as 1, with the 234 lost in a column of notes. Notes that are
        mostly figures get the benefit of the doubt, but it takes many to excuse a leading 0.
        """
        is_excused = self._has_figures_beside and (
            len(self._body) >= _MANY_LINES or not re.match(r"0\d", after)
        )
        is_joinable = _WHOLE_NUMBER.fullmatch(last) and _BARE_FIGURE.fullmatch(after)
        is_thousands = last[-1:].isdigit() and re.match(r"000\b", after)
        return bool(is_thousands or (is_joinable and not is_excused))

    def _doubt_notes(self, number: int, account: Account) -> None:
        """Opens each note on a line that could be the rest of a number, as in 21,691 units."""
        row = self._body[number]
        if is_comment(label_of(row.get(0, EMPTY_CELL))):
            return
        for column in self._next_columns:
            figure, note = (label_of(row.get(n, EMPTY_CELL)) for n in (column - 1, column))
            if _WHOLE_NUMBER.fullmatch(figure) and _LEADING_DIGITS.match(note):
                doubt = (
                    f"If it is the rest of the number {figure}, put that whole number in "
                    "quotation marks. If it is a note, start it with a word."
                )
                # Under a heading, a whole column of figures draws only one warning.
                heading = self._header.get(column, "") if self._has_figures_beside else ""
                entry = Filled(row[column], self._where(number), heading, doubt=doubt)
                account.enter((number, column), entry)

    def _unread_figure(self, row: _Row) -> str:
        """Returns a message if a row has a figure to the right of the known columns, or else "".

        This applies only if an optional column is absent, since the figure may be meant for it.
        """
        lacking = [name for name in self._columns.optional if name not in self._places]
        for column, cell in row.items() if lacking else ():
            if column > self._last and is_figure(cell):
                return (
                    f"it has a figure under {quoted(self._header.get(column, ''))}, which is not "
                    f"read. Head that column {' or '.join(lacking)}, or take it out."
                ) + _IF_SPLIT * (self._delimiter == ",")
        return ""


def _whole_line_in_one(fields: Iterable[object]) -> str:
    """Says what is wrong with a line whose fields have all run into one, or returns ""."""
    filled = [str(field) for field in fields if field not in (None, "")]
    if len(filled) != 1 or is_comment(filled[0]) or not LIKE_A_LINE.search(filled[0]):
        return ""
    return (
        f"the whole of {quoted(filled[0])} is in one field. Take off the quotation marks round it, "
        "or part its fields as the header's are."
    )


def _lines_as_seen(found: HeadedList, sheet: SeenSheet, warnings: list[Problem]) -> Iterator[Line]:
    """Yields a worksheet list's lines, but for those that are struck out.

    Adds to `warnings` for each line that is struck out, hidden or otherwise not as it looks.
    """
    for line in found.lines:
        # The first column may be merged over several lines, so it need not be struck out too.
        rest = [cell for cell in list(line.cells.values())[1:] if cell != EMPTY_CELL]
        places = line.places.values()
        if rest and all(cell.is_struck for cell in rest):
            doubts = ["it is struck out, so it is left out."]
            found.account.settle(line.every_place)
        else:
            yield line._replace(fault=line.fault or _never_calculated(sheet, places))
            doubts = [doubt for at in places for doubt in sheet.doubts(at, may_be_hidden=True)]
            if rest and any(sheet.is_hidden(at) for at in places if at in line.every_place):
                doubts.append("it is hidden, or part of it is, but it is used all the same.")
        warnings += [Problem(False, sheet.book.file, f"{line.where}: {doubt}") for doubt in doubts]


def _never_calculated(sheet: SeenSheet, places: Iterable[Position]) -> str:
    """Returns a message about the first of these cells with an uncalculated formula, or ""."""
    try:
        for at in places:
            sheet.refuse_if_never_calculated(at)
    except BadValue as error:
        return f"found {error}."
    return ""
