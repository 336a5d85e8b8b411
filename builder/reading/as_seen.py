"""What can be wrong with an input in a workbook, though the value that it stores looks sound."""

from collections.abc import Callable
from functools import lru_cache
from math import isclose

from builder.calculation.arithmetic import ERROR
from builder.errors import quoted
from builder.files.cells import Address, Cell
from builder.files.xlsx.book import Book
from builder.inputs.cell_matching import PlacedCells
from builder.labels import listed
from builder.reading.cell_values import BadValue, shown
from builder.stored_formulas.calculator import Calculator


def _distrust(book: Book) -> Callable[[Cell], bool]:
    return lambda cell: not cell.value or book.is_manual or book.awaits_calculation


@lru_cache(maxsize=1)
def _afresh(book: Book) -> Calculator:
    return Calculator(book, _distrust(book))


def refuse_if_never_calculated(book: Book, address: Address, cell: Cell) -> None:
    """Programs that write a formula without calculating it store 0 as its value."""
    if cell.value is None or not _distrust(book)(cell):
        return
    fresh, stored = _afresh(book).value(address), cell.value
    if fresh is ERROR:
        is_stale = book.awaits_calculation and stored == 0
    elif type(fresh) is float and type(stored) is float:
        is_stale = not isclose(fresh, stored, rel_tol=1e-9, abs_tol=1e-9)
    else:
        is_stale = bool(fresh) and not stored
    if is_stale:
        gives = "" if fresh is ERROR else f" though it comes to {shown(fresh)}"
        raise BadValue(
            f"the formula {quoted(cell.formula or '')} in {address}, which has not been "
            f"calculated: it stores {shown(stored)}{gives} (recalculate and save the file in a "
            "spreadsheet program)"
        )


def warn_of_merges(placed: PlacedCells, book: Book) -> None:
    """A merged range shows one figure across its cells, but only the first holds it."""
    table = placed.table
    inputs = {
        found.address: cell
        for cell in table.entries
        for found in placed.given.get(cell, ())
        if found.address
    }
    for sheet in {address.sheet for address in inputs}:
        rows = [address.row for address in inputs]
        for (top, left), (bottom, right) in book.grid(sheet).merges:
            if bottom < min(rows) or top > max(rows):
                continue
            first = Address(sheet, top, left)
            covered = {
                at: table.labels_at(cell)
                for at, cell in inputs.items()
                if at.sheet == sheet and top <= at.row <= bottom and left <= at.column <= right
            }
            if hidden := [at for at in covered if at != first]:
                names = listed([f"{at} ({', '.join(covered[at])})" for at in covered], 6)
                message = (
                    f"a merged range covers {names}. What it shows counts for {first} alone. "
                    "Unmerge it, and give each cell its own figure."
                )
                placed.note(False, message, *covered[hidden[0]])
