"""Finds the customers who change tariff, where both sides have the same customers."""

from collections.abc import Iterator
from typing import NamedTuple

from cdcm._movement.bills import Consumption, Results
from cdcm._movement.results import Movement
from rules.axes.bill_groups import EVERY_GROUP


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


def transfers(old: Consumption, new: Consumption) -> Iterator[Transfer]:
    """Yields a transfer for each tariff that gains customers, if it is plain where they were."""

    def gain(tariff: str) -> float:
        was, now = (side.customers([tariff]) if tariff in side.uses else 0 for side in (old, new))
        return round(now - was, 6)

    for group in (group for group in EVERY_GROUP if new.is_reshuffled(old, group)):
        losers = [tariff for tariff in old.tariffs_in(group) if gain(tariff) < 0]
        for target in (tariff for tariff in new.tariffs_in(group) if gain(tariff) > 0):
            own = new.tariffs[target]
            alike = [t for t in losers if old.tariffs[t].boundary == own.boundary]
            sources = [own.parent] if own.parent in losers else alike
            if len(sources) == 1 and old.uses[sources[0]].keys() == new.uses[target].keys():
                had = old.uses.get(target, {})
                gained = {
                    measure: use.earnings - (had[measure].earnings if measure in had else 0)
                    for measure, use in new.uses[target].items()
                }
                yield Transfer(sources[0], target, gain(target), gained)
