"""Fits a sheet's width to A4."""

from collections.abc import Sequence
from typing import Any

# A4 within its margins, in points.
_LANDSCAPE, _PORTRAIT = (770, 500), (523, 745)
# A little more than either Excel or LibreOffice takes, so that no page is thought to hold too much.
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
    """`pixels` is the width of its charts. Gives the height of the rows that fill a page."""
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
