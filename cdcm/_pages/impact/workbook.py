"""The study as a workbook of tables and native charts."""

from collections.abc import Iterator, Sequence

from builder.workbook.report import Column, ReportChart, ReportSheet, ReportTable, report_workbook
from cdcm._pages.impact import commentary, tables
from cdcm._pages.impact.areas import Area
from rules.steps.coincidence import SYSTEM_PEAK

_AREA, _TARIFF = Column("Area", width=38), Column("Tariff", width=44)


def _figures(heading: str, places: int, is_change: bool = False) -> Column:
    digits = "#,##0" + ("." + "0" * places if places else "")
    return Column(heading, f"+{digits};-{digits};0" if is_change else digits, 18, is_change)


def _changes(what: str, places: int) -> list[Column]:
    return [
        *(
            _figures(f"{what} {when}", places, when == "change")
            for when in ("before", "after", "change")
        ),
        Column(f"{what} change (%)", "+0.0%;-0.0%;0"),
    ]


def _table(summary: tables.Summary, *charts: ReportChart) -> ReportTable:
    columns = [_figures(h, *look) for h, look in zip(summary.headings, summary.looks, strict=True)]
    rows = [[name, *values] for name, values in summary.rows]
    return ReportTable(summary.title, [_AREA, *columns], rows, charts)


def _answer(areas: Sequence[Area]) -> Iterator[ReportTable]:
    for tariff in areas[0].unrestricted:
        yield _table(
            tables.unrestricted_summary(areas, tariff),
            ReportChart(f"{tariff}: change in p/kWh", "bar", [3], "0.000"),
            ReportChart(f"{tariff}: change in £/customer/year", "bar", [6], "0.00"),
        )


def _area_sheet(number: int, area: Area) -> ReportSheet:
    notes = [area.name]
    for profile in area.profiles:
        sentences = [
            *commentary.features(profile).values(),
            commentary.price_sentence(area, profile.tariff),
        ]
        notes.append(f"{profile.tariff}: {' '.join(sentences)}")
    by_tariff = [_figures(profile.tariff, 3) for profile in area.profiles]
    every = range(1, len(by_tariff) + 1)
    loads = [[band, *(p.bands[band][1] for p in area.profiles)] for band in area.profiles[0].bands]
    chart = ReportChart("Load by time band (1 = average for the year)", "column", every, "0.00")
    shown = [
        ReportTable("Load by time band", [Column("Band", width=38), *by_tariff], loads, [chart])
    ]
    for profile in area.profiles:
        headings = ("Unadjusted", "Without DCP 227", "With DCP 227")
        rows = [[x.name, x.unadjusted, profile.steps[SYSTEM_PEAK], x.basis] for x in profile.levels]
        title = f"Load coefficients: {profile.tariff}"
        columns = [Column("Level"), *(_figures(heading, 3) for heading in headings)]
        shown.append(
            ReportTable(title, columns, rows, [ReportChart(title, "column", [1, 2, 3], "0.00")])
        )
    steps = [[label, *values] for label, values in tables.profile_rows(area.profiles)]
    shown.append(ReportTable("All the figures", [Column("Figure"), *by_tariff], steps))
    # Excel allows a sheet's name 31 characters, and few marks.
    name = "".join(c if c.isalnum() and c.isascii() else " " for c in f"{number} {area.name}")
    return ReportSheet(" ".join(name.split())[:31].strip(), notes, shown)


def workbook(areas: Sequence[Area], notes: Sequence[str]) -> bytes:
    first = areas[0]
    headlines = [f"{t} customers {commentary.headline(areas, t)}" for t in first.unrestricted]
    prices = [
        [area.name, tariff, component.heading, *change]
        for area in areas
        for tariff, changes in area.prices.items()
        for component, change in changes.items()
    ]
    bills = [[a.name, t, *bill, *a.revenue[t]] for a in areas for t, bill in a.bills.items()]
    price_columns = [_AREA, _TARIFF, Column("Component", width=34), *_changes("Price", 3)]
    bill_columns = [_AREA, _TARIFF, *_changes("£/customer/year", 2), *_changes("Revenue", 0)]
    source_columns = [_AREA, *(Column(heading, width=30) for heading in tables.SOURCE_HEADINGS)]
    source_rows = [[area.name, *tables.sources(area)] for area in areas]
    revenue = tables.revenue_summary(areas)
    moved = ReportChart("Revenue moved", "bar", [len(first.groups) + 1], '£#,##0.0,,"m"')
    about = [tables.title(first), *tables.changes(first), *headlines, *notes]
    sheets = [
        ReportSheet("Who pays", about, list(_answer(areas))),
        ReportSheet(
            "Revenue", [], [_table(revenue, moved), _table(tables.matching_summary(areas))]
        ),
        ReportSheet("Prices", [], [ReportTable("Every price (table 4304)", price_columns, prices)]),
        ReportSheet(
            "Bills", [], [ReportTable("Every tariff (tables 4305 and 4306)", bill_columns, bills)]
        ),
        *(_area_sheet(n, area) for n, area in enumerate(areas, start=1) if area.profiles),
        ReportSheet(
            "Sources", [], [ReportTable("Data and revisions", source_columns, source_rows)]
        ),
    ]
    return report_workbook(tables.title(first), sheets)
