"""The rectangle that a table fills, and lists of positions along axes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from builder.errors import RuleError
from builder.language.axes import Axis, Members, Span
from builder.language.definition import Definition
from builder.language.quantities import Unit


def items_at(items: Sequence[Any], positions: Sequence[int]) -> Sequence[Any]:
    """Returns the items at some positions, several times faster than a loop would."""
    return itemgetter(*positions)(items) if len(positions) > 1 else [items[n] for n in positions]


class CellName(NamedTuple):
    """Names a cell by its table's number and its two labels, wherever it is on a sheet."""

    table: int
    row: str
    column: str


class Points:
    """A list of places at which a formula is bound: cells of a table, or terms of sums.

    `keys` has a list for each axis, which gives every point's key on that axis.
    """

    def __init__(self, size: int, keys: dict[Axis[Any], Sequence[str]]) -> None:
        self.size, self.keys = size, keys
        # A cache of the cells that these points read, by a table's name and selectors.
        self.located: dict[object, list[int]] = {}

    def take(self, positions: Sequence[int]) -> Points:
        """Returns just the points at these positions in the list."""
        keys = {axis: items_at(column, positions) for axis, column in self.keys.items()}
        return Points(len(positions), keys)

    def placed(self, span: Span, positions: Sequence[int]) -> Points:
        """Returns the same points, each given the keys of its position on a span."""
        keys = dict(self.keys)
        for dimension, column in zip(span.dimensions, span.keys_by_dimension, strict=True):
            keys[dimension] = items_at(column, positions)
        return Points(self.size, keys)

    def label(self, position: int) -> str:
        """Returns one point's keys in quotes, for a message."""
        return ", ".join(f'"{column[position]}"' for column in self.keys.values())


class TableShape:
    """A table's rows and columns. Its cells are numbered row by row, from 0."""

    def __init__(self, definition: Definition, members: Members) -> None:
        self.definition = definition
        self.name, self.number, self.title = definition.name, definition.number, definition.title
        self.unit_name = definition.unit.name
        self.rows = members.span(definition.rows or definition.title)
        self.columns = members.span(definition.columns or _unit_as_heading(definition.unit.name))
        self.width = len(self.columns)
        self.size = len(self.rows) * self.width
        self.dimensions = self.rows.dimensions + self.columns.dimensions
        if len(set(self.dimensions)) < len(self.dimensions):
            raise RuleError("its rows and columns run over the same axis")
        # Which cells apply, and whether users type in any. Binding the table sets both.
        self.live = bytearray(self.size)
        self.has_entries = False

    @property
    def has_no_cells(self) -> bool:
        """Whether no cell applies. Such a table is left out of the model, and adds 0 to a sum."""
        return True not in self.live

    @property
    def live_cells(self) -> list[int]:
        """The cells that apply, which are those with a formula, a constant or an input."""
        return [cell for cell, is_live in enumerate(self.live) if is_live]

    def members_at(self, cell: int) -> tuple[Any, ...]:
        """Returns the axis members of a cell's row, followed by those of its column."""
        row, column = divmod(cell, self.width)
        return self.rows.members[row] + self.columns.members[column]

    def labels_at(self, cell: int) -> tuple[str, str]:
        row, column = divmod(cell, self.width)
        return self.rows.labels[row], self.columns.labels[column]

    def name_of(self, cell: int) -> CellName:
        """Returns the table's number, with the labels of a cell's row and column."""
        return CellName(self.number, *self.labels_at(cell))

    def cell_at(self, row: str, column: str) -> int | None:
        """Returns the cell that has exactly these labels, or None if there is none."""
        return cell_with_labels(self.rows.labels, self.columns.labels, row, column)

    def needed_labels_at(self, cell: int) -> tuple[str, str]:
        """Returns a cell's row and column labels, with "" for a table's only row or only column."""
        row, column = self.labels_at(cell)
        return row if len(self.rows) > 1 else "", column if self.width > 1 else ""

    def candidate_cells(self) -> list[int]:
        """Returns the cells that pass the definition's `where` test, except in divider rows."""
        where = self.definition.where
        if where is None and not self.rows.dividers:
            return list(range(self.size))
        return [
            row * self.width + column
            for row, row_members in enumerate(self.rows.members)
            if row not in self.rows.dividers
            for column, column_members in enumerate(self.columns.members)
            if where is None or where(*row_members, *column_members)
        ]

    def points(self, cells: Sequence[int]) -> Points:
        """Returns these cells as points, with each cell's key on every axis of the table."""
        by_row = Points(len(cells), {}).placed(self.rows, [cell // self.width for cell in cells])
        return by_row.placed(self.columns, [cell % self.width for cell in cells])

    def cells_with(self, dimension: Axis[Any], key: str) -> set[int]:
        """Returns the cells of every row, or every column, that has this key along a dimension."""
        is_down = dimension in self.rows.dimensions
        span = self.rows if is_down else self.columns
        keys = span.keys_by_dimension[span.dimensions.index(dimension)]
        cells: set[int] = set()
        for n in (n for n, its_key in enumerate(keys) if its_key == key):
            cells.update(
                range(n * self.width, (n + 1) * self.width)
                if is_down
                else range(n, self.size, self.width)
            )
        return cells

    def dimension_with(self, key: str) -> tuple[Axis[Any], str] | None:
        """Finds a row or column by its key or label, and returns its axis and key, or None."""
        for span in (self.rows, self.columns):
            for n, dimension in enumerate(span.dimensions):
                if key in span.keys_by_dimension[n]:
                    return dimension, key
            if len(span.dimensions) == 1 and key in span.labels:
                return span.dimensions[0], span.keys[span.labels.index(key)][0]
        return None

    def caption(self, key: str) -> str:
        """Returns the label of the row or column with this key, or else the key itself."""
        for span in (self.rows, self.columns):
            if (key,) in span.positions:
                return span.labels[span.positions[key,]]
        return key

    @cached_property
    def units(self) -> list[Unit]:
        """Each cell's unit."""
        unit = self.definition.unit
        if isinstance(unit, Unit):
            return [unit] * self.size
        if unit.axis is None:
            return [unit.unit_of(*self.members_at(cell)) for cell in range(self.size)]
        if unit.axis.root not in self.dimensions:
            raise RuleError(f"its unit varies by {unit.axis.name}, but it has no such axis")
        if unit.axis.root in self.rows.dimensions:
            n = self.rows.dimensions.index(unit.axis.root)
            by_row = [unit.unit_of(members[n]) for members in self.rows.members]
            return [row_unit for row_unit in by_row for _ in range(self.width)]
        n = self.columns.dimensions.index(unit.axis.root)
        return [unit.unit_of(members[n]) for members in self.columns.members] * len(self.rows)


def _unit_as_heading(unit: str) -> str:
    """Returns a unit's name as a column heading. Symbols such as kW keep their case."""
    return unit.capitalize() if unit.replace(" ", "").isalpha() and unit.islower() else unit


def cell_with_labels(
    rows: Sequence[str], columns: Sequence[str], row: str, column: str
) -> int | None:
    """Returns the number of the cell with these labels, or None if either label is missing."""
    if row not in rows or column not in columns:
        return None
    return rows.index(row) * len(columns) + columns.index(column)
