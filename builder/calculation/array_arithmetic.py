"""The operations of `arithmetic`, on arrays. NaN stands for a spreadsheet's error value."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from builder.calculation.arithmetic import ERROR, FUNCTIONS, guarded

# A row for each cell, and a column for each scenario. A lone row or column stands for them all.
Array = NDArray[np.float64]
# Text is held as a code above this, which can be chosen and compared, and is no use in sums.
TEXT_CODES = 1e300


def _one_by_one(operation: str, *operands: Array) -> Array:
    """For the few figures where numpy's last digit could be another."""
    alike = np.broadcast_arrays(*operands)
    rows = zip(*(operand.ravel().tolist() for operand in alike), strict=True)
    results = (guarded(FUNCTIONS[operation], *row) for row in rows)
    values = np.array([np.nan if result is ERROR else result for result in results], dtype=float)
    return np.where(np.isnan(sum(alike)), np.nan, values.reshape(alike[0].shape))


def _spoilt_by(result: Array, *operands: Array, limit: float = np.inf) -> Array:
    for operand in operands:
        if not operand.max(initial=0) < limit:
            result = np.where(operand < limit, result, np.nan)
    return result


def _compare(test: np.ufunc, limit: float, a: Array, b: Array) -> Array:
    return _spoilt_by(test(a, b).astype(float), a, b, limit=limit)


def _ratio(a: Array, b: Array, otherwise: Any) -> Array:
    return a / b if b.all() else np.where(b == 0, otherwise, a / b)


def _choose(test: Array, a: Array, b: Array) -> Array:
    return _spoilt_by(np.where(test != 0, a, b), test)


def _round(number: Array, places: Array) -> Array:
    digits = np.trunc(places)
    scale = _POWERS_OF_TEN[np.clip(np.nan_to_num(digits), 0, 22).astype(int)]
    scaled = number * scale
    whole = np.rint(scaled)
    result: Array = whole / scale + 0.0
    # A spreadsheet judges a tie on 15 digits, so anything that near one takes the slow way.
    is_plain = np.abs(scaled - whole) < 0.49999 - 6e-15 * np.abs(scaled)
    is_plain &= (digits >= 0) & (digits <= 22)
    if not is_plain.all():
        near = ~is_plain
        result[near] = _one_by_one("ROUND", *(x[near] for x in np.broadcast_arrays(number, places)))
    return result


_POWERS_OF_TEN = np.array([float(10**n) for n in range(23)])
_ORDERINGS = {"<": np.less, ">": np.greater, "<=": np.less_equal, ">=": np.greater_equal}
ARRAY_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: _ratio(a, b, np.nan),
    "^": partial(_one_by_one, "^"),
    "=": partial(_compare, np.equal, np.inf),
    "<>": partial(_compare, np.not_equal, np.inf),
    **{sign: partial(_compare, test, TEXT_CODES) for sign, test in _ORDERINGS.items()},
    "negate": np.negative,
    "ratio": _ratio,
    "IF": _choose,
    "IFERROR": lambda a, b: _choose(np.isnan(a), b, a),
    "MIN": np.minimum,
    "MAX": np.maximum,
    "ABS": np.abs,
    "MOD": np.mod,
    "ROUND": _round,
}


def _exact_sum(terms: Array) -> Array:
    """Rounded once, as fsum's is. Each term is cut where the upper parts add with no error."""
    if len(terms) <= 2:
        return np.asarray(terms.sum(axis=0))
    part = np.abs(terms)
    cut = part.sum(axis=0)
    cut *= 4
    np.add(terms, cut, out=part)
    part -= cut
    upper: Array = part.sum(axis=0)
    upper += np.subtract(terms, part, out=part).sum(axis=0)
    return upper


# Each takes its terms along the first axis.
ARRAY_REDUCTIONS: dict[str, Callable[[Array], Array]] = {
    "SUM": _exact_sum,
    "MIN": lambda terms: terms.min(axis=0),
}
