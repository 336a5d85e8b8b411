"""Recognises the official CDCM workbook, which we know only by the names of its sheets."""

from __future__ import annotations

from typing import TYPE_CHECKING

from builder.errors import unreadable
from builder.labels import plain

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

_SHEETS = (
    "Version control",
    "Model map",
    "Named ranges",
    "Fixed inputs",
    "Inputs by customer type",
    "Inputs by network level",
    "General inputs",
    "Net revenue summary",
    "Tariff summary",
    "Output to other models",
)
# Its sheets may be renamed from year to year.
_ENOUGH_SHEETS = 4
_WHAT_IT_IS = (
    "its sheets are those of the official CDCM workbook, whose layout we have never seen. To read "
    "it, say where its inputs are in a map. Start one with cdcm extract --blank-map --rules R "
    "--to map.csv, and use it with cdcm extract FILE --map map.csv --to inputs.csv. "
    "docs/maps.md shows how."
)


def refuse_if_official(book: Book) -> None:
    """Raises `InputError` for the official workbook, unless our Input sheet was added to it."""
    names = set(map(plain, book.sheet_names))
    if len(names & set(map(plain, _SHEETS))) >= _ENOUGH_SHEETS and "input" not in names:
        raise unreadable(book.file, _WHAT_IT_IS)
