"""The target, and the amounts in it that adders recover, whatever the layout of their table."""

from __future__ import annotations

from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome


class Target(NamedTuple):
    whole: float
    amounts: dict[str, float]

    @staticmethod
    def of(outcome: Outcome) -> Target:
        table, whole, amounts = _cells(outcome.model)
        values = outcome[table.name]
        return Target(values[whole], {name: values[cell] for name, cell in amounts.items()})

    def with_amounts_of(self, other: Target) -> Target:
        """What matching has to recover stays as it is."""
        change = sum(other.amounts.values()) - sum(self.amounts.values())
        return Target(self.whole + change, other.amounts)

    def impose_on(self, outcome: Outcome) -> None:
        """Before anything has been calculated from them."""
        table, whole, amounts = _cells(outcome.model)
        values = outcome[table.name]
        values[whole] = self.whole
        for name, cell in amounts.items():
            values[cell] = self.amounts.get(name, 0.0)


def target_table(model: Model) -> BoundTable:
    return _cells(model)[0]


def _cells(model: Model) -> tuple[BoundTable, int, dict[str, int]]:
    explaining = model.methodology.explaining
    name, row, column = explaining.target
    table = model.tables[name]
    cells = {
        key[0]: n * table.width + table.columns.positions[column,]
        for key, n in table.rows.positions.items()
    }
    return table, cells[row], {key: cells[key] for key in explaining.amounts if key in cells}
