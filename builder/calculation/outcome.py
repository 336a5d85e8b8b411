"""A model's values for one set of inputs. A table is calculated when it is first wanted."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.pairing import EARLIER_SUFFIX
from builder.binding.shape import CellName
from builder.binding.terms import Apply, Fixed, Lookup, Sum, Term, without_rounding
from builder.calculation.arithmetic import (
    ERROR,
    FAILURES,
    FUNCTIONS,
    REDUCTIONS,
    TYPED_ZERO,
    result_or_error,
)
from builder.errors import Flagged, Problem
from builder.labels import readable
from builder.language.checks import FLAG
from builder.language.definition import FAILURE, NOTE
from builder.language.operations import LABEL_OF_MAX

Value = float | str | None
# For each input table, by name, a value for every cell. None is an empty cell.
Inputs = Mapping[str, Sequence[Value]]


class Outcome(dict[str, list[Any]]):
    """A model's values for one set of inputs: a list for each table, by the table's name.

    A table is calculated when it is first looked up. Empty cells hold 0.
    """

    def __init__(self, model: Model, inputs: Inputs, file: str = "") -> None:
        super().__init__()
        self.model, self.inputs, self.file = model, inputs, file

    def __missing__(self, name: str) -> list[Any]:
        return self.calculate(self.model.tables[name])

    def calculate(self, table: BoundTable) -> list[Any]:
        """Calculates, stores and returns a table's values.

        The table need not be in the model, so long as the tables that it reads are.
        """
        name = table.name
        values = self[name] = table.initial.copy()
        if name in self.inputs:
            given = self.inputs[name]
            for cell in table.entries:
                values[cell] = given[cell] or (TYPED_ZERO if given[cell] == 0 else 0.0)
        for cells, term in table.stages:
            for cell, value in zip(cells, evaluate(term, self), strict=True):
                values[cell] = value
        return values

    def unrounded(self, table: BoundTable) -> list[Any]:
        """Returns a table's values as they would be if that table's formulas did not round."""
        values = self[table.name].copy()
        sources = {**self, table.name: values}
        for cells, term in table.stages:
            for cell, value in zip(cells, evaluate(without_rounding(term), sources), strict=True):
                values[cell] = value
        return values

    def shown(self, table: BoundTable) -> list[Value]:
        """Returns a table's values as a workbook shows them, with None in the empty cells."""
        values: list[Value] = [
            value if live else None
            for value, live in zip(self[table.name], table.live, strict=True)
        ]
        for cell in table.entries:
            values[cell] = self.inputs[table.name][cell] if table.name in self.inputs else None
        return values

    def is_filled_in(self, table: BoundTable) -> bool:
        """Whether any of a table's inputs differs from what a blank workbook would hold."""
        return any(
            self.inputs[table.name][cell]
            != ((entry.default and entry.default(*table.members_at(cell))) or None)
            for cell, entry in table.entries.items()
        )

    def rows(self, name: str) -> dict[str, dict[str, Any]]:
        """Returns a table's values by row label and then column label, with None in empty cells."""
        table = self.model.tables[name]
        values, columns = self.shown(table), table.columns.labels
        return {
            label: dict(zip(columns, values[row * table.width :], strict=False))
            for row, label in enumerate(table.rows.labels)
        }

    @property
    def identity(self) -> tuple[str, ...]:
        """The owner, year and version of the inputs."""
        table = self.model.tables[self.model.methodology.roles.identity]
        return tuple(str(value or "") for value in self.shown(table))

    def problems(self, tables: Sequence[BoundTable] | None = None) -> list[Problem]:
        """Returns the errors and warnings from the checks among these tables (by default, all).

        If a cell of these tables cannot be calculated, returns just one error, for the root cause.
        """
        everything = list(self.model.tables.values())
        wanted = everything if tables is None else tables
        if any(_first_error(self[table.name]) is not None for table in wanted):
            return [self._first_cause()]
        return [problem for table in wanted for problem in self.flagged(table)]

    def errors(self) -> list[Problem]:
        """Returns the errors that make the prices unfit to use, calculating only what it must."""
        tables = self.model.tables.values()
        fatal = [t for t in tables if t.definition.stops_commands]
        return self.problems([*fatal, self.model.tables[self.model.methodology.roles.prices]])

    def flagged(self, table: BoundTable) -> Iterator[Problem]:
        """Yields a problem for each row that a check flags.

        Yields nothing if the table is not a check, is only a note, or is shown only in the
        workbook.
        """
        check = table.definition.check
        if check is None or check.level == NOTE or not check.is_reported:
            return
        for label, row in self.rows(table.name).items():
            if row[FLAG] is not ERROR and row[FLAG]:
                yield self.problem(table, label, [v for column, v in row.items() if column != FLAG])

    def problem(self, table: BoundTable, label: str, figures: Sequence[Value]) -> Problem:
        """Returns the error or warning for a check's flagged row, with `figures` in its message."""
        check = table.definition.check
        assert check
        words = check.message if isinstance(check.message, str) else check.message[label]
        message = words.format(*map(readable, figures)).replace("£-", "-£")
        if table.name.endswith(EARLIER_SUFFIX):
            message = f"under the earlier rules, {message}"
        if isinstance(check.about, str):
            name, place = check.about, label if table.rows.dimensions else None
        else:
            name, place = check.about[label], None
        about = self.model.tables.get(name, table)
        where = about.number, place, check.column
        return Flagged(check.level == FAILURE, self.file, message, *where, check=table.title)

    def _empty_input_behind(self, failing: BoundTable) -> CellName | None:
        """Finds an empty input that a private amendment added, and that makes a table fail."""
        upstream = self.model.upstream(failing)
        empty = [
            (table, cell)
            for table in self.model.core.proposed_inputs
            for cell, entry in table.entries.items()
            if table in upstream and entry.allowed and self.inputs[table.name][cell] is None
        ]

        def fails_with_only(left_empty: Sequence[tuple[BoundTable, int]]) -> bool:
            inputs = {name: list(values) for name, values in self.inputs.items()}
            for table, cell in set(empty) - set(left_empty):
                # Any figure will do that is not 0, nor 1 either, since a rule may divide by 1 - x.
                inputs[table.name][cell] = 0.37
            return _first_error(Outcome(self.model, inputs)[failing.name]) is not None

        if not empty or fails_with_only([]):
            return None
        table, cell = next((one for one in empty if fails_with_only([one])), empty[0])
        return table.name_of(cell)

    def _first_cause(self) -> Problem:
        """Returns the error for a table that cannot be calculated although its sources can.

        If an empty input of a private amendment is to blame, the error names that input instead.
        """
        failing = {
            table.name: cell
            for table in self.model.tables.values()
            if (cell := _first_error(self[table.name])) is not None
        }
        table = next(
            table
            for table in map(self.model.tables.__getitem__, failing)
            if not any(source.name in failing for source in table.sources)
        )
        if empty := self._empty_input_behind(table):
            message = f"it is empty, which counts as 0, and table {table.number} then divides by 0."
            return Problem(True, self.file, f"{message} Give it a figure.", *empty)
        message = "cannot be calculated: it divides by 0 or overflows with these inputs."
        return Problem(
            True, self.file, message, table.number, *table.labels_at(failing[table.name])
        )


