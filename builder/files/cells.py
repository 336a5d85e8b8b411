"""Cells, their addresses, and sheets of them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

# Row and column, from 0.
Position = tuple[int, int]

USUAL_EPOCH = datetime(1899, 12, 30)
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})")


class ErrorText(str):
    """A spreadsheet's error value, such as #REF!."""


class DateText(str):
    """A value that a spreadsheet holds as a date or a time."""

    # The date as a count of days. It is known only if the file counts from 1900, as ours do.
    serial: float | None = None


def serial_of(date: str) -> float | None:
    """Returns a date or a time as a count of days from `USUAL_EPOCH`, or None if it is invalid."""
    try:
        moment = datetime.fromisoformat(date if "-" in date else f"1899-12-30 {date}")
        return (moment - USUAL_EPOCH) / timedelta(days=1)
    except (TypeError, ValueError):
        return None


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    is_struck: bool = False
    # A superscript or a subscript, as a footnote mark is.
    is_raised: bool = False


class Cell(NamedTuple):
    """What a file stores for one cell. A formula may have no stored value."""

    value: float | str | bool | None
    formula: str | None = None
    number_format: str = "General"
    # Empty unless some of the cell is struck out or raised. A struck number is one empty run.
    runs: tuple[Run, ...] = ()

    @property
    def is_struck(self) -> bool:
        """Whether the cell's whole content is struck out."""
        return bool(self.runs) and all(run.is_struck for run in self.runs)


EMPTY_CELL = Cell(None)


class Grid(NamedTuple):
    """What one worksheet stores. `builder.reading.as_seen` says what a person sees of it."""

    cells: dict[Position, Cell]
    hidden_rows: set[int]
    hidden_columns: set[int]
    # The first and last cell of each merged range.
    merges: list[tuple[Position, Position]]
    # The cells that hold text of no length. They look empty, so they are not among `cells`.
    empty_texts: set[Position]
    # Maps the first cell of each array formula to its last cell.
    arrays: dict[Position, Position]
    # The first cells of the arrays that spill, and so may change their size.
    spills: set[Position]
    # The cells that hold a picture or linked data. Each stores only an error value.
    rich_values: set[Position]
    # The first cell of each hyperlink.
    links: list[Position]
    # The widths that the sheet gives to its columns, in characters.
    widths: dict[int, float]
    # The first cell of each range with a conditional format that sets a number format.
    reformatted: list[Position]

    @staticmethod
    def of(cells: dict[Position, Cell]) -> "Grid":
        """Makes a sheet that has nothing but these cells."""
        return Grid(cells, set(), set(), [], set(), {}, set(), set(), [], {}, [])


@cache
def column_letters(column: int) -> str:
    """Returns the letters of a column that is counted from 0, so that 26 is AA."""
    more, letter = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + letter)


@cache
def column_number(letters: str) -> int:
    """Returns the number, from 0, of the column with these letters, so that AA is 26."""
    before = column_number(letters[:-1]) + 1 if len(letters) > 1 else 0
    return 26 * before + ord(letters[-1].upper()) - ord("A")


def position_of(address: str) -> Position | None:
    """Reads an address such as B15 as a row and column from 0, or returns None."""
    found = _ADDRESS.fullmatch(address)
    return (int(found[2]) - 1, column_number(found[1])) if found else None


@cache
def sheet_prefix(sheet: str) -> str:
    """Returns the prefix that names a sheet in a formula, such as Input! or 'M-Rev'!."""
    return f"{sheet}!" if sheet.isalpha() else "'" + sheet.replace("'", "''") + "'!"


class Address(NamedTuple):
    """A cell's sheet, with its row and column from 0. It prints as Input!B15."""

    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{sheet_prefix(self.sheet)}{column_letters(self.column)}{self.row + 1}"


def consecutive_runs(numbers: Iterable[int]) -> list[list[int]]:
    """Splits numbers into consecutive runs, so that 1, 2, 5 gives [[1, 2], [5]]."""
    found: list[list[int]] = []
    following = None
    for number in numbers:
        if number == following:
            found[-1].append(number)
        else:
            found.append([number])
        following = number + 1
    return found
