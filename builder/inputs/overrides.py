"""Prices again with some inputs changed, quickly enough to sweep an assumption."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real

from builder.binding.bound_table import BoundTable
from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, InputError, Problem
from builder.inputs.built_in import blank
from builder.inputs.cell_names import finder_for, table_named
from builder.inputs.table_values import out_of_range

# A `CellName` as a user's program may spell it, with a table's name in place of its number.
InputKey = tuple[int | str, str, str]


def replace_and_check_inputs(
    outcome: Outcome, changes: Mapping[InputKey, Value], is_unchecked: bool = False
) -> Outcome:
    """Returns a new outcome with some inputs changed. A bad value or check raises `InputError`.

    Only the changed inputs are tested against their ranges. With `is_unchecked`, all inputs are.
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
    """Returns the table and cell number of the input that a (table, row, column) key names.

    Raises `Error` if there is no such input, and suggests the nearest label.
    """
    if not (isinstance(key, tuple) and [type(label) for label in key[1:]] == [str, str]):
        raise Error(f'{key!r} is not a table, row and column. Give an only row or column as "".')
    table, row, column = table_named(key[0], outcome.model), *key[1:]
    try:
        cell = finder_for(table, outcome.model).cell(row, column)
    except Error as error:
        raise InputError([Problem(True, outcome.file, str(error), table.number)]) from None
    if cell not in table.entries:
        message = "it is not an input."
        raise InputError([Problem(True, outcome.file, message, table.number, row, column)])
    return table, cell


def replace_inputs(outcome: Outcome, changes: Mapping[InputKey, Value]) -> Outcome:
    """Returns a new outcome with some inputs changed. The new values are not checked."""
    inputs = {name: list(values) for name, values in outcome.inputs.items()}
    for key, value in changes.items():
        table, cell = input_cell(outcome, key)
        inputs[table.name][cell] = value
    return Outcome(outcome.model, inputs, outcome.file)


def reset_tables(outcome: Outcome, tables: Iterable[BoundTable]) -> Outcome:
    """Returns a new outcome with these input tables emptied, but for the rules' defaults."""
    fresh = blank(outcome.model).inputs
    inputs = {**outcome.inputs, **{table.name: fresh[table.name] for table in tables}}
    return Outcome(outcome.model, inputs, outcome.file)
