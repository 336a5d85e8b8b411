"""Moves inputs to other rules. A figure goes only to a cell with its own labels and unit."""

from collections.abc import Iterator, Mapping

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome, Value
from builder.errors import Carried, Notice, Problem, quoted
from builder.inputs.table_values import fill_gaps
from builder.labels import counted, listed, plain
from builder.reading.cell_values import shown

_InputKey = tuple[int, str, str, str]


def carried(old: Outcome, model: Model) -> tuple[Outcome, list[Problem], int]:
    """Moves inputs to another model.

    Returns them with a list of what was kept and dropped, and a count of those left empty.
    """
    spellings = {plain(other): plain(ours) for other, ours in model.core.spellings.items()}
    places = {_key(table, cell) for table in model.inputs for cell in table.entries}
    waiting = {
        _key(table, cell, {} if _key(table, cell) in places else spellings): (table, cell)
        for table in old.model.inputs
        for cell in table.entries
    }
    unfilled = 0
    inputs: dict[str, list[Value]] = {}
    whole: list[str] = []
    problems: list[Problem] = []
    for table in model.inputs:
        values = inputs[table.name] = [None] * table.size
        kept = [cell for cell in table.entries if _key(table, cell) in waiting]
        for cell in kept:
            source, place = waiting.pop(_key(table, cell))
            values[cell] = old.inputs[source.name][place]
        given = set(kept)
        fill_gaps(table, values, given)
        if len(kept) == len(table.entries):
            whole.append(str(table.number))
        elif not model.is_editions_own(table):
            new = [cell for cell in table.entries if cell not in given]
            problems += _about_gaps(table, values, kept, new, old.file)
            unfilled += sum(values[cell] is None for cell in new if table.entries[cell].allowed)
    for table in old.model.core_inputs:
        lost = [c for t, c in waiting.values() if t is table and old.inputs[t.name][c]]
        if lost:
            problems.append(_about_losses(table, old, lost, model))
    kept_whole = Notice(False, old.file, f"kept every input of tables {listed(whole)}.")
    problems.sort(key=lambda problem: problem.table or 0)
    return Outcome(model, inputs, old.file), [kept_whole, *problems], unfilled


def _key(table: BoundTable, cell: int, spellings: Mapping[str, str] | None = None) -> _InputKey:
    row, column = map(plain, table.labels_at(cell))
    return table.number, (spellings or {}).get(row, row), column, table.units[cell].name


def _about_gaps(
    table: BoundTable, values: list[Value], kept: list[int], new: list[int], file: str
) -> Iterator[Problem]:
    if kept:
        yield Notice(False, file, f"kept {_named(table, kept)}.", table.number)
    if filled := [cell for cell in new if values[cell] is not None]:
        message = f"filled as the rules say, for a file that lacks them: {_named(table, filled)}."
        yield Notice(False, file, message, table.number)
    if empty := [cell for cell in new if values[cell] is None]:
        yield Carried(False, file, f"left empty: {_named(table, empty)}.", table.number)


def _about_losses(table: BoundTable, old: Outcome, lost: list[int], model: Model) -> Problem:
    values = old.inputs[table.name]
    rows: dict[str, list[str]] = {}
    for cell in lost:
        rows.setdefault(table.labels_at(cell)[0], []).append(shown(values[cell]))
    each = listed([f"{quoted(row)} ({', '.join(figures)})" for row, figures in rows.items()])
    message = f"{model.rules.name} has no place for {counted(len(lost), 'input')}: {each}."
    return Carried(False, old.file, message, table.number)


def _named(table: BoundTable, cells: list[int]) -> str:
    """Whole columns, and then the rows of the other cells."""
    others = {table.labels_at(cell)[1] for cell in table.entries.keys() - cells}
    if not others:
        return "the whole table"
    labels = [table.labels_at(cell) for cell in cells]
    columns = [f"column {quoted(column)}" for _, column in labels if column not in others]
    rows = [quoted(row) for row, column in labels if column in others]
    return listed(list(dict.fromkeys([*columns, *rows])))
