"""The comparison of two rule sets. A name that ends in `_before` is the earlier rules' table."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    WARNING,
    Axis,
    Chart,
    Check,
    Formula,
    Has,
    Pairs,
    Sheet,
    Table,
    Unit,
    UnitBy,
    as_check,
    cases,
    ratio,
    tested,
    total,
)
from rules.axes.components import COMPONENTS, has
from rules.axes.tariffs import ALL_TARIFFS, CUSTOMER_GROUP, CUSTOMER_GROUPS
from rules.steps.checks import ROUNDING_SHARE
from rules.steps.summary import PER_MPAN, REVENUE, UNITS
from rules.units import MWH, POUNDS_A_YEAR, POUNDS_PER_MPAN, PRICE

sheet = Sheet(
    "Impact",
    range(4301, 4400),
    "Prices and bills before and after the change of rules.",
    is_workings=False,
)
table = sheet.table

BEFORE, AFTER, CHANGE, PER_CENT = "Before", "After", "Change", "Relative change"
PAYING_MORE, PAYING_LESS = "Extra from tariffs that pay more", "Saved by tariffs that pay less"
NET = "Net change"
_COLUMNS = Axis("before and after", [BEFORE, AFTER, CHANGE, PER_CENT])
ALL_PRICES = Pairs("prices", ALL_TARIFFS, COMPONENTS, has)


def _units(unit: Unit) -> UnitBy:
    signed = unit._replace(number_format=f"+{unit.number_format};-{unit.number_format};0")
    special = {CHANGE: signed, PER_CENT: Unit("share", '+0.0%;-0.0%;"-"')}
    return UnitBy(_COLUMNS, lambda column: special.get(column, unit), unit.name)


def _compared(before: Formula, after: Formula) -> Formula:
    change = SELF[AFTER].or_zero() - SELF[BEFORE].or_zero()
    per_cent = ratio(SELF[CHANGE], abs(SELF[BEFORE].or_zero()))
    return cases({BEFORE: before, AFTER: after, CHANGE: change, PER_CENT: per_cent})


def _if_any(figure: Table) -> Formula:
    """One side may have tariffs or components that the other lacks."""
    return cases({Has(figure): figure, OTHERWISE: NOTHING})


@table(
    4301,
    "Revenue change by group",
    rows=CUSTOMER_GROUPS,
    columns=_COLUMNS,
    unit=_units(POUNDS_A_YEAR),
)
def group_change(revenue_change: Table) -> Formula:
    """Who pays more and who pays less. Each group includes its LDNO tariffs, which a paper from
    cdcm impact shows apart."""
    in_group = total(revenue_change, over=ALL_TARIFFS, within=CUSTOMER_GROUP)
    return _compared(in_group, in_group)


@table(
    4302, "Revenue moved", rows=Axis("lines", [PAYING_MORE, PAYING_LESS, NET]), unit=POUNDS_A_YEAR
)
def revenue_moved(revenue_change: Table) -> Formula:
    """With one target, what some tariffs save the others pay, but for rounding and for
    anything that table 4306 bills over the target."""
    change = revenue_change[CHANGE]
    return cases(
        {
            PAYING_MORE: total((change > 0) * change, over=ALL_TARIFFS),
            PAYING_LESS: -total((change < 0) * change, over=ALL_TARIFFS),
            NET: SELF[PAYING_MORE] - SELF[PAYING_LESS],
        }
    )


@table(4303, "Matching rate change", columns=_COLUMNS, unit=_units(Unit("as each matching rate")))
def matching_change(matching_rate_before: Table, matching_rate: Table) -> Formula:
    """No change is given if the two rates are in different units."""
    if matching_rate.unit == matching_rate_before.unit:
        return _compared(matching_rate_before, matching_rate)
    return cases({BEFORE: matching_rate_before, AFTER: matching_rate, OTHERWISE: NOTHING})


@table(4304, "Price change", rows=ALL_PRICES, columns=_COLUMNS, unit=_units(PRICE))
def price_change(prices_before: Table, prices: Table) -> Formula:
    """Every final price. A change is measured against the size of the earlier price."""
    return _compared(_if_any(prices_before), _if_any(prices))


@table(4305, "Bill change", rows=ALL_TARIFFS, columns=_COLUMNS, unit=_units(POUNDS_PER_MPAN))
def bill_change(takings_before: Table, takings: Table) -> Formula:
    """What the average customer of each tariff pays in a year."""
    return _compared(_if_any(takings_before[PER_MPAN]), _if_any(takings[PER_MPAN]))


@table(4306, "Revenue change", rows=ALL_TARIFFS, columns=_COLUMNS, unit=_units(POUNDS_A_YEAR))
def revenue_change(takings_before: Table, takings: Table) -> Formula:
    """What each tariff earns."""
    return _compared(_if_any(takings_before[REVENUE]), _if_any(takings[REVENUE]))


_OTHER_VOLUMES = (
    "units billed change by {} MWh, since some are on tariffs that only one rule set has. "
    "That moves prices too. To move volumes between tariffs, compare two data files with diff."
)


@table(
    4307,
    "Both rule sets bill the same units",
    **as_check(Check(WARNING, _OTHER_VOLUMES, "volume_forecast"), MWH),
)
def units_check(takings_before: Table, takings: Table) -> Formula:
    """After, less before. A rule set leaves out the volumes of any tariff that it lacks."""
    later, earlier = (total(t[UNITS], over=ALL_TARIFFS) for t in (takings, takings_before))
    return tested(later - earlier, lambda gap: abs(gap) > 0.001)


_OTHER_TOTAL = "total revenue changes by £{}, which is more than rounding explains."


@table(
    4308,
    "Both rule sets earn the same",
    **as_check(Check(WARNING, _OTHER_TOTAL, "revenue_moved"), POUNDS_A_YEAR),
)
def total_check(revenue_moved: Table, target_revenue: Table) -> Formula:
    """To within 0.2% of the target, which is more than rounding ever comes to."""
    return tested(revenue_moved[NET], lambda net: abs(net) > ROUNDING_SHARE * target_revenue)


sheet.charts.append(
    Chart("Change in revenue", "bar", "group_change", 4301, (CHANGE,), '£#,##0.00,,"m"')
)
