"""Reads numbers and text as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from builder.errors import quoted
from builder.files import limits
from builder.files.cells import Cell, DateText, ErrorText
from builder.labels import FOOTNOTE_MARKS, exact
from builder.reading.number_formats import as_typed, has_lost_digits

_SIMPLE = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", re.ASCII)
_DRESSED = re.compile(
    r"(?:£ *)?(?P<open>\()? *(?P<sign>[-+])? *(?:£ *)?(?P<inner_sign>-)?"
    r"(?P<digits>[.,]?\d(?:[\d.,]| (?=\d{3}))*)(?:[eE](?P<power>[-+]?\d{1,4}))?"
    r" *(?P<percent>%)? *(?P<close>\))? *(?P<percent_after>%)?",
    re.ASCII,
)
_WITH_POINT = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?: \d{3})+|\d*)(?:\.\d*)?")
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(rf"\d\d?-{_MONTH}(?:-\d+)?|{_MONTH}-\d\d|\d\d?/\d\d?/20\d\d")
_ERROR_VALUE = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_SWAP_MARKS = str.maketrans(".,", ",.")
_DASHES = str.maketrans("−–—", "---")
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class BadValue(Exception):  # noqa: N818
    """A cell cannot be read. The message says what is in it, in words that follow 'found'."""


def _match_number(text: str) -> re.Match[str] | None:
    """Matches text as a number, with groups for its sign, digits and so on, or returns None."""
    if not (text := text[:400]).isascii():
        # Not NFKC throughout, which would read a footnote mark as a digit.
        text = "".join(" " if unicodedata.category(c) == "Zs" else c for c in text)
        text = text.translate(_DASHES)
    return _DRESSED.fullmatch(text.removeprefix("'").strip())


def _point_and_comma_readings(digits: str) -> tuple[str | None, str | None]:
    """Returns digits as read with a decimal point, and as read with a decimal comma.

    "1,234" gives ("1234", "1.234"). A reading that is not possible is None.
    """
    point, comma = (
        re.sub("[, ]", "", form) if _WITH_POINT.fullmatch(form) else None
        for form in (digits, digits.translate(_SWAP_MARKS))
    )
    return point, comma


class NumberReader:
    """Reads the numbers in one file, whose decimal mark may be a point or a comma.

    Ambiguous text such as 1,234 is accepted only if the rest of the file shows what it means.
    """

    def __init__(self, cells: Iterable[Cell], delimiter: str = "") -> None:
        """Learns a file's decimal mark from `cells`, and from its `delimiter` if it is CSV."""
        self._has_points = self._has_commas = False
        self._delimiter = delimiter
        for cell in cells:
            if isinstance(cell.value, float):
                self._has_points = True
            elif isinstance(cell.value, str) and ("," in cell.value or not self._has_points):
                parts = _match_number(seen_text(cell))
                point, comma = _point_and_comma_readings(parts["digits"]) if parts else (None, None)
                self._has_points |= bool(point and not comma)
                self._has_commas |= bool(comma and not point)

    def read(self, cell: Cell) -> float | None:
        """Returns the number in a cell, or None if it is empty. Anything else raises `BadValue`."""
        value = _usable_value(cell)
        if marks := [
            run.text
            for run in cell.runs
            if run.is_raised and not run.is_struck and run.text.strip()
        ]:
            raise BadValue(
                f"{quoted(str(value))} with a raised {quoted(marks[0])}, which a spreadsheet holds "
                "as more text in the same cell (take the footnote mark out)"
            )
        if isinstance(value, DateText):
            raise BadValue(f"the date {value}")
        if isinstance(value, str):
            value = self._from_text(value) if value else None
        if value is not None and not math.isfinite(value):
            raise BadValue(quoted(str(cell.value)))
        return None if value is None else value + 0.0

    def _from_text(self, text: str) -> float:
        """Returns the number in text such as "£1,200", "(5)" or "3%", or raises `BadValue`."""
        if self._has_points and _SIMPLE.fullmatch(text):
            return float(text)
        # Accounting formats show 0 as a dash.
        if text.translate(_DASHES).strip("£ ") == "-":
            return 0.0
        parts = _match_number(text) if len(text) < 400 else None
        if parts is None or bool(parts["open"]) != bool(parts["close"]):
            raise BadValue(quoted(text))
        signs = [parts[name] for name in ("open", "sign", "inner_sign") if parts[name]]
        per_cents = [name for name in ("percent", "percent_after") if parts[name]]
        if len(signs) > 1 or len(per_cents) > 1:
            raise BadValue(quoted(text))
        # Dividing by 100 could add a rounding error, so move the exponent instead.
        power = int(parts["power"] or 0) - 2 * len(per_cents)
        size = float(f"{self._digits(parts['digits'], text)}e{power}")
        return -size if signs and signs != ["+"] else size

    def _digits(self, digits: str, text: str) -> str:
        """Returns digits in the form that `float` reads. Raises `BadValue` if they are ambiguous.

        Malformed digits raise it too. `text` is the cell's whole text, for the message.
        """
        point, comma = _point_and_comma_readings(digits)
        if not (point or comma):
            raise BadValue(quoted(text))
        if point and (point == comma or not comma):
            return point
        if comma and not self._has_points and (not point or (self._has_commas and "," in digits)):
            return comma
        if point and "," not in digits:
            # A CSV file with semicolons between its fields is likely to have decimal commas.
            if self._has_points or not (self._has_commas or self._delimiter == ";"):
                return point
        elif point and not self._has_commas and (self._has_points or self._delimiter == ","):
            return point
        if self._has_points:
            reason = "this file has both points and commas as decimal marks"
        elif self._has_commas:
            reason = "the rest of this file has decimal commas"
        else:
            reason = "nothing else in this file shows which mark is the decimal one"
        raise BadValue(
            f"{quoted(text)}, which could be read two ways, since {reason}{_remedy(digits)}"
        )


