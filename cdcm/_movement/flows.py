"""Finds customers who changed tariff, by matching some tariffs' lost volumes to others' gains."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import combinations, product
from math import fsum
from statistics import median
from typing import NamedTuple

from cdcm._movement.consumption import Consumption, Measure, Volumes, total_mwh
from rules.axes.bill_groups import EVERY_GROUP, bill_group
from rules.axes.tariffs import Tariff

# Volumes typed by hand are rounded. Allow these shares of a group's total, and of a flow.
_ROUNDING_OF_TOTAL, _ROUNDING_OF_FLOW = 1e-5, 1e-3
# And for each tariff allow next to nothing, or failing that, rounding to whole numbers.
_NO_ROUNDING, _TO_WHOLE_NUMBERS = 0.005, 0.5
# Up to this many tariffs, every subset is tried. With more, only each alone and all together.
_MOST_TRIED = 8


class Flow(NamedTuple):
    """Volumes that some tariffs lost and others gained, where the two totals are equal."""

    losses: dict[str, Volumes]
    gains: dict[str, Volumes]
    # True if the tariffs have different numbers of unit rates, so only total MWh can be compared.
    pools_energy: bool
    # True if there is only one way in which the customers can have moved.
    is_exact: bool


def total_key(measure: str, measures: Mapping[str, Measure], pools_energy: bool) -> str:
    """Returns the key to total a measure under: "energy" for a pooled unit rate, or else itself."""
    return "energy" if pools_energy and measures[measure].is_energy else measure


class Flows:
    """Finds the flows of customers between tariffs from two sides' volumes, as `found`."""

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
        if self._is_balanced(unbalanced, of_groups=True, ignoring=self._left_behind(unbalanced)):
            self.found += self._flows_in(unbalanced)

    def _left_behind(self, names: Collection[str]) -> set[str]:
        """Returns the measures, such as kVA, that customers may lose in moving between groups.

        Those are the ones that only some of these tariffs have, other than the count of customers.
        """
        if len({bill_group(self._tariffs[name]) for name in names}) < 2:
            return set()
        volumes = self._old.volumes | self._new.volumes
        return {
            key
            for key, measure in self._measures.items()
            if not measure.counts_customers and any(key not in volumes[name] for name in names)
        }

    def is_same_tariff(self, earlier: str, later: str) -> bool:
        """Whether the old tariff `earlier` and the new `later` exist, with as many unit rates."""
        old, new = self._old.tariffs.get(earlier), self._new.tariffs.get(later)
        return bool(old and new and old.rates == new.rates)

    @staticmethod
    def customer_type(tariff: Tariff) -> tuple[object, ...]:
        """Returns a key that is equal for tariffs that have the same sort of customer."""
        return bill_group(tariff), tariff.boundary, tariff.supply, tariff.kind == "related"

    def is_unchanged(self, name: str) -> bool:
        """Whether a tariff is on both sides with the same volumes, but for rounding."""
        has_changed = name in self._losses or name in self._gains
        return self.is_same_tariff(name, name) and not has_changed

    def _note_change(self, name: str) -> None:
        """Records the volumes that a tariff has lost and gained between the two sides."""
        was, now = self._old.volumes.get(name, {}), self._new.volumes.get(name, {})
        if self.is_same_tariff(name, name):
            shared = was.keys() & now.keys()
            if all(round(was[m]) == now[m] or round(now[m]) == was[m] for m in shared):
                # One side only has the other's volumes, rounded.
                return
            was, now = (
                {m: max(a[m] - b[m], 0.0) for m in a if m in shared}
                for a, b in ((was, now), (now, was))
            )
        for changes, volumes in ((self._losses, was), (self._gains, now)):
            if any(volume > 1e-6 for volume in volumes.values()):
                changes[name] = volumes

    def _pools_energy(self, names: Iterable[str]) -> bool:
        """Whether these tariffs differ in their number of unit rates, across both sides."""
        sides = self._old.tariffs, self._new.tariffs
        return len({side[name].rates for name in names for side in sides if name in side}) > 1

    def _totals(self, each: Iterable[Volumes], pools_energy: bool) -> Volumes:
        """Adds volumes up by measure. With `pools_energy`, all unit rates share one total."""
        parts: dict[str, list[float]] = {}
        for measure, volume in (pair for volumes in each for pair in volumes.items()):
            parts.setdefault(total_key(measure, self._measures, pools_energy), []).append(volume)
        return {kind: fsum(volumes) for kind, volumes in parts.items()}

    def _is_balanced(
        self,
        names: Collection[str],
        rounding: float = _TO_WHOLE_NUMBERS,
        of_groups: bool = False,
        ignoring: Collection[str] = (),
    ) -> bool:
        """Whether these tariffs' losses equal their gains, in each measure that both have.

        They may differ by `rounding` for each tariff, and by a share of the losses, or with
        `of_groups` a share of the whole volume of the tariffs' customer groups.
        """
        pools_energy = self._pools_energy(names)
        lost, gained = (
            self._totals((changes[name] for name in names if name in changes), pools_energy)
            for changes in (self._losses, self._gains)
        )
        if of_groups:
            groups = {bill_group(self._tariffs[name]) for name in names}
            members = (t for t, tariff in self._old.tariffs.items() if bill_group(tariff) in groups)
            whole = self._totals((self._old.volumes[name] for name in members), pools_energy)
            slack = {kind: _ROUNDING_OF_TOTAL * x for kind, x in whole.items()}
        else:
            slack = {kind: _ROUNDING_OF_FLOW * volume for kind, volume in lost.items()}
        shared = (lost.keys() & gained.keys()).difference(ignoring)
        each = rounding * len(names)
        return bool(shared) and all(abs(lost[k] - gained[k]) <= slack[k] + each for k in shared)

    def _flows_in(self, pool: list[str]) -> Iterator[Flow]:
        """Splits tariffs whose losses and gains balance into flows, the most alike first."""
        for name in list(pool):
            has_other_rates = name in self._losses and not self.is_same_tariff(name, name)
            if has_other_rates and self._is_balanced([name]):
                # Its own customers are just measured in another way.
                yield self._flow([name])
                pool = [other for other in pool if other != name]
        sorts: list[Callable[[Tariff], object]] = [
            self.customer_type,
            lambda t: t.boundary,
            lambda _: 0,
        ]
        for sort in sorts:
            for key in dict.fromkeys(sort(self._tariffs[name]) for name in pool):
                alike = [name for name in pool if sort(self._tariffs[name]) == key]
                while flow := (
                    self._only_way(alike, _NO_ROUNDING)
                    or self._only_way(alike, _TO_WHOLE_NUMBERS)
                    or (self._is_balanced(alike) and alike)
                ):
                    yield self._flow(flow)
                    alike, pool = ([t for t in each if t not in flow] for each in (alike, pool))
        # Anything left is the rounding of volumes, unless it has both a loss and a gain.
        if self._losses.keys() & pool and self._gains.keys() & pool:
            yield self._flow(pool)._replace(is_exact=False)

    def _only_way(self, names: list[str], rounding: float) -> list[str]:
        """Returns a tariff and the only set of others whose changes balance it, or else [].

        A merger that the rules declare is tried first.
        """
        losers = [name for name in names if name not in self._gains]
        gainers = [name for name in names if name not in self._losses]
        for name in gainers:
            declared = [t for t in self._new.tariffs[name].absorbed if t in losers]
            if declared and self._is_balanced([name, *declared], rounding):
                return [name, *declared]
        for ones, others in ((losers, gainers), (gainers, losers)):
            sizes = range(1, len(others) + 1) if len(others) <= _MOST_TRIED else (1, len(others))
            for one in ones:
                sets = ([one, *some] for size in sizes for some in combinations(others, size))
                if len(ways := [each for each in sets if self._is_balanced(each, rounding)]) == 1:
                    return ways[0]
        return []

    def _flow(self, names: list[str]) -> Flow:
        """Makes a flow of these tariffs' losses and gains, and decides whether it is exact."""
        losses, gains = ({t: x[t] for t in names if t in x} for x in (self._losses, self._gains))
        pools_energy, is_exact = self._pools_energy(names), len(losses) == len(gains) == 1
        if not pools_energy:
            # Three or more tariffs are exact only if the losers empty, or the gainers start empty.
            is_exact |= len(gains) == 1 and not any(_is_used(self._new, t) for t in losses)
            is_exact |= len(losses) == 1 and not any(_is_used(self._old, t) for t in gains)
            is_exact |= 1 in (len(losses), len(gains)) and self._is_declared(losses, gains)
        # If only one side has a charge, its volume cannot be split between movers and stayers.
        is_exact &= not any(map(self._has_a_charge_on_one_side, names))
        # Customers who move take any units with them, so counts alone do not show who went.
        if self._old.kwh(losses):
            is_exact &= any(total_mwh(each, self._measures) for each in losses.values())
        return Flow(losses, gains, pools_energy, is_exact)

    def _is_declared(self, losers: Iterable[str], gainers: Iterable[str]) -> bool:
        """Whether the two sides' mergers say that customers move from each loser to each gainer.

        That is so for two revisions of a merger, which share the same tariffs out in two ways.
        """

        def made_of(name: str, side: Consumption) -> set[str]:
            return {name, *side.tariffs[name].absorbed}

        pairs = product(losers, gainers)
        return all(a != b and made_of(a, self._old) & made_of(b, self._new) for a, b in pairs)

    def _has_a_charge_on_one_side(self, name: str) -> bool:
        """Whether a tariff loses both customers and a charge, or gains both."""
        was, now = self._old.volumes.get(name, {}), self._new.volumes.get(name, {})
        lone = was.keys() ^ now.keys() if self.is_same_tariff(name, name) else ()
        # In any other case, all the charge's volume belongs to the customers who stay.
        return any(
            name in self._losses if was.get(m) else name in self._gains and now.get(m) for m in lone
        )

    def taken_in(self, name: str, declared: Iterable[str]) -> dict[str, Volumes]:
        """Returns the old volumes that the tariff `name` probably took from removed tariffs.

        The result is by removed tariff. It is for sides whose totals differ, where no flow can show
        where those customers went. It leaves out `declared`, which the rules account for.
        """
        old, tariff = self._old, self._new.tariffs[name]
        if name not in self._gains or name not in old.tariffs:
            return {}
        alike = [
            t
            for t, other in self._tariffs.items()
            if self.customer_type(other) == self.customer_type(tariff)
        ]
        placed = {*declared, *(t for flow in self.found for t in flow.losses)}
        gone = [
            t for t in alike if t in self._losses and not (t in self._new.tariffs or t in placed)
        ]
        # If a similar tariff is new, the removed tariffs' customers more likely went there.
        if not gone or any(t not in old.tariffs for t in alike):
            return {}
        was, now = (
            {t: side.kwh([t]) for t in alike if t in side.tariffs} for side in (old, self._new)
        )
        growth = fsum(now.values()) / (fsum(was.values()) or 1)
        excess = {t: max(now[t] - growth * was[t], 0.0) for t in now}
        # The customers may simply have left, so a tariff takes in no more than it has gained.
        most = self._kwh_gained(name) / (old.kwh(gone) or 1)
        if not (share := min(excess[name] / (fsum(excess.values()) or 1), most)):
            return {}
        return {t: {m: share * volume for m, volume in old.volumes[t].items()} for t in gone}

    def _kwh_gained(self, name: str) -> float:
        """Returns the kWh that a tariff has gained, with the median tariff's growth taken out."""
        kept = self._old.tariffs.keys() & self._new.tariffs.keys()
        sizes = ((self._old.kwh([t]), self._new.kwh([t])) for t in kept)
        growth = median([now / was for was, now in sizes if was and now] or [1.0])
        before = self._old.kwh([name])
        gained = self._new.kwh([name]) / growth - before
        return gained if gained > _ROUNDING_OF_TOTAL * before else 0.0


def _is_used(side: Consumption, tariff: str) -> bool:
    """Whether a tariff has any volume on this side."""
    return any(side.volumes.get(tariff, {}).values())
