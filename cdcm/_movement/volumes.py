"""Finds numeric inputs by their labels, adds volumes up by group, and shares them between tariffs.

A group's total can be compared between two sides even if its tariffs differ.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import isclose

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.calculation.outcome import Value
from rules.axes.bill_groups import bill_group

VOLUME_TABLE = "volume_forecast"
# A customer group, and a unit such as MWh.
Kind = tuple[str, str]
_MOST_ROUNDS = 200
# Stands in for a volume of 0 while shares are scaled, so that none is divided by 0.
_NEARLY_NONE = 1e-9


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


def shared_out(
    sources: Mapping[str, Sequence[str]], old: Mapping[str, float], new: Mapping[str, float]
) -> dict[tuple[str, str], float]:
    """Divides each earlier tariff's volume among the later tariffs that it is a source of.

    The result is by (earlier, later) tariff. Shares are scaled to each side's volumes in turn, so
    that the later tariffs' totals come as near to the proportions in `new` as they can.
    """
    shares = {(source, name): 1.0 for name, each in sources.items() for source in each}

    def scaled(
        side: int, totals: Mapping[str, float], least: float
    ) -> dict[tuple[str, str], float]:
        sums = defaultdict[str, float](float)
        for pair, share in shares.items():
            sums[pair[side]] += share
        return {
            pair: share / sums[pair[side]] * max(totals.get(pair[side], 0.0), least)
            for pair, share in shares.items()
        }

    for _ in range(_MOST_ROUNDS):
        last, shares = shares, scaled(1, new, _NEARLY_NONE)
        shares = scaled(0, old, _NEARLY_NONE)
        if all(isclose(share, last[pair]) for pair, share in shares.items()):
            break
    return scaled(0, old, 0.0)
