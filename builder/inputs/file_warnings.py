"""Warnings about a file that can be read, but may not be what its owner thinks that it is."""

from collections.abc import Iterator

from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Problem
from builder.inputs.cell_values import is_figure, shown
from builder.inputs.placing import PlacedCells
from builder.inputs.source import Source
from builder.labels import readable


def unread_tables(source: Source, model: Model) -> Iterator[Problem]:
    foreign = model.methodology.foreign_tables
    for number, cells in source.tables.items():
        figure = next((found for found in cells if is_figure(found.cell)), None)
        is_read = number in model.by_number and model.by_number[number].has_entries
        reason = foreign.get(number, "")
        if figure and not is_read and reason is not None:
            message = f"is not used: {model.rules.name} has no such input table."
            message = f"{shown(figure.cell.value)} {message}"
            message += f" It holds {reason}" if reason else ""
            yield Problem(False, source.file, message, number, figure.row, figure.heading or None)


def signs_of_cutting(source: Source, model: Model) -> Iterator[Problem]:
    """Many editors leave off the last line end, so that alone is no sign."""
    last = model.inputs[-1].number
    if (
        source.last_figure
        and source.last_figure[0] != last
        and is_figure(source.last_figure[1].cell)
    ):
        number, found = source.last_figure
        message = (
            f"the file may be cut off: it stops at {shown(found.cell.value)}, with no line end."
        )
        yield Problem(False, source.file, message, number, found.row, found.heading)
    elif source.ends_abruptly and last not in source.tables:
        message = f"it may be cut off: it stops within a line, and has no table {last}."
        yield Problem(False, source.file, message)


def other_results(placed: PlacedCells, outcome: Outcome) -> Iterator[Problem]:
    """Where the subtotals or prices that a workbook shows beside its inputs are not ours."""
    table, model, own_rules = placed.table, outcome.model, placed.source.rules
    shown_there = [
        (cell, found.cell.value, outcome[table.name][cell])
        for cell in sorted(table.formula_cells.keys() & placed.given.keys())
        for found in placed.given[cell]
        if isinstance(found.cell.value, float)
    ]
    for cell, theirs, ours in shown_there:
        if table.number in model.methodology.input_sheet.numbers:
            # Only sizes are compared, since some workbooks show a deduction as negative.
            if abs(abs(theirs) - abs(ours)) > 1:
                message = f"{readable(theirs)} is not used: the inputs add up to {readable(ours)}."
                yield Problem(False, outcome.file, message, table.number, *table.labels_at(cell))
        elif own_rules == model.rules.name and abs(theirs - ours) > 1e-9:
            message = (
                f"it shows {readable(theirs)}, but its inputs give {readable(ours)}. Run verify."
            )
            yield Problem(False, outcome.file, message, table.number, *table.labels_at(cell))
            return
