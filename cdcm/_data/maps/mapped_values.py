"""Reads the values of the cells that a map gives for one table, in our units."""

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.errors import Error, Problem
from builder.files.cells import Cell, Position
from builder.inputs.label_matching import RowMatcher, match_columns
from builder.labels import plain, suggestion
from builder.reading.cell_values import BadValue, NumberReader, shown
from builder.reading.source import Found
from cdcm._data.maps.mapped_cells import HAVE_ROWS_SLID, PRICES_TABLE, MappedCell
from cdcm._data.schedules.wording import says_no_price


class MappedLabels:
    """Matches the labels of mapped cells to the rows and columns of one table."""

    def __init__(self, table: BoundTable, model: Model) -> None:
        self._table, self._rules = table, model.rules.name
        self.rows = RowMatcher(table, model.core.spellings)
        self._components = model.tables[model.methodology.roles.prices].columns.labels
        self._columns: dict[str, int | None] = {}

    def _column(self, label: str) -> int | None:
        """Returns the index of the table's column that a label names, or None."""
        if label not in self._columns:
            matched = match_columns(self._table, [Found("", label, None, Cell(1.0))])
            self._columns[label] = matched.get((label, None))
        return self._columns[label]

    def of(self, cell: MappedCell) -> int | None:
        """Returns the number of the table's cell that a mapped cell belongs in, or None."""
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
        """Returns ("row", label) or ("column", label), for the label that the table lacks."""
        return ("row", cell.row) if self.rows.row_of(cell.row) is None else ("column", cell.column)

    def why_unknown(self, cell: MappedCell) -> str:
        """Returns a message on why a cell's labels do not fit the table, with any near match."""
        kind, label = self.unknown_label(cell)
        if not label:
            return f"the table has several {kind}s, so the line must name one."
        known = self._table.rows if kind == "row" else self._table.columns
        hint = suggestion(label, known.labels)
        return (
            f"found {shown(cell.cell.value)} under an unknown {kind} label; wanted one of "
            f"{self._rules}'s.{hint or ' ' + HAVE_ROWS_SLID}"
        )


class MappedValues:
    """Collects one table's inputs and prices from mapped cells, with any problems found."""

    def __init__(self, table: BoundTable, numbers: NumberReader) -> None:
        self._table, self._numbers = table, numbers
        self.problems: list[Problem] = []
        self._values: dict[tuple[int, str], tuple[Found, MappedCell]] = {}
        self._first_in_merge: dict[tuple[str, Position], MappedCell] = {}

    @property
    def inputs(self) -> list[Found]:
        """The inputs read so far, with the labels that the model uses."""
        entries = self._table.entries
        return [found for (place, _), (found, _) in self._values.items() if place in entries]

    @property
    def prices(self) -> dict[tuple[str, str], tuple[float, MappedCell]]:
        """The workbook's own prices by tariff and component, each with its cell."""
        return {
            self._table.labels_at(place): (float(found.cell.value or 0), cell)
            for (place, _), (found, cell) in self._values.items()
            if place not in self._table.entries
        }

    def add(self, cell: MappedCell, place: int, row: str) -> None:
        """Reads a cell as the input or price at `place` in the table, and records any problem."""
        self.problems += [cell.problem(doubt, False) for doubt in cell.sheet.doubts(cell.at)]
        try:
            value = self._read_value(cell, place)
            if place in self._table.entries and value.value:
                self._refuse_if_merged_with_another(cell)
            self._keep(
                (place, plain(row)), Found(row, self._table.labels_at(place)[1], None, value), cell
            )
        except Error as error:
            self.problems.append(cell.problem(str(error)))

    def _read_value(self, cell: MappedCell, place: int) -> Cell:
        """Returns a cell's text, or its number scaled by the map's "times", or raises `Error`."""
        entries = self._table.entries
        wanted = (entries[place].allowed or "text") if place in entries else "a price"
        try:
            cell.sheet.refuse_if_never_calculated(cell.at)
            if place in entries and not entries[place].allowed:
                return cell.cell
            is_absent = place not in entries and says_no_price(cell.cell)
            number = None if is_absent else self._numbers.read(cell.cell)
        except BadValue as error:
            raise Error(f"found {error}; wanted {wanted}.") from None
        if number and cell.line.times != 1:
            # A spreadsheet keeps 15 digits, so 12.3 in £m is just 12,300,000.
            number = float(f"{number * cell.line.times:.15g}")
        return Cell(number)

    def _refuse_if_merged_with_another(self, cell: MappedCell) -> None:
        first = self._first_in_merge.setdefault((cell.sheet.name, cell.sheet.origin(cell.at)), cell)
        if first.at != cell.at:
            raise Error(
                f"it is merged with {first.address}, so the figure could be for either or for "
                "both. Unmerge them, and give each its own figure."
            )

    def _keep(self, key: tuple[int, str], found: Found, cell: MappedCell) -> None:
        """Stores a value. Raises `Error` if another cell gave a different value for that key."""
        earlier, other = self._values.setdefault(key, (found, cell))
        was, now = earlier.cell.value, found.cell.value
        if other.line == cell.line and None in (was, now):
            # An empty row with the same label only heads a group of rows.
            self._values[key] = (found, cell) if was is None else (earlier, other)
        elif (was or None) != (now or None):
            raise Error(f"it gives {shown(now)}, but {other.origin} gives {shown(was)}.")
