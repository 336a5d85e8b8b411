"""Decides where each table goes in a workbook, regardless of data or of the wording of notes."""

from collections.abc import Iterator
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.shape import TableShape
from builder.files.cells import Address
from builder.language.definition import Chart, Sheet

BANNER_ROWS, CHART_ROWS = 3, 17
LINKS_PER_ROW, _PURPOSE_AND_FORMULA = 9, 2


class Placement(NamedTuple):
    """The sheet and rows where a table sits. Labels are in column A, and figures start in B."""

    sheet: str
    title_row: int
    # The first row of the table's explanation: its purpose, its formula in words, and its links.
    notes_row: int
    first_row: int
    # A foot is a table, such as a total, that sits straight under another and shares its title.
    is_foot: bool = False

    def address(self, table: TableShape, cell: int) -> Address:
        row, column = divmod(cell, table.width)
        return Address(self.sheet, self.first_row + row, column + 1)

    @property
    def title(self) -> Address:
        return Address(self.sheet, self.title_row, 0)


class Layout:
    """Where each of a model's tables and charts goes."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.of: dict[TableShape, Placement] = {}
        # For each sheet, the charts that start on each row.
        self.charts: dict[str, dict[int, list[Chart]]] = {}
        for sheet, tables in model.sheets.items():
            self.charts[sheet.name], row = {}, BANNER_ROWS + sheet.margin
            for table in (table for table in tables if table not in self.of):
                row = self._place(table, sheet, row) + 1
                if charts := list(self._charts_after(table, sheet)):
                    self.charts[sheet.name][row] = charts
                    row += CHART_ROWS

    def _place(self, table: BoundTable, sheet: Sheet, top: int) -> int:
        """Places a table and any feet, starting at the row `top`. Returns the row after them."""
        model = self.model
        links = len(table.sources), len(model.users[table])
        explanation = _PURPOSE_AND_FORMULA + sum(ceil(n / LINKS_PER_ROW) for n in links)
        headings = 2 if table.name in model.texts.captions else 1
        parts = [table, *(other for other in model.sheets[sheet] if _is_foot(other, table))]
        height = sum(len(part.rows) for part in parts)
        row = top + 1 + headings + (explanation if sheet.is_workings else 0)
        notes_row = top + 1 if sheet.is_workings else row + height
        for part in parts:
            self.of[part] = Placement(sheet.name, top, notes_row, row, is_foot=part is not table)
            row += len(part.rows)
        return top + 1 + explanation + headings + height

    def address(self, table: TableShape, cell: int = 0) -> Address:
        return self.of[table].address(table, cell)

    def _charts_after(self, table: BoundTable, sheet: Sheet) -> Iterator[Chart]:
        """Yields the charts that go under a table, but for any whose data an amendment removed."""
        for chart in sheet.charts:
            drawn = self.model.tables.get(chart.table)
            if (
                chart.after == table.number
                and drawn
                and set(chart.columns) <= set(drawn.columns.labels)
            ):
                yield chart


def _is_foot(foot: BoundTable, table: BoundTable) -> bool:
    """Whether `foot` is declared to sit straight under `table`, and has the same columns."""
    return foot.definition.foot_of == table.name and foot.columns.labels == table.columns.labels


@lru_cache(maxsize=32)
def layout_of(model: Model) -> Layout:
    return Layout(model)