def _remedy(digits: str) -> str:
    """Returns advice on writing a number such as 1,025 unambiguously, or "" for other forms."""
    if not re.fullmatch(r"\d+[.,]\d{3}", digits):
        return ""
    return f" (write {re.sub('[.,]', '', digits)}, or {digits}0 for a fraction)"


def read_text(cell: Cell, dates_allowed: bool) -> str | None:
    """Returns the text in a cell as it was typed, or None if the cell is empty.

    Raises `BadValue` for an error value, a control character or overlong text. Without
    `dates_allowed`, it also refuses a date or a number that has lost digits.
    """
    value = _usable_value(cell)
    is_date = isinstance(value, DateText) or _DATE.fullmatch(str(value))
    if is_date and not dates_allowed:
        raise BadValue(f"the date {value}, which is what Excel makes of an entry such as 1-3")
    if value and not dates_allowed and has_lost_digits(value, cell.number_format):
        raise BadValue(
            f"{shown(value)}, a number that a spreadsheet has made of what was typed, so that "
            "digits are lost (format the cell as text, and type it again)"
        )
    if isinstance(value, float):
        return as_typed(value, cell.number_format)
    if value and len(value) > limits.TEXT_LENGTH:
        raise BadValue(f"{len(value):,} characters, past the limit of {limits.TEXT_LENGTH:,}")
    if value and _CONTROL.search(value):
        raise BadValue(f"a control character in {quoted(value)}")
    return str(value) if value else None


def _usable_value(cell: Cell) -> float | str | None:
    """Returns a cell's number, its trimmed visible text, or None.

    Raises `BadValue` for an error value, TRUE or FALSE, or a formula with no stored value.
    """
    value = cell.value
    if cell.formula and value is None:
        raise BadValue(
            f"the formula {quoted(cell.formula)} with no stored value "
            "(open and save the file in a spreadsheet program)"
        )
    if isinstance(value, ErrorText | bool):
        raise BadValue(f"the error {value}" if isinstance(value, str) else str(value).upper())
    return seen_text(cell).strip("\u200b\ufeff").strip() if type(value) is str else value


def seen_text(cell: Cell) -> str:
    """Returns a cell's text without its footnote marks, or any part that is struck out.

    Each kind of line break becomes a plain line feed.
    """
    text = "" if cell.value is None else str(cell.value)
    if cell.runs and not cell.is_struck and not all(run.is_raised for run in cell.runs):
        text = "".join(run.text for run in cell.runs if not (run.is_struck or run.is_raised))
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def label_of(cell: Cell) -> str:
    """Returns the label that a person reads in a cell, on one line."""
    if isinstance(cell.value, float):
        return exact(cell.value)
    return " ".join(_without_footnote_marks(seen_text(cell)[: limits.TEXT_LENGTH]).split())


def _without_footnote_marks(text: str) -> str:
    return text if text.isascii() else FOOTNOTE_MARKS.sub("", text)


def carries_a_value(cell: Cell) -> bool:
    """Whether a cell holds anything but a blank, a zero or a dash.

    A formula with no stored value counts as holding something.
    """
    if isinstance(cell.value, str):
        return bool(cell.value.strip().strip("0.,%£-~ "))
    return bool(cell.value) or bool(cell.formula and cell.value is None)


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number other than 0, even if the number is typed as text."""
    return carries_a_value(cell) and (
        isinstance(cell.value, float)
        or bool(_match_number(_without_footnote_marks(seen_text(cell))))
    )


def shown(value: object) -> str:
    """Returns a cell's value as a message gives it: a number bare, and other text in quotes."""
    if isinstance(value, float):
        return exact(value)
    if value is None:
        return "nothing"
    return str(value)[:40] if _SIMPLE.fullmatch(str(value)) else quoted(str(value))


def is_comment(text: str) -> bool:
    """Whether a line's first field starts with #, and is not an error value such as #REF!."""
    return text.startswith("#") and not _ERROR_VALUE.fullmatch(text)