def _first_error(values: list[Any]) -> int | None:
    """Returns the position of the first value that is an error, infinite or NaN, or None."""
    try:
        if math.isfinite(sum(values)):
            return None
    except TypeError:
        pass
    for cell, value in enumerate(values):
        if value is ERROR or not (isinstance(value, str) or math.isfinite(value)):
            return cell
    return None


def evaluate(term: Term, values: Mapping[str, Sequence[Any]]) -> Sequence[Any]:
    """Returns one value for each of the term's cells, given the values of tables by name."""
    if isinstance(term, Lookup):
        return term.gather(values[term.shape.name])
    if isinstance(term, Apply):
        function = FUNCTIONS[term.operation]
        columns = [evaluate(operand, values) for operand in term.operands]
        try:
            return list(map(function, *columns))
        except FAILURES:
            return [result_or_error(function, *row) for row in zip(*columns, strict=True)]
    if isinstance(term, Sum) and term.reduction == LABEL_OF_MAX:
        figures = evaluate(column := term.term, values)
        assert isinstance(column, Lookup)
        rows = [
            result_or_error(lambda n: max(n, key=figures.__getitem__), range(*x))
            for x in term.extents
        ]
        return [n if n is ERROR else column.shape.labels_at(column.cells[n])[0] for n in rows]
    if isinstance(term, Sum):
        reduce, terms = REDUCTIONS[term.reduction], evaluate(term.term, values)
        try:
            return [reduce(terms[start:end]) for start, end in term.extents]
        except FAILURES:
            return [result_or_error(reduce, terms[start:end]) for start, end in term.extents]
    assert isinstance(term, Fixed)
    return [term.value] * term.size
