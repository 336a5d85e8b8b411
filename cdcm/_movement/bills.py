"""Bills on one set of volumes, so that only a change of price can move them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from math import fsum
from typing import Any, NamedTuple

from builder.calculation.outcome import Outcome

# By tariff and measure.
Results = dict[tuple[str, str], float]
# Prices may be arrays, with a figure for each scenario.
Prices = Mapping[tuple[str, str], Any]


class Use(NamedTuple):
    volume: float
    # What 1p of the price earns on that volume, in pounds.
    earnings: float
    is_energy: bool
    counts_customers: bool


class Consumption:
    def __init__(self, outcome: Outcome) -> None:
        model, explaining = outcome.model, outcome.model.methodology.explaining
        self.groups, self.billed_groups = explaining.groups, explaining.billed_groups
        prices = model.tables[model.methodology.roles.prices]
        volumes, weights = (
            _by_keys(outcome, name) for name in (explaining.volumes, explaining.weights)
        )
        self.uses: dict[str, dict[str, Use]] = {}
        self.group_of: dict[str, str] = {}
        self._kind_of: dict[str, object] = {}
        self.parent_of = explaining.parent_of
        for cell in prices.live_cells:
            members, (tariff, measure) = prices.members_at(cell), prices.labels_at(cell)
            keys = tuple(map(str, members))
            volume = volumes.get(keys, 0.0)
            self.group_of[tariff] = explaining.group_of(members[0])
            self._kind_of[tariff] = explaining.kind_of(members[0])
            self.uses.setdefault(tariff, {})[measure] = Use(
                volume,
                volume * weights[keys[1:]],
                prices.units[cell].name == explaining.energy_unit,
                keys[1] == explaining.per_customer,
            )

    def tariffs_in(self, group: str) -> list[str]:
        """Those that are in use."""
        return [
            tariff
            for tariff, uses in self.uses.items()
            if self.group_of[tariff] == group and any(use.volume for use in uses.values())
        ]

    def customers(self, tariffs: Iterable[str]) -> float:
        return fsum(u.volume for t in tariffs for u in self.uses[t].values() if u.counts_customers)

    def kwh(self, tariffs: Iterable[str]) -> float:
        return 1000 * fsum(u.volume for t in tariffs for u in self.uses[t].values() if u.is_energy)

    def earned(self, tariff: str, prices: Prices, like: str = "") -> Any:
        """At its own prices, or at those of another that it is `like`."""
        uses = self.uses[tariff].items()
        return sum(prices.get((like or tariff, m), 0.0) * use.earnings for m, use in uses)

    def revenue(self, group: str, prices: Prices, theirs: Consumption | None = None) -> Any:
        """What the group would pay at these prices, which `theirs` are the volumes of.

        A tariff that they lack pays as its parent did, or else the average of those most like it.
        With no volumes to take that average on, the result is None.
        """
        priced, total = {tariff for tariff, _ in prices}, 0.0
        for tariff in self.tariffs_in(group):
            if (like := tariff if tariff in priced else self.parent_of(tariff)) in priced:
                total = total + self.earned(tariff, prices, like)
            elif theirs is None:
                return None
            else:
                total += self._at_average(tariff, prices, theirs)
        return total

    def _at_average(self, tariff: str, prices: Prices, theirs: Consumption) -> float:
        every = theirs.tariffs_in(self.group_of[tariff])
        children = [other for other in every if self.parent_of(other) == tariff]
        alike = [other for other in every if theirs._kind_of[other] == self._kind_of[tariff]]
        gone = [other for other in alike if other not in self.uses]
        donors = children or gone or alike or every
        sides = [self.uses[tariff], *(theirs.uses[donor] for donor in donors)]
        # Unit rates cannot be compared one by one between tariffs with more and fewer of them.
        is_pooled = len({sum(use.is_energy for use in uses.values()) for uses in sides}) > 1

        def kind(measure: str, use: Use) -> str:
            return "" if is_pooled and use.is_energy else measure

        paid: dict[str, float] = {}
        volume: dict[str, float] = {}
        for donor in donors:
            for measure, use in theirs.uses[donor].items():
                key = kind(measure, use)
                paid[key] = paid.get(key, 0) + prices.get((donor, measure), 0.0) * use.volume
                volume[key] = volume.get(key, 0) + use.volume
        return fsum(
            use.earnings * paid[key] / volume[key]
            for measure, use in self.uses[tariff].items()
            if volume.get(key := kind(measure, use))
        )

    def bills(self, prices: Prices, theirs: Consumption | None = None) -> dict[str, Any]:
        """By group: pounds for each customer, or where that means nothing pence for each kWh."""
        bills = {}
        for group in self.groups:
            tariffs = self.tariffs_in(group)
            size = (
                self.customers(tariffs) if group in self.billed_groups else self.kwh(tariffs) / 100
            )
            if size and (revenue := self.revenue(group, prices, theirs)) is not None:
                bills[group] = revenue / size
        return bills


def inherited(old: Results, new: Results, parent_of: Callable[[str], str]) -> Results:
    """The old prices, with those of a tariff that was split given to each of its parts."""
    heirs = {key: (parent_of(key[0]), key[1]) for key in new if key not in old}
    heirs = {key: parent for key, parent in heirs.items() if parent in old}
    split = set(heirs.values()) - new.keys()
    kept = {key: price for key, price in old.items() if key not in split}
    return kept | {key: old[parent] for key, parent in heirs.items()}


def averages(prices: Results, choices: Iterable[Consumption]) -> dict[str, float]:
    """Each tariff's pence per kWh, on the first of these that gives it any units."""
    priced, found = {tariff for tariff, _ in prices}, dict[str, float]()
    for consumption in choices:
        for tariff in consumption.uses:
            if tariff in priced and tariff not in found and (kwh := consumption.kwh([tariff])):
                found[tariff] = 100 * consumption.earned(tariff, prices) / kwh
    return found


def _by_keys(outcome: Outcome, name: str) -> dict[tuple[str, ...], float]:
    table = outcome.model.tables[name]
    keys = (row + column for row in table.rows.keys for column in table.columns.keys)
    return dict(zip(keys, outcome[name], strict=True))
