"""Finds numeric inputs by their labels, and adds volumes up by customer group.

A group's total can be compared between two sides even if its tariffs differ.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.calculation.outcome import Value
from rules.axes.bill_groups import bill_group

VOLUME_TABLE = "volume_forecast"
# A customer group, and a unit such as MWh.
Kind = tuple[str, str]


@lru_cache(maxsize=128)
def numeric_cells(table: BoundTable) -> dict[CellName, int]:
    """Returns the cell of each numeric input of a table, by its labels."""
    entries = table.entries.items()
    return {table.name_of(cell): cell for cell, e in entries if e.allowed}


def volume_kinds(volumes: BoundTable) -> dict[CellName, Kind]:
    """Returns the customer group and the unit of each volume."""
    return {
        key: (bill_group(volumes.members_at(cell)[0]), volumes.units[cell].name)
        for key, cell in numeric_cells(volumes).items()
    }


def volume_totals(volumes: BoundTable, inputs: Mapping[CellName, Value]) -> dict[Kind, float]:
    """Adds the volumes up by customer group and unit."""
    totals: dict[Kind, float] = defaultdict(float)
    for key, kind in volume_kinds(volumes).items():
        totals[kind] += float(inputs.get(key) or 0)
    return totals


def is_joint(table: BoundTable) -> bool:
    """Whether a table is restated together with others, so that its figures mean nothing alone."""
    return table.definition.cause_of("").is_joint
