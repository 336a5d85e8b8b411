"""Works out bills for every report. Volumes are held still, so that only prices move a bill."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from math import fsum, isclose
from typing import Any, NamedTuple

from builder.calculation.outcome import Outcome
from builder.language.rule_sets import RuleSet
from cdcm._data.years import every_years_rules
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.bill_groups import EVERY_GROUP, METERED, bill_group
from rules.axes.components import CAPACITY, FIXED
from rules.axes.tariffs import ALL_TARIFFS, Tariff

# By tariff and measure.
Results = dict[tuple[str, str], float]
# Prices may be arrays, with a figure for each scenario.
Prices = Mapping[tuple[str, str], Any]


# What every report says of the bills that it shows.
WHO_IS_AVERAGED = "Averages include customers on LDNO tariffs, who pay discounted prices."
_ESTIMATED = (
    "Tariffs were merged or replaced, so the earlier bills are estimates, from averages of the "
    "earlier prices."
)
_EXCEEDED_BEFORE = (
    "Before exceeded capacity had a price of its own, it was charged at the capacity rate, and "
    "the earlier bills count it so."
)


# Volumes that were shared out by hand may differ by their rounding.
_SAME_VOLUME = 1e-5


class Use(NamedTuple):
    """How much of one component of one tariff is billed."""

    volume: float
    # What 1p of the price earns on that volume, in pounds.
    earnings: float
    is_energy: bool
    counts_customers: bool
    # The price that it was charged at, in years that had none of its own.
    formerly: str | None = None


class Consumption:
    """The volumes of one set of inputs, by tariff and component, ready to bill at any prices."""

    def __init__(self, outcome: Outcome) -> None:
        prices = outcome.model.tables["prices"]
        volumes, weights = (_by_keys(outcome, name) for name in ("volume_forecast", "weight"))
        self.uses: dict[str, dict[str, Use]] = {}
        self.tariffs: dict[str, Tariff] = {}
        for cell in prices.live_cells:
            tariff, component = prices.members_at(cell)
            volume = volumes.get((str(tariff), component.name), 0.0)
            self.tariffs[str(tariff)] = tariff
            self.uses.setdefault(str(tariff), {})[component.heading] = Use(
                volume,
                earnings=volume * weights[component.name,],
                is_energy=component.is_unit_rate,
                counts_customers=component.name == FIXED,
                formerly=prices.caption(CAPACITY) if component.name == EXCEEDED else None,
            )

    def tariffs_in(self, group: str) -> list[str]:
        """Lists a customer group's tariffs that have any volume."""
        return [
            tariff
            for tariff, uses in self.uses.items()
            if bill_group(self.tariffs[tariff]) == group
            and any(use.volume for use in uses.values())
        ]

    def customers(self, tariffs: Iterable[str]) -> float:
        """Adds up the customers on these tariffs."""
        return fsum(u.volume for t in tariffs for u in self.uses[t].values() if u.counts_customers)

    def kwh(self, tariffs: Iterable[str]) -> float:
        """Adds up the kWh a year on these tariffs."""
        return 1000 * fsum(u.volume for t in tariffs for u in self.uses[t].values() if u.is_energy)

    def earned(self, tariff: str, prices: Prices, like: str = "") -> Any:
        """Returns what a tariff earns, at its own prices or at those of one that it is `like`."""
        return sum(
            prices.get(
                (like or tariff, measure), prices.get((like or tariff, use.formerly or ""), 0.0)
            )
            * use.earnings
            for measure, use in self.uses[tariff].items()
        )

    def abolished(self, tariff: str, prices: Prices, theirs: Consumption) -> dict[str, Any]:
        """Gives what a tariff earned on each charge that it has in `theirs`, but has lost here.

        These volumes have no figure for such a charge, so it is billed on theirs.
        """
        return {
            measure: prices.get((tariff, measure), 0.0) * use.earnings
            for measure, use in theirs.uses.get(tariff, {}).items()
            if measure not in self.uses[tariff] and not (use.is_energy or use.formerly)
        }

    def priced_as(self, tariff: str, prices: Prices) -> str | None:
        """The tariff itself if these prices cover its unit rates, or else its parent, or None."""
        rates = [measure for measure, use in self.uses[tariff].items() if use.is_energy]
        names = tariff, self.tariffs[tariff].parent
        return next((name for name in names if all((name, rate) in prices for rate in rates)), None)

    def is_reshuffled(self, theirs: Consumption | None, *groups: str) -> bool:
        """Whether both have the same customers and use in these groups, but on other tariffs."""
        if theirs is None or theirs is self:
            return False
        tariffs = [[t for g in groups for t in side.tariffs_in(g)] for side in (self, theirs)]
        sums, by_tariff = [dict[str, float](), dict[str, float]()], []
        for side, own, added in zip((self, theirs), tariffs, sums, strict=True):
            by_tariff.append({t: [use.volume for use in side.uses[t].values()] for t in own})
            for measure, use in (each for t in own for each in side.uses[t].items()):
                kind = "" if use.is_energy else measure
                added[kind] = added.get(kind, 0) + use.earnings
        return by_tariff[0] != by_tariff[1] and all(
            isclose(sums[0].get(kind, 0), sums[1].get(kind, 0), rel_tol=_SAME_VOLUME)
            for kind in sums[0] | sums[1]
        )

    def is_estimate(self, group: str, prices: Prices, theirs: Consumption | None = None) -> bool:
        """Whether the group's bill at these prices must lean on the averages of other tariffs."""
        is_priced = all(self.priced_as(tariff, prices) for tariff in self.tariffs_in(group))
        return not (is_priced or self.is_reshuffled(theirs, group))

    def revenue(self, group: str, prices: Prices, theirs: Consumption | None = None) -> Any:
        """What the group would pay at these prices, which `theirs` are the volumes of.

        A tariff that they lack pays as its parent did, or else the average of those most like it.
        With no volumes to take that average on, the result is None. If customers have only changed
        tariff, what they paid is known exactly.
        """
        if theirs and self.is_reshuffled(theirs, group):
            return theirs.revenue(group, prices)
        total = 0.0
        for tariff in self.tariffs_in(group):
            if like := self.priced_as(tariff, prices):
                total = total + self.earned(tariff, prices, like)
                total = total + sum(self.abolished(tariff, prices, theirs or self).values())
            elif theirs is None:
                return None
            else:
                total += self._at_average(tariff, prices, theirs)
        return total

    def caveats(self, *sides: Prices, theirs: Consumption | None = None) -> list[str]:
        """Says what a reader must know of bills at these prices."""
        newer = [
            (t, measure, use.formerly)
            for t, uses in self.uses.items()
            for measure, use in uses.items()
            if use.formerly and use.volume
        ]
        said = {
            WHO_IS_AVERAGED: True,
            _ESTIMATED: any(
                self.is_estimate(group, side, theirs) for group in EVERY_GROUP for side in sides
            ),
            _EXCEEDED_BEFORE: any(
                (t, own) not in side and (t, old) in side for t, own, old in newer for side in sides
            ),
        }
        return [sentence for sentence, is_true in said.items() if is_true]

    def _at_average(self, tariff: str, prices: Prices, theirs: Consumption) -> float:
        """Estimates what a tariff would earn at the average price of those most like it."""
        every = theirs.tariffs_in(bill_group(self.tariffs[tariff]))
        children = [other for other in every if theirs.tariffs[other].parent == tariff]
        alike = [
            other for other in every if _kind(theirs.tariffs[other]) == _kind(self.tariffs[tariff])
        ]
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
        rates = {key: paid[key] / volume[key] for key in paid if volume[key]}
        return fsum(
            use.earnings * rates.get(kind(measure, use), rates.get(use.formerly or measure, 0.0))
            for measure, use in self.uses[tariff].items()
        )

    def bills(self, prices: Prices, theirs: Consumption | None = None) -> dict[str, Any]:
        """Returns each group's bill: £ a customer, or p/kWh for unmetered and generation."""
        bills = {}
        for group in EVERY_GROUP:
            tariffs = self.tariffs_in(group)
            size = self.customers(tariffs) if group in METERED else self.kwh(tariffs) / 100
            if size and (revenue := self.revenue(group, prices, theirs)) is not None:
                bills[group] = revenue / size
        return bills


