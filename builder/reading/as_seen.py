"""A worksheet as a person sees it, which is not always what its file stores.

Every reader of workbooks comes here for merges, hidden sheets and rows, misleading formats and
formulas that were never calculated. `cell_values` deals with marks within one cell's text.
A merged input counts for its first cell alone, as in a model's formulas: see `inputs.table_values`.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from math import isclose
from typing import NamedTuple

from builder.calculation.arithmetic import ERROR
from builder.errors import LeftOut, Problem, quoted
from builder.files.cells import EMPTY_CELL, Address, Cell, Position, column_letters
from builder.files.xlsx.book import Book
from builder.reading.cell_values import BadValue, carries_a_value, is_figure, shown
from builder.reading.number_formats import format_misleads, has_literal_per_cent
from builder.stored_formulas.calculator import NOT_KNOWN, Calculator


class Merge(NamedTuple):
    """A merged range, by its first and last cell. Only the first cell's content shows."""

    first: Position
    last: Position

    def __str__(self) -> str:
        return ":".join(f"{column_letters(column)}{row + 1}" for row, column in self)


class SeenSheet:
    """One worksheet as a person sees it. Get it from `seen_sheet`, which caches it."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self._grid = book, name, book.grid(name)

    @cached_property
    def _merges_by_row(self) -> dict[int, list[Merge]]:
        """The merged ranges that cross each row, for the rows that have a filled cell."""
        filled = sorted({row for row, _ in self._grid.cells}) if self._grid.merges else []
        by_row: dict[int, list[Merge]] = {}
        for merge in map(Merge._make, self._grid.merges):
            for row in filled[
                bisect_left(filled, merge.first[0]) : bisect_right(filled, merge.last[0])
            ]:
                by_row.setdefault(row, []).append(merge)
        return by_row

    def merge_over(self, at: Position) -> Merge | None:
        """Returns the merged range that a cell is in, or None. Wholly empty rows give None."""
        merges = self._merges_by_row.get(at[0], ())
        return next((m for m in merges if m.first[1] <= at[1] <= m.last[1]), None)

    def origin(self, at: Position) -> Position:
        """Returns the first cell of the merged range that covers `at`, or else `at` itself."""
        return merge.first if (merge := self.merge_over(at)) else at

    def cell(self, at: Position) -> Cell:
        """Returns the cell that shows at a position, which in a merged range is the first."""
        return self._grid.cells.get(self.origin(at), EMPTY_CELL)

    def rows(self) -> dict[int, dict[int, Cell]]:
        """Returns the filled cells in order, by row and then column.

        A merged cell is repeated on each filled row that it covers. A merged figure is repeated in
        each column too. Merged text is probably a title or a note, so it is only in the first.
        """
        rows: dict[int, dict[int, Cell]] = {}
        for (row, column), cell in sorted(self._grid.cells.items()):
            if not self.merge_over((row, column)):
                rows.setdefault(row, {})[column] = cell
        for row, merges in self._merges_by_row.items():
            for first, last in merges:
                if shows := self._grid.cells.get(first):
                    end = last[1] if is_figure(shows) else first[1]
                    rows.setdefault(row, {}).update(dict.fromkeys(range(first[1], end + 1), shows))
        return {row: dict(sorted(cells.items())) for row, cells in sorted(rows.items())}

    def is_hidden(self, at: Position) -> bool:
        """Whether the cell's row or column is hidden."""
        return at[0] in self._grid.hidden_rows or at[1] in self._grid.hidden_columns

    def doubts(self, at: Position, may_be_hidden: bool = False) -> Iterator[str]:
        """Yields a warning's text for each way in which a cell's look differs from its content.

        The cell may be covered by a merge, struck out, hidden or misleadingly formatted.
        `may_be_hidden` turns off the warning about hidden rows and columns.
        """
        address, cell = Address(self.name, *at), self.cell(at)
        covered = self._grid.cells.get(at, EMPTY_CELL)
        if self.origin(at) != at and carries_a_value(covered) and covered.value != cell.value:
            yield (
                f"{address} holds {shown(covered.value)}, which the merged range "
                f"{self.merge_over(at)} hides. What the range shows is used."
            )
        if not carries_a_value(cell):
            return
        if cell.is_struck:
            yield f"{address} is struck out, but is still used. Clear it if it is not meant."
        if self.is_hidden(at) and not may_be_hidden:
            yield f"{address} is in a hidden row or column, but its {shown(cell.value)} is used."
        if isinstance(cell.value, float) and (
            format_misleads(cell.number_format) or has_literal_per_cent(cell)
        ):
            yield (
                f"{address} holds {shown(cell.value)}, which is used, but its number format "
                f"{quoted(cell.number_format)} shows something else."
            )

    @cached_property
    def _stores_only_zeros(self) -> bool:
        """Whether every formula on the sheet stores 0, as when no program has calculated them."""
        return all(cell.value == 0 for cell in self._grid.cells.values() if cell.formula)

    def refuse_if_never_calculated(self, at: Position) -> None:
        """Raises `BadValue` if a formula stores a stale result or a placeholder, such as 0."""
        cell, book = self.cell(at), self.book
        if not cell.formula or cell.value is None or not _is_suspect(book, cell):
            return
        address = Address(self.name, *self.origin(at))
        fresh, stored = _recalculator(book).value(address), cell.value
        if fresh is NOT_KNOWN:
            is_stale = book.awaits_calculation and self._stores_only_zeros
        elif fresh is ERROR:
            is_stale = book.awaits_calculation and stored == 0
        elif type(fresh) is float and type(stored) is float:
            # Excel stores 0 for a sum that nearly cancels, which may then be scaled from £m to £.
            terms = [
                abs(term.value) for term in _recalculator(book).addends(address, of_constants=True)
            ]
            dust = max([1e-6, *(1e-14 * term for term in terms)])
            is_stale = not isclose(fresh, stored, rel_tol=1e-9, abs_tol=dust)
        else:
            is_stale = bool(fresh) and not stored
        if is_stale:
            gives = (
                ""
                if fresh is ERROR or fresh is NOT_KNOWN
                else f" though it comes to {shown(fresh)}"
            )
            raise BadValue(
                f"the formula {quoted(cell.formula)} in {address}, which has not been "
                f"calculated: it stores {shown(stored)}{gives} (recalculate and save the file in a "
                "spreadsheet program)"
            )


