"""The extra tables and sheets in the workbook of a study of DCP 227."""

from collections.abc import Iterator, Sequence

from builder.workbook.report import Column, ReportChart, ReportSheet, ReportTable
from cdcm._movement.areas import Area
from cdcm._pages.dcp227 import commentary
from cdcm._pages.dcp227.profiles import (
    laddered_tariffs,
    peaking,
    profile_rows,
    profiles_in,
    unrestricted_summary,
)
from cdcm._pages.summary import as_report, figure_column
from rules.steps.coincidence import SYSTEM_PEAK


def headlines_and_tables(areas: Sequence[Area]) -> Iterator[tuple[str, ReportTable]]:
    """Yields a sentence and a charted table for each unrestricted tariff."""
    for tariff in laddered_tariffs(areas):
        table = as_report(
            unrestricted_summary(areas, tariff),
            ReportChart(f"{tariff}: change in p/kWh", "bar", [3], "0.000"),
            ReportChart(f"{tariff}: change in £/customer/year", "bar", [6], "0.00"),
        )
        yield f"{tariff} customers {commentary.headline(areas, tariff)}", table


def area_sheet(number: int, area: Area) -> ReportSheet:
    """Makes the sheet of one area's load profiles and coefficients."""
    notes = [area.name, *(f"{p.tariff}: {commentary.about(area, p)}" for p in profiles_in(area))]
    by_tariff = [figure_column(profile.tariff, 3) for profile in profiles_in(area)]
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
        columns = [Column("Level"), *(figure_column(heading, 3) for heading in headings)]
        shown.append(
            ReportTable(title, columns, rows, [ReportChart(title, "column", [1, 2, 3], "0.00")])
        )
    steps = [[label, *values] for label, values in profile_rows(profiles_in(area))]
    shown.append(as_report(peaking(area)))
    shown.append(ReportTable("All the figures", [Column("Figure"), *by_tariff], steps))
    # Excel limits a sheet's name to 31 characters, and forbids some punctuation.
    name = "".join(c if c.isalnum() and c.isascii() else " " for c in f"{number} {area.name}")
    return ReportSheet(" ".join(name.split())[:31].strip(), notes, shown)
