"""Writes CSV in which users' text stays text when a spreadsheet opens the file."""

import csv
import io
import re
from collections.abc import Iterable

from builder.labels import exact

_ACTIVE = ("=", "+", "-", "@", "\t", "\r")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# Text that a spreadsheet would convert to a date, a time or a number, and so display differently.
_CONVERTED = re.compile(
    rf"\d\d? ?[-/] ?\d{{1,4}}(?:[-/]\d+)?|\d{{4}}[-/](?:0?\d|1[0-2])(?:[-/]\d\d?)?|\d+:[\d:]+"
    rf"|(?:\d+[-/ ]?)?{_MONTH}[-/ ]?\d+|\d+[-/ ]?{_MONTH}"
    r"|0\d+|\d{12,}|\d+(?:,\d{3,})+|\d*\.\d*0|[\d.]+(?:%|e[-+]?\d+)|\(\d+\)|true|false",
    re.IGNORECASE,
)


def _needs_quote_mark(text: str, is_for_editing: bool = True) -> bool:
    """Whether text needs a leading apostrophe to stop a spreadsheet from reinterpreting it."""
    bare = text.lstrip("'")
    return bare.startswith(_ACTIVE) or (is_for_editing and bool(_CONVERTED.fullmatch(bare)))


def without_quote_mark(field: str) -> str:
    """Returns a CSV field without the protective apostrophe that `as_csv` may have added."""
    return field[1:] if field.startswith("'") and _needs_quote_mark(field) else field


def as_csv(rows: Iterable[Iterable[float | str | None]], is_for_editing: bool = False) -> str:
    """Writes rows as CSV, with an apostrophe before text that could be taken for a formula.

    With `is_for_editing`, text that a spreadsheet would turn into a date or a number gets one too.
    """

    def field(value: float | str | None) -> str:
        if isinstance(value, str):
            return "'" + value if _needs_quote_mark(value, is_for_editing) else value
        return "" if value is None else exact(value)

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(field, row) for row in rows)
    return text.getvalue()
