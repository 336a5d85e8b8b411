"""Finds where the cells of an old workbook are in a rebuilt one, and what they now hold."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

from builder.binding.bound_table import FORMULA
from builder.calculation.arithmetic import ERROR
from builder.calculation.outcome import Outcome
from builder.errors import Error
from builder.files.cells import EMPTY_CELL, Address, Cell, ErrorText, Position
from builder.files.references import CellRange
from builder.files.xlsx.book import Book
from builder.rebuilding.changed_text import change_of_text
from builder.stored_formulas.calculator import PLACEHOLDER
from builder.stored_formulas.parsing import are_alike
from builder.verifying.expected import Basis
from builder.verifying.inspection import Inspection
from builder.verifying.table_cells import TableCell
from builder.workbook.layout import BANNER_ROWS, layout_of
from builder.workbook.sheet_plan import BUILD_WARNINGS, EMPTY
from builder.workbook.stored_description import INDEX, NOTES
from builder.workbook.workbook_plan import plan_of

_NO_SUCH_CELL = "reads a cell that cannot be found in the new workbook"
_IS_IN_A_MARGIN = "reads what you typed outside the tables or in a grey cell, which is not kept"


class Move(NamedTuple):
    """How far a range has moved in the new workbook, and how its contents have changed."""

    down: int = 0
    across: int = 0
    has_new_values: bool = False
    is_calculated: bool = False
    # The range now covers other figures or text, since the layout has changed.
    has_other_figures: bool = False
    # The range took in a table from end to end, and the table has since grown past it.
    is_outgrown: bool = False
    # A description of any text in it that a lookup or a comparison may no longer match, or "".
    changed_text: str = ""


class CellMap:
    """Finds cells of the old workbook in the new one, by their table, row and column."""

    def __init__(self, book: Book, outcome: Outcome) -> None:
        self._book, self._outcome, self._model = book, outcome, outcome.model
        # A cache of how each range has moved, or why it cannot be moved.
        self._moves: dict[tuple[CellRange, bool], Move | str] = {}
        self._new_cells: dict[str, dict[Position, Cell]] = {}
        self._last_cells: dict[str, Position] = {}
        # The inputs of the new workbook that hold a formula which gives text of no length.
        self._empty_texts: set[Address] = set()
        self._margins: Callable[[str], set[Position]] = cache(self._find_margin_cells)

    @property
    def new_sheets(self) -> list[str]:
        """The names of the sheets that the model writes, which are all but Notes."""
        return list(plan_of(self._model))

    @cached_property
    def old(self) -> Inspection:
        """The old workbook, lined up with its plan. This is slow to make, and seldom needed."""
        return Inspection(
            self._book, self._model.methodology, self._model.rules, self._model.against
        )

    @cached_property
    def _is_same_plan(self) -> bool:
        """Whether the old workbook has exactly the rules and layout that the new one will have."""
        old = self.old
        return old.model is self._model and old.basis is Basis.RELEASE and old.is_unmoved

    @cached_property
    def loses_nothing(self) -> bool:
        """Whether the rebuild keeps every cell, sheet and defined name where it was."""
        has_own_names = self._book.defined_names - {"PRINT_AREA", "PRINT_TITLES"}
        own_sheets = set(self._book.sheet_names) - {
            self._book.sheet_called(NOTES),
            *self.new_sheets,
        }
        is_same = not (has_own_names or own_sheets) and self._is_same_plan
        return is_same and not any(map(self._margins, plan_of(self._model)))

    def _find_margin_cells(self, sheet: str) -> set[Position]:
        """Finds the cells that a user has filled outside the tables. A rebuild drops them."""
        old = self.old
        if sheet not in old.sheets or not old.basis.covers_every_cell:
            return set()
        planned = {at for at, cell in old.planned_cells(sheet) if cell.kind != EMPTY}
        return self._book.grid(old.sheets[sheet]).cells.keys() - planned

    def expect_empty_text(self, inputs: set[Address]) -> None:
        """Records the new workbook's inputs that will give "". Call it before `move_of`.

        The model takes such an input for empty, but a user's formula can tell the two apart.
        """
        self._empty_texts = inputs

    def new_cells(self, sheet: str) -> dict[Position, Cell]:
        """Returns the value of each filled cell on a sheet that the model writes, by position."""
        if sheet not in self._new_cells:
            plan, cells = plan_of(self._model)[sheet], self._new_cells.setdefault(sheet, {})
            for at, planned in plan.cells.items():
                value = plan.value_at(at, self._outcome)
                if planned.kind == BUILD_WARNINGS:
                    value = PLACEHOLDER
                if value is ERROR:
                    cells[at] = Cell(ErrorText(value))
                elif value is not None and (value != "" or planned.kind == FORMULA):
                    cells[at] = Cell(float(value) if isinstance(value, int | float) else str(value))
            cells.update((at[1:], Cell("")) for at in self._empty_texts if at.sheet == sheet)
        return self._new_cells[sheet]

    def move_of(self, cells: CellRange) -> Move:
        """Returns how a range of the old workbook has moved. Raises `Error` if it is lost."""
        sheet = self._book.sheet_called(cells.sheet)
        if sheet and sheet.casefold() == NOTES.casefold():
            return Move()
        if sheet is None:
            raise Error("reads a sheet that was deleted or renamed")
        if sheet not in self.new_sheets:
            raise Error("reads a sheet that the new workbook does not have")
        if sheet not in self._last_cells:
            rows, columns = zip(*self._book.grid(sheet).cells, *self.new_cells(sheet), strict=True)
            self._last_cells[sheet] = max(rows) + 1, max(columns) + 1
        # Past its sheet's last cell, a range is empty in both workbooks.
        used = cells._replace(sheet=sheet).cut_at(*map(max, self._last_cells[sheet], cells[1:3]))
        if (key := (used, cells.is_whole)) not in self._moves:
            self._moves[key] = self._find_move(*key)
        if isinstance(move := self._moves[key], str):
            raise Error(move)
        return move

    def _find_move(self, cells: CellRange, is_whole: bool) -> Move | str:
        """Returns how a range has moved, or else the reason why it cannot be moved in one piece.

        `is_whole` marks a range of whole rows or columns, which stays where it is.
        """
        before, after = self._book.grid(cells.sheet).cells, self.new_cells(cells.sheet)
        if any(cells.holds(*at) for at in self._margins(cells.sheet)):
            return _IS_IN_A_MARGIN
        shifts: set[Position | None] = {(0, 0)} if self._is_same_plan else set()
        for old in [] if shifts else cells.addresses():
            new, was = self._new_address(old), before.get(old[1:], EMPTY_CELL).value
            new = new or (self._same_text(old) if cells.is_one_cell else None)
            if new and new.sheet == old.sheet:
                shifts.add((new.row - old.row, new.column - old.column))
            # A range may take in titles and notes, which need not be where they were.
            elif new or cells.is_one_cell or isinstance(was, float) or self._is_in_a_table(old):
                shifts.add(None)
        has_other_figures = is_whole and not shifts <= {(0, 0)}
        shift = (0, 0) if is_whole else next(iter(shifts), None)
        if shift is None or (None in shifts and not is_whole):
            return _NO_SUCH_CELL
        if (
            (len(shifts) > 1 and not is_whole)
            or cells.top + shift[0] < 0
            or cells.left + shift[1] < 0
        ):
            return "reads cells that are no longer in one block"
        plan, has_new_values, is_calculated = plan_of(self._model)[cells.sheet].cells, False, False
        changed_text = ""
        for old in cells.addresses():
            at = old.row + shift[0], old.column + shift[1]
            was, now = self.old.calculator.cell(old).value, after.get(at, EMPTY_CELL).value
            kind = plan[at].kind if at in plan else EMPTY
            has_new_values |= now == PLACEHOLDER or not are_alike(was, now)
            is_calculated |= kind == FORMULA
            if not changed_text and (isinstance(was, str) or isinstance(now, str)):
                # A file may store no results, and then the old text must be worked out.
                is_unstored = was is None and old[1:] in before
                old_value = self.old.calculator.value(old) if is_unstored else was
                changed_text = change_of_text(old_value, now, kind)
            is_other = isinstance(now, float) or not are_alike(was, now)
            is_other &= not (self._is_same_plan or cells.is_one_cell)
            if is_other and self._new_address(old) is None:
                has_other_figures = True
        may_be_outgrown = not (self._is_same_plan or is_whole or cells.is_one_cell)
        is_outgrown = may_be_outgrown and self._is_outgrown(cells)
        return Move(
            *shift, has_new_values, is_calculated, has_other_figures, is_outgrown, changed_text
        )

    def _is_outgrown(self, cells: CellRange) -> bool:
        """Whether a range has all the rows, or all the columns, of a table that now has more."""
        covered: dict[int, list[TableCell]] = {}
        for found in filter(None, map(self.old.table_cells.get, cells.addresses())):
            covered.setdefault(found.table.number, []).append(found)
        for number in covered.keys() & self._model.by_number.keys():
            old, new = covered[number][0].table, self._model.by_number[number]
            places = (divmod(found.cell, len(old.columns)) for found in covered[number])
            rows, columns = (len(set(lines)) for lines in zip(*places, strict=True))
            if 1 < rows == len(old.rows) < len(new.rows):
                return True
            if 1 < columns == len(old.columns) < new.width:
                return True
        return False

    def _is_in_a_table(self, old: Address) -> bool:
        """Whether an address in the old workbook is a filled cell of a table."""
        return old in self.old.table_cells and old[1:] in self._book.grid(old.sheet).cells

    def _new_address(self, old: Address) -> Address | None:
        """Returns where a cell of the old workbook is in the new one, or None if it is gone."""
        if old.sheet == INDEX:
            label = self._same_text(old._replace(column=0))
            return label and label._replace(column=old.column)
        if old.row < BANNER_ROWS:
            was_filled = old[1:] in self._book.grid(old.sheet).cells
            return old if was_filled == (old[1:] in self.new_cells(old.sheet)) else None
        # A row's label, and a column's heading, go with the figure next to them.
        for down, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
            beside = Address(old.sheet, old.row + down, old.column + across)
            if (found := self.old.table_cells.get(beside)) and not (across and old.column):
                new = self._same_cell(found)
                if new is None or (down and found.cell >= len(found.table.columns)):
                    return None
                # A heading stays above its table, which may have gained a first row.
                table = self._model.by_number[found.table.number]
                row = layout_of(self._model).address(table).row - 1 if down else new.row
                return Address(new.sheet, row, 0 if across else new.column)
        return None

    def _same_text(self, old: Address) -> Address | None:
        """Finds a title or a note in the new workbook by its text, if no other cell has that."""
        text = self.old.calculator.cell(old).value
        if not isinstance(text, str) or old in self.old.table_cells:
            return None
        before, after = (
            [at for at, cell in cells.items() if cell.value == text and at[1] == old.column]
            for cells in (self._book.grid(old.sheet).cells, self.new_cells(old.sheet))
        )
        return Address(old.sheet, *after[0]) if len(before) == len(after) == 1 else None

    def _same_cell(self, old: TableCell) -> Address | None:
        """Returns a table cell's new address, or None if the cell is gone or has another unit."""
        table, (row, column) = (
            self._model.by_number.get(old.table.number),
            old.table.labels_at(old.cell),
        )
        if table is None or (cell := table.cell_at(row, column)) is None:
            return None
        earlier = self.old.held_to_rules.get(table.number)
        was = earlier.units[old.cell].name if earlier else old.table.unit
        is_same_unit = was in (table.units[cell].name, None if earlier else table.unit_name)
        return layout_of(self._model).address(table, cell) if is_same_unit else None
