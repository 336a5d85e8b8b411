"""The price of a kVA of capacity."""

from builder.language import Formula, Sheet, Table, ratio, total
from rules.axes.network import LEVELS
from rules.axes.tariffs import CAPACITY_PAYERS, SUPPLY, Tariff
from rules.units import PENCE_PER_KVA_DAY, PRICE_PER_COST

sheet = Sheet("Standing", range(3001, 3100), "The cost that is charged by capacity.")
table = sheet.table


@table(
    3001,
    "Capacity weight",
    rows=CAPACITY_PAYERS,
    columns=LEVELS,
    where=Tariff.uses,
    unit=PRICE_PER_COST,
)
def capacity_weight(
    standing: Table,
    scaled_use: Table,
    power_factor: Table,
    daily_pence: Table,
    diversity_allowance: Table,
) -> Formula:
    """The p/kVA/day that £1/kW/year of cost at a level adds to the price of capacity."""
    return ratio(standing * scaled_use * power_factor * daily_pence, 1 + diversity_allowance)


@table(3002, "Capacity rate", rows=CAPACITY_PAYERS, unit=PENCE_PER_KVA_DAY)
def capacity_rate(cost: Table, capacity_weight: Table) -> Formula:
    """Site tariffs pay this on their agreed capacity, and the others on a deemed capacity."""
    return total(cost[SUPPLY] * capacity_weight, over=LEVELS)
