"""Restates the old side's volumes for other tariffs, so that no growth is blamed on a rule."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from math import fsum

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.calculation.outcome import Value
from builder.diff.input_changes import is_same_input
from cdcm._movement.cohorts import Cohort, cohorts_of
from cdcm._movement.consumption import Consumption, Measure
from cdcm._movement.volumes import numeric_cells, volume_kinds
from rules.axes.bill_groups import bill_group


def volumes_of_same_customers(
    table: BoundTable, old: Consumption, new: Consumption, groups: set[str]
) -> dict[CellName, Value]:
    """Returns the volumes in `table` for these groups, and any that they trade customers with.

    Each of the new side's cohorts is scaled back to the size that its earlier tariff has in `old`.
    So the same customers keep the same volumes, whatever tariff they go to.
    """
    # Customers stay where they are if their later tariff only comes with a later change of rules.
    tariffs = set(table.rows.labels)
    cohorts = [c for c in cohorts_of(new, old) if c.before and str(c.after) in tariffs]
    trades = [{bill_group(old.tariffs[c.before]), bill_group(c.after)} for c in cohorts]
    groups = groups.union(*(pair for pair in trades if pair & groups))
    volumes = defaultdict[tuple[str, str], float](float)
    for cohort in cohorts:
        heirs = [other for other in cohorts if other.before == cohort.before]
        for measure in cohort.new_volumes:
            volumes[str(cohort.after), measure] += _before_growth(old, heirs, cohort, measure)
    moved: dict[CellName, Value] = {}
    for key, cell in numeric_cells(table).items():
        tariff, component = table.members_at(cell)
        # No cohort has a volume that earns nothing, such as the count of related MPANs.
        if bill_group(tariff) in groups and component.heading in new.volumes.get(key.row, ()):
            moved[key] = volumes[key.row, component.heading] or None
    return moved


def _before_growth(
    old: Consumption, heirs: Sequence[Cohort], cohort: Cohort, measure: str
) -> float:
    """Returns one of a cohort's later volumes, less the growth of its earlier tariff.

    `heirs` are all the cohorts from that tariff. A volume that it lacked grows as its MWh do. So do
    all units, if any heir has other unit rates, since growth by time band is then not known.
    """
    earlier, measures = old.volumes[cohort.before], cohort.measures
    has_other_rates = any(heir.after.rates != old.tariffs[cohort.before].rates for heir in heirs)
    alike = _billed_together(measure, earlier.keys() ^ cohort.new_volumes.keys(), measures)
    is_new = earlier.keys().isdisjoint(alike)
    by_energy = is_new or (has_other_rates and measures[measure].is_energy)
    if by_energy:
        alike = [m for m in earlier if measures[m].is_energy]
    was = fsum(earlier.get(m, 0.0) for m in alike)
    if now := fsum(heir.old_volumes.get(m, 0.0) for heir in heirs for m in alike):
        return cohort.new_volumes[measure] * was / now
    if by_energy or measure not in earlier:
        return 0.0
    return was / sum(measure in heir.new_volumes for heir in heirs)


def _billed_together(
    measure: str, unshared: Collection[str], measures: Mapping[str, Measure]
) -> list[str]:
    """Returns [measure], or capacity and exceeded capacity if one side bills those two as one.

    `unshared` are the measures that only one side's tariff has.
    """
    pairs = ([whole, part] for part in unshared if (whole := measures[part].formerly))
    return next((pair for pair in pairs if measure in pair), [measure])


def groups_with_other_columns(
    before: BoundTable,
    after: BoundTable,
    old: Mapping[CellName, Value],
    new: Mapping[CellName, Value],
) -> set[str]:
    """Names each group in which a tariff gains or loses a column between two tables of volumes.

    A tariff counts only if another of its volumes in that unit, such as kVA, differs between the
    inputs `old` and `new`. Otherwise the column is just added or dropped.
    """
    was, now = volume_kinds(before), volume_kinds(after)
    unshared = {(key.row, was.get(key) or now[key]) for key in was.keys() ^ now.keys()}
    return {
        now[key][0]
        for key in was.keys() & now.keys()
        if (key.row, now[key]) in unshared and not is_same_input(old.get(key), new.get(key))
    }
