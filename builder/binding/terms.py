"""A formula bound to a list of cells. Each node holds what it reads for all of them at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import Any

from builder.binding.shape import TableShape


class Term:
    """A formula, or a part of one, bound to a list of cells."""

    def take(self, positions: Sequence[int]) -> Term:
        """Returns the same term for just the cells at these positions in its list."""
        raise NotImplementedError

    def lookups(self) -> Iterator[Lookup]:
        """Yields every reference to a table within the term."""
        raise NotImplementedError

    def reads(self, shape: TableShape, size: int) -> list[set[int]]:
        """Returns, for each of the term's `size` cells, the cells of `shape` that it reads."""
        return [set() for _ in range(size)]

    def signature(self, owner: TableShape) -> object:
        """Returns plain data that differs whenever the calculation does, to hash or compare.

        `owner` is the table that the term is in. References to it are written without its number.
        """
        raise NotImplementedError


class Fixed(Term):
    """A number or a text that is the same for all `size` cells."""

    def __init__(self, value: float | str, size: int) -> None:
        self.value, self.size = value, size

    def take(self, positions: Sequence[int]) -> Term:
        return Fixed(self.value, len(positions))

    def lookups(self) -> Iterator[Lookup]:
        return iter(())

    def signature(self, owner: TableShape) -> object:
        return self.value


class Lookup(Term):
    """A reference to a table. `cells` has the cell that is read for each of the term's cells."""

    def __init__(self, shape: TableShape, cells: list[int]) -> None:
        self.shape, self.cells = shape, cells

    @cached_property
    def gather(self) -> Callable[[Sequence[Any]], Sequence[Any]]:
        """A function that picks the cells to be read from a list of the table's values."""
        if len(self.cells) > 1:
            return itemgetter(*self.cells)
        # One index would give a bare value, not a sequence.
        return itemgetter(slice(self.cells[0], self.cells[0] + 1) if self.cells else slice(0))

    def take(self, positions: Sequence[int]) -> Term:
        return Lookup(self.shape, [self.cells[i] for i in positions])

    def lookups(self) -> Iterator[Lookup]:
        yield self

    def reads(self, shape: TableShape, size: int) -> list[set[int]]:
        return [{cell} if shape is self.shape else set() for cell in self.cells]

    def signature(self, owner: TableShape) -> object:
        return [0 if self.shape is owner else self.shape.number, self.cells]


class Apply(Term):
    """An operator or a function, applied cell by cell to its operands."""

    def __init__(self, operation: str, operands: Sequence[Term]) -> None:
        self.operation, self.operands = operation, operands

    def take(self, positions: Sequence[int]) -> Term:
        return Apply(self.operation, [operand.take(positions) for operand in self.operands])

    def lookups(self) -> Iterator[Lookup]:
        for operand in self.operands:
            yield from operand.lookups()

    def reads(self, shape: TableShape, size: int) -> list[set[int]]:
        by_operand = [operand.reads(shape, size) for operand in self.operands]
        return [set().union(*cells) for cells in zip(*by_operand, strict=True)]

    def signature(self, owner: TableShape) -> object:
        return [self.operation, *(operand.signature(owner) for operand in self.operands)]


class Sum(Term):
    """A sum, or another reduction such as a minimum, for each cell.

    `term` is bound to the terms of all the sums, end to end. `counts` says how many each sum has.
    """

    def __init__(self, term: Term, counts: list[int], reduction: str, is_over_ranges: bool) -> None:
        self.term, self.counts = term, counts
        # SUM, or one of the other reductions in `language.operations`.
        self.reduction = reduction
        # Whether a workbook can write the sum over ranges, or must write out each term.
        self.is_over_ranges = is_over_ranges
        self.extents = list(pairwise(accumulate(counts, initial=0)))

    def take(self, positions: Sequence[int]) -> Term:
        terms = [term for i in positions for term in range(*self.extents[i])]
        counts = [self.counts[i] for i in positions]
        return Sum(self.term.take(terms), counts, self.reduction, self.is_over_ranges)

    def lookups(self) -> Iterator[Lookup]:
        return self.term.lookups()

    def reads(self, shape: TableShape, size: int) -> list[set[int]]:
        by_term = self.term.reads(shape, sum(self.counts))
        return [set().union(*by_term[start:end]) for start, end in self.extents]

    def signature(self, owner: TableShape) -> object:
        return [self.reduction.lower(), self.counts, self.term.signature(owner)]


def factors(term: Term) -> list[Term]:
    """Returns the factors of a product, or just the term itself if it is not a product."""
    if isinstance(term, Apply) and term.operation == "*":
        return [factor for operand in term.operands for factor in factors(operand)]
    return [term]


def without_rounding(term: Term) -> Term:
    """Returns the same term with every ROUND taken out of it, except inside sums."""
    if not isinstance(term, Apply):
        return term
    operands = list(map(without_rounding, term.operands))
    return operands[0] if term.operation == "ROUND" else Apply(term.operation, operands)
