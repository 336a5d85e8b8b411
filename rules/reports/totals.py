"""Totals that stand beside the workings, and the main results that Index repeats."""

from builder.language import (
    FLAG,
    NOTHING,
    OTHERWISE,
    SELF,
    Axis,
    Declarations,
    Formula,
    Table,
    Unit,
    UnitBy,
    cases,
    ratio,
    total,
    when,
)
from rules.axes.bill_groups import PER_CUSTOMER
from rules.axes.components import COMPONENTS
from rules.axes.residual import GROUPS
from rules.axes.tariffs import ALL_TARIFFS, CUSTOMER_GROUPS, DOMESTIC
from rules.reports.changed_hours import METERED_HOURS
from rules.reports.movement import CHANGE, HOUSEHOLD_TARIFFS, LAST, RELATIVE
from rules.steps.summary import MPANS, PER_KWH, PER_MPAN, REVENUE, TAKINGS, TAKINGS_UNIT, UNITS
from rules.units import POUNDS_A_YEAR

tables = Declarations()
table = tables.table


@table(3812, "Revenue of all groups", rows="Total", unit=POUNDS_A_YEAR, foot_of="group_revenue")
def all_groups_revenue(group_revenue: Table) -> Formula:
    """The foot of table 3802."""
    return total(group_revenue, over=CUSTOMER_GROUPS)


@table(
    3813, "Revenue of all components", rows="Total", unit=POUNDS_A_YEAR, foot_of="component_revenue"
)
def all_components_revenue(component_revenue: Table) -> Formula:
    """The foot of table 3803."""
    return total(component_revenue, over=COMPONENTS)


@table(
    3814,
    "Takings of all tariffs",
    rows="Total",
    columns=TAKINGS,
    unit=TAKINGS_UNIT,
    foot_of="takings",
)
def all_takings(takings: Table) -> Formula:
    """The foot of table 3804. Its units count exports as well as imports."""
    return cases(
        {
            PER_KWH: ratio(0.1 * SELF[REVENUE], SELF[UNITS]),
            PER_MPAN: ratio(SELF[REVENUE], SELF[MPANS]),
            OTHERWISE: total(takings, over=ALL_TARIFFS),
        }
    )


_WHOLE_POUNDS = Unit("£/year", "£#,##0", 24)


_TARGET, _EARNED, _GAP = "Target revenue", "Revenue that the prices earn", "Earned, less the target"


_BILL, _MOVE, _SHARE = (
    "Average household's bill, a year",
    "Its move since last year",
    "Its move, per cent",
)


_HEADLINE_UNITS = {
    _TARGET: _WHOLE_POUNDS,
    _EARNED: _WHOLE_POUNDS,
    _GAP: _WHOLE_POUNDS._replace(number_format="+£#,##0;-£#,##0;£0"),
    _BILL: Unit("£/year", "£#,##0.00"),
    _MOVE: Unit("£/year", "+£#,##0.00;-£#,##0.00;£0.00"),
    _SHARE: Unit("share", "+0.0%;-0.0%;0.0%"),
}


_HEADLINES = Axis("results", _HEADLINE_UNITS)


@table(
    3815,
    "Main results",
    rows=_HEADLINES,
    columns="Figure",
    unit=UnitBy(_HEADLINES, _HEADLINE_UNITS.__getitem__),
)
def headlines(
    target_revenue: Table,
    final_revenue: Table,
    group_bills: Table,
    group_movement: Table,
    households_compared: Table,
    same_hours_check: Table,
    band_hours_last_year: Table | None = None,
) -> Formula:
    """Index repeats these. Table 3801 says why revenue misses the target. The average household
    includes those on discounted LDNO tariffs, and its move is on this year's consumption."""
    moved, compared = group_movement[DOMESTIC], total(households_compared, over=HOUSEHOLD_TARIFFS)

    def if_known(figure: Formula) -> Formula:
        if band_hours_last_year is not None:
            has_other_hours = total(same_hours_check[FLAG], over=METERED_HOURS) > 0
            figure = when(has_other_hours, "not known: see table 4149", figure)
        return when(moved[LAST] == 0, "needs prices in table 1201", figure)

    return cases(
        {
            _TARGET: target_revenue,
            _EARNED: final_revenue,
            _GAP: SELF[_EARNED] - SELF[_TARGET],
            _BILL: group_bills[DOMESTIC, PER_CUSTOMER],
            _MOVE: if_known(ratio(moved[CHANGE], compared)),
            _SHARE: if_known(moved[RELATIVE]),
        }
    )


@table(3518, "Room for a larger surplus", rows=GROUPS, unit=POUNDS_A_YEAR)
def surplus_room(
    residual: Table | None = None, earning: Table | None = None, lowest: Table | None = None
) -> Formula:
    """How much more a group could be given back before its prices all reach 0. Below 0, its
    surplus is too big, and Checks fails."""
    if residual is None or earning is None or lowest is None:
        return NOTHING
    return residual + total(earning * lowest, over=COMPONENTS)
