"""Finds the customers who change tariff, where both sides have the same customers."""

from math import isclose
from typing import NamedTuple

from cdcm._movement.bills import Consumption, Results
from cdcm._movement.results import Movement
from rules.axes.bill_groups import bill_group


class Transfer(NamedTuple):
    """Customers who leave one tariff for another."""

    source: str
    target: str
    customers: float
    # What 1p of each price earns from them, in pounds.
    earnings: dict[str, float]

    def paid(self, tariff: str, prices: Results) -> float:
        """What they would pay in a year at one tariff's prices."""
        return sum(prices.get((tariff, measure), 0.0) * x for measure, x in self.earnings.items())

    def move(self, old: Results, new: Results) -> Movement:
        """What they pay in a year, before and after."""
        return Movement.between(self.paid(self.source, old), self.paid(self.target, new))


def transfers(old: Consumption, new: Consumption) -> list[Transfer]:
    """Lists the moves between tariffs, or none unless they account for every change of volume."""

    def gain(tariff: str) -> float:
        was, now = (side.customers([tariff]) if tariff in side.uses else 0 for side in (old, new))
        return round(now - was, 6)

    def gained(tariff: str) -> dict[str, float]:
        was, now = (side.uses.get(tariff, {}) for side in (old, new))
        return {
            measure: sum(
                sign * side[measure].earnings
                for sign, side in ((1, now), (-1, was))
                if measure in side
            )
            for measure in now | was
        }

    losers, found = [tariff for tariff in old.uses if gain(tariff) < 0], []
    for target in (tariff for tariff in new.uses if gain(tariff) > 0):
        own = new.tariffs[target]
        alike = [t for t in losers if old.tariffs[t].boundary == own.boundary]
        nearest = [t for t in alike if bill_group(old.tariffs[t]) == bill_group(own)]
        sources = [own.parent] if own.parent in losers else nearest or alike
        if len(sources) != 1:
            return []
        found.append(Transfer(sources[0], target, gain(target), gained(target)))
    for tariff in (old.uses | new.uses).keys() - {each.target for each in found}:
        for measure, change in gained(tariff).items():
            taken = sum(each.earnings.get(measure, 0) for each in found if each.source == tariff)
            if not isclose(-change, taken, rel_tol=1e-3, abs_tol=1):
                return []
    return found
