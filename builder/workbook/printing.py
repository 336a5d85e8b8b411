"""Frozen panes and page set-up."""

from collections.abc import Sequence
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.workbook.excel import set_up_printing
from builder.workbook.layout import BANNER_ROWS, Layout
from builder.workbook.plan import ROW_HEIGHT, SheetPlan
from builder.workbook.stored_description import DESCRIPTION

# A4 within its margins, in points: landscape, then portrait.
_PAGE = {True: (770, 500), False: (523, 745)}
_POINTS_PER_CHARACTER = 5.9


def set_up_view(sheet: Any, plan: SheetPlan, tables: Sequence[BoundTable], layout: Layout) -> None:
    is_one_long_table = len(tables) == 1 and len(tables[0].rows) > 40
    last_row, last_column = (max(at[n] for at in plan.cells) for n in (0, 1))
    is_landscape = is_one_long_table or (bool(tables) and last_row < 70)
    set_up_printing(sheet, f"{layout.model.tag}  {layout.model.name}", is_landscape)
    if plan.name == DESCRIPTION:
        sheet.print_area(0, 0, 1, 0)
    elif is_one_long_table:
        first_row = layout.of[tables[0]].first_row
        sheet.freeze_panes(first_row, 1)
        sheet.repeat_rows(0, first_row - 1)
    elif tables:
        sheet.freeze_panes(BANNER_ROWS - 1, 1)
        sheet.repeat_rows(0, BANNER_ROWS - 1)
        width = _POINTS_PER_CHARACTER * sum(
            plan.widths[: 1 + max(last_column, *plan.merges.values())]
        )
        page_width, page_height = _PAGE[is_landscape]
        starts = [layout.of[table].title_row for table in tables]
        room = page_height * max(1, width / page_width) - BANNER_ROWS * ROW_HEIGHT
        sheet.set_h_pagebreaks(_page_breaks(plan, starts, last_row + 1, room))


def _page_breaks(plan: SheetPlan, starts: list[int], end: int, room: float) -> list[int]:
    """Starts a new page rather than split a table that would fit on one."""
    breaks, used = [], 0.0
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        height = sum(plan.heights.get(row, ROW_HEIGHT) for row in range(start, stop))
        if used and used + height > room and (height <= room or used > 0.8 * room):
            breaks.append(start)
            used = 0
        used = (used + height) % room
    return breaks
