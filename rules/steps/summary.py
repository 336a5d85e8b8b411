"""What the final prices earn, and from whom."""

from builder.language import (
    COUNT,
    SELF,
    Axis,
    Chart,
    Formula,
    Sheet,
    Table,
    UnitBy,
    cases,
    ratio,
    total,
)
from rules.axes.components import COMPONENTS, FIXED, UNIT_RATES, has
from rules.axes.tariffs import ALL_TARIFFS, CUSTOMER_GROUP, CUSTOMER_GROUPS
from rules.units import MWH, PENCE_PER_KWH, POUNDS_A_YEAR, POUNDS_PER_MPAN

sheet = Sheet(
    "Summary", range(3801, 3900), "What the final prices earn, and from whom.", is_workings=False
)
table = sheet.table

REVENUE, PER_KWH, PER_MPAN = "Revenue (£/year)", "Average p/kWh", "Average £/MPAN"
UNITS, MPANS = "Units (MWh)", "MPANs"
_TAKINGS_UNITS = {
    UNITS: MWH,
    MPANS: COUNT,
    REVENUE: POUNDS_A_YEAR,
    PER_KWH: PENCE_PER_KWH,
    PER_MPAN: POUNDS_PER_MPAN,
}
TAKINGS = Axis("measures", _TAKINGS_UNITS)
TAKINGS_UNIT = UnitBy(TAKINGS, _TAKINGS_UNITS.__getitem__)
_TOTAL, _TARGET, ROUNDING_GAP = (
    "Revenue from final prices",
    "Target revenue",
    "Difference from rounding",
)
TOTAL_LINES = Axis("lines", [_TOTAL, _TARGET, ROUNDING_GAP])


@table(
    3801,
    "Total revenue",
    rows=TOTAL_LINES,
    unit=POUNDS_A_YEAR,
    parts={"final_revenue": _TOTAL},
)
def total_revenue(takings: Table, target_revenue: Table) -> Formula:
    """How far rounding the prices leaves revenue from its target."""
    return cases(
        {
            _TOTAL: total(takings[REVENUE], over=ALL_TARIFFS),
            _TARGET: target_revenue,
            ROUNDING_GAP: SELF[_TOTAL] - SELF[_TARGET],
        }
    )


@table(3802, "Revenue by customer group", rows=CUSTOMER_GROUPS, unit=POUNDS_A_YEAR)
def group_revenue(takings: Table) -> Formula:
    """Who pays. LDNO tariffs count with the customers that they serve."""
    return total(takings[REVENUE], over=ALL_TARIFFS, within=CUSTOMER_GROUP)


@table(3803, "Revenue by component", rows=COMPONENTS, unit=POUNDS_A_YEAR)
def component_revenue(revenue: Table) -> Formula:
    """What they pay on."""
    return total(revenue, over=ALL_TARIFFS)


@table(
    3804,
    "Takings by tariff",
    rows=ALL_TARIFFS,
    columns=TAKINGS,
    unit=TAKINGS_UNIT,
)
def takings(volume_forecast: Table, revenue: Table) -> Formula:
    """Each tariff's revenue and average price. An average is 0 where there is no volume."""
    return cases(
        {
            UNITS: total(volume_forecast, over=UNIT_RATES),
            MPANS: volume_forecast[FIXED],
            REVENUE: total(revenue, over=COMPONENTS),
            PER_KWH: ratio(0.1 * SELF[REVENUE], SELF[UNITS]),
            PER_MPAN: ratio(SELF[REVENUE], SELF[MPANS]),
        }
    )


@table(3805, "Revenue", rows=ALL_TARIFFS, columns=COMPONENTS, where=has, unit=POUNDS_A_YEAR)
def revenue(prices: Table, volume_forecast: Table, weight: Table) -> Formula:
    """What each final price earns on its forecast volume."""
    return prices * volume_forecast * weight


_MILLIONS = '£#,##0.0,,"m"'
sheet.charts += [
    Chart("Revenue by customer group", "bar", "group_revenue", 3803, number_format=_MILLIONS),
    Chart("Revenue by component", "bar", "component_revenue", 3803, number_format=_MILLIONS),
]
