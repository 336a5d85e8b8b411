"""Reads a map, in which each line says where a block of inputs is, and writes a blank one."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import Model
from builder.errors import Error, InputError, Problem, quoted, unreadable
from builder.files.cells import Position, column_letters, position_of
from builder.files.csv_text import as_csv
from builder.files.opening import too_large
from builder.labels import plain
from builder.reading.account import Harmless
from builder.reading.cell_values import BadValue, NumberReader, is_comment
from builder.reading.csv_tables import table_number
from builder.reading.lists import Columns, Line, read_list

STAR = "*"
_NEEDED = "table", "row", "column", "sheet", "cells"
_OPTIONAL = "row labels", "column labels", "times"
_MOST_CELLS = 100_000


class Rectangle(NamedTuple):
    """A range of cells, by its rows and columns from 0."""

    rows: range
    columns: range

    def __str__(self) -> str:
        corners = (f"{column_letters(self.columns[n])}{self.rows[n] + 1}" for n in (0, -1))
        return ":".join(dict.fromkeys(corners))


class Labels(NamedTuple):
    """How a block's cells get their row, or their column, in our table."""

    # The label in our table. A star in it stands for the text in the workbook's label cell.
    pattern: str
    # Where the workbook's labels are, if the line says.
    cells: Rectangle | None = None
    # True if the labels run down beside the block, and False if they run along above it.
    is_beside: bool = False

    def position_for(self, at: Position) -> Position:
        """Returns the position of the label for the block's cell at `at`."""
        assert self.cells
        return (at[0], self.cells.columns[0]) if self.is_beside else (self.cells.rows[0], at[1])


class MapLine(NamedTuple):
    """One line of a map: a block of the workbook's cells, and the input table that it fills."""

    where: str
    table: int
    sheet: str
    cells: Rectangle
    rows: Labels
    columns: Labels
    times: float


def read_map(path: Path) -> tuple[list[MapLine], list[Problem]]:
    """Returns a map's filled lines and any warnings. A faulty line raises `InputError`."""
    (lines, account, delimiter, _), warnings = read_list(path, Columns(_NEEDED, _OPTIONAL))
    numbers = NumberReader((line.cells["times"] for line in lines), delimiter)
    filled, errors = [], []
    for line in lines:
        try:
            if not _is_unfilled(line):
                account.settle(line.places.values())
                filled.append(_map_line(line, numbers))
            elif table_number(line.text("table")) and not line.text("times"):
                account.excuse(Harmless.UNFILLED, line.places.values())
        except Error as error:
            errors.append(Problem(True, str(path), f"{line.where}: {error}"))
    if errors:
        raise InputError(errors)
    if not filled:
        raise unreadable(str(path), "no line of the map has its sheet and cells filled in.")
    if (size := sum(len(x.cells.rows) * len(x.cells.columns) for x in filled)) > _MOST_CELLS:
        raise too_large(str(path), f"{size:,} cells in its ranges", _MOST_CELLS)
    return filled, [*warnings, *account.unexplained()]


def map_to_fill_in(model: Model) -> bytes:
    """Returns a blank map as CSV, with a line for each table of inputs and for the prices."""

    def lines() -> Iterator[list[str]]:
        yield [*_NEEDED, *_OPTIONAL, "what it is"]
        for table in model.core_inputs:
            labels = zip(*map(table.labels_at, table.entries), strict=True)
            row, column = (STAR if len(set(each)) > 1 else "" for each in labels)
            about = f"{table.title} ({table.unit_name})"
            if table.name == model.methodology.roles.published:
                about = "The workbook's own prices, to compare with ours, and its LLFCs"
            elif not column and table.width > 1:
                column = table.labels_at(next(iter(table.entries)))[1]
            yield [str(table.number), row, column, *[""] * 5, about]

    return as_csv(lines()).encode("utf-8")


def _is_unfilled(line: Line) -> bool:
    """Whether a line is a comment, a repeated header, or a line that was never filled in."""
    table, places = line.text("table"), [line.text(n) for n in (*_NEEDED[3:], *_OPTIONAL[:2])]
    return is_comment(table) or plain(table) == "table" or not (any(places) or line.fault)


def _map_line(line: Line, numbers: NumberReader) -> MapLine:
    """Parses one filled line of a map, or raises `Error` to say what is wrong with it."""
    if line.fault:
        raise Error(line.fault)
    if (table := table_number(line.text("table"))) is None:
        raise Error(f"found {quoted(line.text('table'))} as its table; wanted a table's number.")
    if not line.text("sheet"):
        raise Error("it names no sheet.")
    cells = _rectangle(line, "cells")
    rows, columns = _labels(line, "row", cells), _labels(line, "column", cells)
    directions = {labels.is_beside for labels in (rows, columns) if STAR in labels.pattern}
    for is_beside, extent, what in ((True, cells.rows, "rows"), (False, cells.columns, "columns")):
        if len(extent) > 1 and is_beside not in directions:
            raise Error(
                f"{cells} has several {what}, but no labels to tell them apart. Put {STAR} as its "
                f"row or column, and give the range of labels "
                f"{'beside' if is_beside else 'above'} it."
            )
    try:
        times = numbers.read(line.cells["times"])
    except BadValue as error:
        raise Error(f"found {error} as its times; wanted a number.") from None
    if times == 0:
        raise Error("found 0 as its times. Leave that empty if the units are already ours.")
    return MapLine(
        where=line.where,
        table=table,
        sheet=line.text("sheet"),
        cells=cells,
        rows=rows,
        columns=columns,
        times=times or 1.0,
    )


def _rectangle(line: Line, column: str) -> Rectangle:
    """Parses the range, such as D42:AA43, in one column of a map's line, or raises `Error`."""
    text = line.text(column)
    corners = [position_of(corner.strip()) for corner in text.split(":")]
    if len(corners) > 2 or None in corners:
        raise Error(f"found {quoted(text)} as its {column}; wanted a range such as D42:AA43.")
    rows, columns = (range(min(x), max(x) + 1) for x in zip(*filter(None, corners), strict=True))
    if len(rows) * len(columns) > _MOST_CELLS:
        raise Error(f"{text} has more than {_MOST_CELLS:,} cells, which no table of ours has.")
    return Rectangle(rows, columns)


def _labels(line: Line, side: str, block: Rectangle) -> Labels:
    """Reads how a map's line labels its block on one `side`, which is "row" or "column".

    Raises `Error` if a range of labels is needed but missing, or does not line up with the block.
    """
    pattern, column = line.text(side), f"{side} labels"
    if not line.text(column):
        if STAR in pattern:
            raise Error(f"its {side} has a {STAR}, so it needs a range of {column}.")
        return Labels(pattern)
    cells = _rectangle(line, column)
    if (
        cells.rows == block.rows
        and len(cells.columns) == 1
        and cells.columns[0] not in block.columns
    ):
        return Labels(pattern, cells, is_beside=True)
    if cells.columns == block.columns and len(cells.rows) == 1 and cells.rows[0] not in block.rows:
        return Labels(pattern, cells, is_beside=False)
    raise Error(
        f"its {column}, {cells}, do not line up with {block}. They must be one column with the "
        "same rows, or one row with the same columns."
    )
