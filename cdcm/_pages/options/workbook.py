"""The options as a workbook, with a column for each."""

from collections.abc import Sequence

from builder.labels import counted
from builder.workbook.report import Column, ReportChart, ReportSheet, ReportTable, report_workbook
from cdcm._movement.areas import Area
from cdcm._movement.results import Movement
from cdcm._pages.impact import tables
from cdcm._pages.impact.cautions import Cautions
from cdcm._pages.impact.headlines import headlines
from cdcm._pages.impact.workbook import GROUPS_EXPLAINED, rules_sheet, sources_sheet
from cdcm._pages.options import comparing
from cdcm._pages.summary import as_report, figure_column

_AREA, _TARIFF = Column("Area", width=38), Column("Tariff", width=44)


def _columns(studies: Sequence[comparing.Study], places: int | None) -> list[Column]:
    """Makes the columns for a figure: before, under each option, and each option's change."""
    return [
        figure_column("Before", places),
        *(figure_column(study.heading, places) for study in studies),
        *(figure_column(f"Change under {study.letter}", places, True) for study in studies),
    ]


def _figures(moves: Sequence[Movement]) -> list[float | None]:
    """Returns one row's values: the old figure, each option's new figure, and each change."""
    return [comparing.old_figure(moves), *(m.new for m in moves), *(m.figures[2] for m in moves)]


def options_workbook(
    priced: Sequence[Sequence[Area]], cautions: Cautions, notes: Sequence[str]
) -> bytes:
    """Writes the study as an xlsx file, given the areas under each option."""
    studies, by_area = comparing.studies_of(priced), list(zip(*priced, strict=True))
    title, (first, *others) = comparing.title(studies), comparing.summaries(studies)
    about = [title, *cautions.first, *comparing.descriptions(studies)]
    about += [*comparing.differences(studies), GROUPS_EXPLAINED]
    about += [f"{counted(len(notes), 'warning')}: see the sheet Sources."] if notes else []
    chart = ReportChart("Change, £m a year", "bar", range(1, 1 + len(studies)), "0.0")
    moves = [(each[0].name, *item) for each in by_area for item in comparing.prices(each).items()]
    prices = ReportTable(
        "Every price",
        [_AREA, _TARIFF, Column("Component", width=34), *_columns(studies, None)],
        [[area, *key, *_figures(each)] for area, key, each in moves],
        decimals=[max(move.decimals for move in each) for _, _, each in moves],
    )
    lacking = Movement.between(None, None)
    bills = [
        [each[0].name, tariff, *_figures([area.bills.get(tariff, lacking) for area in each])]
        for each in by_area
        for tariff in dict.fromkeys(tariff for area in each for tariff in area.bills)
    ]
    each_option = [f"Option {s.letter}. {said}" for s in studies for said in headlines(s.areas)]
    transfers = [
        as_report(table._replace(title=f"Option {study.letter}. {table.title}"))
        for study in studies
        for table in tables.transfers(study.areas)
    ]
    rule_sets = comparing.by_rules(studies)
    sheets = [
        ReportSheet("Who pays", about, [as_report(first, *[chart] * first.has_real_moves)]),
        ReportSheet("Figures", [], [as_report(table) for table in others if table.rows]),
        ReportSheet("Each option", each_option, transfers),
        ReportSheet("Prices", [], [prices]),
        ReportSheet(
            "Bills",
            [],
            [ReportTable("£ a customer a year", [_AREA, _TARIFF, *_columns(studies, 2)], bills)],
        ),
        *(rules_sheet(areas, f"Rules of {letters}"[:31]) for letters, areas in rule_sets.items()),
        sources_sheet(
            [a for areas in rule_sets.values() for a in areas],
            [*cautions.last, *notes],
            comparing.supplied(studies),
        ),
    ]
    return report_workbook(title, sheets)
