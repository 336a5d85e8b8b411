"""The third edition: results first, checks on the year, and the other published figures."""

from dataclasses import replace

from builder.language import (
    COUNT,
    FLAG,
    NOTHING,
    OTHERWISE,
    SELF,
    WARNING,
    Axis,
    Check,
    Edition,
    Formula,
    IndexPart,
    Table,
    Unit,
    UnitBy,
    Wording,
    as_check,
    cases,
    ratio,
    total,
    when,
)
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.bill_groups import PER_CUSTOMER
from rules.axes.components import CAPACITY, COMPONENTS, Component
from rules.axes.residual import GROUPS
from rules.axes.tariffs import ALL_TARIFFS, DOMESTIC, Tariff
from rules.editions import annexes, calendar, second, slips
from rules.editions.bills import CUSTOMERS
from rules.editions.movement import CHANGE, LAST, RELATIVE, units_of
from rules.editions.texts import texts
from rules.units import POUNDS_A_YEAR, PRICE
from rules.years import FIRST_YEAR_WITHOUT_CONTRIBUTIONS

PRESENTATION = replace(
    second.PRESENTATION,
    fixed_in=None,
    wording=Wording.EXPLICIT,
    index=(
        *(IndexPart.IDENTITY, IndexPart.RULES, IndexPart.MASTER_CHECK, IndexPart.EDITION),
        *(IndexPart.BUILD_WARNINGS, IndexPart.HEADLINES, IndexPart.MAIN_SHEETS, IndexPart.KEY),
        *(IndexPart.SHEETS, IndexPart.AMENDMENTS, IndexPart.TABLES),
    ),
    index_widths=(38, 66, 26),
    about_build_warnings="These do not change as you type. Clear each once you have dealt with it.",
    hints=(
        "Sheets are protected, with no password. Excel draws its tracing arrows only after "
        "Review > Unprotect Sheet.",
        "Each table's formula is also given in words. There, [1041] is a table's number, a ÷ b is "
        "0 where b is 0, and a cell takes the first line that fits it. An empty input counts as 0.",
        "The revision tag stands for the calculation, and the edition for the checks and reports "
        "around it. Changing an input changes neither.",
    ),
    headlines="headlines",
    main_sheets=("Input", "Tariffs", "Movement", "Bills", "Checks"),
    pinned_headings={},
    figures_first=("Input", "Summary", "M-ATW", "M-Rev", "Checks", "Movement", "Bills", "Annexes"),
    keeps_old_citations=False,
    prompts_name_cells=True,
    results_first=True,
    texts=texts,
)

edition = Edition(
    "Results first, checks on the year, and the other published figures.", PRESENTATION
)
edition.sheets.append(annexes.sheet)
for _part in (annexes.sheet, calendar.checks, slips.checks):
    edition.definitions += _part.definitions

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


@edition.table(
    3815,
    "Main results",
    rows=_HEADLINES,
    columns="Figure",
    unit=UnitBy(_HEADLINES, _HEADLINE_UNITS.__getitem__),
)
def headlines(
    target_revenue: Table, final_revenue: Table, group_bills: Table, group_movement: Table
) -> Formula:
    """Index repeats these. Table 3801 says why revenue misses the target. The average household
    includes those on discounted LDNO tariffs, and its move is on this year's consumption."""
    moved = group_movement[DOMESTIC]

    def if_known(figure: Formula) -> Formula:
        return when(moved[LAST] == 0, "needs prices in table 1201", figure)

    return cases(
        {
            _TARGET: target_revenue,
            _EARNED: final_revenue,
            _GAP: SELF[_EARNED] - SELF[_TARGET],
            _BILL: group_bills[DOMESTIC, PER_CUSTOMER],
            _MOVE: if_known(ratio(moved[CHANGE], group_bills[DOMESTIC, CUSTOMERS])),
            _SHARE: if_known(moved[RELATIVE]),
        }
    )


@edition.table(3518, "Room for a larger surplus", rows=GROUPS, unit=POUNDS_A_YEAR)
def surplus_room(
    residual: Table | None = None, earning: Table | None = None, lowest: Table | None = None
) -> Formula:
    """How much more a group could be given back before its prices all reach 0. Below 0, its
    surplus is too big, and Checks fails."""
    if residual is None or earning is None or lowest is None:
        return NOTHING
    return residual + total(earning * lowest, over=COMPONENTS)


_TO_DO = Check(
    WARNING,
    "the checklist on Index is not signed off. Deal with its {} items, and then clear this cell.",
    "unfilled",
)


@edition.replace("Items on the checklist", source="cdcm build --year, or --carry")
def unfilled(previous: Formula) -> Formula:
    """Index has the checklist. The master check warns until you clear this cell."""
    return previous


@edition.replace("The checklist is signed off", **as_check(_TO_DO, COUNT))
def unfilled_check(previous: Formula) -> Formula:
    return previous


@edition.replace()
def filled_check(previous: Formula, charging_year: Table) -> Formula:
    """The method allows 0, but an empty table is more likely a paste that was skipped. From
    2025/26, customer contributions are expected to be 0."""
    is_expected = charging_year >= FIRST_YEAR_WITHOUT_CONTRIBUTIONS
    return cases(
        {("Customer contributions", FLAG): when(is_expected, 0, previous), OTHERWISE: previous}
    )


def _price_unit(_: Tariff, component: Component, column: str) -> Unit:
    return units_of(PRICE._replace(number_format=component.rounded_unit.number_format)).unit_of(
        column
    )


@edition.replace(unit=UnitBy(None, _price_unit, PRICE.name))
def price_movement(previous: Formula, last_prices: Table) -> Formula:
    """Every final price. An empty price counts as 0 if the tariff has others, but for exceeded
    capacity, which until it had a price was charged at the capacity rate."""
    exceeded = COMPONENTS.where("exceeded capacity", lambda component: component.name == EXCEEDED)
    as_charged = when(last_prices == 0, last_prices[CAPACITY], last_prices)
    return cases({(exceeded, LAST): as_charged, OTHERWISE: previous})


@edition.replace()
def revenue_movement(
    previous: Formula,
    last_prices: Table,
    volume_forecast: Table,
    weight: Table,
    exceeded_rate: Table | None = None,
) -> Formula:
    if exceeded_rate is None:
        return previous
    earned = last_prices[CAPACITY] * volume_forecast[EXCEEDED] * weight[EXCEEDED]
    sites = ALL_TARIFFS.where("site tariffs", lambda tariff: tariff.is_site)
    return cases(
        {(sites, LAST): previous + when(last_prices[EXCEEDED] == 0, earned, 0), OTHERWISE: previous}
    )
