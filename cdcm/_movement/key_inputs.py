"""Finds the inputs that mattered most, by putting each back to its old figure in turn."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.diff.input_changes import is_same_input
from builder.sweeping.block_pricing import unrounded_prices
from cdcm._movement.bills import Bills
from cdcm._movement.cohorts import cohorts_of
from cdcm._movement.lineage import Lineage
from cdcm._movement.sides import Side
from cdcm._movement.target import target_table
from cdcm._movement.volumes import (
    VOLUME_TABLE,
    is_joint,
    numeric_cells,
    volume_kinds,
    volume_totals,
)
from rules.axes.bill_groups import METERED
from rules.causes import ADDERS

_MOST = 6


class KeyInput(NamedTuple):
    """An input that differs between two sides, or a total of volumes that does."""

    table: BoundTable
    # Empty for a table's only cell.
    name: str
    old: float
    new: float
    # By cell, the values that would undo the change.
    undoing: dict[int, float]

    @property
    def number_format(self) -> str:
        """The Excel number format for the input's unit."""
        return self.table.units[next(iter(self.undoing))].number_format


def key_inputs(old: Side, new: Side) -> list[tuple[KeyInput, dict[str, float]]]:
    """Returns the inputs that moved bills most, each with its effect on each group's bill."""
    base, consumption = new.outcome, new.consumption
    if base is None or consumption is None or old.outcome is None:
        return []
    model, earlier = base.model, old.outcome.model
    moved = [*_volumes(old, new, earlier, model), *_single_cells(old, new, earlier, model)]
    moved = [each for each in moved if not is_same_input(each.old, each.new)]
    if not moved:
        return []
    changes = [{(each.table, cell): x for cell, x in each.undoing.items()} for each in moved]
    # The last scenario changes nothing.
    swept = unrounded_prices(base, [*changes, {}])
    prices = model.tables[model.methodology.roles.prices]
    bills = Bills(cohorts_of(consumption)).after(
        {prices.labels_at(cell): swept[cell] for cell in prices.live_cells}
    )
    billed = {group: bills[group] for group in METERED if group in bills}
    if not billed:
        return []
    sizes = np.nan_to_num([abs(bill[:-1] / bill[-1] - 1) for bill in billed.values()]).max(axis=0)
    return [
        (moved[n], {group: float(bill[-1] - bill[n]) for group, bill in billed.items()})
        for n in np.argsort(-sizes, kind="stable")[:_MOST].tolist()
        if sizes[n] > 1e-4
    ]


def _volumes(old: Side, new: Side, earlier: Model, model: Model) -> Iterator[KeyInput]:
    """Yields the old and new total of volumes for each customer group and unit.

    Single tariffs would mislead, since customers move between them.
    """
    table = model.tables[VOLUME_TABLE]
    was = volume_totals(earlier.tables[table.name], old.inputs)
    kinds = volume_kinds(table)
    for kind, total in volume_totals(table, new.inputs).items():
        if total and was[kind]:
            undoing = {
                cell: float(new.inputs[key] or 0) * was[kind] / total
                for key, cell in numeric_cells(table).items()
                if kinds[key] == kind
            }
            yield KeyInput(table, ", all ".join(kind), was[kind], total, undoing)


def _single_cells(old: Side, new: Side, earlier: Model, model: Model) -> Iterator[KeyInput]:
    """Yields each numeric input with its old and new value, whether or not it changed.

    It skips the volumes, the table of target revenue, and tables that are restated together.
    """
    whole = target_table(model), model.tables[VOLUME_TABLE]
    lineage = Lineage(earlier.rules, model.rules)
    for table in model.core_inputs:
        if table in whole or is_joint(table):
            continue
        is_new_adder = table.definition.cause == ADDERS and table.number not in earlier.by_number
        for key, cell in numeric_cells(table).items():
            source = lineage.earlier_input(key, old.inputs)
            if source or is_new_adder:
                was = float(old.inputs[source] or 0) if source else 0.0
                labels = table.needed_labels_at(cell)
                name, now = ": ".join(filter(None, labels)), float(new.inputs[key] or 0)
                yield KeyInput(table, name, was, now, {cell: was})
