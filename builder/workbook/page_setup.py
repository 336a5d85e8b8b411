"""Sets sheets up for printing on A4, and freezes their headings on screen."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.workbook import charts
from builder.workbook.layout import BANNER_ROWS, CHART_ROWS, Layout
from builder.workbook.sheet_plan import ROW_HEIGHT, SheetPlan
from builder.workbook.stored_description import DESCRIPTION

# A4 within its margins, in points.
_LANDSCAPE, _PORTRAIT = (770, 500), (523, 745)
# Slightly more than Excel or LibreOffice uses, so that a page's capacity is not overestimated.
_POINTS_PER_CHARACTER, _POINTS_PER_PIXEL = 5.9, 0.8
_DEFAULT_WIDTH = 8.43
# Below this share of its size, 10 pt type is hard to read.
_SMALLEST_UPRIGHT = 0.7


def set_up_pages(
    sheet: Any,
    footer: str,
    widths: Sequence[float],
    last_row: int | None,
    pixels: int = 0,
    is_landscape: bool = False,
) -> float:
    """Sets a sheet to print one A4 page wide. Returns the height, in points, of a page of rows.

    `widths` are the columns' widths, and `pixels` is the width of the sheet's charts. If `last_row`
    is None, no print area is set.
    """
    columns = list(widths)
    while _POINTS_PER_CHARACTER * sum(columns) < _POINTS_PER_PIXEL * pixels:
        columns.append(_DEFAULT_WIDTH)
    points = _POINTS_PER_CHARACTER * sum(columns)
    page = _LANDSCAPE if is_landscape or _PORTRAIT[0] < _SMALLEST_UPRIGHT * points else _PORTRAIT
    if page is _LANDSCAPE:
        sheet.set_landscape()
    scale = max(10, min(100, int(100 * page[0] / points)))
    sheet.set_paper(9)  # A4
    # A stated scale would not do, since a column's width depends on the fonts that are installed.
    sheet.fit_to_pages(1, 0)
    if last_row is not None:
        sheet.print_area(0, 0, last_row, len(columns) - 1)
    sheet.set_margins(0.5, 0.5, 0.5, 0.7)
    sheet.set_footer(f"&L{footer[:100].replace('&', '&&')}&C&A&RPage &P of &N")
    sheet.hide_gridlines(2)
    return page[1] * 100 / scale


def set_up_view(sheet: Any, plan: SheetPlan, tables: Sequence[BoundTable], layout: Layout) -> None:
    """Sets a model sheet's printing, frozen panes, repeated headings and page breaks."""
    is_one_long_table = len(tables) == 1 and len(tables[0].rows) > 40
    last_row, last_column = max(plan.cells)[0], max(map(itemgetter(1), plan.cells))
    drawn = layout.charts.get(plan.name, {})
    last_row = max([last_row, *(row + CHART_ROWS for row in drawn)])
    room = set_up_pages(
        sheet,
        f"{layout.model.tag}  {layout.model.name}",
        plan.widths[: 1 + max([last_column, *plan.merges.values()])],
        1 if plan.name == DESCRIPTION else last_row,
        pixels=max(map(len, drawn.values()), default=0) * (charts.WIDTH + charts.GAP),
        is_landscape=is_one_long_table or (bool(tables) and last_row < 70),
    )
    # Repeat the labels on each page, in case someone prints the sheet larger.
    sheet.repeat_columns(0)
    if is_one_long_table:
        first_row = layout.of[tables[0]].first_row
        sheet.freeze_panes(first_row, 1)
        sheet.repeat_rows(0, first_row - 1)
    elif tables:
        sheet.freeze_panes(BANNER_ROWS - 1, 1)
        sheet.repeat_rows(0, BANNER_ROWS - 1)
        starts = sorted({*(layout.of[table].title_row for table in tables), *drawn})
        room -= _height(plan, range(BANNER_ROWS))
        sheet.set_h_pagebreaks(_page_breaks(plan, starts, last_row + 1, room))


def _height(plan: SheetPlan, rows: range) -> float:
    return sum(plan.heights.get(row, ROW_HEIGHT) for row in rows)


def _page_breaks(plan: SheetPlan, starts: list[int], end: int, room: float) -> list[int]:
    """Returns the rows at which to start new pages, so that tables and charts are seldom split.

    `starts` are the first rows of the tables and charts, and `room` is a page's height in points.
    """
    breaks, used = [], 0.0
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        height = _height(plan, range(start, stop))
        if used and used + height > room and (height <= room or used > 0.7 * room):
            breaks.append(start)
            used = 0
        used = (used + height) % room
    return breaks
