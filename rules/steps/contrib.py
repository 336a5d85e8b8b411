"""Customer contributions: assets that were paid for on connection are not charged again."""

from builder.language import OTHERWISE, Formula, Sheet, Table, cases
from rules.axes.network import ASSET_LEVELS, GSP, LEVELS, TARIFF_SUPPLIES, serves
from rules.units import POUNDS_PER_KW

sheet = Sheet("Contrib", range(2801, 2900), "The cost of a kW, net of customer contributions.")
table = sheet.table


@table(
    2801,
    "Net asset cost",
    rows=TARIFF_SUPPLIES,
    columns=ASSET_LEVELS,
    where=serves,
    unit=POUNDS_PER_KW,
    cites="68, 71",
)
def net_asset_cost(asset_cost: Table, contribution: Table) -> Formula:
    """The asset cost that is left after what customers paid when they connected."""
    return asset_cost * (1 - contribution)


@table(
    2802, "Cost", rows=TARIFF_SUPPLIES, columns=LEVELS, where=serves, unit=POUNDS_PER_KW, cites="67"
)
def cost(net_asset_cost: Table, operating_cost: Table) -> Formula:
    """All that a kW at each level costs. Every charge is a weighted sum of a row of these."""
    return cases({GSP: operating_cost, OTHERWISE: net_asset_cost + operating_cost})
