"""Splits a table's cells among the branches of its `cases`."""

from collections.abc import Iterable, Iterator
from itertools import compress, filterfalse, repeat
from typing import NamedTuple

from builder.binding.binder import ABSENT, Binder
from builder.binding.shape import TableShape
from builder.errors import RuleError
from builder.labels import suggestion
from builder.language.axes import Axis, Pairs
from builder.language.formula import (
    NOTHING,
    OTHERWISE,
    Cases,
    Fold,
    Formula,
    Has,
    Table,
    Test,
    Total,
)

THE_REST = "the rest"


class HasFigure(str):
    """The words for a `Has` condition. `table` is the table, or the part of one, that it tests."""

    table: Table


class OnAxis(str):
    """The name of an axis that is a case's condition. `labels` has the labels of its members."""

    labels: frozenset[str]


class Branch(NamedTuple):
    """Cells that share one formula, which has no `cases` left in it."""

    conditions: tuple[str, ...]
    cells: list[int]
    formula: Formula


def branches(formula: Formula, cells: list[int], shape: TableShape, binder: Binder) -> list[Branch]:
    """Splits cells among a formula's `cases`, and returns a branch for each formula that results.

    Cells whose formula is NOTHING are left out. Raises RuleError if no case covers a cell.
    """
    whole = Branch((), cells, _unfolded(formula, binder))
    return [branch for branch in _split(whole, shape, binder) if branch.formula is not NOTHING]


def _unfolded(formula: Formula, binder: Binder) -> Formula:
    """Returns the formula with each `fold` written out, one step for each member of its axis."""
    if isinstance(formula, Fold):
        result = formula.parts[0]
        for member in binder.members.of(formula.over):
            result = formula.step(result, str(member))
        return _unfolded(result, binder)
    return formula.with_parts(list(map(_unfolded, formula.parts, repeat(binder))))


def _split(branch: Branch, shape: TableShape, binder: Binder) -> Iterator[Branch]:
    """Yields the branches that result from splitting a branch until it has no `cases` left."""
    choice = _first_cases(branch.formula)
    if choice is None:
        yield branch
        return
    left = branch.cells
    for condition, part in zip(choice.conditions, choice.parts, strict=True):
        tests = condition if isinstance(condition, tuple) else (condition,)
        taken, words = left, []
        for test in tests:
            if test is not OTHERWISE:
                taken = list(compress(taken, _passes(test, shape, taken, binder)))  # type: ignore[arg-type]
                words.append(_words(test, shape, binder))  # type: ignore[arg-type]
        if condition is not OTHERWISE:
            case = choice.source_line, ", ".join(words)
            binder.cases_taken[case] = bool(taken) or binder.cases_taken.get(case, False)
        if taken:
            if condition is OTHERWISE and len(taken) < len(branch.cells):
                words = [THE_REST]
            chosen = _replaced(branch.formula, choice, part)
            conditions = tuple(dict.fromkeys([*branch.conditions, *words]))
            yield from _split(Branch(conditions, taken, chosen), shape, binder)
            left = list(filterfalse(set(taken).__contains__, left))
    if left:
        raise RuleError(f"no case covers {shape.points(left).label(0)}")


def _passes(test: Test, shape: TableShape, cells: list[int], binder: Binder) -> Iterable[bool]:
    """Returns, for each of these cells, whether it meets one condition of a case."""
    if isinstance(test, Has):
        live = binder.scope[test.table.name].live
        return [
            cell != ABSENT and bool(live[cell])
            for cell in binder.locate(test.table, shape.points(cells))
        ]
    if isinstance(test, str):
        found = shape.dimension_with(test)
        if found is None and any(binder.members.ever_had(d, test) for d in shape.dimensions):
            return [False] * len(cells)
        if found is None:
            hint = suggestion(test, [*shape.rows.labels, *shape.columns.labels])
            raise RuleError(f'it has no row or column "{test}" for a case to cover.{hint}')
        return map(shape.cells_with(*found).__contains__, cells)
    if not isinstance(test, Axis | Pairs):
        raise RuleError("cases() chooses by label or by a view of an axis. For figures, use when()")
    span = binder.members.span(test)
    if not set(span.dimensions) <= set(shape.dimensions):
        raise RuleError(f"it has a case for {test.name}, but no such axis")
    points = shape.points(cells)
    keys = zip(*(points.keys[dimension] for dimension in span.dimensions), strict=True)
    return map(span.positions.__contains__, keys)


def _words(test: Test, shape: TableShape, binder: Binder) -> str:
    """Returns one condition of a case in words."""
    if isinstance(test, Has):
        words = HasFigure(f"where table {binder.scope[test.table.name].number} has a figure")
        words.table = test.table
        return words
    if isinstance(test, str):
        return shape.caption(test)
    name = OnAxis(test.name)
    name.labels = frozenset(binder.members.span(test).labels)
    return name


def _first_cases(formula: Formula) -> Cases | None:
    """Returns the first `cases` in a formula that is not inside a sum, or None."""
    if isinstance(formula, Cases):
        return formula
    if not isinstance(formula, Total):
        for part in formula.parts:
            if (found := _first_cases(part)) is not None:
                return found
    return None


def _replaced(formula: Formula, old: Formula, new: Formula) -> Formula:
    """Returns a copy of the formula with `new` wherever it has the very object `old`."""
    if formula is old:
        return new
    return formula.with_parts([_replaced(part, old, new) for part in formula.parts])
