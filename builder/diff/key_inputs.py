"""Finds the single inputs that mattered most, by putting each back to its old figure in turn."""

from typing import NamedTuple

import numpy as np

from builder.diff.sides import Side
from builder.diff.target import target_table
from builder.sweeping.sweeper import Sweeper, one_at_a_time

_MOST = 6


class KeyInput(NamedTuple):
    table: int
    title: str
    # Empty for a table's only row or column.
    row: str
    column: str
    number_format: str
    old: float
    new: float
    # By group: its bill, less what that would be had this input alone stayed as it was.
    effects: dict[str, float]


def key_inputs(old: Side, new: Side) -> list[KeyInput]:
    """The items of the target are left out, since the target is reported whole."""
    base, consumption = new.outcome, new.consumption
    if base is None or consumption is None:
        return []
    model = base.model
    was = {
        (table, cell): figure
        for table in model.inputs
        if table is not target_table(model)
        for cell, entry in table.entries.items()
        if entry.allowed and (key := (table.number, *table.labels_at(cell))) in old.inputs
        if isinstance(figure := old.inputs[key] or 0.0, float) and figure != base[table.name][cell]
    }
    if not was:
        return []
    prices = model.tables[model.methodology.roles.prices]
    sweeper = Sweeper(base, list(was), [prices], is_for_effects=True)
    own = np.array([base[table.name][cell] for table, cell in was])
    # The last scenario changes nothing.
    changes = [{n: figure} for n, figure in enumerate(was.values())]
    swept = one_at_a_time(sweeper, own, [*changes, {}], prices)
    live = (cell for cell, is_live in enumerate(prices.live) if is_live)
    bills = consumption.bills({prices.labels_at(cell): swept[cell] for cell in live})
    billed = {group: bills[group] for group in consumption.billed_groups if group in bills}
    if not billed:
        return []
    sizes = np.nan_to_num([abs(bill[:-1] / bill[-1] - 1) for bill in billed.values()]).max(axis=0)
    found = []
    for n in (n for n in np.argsort(-sizes, kind="stable")[:_MOST].tolist() if sizes[n] > 1e-4):
        table, cell = list(was)[n]
        row, column = table.labels_at(cell)
        found.append(
            KeyInput(
                table.number,
                table.title,
                row if len(table.rows) > 1 else "",
                column if table.width > 1 else "",
                table.units[cell].number_format,
                was[table, cell],
                float(own[n]),
                {group: float(bill[-1] - bill[n]) for group, bill in billed.items()},
            )
        )
    return found
