"""This year's prices beside last year's."""

from functools import cache

from builder.language import (
    COUNT,
    OTHERWISE,
    SELF,
    TEXT,
    WARNING,
    Axis,
    Chart,
    Check,
    Formula,
    Range,
    Reading,
    Renewal,
    Sheet,
    Table,
    Unit,
    UnitBy,
    as_check,
    cases,
    is_filled,
    ratio,
    sparse_entry,
    tested,
    text_entry,
    total,
    when,
)
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.bill_groups import BILL_GROUP, BILL_GROUPS, bill_group
from rules.axes.components import CAPACITY, COMPONENTS, Component, has
from rules.axes.tariffs import ALL_TARIFFS, DEMAND, DOMESTIC, Tariff
from rules.steps.impact import ALL_PRICES
from rules.steps.summary import MPANS, REVENUE
from rules.units import POUNDS_A_YEAR, PRICE, RATIO
from rules.years import FIRST_YEAR_OF_EXCEEDED

sheet = Sheet(
    "Movement",
    range(4401, 4500),
    "This year's prices and revenue beside last year's.",
    is_workings=False,
)
table = sheet.table

LAST, THIS, CHANGE, RELATIVE = "Last year", "This year", "Change", "Relative change"
_COLUMNS = Axis("years", [LAST, THIS, CHANGE, RELATIVE])
_COMPARED = "Share of revenue compared"
_GROUP_COLUMNS = Axis("years", [LAST, THIS, CHANGE, RELATIVE, _COMPARED])
# The published models' table 1201 starts with this column, and calls last year "current".
_UNUSED = "Current revenues if known (£)"
_AS_PUBLISHED = COMPONENTS.view(
    "components",
    lambda components: [_UNUSED, *components],
    lambda column: column if isinstance(column, str) else f"Current {column.heading}",
)


@cache
def units_of(unit: Unit, columns: Axis[str] = _COLUMNS) -> UnitBy:
    """Gives each column of a comparison with last year its own way of showing a unit."""
    digits = unit.number_format
    or_dash = unit._replace(number_format=f'{digits};-{digits};"-"')
    units = {
        THIS: unit if unit is PRICE else or_dash,
        LAST: or_dash,
        CHANGE: unit._replace(number_format=f'+{digits};-{digits};"-"'),
        _COMPARED: Unit("share", "0%"),
        RELATIVE: Unit("share", '+0.0%;-0.0%;"-"'),
    }
    return UnitBy(columns, units.__getitem__, unit.name)


def _price_unit(_: Tariff, component: Component, column: str) -> Unit:
    return units_of(PRICE._replace(number_format=component.rounded_unit.number_format)).unit_of(
        column
    )


def _had_no_price(last_price: Formula, charging_year: Table) -> Formula:
    """Tests for a price for exceeded capacity that is empty, or is a 0 from before it had one."""
    # The year is 0 if the workbook cannot read it.
    is_too_early = (charging_year > 0) * (charging_year <= FIRST_YEAR_OF_EXCEEDED)
    return (last_price == 0) * (1 - is_filled(last_price) + is_too_early) > 0


def _compared(last: Formula, this: Formula, change: Formula = SELF[THIS] - SELF[LAST]) -> Formula:
    relative = ratio(SELF[CHANGE], abs(SELF[LAST]))
    return cases({LAST: last, THIS: this, CHANGE: change, RELATIVE: relative})


@table(
    1200,
    "The year of last year's figures",
    rows="Last year",
    columns="Year",
    unit=TEXT,
    renewal=Renewal.ONE_OFF,
    reading=Reading(is_sparse=True),
)
def last_year() -> Formula:
    """Optional. It lets a later build tell whether table 1201 is still for the year before."""
    return text_entry(lambda: "")


@table(
    1201,
    "Last year's prices",
    rows=ALL_TARIFFS,
    columns=_AS_PUBLISHED,
    where=lambda tariff, column: isinstance(column, Component) and has(tariff, column),
    unit=UnitBy(_AS_PUBLISHED, lambda c: POUNDS_A_YEAR if c == _UNUSED else c.rounded_unit),
    source="last year's schedule of charges",
    renewal=Renewal.ONE_OFF,
    reading=Reading(headings_decide=True, other_columns=True, is_sparse=True),
)
def last_prices() -> Formula:
    """Optional: only Movement reads them. Give all of a tariff's prices, or none."""
    return sparse_entry(Range())


@table(
    4401,
    "What is compared",
    rows="Last year's prices",
    columns="State",
    unit=TEXT._replace(width=24),
)
def movement_state(has_last_prices: Table) -> Formula:
    """Type last year's prices in table 1201. A tariff that has none there shows no move."""
    count = total(has_last_prices, over=ALL_TARIFFS)
    some = when(
        total(1 - has_last_prices, over=ALL_TARIFFS) == 0,
        "Given for every tariff",
        "Given for some tariffs",
    )
    return when(count == 0, "None given in table 1201", some)


