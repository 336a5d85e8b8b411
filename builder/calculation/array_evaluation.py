"""Works out the same bound formulas as `outcome`, for many sets of inputs at once."""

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
# A part of a formula: its value if it depends on no varied input, or else a function to get it.
_Part = Array | Callable[[Values], Array]


def _index(cells: Sequence[int]) -> Any:
    """Returns a numpy index for these cells: a slice if possible, since that copies nothing."""
    step = cells[1] - cells[0] if len(cells) > 1 else 1
    if cells and step > 0 and list(cells) == list(range(cells[0], cells[-1] + 1, step)):
        return slice(cells[0], cells[-1] + 1, step)
    return np.array(cells, dtype=np.intp)


class ArrayModel:
    """Calculates tables for many scenarios at once, which all vary the same inputs.

    Whatever does not depend on those inputs is worked out just once, when the object is made.
    """

    def __init__(
        self,
        base: Outcome,
        varied: Sequence[InputCell],
        wanted: Iterable[BoundTable],
        unrounded: BoundTable | None = None,
    ) -> None:
        """Prepares the `wanted` tables and their sources. Inputs not `varied` come from `base`.

        `unrounded` is a table whose formulas are to skip their rounding.
        """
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
        """Returns each table's values by name, in arrays that the next call will write over.

        `inputs` has a row for each varied cell, and a column for each scenario. A table that
        depends on no varied cell comes back with one column.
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
        """Returns some cells of a table's array, in an array that will soon be written over."""
        if isinstance(cells, slice):
            return table[cells]
        # Without mode="clip", numpy would copy through a temporary array.
        return table.take(cells, 0, self._scratch.array(len(cells), table.shape[1]), mode="clip")

    def text_of(self, code: float) -> str | None:
        """Returns the text that a number in the arrays stands for, or None if it is not a code."""
        if code < TEXT_CODES:
            return None
        return next((text for text, its_code in self._codes.items() if its_code == code), None)

    def _number(self, value: Any) -> float:
        """Returns a value as the arrays hold it: a code for text, and NaN for an error."""
        if isinstance(value, str):
            return self._codes.setdefault(value, TEXT_CODES * (2 + len(self._codes)))
        return np.nan if value is ERROR else float(value)

    def _prepare(self, table: BoundTable) -> None:
        """Records the steps that recalculate a table's varying cells, after its sources' steps."""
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
            moving = np.flatnonzero(self._reads_varied(term, len(cells))).tolist()
            if table is self._unrounded:
                moving, term = list(range(len(cells))), without_rounding(term)
            if moving:
                part = self._prepare_term(term if len(moving) == len(cells) else term.take(moving))
                targets = [cells[n] for n in moving]
                stages.append((_index(targets), _as_function(part)))
                varies[targets] = True
        if stages:
            self._steps.append((table.name, stages))

    def _reads_varied(self, term: Term, size: int) -> np.ndarray[Any, Any]:
        """Returns, for each of the term's cells, whether it reads a cell that varies."""
        if isinstance(term, Lookup):
            return self._varies[term.shape.name][term.cells]
        if isinstance(term, Apply):
            return np.asarray(np.any([self._reads_varied(o, size) for o in term.operands], axis=0))
        if isinstance(term, Sum):
            owners = np.repeat(np.arange(size), term.counts)
            return np.bincount(owners, self._reads_varied(term.term, len(owners)), size) > 0
        return np.zeros(size, dtype=bool)

    def _prepare_term(self, term: Term) -> _Part:
        """Returns a term's values if they never vary, or else a function that calculates them."""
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
        return self._applied(
            ARRAY_FUNCTIONS[term.operation], list(map(self._prepare_term, term.operands))
        )

    def _sum(self, total: Sum) -> _Part:
        """Prepares a sum or other reduction. Cells with the same number of terms go together."""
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
        return self._applied(added, [self._prepare_term(total.term.take(order))])

    def _applied(self, function: Callable[..., Array], parts: Sequence[_Part]) -> _Part:
        """Applies a function to the parts now if none varies, or returns a function to do it."""
        if not any(map(callable, parts)):
            # This result is kept, so it must not be in the shared scratch space.
            return function(Scratch(), *parts)
        getters = list(map(_as_function, parts))
        scratch = self._scratch
        return lambda values: scratch.finish(function(scratch, *[get(values) for get in getters]))

    def _always_zero(self, term: Term, size: int) -> np.ndarray[Any, Any]:
        """Returns, for each of the term's cells, whether it is known to be 0 in every scenario.

        Sums over ranges include many cells that do not apply, and skipping those saves time.
        """
        if isinstance(term, Lookup):
            name = term.shape.name
            return np.asarray(
                (self._fixed[name][term.cells, 0] == 0) & ~self._varies[name][term.cells]
            )
        return np.zeros(size, dtype=bool)


def _as_function(part: _Part) -> Callable[[Values], Array]:
    return part if callable(part) else lambda _: part
