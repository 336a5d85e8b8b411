"""The study as a workbook of tables and native charts."""

from collections.abc import Iterable, Iterator, Sequence

from builder.labels import counted
from builder.workbook.report import (
    Column,
    ReportChart,
    ReportSheet,
    ReportTable,
    report_workbook,
)
from cdcm._movement.areas import Area
from cdcm._movement.results import Movement
from cdcm._pages.dcp227.profiles import with_ladders
from cdcm._pages.dcp227.workbook import area_sheet, headlines_and_tables
from cdcm._pages.impact import naming, tables
from cdcm._pages.impact.cautions import Cautions
from cdcm._pages.impact.headlines import headlines
from cdcm._pages.impact.redline import redline
from cdcm._pages.summary import Summary, as_report, figure_column
from rules.axes.bill_groups import WHAT_EACH_HOLDS

GROUPS_EXPLAINED = " ".join(f"{group}: {held}." for group, held in WHAT_EACH_HOLDS.items())
_AREA, _TARIFF = Column("Area", width=38), Column("Tariff", width=44)


def _changes(what: str, places: int | None) -> list[Column]:
    """Makes four columns for a figure: before, after, change and change in per cent."""
    return [
        *(
            figure_column(f"{what} {when}", places, when == "change")
            for when in ("before", "after", "change")
        ),
        Column(f"{what} change (%)", "+0.0%;-0.0%;0"),
    ]


def _compared(move: Movement) -> list[float | None]:
    """Returns a move's old figure, new figure, change, and change as a fraction."""
    return [*move.figures, move.per_cent and move.per_cent / 100]


def _answer(areas: Sequence[Area]) -> Iterator[ReportTable]:
    """Yields the first sheet's tables: groups, the tariffs that move most, and transfers."""
    groups, *tariffs = tables.totals(areas)
    charts = [
        ReportChart("Change, £m a year", "bar", [3], "0.0"),
        ReportChart("Change, %", "bar", [4], "0.0"),
    ]
    yield as_report(groups, *charts if groups.has_real_moves else ())
    yield from map(as_report, [*tariffs, *tables.transfers(areas)])


def rules_sheet(areas: Sequence[Area], name: str = "Rules") -> ReportSheet:
    """Makes a sheet of what changes in the rules, and why."""
    found = redline(areas)
    notes = [*filter(None, [found.caveat]), *found.tariffs_changed]
    for what, tariffs in (("added", found.tariffs_added), ("removed", found.tariffs_removed)):
        notes += [f"Tariffs {what}: {'; '.join(tariffs)}."] if tariffs else []
    rows = [
        [f"{table.number}. {table.title}", table.change, *texts, "" if n else table.reason]
        for table in found.tables
        for n, texts in enumerate([*table.clauses, *(("", "", note) for note in table.notes)])
    ]
    widths = {"Table": 38, "Change": 12, "For": 38, "Before": 60, "After": 60, "Why": 50}
    columns = [Column(heading, width=width) for heading, width in widths.items()]
    return ReportSheet(name, notes, [ReportTable("What changes in the rules", columns, rows)])


def sources_sheet(
    areas: Sequence[Area], notes: Sequence[str], more: Iterable[Summary]
) -> ReportSheet:
    """Makes a sheet of the warnings, files and revisions, with any more tables under them."""
    columns = [_AREA, *(Column(heading, width=30) for heading in naming.SOURCE_HEADINGS)]
    rows = [[area.name, *naming.sources(area)] for area in areas]
    files = ReportTable("Data and revisions", columns, rows)
    return ReportSheet("Sources", list(notes), [files, *map(as_report, more)])


def workbook(areas: Sequence[Area], cautions: Cautions, notes: Sequence[str]) -> bytes:
    """Writes the study as an xlsx file. `notes` go on its sheet Sources."""
    laddered = with_ladders(areas)
    unrestricted = dict(headlines_and_tables(laddered))
    prices = [
        [area.name, tariff, component, *_compared(change)]
        for area in areas
        for tariff, changes in area.prices.items()
        for component, change in changes.items()
    ]
    bills = [
        [a.name, t, *_compared(bill), *_compared(a.revenue[t])]
        for a in areas
        for t, bill in a.bills.items()
    ]
    places = [x.decimals for a in areas for row in a.prices.values() for x in row.values()]
    price_columns = [_AREA, _TARIFF, Column("Component", width=34), *_changes("Price", None)]
    bill_columns = [_AREA, _TARIFF, *_changes("£/customer/year", 2), *_changes("Revenue", 0)]
    about = [naming.title(areas), *cautions.first, *naming.changes(areas), *headlines(areas)]
    about += [*unrestricted, GROUPS_EXPLAINED]
    if notes:
        about.append(f"{counted(len(notes), 'warning')}: see the sheet Sources.")
    by_area = [*tables.groups_by_area(areas), *tables.levels(areas), *tables.price_moves(areas)]
    sheets = [
        ReportSheet("Who pays", about, [*_answer(areas), *unrestricted.values()]),
        ReportSheet("Revenue", [], list(map(as_report, by_area))),
        ReportSheet(
            "Prices", [], [ReportTable("Every price", price_columns, prices, decimals=places)]
        ),
        ReportSheet("Bills", [], [ReportTable("Every tariff", bill_columns, bills)]),
        ReportSheet("Households", [], list(map(as_report, tables.households(areas)))),
        rules_sheet(areas),
        *(area_sheet(n, area) for n, area in enumerate(laddered, start=1)),
        sources_sheet(areas, [*cautions.last, *notes], tables.supplied(areas)),
    ]
    return report_workbook(naming.title(areas), sheets)
