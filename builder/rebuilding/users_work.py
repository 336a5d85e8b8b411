"""Finds the user's own work in a workbook that a rebuild cannot keep."""

from collections.abc import Iterator

from builder.binding.model import Model
from builder.errors import Carried, Problem, quoted
from builder.files.xlsx.book import Book
from builder.labels import listed
from builder.workbook.stored_description import DESCRIPTION, INDEX, NOTES, read_stored

_ATTACHMENTS = {"comments": "comments", "hyperlink": "links"}


def left_behind(book: Book, model: Model) -> Iterator[Problem]:
    """Warns of the sheets, comments, links and drawings that a user has added to a workbook."""
    stored = read_stored(book)
    ours = {table.sheet for table in stored.description.tables.values()} if stored else set()
    ours |= {INDEX, NOTES, DESCRIPTION, *(sheet.name for sheet in model.sheets)}
    method = model.methodology
    every = [*method.sheets, method.comparison_sheet, *method.reports.sheets]
    lost = [f"the sheet {quoted(name)}" for name in book.sheet_names if name not in ours]
    for sheet in (sheet for sheet in book.sheet_names if sheet in ours):
        kinds = book.attachments(sheet)
        lost += [f"{words} on {sheet}" for kind, words in _ATTACHMENTS.items() if kind in kinds]
        charts = sum(len(own.charts) for own in every if own.name == sheet)
        lost += [f"charts or pictures of yours on {sheet}"] if book.drawn_on(sheet) > charts else []
    if lost:
        yield Carried(False, book.file, f"a rebuild does not keep {listed(lost, 8)}.")
