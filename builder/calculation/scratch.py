"""Working space for arrays, used again and again.

Asking the system for fresh memory at each step of a sweep takes longer than the arithmetic.
"""

from math import prod

import numpy as np
from numpy.typing import NDArray

# A row for each cell, and a column for each scenario. A lone row or column stands for them all.
Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Scratch:
    """Hands out arrays from one buffer, as a stack, so that few are in use at once.

    That keeps them in the processor's cache.
    """

    def __init__(self) -> None:
        self._buffer, self._most_used = np.empty(0), 0
        # Each array that is out, with where it ends in the buffer.
        self._out: list[tuple[Array, int]] = []

    def array(self, *shape: int) -> Array:
        """Gives an array that holds nothing yet."""
        start = self._out[-1][1] if self._out else 0
        end = start + prod(shape)
        if end <= len(self._buffer):
            array = self._buffer[start:end].reshape(shape)
        else:
            array, self._most_used = np.empty(shape), max(end, self._most_used)
        self._out.append((array, end))
        return array

    def like(self, *operands: Array) -> Array:
        """Gives an array for the result of an operation on these."""
        return self.array(*_shape_of_result(operands))

    def in_place_of(self, *operands: Array) -> Array:
        """Gives an operand to write the result over, if one of ours fits, or else a new array."""
        shape = _shape_of_result(operands)
        for operand in operands:
            if operand.base is self._buffer and operand.shape == shape:
                return operand
        return self.array(*shape)

    def mask(self, like: Array) -> Mask:
        """Gives an array for a test of each figure in another."""
        room = self.array(like.size // 8 + 1)
        return room.view(np.bool_)[: like.size].reshape(like.shape)

    def finish(self, result: Array) -> Array:
        """Takes back every array that was handed out after a step's result."""
        if result.base is self._buffer:
            while self._out[-1][0] is not result:
                self._out.pop()
        return result

    def clear(self) -> None:
        """Takes every array back, and grows if they did not all fit."""
        if self._most_used > len(self._buffer):
            self._buffer = np.empty(self._most_used)
        self._out.clear()


def _shape_of_result(operands: tuple[Array, ...]) -> tuple[int, ...]:
    shape = operands[0].shape
    for operand in operands[1:]:
        if operand.shape != shape:
            shape = tuple(map(max, shape, operand.shape))
    return shape
