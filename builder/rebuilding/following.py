"""Moves a user's formula to a rebuilt workbook. It follows references, and parses nothing else."""

import re
from functools import cached_property

from builder.calculation.arithmetic import ERROR
from builder.calculation.outcome import Outcome
from builder.errors import Error
from builder.files.cells import Address, Cell, Position
from builder.files.xlsx.book import Book
from builder.files.xlsx.sheet import Grid
from builder.stored_formulas.parsing import CellRange, are_alike, ranges_in, relocated, without_text
from builder.verifying.expected import Basis
from builder.verifying.inspection import Inspection, TableCell
from builder.workbook.layout import BANNER_ROWS, layout_of
from builder.workbook.stored_description import INDEX, NOTES
from builder.workbook.workbook_plan import plan_of

# Whole columns or rows, with any sheet before them.
_WHOLE = re.compile(
    r"(?:('(?:[^']|'')+'|[\w.]+)!|(?<![\w.$:]))\$?(?:([A-Z]{1,3}:\$?[A-Z]{1,3})|\d+:\$?\d+)(?![\w(])",
    re.IGNORECASE,
)
_BY_TEXT = re.compile(r"\b(?:INDIRECT|OFFSET)\(", re.IGNORECASE)


class Follower:
    """Finds cells of the old workbook in the new one, by their table, row and column."""

    def __init__(self, book: Book, outcome: Outcome) -> None:
        self._book, self._outcome, self._model = book, outcome, outcome.model
        # The cells of the new workbook that formulas read, and those whose values are new.
        self.read: dict[str, dict[Position, Cell]] = {}
        self.changed: set[Address] = set()

    @cached_property
    def _old(self) -> Inspection:
        return Inspection(
            self._book, self._model.methodology, self._model.rules, self._model.against
        )

    @cached_property
    def _is_same_plan(self) -> bool:
        old = self._old
        return old.model is self._model and old.basis is Basis.RELEASE and old.is_unmoved

    def rewritten(self, formula: str, home: str) -> str:
        """Returns a formula with its references moved, or raises `Error` to say why it cannot."""
        bare = without_text(formula)
        words = {word.casefold() for word in re.findall(r"(?<![\w.'!])[\w.\\]+(?![\w.(!'])", bare)}
        if "[" in bare or formula == "{=}":
            raise Error("reads another workbook, or a table of Excel's own kind")
        if words & {name.casefold() for name in self._book.defined_names}:
            raise Error("uses a defined name, which a rebuild does not keep")
        sheets = {found.sheet for found in ranges_in(formula, home)} | set(self._read_whole(bare))
        if {sheet.casefold() for sheet in sheets} - set(
            map(str.casefold, [NOTES, *plan_of(self._model)])
        ):
            raise Error("reads a sheet that the new workbook does not have")
        return relocated(formula, home, self._shift)

    def _read_whole(self, bare: str, by_row: bool = False) -> list[str]:
        """Names the sheets, other than its own, of which a formula reads whole columns or rows."""
        found = (x[1] for x in _WHOLE.finditer(bare) if x[1] and not (by_row and x[2]))
        return [name.strip("'") for name in found if name.strip("'").casefold() != NOTES.casefold()]

    def may_stray(self, formula: str) -> bool:
        """Whether a formula finds cells in a way that cannot be followed, and those have moved."""
        bare = without_text(formula)
        if not (self._read_whole(bare) or _BY_TEXT.search(bare)) or self._is_same_plan:
            return False
        is_same_rules = self._old.identity.tag == self._model.tag
        return bool(_BY_TEXT.search(bare) or self._read_whole(bare, by_row=is_same_rules))

    def reads_unseen(self, formula: str) -> bool:
        """Whether a formula may read a changed figure that none of its plain references names."""
        bare = without_text(formula)
        if not (self._read_whole(bare) or _BY_TEXT.search(bare)):
            return bool(self.changed and _WHOLE.search(bare))
        old = self._old.outcome
        return not (self._is_same_plan and old is not None and old.inputs == self._outcome.inputs)

    def _shift(self, cells: CellRange) -> tuple[int, int]:
        """Finds how far down and across a range has moved. It must have moved in one piece."""
        sheet = self._old.calculator.sheet_called(cells.sheet) if cells.sheet != NOTES else NOTES
        if sheet == NOTES:
            return 0, 0
        cells, shifts = cells._replace(sheet=sheet or cells.sheet), set()
        for old in cells.addresses():
            was, new = self._old.calculator.cell(old).value, self._new_address(old)
            is_figure = old in self._old.table_cells or isinstance(was, float)
            # A range may take in titles and notes, which need not be where they were.
            if new is None and (was is None or not is_figure) and not cells.is_one_cell:
                continue
            if new is None or new.sheet != old.sheet:
                raise Error("reads a cell that the new workbook does not have")
            shifts.add((new.row - old.row, new.column - old.column))
            plan = plan_of(self._model)[new.sheet]
            value = plan.value_at(new[1:], self._outcome) if new[1:] in plan.cells else None
            self.read.setdefault(new.sheet, {})[new[1:]] = Cell(value)
            if value is ERROR or not (value == was or are_alike(value, was)):
                self.changed.add(new)
        if len(shifts) != 1:
            raise Error("reads cells that are no longer in one block")
        return shifts.pop()

    def _new_address(self, old: Address) -> Address | None:
        if self._is_same_plan:
            return old
        if old.sheet == INDEX:
            label = self._old.calculator.cell(old._replace(column=0)).value
            cells = plan_of(self._model)[INDEX].cells
            rows = [
                row for (row, n), planned in cells.items() if (n, planned.content) == (0, label)
            ]
            return old._replace(row=rows[0]) if rows and label else None
        if old.row < BANNER_ROWS:
            return old
        # A row's label, and a column's heading, go with the figure next to them.
        for down, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
            beside = Address(old.sheet, old.row + down, old.column + across)
            if beside in self._old.table_cells and not (across and old.column):
                new = self._same_cell(self._old.table_cells[beside])
                return new and Address(new.sheet, new.row - down, 0 if across else new.column)
        return None

    def _same_cell(self, old: TableCell) -> Address | None:
        table, (row, column) = (
            self._model.by_number.get(old.table.number),
            old.table.labels_at(old.cell),
        )
        if table is None or (cell := table.cell_at(row, column)) is None:
            return None
        earlier = self._old.ruled.get(table.number)
        was = earlier.units[old.cell].name if earlier else old.table.unit
        is_same_unit = was in (table.units[cell].name, None if earlier else table.unit_name)
        return layout_of(self._model).address(table, cell) if is_same_unit else None

    @property
    def sheet_names(self) -> list[str]:
        return list(self.read)

    def grid(self, sheet: str) -> Grid:
        return Grid.of(self.read[sheet])
