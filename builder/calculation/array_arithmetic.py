"""The operations of `arithmetic`, on arrays. NaN stands for a spreadsheet's error value.

Each operation takes a `Scratch` first, and may write over any operand that came from it.
"""

from collections.abc import Callable
from functools import partial
from math import prod

import numpy as np
from numpy.typing import NDArray

from builder.calculation.arithmetic import ERROR, FUNCTIONS, result_or_error

# A text is held as a number above this. Such codes can be chosen and tested for equality, but mean
# nothing in arithmetic.
TEXT_CODES = 1e300
# A row for each cell, and a column for each scenario. A lone row or column stands for them all.
Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Scratch:
    """Hands out arrays from one buffer, as a stack, so that few are in use at once.

    That keeps them in the processor's cache.
    """

    def __init__(self) -> None:
        self._buffer, self._most_used = np.empty(0), 0
        # Each array that has been handed out, with where it ends in the buffer.
        self._out: list[tuple[Array, int]] = []

    def array(self, *shape: int) -> Array:
        """Returns an uninitialised array of this shape, from the buffer if there is room."""
        start = self._out[-1][1] if self._out else 0
        end = start + prod(shape)
        if end <= len(self._buffer):
            array = self._buffer[start:end].reshape(shape)
        else:
            array, self._most_used = np.empty(shape), max(end, self._most_used)
        self._out.append((array, end))
        return array

    def like(self, *operands: Array) -> Array:
        """Returns an uninitialised array with the shape that these operands broadcast to."""
        return self.array(*_shape_of_result(operands))

    def in_place_of(self, *operands: Array) -> Array:
        """Returns an array for a result: an operand in the buffer if one fits, or a new array."""
        shape = _shape_of_result(operands)
        for operand in operands:
            if operand.base is self._buffer and operand.shape == shape:
                return operand
        return self.array(*shape)

    def mask(self, like: Array) -> Mask:
        """Returns an uninitialised array of booleans, with the same shape as `like`."""
        room = self.array(like.size // 8 + 1)
        return room.view(np.bool_)[: like.size].reshape(like.shape)

    def finish(self, result: Array) -> Array:
        """Takes back every array that was handed out after `result`, and returns `result`."""
        if result.base is self._buffer:
            while self._out[-1][0] is not result:
                self._out.pop()
        return result

    def clear(self) -> None:
        """Takes every array back, and enlarges the buffer if they did not all fit in it."""
        if self._most_used > len(self._buffer):
            self._buffer = np.empty(self._most_used)
        self._out.clear()


def _shape_of_result(operands: tuple[Array, ...]) -> tuple[int, ...]:
    shape = operands[0].shape
    for operand in operands[1:]:
        if operand.shape != shape:
            shape = tuple(map(max, shape, operand.shape))
    return shape


def _one_by_one(operation: str, *operands: Array) -> Array:
    """Applies an operation in Python, figure by figure, where numpy's last digit could differ."""
    alike = np.broadcast_arrays(*operands)
    rows = zip(*(operand.ravel().tolist() for operand in alike), strict=True)
    results = (result_or_error(FUNCTIONS[operation], *row) for row in rows)
    values = np.array([np.nan if result is ERROR else result for result in results], dtype=float)
    return np.where(np.isnan(sum(alike)), np.nan, values.reshape(alike[0].shape))


def _apply_ufunc(operation: np.ufunc, scratch: Scratch, *operands: Array) -> Array:
    """Applies a numpy function to the operands, writing over one of them where it can."""
    result: Array = operation(*operands, out=scratch.in_place_of(*operands))
    return result


def _faults(*operands: Array, limit: float = np.inf) -> list[Mask]:
    """Returns masks of the figures that are NaN or not under the limit.

    There is one mask for each operand that has such a figure, so the list is nearly always empty.
    """
    return [~(operand < limit) for operand in operands if not operand.max(initial=0) < limit]


def _with_errors(result: Array, faults: list[Mask]) -> Array:
    """Sets the result to NaN wherever one of the masks is true, and returns it."""
    for fault in faults:
        np.copyto(result, np.nan, where=fault)
    return result


def _compare(test: np.ufunc, limit: float, scratch: Scratch, a: Array, b: Array) -> Array:
    """Returns 1 or 0 for a comparison, or NaN where an operand is NaN or not under the limit."""
    faults = _faults(a, b, limit=limit)
    return _with_errors(_apply_ufunc(test, scratch, a, b), faults)


def _ratio(scratch: Scratch, a: Array, b: Array, otherwise: Array) -> Array:
    """Returns a / b, or `otherwise` where b is 0."""
    if b.all():
        return _apply_ufunc(np.divide, scratch, a, b)
    result = np.divide(a, b, out=scratch.like(a, b, otherwise))
    np.copyto(result, otherwise, where=np.equal(b, 0, out=scratch.mask(b)))
    return result


def _choose(scratch: Scratch, test: Array, a: Array, b: Array) -> Array:
    """Returns `a` where the test is not 0, `b` where it is 0, and NaN where it is an error."""
    result = scratch.like(test, a, b)
    result[:] = b
    np.copyto(result, a, where=np.not_equal(test, 0, out=scratch.mask(test)))
    return _with_errors(result, _faults(test))


def _round(scratch: Scratch, number: Array, places: Array) -> Array:
    """Rounds each figure as `spreadsheet_round` does."""
    digits = np.trunc(places)
    scale = _POWERS_OF_TEN[np.clip(np.nan_to_num(digits), 0, 22).astype(int)]
    result = scratch.like(number, scale)
    scaled = np.multiply(number, scale, out=scratch.like(result))
    np.rint(scaled, out=result)
    # A spreadsheet judges a tie on 15 digits, so figures near a tie are rounded one by one.
    gap = np.subtract(scaled, result, out=scratch.like(result))
    np.abs(gap, out=gap)
    gap += np.multiply(np.abs(scaled, out=scaled), 6e-15, out=scaled)
    is_plain = np.less(gap, 0.49999, out=scratch.mask(gap))
    is_plain &= (digits >= 0) & (digits <= 22)
    result /= scale
    # This turns −0 into 0.
    result += 0.0
    if not is_plain.all():
        near = np.nonzero(np.logical_not(is_plain, out=is_plain))
        result[near] = _one_by_one("ROUND", *(x[near] for x in np.broadcast_arrays(number, places)))
    return result


_POWERS_OF_TEN = np.array([float(10**n) for n in range(23)])
_ERROR = np.array([[np.nan]])
_PLAIN = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "negate": np.negative,
    "MIN": np.minimum,
    "MAX": np.maximum,
    "ABS": np.abs,
    "MOD": np.mod,
}
_ORDERINGS = {"<": np.less, ">": np.greater, "<=": np.less_equal, ">=": np.greater_equal}
ARRAY_FUNCTIONS: dict[str, Callable[..., Array]] = {
    **{name: partial(_apply_ufunc, operation) for name, operation in _PLAIN.items()},
    "/": lambda scratch, a, b: _ratio(scratch, a, b, _ERROR),
    "^": lambda _, a, b: _one_by_one("^", a, b),
    "=": partial(_compare, np.equal, np.inf),
    "<>": partial(_compare, np.not_equal, np.inf),
    **{sign: partial(_compare, test, TEXT_CODES) for sign, test in _ORDERINGS.items()},
    "ratio": _ratio,
    "IF": _choose,
    "IFERROR": lambda scratch, a, b: _choose(scratch, np.isnan(a, out=scratch.like(a)), b, a),
    "ROUND": _round,
}


def _exact_sum(scratch: Scratch, terms: Array) -> Array:
    """Adds up the terms along the first axis with one rounding, as `math.fsum` does.

    Each term is split into an upper and a lower part, such that the upper parts add with no error.
    """
    upper = scratch.array(*terms.shape[1:])
    if len(terms) <= 2:
        return np.add.reduce(terms, out=upper)
    part = np.abs(terms, out=scratch.like(terms))
    cut = np.add.reduce(part, out=scratch.like(upper))
    cut *= 4
    np.add(terms, cut, out=part)
    part -= cut
    np.add.reduce(part, out=upper)
    upper += np.add.reduce(np.subtract(terms, part, out=part), out=cut)
    return upper


# Each reduction takes its terms along the first axis.
ARRAY_REDUCTIONS: dict[str, Callable[[Scratch, Array], Array]] = {
    "SUM": _exact_sum,
    "MAX": lambda scratch, terms: terms.max(axis=0, out=scratch.array(*terms.shape[1:])),
    "MIN": lambda scratch, terms: terms.min(axis=0, out=scratch.array(*terms.shape[1:])),
}
