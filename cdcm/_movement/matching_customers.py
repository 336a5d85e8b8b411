"""Pairs the customers of two sides, and says what casts doubt on the bills that follow.

Each doubt is worded as a clause, with no capital or full stop, for a report to place.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from builder.errors import quoted
from builder.labels import listed
from cdcm._movement.cohorts import Cohort, CohortBasis, cohorts_by_name, cohorts_of
from cdcm._movement.consumption import Consumption, about_other_weights
from cdcm._movement.lineage import (
    Lineage,
    regrouped,
    regrouped_privately,
    split_in_any_year,
    tariffs_under,
)
from cdcm._movement.sides import Side
from cdcm._movement.tariff_matching import TariffMatching
from cdcm._movement.time_bands import doubts_about_time_bands
from rules.axes.bill_groups import bill_group

# A tariff's volumes may be out by this share if they were divided by hand.
_ROUNDING = 1e-4
_BY_NAME_ALONE = (
    "a workbook's own rules are not at hand, so tariffs are matched by name alone. The bills are "
    "wrong if those rules move customers between tariffs. Name the rules to find out"
)
_AS_DECLARED = (
    "So customers are taken to have moved only as the rules say. If others changed tariff, those "
    "bills are wrong"
)
_GUESSED = (
    "Where the rules do not say which tariff customers came from, that is a guess from the "
    "volumes of similar tariffs. Those bills can be far out"
)


def cohorts_and_doubts(side: Side, other: Side) -> tuple[list[Cohort], list[str]]:
    """Divides the customers of `side` by their tariff on `other`, and lists the doubts about that.

    Both lists are empty if `side` has no volumes.
    """
    if not (side.consumption and side.outcome):
        return [], []
    if other.consumption:
        cohorts = cohorts_of(side.consumption, other.consumption)
        doubts = list(doubts_about(cohorts, other.consumption, side.consumption))
    else:
        matching = TariffMatching(other, side.outcome.model)
        cohorts = cohorts_by_name(side.consumption, matching.counterpart)
        doubts = list(_doubts_without_volumes(cohorts, other, matching.unplaced))
    doubts += doubts_about_time_bands(cohorts, other.outcome, side.outcome)
    if side.may_hide_moves or other.may_hide_moves:
        doubts.append(_BY_NAME_ALONE)
    return cohorts, doubts


def doubts_about(cohorts: Sequence[Cohort], old: Consumption, new: Consumption) -> Iterator[str]:
    """Yields each doubt about cohorts that were found from two sides' volumes."""
    lineage = Lineage(old.rules, new.rules)
    if said := about_other_weights(old, new):
        yield (
            f"the later {said}. The earlier bills take that share too, so they and their moves are "
            "wrong for whoever pays that charge"
        )
    if reused := lineage.reused:
        yield (
            f"the two sides have different customers under {_some(reused)}. Bills follow the "
            "customers, but inputs and the full list of prices go by name"
        )
    if unplaced := _unplaced(cohorts, lineage, old, new):
        yield _about_unplaced(unplaced)
    if netted := _moving_either_way(cohorts, lineage, old, new):
        yield (
            f"the volumes show customers leaving {_some(netted)} for other tariffs. Those are net "
            "moves: any customers who go the other way cancel out, and are not shown"
        )
    amended = regrouped_privately(old.rules, new.rules) & regrouped(old.rules, new.rules)
    differing = (
        bill_group(old.tariffs[name])
        for name in with_other_volumes(cohorts, old, slack=1)
        if name not in unplaced
    )
    if groups := [group for group in dict.fromkeys(differing) if group in amended]:
        yield (
            f"the tariffs of {listed(groups)} change, and the two sides' volumes do not add up to "
            f"the same. {_GUESSED if _has_guesses(cohorts, lineage, groups) else _AS_DECLARED}"
        )
    if uncounted := [
        str(cohort.after)
        for cohort in cohorts
        if not any(cohort.measures[m].counts_customers for m in cohort.new_volumes)
        if any(x for m, x in cohort.old_volumes.items() if cohort.measures[m].counts_customers)
    ]:
        yield (
            f"the customers of {_some(dict.fromkeys(uncounted))} no longer pay a fixed charge, so "
            "they are not counted. Their group's bills for each customer are overstated"
        )


