"""Restates the old side's volumes for other tariffs, so that no growth is blamed on a rule."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import fsum
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.calculation.outcome import Value
from cdcm._movement.cohorts import Cohort, cohorts_of
from cdcm._movement.consumption import Consumption
from cdcm._movement.volumes import numeric_cells, volume_kinds, volume_totals
from rules.axes.bill_groups import bill_group


class VolumeMove(NamedTuple):
    """Works out the volumes to price on after one change of rules, which may change the tariffs."""

    # The table of volumes, under the rules before the change and after it.
    before: BoundTable
    after: BoundTable
    # The inputs before the change, and those of the comparison's new side.
    current: Mapping[CellName, Value]
    new_side: Mapping[CellName, Value]

    def with_old_totals(self, inputs: Mapping[CellName, Value]) -> dict[CellName, Value]:
        """Returns volumes for each group whose tariffs are split or merged, to replace `inputs`.

        They have the new side's mix, and the group's current total.
        """
        old, new = (
            volume_totals(self.before, self.current),
            volume_totals(self.after, self.new_side),
        )
        kinds = volume_kinds(self.after)
        known = set(self.before.rows.labels)
        groups = {
            kind[0] for key, kind in kinds.items() if key.row not in known and inputs.get(key)
        }
        # Groups that lose a tariff in a merger are rescaled too.
        lost = {
            kind[0]
            for key, kind in volume_kinds(self.before).items()
            if key not in kinds and inputs.get(key)
        }
        groups |= lost & {
            kind[0] for key, kind in kinds.items() if inputs.get(key) != self.new_side.get(key)
        }
        return {
            key: float(self.new_side.get(key) or 0) * old[kind] / new[kind]
            for key, kind in kinds.items()
            if kind[0] in groups and new[kind] and old[kind]
        }

    def of_same_customers(
        self, old: Consumption, new: Consumption, groups: set[str]
    ) -> dict[CellName, Value]:
        """Returns volumes for these groups, and any that they trade customers with.

        Each of the new side's cohorts is scaled back to the size that its earlier tariff has in
        `old`. So the same customers keep the same volumes, whatever tariff they go to.
        """
        cohorts = [cohort for cohort in cohorts_of(new, old) if cohort.before]
        trades = [{bill_group(old.tariffs[c.before]), bill_group(c.after)} for c in cohorts]
        groups = groups.union(*(pair for pair in trades if pair & groups))
        volumes = defaultdict[tuple[str, str], float](float)
        for cohort in cohorts:
            heirs = [other for other in cohorts if other.before == cohort.before]
            for measure in cohort.new_volumes:
                volumes[str(cohort.after), measure] += _before_growth(old, heirs, cohort, measure)
        moved: dict[CellName, Value] = {}
        for key, cell in numeric_cells(self.after).items():
            tariff, component = self.after.members_at(cell)
            if bill_group(tariff) in groups:
                # No cohort has a volume that earns nothing, such as the count of related MPANs.
                is_priced = component.heading in new.volumes.get(key.row, ())
                kept = self.current.get(key, self.new_side.get(key))
                moved[key] = volumes[key.row, component.heading] or None if is_priced else kept
        return moved


def _before_growth(
    old: Consumption, heirs: Sequence[Cohort], cohort: Cohort, measure: str
) -> float:
    """Returns one of a cohort's later volumes, less the growth of its earlier tariff.

    `heirs` are all the cohorts from that tariff. A volume that it lacked grows as its MWh do.
    """
    earlier, measures = old.volumes[cohort.before], cohort.measures
    has_other_rates = old.tariffs[cohort.before].rates != cohort.after.rates
    by_energy = measure not in earlier or (has_other_rates and measures[measure].is_energy)
    alike = [m for m in earlier if measures[m].is_energy] if by_energy else [measure]
    was = fsum(earlier[m] for m in alike)
    if now := fsum(heir.old_volumes.get(m, 0.0) for heir in heirs for m in alike):
        return cohort.new_volumes[measure] * was / now
    return 0.0 if by_energy else was / sum(measure in heir.new_volumes for heir in heirs)
