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
    """Matches a model's tariffs to another side's by name, wherever that cannot mislead."""

    def __init__(self, other: Side, model: Model) -> None:
        self._other, self._charges = other, charges_by_tariff(model)
        self._names = {plain(name): name for name in other.tariffs}
        self._given: dict[str, dict[str, float]] = {name: {} for name in self._names}
        for (name, heading), price in other.prices.items():
            self._given[plain(name)][heading] = price
        # A side whose rules are not known is taken to have the built-in tariffs.
        others_rules = other.rules or model.rules.without_private
        self._others_tariffs = tariffs_under(others_rules)
        self._lineage = Lineage(others_rules, model.rules)
        self.is_amended_alike = _looks_amended_alike(other, model.rules)
        # The other side's prices by heading, for each tariff that can be compared.
        self.prices: dict[Tariff, dict[str, float]] = {}
        self.unmatched: dict[Unmatched, list[Tariff]] = {}
        for tariff in self._charges:
            if reason := self._why_unmatched(tariff, str(tariff)):
                self.unmatched.setdefault(reason, []).append(tariff)
            else:
                self.prices[tariff] = self._given[plain(str(tariff))]

    def counterpart(self, tariff: Tariff) -> str | None:
        """Names the other side's tariff for these customers: a namesake, or a new one's parent."""
        names = str(tariff), *self._lineage.predecessors(str(tariff))
        name = next((name for name in names if plain(name) in self._names), "")
        return None if self._why_unmatched(tariff, name) else self._names[plain(name)]

    def _why_unmatched(self, tariff: Tariff, name: str) -> Unmatched | None:
        """Returns the reason why the other side's tariff `name` is no guide to `tariff`, if any."""
        if (prices := self._given.get(plain(name))) is None:
            return Unmatched.NEW
        # In the years after a merger or a renaming, last year's tariffs have had it too.
        if not self.is_amended_alike:
            if any(plain(absorbed) in self._given for absorbed in self._absorbed_by(tariff)):
                return Unmatched.MERGED
            if name in self._lineage.reused:
                return Unmatched.RENAMED
            if self._others_tariffs.get(name, tariff).rates != tariff.rates:
                return Unmatched.RESHAPED
        lists_zeros = self._other.schedule is None
        is_reshaped = prices and _has_other_charges(prices, self._charges[tariff], lists_zeros)
        return Unmatched.RESHAPED if is_reshaped else None

    def _absorbed_by(self, tariff: Tariff) -> list[str]:
        """Lists the names that the other side may have for the tariffs merged into this one."""
        return [*tariff.absorbed, *self._lineage.absorbed_by(str(tariff))]

    @property
    def unplaced(self) -> list[str]:
        """The other side's tariffs that the model neither has, nor split, nor merged."""
        placed = {
            plain(name)
            for t in self._charges
            for name in (str(t), *self._lineage.predecessors(str(t)), *self._absorbed_by(t))
        }
        return [name for key, name in self._names.items() if key not in placed]


def _looks_amended_alike(side: Side, rules: RuleSet) -> bool:
    """Whether a side's private amendments have the names and summaries of those in `rules`.

    Its tariffs must be the same too, and in the same order. A workbook records no more than that:
    its revision tag does not show who moved between tariffs.
    """
    # A schedule has no description, and is taken to have no private amendment.
    stated = side.description.amendments if side.description else {}
    private = {name: x for name, x in stated.items() if name not in rules.methodology.amendments}
    has_same_tariffs = list(map(plain, side.tariffs)) == list(map(plain, tariffs_under(rules)))
    return has_same_tariffs and private == {name: each.summary for name, each in rules.private}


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