@table(
    4402,
    "Revenue movement by group",
    rows=BILL_GROUPS,
    columns=_GROUP_COLUMNS,
    unit=units_of(POUNDS_A_YEAR, _GROUP_COLUMNS),
)
def group_movement(revenue_movement: Table, group_bills: Table) -> Formula:
    """Both years' prices on this year's volumes. A group shows no move unless tariffs with 95% of
    its revenue have both, since a few could mislead. If you have changed the hours of a time band,
    every move is wrong: last year's rates are put on this year's bands. Checks warns of that only
    if the workbook has the sheet Last year."""
    last, this = (
        total(revenue_movement[year], over=ALL_TARIFFS, within=BILL_GROUP) for year in (LAST, THIS)
    )
    is_whole = SELF[_COMPARED] >= 0.95
    moves = _compared(when(is_whole, last, 0), when(is_whole, this, 0))
    return cases({_COMPARED: ratio(this, group_bills[REVENUE]), OTHERWISE: moves})


@table(
    4403,
    "Price movement",
    rows=ALL_PRICES,
    columns=_COLUMNS,
    unit=UnitBy(None, _price_unit, PRICE.name),
)
def price_movement(
    last_prices: Table, prices: Table, has_last_prices: Table, charging_year: Table
) -> Formula:
    """Every final price. An empty price counts as 0 if the tariff has others, but for exceeded
    capacity, which until it had a price was charged at the capacity rate."""
    exceeded = COMPONENTS.where("exceeded capacity", lambda component: component.name == EXCEEDED)
    as_charged = when(_had_no_price(last_prices, charging_year), last_prices[CAPACITY], last_prices)
    moves = _compared(last_prices, prices, (SELF[THIS] - SELF[LAST]) * has_last_prices)
    return cases({(exceeded, LAST): as_charged, OTHERWISE: moves})


@table(4404, "Revenue movement", rows=ALL_TARIFFS, columns=_COLUMNS, unit=units_of(POUNDS_A_YEAR))
def revenue_movement(
    last_prices: Table,
    volume_forecast: Table,
    weight: Table,
    revenue: Table,
    has_last_prices: Table,
    charging_year: Table,
    exceeded_rate: Table | None = None,
) -> Formula:
    """What each year's prices earn on this year's volumes. It is 0 with no prices for last year."""
    last = total(last_prices * volume_forecast * weight, over=COMPONENTS)
    if exceeded_rate is not None:
        earned = last_prices[CAPACITY] * volume_forecast[EXCEEDED] * weight[EXCEEDED]
        sites = ALL_TARIFFS.where("site tariffs", lambda tariff: tariff.is_site)
        had_no_price = _had_no_price(last_prices[EXCEEDED], charging_year)
        last = cases({sites: last + when(had_no_price, earned, 0), OTHERWISE: last})
    return _compared(last, total(revenue, over=COMPONENTS) * has_last_prices)


@table(4405, "Has last year's prices", rows=ALL_TARIFFS, columns="1 = yes", unit=COUNT)
def has_last_prices(last_prices: Table) -> Formula:
    """Whether table 1201 has any price for the tariff."""
    return when(total(last_prices * last_prices, over=COMPONENTS) > 0, 1, 0)


HOUSEHOLD_TARIFFS = ALL_TARIFFS.where(
    "households' main tariffs", lambda t: bill_group(t) == DOMESTIC and t.has_fixed_charge
)


@table(4406, "Households compared", rows=HOUSEHOLD_TARIFFS, columns="Households", unit=COUNT)
def households_compared(takings: Table, has_last_prices: Table) -> Formula:
    """Those whose tariff has both years' prices. The move on Index is their average."""
    return takings[MPANS] * has_last_prices


# Off-peak prices are so near 0 that they have really moved sixfold in a year.
_STEADY = DEMAND.where("demand, but for related MPANs", lambda tariff: tariff.kind != "related")
_MOST_TIMES, _MATERIAL = 2.5, 0.01
_VERY_LARGE = "this year's prices earn {} times what last year's would. Is either a slip?"


@table(
    4134,
    "No price move is very large",
    **as_check(Check(WARNING, _VERY_LARGE, "last_prices"), RATIO, _STEADY),
)
def movement_check(revenue_movement: Table, final_revenue: Table) -> Formula:
    """This year's revenue over last year's, for a tariff that earns over 1% of the whole. It is
    flagged above 2.5 or below 0.4."""
    last, this = revenue_movement[LAST], revenue_movement[THIS]
    figure = when(this > _MATERIAL * final_revenue, ratio(this, last), 0)
    return tested(figure, lambda x: (x != 0) * ((x > _MOST_TIMES) + (x < 1 / _MOST_TIMES)) > 0)


sheet.charts.append(
    Chart(
        "Change in revenue since last year",
        "bar",
        "group_movement",
        4402,
        (CHANGE,),
        '£#,##0.0,,"m"',
    )
)
