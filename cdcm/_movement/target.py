"""Reads and sets target revenue, and the amounts in it that adders recover, in table 1001."""

from __future__ import annotations

from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome, Value
from builder.inputs.overrides import InputKey, replace_inputs
from cdcm._movement.results import TargetItem
from rules.revenue_items import BAD_DEBT, LAST_RESORT, SUBTOTAL, TARGET


class Target(NamedTuple):
    """Target revenue, and by name the amounts within it that adders recover."""

    whole: float
    amounts: dict[str, float]

    @staticmethod
    def of(outcome: Outcome) -> Target:
        """Reads the target from an outcome's table of revenue items."""
        table, whole, amounts = _cells(outcome.model)
        values = outcome[table.name]
        return Target(values[whole], {name: values[cell] for name, cell in amounts.items()})

    def with_amounts_of(self, other: Target) -> Target:
        """Returns this target with another's adder amounts in place of its own.

        The whole moves by the difference, so the revenue left for matching stays the same.
        """
        change = sum(other.amounts.values()) - sum(self.amounts.values())
        return Target(self.whole + change, other.amounts)

    def impose_on(self, outcome: Outcome) -> None:
        """Overwrites an outcome's target with this one. Call it before any price is calculated."""
        table, whole, amounts = _cells(outcome.model)
        values = outcome[table.name]
        values[whole] = self.whole
        for name, cell in amounts.items():
            values[cell] = self.amounts.get(name, 0.0)


def target_table(model: Model) -> BoundTable:
    """Returns the input table that target revenue is added up in."""
    return _cells(model)[0]


def target_cell(model: Model) -> int:
    """Returns the number of the cell that holds target revenue, in `target_table(model)`."""
    return _cells(model)[1]


def _cells(model: Model) -> tuple[BoundTable, int, dict[str, int]]:
    """Returns the table of revenue items, the target's cell, and each adder amount's cell."""
    table = model.tables["revenue_items"]
    cells = {
        key[0]: n * table.width + table.columns.positions[SUBTOTAL,]
        for key, n in table.rows.positions.items()
    }
    return (
        table,
        cells[TARGET],
        {key: cells[key] for key in (LAST_RESORT, BAD_DEBT) if key in cells},
    )


def target_items(old: Outcome | None, new: Outcome | None) -> list[TargetItem]:
    """Splits a move in target revenue between the rows of table 1001, largest first.

    Each row takes its new figure in turn, from the top, so the parts add up to the whole. Returns
    [] if either outcome is None, or if the two tables are laid out differently.
    """
    if old is None or new is None:
        return []
    table, other = target_table(old.model), target_table(new.model)
    if [*map(table.labels_at, table.entries)] != [*map(other.labels_at, other.entries)]:
        return []
    was, now = old.inputs[table.name], new.inputs[other.name]
    changes: dict[InputKey, Value] = {}
    level, items = Target.of(old), []
    for cell, twin in zip(table.entries, other.entries, strict=True):
        if (was[cell] or 0) != (now[twin] or 0):
            changes[table.name_of(cell)] = now[twin]
            before, level = level, Target.of(replace_inputs(old, changes))
            matched = level.with_amounts_of(before).whole - before.whole
            items.append(TargetItem(table.labels_at(cell)[0], level.whole - before.whole, matched))
    return sorted((each for each in items if abs(each.change) >= 0.5), key=lambda x: -abs(x.change))
