"""Moves inputs to other rules. A figure goes only to a cell with the same labels and unit."""

from collections.abc import Mapping
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome, Value
from builder.inputs.label_matching import merged_rows
from builder.inputs.table_values import fill_gaps
from builder.labels import plain

# A table's number, a row's and a column's label, and a unit.
_InputKey = tuple[int, str, str, str]


class Carrying(NamedTuple):
    """Inputs that were moved to a new model, with the cells left empty, defaulted or dropped."""

    outcome: Outcome
    # New numeric inputs that are empty, and those that took the rules' own default.
    empty: dict[BoundTable, list[int]]
    defaulted: dict[BoundTable, list[int]]
    # The old model's inputs that held something and have no place in the new.
    dropped: dict[BoundTable, list[int]]


def carry_inputs(old: Outcome, model: Model) -> Carrying:
    """Copies an outcome's inputs into another model, and lists the cells that found no match.

    Cells match by table number, labels and unit. A row that was merged away goes to the row that
    absorbed it.
    """
    spellings = {plain(other): plain(usual) for other, usual in model.core.spellings.items()}
    keys = {_key(table, cell) for table in model.inputs for cell in table.entries}
    waiting = {
        _key(table, cell, {} if _key(table, cell) in keys else spellings): (table, cell)
        for table in old.model.inputs
        for cell in table.entries
    }
    inputs: dict[str, list[Value]] = {}
    result = Carrying(Outcome(model, inputs, old.file), {}, {}, {})
    for table in model.inputs:
        values = inputs[table.name] = [None] * table.size
        kept = {cell for cell in table.entries if _key(table, cell) in waiting}
        for cell in kept:
            source, place = waiting.pop(_key(table, cell))
            values[cell] = old.inputs[source.name][place]
        for label, row in merged_rows(table).items():
            for cell in (cell for cell in table.entries if cell // table.width == row):
                number, _, column, unit = _key(table, cell)
                key = number, plain(label), column, unit
                if key not in waiting:
                    continue
                source, place = waiting[key]
                current, other = values[cell], old.inputs[source.name][place]
                if table.definition.reading.adds_up or cell not in kept:
                    values[cell] = float(current) + float(other or 0) if current else other
                    kept.add(cell)
                elif other != current:
                    # The remaining row keeps its own figure, so this one is dropped.
                    continue
                del waiting[key]
        fill_gaps(table, values, kept)
        if not (model.is_report(table) or table.definition.reading.is_sparse):
            for cell in (
                c for c, entry in table.entries.items() if entry.allowed and c not in kept
            ):
                gaps = result.empty if values[cell] is None else result.defaulted
                gaps.setdefault(table, []).append(cell)
    for table, cell in waiting.values():
        value, default = old.inputs[table.name][cell], table.entries[cell].default
        is_default = default and value == default(*table.members_at(cell))
        if value and not is_default and not old.model.is_report(table):
            result.dropped.setdefault(table, []).append(cell)
    return result


def _key(table: BoundTable, cell: int, spellings: Mapping[str, str] | None = None) -> _InputKey:
    """Returns what identifies an input in any model: its table's number, plain labels and unit."""
    row, column = map(plain, table.labels_at(cell))
    return table.number, (spellings or {}).get(row, row), column, table.units[cell].name
