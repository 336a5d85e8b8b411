"""Gathers what a rebuild has done to a user's cells, as one warning for each fate."""

from collections.abc import Iterator

from builder.errors import NotKept, Problem
from builder.files.cells import Address, consecutive_runs
from builder.files.references import CellRange
from builder.labels import listed

# A cell, a range, or words that name a cell.
_Place = Address | CellRange | str
_SHORTEST_RANGE, _MOST_IN_BRIEF = 10, 15


class CellWarnings:
    """The cells that a rebuild could not keep as they were, grouped by what happened to them."""

    def __init__(self) -> None:
        self._places: dict[str, list[_Place]] = {}

    def add(self, at: _Place, fate: str) -> None:
        """Records what has happened to a cell."""
        is_one_cell = isinstance(at, CellRange) and at.is_one_cell
        self._places.setdefault(fate, []).append(Address._make(at[:3]) if is_one_cell else at)

    def doubt_formula(self, at: Address, reason: str) -> None:
        """Records that a cell's formula is kept, though it may no longer mean what it did."""
        self.add(at, f"the formula is kept, but check it: {reason}")

    def lose_formula(self, at: _Place, reason: object) -> None:
        """Records that a cell's formula is replaced by its value, and why."""
        self.add(at, replaced_by_value(reason))

    def warnings(self, file: str) -> Iterator[Problem]:
        """Yields a warning for each fate, which names every cell that met it."""
        for fate, places in self._places.items():
            names, brief = list(_names(places)), ""
            if len(names) > _MOST_IN_BRIEF:
                brief = f"{listed(names, _MOST_IN_BRIEF)}, which the build printed: {fate}."
            yield NotKept(False, file, f"{listed(names)}: {fate}.", brief=brief)


def replaced_by_value(reason: object) -> str:
    """Returns the fate of a formula that is replaced by its value.

    `reason` completes "the formula, which...", as in "reads another workbook".
    """
    return f"a value stands in place of the formula, which {reason}"


def _names(places: list[_Place]) -> Iterator[str]:
    """Yields names for these places, with each long run of cells down a column as one range."""
    rows_by_column: dict[tuple[str, int], set[int]] = {}
    for at in places:
        if isinstance(at, Address):
            rows_by_column.setdefault((at.sheet, at.column), set()).add(at.row)
    for (sheet, column), rows in rows_by_column.items():
        for run in consecutive_runs(sorted(rows)):
            if len(run) >= _SHORTEST_RANGE:
                yield str(CellRange(sheet, run[0], column, run[-1], column))
            else:
                yield from (str(Address(sheet, row, column)) for row in run)
    yield from (str(at) for at in places if not isinstance(at, Address))
