"""Finds the formulas that read a cell, without listing the cells of their ranges."""

from collections.abc import Callable, Iterable, Iterator

from builder.files.cells import Address
from builder.files.references import CellRange


def _blocks(first: int, last: int) -> Iterator[tuple[int, int]]:
    """Yields a few blocks that together cover the numbers from `first` to `last`.

    Block (k, n) holds each x for which x >> k is n. So block (2, 1) holds 4 to 7.
    """
    scale, end = 0, last + 1
    while first < end:
        if first % 2:
            yield scale, first
        if end % 2:
            yield scale, end - 1
        scale, first, end = scale + 1, (first + 1) // 2, end // 2


class Readers:
    """An index from each cell to the formulas that read it.

    A range is filed under a few blocks whose sides are powers of two, as in a segment tree. So a
    running total down n rows takes about n log n entries, where its cells would take n².
    """

    def __init__(self) -> None:
        self._filed: dict[tuple[str, int, int, int, int], list[Address]] = {}
        self._scales: dict[str, set[tuple[int, int]]] = {}

    def add(self, reader: Address, ranges: Iterable[CellRange]) -> None:
        """Records the ranges that a formula reads."""
        for cells in ranges:
            sheet = cells.sheet.casefold()
            columns, scales = (
                list(_blocks(cells.left, cells.right)),
                self._scales.setdefault(sheet, set()),
            )
            for high, row in _blocks(cells.top, cells.bottom):
                for wide, column in columns:
                    scales.add((high, wide))
                    self._filed.setdefault((sheet, high, wide, row, column), []).append(reader)

    def _keys(self, cell: Address) -> Iterator[tuple[str, int, int, int, int]]:
        """Yields the key of each filed block that contains a cell."""
        sheet = cell.sheet.casefold()
        for high, wide in self._scales.get(sheet, ()):
            if (key := (sheet, high, wide, cell.row >> high, cell.column >> wide)) in self._filed:
                yield key

    def of(self, cell: Address) -> set[Address]:
        """Returns the formulas that read a cell."""
        return {reader for key in self._keys(cell) for reader in self._filed[key]}

    def downstream(
        self, cells: Iterable[Address], also: Callable[[Address], Iterable[Address]] = lambda _: ()
    ) -> set[Address]:
        """Returns these cells, and every formula that depends on them, directly or not.

        `also` lists any other cells that change with a given cell, such as the rest of its array.
        """
        found, opened = set(cells), set()
        waiting = list(found)
        while waiting:
            cell = waiting.pop()
            keys = [key for key in self._keys(cell) if key not in opened]
            opened.update(keys)
            new = {*also(cell), *(reader for key in keys for reader in self._filed[key])} - found
            found |= new
            waiting += new
        return found
