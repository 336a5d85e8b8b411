"""Inputs that come from no file: a blank workbook's, and the invented example's."""

from builder.binding.model import Model
from builder.calculation.outcome import Outcome, Value
from builder.files.cells import Cell
from builder.inputs.table_values import fill_gaps
from builder.reading.source import Found, Source

EXAMPLE = "example"


def blank(model: Model) -> Outcome:
    inputs: dict[str, list[Value]] = {table.name: [None] * table.size for table in model.inputs}
    for table in model.inputs:
        fill_gaps(table, inputs[table.name], set())
    return Outcome(model, inputs, "blank")


def example_source(model: Model) -> Source:
    """The example has figures for every rule set, and leaves out its empty cells."""
    figures = {
        (n, row, column): value
        for n, row, column, value in model.methodology.example(model.rules.names)
    }
    source = Source(EXAMPLE)
    for table in model.inputs:
        is_covered = any(number == table.number for number, _, _ in figures)
        for cell, entry in table.entries.items():
            row, column = table.labels_at(cell)
            value = figures.get((table.number, row, column))
            value = figures.get((table.number, "", column)) if value is None else value
            is_optional = entry.default or row in table.definition.reading.optional
            if value is not None or (is_covered and not is_optional):
                source.add(table.number, Found(row, column, None, Cell(value)))
    return source
