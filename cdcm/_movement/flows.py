"""Finds the volumes that have left some tariffs for others, where two sides have the same total."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import combinations
from math import fsum
from typing import NamedTuple

from cdcm._movement.consumption import Consumption, Measure, Volumes
from rules.axes.bill_groups import EVERY_GROUP, bill_group
from rules.axes.tariffs import Tariff

# Volumes that were shared out by hand may be out by this share of a group's, or of what moves.
_ROUNDING_OF_TOTAL, _ROUNDING_OF_FLOW = 1e-5, 1e-3
# Every subset of this many tariffs is tried, and beyond that only each alone and all together.
_MOST_TRIED = 8


class Flow(NamedTuple):
    """What some tariffs lost and others gained, which comes to the same."""

    losses: dict[str, Volumes]
    gains: dict[str, Volumes]
    # The tariffs differ in their number of unit rates, so only their units in all are comparable.
    pools_energy: bool
    # There is only one way in which the customers can have moved.
    is_exact: bool


def kind_of(measure: str, measures: Mapping[str, Measure], pools_energy: bool) -> str:
    """Names what a measure is added up with: itself, or if unit rates are pooled, all of them."""
    return "energy" if pools_energy and measures[measure].is_energy else measure


class Flows:
    """Compares two sides' volumes. `found` has each flow of the same customers between tariffs."""

    def __init__(self, old: Consumption, new: Consumption) -> None:
        self._old, self._new = old, new
        self._measures, self._tariffs = old.measures | new.measures, old.tariffs | new.tariffs
        self._losses: dict[str, Volumes] = {}
        self._gains: dict[str, Volumes] = {}
        for name in self._tariffs if old is not new else ():
            self._note_change(name)
        changed = list(self._losses | self._gains)
        self.found: list[Flow] = []
        unbalanced: list[str] = []
        for group in EVERY_GROUP:
            pool = [name for name in changed if bill_group(self._tariffs[name]) == group]
            if self._is_balanced(pool, of_groups=True):
                self.found += self._flows_in(pool)
            else:
                unbalanced += pool
        # Customers may have changed group.
        if self._is_balanced(unbalanced, of_groups=True):
            self.found += self._flows_in(unbalanced)

    def is_same_tariff(self, earlier: str, later: str) -> bool:
        """Whether the earlier side has a tariff with just the unit rates of a later one."""
        old, new = self._old.tariffs.get(earlier), self._new.tariffs.get(later)
        return bool(old and new and old.rates == new.rates)

    @staticmethod
    def sort_of(tariff: Tariff) -> tuple[object, ...]:
        """Returns what tariffs have in common if their customers are alike."""
        return bill_group(tariff), tariff.boundary, tariff.supply, tariff.kind == "related"

    def _note_change(self, name: str) -> None:
        was, now = self._old.volumes.get(name, {}), self._new.volumes.get(name, {})
        if self.is_same_tariff(name, name):
            shared = was.keys() & now.keys()
            was, now = (
                {m: max(a[m] - b[m], 0.0) for m in a if m in shared}
                for a, b in ((was, now), (now, was))
            )
        for changes, volumes in ((self._losses, was), (self._gains, now)):
            if any(volume > 1e-6 for volume in volumes.values()):
                changes[name] = volumes

    def _pools_energy(self, names: Iterable[str]) -> bool:
        sides = self._old.tariffs, self._new.tariffs
        return len({side[name].rates for name in names for side in sides if name in side}) > 1

    def _totals(self, each: Iterable[Volumes], pools_energy: bool) -> Volumes:
        parts: dict[str, list[float]] = {}
        for measure, volume in (pair for volumes in each for pair in volumes.items()):
            parts.setdefault(kind_of(measure, self._measures, pools_energy), []).append(volume)
        return {kind: fsum(volumes) for kind, volumes in parts.items()}

    def _is_balanced(self, names: Collection[str], of_groups: bool = False) -> bool:
        """Whether these tariffs lose what they gain, in each measure that both kinds have."""
        pools_energy = self._pools_energy(names)
        lost, gained = (
            self._totals((changes[name] for name in names if name in changes), pools_energy)
            for changes in (self._losses, self._gains)
        )
        if of_groups:
            groups = {bill_group(self._tariffs[name]) for name in names}
            members = (t for t, tariff in self._old.tariffs.items() if bill_group(tariff) in groups)
            whole = self._totals((self._old.volumes[name] for name in members), pools_energy)
            slack = {kind: _ROUNDING_OF_TOTAL * volume for kind, volume in whole.items()}
        else:
            slack = {kind: _ROUNDING_OF_FLOW * volume + 0.01 for kind, volume in lost.items()}
        shared = lost.keys() & gained.keys()
        return bool(shared) and all(abs(lost[k] - gained[k]) <= slack[k] for k in shared)

    def _flows_in(self, pool: list[str]) -> Iterator[Flow]:
        """Splits balanced tariffs into flows, looking first among those that are most alike."""
        sorts: list[Callable[[Tariff], object]] = [self.sort_of, lambda t: t.boundary, lambda _: 0]
        for sort in sorts:
            for key in dict.fromkeys(sort(self._tariffs[name]) for name in pool):
                alike = [name for name in pool if sort(self._tariffs[name]) == key]
                while flow := self._only_way(alike) or (self._is_balanced(alike) and alike):
                    yield self._flow(flow)
                    alike, pool = ([t for t in each if t not in flow] for each in (alike, pool))
        # Anything left is the rounding of volumes, unless it has both a loss and a gain.
        if self._losses.keys() & pool and self._gains.keys() & pool:
            yield self._flow(pool)._replace(is_exact=False)

    def _only_way(self, names: list[str]) -> list[str]:
        """Finds a tariff whose whole change is made up by just one set of the others, with them."""
        losers = [name for name in names if name not in self._gains]
        gainers = [name for name in names if name not in self._losses]
        for name in gainers:
            declared = [t for t in self._new.tariffs[name].absorbed if t in losers]
            if declared and self._is_balanced([name, *declared]):
                return [name, *declared]
        for ones, others in ((losers, gainers), (gainers, losers)):
            sizes = range(1, len(others) + 1) if len(others) <= _MOST_TRIED else (1, len(others))
            for one in ones:
                sets = ([one, *some] for size in sizes for some in combinations(others, size))
                if len(ways := list(filter(self._is_balanced, sets))) == 1:
                    return ways[0]
        return []

    def _flow(self, names: list[str]) -> Flow:
        losses, gains = ({t: x[t] for t in names if t in x} for x in (self._losses, self._gains))
        pools_energy, is_exact = self._pools_energy(names), len(losses) == len(gains) == 1
        if not pools_energy:
            # Customers may have come and gone on any third tariff that has some on both sides.
            is_exact |= len(gains) == 1 and not any(_is_used(self._new, t) for t in losses)
            is_exact |= len(losses) == 1 and not any(_is_used(self._old, t) for t in gains)
        # Nothing shows whether those who move or those who stay have the volume of such a charge.
        is_exact &= not any(map(self._has_a_charge_on_one_side, names))
        return Flow(losses, gains, pools_energy, is_exact)

    def _has_a_charge_on_one_side(self, name: str) -> bool:
        was, now = self._old.volumes.get(name, {}), self._new.volumes.get(name, {})
        lone = was.keys() ^ now.keys() if self.is_same_tariff(name, name) else ()
        # A lost charge is no puzzle on a tariff that only gains, nor a new one on one that loses.
        return any(
            name in self._losses if was.get(m) else name in self._gains and now.get(m) for m in lone
        )

    def taken_in(self, name: str) -> dict[str, Volumes]:
        """Gives the earlier volumes of the removed tariffs that a later one has probably taken in.

        This is for sides whose totals differ, so that no flow can show where those customers went.
        """
        old, tariff = self._old, self._new.tariffs[name]
        if declared := [
            t for t in tariff.absorbed if t in self._losses and t not in self._new.tariffs
        ]:
            return {t: old.volumes[t] for t in declared}
        if name not in self._gains or name not in old.tariffs:
            return {}
        alike = [
            t for t, other in self._tariffs.items() if self.sort_of(other) == self.sort_of(tariff)
        ]
        placed = {t for each in self._new.tariffs.values() for t in (each.parent, *each.absorbed)}
        placed.update(t for flow in self.found for t in flow.losses)
        gone = [
            t for t in alike if t in self._losses and not (t in self._new.tariffs or t in placed)
        ]
        # Any new tariff is the likelier home for them.
        if not gone or any(t not in old.tariffs for t in alike):
            return {}
        was, now = (
            {t: side.kwh([t]) for t in alike if t in side.tariffs} for side in (old, self._new)
        )
        growth = fsum(now.values()) / (fsum(was.values()) or 1)
        excess = {t: max(now[t] - growth * was[t], 0.0) for t in now}
        if not (share := excess[name] / (fsum(excess.values()) or 1)):
            return {}
        return {t: {m: share * volume for m, volume in old.volumes[t].items()} for t in gone}


def _is_used(side: Consumption, tariff: str) -> bool:
    return any(side.volumes.get(tariff, {}).values())
