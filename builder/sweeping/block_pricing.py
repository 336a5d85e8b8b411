"""Prices a block of scenarios, and says why each one that fails does."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from builder.binding.bound_table import INPUT, BoundTable
from builder.calculation.array_arithmetic import TEXT_CODES, Array
from builder.calculation.array_evaluation import ArrayModel, InputCell, Values
from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem
from builder.inputs.table_values import out_of_range
from builder.language.checks import FLAG
from builder.language.definition import WARNING
from builder.language.quantities import DUST, Range

# Larger blocks fall out of the processor's cache, and smaller ones spend their time in Python.
_BLOCK = 200


def blocks(count: int) -> Iterator[slice]:
    """Yields slices that split `count` scenarios into blocks, each to be priced in one go."""
    return (slice(start, min(start + _BLOCK, count)) for start in range(0, count, _BLOCK))


class Priced(NamedTuple):
    """The results for one block of scenarios. Pricing the next block may write over its arrays."""

    # By name, the tables that were wanted. A scenario that fails has NaN throughout.
    tables: Values
    # Why each failed scenario fails, by its position in the block.
    failures: dict[int, Problem]
    # If warnings were asked for: those that each scenario has and the base inputs do not.
    warnings: dict[int, list[Problem]]


class BlockPricer:
    """Prices many scenarios that vary the same inputs, a block of them at a time."""

    def __init__(
        self,
        base: Outcome,
        varied: Sequence[InputCell],
        wanted: Iterable[BoundTable],
        is_for_effects: bool = False,
        warns: bool = False,
    ) -> None:
        """Prepares to calculate the `wanted` tables, with inputs not `varied` taken from `base`.

        With `is_for_effects`, prices are not rounded and the ranges of inputs are not checked. With
        `warns`, the results include warnings.
        """
        self._base, self._varied, self._wanted = base, varied, list(wanted)
        self._is_for_effects, model = is_for_effects, base.model
        prices = model.tables[model.methodology.roles.prices]
        checks = {
            t: c for t in model.tables.values() if (c := t.definition.check) and c.is_reported
        }
        self._checks = [table for table in checks if table.definition.stops_commands]
        self._vital = [*self._checks, prices]
        self._warning = [t for t, check in checks.items() if warns and check.level == WARNING]
        needed = [*self._vital, *self._warning, *self._wanted]
        self.arrays = ArrayModel(base, varied, needed, prices if is_for_effects else None)
        ranges = [table.entries[cell].allowed or Range() for table, cell in varied]
        self._low, self._high, self._needed = (
            np.array([getattr(allowed, end) for allowed in ranges], dtype=float).reshape(-1, 1)
            for end in ("low", "high", "needed")
        )
        self._may_empty = list(self._blocks_that_could_be_emptied())

    def _blocks_that_could_be_emptied(self) -> Iterator[list[int]]:
        """Yields each group of inputs that must not be all 0, but that a scenario could make so.

        A group is given as the positions of its cells among the varied inputs.
        """
        rows = {(table.name, cell): n for n, (table, cell) in enumerate(self._varied)}
        for table in dict.fromkeys(table for table, _ in self._varied):
            for block in table.blocks:
                allowed = table.entries[block.cells[0]].allowed if block.kind == INPUT else None
                unvaried = (c for c in block.cells if (table.name, c) not in rows)
                if (
                    allowed
                    and allowed.some_needed
                    and not any(self._base[table.name][c] for c in unvaried)
                ):
                    yield [rows[table.name, c] for c in block.cells if (table.name, c) in rows]

    def price(self, inputs: Array) -> Priced:
        """Prices one block of scenarios, and returns the wanted tables and any failures.

        `inputs` has a row for each varied cell, and a column for each scenario.
        """
        failures: dict[int, Problem] = {}
        if not self._is_for_effects:
            nearest = np.clip(inputs, self._low, self._high)
            inputs = np.where(np.abs(inputs - nearest) <= DUST, nearest, inputs)
            failures = self._out_of_range(inputs, nearest)
        values, count = self.arrays.calculate(inputs), inputs.shape[1]
        for table in self._vital:
            figures = values[table.name]
            is_sound = (figures.max(axis=0) < TEXT_CODES) & (figures.min(axis=0) > -TEXT_CODES)
            for n in np.flatnonzero(~np.broadcast_to(is_sound, count)).tolist():
                if n not in failures and (errors := self._outcome_of(inputs[:, n]).errors()):
                    failures[n] = errors[0]
        for table in self._checks:
            for n, problem in self._flagged(table, values[table.name], count, failures):
                failures[n] = problem
        warnings: dict[int, list[Problem]] = {}
        for table in self._warning:
            for n, problem in self._flagged(table, values[table.name], count, failures):
                warnings.setdefault(n, []).append(problem)
        tables = {t.name: np.broadcast_to(values[t.name], (t.size, count)) for t in self._wanted}
        if failures:
            has_failed = np.isin(np.arange(count), list(failures))
            tables = {name: np.where(has_failed, np.nan, table) for name, table in tables.items()}
        return Priced(tables, failures, warnings)

    def _out_of_range(self, inputs: Array, nearest: Array) -> dict[int, Problem]:
        """Returns an error for each scenario with an input missing or out of range, by position.

        `nearest` is the inputs, clipped to their ranges.
        """
        is_bad = np.where(inputs == 0, self._needed > 0, inputs != nearest)
        for rows in self._may_empty:
            is_bad[rows[0]] |= ~inputs[rows].any(axis=0)
        failures = {}
        for n in np.flatnonzero(is_bad.any(axis=0)).tolist():
            table, cell = self._varied[int(is_bad[:, n].argmax())]
            values = self._inputs_of(table, inputs[:, n])
            failures[n] = out_of_range(table, values, [cell], self._base.file)[0]
        return failures

    def _flagged(
        self, check: BoundTable, values: Array, count: int, failed: Container[int]
    ) -> Iterator[tuple[int, Problem]]:
        """Yields each scenario that a check flags, with the problem for its first flagged row.

        Skips the scenarios in `failed`, and rows that give the same warning for the base inputs.
        """
        flags = slice(column := check.columns.labels.index(FLAG), None, check.width)
        # A failure counts even if the base has it too, since a scenario may be meant to cure it.
        is_sound = np.array(
            [check.definition.can_fail or not flag for flag in self._base[check.name][flags]],
            dtype=bool,
        )
        is_new = (values[flags] != 0) & is_sound[:, None]
        is_flagged = np.broadcast_to(is_new, (len(check.rows), count))
        for n in np.flatnonzero(is_flagged.any(axis=0)).tolist():
            if n not in failed:
                row = int(is_flagged[:, n].argmax())
                figures = values[row * check.width : (row + 1) * check.width, n % values.shape[1]]
                others = [self.arrays.text_of(x) or x for x in np.delete(figures, column).tolist()]
                yield n, self._base.problem(check, check.rows.labels[row], others)

    def _inputs_of(self, table: BoundTable, scenario: Array) -> list[Value]:
        """Returns an input table's values in a scenario: the base's, with the varied cells set."""
        values = list(self._base.inputs[table.name])
        for (owner, cell), value in zip(self._varied, scenario.tolist(), strict=True):
            if owner is table:
                values[cell] = value
        return values

    def _outcome_of(self, scenario: Array) -> Outcome:
        """Returns an ordinary outcome for one scenario, which can say why the scenario fails."""
        tables = dict.fromkeys(table for table, _ in self._varied)
        changed = {table.name: self._inputs_of(table, scenario) for table in tables}
        return Outcome(self._base.model, {**self._base.inputs, **changed}, self._base.file)


def unrounded_prices(base: Outcome, changes: Sequence[Mapping[InputCell, float]]) -> Array:
    """Returns prices before rounding, with a row for each cell and a column for each scenario.

    Each item of `changes` is a scenario: new values for a few of the base's inputs.
    """
    prices = base.model.tables[base.model.methodology.roles.prices]
    varied = list(dict.fromkeys(place for change in changes for place in change))
    rows = {place: n for n, place in enumerate(varied)}
    base_values = np.array([base[table.name][cell] for table, cell in varied])
    pricer = BlockPricer(base, varied, [prices], is_for_effects=True)
    results = np.empty((prices.size, len(changes)))
    for block in blocks(len(changes)):
        inputs = np.repeat(base_values[:, None], block.stop - block.start, axis=1)
        for scenario, change in enumerate(changes[block]):
            inputs[[rows[place] for place in change], scenario] = list(change.values())
        results[:, block] = pricer.price(inputs).tables[prices.name]
    return results
