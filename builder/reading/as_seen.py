"""What can be wrong with an input in a workbook, though the value that it stores looks sound."""

from collections.abc import Callable
from functools import lru_cache
from math import isclose

from builder.calculation.arithmetic import ERROR
from builder.errors import quoted
from builder.files.cells import Address, Cell
from builder.files.xlsx.book import Book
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
