"""Works out the same bound formulas as `evaluation`, for many sets of inputs at once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from builder.binding.bound_table import BoundTable
from builder.binding.terms import Apply, Fixed, Lookup, Sum, Term, without_rounding
from builder.calculation.arithmetic import ERROR
from builder.calculation.array_arithmetic import (
    ARRAY_FUNCTIONS,
    ARRAY_REDUCTIONS,
    TEXT_CODES,
    Array,
    Scratch,
)
from builder.calculation.outcome import Outcome, evaluate
from builder.language.operations import LABEL_OF_MAX, TEXT_OPERANDS

# An input table, and one of its cells.
InputCell = tuple[BoundTable, int]
Values = dict[str, Array]
# A part of a formula: its value if no changed input reaches it, or else how to get that.
_Part = Array | Callable[[Values], Array]


def _index(cells: Sequence[int]) -> Any:
    """A slice where one will do, since that copies nothing."""
    step = cells[1] - cells[0] if len(cells) > 1 else 1
    if cells and step > 0 and list(cells) == list(range(cells[0], cells[-1] + 1, step)):
        return slice(cells[0], cells[-1] + 1, step)
    return np.array(cells, dtype=np.intp)


class ArrayModel:
    """Prepared once for the inputs that vary. What they do not reach is worked out only here."""

    def __init__(
        self,
        base: Outcome,
        varied: Sequence[InputCell],
        wanted: Iterable[BoundTable],
        unrounded: BoundTable | None = None,
    ) -> None:
        """`unrounded` is a table whose formulas are to skip their rounding."""
        self._base, self._unrounded = base, unrounded
        self._codes: dict[str, float] = {}
        self._fixed: Values = {}
        self._values: Values = {}
        self._count, self._scratch = -1, Scratch()
        # For each table so far: which of its cells vary.
        self._varies: dict[str, np.ndarray[Any, Any]] = {}
        self._given: dict[str, dict[int, int]] = {}
        for n, (table, cell) in enumerate(varied):
            self._given.setdefault(table.name, {})[cell] = n
        self._steps: list[tuple[str, list[tuple[Any, Callable[[Values], Array]]]]] = []
        with np.errstate(all="ignore"):
            for table in wanted:
                self._prepare(table)

    def calculate(self, inputs: Array) -> Values:
        """Works out the tables for some scenarios, in arrays that the next call will write over.

        `inputs` has a row for each varied cell. A table that none reaches has one column.
        """
        if (count := inputs.shape[1]) != self._count:
            self._count, self._values = count, dict(self._fixed)
            for name, _ in self._steps:
                self._values[name] = np.repeat(self._fixed[name], count, axis=1)
        values = self._values
        values[""] = inputs
        with np.errstate(all="ignore"):
            for name, stages in self._steps:
                for cells, part in stages:
                    self._scratch.clear()
                    values[name][cells] = part(values)
        return values

    def gathered(self, table: Array, cells: Any) -> Array:
        """Picks some of a table's cells, into an array that will soon be written over."""
        if isinstance(cells, slice):
            return table[cells]
        # The default mode would go by way of a fresh array.
        return table.take(cells, 0, self._scratch.array(len(cells), table.shape[1]), mode="clip")

    def text_of(self, code: float) -> str | None:
        if code < TEXT_CODES:
            return None
        return next((text for text, own in self._codes.items() if own == code), None)

    def _number(self, value: Any) -> float:
        if isinstance(value, str):
            return self._codes.setdefault(value, TEXT_CODES * (2 + len(self._codes)))
        return np.nan if value is ERROR else float(value)

    def _prepare(self, table: BoundTable) -> None:
        if table.name in self._fixed:
            return
        for source in table.sources:
            self._prepare(self._base.model.tables[source.name])
        fixed = np.array([self._number(value) for value in self._base[table.name]])[:, None]
        self._fixed[table.name] = fixed
        varies = self._varies[table.name] = np.zeros(table.size, dtype=bool)
        stages: list[tuple[Any, Callable[[Values], Array]]] = []
        if given := self._given.get(table.name):
            rows = _index(list(given.values()))
            stages.append((_index(list(given)), lambda values: values[""][rows]))
            varies[list(given)] = True
        for cells, term in table.stages:
            moving = np.flatnonzero(self._reached(term, len(cells))).tolist()
            if table is self._unrounded:
                moving, term = list(range(len(cells))), without_rounding(term)
            if moving:
                part = self._part(term if len(moving) == len(cells) else term.take(moving))
                targets = [cells[n] for n in moving]
                stages.append((_index(targets), _as_function(part)))
                varies[targets] = True
        if stages:
            self._steps.append((table.name, stages))

    def _reached(self, term: Term, size: int) -> np.ndarray[Any, Any]:
        """For each of the term's cells, whether it reads one that varies."""
        if isinstance(term, Lookup):
            return self._varies[term.shape.name][term.cells]
        if isinstance(term, Apply):
            return np.asarray(np.any([self._reached(o, size) for o in term.operands], axis=0))
        if isinstance(term, Sum):
            owners = np.repeat(np.arange(size), term.counts)
            return np.bincount(owners, self._reached(term.term, len(owners)), size) > 0
        return np.zeros(size, dtype=bool)

    def _part(self, term: Term) -> _Part:
        if isinstance(term, Fixed):
            return np.array([[self._number(term.value)]])
        if isinstance(term, Lookup):
            name = term.shape.name
            cells = _index(term.cells[:1] if len(set(term.cells)) == 1 else term.cells)
            if not self._varies[name][cells].any():
                return np.asarray(self._fixed[name][cells])
            return lambda values: self.gathered(values[name], cells)
        if isinstance(term, Sum) and term.reduction == LABEL_OF_MAX:
            # Arrays hold no labels, and no check reads one.
            return np.array([[np.nan]])
        if isinstance(term, Sum):
            return self._sum(term)
        assert isinstance(term, Apply)
        if term.operation in TEXT_OPERANDS:
            # Only numbers are varied, so text is as it is in the base.
            return np.array([[self._number(value)] for value in evaluate(term, self._base)])
        return self._applied(ARRAY_FUNCTIONS[term.operation], list(map(self._part, term.operands)))

    def _sum(self, total: Sum) -> _Part:
        """Sums with as many terms as each other are taken together."""
        reduce, size = ARRAY_REDUCTIONS[total.reduction], len(total.counts)
        terms_of = [list(range(*extent)) for extent in total.extents]
        if total.reduction == "SUM":
            matters = ~self._always_zero(total.term, sum(total.counts))
            terms_of = [[term for term in terms if matters[term]] for terms in terms_of]
        alike: dict[int, list[int]] = {}
        for cell, terms in enumerate(terms_of):
            if terms:
                alike.setdefault(len(terms), []).append(cell)
        order = [
            terms_of[c][n] for count, cells in alike.items() for n in range(count) for c in cells
        ]
        groups = [(count, len(cells), _index(cells)) for count, cells in alike.items()]

        def added(scratch: Scratch, terms: Array) -> Array:
            if len(terms) < len(order):
                terms = np.broadcast_to(terms, (len(order), terms.shape[1]))
            sums, start = scratch.array(size, terms.shape[1]), 0
            sums.fill(0)
            for count, width, cells in groups:
                group = terms[start : start + count * width].reshape(count, width, -1)
                sums[cells] = reduce(scratch, group)
                scratch.finish(sums)
                start += count * width
            return sums

        if not order:
            return np.zeros((1, 1))
        return self._applied(added, [self._part(total.term.take(order))])

    def _applied(self, function: Callable[..., Array], parts: Sequence[_Part]) -> _Part:
        if not any(map(callable, parts)):
            # This result is kept, so it must not be in the space that is used again.
            return function(Scratch(), *parts)
        getters = list(map(_as_function, parts))
        scratch = self._scratch
        return lambda values: scratch.finish(function(scratch, *[get(values) for get in getters]))

    def _always_zero(self, term: Term, size: int) -> np.ndarray[Any, Any]:
        """Ranges take in many cells that do not apply, and adding those changes nothing."""
        if isinstance(term, Lookup):
            name = term.shape.name
            return np.asarray(
                (self._fixed[name][term.cells, 0] == 0) & ~self._varies[name][term.cells]
            )
        return np.zeros(size, dtype=bool)


def _as_function(part: _Part) -> Callable[[Values], Array]:
    return part if callable(part) else lambda _: part
