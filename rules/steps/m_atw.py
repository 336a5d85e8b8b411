"""What each all-the-way price is made of."""

from builder.language import NOTHING, OTHERWISE, SELF, Axis, Formula, Sheet, Table, cases, total
from rules.axes.components import (
    CAPACITY,
    FIXED,
    PRICES,
    REACTIVE,
    UNIT_RATES,
    UNROUNDED,
    Component,
)
from rules.axes.network import ASSET_LEVELS, COST_LEVELS, LEVELS
from rules.axes.tariffs import SUPPLY, Tariff
from rules.steps.otex import SERVICE_PRICES

sheet = Sheet(
    "M-ATW", range(3901, 4000), "What each all-the-way price is made of.", is_workings=False
)
table = sheet.table

ASSETS, OPERATING, CUSTOMER = "Network assets", "Exit and operating cost", "Customer assets"
MATCHING, ROUNDING, WHOLE = "Matching", "Rounding", "Total"
PARTS = Axis("parts", [ASSETS, OPERATING, CUSTOMER, MATCHING, ROUNDING])
UNEXPLAINED = "Not explained"
BREAKDOWN = PARTS.view("parts", lambda parts: [*parts, WHOLE, UNEXPLAINED])
_UNIT = UNROUNDED._replace(name="p, per the unit of each price")


def _bears_cost(tariff: Tariff, component: Component, level: str) -> bool:
    if component.name == REACTIVE:
        return tariff.reaches(level)
    return tariff.uses(level) and (component.name != FIXED or tariff.is_per_mpan)


def _weight(unit: Table, capacity: Table, deemed_capacity: Table, reactive: Table) -> Formula:
    return cases(
        {
            UNIT_RATES: unit,
            FIXED: capacity * deemed_capacity,
            CAPACITY: capacity,
            REACTIVE: reactive,
        }
    )


@table(3901, "Parts of each price", rows=PRICES, columns=BREAKDOWN, unit=_UNIT)
def price_parts(
    price_assets: Table,
    price_operating: Table,
    service_charge: Table,
    charge: Table,
    matched_charge: Table,
    prices: Table,
) -> Formula:
    """Each price by what it pays for. The next two tables give the first two parts by level."""
    return cases(
        {
            ASSETS: total(price_assets, over=ASSET_LEVELS),
            OPERATING: total(price_operating, over=LEVELS),
            CUSTOMER: cases({SERVICE_PRICES: service_charge, OTHERWISE: NOTHING}),
            MATCHING: matched_charge - charge,
            ROUNDING: prices - matched_charge,
            WHOLE: total(SELF, over=PARTS),
            UNEXPLAINED: prices - SELF[WHOLE],
        }
    )


@table(
    3902,
    "Asset part of each price",
    rows=PRICES,
    columns=ASSET_LEVELS,
    where=_bears_cost,
    unit=_UNIT,
    cites="68, 69, 71",
)
def price_assets(
    net_asset_cost: Table,
    unit_weight: Table,
    capacity_weight: Table,
    deemed_capacity: Table,
    reactive_weight: Table,
) -> Formula:
    """What each level's assets add to a price."""
    weight = _weight(unit_weight, capacity_weight, deemed_capacity, reactive_weight)
    return net_asset_cost[SUPPLY] * weight


@table(
    3903,
    "Operating part of each price",
    rows=PRICES,
    columns=COST_LEVELS,
    where=_bears_cost,
    unit=_UNIT,
    cites="68, 69, 71",
)
def price_operating(
    operating_cost: Table,
    unit_weight: Table,
    capacity_weight: Table,
    deemed_capacity: Table,
    reactive_weight: Table,
) -> Formula:
    """What transmission exit and each level's running cost add to a price."""
    return operating_cost * _weight(unit_weight, capacity_weight, deemed_capacity, reactive_weight)
