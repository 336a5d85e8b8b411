"""A workbook set beside what it should be, for `verify` and `trace` to examine cell by cell."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from builder.audit.alignment import UNMOVED, Alignment, align
from builder.audit.identification import identify
from builder.calculation.outcome import Outcome, Value
from builder.files.cells import Address, Cell, Position
from builder.files.xlsx.book import Book
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet
from builder.reading.cell_values import BadValue, NumberReader
from builder.stored_formulas.calculator import Calculator
from builder.stored_formulas.parsing import Area, are_alike, areas_in, moved, parse
from builder.workbook.description import Description, TableDescription, describe
from builder.workbook.layout import layout_of
from builder.workbook.sheet_plan import LABEL, PROSE, Planned
from builder.workbook.styles import Style
from builder.workbook.workbook_plan import plan_of

SAME, CHANGED, DISPLACED = "same", "changed", "displaced"


class TableCell(NamedTuple):
    """What a cell is, in the model's terms."""

    table: TableDescription
    cell: int


class Inspection:
    """A workbook beside the plan that its rules give for it.

    Planned addresses are where the rules put things. Actual ones are where the file has them.
    """

    def __init__(self, book: Book, methodology: Methodology, named: RuleSet | None = None) -> None:
        """Finds the rules of the workbook's tag. `named` is needed for a private amendment."""
        self.methodology, identity = methodology, identify(book, methodology, named)
        self.book, self.identity, self.model = book, identity, identity.model
        self.calculator = Calculator(book)
        self._alignments: dict[str, Alignment] = {}
        self.description: Description | None = identity.description
        if self.model:
            self.description = describe(self.model)
            self.plans = {name: plan.cells for name, plan in plan_of(self.model).items()}
        else:
            self.plans = _claimed_plans(self.description)

    @cached_property
    def sheets(self) -> dict[str, str]:
        """The actual name of each planned sheet that is still there."""
        names = {name: name for name in self.plans if name in self.book.sheet_names}
        if len(names) < len(self.plans):
            for other in set(self.book.sheet_names) - set(names):
                banner = self.calculator.cell(Address(other, 0, 0)).value
                if isinstance(banner, str) and banner in self.plans:
                    names.setdefault(banner, other)
        return names

    def alignment(self, sheet: str) -> Alignment:
        """Returns where a planned sheet's rows and columns are in the file."""
        if sheet not in self._alignments:
            plan, cells = self.plans[sheet], self.book.grid(self.sheets[sheet]).cells
            texts = {at: str(p.content) for at, p in plan.items() if p.kind in (LABEL, PROSE)}
            size = max(row for row, _ in plan) + 1, max(column for _, column in plan) + 1
            self._alignments[sheet] = align(texts, size, cells) if self.model else UNMOVED
        return self._alignments[sheet]

    @cached_property
    def is_unmoved(self) -> bool:
        """Whether every planned sheet, row and column is still where the rules put it."""
        return all(self.sheets.get(s) == s and self.alignment(s).is_unmoved for s in self.plans)

    def actual(self, planned: Address) -> Address | None:
        """Returns where a planned cell is in the file, or None if it was deleted."""
        if planned.sheet not in self.sheets:
            return None
        position = self.alignment(planned.sheet).place(planned[1:])
        return position and Address(self.sheets[planned.sheet], *position)

    def planned_cells(self, sheet: str) -> Iterator[tuple[Position, Position, Planned]]:
        """The planned and actual position of each of the sheet's cells that is still there."""
        alignment = self.alignment(sheet)
        for position, planned in self.plans[sheet].items():
            if place := position if alignment is UNMOVED else alignment.place(position):
                yield position, place, planned

    @cached_property
    def places(self) -> dict[Address, TableCell]:
        """The table and cell at each actual address."""
        tables = self.description.tables.values() if self.description else ()
        return {
            address: TableCell(table, cell)
            for table in tables
            for cell in range(len(table.rows) * len(table.columns))
            if (
                address := table.address(cell)
                if self.is_unmoved
                else self.actual(table.address(cell))
            )
        }

    def compare(self, expected: str, found: str, sheet: str) -> str:
        """Compares a cell's formula with the planned one, and returns SAME, CHANGED or DISPLACED.

        DISPLACED is a difference that inserted or deleted rows, columns or sheets explain.
        """
        if self.is_unmoved and expected == found:
            return SAME
        wanted, given = parse(expected, sheet), parse(found, self.sheets[sheet])
        if wanted is None:
            return CHANGED
        if are_alike(given, wanted if self.is_unmoved else moved(wanted, self._moved)):
            return SAME
        is_lost = any(not self._moved(area).sheet for area in areas_in(expected, sheet))
        return DISPLACED if is_lost or expected == found or are_alike(given, wanted) else CHANGED

    def _moved(self, area: Area) -> Area:
        first = self.actual(Address(area.sheet, area.top, area.left))
        last = self.actual(Address(area.sheet, area.bottom, area.right))
        return Area(*first, *last[1:]) if first and last else area._replace(sheet="")

    @cached_property
    def outcome(self) -> Outcome | None:
        """What the installed rules make of the file's inputs, whatever state those are in."""
        if self.model is None:
            return None
        inputs: dict[str, list[Value]] = {}
        for table in self.model.inputs:
            values = inputs[table.name] = [None] * table.size
            for cell, entry in table.entries.items():
                address = self.actual(layout_of(self.model).address(table, cell))
                value = self.calculator.value(address) if address else None
                values[cell] = _as_number(value) if entry.allowed else _as_text(value)
        return Outcome(self.model, inputs)


def _as_number(value: Any) -> float | None:
    try:
        return (
            NumberReader([Cell(0.0)]).read(Cell(value)) if isinstance(value, str | float) else None
        )
    except BadValue:
        return None


def _as_text(value: Any) -> str | None:
    return (
        f"{value:.15g}" if isinstance(value, float) else value if isinstance(value, str) else None
    )


def _claimed_plans(description: Description | None) -> dict[str, dict[Position, Planned]]:
    """Plans each sheet from the workbook's own description, which gives no formulas."""
    plans: dict[str, dict[Position, Planned]] = {}
    style = Style("plain")
    for table in description.tables.values() if description else ():
        plan = plans.setdefault(table.sheet, {})
        for row, label in enumerate(table.rows):
            plan[table.first_row + row, 0] = Planned(LABEL, label, style)
        for column, label in enumerate(table.columns):
            # A foot has the figures of another table above it, and no headings.
            plan.setdefault((table.first_row - 1, column + 1), Planned(LABEL, label, style))
        for block in table.blocks:
            contents: list[Value] = [*block.constants] or [None] * len(block.cells)
            for cell, content in zip(block.cells, contents, strict=True):
                plan[table.address(cell)[1:]] = Planned(block.kind, content, style)
    return plans
