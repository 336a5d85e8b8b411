"""What each tariff's revenue pays for."""

from builder.language import SELF, Formula, Pairs, Sheet, Table, cases, total
from rules.axes.components import COMPONENTS, has
from rules.axes.network import ASSET_LEVELS, COST_LEVELS, LEVELS
from rules.axes.tariffs import ALL_TARIFFS, END_USER, LDNO_TARIFFS, TARIFFS, Tariff
from rules.steps.m_atw import (
    ASSETS,
    BREAKDOWN,
    CUSTOMER,
    MATCHING,
    OPERATING,
    PARTS,
    ROUNDING,
    UNEXPLAINED,
    WHOLE,
)
from rules.steps.summary import REVENUE
from rules.units import POUNDS_A_YEAR, POUNDS_PER_PENNY

sheet = Sheet("M-Rev", range(4001, 4100), "What each tariff's revenue pays for.", is_workings=False)
table = sheet.table


def earned(part: Table, earnings: Table) -> Formula:
    return total(part[END_USER] * earnings, over=COMPONENTS)


@table(4001, "Parts of all revenue", columns=BREAKDOWN, unit=POUNDS_A_YEAR)
def revenue_by_part(revenue_parts: Table) -> Formula:
    """The whole of the revenue, by what it pays for."""
    return total(revenue_parts, over=ALL_TARIFFS)


@table(
    4002, "Parts of each tariff's revenue", rows=ALL_TARIFFS, columns=BREAKDOWN, unit=POUNDS_A_YEAR
)
def revenue_parts(
    revenue_assets: Table,
    revenue_operating: Table,
    price_parts: Table,
    earnings: Table,
    matched_charge: Table,
    takings: Table,
) -> Formula:
    """The parts of M-ATW, times volumes. An LDNO's discount comes off every part alike."""
    return cases(
        {
            ASSETS: total(revenue_assets, over=ASSET_LEVELS),
            OPERATING: total(revenue_operating, over=LEVELS),
            CUSTOMER: earned(price_parts, earnings),
            MATCHING: earned(price_parts, earnings),
            ROUNDING: takings[REVENUE] - earned(matched_charge, earnings),
            WHOLE: total(SELF, over=PARTS),
            UNEXPLAINED: takings[REVENUE] - SELF[WHOLE],
        }
    )


@table(
    4003,
    "Asset part of revenue",
    rows=ALL_TARIFFS,
    columns=ASSET_LEVELS,
    where=Tariff.reaches,
    unit=POUNDS_A_YEAR,
)
def revenue_assets(price_assets: Table, earnings: Table) -> Formula:
    """What each tariff pays towards each level's assets."""
    return earned(price_assets, earnings)


@table(
    4004,
    "Operating part of revenue",
    rows=ALL_TARIFFS,
    columns=COST_LEVELS,
    where=Tariff.reaches,
    unit=POUNDS_A_YEAR,
)
def revenue_operating(price_operating: Table, earnings: Table) -> Formula:
    """What each tariff pays towards transmission exit and each level's running cost."""
    return earned(price_operating, earnings)


@table(
    4005,
    "Earnings per penny",
    rows=Pairs("prices", ALL_TARIFFS, COMPONENTS, has),
    unit=POUNDS_PER_PENNY,
)
def earnings(volume_forecast: Table, weight: Table, discount: Table) -> Formula:
    """What 1p on an all-the-way price earns from each tariff that follows it."""
    in_full = volume_forecast * weight
    return cases({TARIFFS: in_full, LDNO_TARIFFS: in_full * (1 - discount)})
