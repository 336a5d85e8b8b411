"""Takes the Notes sheet into a rebuilt workbook, so that no cell of it shows a stale figure."""

from functools import cached_property

from builder.calculation.arithmetic import ERROR
from builder.errors import Error
from builder.files.cells import EMPTY_CELL, Address, Cell, DateText, ErrorText, Grid, Position
from builder.files.references import CellRange
from builder.files.xlsx.book import Book
from builder.rebuilding.cell_warnings import CellWarnings
from builder.rebuilding.following import Followed, Follower
from builder.stored_formulas.calculator import NOT_KNOWN, PLACEHOLDER, Calculator, agree
from builder.stored_formulas.readers import Readers
from builder.workbook.notes_sheet import without_sign_off
from builder.workbook.stored_description import NOTES

# The error values that XlsxWriter can store, and that every spreadsheet accepts.
_ERRORS = "#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"
# Text of no length is not an empty cell, and we can write it only as a formula.
EMPTY_TEXT = '=""'
_LARGEST_ARRAY = 100_000
# The formulas of inputs are worked out on a sheet of this name, which no workbook can have.
_INPUTS = ""
_READS_A_LOST_FORMULA = "it depends on a formula or a spill that is now only values"
_IS_MANUAL = (
    "may be out of date, since the old workbook calculates only when asked. Set that workbook's "
    "calculation to automatic, save it and build again"
)


