"""Applies the rules' functions to values from a file, wherever Excel is sure to agree.

Any other case raises `NotKnownError`. That is not an error value, so IFERROR does not catch it.
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from builder.calculation.arithmetic import ERROR, FUNCTIONS, result_or_error
from builder.language.operations import COMPARISON, OPERATIONS, TEXT_OPERANDS


class NotKnownError(Exception):
    """Raised when we cannot be sure what a spreadsheet would give for a formula."""


def require(is_certain: object) -> None:
    """Raises `NotKnownError` unless a condition holds."""
    if not is_certain:
        raise NotKnownError


def _is_count(number: float, least: int = 0) -> bool:
    return number >= least and number.is_integer()


def _has_sure_remainder(number: float, divisor: float) -> bool:
    """Whether programs agree on MOD. They differ where decimals divide almost exactly."""
    if abs(number) >= 1e12 * abs(divisor):
        return False
    quotient, are_whole = number / divisor, number.is_integer() and divisor.is_integer()
    return are_whole or not number or not math.isclose(quotient, round(quotient), rel_tol=1e-9)


_LONGEST_TEXT = 32_767
# These functions match Excel's only when their operands pass the test given here.
_CERTAIN_IF: dict[str, Callable[..., object]] = {
    "^": lambda base, power: (base or power) and (base >= 0 or power.is_integer()),
    "MOD": lambda number, divisor: not divisor or _has_sure_remainder(number, divisor),
    "ROUND": lambda _, places: abs(places) < 16,
    "LEFT": lambda text, count: _is_count(count) and max(text, default="") <= "\uffff",
    "MID": lambda text, start, count: _is_count(start, 1) and _CERTAIN_IF["LEFT"](text, count),
    "LEN": lambda text: _CERTAIN_IF["LEFT"](text, 0.0),
    "UPPER": lambda text: _has_plain_letters(text),
    "REPT": lambda text, times: 0 <= times * max(len(text), 1) <= _LONGEST_TEXT,
    "VALUE": lambda text: re.fullmatch(r"(?i) *[0-9]{1,15} *|(?! *(true|false))\D*", text),
}
_FUNCTIONS = FUNCTIONS | {"&": FUNCTIONS["CONCATENATE"], "LEFT": lambda text, n: text[: int(n)]}
_TEXTS = TEXT_OPERANDS | {"&": 2, "LEFT": 1}
# How many operands each function takes, where that is not two.
_COUNTS = dict.fromkeys(["negate", "ABS", "LEN", "TRIM", "UPPER", "VALUE"], 1)
_COUNTS |= dict.fromkeys(["IF", "MID", "SUBSTITUTE"], 3)
KNOWN_FUNCTIONS = frozenset([*OPERATIONS, "&", "LEFT", "INDEX", "MATCH", "SUM", "SUMPRODUCT"])


def as_number(value: Any) -> float:
    """Converts a value to a number as a spreadsheet does, so that an empty cell is 0.

    An error value or a word raises one of `FAILURES`. Text that Excel might read as a number raises
    `NotKnownError`.
    """
    if isinstance(value, str):
        # Excel reads some text as a number, a date or a truth value, by the settings of its user.
        require(not re.search(r"(?i)\d|true|false", value))
        raise ValueError(value)
    return 0.0 if value is None else float(value)


def _as_text(value: Any) -> str:
    """Converts a value to text as a spreadsheet does, or raises `NotKnownError` if unsure."""
    if value is None or isinstance(value, str):
        return value or ""
    text = f"{float(value) + 0.0:.15g}"
    require(type(value) is not bool and "e" not in text)
    return text


def _has_plain_letters(text: str) -> bool:
    """Whether every letter in the text is ASCII."""
    return all(character.isascii() or not character.isalpha() for character in text)


def apply(name: str, operands: Sequence[Any], doubts_near_ties: bool = False) -> Any:
    """Applies an operator or a function to single values. The result may be ERROR.

    Excel compares numbers to 15 digits. With `doubts_near_ties`, comparing two numbers that are
    nearly equal raises `NotKnownError`.
    """
    require(name in KNOWN_FUNCTIONS and name in _FUNCTIONS)
    require(name == "CONCATENATE" or len(operands) == _COUNTS.get(name, 2))
    if name == "IFERROR":
        return _FUNCTIONS[name](*operands)
    if name == "IF":
        require(not isinstance(operands[0], str))
        return result_or_error(_FUNCTIONS[name], *operands)
    if any(operand is ERROR for operand in operands):
        return ERROR
    if name in OPERATIONS and OPERATIONS[name].precedence == COMPARISON:
        return _compare(name, operands[0], operands[1], doubts_near_ties)
    return result_or_error(_convert_and_apply, name, operands)


def _convert_and_apply(name: str, operands: Sequence[Any]) -> Any:
    """Converts each operand to text or a number, as the function needs, and applies it."""
    texts = _TEXTS.get(name, 0)
    # VALUE gives 0 for an empty cell, but an error for "". Programs differ on TRUE as a count.
    require(not (name == "VALUE" and operands[0] is None))
    require(not (texts and any(type(operand) is bool for operand in operands)))
    converted = [*map(_as_text, operands[:texts]), *map(as_number, operands[texts:])]
    require(name not in _CERTAIN_IF or _CERTAIN_IF[name](*converted))
    result = _FUNCTIONS[name](*converted)
    require(len(result) <= _LONGEST_TEXT if isinstance(result, str) else math.isfinite(result))
    return result


def _compare(name: str, first: Any, second: Any, doubts_near_ties: bool) -> Any:
    """Applies a comparison such as "<" as Excel does, or raises `NotKnownError` if unsure."""
    # An empty cell is 0 beside a number, and "" beside text.
    empty = "" if isinstance(first, str) or isinstance(second, str) else 0.0
    first, second = (empty if value is None else value for value in (first, second))
    require((type(first) is bool) == (type(second) is bool))
    if isinstance(first, str) and isinstance(second, str):
        require(first == second or (name in ("=", "<>") and _has_plain_letters(first + second)))
        return _FUNCTIONS[name](first.lower(), second.lower())
    if isinstance(first, str) or isinstance(second, str):
        # Text ranks above every number.
        return _FUNCTIONS[name](isinstance(first, str), isinstance(second, str))
    if doubts_near_ties and first != second:
        require(not math.isclose(first, second, rel_tol=1e-14, abs_tol=1e-12))
    return _FUNCTIONS[name](first, second)


def exact_match(wanted: Any, values: Sequence[Any]) -> Any:
    """Returns a value's position among `values`, from 1 as MATCH counts, or ERROR if absent."""
    if wanted is ERROR:
        return ERROR
    require(type(wanted) in (str, float) and not re.search("[*?~]", str(wanted)))
    for place, value in enumerate(values, start=1):
        if type(value) is type(wanted):
            if value == wanted:
                return float(place)
            # Excel ignores letter case, and LibreOffice a number's last digits.
            require(not _compare("=", value, wanted, doubts_near_ties=True))
    return ERROR
