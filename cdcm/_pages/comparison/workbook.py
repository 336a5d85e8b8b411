"""A comparison as a workbook for meeting papers."""

from collections.abc import Sequence

from builder.labels import counted, listed
from builder.workbook.report import (
    DIGITS,
    WATERFALL,
    Column,
    ReportChart,
    ReportSheet,
    ReportTable,
    report_workbook,
)
from cdcm._movement.results import Diff, Movement
from cdcm._pages.comparison.summary import about_annexes, no_difference, not_compared, reservations
from cdcm._pages.comparison.text import details

_TARIFF, _MEASURE = Column("Tariff", width=44), Column("Measure", width=32)
_WATERFALLS = 4


def diff_workbook(diff: Diff) -> bytes:
    """Writes a comparison as an xlsx file, with a sheet for each kind of difference."""
    sides = [[word, s.rules, s.tag, s.data] for word, s in (("Old", diff.old), ("New", diff.new))]
    about = [
        Column("Side"),
        Column("Rules", width=26),
        Column("Revision"),
        Column("Data", width=70),
    ]
    counts = [
        counted(len(diff.rules), "table"),
        counted(len(diff.inputs), "input"),
        counted(len(diff.prices), "price"),
    ]
    changed = " ".join([f"{listed(counts)} changed.", *reservations(diff)])
    notes = [
        changed if diff.differs else no_difference(diff),
        "Changes are shaded and in bold.",
        *about_annexes(diff),
        *diff.doubts,
        *diff.notes,
        *diff.warnings,
    ]
    notes += [
        f"Only the {word} side has: {listed(names, 200)}."
        for word, names in (("old", diff.only_old), ("new", diff.only_new))
        if names
    ]
    notes += not_compared(diff)
    annexes = [_movements("Adders and residuals that differ", diff.annexes, "#,##0.0000")]
    rules = [[f"{c.table}. {c.title}", c.change, "\n".join(details(c))] for c in diff.rules]
    rules += [["Workbook", "altered", alteration] for alteration in diff.alterations]
    rule_columns = [Column("Table", width=44), Column("Change"), Column("Details", width=110)]
    numbers = listed(list(map(str, diff.downstream)))
    below = [f"Downstream: tables {numbers}."] if numbers else []
    input_columns = [
        Column("Row", width=56),
        Column("Table", "0", 8),
        Column("Column", width=32),
        Column("Old", "General", 18),
        Column("New", "General", 18, is_change=True),
    ]
    inputs = [[c.row, c.table, c.column, c.old, c.new] for c in diff.inputs]
    sheets = [
        ReportSheet("Comparison", notes, [ReportTable("What is compared", about, sides)]),
        ReportSheet("Bills", [*diff.doubts, *diff.about_bills], _bills(diff)),
        ReportSheet("Rules", below, [ReportTable("Changed rules", rule_columns, rules)]),
        ReportSheet("Inputs", [], [ReportTable("Changed inputs", input_columns, inputs)]),
        ReportSheet("Prices", [], [_movements("Changed prices", diff.prices, DIGITS)]),
        ReportSheet("Annexes", [], annexes if diff.annexes else []),
        ReportSheet("Revenue", [], [_movements("Revenue by tariff", diff.revenue, "#,##0")]),
        _why(diff),
        ReportSheet("Waterfall", [], _waterfalls(diff)),
    ]
    title = f"{diff.old.rules} ({diff.old.tag}) to {diff.new.rules} ({diff.new.tag})"
    return report_workbook(title, [sheet for sheet in sheets if sheet.notes or sheet.tables])


def _signed(number_format: str) -> str:
    """Returns an Excel number format that shows a plus or minus sign, and leaves 0 blank."""
    return f"+{number_format};-{number_format};"


def _movements(
    title: str, movements: Sequence[Movement], number_format: str, causes: Sequence[str] = ()
) -> ReportTable:
    """Makes a table with a row for each movement, and a column for each cause's part."""
    columns = [
        _TARIFF,
        _MEASURE,
        Column("Old", number_format),
        Column("New", number_format),
        Column("Change", _signed(number_format), is_change=True),
        Column("Change (%)", _signed('0.0"%"')),
        *(Column(cause, _signed(number_format), 11) for cause in causes),
    ]
    rows = [[m.tariff, m.measure, m.old, m.new, m.change, m.per_cent, *m.parts] for m in movements]
    places = [m.decimals for m in movements] if number_format == DIGITS else []
    return ReportTable(title, columns, rows, decimals=places)


def _bills(diff: Diff) -> list[ReportTable]:
    """Makes the tables of the Bills sheet: target revenue, its items, and average bills."""
    names = [cause.name for cause in diff.causes]
    tables = [
        _movements("Target revenue", [diff.target] if diff.target else [], "#,##0"),
        ReportTable(
            "The move in target revenue, by item of table 1001",
            [_TARIFF._replace(heading="Item"), Column("£ a year", _signed("#,##0"), 32)],
            [[each.item, each.change] for each in diff.target_items],
        ),
        _movements("Average bills, on the same consumption", diff.bills, "#,##0.000", names),
    ]
    return [table for table in tables if table.rows]


def _why(diff: Diff) -> ReportSheet:
    """Makes the Why sheet, which splits each price's move between its causes."""
    if diff.why_missing:
        return ReportSheet(
            "Why", [f"Missing, since it needs both sides priced again: {diff.why_missing}."]
        )
    order = [f"{n}. {cause.name}: {cause.detail}" for n, cause in enumerate(diff.causes, start=1)]
    names = [cause.name for cause in diff.causes]
    return ReportSheet(
        "Why",
        [
            "Applied in this order, each on top of those before. The parts add up to the change.",
            *order,
        ],
        [
            _movements("Average prices, by cause", diff.averages, "0.0000", names),
            _movements("Prices, by cause", diff.prices, DIGITS, names),
        ],
    )


def _waterfalls(diff: Diff) -> list[ReportTable]:
    """Makes a waterfall chart for each of the first few bills that move.

    Stacked columns cannot cross zero, so a bill that reaches zero is left out.
    """
    tables: list[ReportTable] = []
    for movement in (bill for bill in diff.bills if bill.change):
        level = movement.old or 0
        rows: list[list[float | str | None]] = [["Old", None, level, None, None]]
        lowest = level
        # With no causes to hand, the whole change is one step.
        names = [cause.name for cause in diff.causes] or ["All changes"]
        for name, part in zip(names, movement.parts or [movement.change], strict=True):
            if abs(part) > 1e-9:
                rise, fall = (part, None) if part > 0 else (None, -part)
                rows.append([name, min(level, level + part), None, rise, fall])
                level += part
                lowest = min(lowest, level)
        if lowest > 0 and len(tables) < _WATERFALLS:
            title = f"{movement.tariff}: {movement.measure}"
            headings = ("Below the step", "Level", "Rise", "Fall")
            columns = [Column("Step", width=30), *(Column(h, "#,##0.00") for h in headings)]
            chart = ReportChart(title, WATERFALL, [1, 2, 3, 4], "#,##0.00")
            tables.append(
                ReportTable(title, columns, [*rows, ["New", None, level, None, None]], [chart])
            )
    return tables
