"""Decides which prices each of a model's tariffs had on another side, without that side's volumes.

Movement needs this for last year's prices, and so does `diff` beside a schedule of charges.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from enum import Enum, auto
from typing import TYPE_CHECKING

from builder.binding.model import Model
from builder.labels import plain
from builder.language.rule_sets import RuleSet
from cdcm._movement.lineage import Lineage, tariffs_under
from rules.axes.components import Component
from rules.axes.tariffs import Tariff

if TYPE_CHECKING:
    from cdcm._movement.sides import Side


class Unmatched(Enum):
    """Why a tariff's namesake on the other side is no guide to what its customers paid."""

    NEW = auto()
    MERGED = auto()
    RENAMED = auto()
    RESHAPED = auto()


class TariffMatching:
    """Finds each of a model's tariffs among the prices of the side that it is compared with.

    A tariff is left unmatched if it is new, took in another, has another's name, or has other
    charges, since the prices under its name would not be what its customers paid.
    """

    def __init__(self, other: Side, model: Model) -> None:
        self._other, self._charges = other, charges_by_tariff(model)
        self._names = {plain(name): name for name in other.tariffs}
        self._given: dict[str, dict[str, float]] = {name: {} for name in self._names}
        for (name, heading), price in other.prices.items():
            self._given[plain(name)][heading] = price
        ours = tariffs_under(model.rules) | tariffs_under(model.rules.without_private)
        self._others_tariffs = tariffs_under(other.rules or model.rules.without_private)
        self.is_amended_alike = _looks_amended_alike(other, model.rules)
        # The other side's tariffs, spelt as the model spells them.
        spellings = {plain(name): name for t in ours.values() for name in (str(t), t.parent)}
        names = [spellings.get(key, name) for key, name in self._names.items()]
        # In the years after a merger or a renaming, last year's tariffs have had it too.
        earlier = model.rules if self.is_amended_alike else other.rules or names
        self._sources = {
            name: [source for source in sources if plain(source) in self._names]
            for name, sources in Lineage(earlier, model.rules).sources.items()
        }
        # The other side's prices by heading, for each tariff that can be compared.
        self.prices: dict[Tariff, dict[str, float]] = {}
        self.unmatched: dict[Unmatched, list[Tariff]] = {}
        for tariff in self._charges:
            is_new = plain(str(tariff)) not in self._names
            if reason := Unmatched.NEW if is_new else self._why_unmatched(tariff):
                self.unmatched.setdefault(reason, []).append(tariff)
            else:
                self.prices[tariff] = self._given[plain(str(tariff))]

    def counterpart(self, tariff: Tariff) -> str | None:
        """Names the other side's tariff for these customers: a namesake, or a new one's source."""
        if self._why_unmatched(tariff):
            return None
        return self._names[plain(self._sources[str(tariff)][0])]

    def _why_unmatched(self, tariff: Tariff) -> Unmatched | None:
        """Returns the reason why no one tariff's prices are a guide to this one, if any."""
        name, sources = str(tariff), self._sources[str(tariff)]
        if plain(name) in self._names and name not in sources:
            return Unmatched.RENAMED
        if len(sources) != 1:
            return Unmatched.MERGED if sources else Unmatched.NEW
        was = tariff if self.is_amended_alike else self._others_tariffs.get(sources[0], tariff)
        prices, lists_zeros = self._given[plain(sources[0])], self._other.schedule is None
        is_reshaped = prices and _has_other_charges(prices, self._charges[tariff], lists_zeros)
        return Unmatched.RESHAPED if is_reshaped or was.rates != tariff.rates else None

    @property
    def unplaced(self) -> list[str]:
        """The other side's tariffs that the model neither has, nor split, nor merged."""
        placed = {plain(t) for name, each in self._sources.items() for t in (name, *each)}
        return [name for key, name in self._names.items() if key not in placed]


def _looks_amended_alike(side: Side, rules: RuleSet) -> bool:
    """Whether a side's private amendments have the names and summaries of those in `rules`.

    Its tariffs must be the same too, and in the same order. A workbook records no more than that:
    its revision tag does not show who moved between tariffs. A schedule is taken to have none.
    """
    has_same_tariffs = list(map(plain, side.tariffs)) == list(map(plain, tariffs_under(rules)))
    return has_same_tariffs and side.private_amendments == rules.private_summaries


def charges_by_tariff(model: Model) -> dict[Tariff, list[Component]]:
    """Maps each of a model's tariffs to the charges that it has a price for."""
    table, charges = model.tables["prices"], dict[Tariff, list[Component]]()
    for tariff, component in map(table.members_at, table.live_cells):
        charges.setdefault(tariff, []).append(component)
    return charges


def _has_other_charges(
    given: Mapping[str, float], components: Collection[Component], lists_zeros: bool
) -> bool:
    """Whether the prices `given` have a charge that a tariff lacks, or lack one of its unit rates.

    The tariff's volumes then cannot show what those prices earn. Unless `given` lists prices of 0,
    a unit rate that it lacks is taken to be free.
    """
    headings = {component.heading for component in components}
    has_gained = any(c.is_unit_rate and c.heading not in given for c in components)
    return bool(given.keys() - headings) or (has_gained and lists_zeros)
