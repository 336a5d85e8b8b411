"""Every operation that a formula may use: its value, its spelling and its words."""

import math
import operator
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, NamedTuple, NoReturn


class _ErrorValue:
    """A spreadsheet's error value. Using it raises, which keeps the usual path free of tests."""

    def __bool__(self) -> NoReturn:
        raise TypeError

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return "#ERROR"


ERROR = _ErrorValue()
FAILURES = (ArithmeticError, TypeError, ValueError)


def guarded(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's result, or ERROR where a spreadsheet would show one."""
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


COMPARISON, ADDITION, PRODUCT, POWER, ATOM = range(5)


class Operation(NamedTuple):
    value: Callable[..., Any]
    # How tightly it binds in a cell formula. Functions are atoms.
    precedence: int
    # An infix word, or for functions a template.
    words: str


OPERATIONS = {
    "+": Operation(operator.add, ADDITION, "+"),
    "-": Operation(operator.sub, ADDITION, "−"),
    "*": Operation(operator.mul, PRODUCT, "×"),
    "/": Operation(operator.truediv, PRODUCT, "/"),
    "^": Operation(math.pow, POWER, "^"),
    "=": Operation(operator.eq, COMPARISON, "="),
    "<>": Operation(operator.ne, COMPARISON, "≠"),
    "<": Operation(operator.lt, COMPARISON, "<"),
    ">": Operation(operator.gt, COMPARISON, ">"),
    "<=": Operation(operator.le, COMPARISON, "≤"),
    ">=": Operation(operator.ge, COMPARISON, "≥"),
    "negate": Operation(operator.neg, ADDITION, "−{0}"),
    "ratio": Operation(lambda a, b, otherwise: a / b if b else otherwise, ATOM, "÷"),
    "IF": Operation(lambda test, a, b: a if test else b, ATOM, "{1} if {0}, otherwise {2}"),
    "IFERROR": Operation(lambda a, b: b if a is ERROR else a, ATOM, "{0}, or {1} on an error"),
    "MIN": Operation(min, ATOM, "the lesser of {0} and {1}"),
    "MAX": Operation(max, ATOM, "the greater of {0} and {1}"),
    "ABS": Operation(abs, ATOM, "the size of {0}"),
    "MOD": Operation(operator.mod, ATOM, "{0} modulo {1}"),
    "ROUND": Operation(spreadsheet_round, ATOM, "{0} rounded to {1} places"),
}

# Spreadsheet programs agree on these, and only these, between ranges inside SUMPRODUCT.
RANGE_OPERATIONS = frozenset(["+", "-", "*", "=", "<>", "<", ">", "<=", ">=", "negate"])
