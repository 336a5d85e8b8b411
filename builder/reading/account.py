"""Tracks the filled cells of a user's file, so that no reader ignores a cell silently.

A reader enters each filled cell in an account. It closes the cell once the cell is used, named in a
message, or harmless by a rule in the manual. Every cell that is left open gets a warning.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from enum import Enum
from typing import NamedTuple

from builder.errors import LeftOut, Problem, quoted
from builder.files.cells import EMPTY_CELL, Cell
from builder.labels import listed, plain
from builder.reading.cell_values import carries_a_value, is_comment, is_figure, label_of, shown

# Text that holds a table's number between delimiters is a line of data, wherever it is.
LIKE_A_LINE = re.compile(r"(?:^|[,;\t|])\s*\d{4}\s*[,;\t|].*[,;\t|]")
_SWALLOWED_LINE = re.compile(r"(?m)(?:^|[,;\t])\d{4}([,;\t])(?! ).*\1.*\1")
_REMARK_HEADINGS = re.compile("note|comment|remark|source|description|reason|why|whatitis")


class Harmless(Enum):
    """The kinds of cell that need no message. The manual lists them in these words."""

    TITLE = "a title above the header"
    HEADER = "the header, if it is given again"
    COMMENT = "a line that starts with #"
    NOTES = "a column that is headed as notes, comments, remarks or sources"
    REMARK = "text beside a table"
    WORKING = "your own workings beside a table, or between tables"
    WORKED_OUT = "a subtotal, a price or a description that the model has for itself"
    UNFILLED = "a line of a blank map that was left alone"
    NOT_OURS = "a table, row or key that is known to be none of ours"

    def admits(self, cell: Cell) -> bool:
        """Whether a cell may be ignored as this kind of harmless cell.

        A figure or a line of data cannot be a title or a remark, though a year can be a title.
        """
        text = str(cell.value)
        # A stray quotation mark makes one cell of the lines that follow it.
        if self is Harmless.NOTES and _SWALLOWED_LINE.search(text):
            return False
        if self is Harmless.TITLE and re.fullmatch(r"\s*20\d\d(?:\.0)?\s*", text):
            return True
        is_words = self in (Harmless.TITLE, Harmless.REMARK)
        return not (is_words and (is_figure(cell) or LIKE_A_LINE.search(text)))


class Filled(NamedTuple):
    """One filled cell, with all that a message about it needs."""

    cell: Cell
    # Such as "line 3" or "Input!B7". It may be empty if a table and a row say where.
    where: str
    heading: str = ""
    table: int | None = None
    row: str | None = None
    # A sentence that says why the cell may matter.
    doubt: str = ""


class Account:
    """The filled cells of one file that are still open: not yet used, reported or excused.

    The caller chooses a key for each cell, such as its position.
    """

    def __init__(self, file: str) -> None:
        self._file, self._open = file, dict[Hashable, Filled]()

    def enter(self, key: Hashable, entry: Filled) -> None:
        """Adds a cell as open, unless the cell is empty or zero."""
        if carries_a_value(entry.cell):
            self._open[key] = entry

    def settle(self, keys: Iterable[Hashable]) -> None:
        """Closes these cells, because they were used or a message already names them."""
        for key in keys:
            self._open.pop(key, None)

    def excuse(self, rule: Harmless, keys: Iterable[Hashable]) -> None:
        """Closes each of these cells that can be the kind of harmless cell that `rule` names."""
        self.settle(
            [key for key in keys if key in self._open and rule.admits(self._open[key].cell)]
        )

    def unexplained(self) -> list[Problem]:
        """Returns warnings about the open cells, with one for each headed column, row or line."""
        groups: dict[object, list[Filled]] = {}
        for entry in self._open.values():
            key = entry.table, entry.heading or entry.row or entry.where, bool(entry.doubt)
            groups.setdefault(key, []).append(entry)
        return [self._warning(entries) for entries in groups.values()]

    def _warning(self, entries: list[Filled]) -> Problem:
        """Returns one warning that a group of cells is not used. It quotes the first cell."""
        cell, where, heading, table, row, doubt = entries[0]
        what = f"{shown(cell.value)}{f', under {quoted(heading)},' * bool(heading)} is not used."
        others = list(dict.fromkeys(filter(None, (e.where or e.row for e in entries[1:]))))
        if others and others != [where or row]:
            what += f" Nor is what goes with it in {listed(others, 6)}."
        what += f" {doubt}" * bool(doubt)
        brief = f"the column {quoted(heading)}" if heading else quoted(row) if row else where
        message = f"{where}: {what}" if where else what
        return LeftOut(False, self._file, message, table, row, what=brief)


def account_of_list(
    file: str,
    rows: Mapping[int, Mapping[int, Cell]],
    top: int,
    wanted: Mapping[str, int],
    where: Callable[[int], str],
) -> Account:
    """Returns an account of a list's cells, keyed by (row, column), whose header is row `top`.

    Titles, headers, comments and columns of notes are already excused. `wanted` numbers the columns
    that the caller reads, by name, and `where` names a row for messages.
    """
    account, read = Account(file), set(wanted.values())
    headings = {column: label_of(cell) for column, cell in rows[top].items()}
    for row, cells in rows.items():
        keys = [(row, column) for column in cells]
        line = where(row) + ", above the header" * (row < top)
        lacks_value = "value" in wanted and not label_of(cells.get(wanted["value"], EMPTY_CELL))
        for column, cell in cells.items():
            heading = headings.get(column, "") if row > top and column not in read else ""
            account.enter((row, column), Filled(cell, line, heading))
            # A figure beside an empty value may be that value, typed in the wrong column.
            may_be_value = lacks_value and (is_figure(cell) or label_of(cell).startswith("£"))
            if heading and _REMARK_HEADINGS.match(plain(heading)) and not may_be_value:
                account.excuse(Harmless.NOTES, [(row, column)])
        if all(n in cells and plain(label_of(cells[n])) == plain(headings[n]) for n in read):
            account.excuse(Harmless.HEADER, keys)
        elif is_comment(next(filter(None, map(label_of, cells.values())), "")):
            account.excuse(Harmless.COMMENT, keys)
        elif row < top:
            account.excuse(Harmless.TITLE, keys)
    return account
