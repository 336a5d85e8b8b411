"""Reads the results that a saved workbook stores, to tell whether the workbook is fit to use."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from builder.errors import Problem, quoted
from builder.files.cells import Address, ErrorText
from builder.language.definition import FAILURE
from builder.language.methodology import Methodology
from builder.workbook.layout import BANNER_ROWS
from builder.workbook.stored_description import MASTER_LABEL, beside_label

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book


class Unfit(Problem):
    """A warning that a workbook's own master check fails."""


def stored_master_check(book: Book) -> str:
    """Returns the master check's result as it was saved, or "" if none is stored."""
    return beside_label(book, MASTER_LABEL) or ""


def stored_failures(book: Book, methodology: Methodology, master: str = "") -> Iterator[Problem]:
    """Yields a warning if a workbook's stored master check fails, and another if prices are errors.

    `master` is the result of the master check to use if the workbook stores none.
    """
    master = stored_master_check(book) or master
    if master.startswith((FAILURE, "#")):
        message = (
            f"its master check reads {quoted(master)}, so do not use the figures that it shows."
        )
        yield Unfit(False, book.file, message)
    number = next(d.number for d in methodology.declared if d.name == methodology.roles.published)
    sheet = next(sheet.name for sheet in methodology.sheets if number in sheet.numbers)
    cells = book.grid(sheet).cells if sheet in book.sheet_names else {}
    errors = [
        at for at, cell in cells.items() if cell.formula and isinstance(cell.value, ErrorText)
    ]
    if errors := [at for at in errors if at[0] >= BANNER_ROWS]:
        first = f"{Address(sheet, *errors[0])} shows {cells[errors[0]].value}"
        message = (
            f"its own prices are errors: {first}. Text in an input does that, and so does cutting "
            "or dragging one. Building it again from its inputs mends its formulas."
        )
        yield Problem(False, book.file, message, number)
