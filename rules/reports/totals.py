"""The second edition: its new sheets and checks, and what it mends in the first."""

from collections.abc import Sequence

from builder.language import (
    DUST,
    OTHERWISE,
    SELF,
    WARNING,
    Edition,
    Formula,
    IndexPart,
    Presentation,
    Table,
    Unit,
    Wording,
    YearLine,
    cases,
    ratio,
    total,
    when,
)
from rules.axes.components import COMPONENTS
from rules.axes.network import GSP
from rules.axes.tariffs import ALL_TARIFFS, CUSTOMER_GROUPS
from rules.editions import bills, carrying, movement, plausibility
from rules.steps.summary import MPANS, PER_KWH, PER_MPAN, REVENUE, TAKINGS, TAKINGS_UNIT, UNITS
from rules.units import POUNDS_A_YEAR
from rules.years import years_in_words, years_of


def _year_line(amendments: Sequence[str]) -> YearLine | str:
    if not (years := years_of(amendments)):
        return "No charging year had just these rules."
    words = years_in_words(years)
    return YearLine(
        years,
        if_among=f"These rules are for {words}.",
        if_not=f"{WARNING}: these rules are for {words}, not for the year above.",
    )


PRESENTATION = Presentation(
    fixed_in="1.1.0",
    description_format=2,
    wording=Wording.PLAIN,
    index=(
        *(IndexPart.IDENTITY, IndexPart.RULES, IndexPart.MASTER_CHECK),
        *(IndexPart.EDITION, IndexPart.YEAR_LINE, IndexPart.BUILD_WARNINGS),
        *(IndexPart.AMENDMENTS, IndexPart.KEY, IndexPart.SHEETS, IndexPart.TABLES),
    ),
    year_line=_year_line,
    has_notes_sheet=True,
    range_tolerance=DUST,
    pinned_headings={
        "Input": ("volume_forecast", "last_prices"),
        "Adjust": ("prices",),
        "Summary": ("takings", "revenue"),
        "M-ATW": ("price_parts", "price_assets", "price_operating"),
        "M-Rev": ("revenue_parts", "revenue_assets", "revenue_operating"),
        "Impact": ("price_change",),
        "Movement": ("price_movement",),
        "Bills": ("average_customer",),
    },
)

edition = Edition(
    "Plausibility checks, last year's prices, customers' bills and totals.", PRESENTATION
)
edition.sheets += [movement.sheet, bills.sheet]
for _part in (movement.sheet, bills.sheet, plausibility.checks, carrying.tables):
    edition.definitions += _part.definitions
table = edition.table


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


@edition.replace(unit=Unit("ratio", '0.000;-0.000;"not in use"'))
def charging_basis(previous: Formula, asset_cost: Table) -> Formula:
    """Without DCP 227 every level is taken to peak with the system. Both precede equalisation.
    A level with no assets has no basis."""
    return cases({GSP: previous, OTHERWISE: when(asset_cost == 0, 0, previous)})
