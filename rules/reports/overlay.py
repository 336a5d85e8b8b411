"""Lists the reports, and mends two tagged tables, which cannot be edited where they stand."""

from builder.language import (
    FLAG,
    OTHERWISE,
    Formula,
    Reports,
    Table,
    Unit,
    cases,
    when,
)
from rules.axes.network import GSP
from rules.reports import (
    annexes,
    before_publishing,
    bills,
    calendar,
    changed_hours,
    edcm,
    exceeded_capacity,
    movement,
    pasting,
    plausibility,
    sign_off,
    sites,
    slips,
    totals,
)
from rules.reports.texts import texts
from rules.years import FIRST_YEAR_WITHOUT_CONTRIBUTIONS

reports = Reports(
    sheets=[movement.sheet, bills.sheet, annexes.sheet, *pasting.sheets, edcm.sheet],
    headlines="headlines",
    main_sheets=("Review", "Input", "Tariffs", "Movement", "Bills", "Checks"),
    texts=texts,
    published=[
        definition.name
        for sheet in (annexes.sheet, *pasting.annexes, edcm.sheet)
        for definition in sheet.definitions
    ],
    superseded={"1.2.0": annexes.up_to_1_2_0},
)
for _part in (
    totals.tables,
    sites.tables,
    before_publishing.checks,
    plausibility.checks,
    sign_off.tables,
    calendar.checks,
    slips.checks,
    changed_hours.tables,
):
    reports.definitions += _part.definitions
reports.edits += exceeded_capacity.mends.edits


@reports.replace(unit=Unit("ratio", '0.000;-0.000;"not in use"'))
def charging_basis(previous: Formula, asset_cost: Table) -> Formula:
    """Without DCP 227 every level is taken to peak with the system. Both precede equalisation.
    A level with no assets has no basis."""
    return cases({GSP: previous, OTHERWISE: when(asset_cost == 0, 0, previous)})


@reports.replace()
def filled_check(previous: Formula, charging_year: Table) -> Formula:
    """The method allows 0, but an empty table is more likely a paste that was skipped. From
    2025/26, customer contributions are expected to be 0."""
    is_expected = charging_year >= FIRST_YEAR_WITHOUT_CONTRIBUTIONS
    return cases(
        {("Customer contributions", FLAG): when(is_expected, 0, previous), OTHERWISE: previous}
    )
