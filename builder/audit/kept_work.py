"""Takes the Notes sheet into a rebuilt workbook, so that its formulas read the same things."""

from __future__ import annotations

from functools import cached_property

from builder.audit.expected import Basis
from builder.audit.inspection import Inspection
from builder.calculation.arithmetic import ERROR
from builder.calculation.outcome import Outcome
from builder.errors import Carried, Problem
from builder.files.cells import Address, Cell, ErrorText, Position
from builder.files.xlsx.book import Book
from builder.files.xlsx.sheet import Grid
from builder.labels import counted, listed
from builder.stored_formulas.calculator import Calculator
from builder.stored_formulas.parsing import CellRange, parse, ranges_in, relocated
from builder.workbook.layout import layout_of
from builder.workbook.stored_description import NOTES
from builder.workbook.workbook_plan import plan_of

# What a formula shows until a spreadsheet works it out, if we cannot and its old value is stale.
_UNKNOWN = "(recalculate)"


def kept_notes(book: Book, outcome: Outcome) -> tuple[dict[Position, Cell] | None, list[Problem]]:
    """Returns the cells of Notes for the new workbook, or None if the old one has no such sheet.

    A formula follows the cells that it reads. If one of those has gone, the formula is dropped,
    its value is kept, and a warning says so.
    """
    if NOTES not in book.sheet_names:
        return None, []
    follower, cells, dropped = _Follower(book, outcome), {}, []
    for at, cell in book.grid(NOTES).cells.items():
        if cell.formula and (formula := follower.rewritten(cell.formula)):
            cell = cell._replace(formula=formula)
        elif cell.formula:
            dropped.append(str(Address(NOTES, *at)))
            is_known = not (cell.value is None or isinstance(cell.value, ErrorText))
            cell = cell._replace(value=cell.value if is_known else cell.formula, formula=None)
        cells[at] = cell
    message = (
        f"{counted(len(dropped), 'formula')} could read other cells in the new workbook, so only "
        f"what each came to is kept: {listed(dropped, 12)}."
    )
    warnings: list[Problem] = [Carried(False, book.file, message)] if dropped else []
    return follower.brought_up_to_date(cells), warnings


class _Follower:
    """Finds cells of the old workbook in the new one, by their table, row and column."""

    def __init__(self, book: Book, outcome: Outcome) -> None:
        self._book, self._outcome, self._model = book, outcome, outcome.model
        # The cells of the new workbook that Notes reads, with their values.
        self._read: dict[str, dict[Position, Cell]] = {}
        self._has_new_values = False

    @cached_property
    def _old(self) -> Inspection:
        return Inspection(self._book, self._model.methodology, self._model.rules)

    def rewritten(self, formula: str) -> str | None:
        """The formula with its references moved, or None if any cannot be followed."""
        shifts = {cell_range: self._shift(cell_range) for cell_range in ranges_in(formula, NOTES)}
        if parse(formula, NOTES) is None or None in shifts.values():
            return None
        return relocated(formula, NOTES, lambda cell_range: shifts[cell_range] or (0, 0))

    def _shift(self, cell_range: CellRange) -> tuple[int, int] | None:
        """How far down and across a range has moved, if it has moved in one piece."""
        if cell_range.sheet == NOTES:
            return 0, 0
        shifts = set()
        for old in cell_range.addresses():
            if (new := self._new_address(old)) is None or new.sheet != old.sheet:
                return None
            shifts.add((new.row - old.row, new.column - old.column))
            plan = plan_of(self._model)[new.sheet]
            value = plan.value_at(new[1:], self._outcome) if new[1:] in plan.cells else None
            self._read.setdefault(new.sheet, {})[new[1:]] = Cell(value)
            self._has_new_values |= value != self._old.calculator.cell(old).value
        return shifts.pop() if len(shifts) == 1 else None

    def _new_address(self, old: Address) -> Address | None:
        was = self._old.model
        if was is None:
            return None
        is_same_plan = was is self._model and self._old.basis is Basis.RELEASE
        if is_same_plan and self._old.is_unmoved:
            return old if old.sheet in plan_of(self._model) else None
        if not (place := self._old.table_cells.get(old)):
            return None
        table = self._model.by_number.get(place.table.number)
        row, column = place.table.labels_at(place.cell)
        if not (table and row in table.rows.labels and column in table.columns.labels):
            return None
        cell = table.rows.labels.index(row) * table.width + table.columns.labels.index(column)
        earlier = self._old.ruled.get(table.number)
        is_same_unit = not earlier or table.units[cell].name == earlier.units[place.cell].name
        return layout_of(self._model).address(table, cell) if is_same_unit else None

    def brought_up_to_date(self, notes: dict[Position, Cell]) -> dict[Position, Cell]:
        """Works the formulas out again, so that none shows a value from the old inputs."""
        self._read[NOTES] = notes
        calculator, fresh = Calculator(self, distrusts=lambda _: True), dict(notes)
        for at in (at for at, cell in notes.items() if cell.formula):
            value = calculator.value(Address(NOTES, *at))
            if value is not ERROR or self._has_new_values or notes[at].value is None:
                fresh[at] = notes[at]._replace(value=_UNKNOWN if value is ERROR else value)
        return fresh

    @property
    def sheet_names(self) -> list[str]:
        return list(self._read)

    def grid(self, sheet: str) -> Grid:
        return Grid(self._read[sheet], set(), set(), [])
