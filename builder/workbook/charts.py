"""Makes native Excel charts, all in the same style."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from builder.workbook.excel import Excel
from builder.workbook.styles import INK, MUTED, SERIES_COLOURS

_FONT = {"name": "Calibri", "size": 9, "color": MUTED}
# In pixels.
WIDTH, HEIGHT, GAP = 520, 310, 12
# In a column chart, more labels than this would overlap unless they were turned upright.
_MOST_LEVEL_LABELS = 12


class Extent(NamedTuple):
    """Where a chart's figures are: labels in column A, and headings in the row above."""

    sheet: str
    first_row: int
    last_row: int
    columns: Sequence[int]


def new_chart(
    excel: Excel,
    title: str,
    kind: str,
    number_format: str,
    stacked: bool = False,
    lowest: float | None = None,
) -> Any:
    """Returns a styled XlsxWriter chart with no series yet. `kind` is its type, such as "bar".

    `lowest` is the lowest figure to be drawn. If it is None, Excel chooses where the axis starts.
    """
    chart = excel.book.add_chart({"type": kind, **({"subtype": "stacked"} if stacked else {})})
    chart.set_title({"name": title, "name_font": {**_FONT, "size": 11, "color": INK}})
    categories = {"num_font": _FONT, "label_position": "low", "reverse": kind == "bar"}
    values: dict[str, Any] = {
        "num_font": _FONT,
        "num_format": number_format,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}},
    }
    if lowest is not None and lowest >= 0:
        values["min"] = 0
    elif lowest is not None:
        # Room for the longest bar's label, rounded so that the ticks stay round.
        step = 10 ** math.floor(math.log10(-lowest))
        values["min"] = math.floor(1.2 * lowest / step) * step
    # XlsxWriter names a bar chart's axes by direction, and every other chart's by role.
    chart.set_x_axis(values if kind == "bar" else categories)
    chart.set_y_axis(categories if kind == "bar" else values)
    chart.set_chartarea({"border": {"color": "#D0D0D0"}})
    chart.set_size({"width": WIDTH, "height": HEIGHT})
    return chart


def series(extent: Extent, column: int, colour: str | None, labels: str | None) -> dict[str, Any]:
    """Returns XlsxWriter's options for a series that draws one column of figures.

    `labels` is the number format of its data labels, or None for no labels. With no colour, the
    series has no fill, and so can serve as a spacer.
    """
    sheet, first, last, _ = extent
    options: dict[str, Any] = {
        "name": [sheet, first - 1, column],
        "categories": [sheet, first, 0, last, 0],
        "values": [sheet, first, column, last, column],
        "fill": {"color": colour} if colour else {"none": True},
        "gap": 60,
    }
    if labels:
        options["data_labels"] = {
            "value": True,
            "num_format": labels,
            "font": {**_FONT, "size": 8, "color": "#000000"},
        }
    return options


def plain_chart(
    excel: Excel, title: str, kind: str, extent: Extent, number_format: str, lowest: float | None
) -> Any:
    """Returns a chart with one labelled series for each column of `extent`.

    `lowest` is the lowest figure to be drawn, or None if that is not known.
    """
    chart = new_chart(excel, title, kind, number_format, lowest=lowest)
    for n, column in enumerate(extent.columns):
        colour = SERIES_COLOURS[n % len(SERIES_COLOURS)]
        options = series(extent, column, colour, f"{number_format};-{number_format};")
        count = len(extent.columns) * (extent.last_row - extent.first_row + 1)
        if kind == "column" and count > _MOST_LEVEL_LABELS:
            options["data_labels"]["font"]["rotation"] = -90
        chart.add_series(options)
    has_several = len(extent.columns) > 1
    chart.set_legend({"position": "bottom", "font": _FONT} if has_several else {"none": True})
    return chart
