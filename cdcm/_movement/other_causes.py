"""Finds what, besides its change of rules, is behind an area's figures in a paper.

A paper is titled with its proposal, so a reader would put every move down to that.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import fsum

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.diff.input_changes import is_same_input
from builder.labels import listed, plural
from cdcm._movement.areas import Area
from cdcm._movement.matching_customers import doubts_about, with_other_volumes
from cdcm._movement.time_bands import doubts_about_time_bands
from cdcm._movement.volumes import VOLUME_TABLE, numeric_cells


def other_causes(area: Area) -> Iterator[str]:
    """Yields a clause for each thing that a paper's reader would wrongly put down to the rules."""
    if mwh := area.mwh_on_one_side_only:
        side = "later" if mwh > 0 else "earlier"
        yield (
            f"{abs(mwh):,.0f} MWh are on tariffs or unit rates that only the {side} rules have. "
            "That moves prices too"
        )
    yield from doubts_about(area.cohorts, *area.consumptions)
    yield from doubts_about_time_bands(area.cohorts, *area.outcomes)
    old, new = (outcome.model for outcome in area.outcomes)
    is_proposal = bool(area.after.private or area.new.settings)
    if not (is_proposal or (area.is_one_year and old.tag != new.tag)):
        return
    tables = [table for table in new.core_inputs if table in new.core.behind_prices]
    if changed := [table for table in tables if _differs_between_sides(table, area)]:
        yield (
            f"the two sides have different inputs in {_named(changed)}. "
            "The figures include the effect of that"
        )
    if area.after.private:
        yield from _about_new_tariffs(area, [t for t in tables if t.name != VOLUME_TABLE])


def _named(tables: Iterable[BoundTable]) -> str:
    names = [f"{table.number} ({table.title})" for table in tables]
    return f"{plural('table', len(names))} {listed(names, 6)}"


def _differs_between_sides(table: BoundTable, area: Area) -> bool:
    """Whether the sides differ in a table, other than by a set figure or customers who move."""
    if area.old.data == area.new.data:
        return False
    if table.name == VOLUME_TABLE:
        return bool(with_other_volumes(area.cohorts, area.consumptions[0]))
    old, new, are_set = area.old.inputs, area.new.inputs, dict(area.new.settings)
    shared = (key for key in numeric_cells(table) if key in old and key not in are_set)
    return not all(is_same_input(old[key], new[key]) for key in shared)


def _about_new_tariffs(area: Area, tables: Sequence[BoundTable]) -> Iterator[str]:
    """Names each new tariff that has no customers, or inputs unlike its customers' old tariff's."""
    earlier, old, new = set(area.old.tariffs), area.old.inputs, area.new.inputs
    added = [cohort for cohort in area.cohorts if str(cohort.after) not in earlier]

    def is_unlike(key: CellName, source: str) -> bool:
        return (was := key._replace(row=source)) in old and not is_same_input(old[was], new[key])

    for name in dict.fromkeys(c.after.name for c in added if not c.after.boundary):
        cohorts = [cohort for cohort in added if cohort.after.name == name]
        if not fsum(volume for cohort in cohorts for volume in cohort.new_volumes.values()):
            yield f"the new tariff {name} has no customers, so the figures show nobody moving to it"
        elif unlike := [
            table
            for table in tables
            if any(
                is_unlike(key, cohort.before)
                for key in numeric_cells(table)
                for cohort in cohorts
                if key.row == name
            )
        ]:
            yield (
                f"the new tariff {name} has inputs of its own in {_named(unlike)}. "
                "The figures depend on those"
            )