def inherited(old: Results, new: Results, rules: RuleSet | None) -> Results:
    """The old prices, with those of a tariff that was split given to each of its parts."""
    heirs = {key: (parent_of(key[0], rules), key[1]) for key in new if key not in old}
    heirs = {key: parent for key, parent in heirs.items() if parent in old}
    split = set(heirs.values()) - new.keys()
    kept = {key: price for key, price in old.items() if key not in split}
    return kept | {key: old[parent] for key, parent in heirs.items()}


def averages(prices: Results, choices: Iterable[Consumption]) -> dict[str, float]:
    """Returns each tariff's p/kWh, on the first of these volumes that gives it any units."""
    priced, found = {tariff for tariff, _ in prices}, dict[str, float]()
    for consumption in choices:
        for tariff in consumption.uses:
            if tariff in priced and tariff not in found and (kwh := consumption.kwh([tariff])):
                found[tariff] = 100 * consumption.earned(tariff, prices) / kwh
    return found


def _kind(tariff: Tariff) -> tuple[object, ...]:
    """Returns what tariffs of one customer group have in common if they are priced alike."""
    return tariff.supply, tariff.boundary, tariff.kind == "related"


def _by_keys(outcome: Outcome, name: str) -> dict[tuple[str, ...], float]:
    table = outcome.model.tables[name]
    keys = (row + column for row in table.rows.keys for column in table.columns.keys)
    return dict(zip(keys, outcome[name], strict=True))


@cache
def _parents_under(rules: RuleSet) -> dict[str, str]:
    tariffs = rules.draft().members().of(ALL_TARIFFS)
    return {str(tariff): tariff.parent for tariff in tariffs if tariff.split_from}


@cache
def _parents_in_any_year() -> dict[str, str]:
    return {t: parent for r in every_years_rules() for t, parent in _parents_under(r).items()}


def parent_of(tariff: str, rules: RuleSet | None = None) -> str:
    """Returns the name of the tariff that this one was split from, or else its own.

    With no rules, as for a schedule of charges, it looks among the tariffs of every year.
    """
    return (_parents_under(rules) if rules else _parents_in_any_year()).get(tariff, tariff)
