"""Yardstick unit rates."""

from builder.language import Formula, Sheet, Table, total
from rules.axes.components import RATES, UNIT_RATES, has
from rules.axes.network import LEVELS
from rules.axes.tariffs import SUPPLY, TARIFFS
from rules.units import PENCE_PER_KWH, PRICE_PER_COST

sheet = Sheet("Yard", range(2901, 3000), "Unit rates before revenue matching.")
table = sheet.table


@table(
    2901,
    "Unit rate weight",
    rows=RATES,
    columns=LEVELS,
    where=lambda tariff, rate, level: tariff.uses(level),
    unit=PRICE_PER_COST,
    cites="68, 71",
)
def unit_weight(
    pseudo_coefficient: Table, scaled_use: Table, standing: Table, hourly_pence: Table
) -> Formula:
    """The p/kWh that £1/kW/year of cost at a level adds to a unit rate."""
    return pseudo_coefficient * scaled_use * (1 - standing) * hourly_pence


@table(
    2902,
    "Yardstick unit rate",
    rows=TARIFFS,
    columns=UNIT_RATES,
    where=has,
    unit=PENCE_PER_KWH,
    cites="67, 68, 69, 71",
)
def unit_charge(cost: Table, unit_weight: Table) -> Formula:
    """The network cost of a kWh. For generation it is a credit."""
    return total(cost[SUPPLY] * unit_weight, over=LEVELS)
