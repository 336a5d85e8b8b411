"""Restates the old side's volumes for other tariffs, so that no growth is blamed on a rule."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.shape import CellName
from builder.calculation.outcome import Value
from cdcm._movement.lineage import Lineage
from cdcm._movement.volumes import shared_out, volume_kinds, volume_totals


class VolumeMove(NamedTuple):
    """The table of volumes before and after one change of rules, with the figures to draw on."""

    before: BoundTable
    after: BoundTable
    # The inputs before the change, and those of the comparison's new side.
    current: Mapping[CellName, Value]
    new_side: Mapping[CellName, Value]

    def with_old_totals(
        self, inputs: Mapping[CellName, Value], reused_names: Iterable[str]
    ) -> dict[CellName, Value]:
        """Returns volumes for each group whose tariffs are split or merged, to replace `inputs`.

        They have the new side's mix, and the group's current total.
        """
        old, new = (
            volume_totals(self.before, self.current),
            volume_totals(self.after, self.new_side),
        )
        kinds = volume_kinds(self.after)
        known = set(self.before.rows.labels).difference(reused_names)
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

    def of_same_customers(self, lineage: Lineage, groups: set[str]) -> dict[CellName, Value]:
        """Returns these groups' current volumes, each moved to the tariff that its customers go to.

        It returns none unless the rules give every one of those volumes a place.
        """
        was, now = (
            [key for key, kind in volume_kinds(table).items() if kind[0] in groups]
            for table in (self.before, self.after)
        )
        moved: dict[CellName, Value] = {}
        for column in dict.fromkeys(key.column for key in (*was, *now)):
            old, new = (
                {key.row: float(inputs.get(key) or 0) for key in keys if key.column == column}
                for keys, inputs in ((was, self.current), (now, self.new_side))
            )
            sources = {name: [t for t in lineage.sources[name] if t in old] for name in new}
            placed = {source for each in sources.values() for source in each}
            has_no_heir = any(old[name] for name in old if name not in placed)
            if has_no_heir or any(new[name] for name in new if not sources[name]):
                return {}
            shares = shared_out(sources, old, new)
            for key in (key for key in now if key.column == column):
                moved[key] = sum(shares[source, key.row] for source in sources[key.row]) or None
        return moved
