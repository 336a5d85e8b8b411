"""Fits what a file holds to a model, and finds all that is wrong with it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from builder.binding.model import Model
from builder.binding.shape import CellName
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem, unreadable
from builder.inputs.cell_matching import MatchedCells
from builder.inputs.file_warnings import (
    constant_mismatches,
    result_mismatches,
    signs_of_cutting,
    unread_tables,
)
from builder.inputs.overrides import replace_inputs
from builder.inputs.table_values import values_of
from builder.reading.cell_values import NumberReader
from builder.reading.source import Source


class Loaded(NamedTuple):
    """Inputs in their model, with the warnings about them."""

    outcome: Outcome
    warnings: list[Problem]


class UnsoundInputsError(InputError):
    """Inputs have errors. `outcome` has as much of them as could be read."""

    def __init__(self, problems: Iterable[Problem], outcome: Outcome | None = None) -> None:
        super().__init__(problems)
        self.outcome = outcome


# Figures that take the place of some of a file's inputs.
Settings = tuple[tuple[CellName, float], ...]


def check_inputs(
    source: Source,
    model: Model,
    is_priced: bool = True,
    may_lack: Collection[int] = (),
    settings: Settings = (),
) -> Loaded:
    """Reads a file's cells into a model, and returns the outcome with warnings about the file.

    Any error raises `InputError`, with every problem. Warnings about results are left to the
    caller. Without `is_priced`, inputs may be empty and the rules' checks are not run. Problems in
    the tables that `may_lack` numbers are dropped. `settings` replace figures in the file.
    """
    is_refused = any(problem.is_error for problem in source.problems)
    if not is_refused and not source.tables.keys() & {t.number for t in model.inputs}:
        first = model.inputs[0]
        raise unreadable(
            source.file,
            f"it holds no {model.methodology.name} inputs. "
            f'Wanted numbered tables, from "{first.number}. {first.title}" on.',
        )
    matches = [MatchedCells(table, source, model) for table in model.inputs]
    numbers = NumberReader(
        (
            found.cell
            for matched in matches
            for cell, entry in matched.table.entries.items()
            if entry.allowed
            for found in matched.given.get(cell, ())
        ),
        source.delimiter,
    )
    outcome = Outcome(
        model,
        {matched.table.name: values_of(matched, numbers, not is_priced) for matched in matches},
        source.file,
    )
    if settings:
        outcome = replace_inputs(outcome, dict(settings))
        numbers_set = Counter(name.table for name, _ in settings)
        may_lack = [
            *may_lack,
            *(t.number for t in model.inputs if numbers_set[t.number] == len(t.entries)),
        ]
    problems = [
        *source.problems,
        *(p for m in matches for p in m.problems if p.table not in may_lack),
    ]
    problems += [
        *model.core.warnings,
        *(p for p in unread_tables(source, model, numbers) if p.table not in may_lack),
        *signs_of_cutting(source, model),
    ]
    problems += constant_mismatches(source, model, numbers)
    errors = [problem for problem in problems if problem.is_error]
    if is_priced and errors:
        problems += _independent_check_problems(errors, outcome)
    elif is_priced:
        problems += (p for m in matches if not settings for p in result_mismatches(m, outcome))
        flagged = outcome.problems()
        problems += flagged if any(problem.is_error for problem in flagged) else []
    problems.sort(key=lambda problem: (not problem.is_error, problem.table or 0))
    if problems and problems[0].is_error:
        raise UnsoundInputsError(problems, outcome)
    return Loaded(outcome, problems)


def _independent_check_problems(errors: Sequence[Problem], outcome: Outcome) -> Iterator[Problem]:
    """Yields the problems that the rules' checks flag, but for those that `errors` may explain."""
    model, places = outcome.model, {(error.table, error.row) for error in errors}
    spoilt = {error.table for error in errors}
    for table in model.tables.values():
        if table.definition.check:
            is_clear = not spoilt & {shape.number for shape in model.upstream(table)}
            for problem in outcome.flagged(table):
                is_echo = {(problem.table, problem.row), (problem.table, None)} & places
                is_about_an_input = problem.row and model.by_number[problem.table or 0].entries
                if is_clear or (is_about_an_input and not is_echo):
                    yield problem
