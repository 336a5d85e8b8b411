"""Frozen panes and page set-up."""

from collections.abc import Sequence
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.workbook import charts
from builder.workbook.layout import BANNER_ROWS, CHART_ROWS, Layout
from builder.workbook.page_setup import set_up_pages
from builder.workbook.sheet_plan import ROW_HEIGHT, SheetPlan
from builder.workbook.stored_description import DESCRIPTION


def set_up_view(sheet: Any, plan: SheetPlan, tables: Sequence[BoundTable], layout: Layout) -> None:
    is_one_long_table = len(tables) == 1 and len(tables[0].rows) > 40
    last_row, last_column = map(max, zip(*plan.cells, strict=True))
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
    # Someone who prints it larger then still has each figure beside its name.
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
    """Starts a new page rather than split a table or a chart that would fit on one."""
    breaks, used = [], 0.0
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        height = _height(plan, range(start, stop))
        if used and used + height > room and (height <= room or used > 0.7 * room):
            breaks.append(start)
            used = 0
        used = (used + height) % room
    return breaks
