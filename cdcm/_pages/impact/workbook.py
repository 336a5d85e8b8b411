"""The study as a workbook of tables and native charts."""

from collections.abc import Iterator, Sequence

from builder.labels import counted
from builder.workbook.report import (
    DIGITS,
    Column,
    ReportChart,
    ReportSheet,
    ReportTable,
    report_workbook,
)
from cdcm._movement.areas import Area, Change
from cdcm._movement.number_writing import decimals
from cdcm._pages.impact import commentary, tables
from cdcm._pages.impact.headlines import headlines
from cdcm._pages.impact.profiles import (
    laddered_tariffs,
    profiles_in,
    with_ladders,
)
from cdcm._pages.impact.redline import redline
from rules.steps.coincidence import SYSTEM_PEAK

_AREA, _TARIFF = Column("Area", width=38), Column("Tariff", width=44)


def _figures(heading: str, places: int | None, is_change: bool = False) -> Column:
    """Makes a column of numbers. With no `places`, each row has its own."""
    digits = DIGITS if places is None else f"#,##0.{'0' * places}".removesuffix(".")
    return Column(heading, f"+{digits};-{digits};0" if is_change else digits, 18, is_change)


def _changes(what: str, places: int | None) -> list[Column]:
    return [
        *(
            _figures(f"{what} {when}", places, when == "change")
            for when in ("before", "after", "change")
        ),
        Column(f"{what} change (%)", "+0.0%;-0.0%;0"),
    ]


def _compared(change: Change) -> Change:
    """Blanks the change in a figure that only one side has, since that did not move."""
    return change._replace(change=None, share=None) if None in change[:2] else change


def _table(summary: tables.Summary, *charts: ReportChart) -> ReportTable:
    columns = [_figures(h, *look) for h, look in zip(summary.headings, summary.looks, strict=True)]
    rows = [[name, *values] for name, values in summary.rows]
    first = Column(summary.first_heading, width=44)
    return ReportTable(summary.title, [first, *columns], rows, charts)


def _answer(areas: Sequence[Area]) -> Iterator[ReportTable]:
    groups, *tariffs = tables.totals(areas)
    charts = [
        ReportChart("Change, £m a year", "bar", [3], "0.0"),
        ReportChart("Change, %", "bar", [4], "0.0"),
    ]
    yield _table(groups, *charts if groups.is_news else ())
    yield from map(_table, tariffs)
    laddered = with_ladders(areas)
    for tariff in laddered_tariffs(laddered):
        yield _table(
            tables.unrestricted_summary(laddered, tariff),
            ReportChart(f"{tariff}: change in p/kWh", "bar", [3], "0.000"),
            ReportChart(f"{tariff}: change in £/customer/year", "bar", [6], "0.00"),
        )


def _rules(areas: Sequence[Area]) -> ReportSheet:
    found = redline(areas)
    notes = [*filter(None, [found.caveat]), *found.tariffs_changed]
    for what, tariffs in (("added", found.tariffs_added), ("removed", found.tariffs_removed)):
        notes += [f"Tariffs {what}: {'; '.join(tariffs)}."] if tariffs else []
    rows = [
        [f"{table.number}. {table.title}", table.change, *texts]
        for table in found.tables
        for texts in [*table.clauses, *(("", "", note) for note in table.notes)]
    ]
    widths = {"Table": 38, "Change": 12, "For": 38, "Before": 60, "After": 60}
    columns = [Column(heading, width=width) for heading, width in widths.items()]
    return ReportSheet("Rules", notes, [ReportTable("What changes in the rules", columns, rows)])


def _area_sheet(number: int, area: Area) -> ReportSheet:
    notes = [area.name, *(f"{p.tariff}: {commentary.about(area, p)}" for p in profiles_in(area))]
    by_tariff = [_figures(profile.tariff, 3) for profile in profiles_in(area)]
    every = range(1, len(by_tariff) + 1)
    loads = [
        [band, *(p.bands[band][1] for p in profiles_in(area))]
        for band in profiles_in(area)[0].bands
    ]
    chart = ReportChart("Load by time band (1 = average for the year)", "column", every, "0.00")
    shown = [
        ReportTable("Load by time band", [Column("Band", width=38), *by_tariff], loads, [chart])
    ]
    for profile in profiles_in(area):
        headings = ("Unadjusted", "Without DCP 227", "With DCP 227")
        rows = [[x.name, x.unadjusted, profile.steps[SYSTEM_PEAK], x.basis] for x in profile.levels]
        title = f"Load coefficients: {profile.tariff}"
        columns = [Column("Level"), *(_figures(heading, 3) for heading in headings)]
        shown.append(
            ReportTable(title, columns, rows, [ReportChart(title, "column", [1, 2, 3], "0.00")])
        )
    steps = [[label, *values] for label, values in tables.profile_rows(profiles_in(area))]
    shown.append(_table(tables.peaking(area)))
    shown.append(ReportTable("All the figures", [Column("Figure"), *by_tariff], steps))
    # Excel allows a sheet's name 31 characters, and few marks.
    name = "".join(c if c.isalnum() and c.isascii() else " " for c in f"{number} {area.name}")
    return ReportSheet(" ".join(name.split())[:31].strip(), notes, shown)


def workbook(areas: Sequence[Area], notes: Sequence[str]) -> bytes:
    """Writes the study as an xlsx file. `notes` go on its sheet Sources."""
    laddered = with_ladders(areas)
    about_ladders = [
        f"{tariff} customers {commentary.headline(laddered, tariff)}"
        for tariff in laddered_tariffs(laddered)
    ]
    prices = [
        [area.name, tariff, component, *_compared(change)]
        for area in areas
        for tariff, changes in area.prices.items()
        for component, change in changes.items()
    ]
    bills = [
        [a.name, t, *_compared(bill), *_compared(a.revenue[t].shown)]
        for a in areas
        for t, bill in a.bills.items()
    ]
    places = [
        decimals(name, x[:2]) for a in areas for row in a.prices.values() for name, x in row.items()
    ]
    price_columns = [_AREA, _TARIFF, Column("Component", width=34), *_changes("Price", None)]
    bill_columns = [_AREA, _TARIFF, *_changes("£/customer/year", 2), *_changes("Revenue", 0)]
    source_columns = [_AREA, *(Column(heading, width=30) for heading in tables.SOURCE_HEADINGS)]
    source_rows = [[area.name, *tables.sources(area)] for area in areas]
    about = [tables.title(areas), *tables.changes(areas), *headlines(areas), *about_ladders]
    if notes:
        about.append(f"{counted(len(notes), 'warning')}: see the sheet Sources.")
    by_area = [*tables.groups_by_area(areas), *tables.levels(areas), *tables.price_moves(areas)]
    sheets = [
        ReportSheet("Who pays", about, list(_answer(areas))),
        ReportSheet("Revenue", [], list(map(_table, by_area))),
        ReportSheet(
            "Prices", [], [ReportTable("Every price", price_columns, prices, decimals=places)]
        ),
        ReportSheet("Bills", [], [ReportTable("Every tariff", bill_columns, bills)]),
        ReportSheet("Households", [], list(map(_table, tables.households(areas)))),
        _rules(areas),
        *(_area_sheet(n, area) for n, area in enumerate(laddered, start=1)),
        ReportSheet(
            "Sources", list(notes), [ReportTable("Data and revisions", source_columns, source_rows)]
        ),
    ]
    return report_workbook(tables.title(areas), sheets)
