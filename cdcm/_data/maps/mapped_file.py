"""Reads a workbook of any layout through a map, and refuses anything it could misread."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Error, InputError, Notice, OtherPrices, Problem, quoted, unreadable
from builder.inputs.cell_matching import DOES_NOT_APPLY, expected_cells
from builder.labels import counted, listed, readable
from builder.reading.as_seen import hidden_sheet_warning
from builder.reading.cell_values import (
    NumberReader,
    carries_a_value,
    is_figure,
    shown,
)
from builder.reading.source import Found, Source
from cdcm._data.data_file import DataFile
from cdcm._data.maps.map_file import read_map
from cdcm._data.maps.mapped_cells import (
    HAVE_ROWS_SLID,
    PRICES_TABLE,
    MappedCell,
    cells_of,
    just_outside,
    misaligned_line_errors,
)
from cdcm._data.maps.mapped_values import MappedLabels, MappedValues
from cdcm._data.rule_choice import YEAR_TABLE

# A table's number, and the labels of a row and a column in it.
_Key = tuple[int | None, str | None, str | None]
_MOST_LISTED = 20


class MappedFile(DataFile):
    """Someone else's workbook, whose inputs and prices are where a map says."""

    def __init__(self, path: Path, map_path: Path) -> None:
        super().__init__(path)
        if self.book is None:
            raise unreadable(self.name, "a map reads a workbook, and this is not one.")
        self.stated_rules, self._map = None, str(map_path)
        lines, self._problems = read_map(map_path)
        self._cells: list[MappedCell] = []
        faults: dict[str, dict[str, Error]] = {}
        for line in lines:
            try:
                self._cells += cells_of(line, self.book)
            except Error as error:
                faults.setdefault(line.sheet, {})[line.where] = error
        self._problems += [Problem(True, self._map, _join_faults(each)) for each in faults.values()]
        self._problems += misaligned_line_errors(self._cells)
        self._stop_if_any_error()
        hidden = {cell.sheet.name for cell in self._cells} & set(self.book.hidden_sheets)
        self._problems += [
            hidden_sheet_warning(self.book, name, is_read=True) for name in sorted(hidden)
        ]
        self._numbers = NumberReader(c.cell for c in self._cells if c.line.table != YEAR_TABLE)
        self._origins: dict[_Key, MappedCell] = {}
        # The workbook's own prices by tariff and component, once `source_for` has read them.
        self.prices: dict[tuple[str, str], tuple[float, MappedCell]] = {}

    def tables(self, numbers: Iterable[int]) -> Source:
        """Returns all the mapped cells unchecked, whatever `numbers` is, for choosing the rules."""
        source = Source(self.name)
        for cell in self._cells:
            source.add(cell.line.table, cell.found)
        return source

    def source_for(self, model: Model) -> Source:
        """Returns the inputs with the model's labels and units. Any error raises `InputError`."""
        source = self.tables(())
        for table in model.inputs:
            if cells := [cell for cell in self._cells if cell.line.table == table.number]:
                source.tables[table.number] = self._table(table, model, cells)
        self._problems += [
            cell.problem(
                f"{model.rules.name} has no such input table, so its line is not used.", False
            )
            for cell in {
                c.line: c for c in self._cells if c.line.table not in source.tables
            }.values()
        ]
        self._stop_if_any_error()
        self._problems += filter(None, map(self._left_out, model.core_inputs))
        self._stop_if_any_error()
        return replace(source, problems=self._problems)

    def with_origins(self, problems: Iterable[Problem]) -> list[Problem]:
        """Adds the workbook's cell and the map's line to each problem that is about one input."""
        return [
            replace(p, message=f"{cell.origin}: {p.message}")
            if (cell := self._origins.get((p.table, p.row, p.column))) and p not in self._problems
            else p
            for p in problems
        ]

    def _stop_if_any_error(self) -> None:
        if any(problem.is_error for problem in self._problems):
            raise InputError(self._problems)

    def _table(self, table: BoundTable, model: Model, cells: list[MappedCell]) -> list[Found]:
        """Returns one table's inputs, and records any of its prices in `self.prices`."""
        labels, values = MappedLabels(table, model), MappedValues(table, self._numbers)
        unknown: dict[object, Problem] = {}
        for cell in cells:
            if (place := labels.of(cell)) is None:
                if carries_a_value(cell.cell):
                    label = cell.line, labels.unknown_label(cell)
                    unknown.setdefault(label, cell.problem(labels.why_unknown(cell)))
                continue
            self._origins.setdefault(table.name_of(place), cell)
            if place in table.entries or labels.is_price(place):
                # Rows whose labels begin alike are added up later, so each keeps its label here.
                is_added_up = place // table.width in labels.rows.beginnings
                values.add(cell, place, cell.row if is_added_up else table.labels_at(place)[0])
            elif place in table.unused_inputs and is_figure(cell.cell):
                message = f"{shown(cell.cell.value)} is not used: {DOES_NOT_APPLY}"
                self._problems.append(cell.problem(message, is_error=False))
        self._problems += [*unknown.values(), *values.problems]
        self._problems += self._cut_short(table, labels, cells)
        self.prices |= values.prices
        return values.inputs

    def _cut_short(
        self, table: BoundTable, labels: MappedLabels, cells: list[MappedCell]
    ) -> Iterator[Problem]:
        """Yields an error for each range that stops just short of a figure that no line reads."""
        has_gap = {c.line for c in cells if labels.of(c) is None}
        for line, sheet in dict.fromkeys((cell.line, cell.sheet) for cell in cells):
            # A map may cover only some prices, so a range of prices is checked only if it has a
            # cell with an unknown label.
            for cell in (
                just_outside(line, sheet) if table.number != PRICES_TABLE or line in has_gap else ()
            ):
                place = labels.of(cell)
                is_wanted = place is not None and (place in table.entries or labels.is_price(place))
                if is_wanted and table.name_of(place or 0) not in self._origins:
                    yield cell.problem(
                        f"it is just outside {line.cells}, so is not read. {HAVE_ROWS_SLID}"
                    )
                    break

    def _left_out(self, table: BoundTable) -> Problem | None:
        """Returns an error if the map omits any input that a table needs, or else None."""
        needed = [cell for cell in expected_cells(table) if table.entries[cell].default is None]
        missing = [c for c in needed if table.name_of(c) not in self._origins]
        if not missing:
            return None
        message = f"the map leaves out {counted(len(missing), 'input')} of {quoted(table.title)}"
        if len(missing) < len(needed):
            message += (
                f", such as {quoted(', '.join(filter(None, table.needed_labels_at(missing[0]))))}"
            )
        return Problem(True, self._map, message + ".", table.number)


