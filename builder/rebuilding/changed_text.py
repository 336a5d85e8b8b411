"""Says when a rebuild changes a cell's text, so that a user's lookup may no longer find it."""

import re

from builder.binding.bound_table import FORMULA, INPUT
from builder.files.cells import DateText, ErrorText
from builder.stored_formulas.calculator import PLACEHOLDER

_DIGIT = re.compile(r"\d")
_OTHER_TEXT = "text that is now worded or spelt differently"


def change_of_text(was: object, now: object, kind: str) -> str:
    """Names the sort of change in a cell's text, in words that follow "it reads", or returns "".

    `kind` is the kind of cell in the new workbook. Inputs and results are meant to change, so for
    those, new digits do not count: 2027/28 may follow 2026/27 unremarked, but not 2026/2027.
    """
    if isinstance(was, DateText):
        # We read a date as text, but to a spreadsheet it is a number.
        was = was.serial or 0.0
    if was == now or now == PLACEHOLDER or ErrorText in (type(was), type(now)):
        return ""
    if kind not in (INPUT, FORMULA):
        return _OTHER_TEXT
    if isinstance(was, str) and isinstance(now, str):
        return _OTHER_TEXT if was and _DIGIT.sub("0", was) != _DIGIT.sub("0", now) else ""
    if kind == FORMULA:
        is_lost = isinstance(was, float) and isinstance(now, str)
        return "a figure that is now blank or text" if is_lost else ""
    if was is None:
        return ""
    if now is None:
        return "" if str(was).strip() else "an input that had blank text, and is now empty"
    return "an input that was a number and is now text, or the reverse"