def _unplaced(
    cohorts: Sequence[Cohort], lineage: Lineage, old: Consumption, new: Consumption
) -> list[str]:
    """Lists the earlier tariffs whose customers neither the rules nor the volumes account for."""
    placed = {source for sources in lineage.sources.values() for source in sources}
    placed.update(c.before for c in cohorts if c.basis is not CohortBasis.ESTIMATED)
    # The built-in rules keep customers in their group, so there an estimate is warning enough.
    estimated = {bill_group(c.after) for c in cohorts if c.basis is CohortBasis.ESTIMATED}
    was, now = (tariffs_under(side.rules.without_private) for side in (old, new))
    placed.update(name for name in was.keys() - now if bill_group(was[name]) in estimated)
    return [name for name, each in old.volumes.items() if any(each.values()) and name not in placed]


def _has_guesses(cohorts: Sequence[Cohort], lineage: Lineage, groups: Sequence[str]) -> bool:
    """Whether any cohort in these groups has an estimated move that the rules do not declare."""
    return any(
        cohort.before not in lineage.sources[str(cohort.after)]
        for cohort in cohorts
        if cohort.basis is CohortBasis.ESTIMATED and bill_group(cohort.after) in groups
    )


def _moving_either_way(
    cohorts: Sequence[Cohort], lineage: Lineage, old: Consumption, new: Consumption
) -> list[str]:
    """Lists the tariffs that lose customers to one from which others may have come back.

    That can happen if both sides have both tariffs, and the rules say nothing of the move.
    """
    sources = (
        cohort.before
        for cohort in cohorts
        if cohort.basis is CohortBasis.MOVED
        and cohort.before in new.tariffs
        and str(cohort.after) in old.tariffs
        and cohort.before not in lineage.sources[str(cohort.after)]
    )
    return list(dict.fromkeys(sources))


def with_other_volumes(
    cohorts: Sequence[Cohort], old: Consumption, slack: float = 0.005
) -> list[str]:
    """Lists the earlier tariffs whose cohorts do not add up to the volumes that they had.

    Each volume may be out by `slack` units. Give 1 to pass over rounding to whole numbers.
    """
    placed = defaultdict[tuple[str, str], float](float)
    for cohort in cohorts:
        for measure, volume in cohort.old_volumes.items():
            placed[cohort.before, measure] += volume
    return [
        name
        for name, volumes in old.volumes.items()
        if any(abs(placed[name, m] - x) > _ROUNDING * x + slack for m, x in volumes.items())
    ]


def _doubts_without_volumes(
    cohorts: Sequence[Cohort], other: Side, unplaced: Sequence[str]
) -> Iterator[str]:
    """Yields each doubt about cohorts that were matched to a side which has prices alone."""
    unknown = [cohort.after for cohort in cohorts if cohort.basis is CohortBasis.NOT_KNOWN]
    if groups := list(dict.fromkeys(map(bill_group, unknown))):
        yield (
            f"no bill is given for {listed(groups)}, since {Path(other.data).name} has no prices "
            f"that are known to fit the customers of {_some(map(str, unknown))}"
        )
    if any(bill_group(cohort.after) not in groups for cohort in cohorts):
        # If the other side has split a tariff into bands, that group has no bill to be wrong.
        unbilled = set(map(str, unknown))
        bands = {name for name, t in split_in_any_year().items() if t.parent in unbilled}
        if unplaced := [name for name in unplaced if name not in bands]:
            yield _about_unplaced(unplaced)


def _about_unplaced(names: Sequence[str]) -> str:
    return (
        f"the customers of {_some(names)} were found on one side only. If they are on another "
        "tariff on the other side, that tariff's group has a wrong bill, and every group's "
        "causes are out"
    )


def _some(names: Iterable[str]) -> str:
    return listed(list(map(quoted, names)), 2)
