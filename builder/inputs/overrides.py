"""Prices again with some inputs changed, quickly enough to sweep an assumption."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real

from builder.binding.bound_table import BoundTable
from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, InputError, Problem
from builder.inputs.built_in import blank
from builder.inputs.label_matching import has_a_pattern
from builder.inputs.table_values import out_of_range
from builder.labels import plain, suggestion

# A table's number or name, then a row's and a column's label. An only row or column can be "".
InputKey = tuple[int | str, str, str]


def changed(
    outcome: Outcome, changes: Mapping[InputKey, Value], is_unchecked: bool = False
) -> Outcome:
    """Returns the same model with some inputs changed. A check that fails raises `InputError`.

    `is_unchecked` says that the other inputs have not been tested against their ranges yet.
    """
    inputs, problems = dict(outcome.inputs), []
    touched: dict[BoundTable, list[int]] = {}
    for key, value in changes.items():
        table, cell = input_cell(outcome, key)
        _, row, column = key
        allowed = table.entries[cell].allowed
        if isinstance(value, Real) and not isinstance(value, bool) and allowed:
            value = math.inf if abs(value) > 1e300 else allowed.without_dust(float(value))
        elif value is not None and (allowed or not isinstance(value, str)):
            message = f"found {value!r}; wanted {allowed or 'text'}."
            problems.append(
                Problem(True, outcome.file, message, table=table.number, row=row, column=column)
            )
            continue
        values = inputs[table.name] = list(inputs[table.name])
        values[cell] = value
        touched.setdefault(table, []).append(cell)
    if is_unchecked:
        touched = {table: list(table.entries) for table in outcome.model.inputs}
    for table, cells in touched.items():
        problems += out_of_range(table, inputs[table.name], cells, outcome.file)
    result = Outcome(outcome.model, inputs, outcome.file)
    if problems := problems or result.errors():
        raise InputError(problems)
    return result


def input_cell(outcome: Outcome, key: InputKey) -> tuple[BoundTable, int]:
    """Finds the input that a key names, or raises an error that offers the nearest label."""
    if not (isinstance(key, tuple) and [type(label) for label in key[1:]] == [str, str]):
        raise Error(f'{key!r} is not a table, row and column. Give an only row or column as "".')
    table = outcome.model.table(key[0])
    return table, _cell(table, key[1], key[2], outcome.file)


def _cell(table: BoundTable, row: str, column: str, file: str) -> int:
    place = []
    for label, span in ((row, table.rows), (column, table.columns)):
        known = {plain(span.labels[n]): n for n in range(len(span)) if n not in span.dividers}
        if (plain(label) not in known and (label or len(span) > 1)) or has_a_pattern(label, table):
            message = f'there is no row or column "{label}".{suggestion(label, span.labels)}'
            raise InputError([Problem(True, file, message, table.number)])
        place.append(known.get(plain(label), 0))
    if (cell := place[0] * table.width + place[1]) not in table.entries:
        raise InputError(
            [Problem(True, file, "it is not an input.", table=table.number, row=row, column=column)]
        )
    return cell


def overwritten(outcome: Outcome, changes: Mapping[InputKey, Value]) -> Outcome:
    """Returns the same model with some inputs changed, and checks nothing."""
    inputs = {name: list(values) for name, values in outcome.inputs.items()}
    for key, value in changes.items():
        table, cell = input_cell(outcome, key)
        inputs[table.name][cell] = value
    return Outcome(outcome.model, inputs, outcome.file)


def started_afresh(outcome: Outcome, tables: Iterable[BoundTable]) -> Outcome:
    """Returns the same model with these input tables as a blank workbook has them."""
    fresh = blank(outcome.model).inputs
    inputs = {**outcome.inputs, **{table.name: fresh[table.name] for table in tables}}
    return Outcome(outcome.model, inputs, outcome.file)
