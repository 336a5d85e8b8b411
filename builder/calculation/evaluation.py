"""Works out a bound formula for one set of inputs."""

from collections.abc import Mapping, Sequence
from typing import Any

from builder.binding.terms import Apply, Fixed, Lookup, Sum, Term
from builder.calculation.arithmetic import ERROR, FAILURES, FUNCTIONS, REDUCTIONS, guarded
from builder.language.operations import LABEL_OF_MAX


def evaluate(term: Term, values: Mapping[str, Sequence[Any]]) -> Sequence[Any]:
    """One value for each of the term's cells, given the values of tables by name."""
    if isinstance(term, Lookup):
        return term.gather(values[term.shape.name])
    if isinstance(term, Apply):
        function = FUNCTIONS[term.operation]
        columns = [evaluate(operand, values) for operand in term.operands]
        try:
            return list(map(function, *columns))
        except FAILURES:
            return [guarded(function, *row) for row in zip(*columns, strict=True)]
    if isinstance(term, Sum) and term.reduction == LABEL_OF_MAX:
        figures = evaluate(column := term.term, values)
        assert isinstance(column, Lookup)
        rows = [guarded(lambda n: max(n, key=figures.__getitem__), range(*x)) for x in term.extents]
        return [n if n is ERROR else column.shape.labels_at(column.cells[n])[0] for n in rows]
    if isinstance(term, Sum):
        reduce, terms = REDUCTIONS[term.reduction], evaluate(term.term, values)
        try:
            return [reduce(terms[start:end]) for start, end in term.extents]
        except FAILURES:
            return [guarded(reduce, terms[start:end]) for start, end in term.extents]
    assert isinstance(term, Fixed)
    return [term.value] * term.size
