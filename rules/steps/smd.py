"""System simultaneous maximum load."""

from builder.language import Formula, Sheet, Table, total
from rules.axes.components import UNIT_RATES
from rules.axes.network import LEVELS
from rules.axes.tariffs import TARIFFS, Tariff
from rules.units import KW

sheet = Sheet("SMD", range(2501, 2600), "The load on each level at the time of its peak.")
table = sheet.table


@table(2501, "Load", rows=TARIFFS, columns=LEVELS, where=Tariff.uses, unit=KW)
def load(volume: Table, pseudo_coefficient: Table, scaled_use: Table, kw_per_mwh: Table) -> Formula:
    """What each tariff adds to the peak of each level. Generation takes away from it."""
    return total(volume * pseudo_coefficient, over=UNIT_RATES) * scaled_use * kw_per_mwh


@table(2502, "System load", columns=LEVELS, unit=KW)
def system_load(load: Table) -> Formula:
    """The system simultaneous maximum load on each level."""
    return total(load, over=TARIFFS)