def _join_faults(faults: dict[str, Error]) -> str:
    """Joins the faults in one sheet's map lines into one message, as they often share a cause."""
    first, *others = faults
    also = f" Of this sheet's other lines, these fail too: {listed(others, 30)}." if others else ""
    return f"{first}: {faults[first]}{also}"


def compare_prices(file: MappedFile, outcome: Outcome) -> Problem:
    """Compares a mapped workbook's prices with those that its inputs give.

    Returns a notice if they all agree. Otherwise it returns a warning, which lists the largest gaps
    first or says that no prices were compared.
    """
    ours = {
        (tariff, component): price
        for tariff, row in outcome.rows("prices").items()
        for component, price in row.items()
        if price
    }
    compared = {key: pair for key, pair in file.prices.items() if pair[0] or key in ours}
    if not compared:
        message = (
            f"no prices were compared, so nothing shows that the map is right. Add lines for "
            f"table {PRICES_TABLE} that point to the workbook's own prices."
        )
        return Problem(False, file.name, message)
    gaps = {key: round(abs(stated - ours.get(key, 0)), 9) for key, (stated, _) in compared.items()}
    differing = sorted((key for key in gaps if gaps[key]), key=lambda key: -gaps[key])
    given = f"what its inputs give under {outcome.model.rules.name}"
    unmapped = len(ours.keys() - compared.keys())
    rest = f" The map leaves out {counted(unmapped, 'other price')}." if unmapped else ""
    if not differing:
        count = (
            "its one price agrees" if len(compared) == 1 else f"all {len(compared)} prices agree"
        )
        return Notice(False, file.name, f"{count} with {given}.{rest}")
    lines = [
        f"{len(differing)} of {counted(len(compared), 'price')} differ from {given}. "
        f"The largest gap is {readable(gaps[differing[0]])}.{rest}",
        *(
            f"  {', '.join(key)}: {compared[key][1].address} has {readable(compared[key][0])}, "
            f"and the inputs give {readable(ours.get(key, 0.0))}."
            for key in differing[:_MOST_LISTED]
        ),
    ]
    if len(differing) > _MOST_LISTED:
        lines.append(f"  ... and {len(differing) - _MOST_LISTED} more, with smaller gaps.")
    return OtherPrices(False, file.name, "\n".join(lines))
