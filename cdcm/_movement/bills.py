"""Works out each customer group's average bill from its cohorts.

The same customers are billed before and after, so a change in volumes alone moves no bill.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import fsum
from typing import Any

from cdcm._movement.cohorts import Cohort, CohortBasis
from cdcm._movement.consumption import Prices, Results
from cdcm._movement.lineage import Lineage
from cdcm._movement.matching_customers import with_other_volumes
from cdcm._movement.sides import Side
from rules.axes.bill_groups import EVERY_GROUP, METERED, bill_group

# What every report says of the average bills that it shows.
WHO_IS_AVERAGED = "Averages include customers on LDNO tariffs, who pay discounted prices."
_ESTIMATED = (
    "Some customers have another tariff or other charges now, and the volumes do not show what "
    "they paid. So some earlier bills are estimates, from averages of the earlier side."
)
_OTHER_HOURS = (
    "Some customers have more or fewer unit rates now, so one rate's old and new prices may be for "
    "different hours."
)
_UNSEEN = (
    "The earlier bills are wrong if a unit rate covers other hours now, or if customers moved "
    "between existing tariffs. Those cannot always be seen."
)
_EXCEEDED_UNPRICED = (
    "Where exceeded capacity has no price of its own, it is charged at the capacity rate, and the "
    "bills count it so."
)


class Bills:
    """Each group's average bill: £ a customer, or p/kWh for unmetered supplies and generation."""

    def __init__(self, cohorts: Iterable[Cohort]) -> None:
        self._groups: dict[str, list[Cohort]] = {group: [] for group in EVERY_GROUP}
        for cohort in cohorts:
            if any(cohort.old_volumes.values()) or any(cohort.new_volumes.values()):
                self._groups[bill_group(cohort.after)].append(cohort)
        sizes = {
            group: fsum(c.customers if group in METERED else c.kwh / 100 for c in members)
            for group, members in self._groups.items()
        }
        self._sizes = {group: size for group, size in sizes.items() if size}

    def after(self, prices: Prices) -> dict[str, Any]:
        """Returns each group's average bill at the later side's prices."""
        return {
            group: sum(sum(c.paid_after(prices).values()) for c in self._groups[group]) / size
            for group, size in self._sizes.items()
        }

    def before(self, prices: Prices) -> dict[str, Any]:
        """Returns each group's average bill at the earlier prices, for the same customers.

        A group is left out if the earlier tariff of any of its cohorts is not known.
        """
        return {
            group: sum(sum(c.paid_before(prices).values()) for c in self._groups[group]) / size
            for group, size in self._sizes.items()
            if not self._has(group, CohortBasis.NOT_KNOWN)
        }

    def is_estimate(self, group: str) -> bool:
        """Whether a group's earlier bill is estimated from an average of other tariffs."""
        return self._has(group, CohortBasis.ESTIMATED)

    def _has(self, group: str, basis: CohortBasis) -> bool:
        """Whether any cohort in the group has this basis."""
        return any(cohort.basis is basis for cohort in self._groups[group])

    def kwh_each(self, group: str) -> float | None:
        """Returns the kWh a year of a group's average customer, or None if its bill is p/kWh."""
        kwh = fsum(cohort.kwh for cohort in self._groups[group])
        return kwh / self._sizes[group] if group in METERED else None


def caveats(cohorts: Sequence[Cohort], old: Side) -> list[str]:
    """Returns a sentence for each assumption that these cohorts' earlier bills rest on."""
    applies = {
        _UNSEEN: not old.consumption or bool(with_other_volumes(cohorts, old.consumption, slack=1)),
        _OTHER_HOURS: any(cohort.changes_unit_rates for cohort in cohorts),
        _ESTIMATED: any(cohort.basis is CohortBasis.ESTIMATED for cohort in cohorts),
        _EXCEEDED_UNPRICED: any(
            volume and (c.before, measure) not in old.prices and c.old_price(measure, old.prices)
            for c in cohorts
            for measure, volume in c.old_volumes.items()
        ),
    }
    return [sentence for sentence, is_true in applies.items() if is_true]


def price_split_tariffs(old: Results, new: Results, lineage: Lineage) -> Results:
    """Returns the old prices, with a split tariff's prices copied to each of its new parts.

    The split tariff itself is dropped, unless the new side still has it.
    """
    heirs = {
        (name, measure): (parent, measure)
        for name, measure in new
        if (name, measure) not in old
        for parent in reversed(lineage.sources.get(name, []))
        if (parent, measure) in old
    }
    split = set(heirs.values()) - new.keys()
    kept = {key: price for key, price in old.items() if key not in split}
    return kept | {key: old[parent] for key, parent in heirs.items()}