seen_sheet = lru_cache(maxsize=8)(SeenSheet)


def _is_suspect(book: Book, cell: Cell) -> bool:
    """Whether a formula's stored value may be stale, and so should be worked out again."""
    return not cell.value or book.is_manual or book.awaits_calculation


@lru_cache(maxsize=1)
def _recalculator(book: Book) -> Calculator:
    """Returns a calculator for a workbook that recalculates every suspect formula."""
    return Calculator(book, lambda cell: _is_suspect(book, cell))


def sheets_in_view(book: Book, names: Iterable[str]) -> tuple[list[str], list[Problem]]:
    """Returns the visible sheets among `names`, and a warning about each hidden sheet.

    If all of them are hidden, all are returned.
    """
    every = list(names)
    kept = [name for name in every if name not in book.hidden_sheets] or every
    return kept, [
        hidden_sheet_warning(book, name, name in kept)
        for name in every
        if name in book.hidden_sheets
    ]


def hidden_sheet_warning(book: Book, name: str, is_read: bool) -> Problem:
    """Returns a warning that a sheet is hidden, which says whether it is read or left out."""
    sheet = f"the sheet {quoted(name)}"
    if is_read:
        return Problem(False, book.file, f"{sheet} is hidden, but is read all the same.")
    return LeftOut(False, book.file, f"{sheet} is hidden, so it is left out.", what=sheet)
