"""Where each table sits. Nothing here depends on data, or on the wording of a note."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.shape import TableShape
from builder.files.cells import Address
from builder.language.definition import Chart, Sheet

BANNER_ROWS = 3
LINKS_PER_ROW = 9
CHART_ROWS = 17


class Placement(NamedTuple):
    """A table's rows: title, purpose, formula, links, headings, then figures from column B."""

    sheet: str
    title_row: int
    first_row: int

    def address(self, table: TableShape, cell: int) -> Address:
        row, column = divmod(cell, table.width)
        return Address(self.sheet, self.first_row + row, column + 1)

    @property
    def title(self) -> Address:
        return Address(self.sheet, self.title_row, 0)


class Layout:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.of: dict[TableShape, Placement] = {}
        # For each sheet, the charts that start on each row.
        self.charts: dict[str, dict[int, list[Chart]]] = {}
        for sheet, tables in model.sheets.items():
            row, self.charts[sheet.name] = BANNER_ROWS, {}
            for table in tables:
                links = len(table.sources) + len(model.users[table])
                first_row = row + 4 + -(-links // LINKS_PER_ROW)
                self.of[table] = Placement(sheet.name, row, first_row)
                row = first_row + len(table.rows) + 1
                if charts := list(self._charts_after(table, sheet)):
                    self.charts[sheet.name][row] = charts
                    row += CHART_ROWS

    def address(self, table: TableShape, cell: int = 0) -> Address:
        return self.of[table].address(table, cell)

    def _charts_after(self, table: BoundTable, sheet: Sheet) -> Iterator[Chart]:
        """An amendment may have taken away what a chart draws."""
        for chart in sheet.charts:
            drawn = self.model.tables.get(chart.table)
            if (
                chart.after == table.number
                and drawn
                and set(chart.columns) <= set(drawn.columns.labels)
            ):
                yield chart


@lru_cache(maxsize=4)
def layout_of(model: Model) -> Layout:
    return Layout(model)
