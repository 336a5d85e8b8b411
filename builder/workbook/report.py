"""Writes workbooks of finished results, for meeting papers: plain tables and native charts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from builder.workbook import charts
from builder.workbook.excel import Excel, workbook_bytes
from builder.workbook.layout import CHART_ROWS
from builder.workbook.page_setup import set_up_pages
from builder.workbook.sheet_plan import ROW_HEIGHT, height_for
from builder.workbook.styles import SERIES_COLOURS, Style

WATERFALL, FAN = "waterfall", "fan"
DIGITS = "<digits>"


class Column(NamedTuple):
    """The heading, number format and width of one column of a `ReportTable`."""

    heading: str
    # None for text. DIGITS in a format is replaced by digits with each row's decimal places.
    number_format: str | None = None
    width: int = 14
    # Whether the column holds changes, so that figures other than 0 are highlighted.
    is_change: bool = False


class ReportChart(NamedTuple):
    """A chart of some columns of a `ReportTable`, whose first column gives the labels.

    A waterfall draws four columns: spacer, level, rise and fall. A fan draws low, middle and high.
    """

    title: str
    kind: str
    columns: Sequence[int]
    number_format: str


@dataclass
class ReportTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    charts: Sequence[ReportChart] = ()
    # Each row's number of decimal places, if the rows differ.
    decimals: Sequence[int] = ()


@dataclass
class ReportSheet:
    name: str
    notes: list[str] = field(default_factory=list)
    tables: list[ReportTable] = field(default_factory=list)


def report_workbook(title: str, sheets: Sequence[ReportSheet]) -> bytes:
    """Returns the bytes of a workbook that holds these sheets, as values with no formulas."""
    title = title.encode(errors="replace").decode()

    def fill(excel: Excel) -> None:
        for report in sheets:
            _write_sheet(excel, excel.book.add_worksheet(report.name), report, title)

    return workbook_bytes({"title": title[:255]}, fill)


def _write_sheet(excel: Excel, sheet: Any, report: ReportSheet, title: str) -> None:
    widths: dict[int, int] = {0: 30}
    for table in report.tables:
        for n, column in enumerate(table.columns):
            widths[n] = max(widths.get(n, 0), column.width)
    for n, width in widths.items():
        sheet.set_column(n, n, width)
    excel.put(sheet, 0, 0, report.name, Style("banner"))
    last = max(*widths, 6)
    room = sum(widths.get(n, 9) for n in range(last + 1))
    for row, note in enumerate(report.notes, start=1):
        sheet.merge_range(row, 0, row, last, None)
        sheet.set_row(row, height_for(note, room))
        excel.put(sheet, row, 0, note, Style("text"))
    row = len(report.notes) + 2
    if len(report.tables) == 1 and not report.tables[0].charts:
        sheet.freeze_panes(row + 2, 1)
        sheet.repeat_rows(row + 1)
    ends = []
    for table in report.tables:
        _make_room(sheet, table, row + 1, widths)
        row = _write_table(excel, sheet, table, row)
        if table.charts:
            ends.append(row)
    pixels = 2 * (charts.WIDTH + charts.GAP) if ends else 0
    printed = [widths.get(n, 9) for n in range(last + 1)]
    set_up_pages(sheet, title, printed, row, pixels)
    # A page to each chart, so that none is cut in two.
    sheet.set_h_pagebreaks([end for end in ends if end < row])


def _make_room(sheet: Any, table: ReportTable, top: int, widths: dict[int, int]) -> None:
    """Heightens each row of a table whose text wraps. `top` is the row of its headings."""
    for row, values in enumerate([[column.heading for column in table.columns], *table.rows], top):
        texts = [(n, value) for n, value in enumerate(values) if isinstance(value, str)]
        height = max((height_for(text, widths[n] - 2) for n, text in texts), default=ROW_HEIGHT)
        if height > ROW_HEIGHT:
            sheet.set_row(row, height)


def _write_table(excel: Excel, sheet: Any, table: ReportTable, top: int) -> int:
    """Writes a table and its charts from the row `top`, and returns the row for the next table."""
    excel.put(sheet, top, 0, table.title, Style("title"))
    for n, column in enumerate(table.columns):
        is_text = column.number_format is None
        excel.put(sheet, top + 1, n, column.heading, Style("heading", holds_text=is_text))
        for row, values in enumerate(table.rows, start=top + 2):
            look = "changed" if column.is_change and values[n] else "formula"
            shown_as = column.number_format or ""
            if table.decimals:
                digits = f"#,##0.{'0' * table.decimals[row - top - 2]}".rstrip(".")
                shown_as = shown_as.replace(DIGITS, digits)
            excel.put(sheet, row, n, values[n], Style(look, shown_as, is_text))
    end = top + 2 + len(table.rows)
    if not (table.rows and table.charts):
        return end + 1
    for n, spec in enumerate(table.charts):
        extent = charts.Extent(sheet.name, top + 2, end - 1, spec.columns)
        if spec.kind == WATERFALL:
            chart = _waterfall(excel, spec, extent)
        elif spec.kind == FAN:
            chart = _fan(excel, spec, extent)
        else:
            lowest = min(values[column] or 0 for values in table.rows for column in spec.columns)
            chart = charts.plain_chart(
                excel, spec.title, spec.kind, extent, spec.number_format, lowest
            )
        width = charts.WIDTH * (2 if len(table.charts) == 1 else 1)
        height = charts.HEIGHT * (2 if len(table.rows) > 8 else 1)
        chart.set_size({"width": width, "height": height})
        options = {
            "x_offset": n * (width + charts.GAP),
            "description": f"{spec.title}: the table above.",
        }
        sheet.insert_chart(end + 1, 0, chart, options)
    return end + 1 + CHART_ROWS * height // charts.HEIGHT


def _waterfall(excel: Excel, spec: ReportChart, extent: charts.Extent) -> Any:
    """Returns a waterfall chart, made of stacked columns because Excel 2007 has no such chart."""
    chart = charts.new_chart(
        excel, spec.title, "column", spec.number_format, stacked=True, lowest=0
    )
    colours = (None, SERIES_COLOURS[2], SERIES_COLOURS[1], SERIES_COLOURS[3])
    signs = (None, "", "+", "-")
    for column, colour, sign in zip(spec.columns, colours, signs, strict=True):
        labels = None if sign is None else f"{sign}{spec.number_format};;"
        chart.add_series(charts.series(extent, column, colour, labels))
    chart.set_legend({"position": "bottom", "delete_series": [0]})
    return chart


def _fan(excel: Excel, spec: ReportChart, extent: charts.Extent) -> Any:
    """Returns a chart with low, middle and high marks for each row, joined by a vertical line.

    No line joins one row to the next, since the rows need not be a sequence.
    """
    chart = charts.new_chart(excel, spec.title, "line", spec.number_format)
    for column, mark, colour in zip(
        spec.columns,
        ("long_dash", "circle", "long_dash"),
        (SERIES_COLOURS[n] for n in (3, 0, 1)),
        strict=True,
    ):
        series = charts.series(extent, column, None, None)
        marker = {"type": mark, "size": 9, "fill": {"color": colour}, "border": {"color": colour}}
        chart.add_series({**series, "line": {"none": True}, "marker": marker})
    chart.set_high_low_lines()
    chart.set_legend({"position": "bottom"})
    return chart
