"""Warnings about a file that can be read, but may not be what its owner thinks that it is."""

from collections.abc import Iterator
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.binding.core import core_of
from builder.binding.model import Model
from builder.binding.pairing import EARLIER_SUFFIX
from builder.calculation.outcome import Outcome
from builder.errors import LeftOut, OtherPrices, Problem, quoted
from builder.inputs.cell_matching import MatchedCells
from builder.inputs.label_matching import RowMatcher, match_columns
from builder.labels import listed, plain, readable
from builder.reading.cell_values import BadValue, NumberReader, is_figure, shown
from builder.reading.source import Found, Source


def unread_tables(source: Source, model: Model, numbers: NumberReader) -> Iterator[Problem]:
    """Warns of each table that has figures in the file, but is no input of these rules."""
    method, read = model.methodology, _tables_read_by(model)
    for number, cells in source.tables.items():
        is_unread = number not in read and number not in method.harmless_tables
        if not (is_unread and (figures := [found for found in cells if is_figure(found.cell)])):
            continue
        first, *others = figures
        figure = _rounded_text(first, numbers)
        message = f"{figure} is not used: {model.rules.name} has no such input table."
        if others:
            each = [f"{_rounded_text(found, numbers)} for {quoted(found.row)}" for found in others]
            message += f" Nor {'is' if len(each) == 1 else 'are'} {listed(each, 11)}."
        for name in method.optional_amendments:
            if number in method.inputs_added_by(name):
                message += (
                    f" No price includes such amounts without --rules {model.rules.name}+{name}."
                )
        yield LeftOut(
            False, source.file, message, table=number, row=first.row, column=first.heading or None
        )


def _rounded_text(found: Found, numbers: NumberReader) -> str:
    """Returns a cell's value for a message, as a rounded number if it can be read as one."""
    try:
        return readable(numbers.read(found.cell))
    except BadValue:
        return shown(found.cell.value)


def _tables_read_by(model: Model) -> set[int]:
    """Returns the numbers of the tables that a model reads from a file or compares with it."""
    inputs = model.methodology.input_sheet.numbers
    return {
        n
        for n, table in model.by_number.items()
        if table.has_entries or (n in inputs and not table.formula_cells)
    }


def constant_mismatches(source: Source, model: Model, numbers: NumberReader) -> Iterator[Problem]:
    """Yields an error for each figure in a file that differs from a constant in the rules.

    A file may keep the usual figure where a private amendment changes the constant. It is still an
    error if the amendment drops the row without merging it into another.
    """
    for table in map(model.by_number.__getitem__, _tables_read_by(model) & source.tables.keys()):
        if table.has_entries:
            continue
        cells, rules = source.tables[table.number], model.rules
        rows, differing = RowMatcher(table, {}), _differing_cells(table, cells, numbers)
        usual = core_of(rules.without_private).tables if differing and rules.private else ()
        as_usual = [_differing_cells(t, cells, numbers) for t in usual if t.number == table.number]
        for found, fixed in differing.items():
            message = (
                f"found {shown(found.cell.value or None)}; {rules.name} fixes it at {shown(fixed)}."
            )
            if as_usual and found not in as_usual[0]:
                if rows.row_of(found.row) is not None or plain(found.row) in rows.merged:
                    continue
                message = (
                    f"{rules.name} removes this row, but does not say where its figures go. "
                    'Remove it with merged(): see "Merge two bands" in docs/working-groups.md. '
                    "Or give this side a file of its own, without this table."
                )
            yield Problem(
                True, source.file, message, table.number, found.row, found.heading or None
            )


def _differing_cells(
    table: BoundTable, cells: list[Found], numbers: NumberReader
) -> dict[Found, Any]:
    """Returns the file's cells that differ from a table's constants, each with its constant."""
    rows, columns, differing = RowMatcher(table, {}), match_columns(table, cells), {}
    for found in cells:
        row, column = rows.row_of(found.row), columns.get((found.heading, found.position))
        fixed = 0.0 if row is None or column is None else table.initial[row * table.width + column]
        try:
            is_same = (numbers.read(found.cell) or 0.0) == fixed
        except BadValue:
            is_same = column is None or found.cell.value == fixed
        if not is_same:
            differing[found] = fixed
    return differing


def signs_of_cutting(source: Source, model: Model) -> Iterator[Problem]:
    """Warns if a text file seems to have been cut off before its last table.

    Many editors leave off the last line end, so that alone is no sign.
    """
    last = max(table.number for table in model.core_inputs)
    if (
        source.last_figure
        and source.last_figure[0] < last
        and is_figure(source.last_figure[1].cell)
    ):
        number, found = source.last_figure
        message = (
            f"the file may be cut off: it stops at {shown(found.cell.value)}, with no line end."
        )
        yield Problem(
            False, source.file, message, table=number, row=found.row, column=found.heading
        )
    elif source.ends_abruptly and last not in source.tables:
        message = f"it may be cut off: it stops within a line, and has no table {last}."
        yield Problem(False, source.file, message)


def result_mismatches(matched: MatchedCells, outcome: Outcome) -> Iterator[Problem]:
    """Yields warnings where the subtotals or prices in a file differ from those calculated here."""
    table, model, file_rules = matched.table, outcome.model, matched.source.rules
    shown_there = [
        (cell, found.cell.value, outcome[table.name][cell])
        for cell in sorted(table.formula_cells.keys() & matched.given.keys())
        for found in matched.given[cell]
        if isinstance(found.cell.value, float)
    ]
    if table.number in model.methodology.input_sheet.numbers:
        for cell, in_file, calculated in shown_there:
            # Only sizes are compared, since some workbooks show a deduction as negative.
            if abs(abs(in_file) - abs(calculated)) > 1:
                message = (
                    f"{readable(in_file)} is not used: the inputs add up to {readable(calculated)}."
                )
                yield Problem(False, outcome.file, message, table.number, *table.labels_at(cell))
    elif table.name == model.methodology.roles.published and file_rules in (None, model.rules.name):
        yield from _other_prices(matched, outcome)


def _other_prices(matched: MatchedCells, outcome: Outcome) -> Iterator[Problem]:
    """Yields one warning, naming the largest gap, if a file's prices differ from the outcome's.

    If the model compares two rule sets, the file may show the prices of either.
    """
    table, model = matched.table, outcome.model
    prices = model.tables[model.methodology.roles.prices]
    shown_there = {
        table.labels_at(cell): found.cell.value
        for cell, founds in matched.given.items()
        for found in founds
        if isinstance(found.cell.value, float) and table.labels_at(cell)[1] in prices.columns.labels
    }

    def gaps(name: str) -> list[tuple[float, str, str, float]]:
        calculated = outcome.rows(name)
        every = [
            (row, column, calculated.get(row, {}).get(column) or 0.0) for row, column in shown_there
        ]
        return [(gap, r, c, x) for r, c, x in every if (gap := abs(shown_there[r, c] - x)) > 1e-9]

    earlier = prices.name + EARLIER_SUFFIX
    if (found := gaps(prices.name)) and (earlier not in model.tables or gaps(earlier)):
        gap, row, column, calculated = max(found)
        message = (
            f"of the prices that it shows, {len(found):,} {'is' if len(found) == 1 else 'are'} not "
            f"what its inputs give under {model.rules.name}. The largest gap is "
            f"{readable(round(gap, 9))}, here: it shows {readable(shown_there[row, column])}, but "
            f"its inputs give {readable(calculated)}."
        )
        advice = " Run verify." if matched.source.rules else ""
        yield OtherPrices(
            False, outcome.file, message + advice, table=table.number, row=row, column=column
        )
