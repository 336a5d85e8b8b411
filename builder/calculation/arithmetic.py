"""What each operation gives for single values, just as a spreadsheet would."""

import math
import operator
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, NoReturn

from builder.labels import exact


class _ErrorValue:
    """A spreadsheet's error value. Using it raises TypeError, so operations need no test for it."""

    def __bool__(self) -> NoReturn:
        raise TypeError

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return "#ERROR"


class _TypedZero(float):
    """A 0 that someone typed. As text it is "0", whereas the 0 of an empty input is ""."""


ERROR, TYPED_ZERO = _ErrorValue(), _TypedZero()
FAILURES = (ArithmeticError, TypeError, ValueError)


def result_or_error(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls the function and returns its result, or ERROR where a spreadsheet would show one."""
    try:
        return function(*arguments)
    except FAILURES:
        return ERROR


def spreadsheet_round(number: float, places: float) -> float:
    """Rounds as Excel does: ties go away from zero, judged on 15 significant digits."""
    digits = int(places)
    scaled = abs(number) * 10.0**digits
    if scaled < 1e8 and abs(scaled % 1 - 0.5) > 1e-5:
        return round(number, digits) + 0.0
    step = Decimal(1).scaleb(-digits)
    return float(Decimal(f"{number:.15g}").quantize(step, ROUND_HALF_UP, Context(prec=400))) + 0.0


def _power(base: float, exponent: float) -> float:
    if base == 0 and exponent == 0:
        raise ValueError("Python gives 1 for 0^0, and Excel an error")
    return math.pow(base, exponent)


def _text(value: Any) -> str:
    """Returns a value as text. A plain 0 gives "", since that is how an empty input is held."""
    return value if isinstance(value, str) else exact(value) if value or value is TYPED_ZERO else ""


def _substitute(text: Any, old: Any, new: Any) -> str:
    return _text(text).replace(old, _text(new)) if old else _text(text)


def _whole_number(text: str) -> float:
    """Returns the number that a text of digits spells. Raises ValueError for any other text."""
    if not (text.isascii() and text.strip().isdecimal()):
        raise ValueError(text)
    return float(text)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "negate": operator.neg,
    "ratio": lambda a, b, otherwise: a / b if b else otherwise,
    "IF": lambda test, a, b: a if test else b,
    "IFERROR": lambda a, b: b if a is ERROR else a,
    "MIN": min,
    "MAX": max,
    "ABS": abs,
    "MOD": operator.mod,
    "ROUND": spreadsheet_round,
    "MID": lambda text, start, length: _text(text)[int(start) - 1 : int(start + length) - 1],
    "VALUE": _whole_number,
    "CONCATENATE": lambda *texts: "".join(map(_text, texts)),
    "LEN": lambda text: float(len(_text(text))),
    "TRIM": lambda text: " ".join(filter(None, _text(text).split(" "))),
    "UPPER": lambda text: _text(text).upper(),
    "SUBSTITUTE": _substitute,
    "REPT": lambda text, times: _text(text) * int(times),
}
# Unlike sum, fsum gives the same last digit in every version of Python.
REDUCTIONS: dict[str, Callable[[Sequence[Any]], Any]] = {
    "SUM": math.fsum,
    "MIN": lambda values: min(values, default=0.0) + 0.0,
    "MAX": max,
    "CONCATENATE": lambda texts: FUNCTIONS["CONCATENATE"](*texts),
}
