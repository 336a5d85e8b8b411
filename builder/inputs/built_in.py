"""Inputs that come from no file: a blank workbook's, and the invented example's."""

from collections.abc import Collection
from itertools import product

from builder.binding.model import Model
from builder.calculation.outcome import Outcome, Value
from builder.files.cells import Cell
from builder.inputs.label_matching import merged_rows
from builder.inputs.table_values import fill_gaps
from builder.language.methodology import Methodology
from builder.reading.source import Found, Source

EXAMPLE = "example"


def blank(model: Model) -> Outcome:
    """Returns an outcome whose inputs are all empty, except where the rules give a default."""
    inputs: dict[str, list[Value]] = {table.name: [None] * table.size for table in model.inputs}
    for table in model.inputs:
        fill_gaps(table, inputs[table.name], set())
    return Outcome(model, inputs, "blank")


def example_outline(methodology: Methodology, amendments: Collection[str]) -> Source:
    """Returns the invented example's own figures for some amendments, without making a model."""
    source = Source(EXAMPLE)
    for number, row, column, value in methodology.example(amendments):
        source.add(number, Found(row, column, None, Cell(value)))
    return source


def example_source(model: Model, also_for: Collection[str] = ()) -> Source:
    """Returns the invented example's inputs for a model, as if they had been read from a file.

    `also_for` names the amendments of other rules that are to be priced on the same figures.
    """
    figures = {
        (n, row, column): value
        for n, row, column, value in model.methodology.example({*model.rules.names, *also_for})
    }
    source = Source(EXAMPLE)
    for table in model.inputs:
        is_covered = any(number == table.number for number, _, _ in figures)
        merged = merged_rows(table)
        for label, column in product(merged, table.columns.labels):
            if value := figures.get((table.number, label, column)):
                source.add(table.number, Found(label, column, None, Cell(value)))
        for cell, entry in table.entries.items():
            row, column = table.labels_at(cell)
            value = figures.get((table.number, row, column))
            value = figures.get((table.number, "", column)) if value is None else value
            is_optional = entry.default or row in table.definition.reading.optional
            if value is not None or (is_covered and not is_optional):
                source.add(table.number, Found(row, column, None, Cell(value)))
    return source
