"""Lines a workbook up with its plan, for `verify` and `trace` to examine cell by cell."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from builder.binding.bound_table import INPUT
from builder.binding.gathered_checks import MASTER
from builder.binding.shape import CellName
from builder.binding.wording import ENTER_TEXT
from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem, quoted
from builder.files.cells import Address, Cell, DateText, ErrorText, Position
from builder.files.references import CellRange, references_in
from builder.files.xlsx.book import Book
from builder.inputs.issued import changes_since_issue
from builder.language.definition import FAILURE
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet
from builder.reading.cell_values import BadValue, NumberReader
from builder.stored_formulas.calculator import Calculator
from builder.stored_formulas.parsing import (
    are_alike,
    move_references,
    parse,
    with_plain_references,
)
from builder.verifying.alignment import UNMOVED, Alignment, align
from builder.verifying.expected import expected_of
from builder.verifying.identification import identify
from builder.verifying.table_cells import TableCell, TableCells
from builder.workbook.digests import Digest, formula_digest
from builder.workbook.sheet_plan import Planned
from builder.workbook.stored_results import stored_failures, stored_master_check

SAME, CHANGED, DISPLACED = "same", "changed", "displaced"


class Inspection:
    """A saved workbook, lined up with the plan of what it should hold.

    A planned address is where a cell should be. An actual address is where the file has it.
    """

    def __init__(
        self,
        book: Book,
        methodology: Methodology,
        named: RuleSet | None = None,
        against: RuleSet | None = None,
    ) -> None:
        """Identifies the workbook's rules, and plans what its cells should hold.

        Rules with a private amendment must be given in `named`, or in `against` for the earlier
        side of a comparison.
        """
        self.methodology, identity = methodology, identify(book, methodology, named, against)
        self.book, self.identity, self.model = book, identity, identity.model
        self.calculator = Calculator(book)
        self._alignments: dict[str, Alignment] = {}
        self.description, self.plans, self.held_to_rules, self.basis = expected_of(
            book, identity, methodology
        )

    @cached_property
    def sheets(self) -> dict[str, str]:
        """Maps each planned sheet's name to its name in the file. Deleted sheets are left out."""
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
            self._alignments[sheet] = align(plan, cells)
        return self._alignments[sheet]

    @cached_property
    def is_unmoved(self) -> bool:
        """Whether every planned sheet, row and column is still where the rules put it."""
        return all(self.sheets.get(s) == s and self.alignment(s).is_unmoved for s in self.plans)

    def actual(self, planned: Address) -> Address | None:
        """Returns where a planned cell is in the file, or None if it was deleted."""
        if planned.sheet not in self.sheets:
            return None
        alignment = self.alignment(planned.sheet)
        position = planned[1:] if alignment is UNMOVED else alignment.actual(planned[1:])
        return position and Address(self.sheets[planned.sheet], *position)

    def planned_cells(self, sheet: str) -> Iterable[tuple[Position, Planned]]:
        """Returns the actual position and the plan of each cell that was not deleted."""
        alignment, plan = self.alignment(sheet), self.plans[sheet].items()
        if alignment is UNMOVED:
            return plan
        return [(place, planned) for at, planned in plan if (place := alignment.actual(at))]

    @cached_property
    def table_cells(self) -> TableCells:
        """The table and cell at each actual address."""
        tables = self.description.tables.values() if self.description else ()
        return TableCells(
            (table, self.sheets[table.sheet], self.alignment(table.sheet))
            for table in tables
            if table.sheet in self.sheets
        )

    def address_of(self, name: CellName) -> Address | None:
        """Returns the actual address of a table's cell, or None if there is no such cell."""
        table = self.description.tables.get(name.table) if self.description else None
        cell = table.cell_at(name.row, name.column) if table else None
        return self.actual(table.address(cell)) if table and cell is not None else None

    def compare(self, expected: str, found: str, sheet: str) -> str:
        """Compares a cell's formula with the planned one, and returns SAME, CHANGED or DISPLACED.

        DISPLACED is a difference that inserted or deleted rows, columns or sheets explain.
        """
        if isinstance(expected, Digest):
            # A digest cannot follow references that have moved. The report says so.
            is_same = not self.is_unmoved or expected in (
                formula_digest(found, sheet),
                formula_digest(with_plain_references(found, sheet), sheet),
            )
            return SAME if is_same else CHANGED
        if self.is_unmoved and expected == found:
            return SAME
        wanted, given = parse(expected, sheet), parse(found, self.sheets[sheet])
        if wanted is None:
            return CHANGED
        if are_alike(
            given, wanted if self.is_unmoved else move_references(wanted, self._actual_range)
        ):
            return SAME
        is_lost = any(
            not self._actual_range(x).sheet for x in references_in(expected, sheet).ranges
        )
        return DISPLACED if is_lost or expected == found or are_alike(given, wanted) else CHANGED

    def _actual_range(self, cell_range: CellRange) -> CellRange:
        """Returns where a planned range is in the file. Its sheet is "" if a corner is gone."""
        first = self.actual(Address(cell_range.sheet, cell_range.top, cell_range.left))
        last = self.actual(Address(cell_range.sheet, cell_range.bottom, cell_range.right))
        return CellRange(*first, *last[1:]) if first and last else cell_range._replace(sheet="")

    @cached_property
    def outcome(self) -> Outcome | None:
        """The model's values for the file's unchecked inputs, or None if its rules are unknown."""
        if self.model is None:
            return None
        inputs: dict[str, list[Value]] = {}
        for table in self.model.inputs:
            values = inputs[table.name] = [None] * table.size
            for cell, entry in table.entries.items():
                address = self.address_of(table.name_of(cell))
                value = self.calculator.value(address) if address else None
                values[cell] = _as_number(value) if entry.allowed else _as_text(value)
        return Outcome(self.model, inputs)

    @cached_property
    def typed_inputs(self) -> dict[Address, tuple[TableCell, Cell]]:
        """The place and contents of each input cell, even an unused one, by actual address."""
        return {
            at: (place, self.calculator.cell(at))
            for sheet in self.sheets
            for position, planned in self.plans[sheet].items()
            if planned.kind == INPUT or planned.style.look == "unused input"
            if (at := self.actual(Address(sheet, *position)))
            and (place := self.table_cells.get(at))
        }

    @cached_property
    def non_numbers(self) -> list[Address]:
        """The addresses of the inputs that need a number but hold something else."""
        return [
            at
            for at, ((table, cell), held) in self.typed_inputs.items()
            if isinstance(held.value, str | bool)
            if not any(cell in block.cells and block.words == ENTER_TEXT for block in table.blocks)
        ]

    @cached_property
    def text_inputs(self) -> list[Address]:
        """The addresses of the inputs that need a number but hold text or a truth value."""
        return [
            at for at in self.non_numbers if type(self.calculator.cell(at).value) in (str, bool)
        ]

    @property
    def has_odd_input(self) -> bool:
        """Whether an input holds text in place of a number, a date or an error value.

        A spreadsheet and the rules then need not give the same figures.
        """
        values = (held.value for _, held in self.typed_inputs.values())
        return bool(self.text_inputs) or any(isinstance(x, DateText | ErrorText) for x in values)

    @property
    def master_check(self) -> str:
        """The master check's saved result. If none was saved, it is worked out from the inputs."""
        if (stored := stored_master_check(self.book)) or self.outcome is None:
            return stored
        return f"{FAILURE}: do not use" if self.text_inputs else str(self.outcome[MASTER][0])

    @property
    def changes_since_issue(self) -> list[Problem]:
        """For a returned request for data, a warning of each table changed without being asked."""
        return [] if self.outcome is None else list(changes_since_issue(self.outcome))

    def cautions(self) -> Iterator[str]:
        """Yields warnings that cast doubt on the workbook's figures, such as a failed check."""
        failures = stored_failures(self.book, self.methodology, self.master_check)
        yield from (failure.placed_message for failure in failures)
        yield from (change.placed_message for change in self.changes_since_issue)
        for at in self.text_inputs[:20]:
            (table, cell), held = self.typed_inputs[at]
            labels = ", ".join([f"table {table.number}", *table.labels_at(cell)])
            yield f"the input {at} ({labels}) holds text, {quoted(str(held.value))}."


def _as_number(value: Any) -> float | None:
    """Reads a cell's value as a number, or returns None if it is not one."""
    try:
        return (
            NumberReader([Cell(0.0)]).read(Cell(value)) if isinstance(value, str | float) else None
        )
    except BadValue:
        return None


def _as_text(value: Any) -> str | None:
    """Returns a cell's text or number as text, or None for any other value."""
    return (
        f"{value:.15g}" if isinstance(value, float) else value if isinstance(value, str) else None
    )
