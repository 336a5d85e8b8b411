"""CSV in which users' text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable

from builder.labels import exact

_ACTIVE = ("=", "+", "-", "@", "\t", "\r")


def _needs_quote_mark(text: str) -> bool:
    return text.lstrip("'").startswith(_ACTIVE)


def unguarded(field: str) -> str:
    """The text that a field was written from."""
    return field[1:] if field.startswith("'") and _needs_quote_mark(field) else field


def _field(value: float | str | None) -> str:
    if isinstance(value, str):
        return "'" + value if _needs_quote_mark(value) else value
    return "" if value is None else exact(value)


def as_csv(rows: Iterable[Iterable[float | str | None]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_field, row) for row in rows)
    return text.getvalue()
