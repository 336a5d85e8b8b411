"""All that a sheet holds but its data. The writer fills it in, and `verify` holds files to it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from builder.files.cells import Address, Position
from builder.model.compiled import FORMULA, CompiledTable
from builder.model.outcome import Outcome
from builder.workbook.styles import Style

# The kinds of cell, besides a table's formulas, constants and inputs.
LABEL, NOTE, EMPTY = "label", "note", "empty"
_LINE_HEIGHT = 12.4


class Planned(NamedTuple):
    kind: str
    # Text, a constant or a formula.
    content: str | float | None
    style: Style
    table: CompiledTable | None = None
    # Which of the table's cells it is, if it is one.
    cell: int | None = None


@dataclass
class SheetPlan:
    name: str
    widths: list[float]
    cells: dict[Position, Planned] = field(default_factory=dict)
    links: dict[Position, tuple[Address, str]] = field(default_factory=dict)
    # The values of formulas that belong to no table.
    echoes: dict[Position, Callable[[Outcome], str]] = field(default_factory=dict)
    # The last column of each merged cell.
    merges: dict[Position, int] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    # Cells that say OK, WARNING or FAIL.
    results: list[Position] = field(default_factory=list)

    def text(
        self,
        at: Position,
        text: str,
        look: str,
        kind: str = NOTE,
        table: CompiledTable | None = None,
    ) -> None:
        self.cells[at] = Planned(kind, text, Style(look), table)

    def link(self, at: Position, text: str, to: Address, tip: str = "", look: str = "link") -> None:
        self.text(at, text, look)
        self.links[at] = to, tip

    def echo(self, at: Position, formula: str, value: Callable[[Outcome], str], look: str) -> None:
        self.cells[at] = Planned(FORMULA, formula, Style(look))
        self.echoes[at] = value

    def paragraph(self, at: Position, last_column: int, text: str, look: str) -> None:
        """Wrapped text across several columns. Spreadsheets do not fit a merged row's height."""
        row, column = at
        self.text(at, text, look)
        if last_column > column:
            self.merges[at] = last_column
        room = sum(self.widths[column : last_column + 1]) * (1.05 if look == "text" else 1.15)
        lines = sum(1 + int(len(line) // room) for line in text.split("\n"))
        self.heights[row] = min(409, 1 + lines * (_LINE_HEIGHT + (look == "text")))
