"""Decides which of last year's prices are the ones that each of this year's tariffs paid."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from builder.binding.model import Model, model_of
from builder.calculation.outcome import Outcome
from builder.errors import quoted
from builder.labels import counted, listed, plain
from builder.language.rule_sets import recorded_rules
from builder.workbook.stored_description import TAG_LABEL, beside_label
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear
from rules.axes.bill_groups import bill_group
from rules.axes.components import Component
from rules.axes.tariffs import Tariff

if TYPE_CHECKING:
    from cdcm._movement.sides import Side

_USE_DIFF = "diff compares the two by customer group."
# Why some tariffs show no move, worded to follow the name of last year's file. {} counts them.
_NEW = "lacks {} of this year's"
_MERGED = "has no single set of prices for {} that took in others"
_RENAMED = "has other customers under the names of {}"
_RESHAPED = "has other charges or unit rates in {}"


class TariffMatching:
    """Matches this year's tariffs to last year's by name, wherever that cannot mislead."""

    def __init__(self, old: Side, model: Model) -> None:
        self._old, self._charges = old, _charges_by_tariff(model)
        self._given: dict[str, dict[str, float]] = {plain(name): {} for name in old.tariffs}
        for (name, heading), price in old.prices.items():
            self._given[plain(name)][heading] = price
        built_in = _charges_by_tariff(model_of(model.rules.without_private))
        self._built_in_parents = {str(tariff): tariff.parent for tariff in built_in}
        has_same_names = self._given.keys() == {plain(str(tariff)) for tariff in self._charges}
        # A schedule has no description, and is taken to have no private amendment.
        amended_by = old.description.amendments if old.description else {}
        self._is_amended_alike = has_same_names and all(
            name in amended_by for name, _ in model.rules.private
        )
        # Last year's prices by heading, for each tariff that can be compared.
        self.prices: dict[Tariff, dict[str, float]] = {}
        self._uncompared: dict[str, list[Tariff]] = {}
        for tariff in self._charges:
            if reason := self._why_not_compared(tariff):
                self._uncompared.setdefault(reason, []).append(tariff)
            else:
                self.prices[tariff] = self._given[plain(str(tariff))]

    def _why_not_compared(self, tariff: Tariff) -> str | None:
        """Returns the reason why a tariff's namesake of last year is no guide to it, if any."""
        if (prices := self._given.get(plain(str(tariff)))) is None:
            return _NEW
        # In the years after a merger or a renaming, last year's tariffs have had it too.
        if not self._is_amended_alike:
            if any(plain(name) in self._given for name in tariff.absorbed):
                return _MERGED
            usual_parent = self._built_in_parents.get(str(tariff), tariff.parent)
            if tariff.parent not in (str(tariff), usual_parent):
                return _RENAMED
        lists_zeros = self._old.schedule is None
        is_reshaped = prices and _has_other_charges(prices, self._charges[tariff], lists_zeros)
        return _RESHAPED if is_reshaped else None

    def cautions(self) -> Iterator[str]:
        """Yields each change of tariffs that limits Movement, worded to follow a file's name."""
        for reason, tariffs in self._uncompared.items():
            yield (
                f"{reason.format(counted(len(tariffs), 'tariff'))}, which will show no move: "
                f"{listed([quoted(str(tariff)) for tariff in tariffs], 3)}. {_USE_DIFF}"
            )
        if gone := list(map(quoted, self._removed_with_no_heir())):
            yield (
                f"has {counted(len(gone), 'tariff')} that this year lacks: {listed(gone, 3)}. If "
                "those customers joined a tariff that both years have, Movement misstates its move "
                f"and its group's. {_USE_DIFF}"
            )

    def _removed_with_no_heir(self) -> Iterator[str]:
        """Yields each removed tariff whose customers may now be on a tariff that is compared."""
        placed = {plain(name) for t in self._charges for name in (str(t), t.parent, *t.absorbed)}
        every_group = set(map(bill_group, self._charges))
        uncompared_groups = every_group - set(map(bill_group, self.prices))
        described = self._old.consumption.tariffs if self._old.consumption else {}
        for name in self._old.tariffs:
            # A schedule does not say which group a tariff is in.
            groups = {bill_group(described[name])} if name in described else every_group
            if plain(name) not in placed and groups - uncompared_groups:
                yield name


def _charges_by_tariff(model: Model) -> dict[Tariff, list[Component]]:
    """Maps each of a model's tariffs to the charges that it has a price for."""
    table, charges = model.tables["prices"], dict[Tariff, list[Component]]()
    for tariff, component in map(table.members_at, table.live_cells):
        charges.setdefault(tariff, []).append(component)
    return charges


def _has_other_charges(
    last: Mapping[str, float], components: Collection[Component], lists_zeros: bool
) -> bool:
    """Whether a tariff has lost a charge or gained a unit rate since it had the prices `last`.

    This year's volumes then cannot show what those prices earned. Unless `last` lists prices of 0,
    a unit rate that it lacks is taken to have been free.
    """
    headings = {component.heading for component in components}
    has_gained = any(c.is_unit_rate and c.heading not in last for c in components)
    return bool(last.keys() - headings) or (has_gained and lists_zeros)


def doubts_about_kept_prices(outcome: Outcome, data: DataFile) -> Iterator[LastYear]:
    """Yields a warning if a file's own table 1201 may be for other tariffs than the outcome's."""
    model, table = outcome.model, outcome.model.tables.get("last_prices")
    if not (table and outcome.is_filled_in(table)):
        return
    if data.book and data.is_our_workbook and beside_label(data.book, TAG_LABEL) == model.tag:
        return
    was_private = data.stated_rules and not recorded_rules(model.methodology, data.stated_rules)
    if was_private or (
        model.rules.private and _outline(model_of(model.rules.without_private)) - _outline(model)
    ):
        message = (
            "it may have been filled in under rules with other tariffs or charges. If so, Movement "
            "may mislead. --previous renews it."
        )
        yield LastYear(False, outcome.file, message, table.number)


def _outline(model: Model) -> set[tuple[object, ...]]:
    """Returns each price, with what decides whose it is and which units it applies to."""
    charges = _charges_by_tariff(model).items()
    return {(str(t), t.parent, t.rates, c.heading) for t, each in charges for c in each}
