"""The plan of a sheet: all that it holds but its data. The writer and `verify` both use it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

from builder.binding.bound_table import FORMULA, INPUT, BoundTable
from builder.calculation.outcome import Outcome
from builder.files.cells import Address, Position
from builder.workbook.styles import Style

# The kinds of cell, besides a table's formulas, constants and inputs.
LABEL, PROSE, EMPTY = "label", "note", "empty"
# The cell for warnings about the data, which users may clear.
BUILD_WARNINGS = "build warnings"
ROW_HEIGHT, _LINE_HEIGHT = 15.0, 12.6
# A column's width is measured in digits of the default font, which is larger than our font.
_LETTERS_PER_WIDTH = 1.12
_plain_style = cache(Style)


class Planned(NamedTuple):
    """What one cell of a sheet should hold, and how it should look."""

    kind: str
    # Text, a constant or a formula.
    content: str | float | None
    style: Style
    table: BoundTable | None = None
    # The cell's number within `table`. None for a label, a title or a note.
    cell: int | None = None


# Makes a `Planned` from a tuple of all its fields, twice as fast as calling the class does.
as_planned = partial(tuple.__new__, Planned)


@dataclass
class SheetPlan:
    """The cells, links, merges and sizes that one sheet should have, without any data."""

    name: str
    widths: list[float]
    cells: dict[Position, Planned] = field(default_factory=dict)
    links: dict[Position, tuple[Address, str]] = field(default_factory=dict)
    # For each formula that belongs to no table, a function that works out its value.
    echoes: dict[Position, Callable[[Outcome], object]] = field(default_factory=dict)
    # The last column of each merged cell.
    merges: dict[Position, int] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    # Cells that say OK, WARNING or FAIL.
    results: list[Position] = field(default_factory=list)

    def value_at(self, at: Position, outcome: Outcome) -> Any:
        """Returns the value that the cell at a position should show for an outcome."""
        kind, content, _, table, cell = self.cells[at]
        if kind == FORMULA:
            return (
                outcome[table.name][cell]
                if table and cell is not None
                else self.echoes[at](outcome)
            )
        return (
            outcome.inputs[table.name][cell]
            if kind == INPUT and table and cell is not None
            else content
        )

    def text(
        self,
        at: Position,
        text: str,
        look: str,
        kind: str = PROSE,
        table: BoundTable | None = None,
    ) -> None:
        """Plans a cell of fixed text. `look` names its style."""
        self.cells[at] = as_planned((kind, text, _plain_style(look), table, None))

    def link(self, at: Position, text: str, to: Address, tip: str = "", look: str = "link") -> None:
        """Plans a cell of text that links to another cell, with `tip` as its tooltip."""
        self.text(at, text, look)
        self.links[at] = to, tip

    def echo(
        self,
        at: Position,
        formula: str,
        value: Callable[[Outcome], object],
        look: str,
        number_format: str = "",
    ) -> None:
        """Plans a formula that belongs to no table, with a way to work out its value."""
        self.cells[at] = Planned(FORMULA, formula, Style(look, number_format))
        self.echoes[at] = value

    def paragraph(self, at: Position, last_column: int, text: str, look: str) -> None:
        """Plans text that wraps in a cell merged as far as `last_column`, in a row tall enough."""
        row, column = at
        self.text(at, text, look)
        if last_column > column:
            self.merges[at] = last_column
        room = sum(self.widths[column : last_column + 1])
        self.make_room(row, text, room if look == "text" else 1.2 * room)

    def make_room(self, row: int, text: str, width: float) -> None:
        """Makes a row taller if it needs to be, for text that wraps at `width`."""
        if (height := height_for(text, width)) > self.heights.get(row, ROW_HEIGHT):
            self.heights[row] = height


def height_for(text: str, width: float) -> float:
    """Returns the height, in points, that a row needs for text that wraps at a column `width`.

    Heights are set explicitly because not every spreadsheet program fits rows to their text.
    """
    room, lines = int(width * _LETTERS_PER_WIDTH), 0
    for paragraph in text.split("\n"):
        while len(paragraph) > room:
            paragraph = paragraph[paragraph.rfind(" ", 1, room + 1) + 1 or room :]
            lines += 1
        lines += 1
    return min(409, ROW_HEIGHT + (lines - 1) * _LINE_HEIGHT)