class KeptNotes:
    """The Notes sheet, brought up to date for the new workbook. Read it with `grid(NOTES)`."""

    def __init__(
        self, book: Book, follower: Follower, cell_warnings: CellWarnings, is_unsigned: bool
    ) -> None:
        self._book, self._follower, self._warnings = book, follower, cell_warnings
        old = book.grid(name) if (name := book.sheet_called(NOTES)) else Grid.of({})
        cells = without_sign_off(old.cells) if is_unsigned else dict(old.cells)
        self._grids = {
            NOTES: Grid.of(cells)._replace(spills=old.spills),
            _INPUTS: Grid.of({}),
        }
        self._formulas: dict[Address, Followed] = {}
        self._readers = Readers()
        # The cells of the sign-off that had something in them, and are now empty.
        self.unsigned = old.cells.keys() - cells.keys()
        changed = self.unsigned | {at for at in list(cells) if not self._keep(at, old)}
        # Programs differ on whether pasted text of no length is blank, so its readers are doubted.
        changed.update(old.empty_texts)
        self._keep_empty_texts(old.empty_texts)
        self._warn_readers_of_lost_formulas(old)
        for position in old.links:
            cell_warnings.add(Address(NOTES, *position), "its text is kept, but not its link")
        self._stale = self._stale_cells({Address(NOTES, *at) for at in changed})
        self._spills = self._growing_spills(self._stale)
        self._bring_up_to_date()

    @property
    def sheet_names(self) -> list[str]:
        return [*self._grids, *self._follower.cell_map.new_sheets]

    def grid(self, sheet: str) -> Grid:
        """Returns a sheet of the new workbook."""
        if sheet not in self._grids:
            self._grids[sheet] = Grid.of(self._follower.cell_map.new_cells(sheet))
        return self._grids[sheet]

    def _keep(self, position: Position, old: Grid) -> bool:
        """Prepares one cell of Notes for the new workbook. Returns False if its value changes."""
        cells, at = self._grids[NOTES].cells, Address(NOTES, *position)
        cell, last = cells[position], old.arrays.get(position)
        if position in old.rich_values:
            self._warnings.add(
                at, "it is left empty, since a rebuild keeps no picture or linked data"
            )
            del cells[position]
            return False
        if not cell.formula:
            if isinstance(cell.value, ErrorText) and cell.value not in _ERRORS:
                self._warnings.add(at, "its error value is now text")
                cells[position] = cell._replace(value=str(cell.value))
                return False
            return True
        try:
            if last and CellRange(*at, *last).size > _LARGEST_ARRAY:
                raise Error("fills more cells than a rebuild can keep")
            followed = self._formulas[at] = self._follower.follow(cell.formula, NOTES)
        except Error as reason:
            self._warnings.lose_formula(CellRange(*at, *(last or position)), reason)
            if cell.value in (None, PLACEHOLDER):
                self._warnings.add(at, "it has no value, so its formula is kept as text")
                cells[position] = cell._replace(value=cell.formula, formula=None)
                return False
            cells[position] = cell._replace(formula=EMPTY_TEXT if cell.value == "" else None)
            return cell.value == "" or self._keep(position, old)
        if followed.caution:
            self._warnings.doubt_formula(at, followed.caution)
        if last:
            self._grids[NOTES].arrays[position] = last
        cells[position] = cell._replace(formula=followed.formula)
        self._readers.add(at, followed.ranges)
        return True

    def _keep_empty_texts(self, positions: set[Position]) -> None:
        """Keeps the cells that hold text of no length, as the formula ="".

        A formula would block an array, so its cells wait for the spreadsheet to fill them again.
        """
        grid = self._grids[NOTES]
        arrays = (self._array_of(Address(NOTES, *first)) for first in grid.arrays if positions)
        in_arrays = positions & {cell[1:] for array in arrays for cell in array}
        for at in positions:
            grid.cells[at] = Cell(PLACEHOLDER) if at in in_arrays else Cell("", EMPTY_TEXT)

    def _warn_readers_of_lost_formulas(self, old: Grid) -> None:
        """Warns of each formula that needs another cell's formula, now that it is only a value."""
        had_formulas = {Address(NOTES, *at) for at, cell in old.cells.items() if cell.formula}
        for lost in sorted(had_formulas - self._formulas.keys()):
            for at in sorted(self._readers.of(lost)):
                if self._formulas[at].traits.reads_formulas:
                    self._warnings.doubt_formula(at, _READS_A_LOST_FORMULA)

    def _stale_cells(self, changed: set[Address]) -> set[Address]:
        """Returns the `changed` cells, and each cell on Notes whose stored value may be wrong."""
        cells = self._grids[NOTES].cells
        unsure = {
            at
            for at, followed in self._formulas.items()
            for filled in self._array_of(at) or [at]
            if self._book.is_manual
            or followed.is_stale
            or not _can_store(cells.get(filled[1:], EMPTY_CELL).value)
        }
        stale = self._downstream(changed | unsure)
        calculator = Calculator(self, distrusts=lambda _: False)
        others = self._formulas.keys() - stale
        # One stale value shows that the sheet was saved uncalculated, so none can be trusted.
        if any(_disagree(cells[at[1:]].value, calculator.recalculated(at)) for at in others):
            return self._downstream(stale | others)
        return stale

    def _array_of(self, first: Address) -> list[Address]:
        """Lists the cells that an array formula on Notes fills, or none for any other cell."""
        last = self._grids[NOTES].arrays.get(first[1:]) if first.sheet == NOTES else None
        return CellRange(*first, *last).addresses() if last else []

    def _growing_spills(self, stale: set[Address]) -> list[Address]:
        """Picks the stale formulas that spill, and call a function that could change how far."""
        spills = (Address(NOTES, *position) for position in self._grids[NOTES].spills)
        kept = (at for at in spills if at in stale and at in self._formulas)
        return [at for at in kept if self._formulas[at].calls_a_function]

    def _reads_path_of(self, spills: list[Address], followed: Followed) -> bool:
        """Whether a formula reads a range or an empty cell that one of these spills might fill."""
        cells = self._grids[NOTES].cells
        return any(
            x.bottom >= spill.row and x.right >= spill.column
            for x in (followed.ranges if spills else ())
            if x.sheet.casefold() == NOTES.casefold() and not (x.is_one_cell and x[1:3] in cells)
            for spill in spills
        )

    def _downstream(self, cells: set[Address]) -> set[Address]:
        """Returns these cells, and every cell of Notes that a change to them could move."""
        found, spills = self._readers.downstream(cells, self._array_of), list[Address]()
        while spills != (spills := self._growing_spills(found)):
            found |= {at for at, x in self._formulas.items() if self._reads_path_of(spills, x)}
            found = self._readers.downstream(found, self._array_of)
        return found

    def _bring_up_to_date(self) -> None:
        """Recalculates each stale formula, and stores `PLACEHOLDER` if that gives no figure."""
        cells, stale = self._grids[NOTES].cells, sorted(self._stale & self._formulas.keys())
        for at in stale:
            for _, row, column in self._array_of(at):
                cells[row, column] = cells.get((row, column), EMPTY_CELL)._replace(
                    value=PLACEHOLDER, runs=()
                )
            is_unknowable = self._reads_path_of(self._spills, self._formulas[at])
            cells[at[1:]] = cells[at[1:]]._replace(value=PLACEHOLDER if is_unknowable else None)
        calculator = Calculator(self, distrusts=lambda _: False)
        for at, value in [(at, calculator.value(at)) for at in stale]:
            is_known = value is not NOT_KNOWN and value is not ERROR and _can_store(value)
            cells[at[1:]] = cells[at[1:]]._replace(value=value if is_known else PLACEHOLDER)

    @cached_property
    def _fed_by_the_model(self) -> set[Address]:
        """The cells of Notes that depend on a figure which the model calculates."""
        starts = {at for at, each in self._formulas.items() if each.reads_a_calculated_cell}
        return self._readers.downstream(starts, self._array_of)

    def doubt_about(self, followed: Followed, stored: object, has_moved: bool) -> str:
        """Returns why an input's formula may no longer give its stored value, or else ""."""
        if _touches(followed.ranges, self._fed_by_the_model):
            return "reads a figure that the model works out, and so could go round in a circle"
        if self._reads_path_of(self._spills, followed):
            return "reads cells that a spill may now fill"
        self._grids[_INPUTS].cells[0, 0] = Cell(None, followed.formula.strip("{}"))
        result = self._up_to_date.recalculated(Address(_INPUTS, 0, 0))
        if _disagree(stored, result):
            return "would come to another figure now"
        if result is NOT_KNOWN and self._book.is_manual:
            return _IS_MANUAL
        is_in_doubt = result is NOT_KNOWN and (
            followed.is_stale
            or (has_moved and followed.traits.depends_on_its_place)
            or _touches(followed.ranges, self._stale)
        )
        return "may come to another figure now" if is_in_doubt else ""

    @cached_property
    def _up_to_date(self) -> Calculator:
        """A calculator over the new workbook's cells, with Notes already recalculated."""
        return Calculator(self, distrusts=lambda _: False)


def _can_store(result: object) -> bool:
    """Whether a formula's result is known, and will read back from the new workbook as it is.

    XlsxWriter would store the text "#N/A" as an error value, and the error #SPILL! as text.
    """
    is_known = result not in (None, PLACEHOLDER)
    return is_known and isinstance(result, ErrorText) == (result in _ERRORS)


def _touches(ranges: list[CellRange], cells: set[Address]) -> bool:
    """Whether any of these ranges contains any of these cells. All are taken to be on Notes."""
    return any(
        Address(NOTES, each.top, each.left) in cells
        if each.is_one_cell
        else any(each.holds(row, column) for _, row, column in cells)
        for each in ranges
    )


def _disagree(stored: object, calculated: object) -> bool:
    """Whether a calculated value is known, and differs from the stored value."""
    if isinstance(stored, DateText):
        return stored.serial is not None and _disagree(stored.serial, calculated)
    return calculated is not NOT_KNOWN and not agree(stored, calculated, noise=0)
