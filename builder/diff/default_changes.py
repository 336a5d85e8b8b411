"""Finds where two models would fill a gap in a file differently. No revision tag covers that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.diff.table_changes import CHANGED, TableChange
from builder.errors import quoted
from builder.labels import exact


def with_changed_defaults(
    changes: Sequence[TableChange], old: Model, new: Model
) -> list[TableChange]:
    """Adds a note to the changes for each input whose default differs."""
    by_number = {change.table: change for change in changes}
    for table in new.core_inputs:
        if (earlier := old.by_number.get(table.number)) and (notes := list(_notes(earlier, table))):
            change = by_number.get(table.number, TableChange(table.number, table.title, CHANGED))
            by_number[table.number] = replace(change, notes=[*change.notes, *notes])
    return [by_number[number] for number in sorted(by_number)]


def _defaults(table: BoundTable) -> dict[tuple[str, str], str]:
    """Says what each numeric input becomes where a file lacks it."""
    said = {}
    for cell, entry in table.entries.items():
        labels = table.labels_at(cell)
        default = entry.default and entry.default(*table.members_at(cell))
        if row := table.definition.reading.optional.get(labels[0]):
            said[labels] = f"the figure for {quoted(row)}"
        elif entry.allowed:
            said[labels] = exact(default) if isinstance(default, float) else "none"
    return said


def _notes(old: BoundTable, new: BoundTable) -> Iterator[str]:
    was, now = _defaults(old), _defaults(new)
    for before, after in dict.fromkeys((was[key], now[key]) for key in now if key in was):
        if before != after:
            yield f"Its default, for a file that lacks the figure, was {before} and is {after}."
