"""A formula bound to a list of cells. Each node holds what it reads for all of them at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from math import fsum
from operator import itemgetter
from typing import Any

from builder.model.frame import Frame
from builder.model.operations import FAILURES, OPERATIONS, guarded

Values = Mapping[str, Sequence[Any]]


class Term:
    def evaluate(self, values: Values) -> Sequence[Any]:
        """One value for each cell, given the values of tables by name."""
        raise NotImplementedError

    def take(self, positions: Sequence[int]) -> Term:
        """The same formula for just some of its cells."""
        raise NotImplementedError

    def lookups(self) -> Iterator[Lookup]:
        raise NotImplementedError

    def reads(self, frame: Frame, size: int) -> list[set[int]]:
        """For each of its `size` cells, which cells of one table it reads."""
        return [set() for _ in range(size)]

    def signature(self, owner: Frame) -> object:
        """Plain data that differs whenever the calculation does."""
        raise NotImplementedError


class Fixed(Term):
    def __init__(self, value: float | str, size: int) -> None:
        self.value, self._values = value, [value] * size

    def evaluate(self, values: Values) -> Sequence[Any]:
        return self._values

    def take(self, positions: Sequence[int]) -> Term:
        return Fixed(self.value, len(positions))

    def lookups(self) -> Iterator[Lookup]:
        return iter(())

    def signature(self, owner: Frame) -> object:
        return self.value


class Lookup(Term):
    def __init__(self, frame: Frame, cells: list[int]) -> None:
        self.frame, self.cells = frame, cells

    @cached_property
    def _gather(self) -> Any:
        if len(self.cells) > 1:
            return itemgetter(*self.cells)
        # One index would give a bare value, not a sequence.
        return itemgetter(slice(self.cells[0], self.cells[0] + 1) if self.cells else slice(0))

    def evaluate(self, values: Values) -> Sequence[Any]:
        gathered: Sequence[Any] = self._gather(values[self.frame.name])
        return gathered

    def take(self, positions: Sequence[int]) -> Term:
        return Lookup(self.frame, [self.cells[i] for i in positions])

    def lookups(self) -> Iterator[Lookup]:
        yield self

    def reads(self, frame: Frame, size: int) -> list[set[int]]:
        return [{cell} if frame is self.frame else set() for cell in self.cells]

    def signature(self, owner: Frame) -> object:
        return [0 if self.frame is owner else self.frame.number, self.cells]


class Apply(Term):
    def __init__(self, operation: str, operands: Sequence[Term]) -> None:
        self.operation, self.operands = operation, operands
        self._function = OPERATIONS[operation].value

    def evaluate(self, values: Values) -> Sequence[Any]:
        columns = [operand.evaluate(values) for operand in self.operands]
        try:
            return list(map(self._function, *columns))
        except FAILURES:
            return [guarded(self._function, *row) for row in zip(*columns, strict=True)]

    def take(self, positions: Sequence[int]) -> Term:
        return Apply(self.operation, [operand.take(positions) for operand in self.operands])

    def lookups(self) -> Iterator[Lookup]:
        for operand in self.operands:
            yield from operand.lookups()

    def reads(self, frame: Frame, size: int) -> list[set[int]]:
        by_operand = [operand.reads(frame, size) for operand in self.operands]
        return [set().union(*cells) for cells in zip(*by_operand, strict=True)]

    def signature(self, owner: Frame) -> object:
        return [self.operation, *(operand.signature(owner) for operand in self.operands)]


class Sum(Term):
    """`term` is bound to every term of every cell's sum; `counts` says how many each has."""

    def __init__(self, term: Term, counts: list[int]) -> None:
        self.term, self.counts = term, counts
        self.extents = list(pairwise(accumulate(counts, initial=0)))

    def evaluate(self, values: Values) -> Sequence[Any]:
        terms = self.term.evaluate(values)
        # Unlike sum, fsum gives the same last digit in every version of Python.
        try:
            return [fsum(terms[start:end]) for start, end in self.extents]
        except FAILURES:
            return [guarded(fsum, terms[start:end]) for start, end in self.extents]

    def take(self, positions: Sequence[int]) -> Term:
        terms = [term for i in positions for term in range(*self.extents[i])]
        return Sum(self.term.take(terms), [self.counts[i] for i in positions])

    def lookups(self) -> Iterator[Lookup]:
        return self.term.lookups()

    def reads(self, frame: Frame, size: int) -> list[set[int]]:
        by_term = self.term.reads(frame, sum(self.counts))
        return [set().union(*by_term[start:end]) for start, end in self.extents]

    def signature(self, owner: Frame) -> object:
        return ["sum", self.counts, self.term.signature(owner)]


def factors(term: Term) -> list[Term]:
    """The things that a product multiplies, or the term alone if it is no product."""
    if isinstance(term, Apply) and term.operation == "*":
        return [factor for operand in term.operands for factor in factors(operand)]
    return [term]
