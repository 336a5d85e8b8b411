"""Warns of each change of tariffs that limits what the sheets Movement and Impact can show."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from builder.binding.model import Model, model_of
from builder.calculation.outcome import Outcome
from builder.errors import quoted
from builder.labels import counted, listed
from builder.language.rule_sets import recorded_rules
from builder.workbook.stored_description import TAG_LABEL, beside_label
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear, ReusedName
from cdcm._movement.lineage import Lineage
from cdcm._movement.tariff_matching import TariffMatching, Unmatched, charges_by_tariff
from rules.axes.bill_groups import bill_group

if TYPE_CHECKING:
    from cdcm._movement.sides import Side

_USE_DIFF = "diff compares the two by customer group."
# Each is worded to follow the name of last year's file. {} counts the tariffs.
_REASONS = {
    Unmatched.NEW: "lacks {} of this year's",
    Unmatched.MERGED: "has no single set of prices for {} that took in others",
    Unmatched.RENAMED: "has other customers under the names of {}",
    Unmatched.RESHAPED: "has other charges or unit rates in {}",
}


def cautions_about_tariffs(old: Side, matching: TariffMatching) -> Iterator[str]:
    """Yields each change of tariffs since `old`, worded to follow that file's name."""
    for reason, tariffs in matching.unmatched.items():
        yield (
            f"{_REASONS[reason].format(counted(len(tariffs), 'tariff'))}, which will show no move: "
            f"{listed([quoted(str(tariff)) for tariff in tariffs], 3)}. {_USE_DIFF}"
        )
    if gone := list(map(quoted, _removed_with_no_heir(old, matching))):
        yield (
            f"has {counted(len(gone), 'tariff')} that this year lacks: {listed(gone, 3)}. If "
            "those customers joined a tariff that both years have, Movement misstates its move "
            f"and its group's. {_USE_DIFF}"
        )
    if old.may_hide_moves and not matching.is_amended_alike:
        yield (
            "has rules that are not at hand, so its prices are matched by name alone. Movement "
            "misleads if those rules gave a name to other customers."
        )


def _removed_with_no_heir(old: Side, matching: TariffMatching) -> Iterator[str]:
    """Yields each removed tariff whose customers may now be on a tariff that is compared."""
    compared = set(map(bill_group, matching.prices))
    uncompared = {bill_group(t) for each in matching.unmatched.values() for t in each} - compared
    described = old.consumption.tariffs if old.consumption else {}
    for name in matching.unplaced:
        # A schedule does not say which group a tariff is in.
        groups = {bill_group(described[name])} if name in described else compared
        if groups - uncompared:
            yield name


def doubts_about_kept_prices(outcome: Outcome, data: DataFile) -> Iterator[LastYear]:
    """Yields a warning if a file's own table 1201 may be for other tariffs than the outcome's."""
    model, table = outcome.model, outcome.model.tables.get("last_prices")
    if not (table and outcome.is_filled_in(table)):
        return
    if data.book and data.is_our_workbook and beside_label(data.book, TAG_LABEL) == model.tag:
        return
    was_private = data.stated_rules and not recorded_rules(model.methodology, data.stated_rules)
    if was_private or (
        model.rules.private
        and _price_descriptions(model_of(model.rules.without_private)) - _price_descriptions(model)
    ):
        message = (
            "it may have been filled in under rules with other tariffs or charges. If so, Movement "
            "may mislead. --previous renews it."
        )
        yield LastYear(False, outcome.file, message, table.number)


def doubts_about_impact(outcome: Outcome) -> Iterator[ReusedName]:
    """Yields a warning if the two rule sets on Impact have different customers under one name."""
    model = outcome.model
    if model.against and (reused := Lineage(model.against, model.rules).reused):
        names = listed(list(map(quoted, reused)), 2)
        message = (
            f"the two rule sets have different customers under {names}. Impact gives both the "
            "same inputs by name, and sets their bills side by side, so all its changes can be far "
            "out. Compare two data files with diff."
        )
        yield ReusedName(False, outcome.file, message)


def _price_descriptions(model: Model) -> set[tuple[object, ...]]:
    """Returns each price, with what decides whose it is and which units it applies to."""
    charges = charges_by_tariff(model).items()
    return {(str(t), t.parent, t.rates, c.heading) for t, each in charges for c in each}
