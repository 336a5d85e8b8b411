"""Finds the cell of our table that a workbook's labels mean."""

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.files.cells import Cell
from builder.inputs.label_matching import RowMatcher, match_columns
from builder.labels import suggestion
from builder.reading.cell_values import shown
from builder.reading.source import Found
from cdcm._data.maps.mapped_cells import HAVE_ROWS_SLID, PRICES_TABLE, MappedCell


class MappedLabels:
    """Matches labels to one table, as they are matched in any file of inputs."""

    def __init__(self, table: BoundTable, model: Model) -> None:
        self._table, self._rules = table, model.rules.name
        self.rows = RowMatcher(table, model.core.spellings)
        self._components = model.tables[model.methodology.roles.prices].columns.labels
        self._columns: dict[str, int | None] = {}

    def _column(self, label: str) -> int | None:
        if label not in self._columns:
            matched = match_columns(self._table, [Found("", label, None, Cell(1.0))])
            self._columns[label] = matched.get((label, None))
        return self._columns[label]

    def of(self, cell: MappedCell) -> int | None:
        """Returns the table's cell that a workbook's cell belongs in, or None."""
        row, column = self.rows.row_of(cell.row), self._column(cell.column)
        if column is None and not cell.line.columns.pattern:
            typed = {place % self._table.width for place in self._table.entries}
            column = typed.pop() if len(typed) == 1 else None
        return None if row is None or column is None else row * self._table.width + column

    def is_price(self, place: int) -> bool:
        """Whether a cell is one of the prices in the published table."""
        is_published = self._table.number == PRICES_TABLE
        return is_published and self._table.labels_at(place)[1] in self._components

    def unknown_label(self, cell: MappedCell) -> tuple[str, str]:
        """Says whether it is a cell's row or its column that has no place, and gives that label."""
        return ("row", cell.row) if self.rows.row_of(cell.row) is None else ("column", cell.column)

    def why_unknown(self, cell: MappedCell) -> str:
        """Says why a cell has no place in the table, and offers the nearest label."""
        kind, label = self.unknown_label(cell)
        if not label:
            return f"the table has several {kind}s, so the line must name one."
        known = self._table.rows if kind == "row" else self._table.columns
        hint = suggestion(label, known.labels)
        return (
            f"found {shown(cell.cell.value)} under an unknown {kind} label; wanted one of "
            f"{self._rules}'s.{hint or ' ' + HAVE_ROWS_SLID}"
        )
