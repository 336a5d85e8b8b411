"""Fills one input table from what a file holds for it, noting every problem on the way."""

from collections.abc import Iterable, Sequence
from math import fsum

from builder.errors import Problem
from builder.inputs.matching import RowMatcher, match_columns
from builder.inputs.ranges import out_of_range
from builder.inputs.relatives import amendment_for_layout, amendment_with_label
from builder.inputs.source import Found, Source
from builder.inputs.values import (
    BadValue,
    NumberReader,
    carries_a_value,
    is_figure,
    read_text,
    shown,
)
from builder.labels import bare, counted, listed, plain, suggestion
from builder.model.compiled import CompiledTable
from builder.model.model import Model
from builder.model.outcome import Value


class TableFit:
    """Sorts the file's cells into the table's. `values` then reads them."""

    def __init__(self, table: CompiledTable, source: Source, model: Model) -> None:
        self.table, self._source, self._model = table, source, model
        self.problems: list[Problem] = []
        # An amendment that, added or taken away, would suit the file's rows.
        self.other_layout: str | None = None
        self._reading, self._rows = table.definition.reading, RowMatcher(table)
        self._in_file = source.tables.get(table.number, [])
        self.given: dict[int, list[Found]] = {}
        self._unknown_rows: list[Found] = []
        self._unknown_columns: list[Found] = []
        self._columns = match_columns(table, self._in_file)
        typed_columns = {cell % table.width for cell in table.entries}
        rows = {label: self._rows.row_of(label) for label in {f.row for f in self._in_file}}
        for found in self._in_file:
            row, column = rows[found.row], self._columns.get((found.heading, found.position))
            if column is None:
                self._unknown_columns.append(found)
            elif row is not None:
                self.given.setdefault(row * table.width + column, []).append(found)
            elif column in typed_columns and carries_a_value(found.cell):
                self._unknown_rows.append(found)

    def values(self, numbers: NumberReader) -> list[Value]:
        table = self.table
        values: list[Value] = [None] * table.size
        is_complete = self._report_missing()
        if self.other_layout:
            return values
        self._report_unknown_rows(is_complete)
        self._report_unknown_columns(is_complete)
        unread = set()
        for cell, founds in self.given.items():
            if cell not in table.entries:
                self._report_unused(cell, founds)
                continue
            try:
                values[cell] = self._value(cell, founds, numbers)
            except BadValue as error:
                unread.add(cell)
                wanted = table.entries[cell].allowed or "text"
                self._note(True, f"found {error}; wanted {wanted}.", *table.labels_at(cell))
        self._fill_defaults(values)
        read = [cell for cell in table.entries if cell in self.given and cell not in unread]
        self.problems += out_of_range(table, values, read, self._source.file)
        return values

    def _note(self, is_error: bool, message: str, row: str | None, column: str | None) -> None:
        problem = Problem(is_error, self._source.file, message, self.table.number, row, column)
        self.problems.append(problem)

    def _value(self, cell: int, founds: list[Found], numbers: NumberReader) -> Value:
        def read(found: Found) -> Value:
            if self.table.entries[cell].allowed:
                return numbers.read(found.cell)
            return read_text(found.cell, self.table.name == self._model.methodology.roles.identity)

        if len(founds) == 1:
            return read(founds[0])
        row, column = self.table.labels_at(cell)
        is_added_up = cell // self.table.width in self._rows.beginnings
        by_label: dict[str, list[Found]] = {}
        for found in founds:
            by_label.setdefault(plain(found.row) if is_added_up else "", []).append(found)
        values = []
        for same in by_label.values():
            exactly = [found for found in same if bare(found.row) == bare(row)]
            if self._reading.spare_rows and exactly:
                spare = [f for f in same if bare(f.row) != bare(row) and carries_a_value(f.cell)]
                for found in spare:
                    self._note(False, self._spare(found), found.row, column)
                same = exactly
            distinct = list({value or None: value for value in map(read, same)}.values())
            if len(distinct) > 1:
                both = listed([shown(value) for value in distinct], 4)
                raise BadValue(f"it given more than once, as {both}")
            values += [value for value in distinct if value is not None]
        return fsum(map(float, values)) if len(values) > 1 else next(iter(values), None)

    def _spare(self, found: Found) -> str:
        name = self._model.rules.name
        return f"{shown(found.cell.value)} is not used: {name} has no such row, and lacks none."

    def _report_missing(self) -> bool:
        table, optional = self.table, self._reading.optional
        needed = [cell for cell in table.entries if not optional.keys() & table.labels_at(cell)]
        missing = [cell for cell in needed if cell not in self.given]
        is_error = any(table.entries[cell].default is None for cell in missing)
        if not missing or not (self._in_file or is_error):
            return True
        if not self._in_file:
            self._note(True, f'the table is missing. Wanted "{table.title}".', None, None)
            return False
        if is_error and self._reading.spare_rows and self._report_other_layout():
            return False
        labels = [table.labels_at(cell) for cell in missing]
        present = [table.labels_at(cell) for cell in self.given]
        rows, columns = ({pair[n] for pair in present} for n in (0, 1))
        places = dict.fromkeys(
            (None, column) if column not in columns else (row, column if row in rows else None)
            for row, column in labels
        )
        if is_error:
            for row, column in places:
                what = "column" if row is None else "row" if column is None else "cell"
                self._note(
                    True, f"the {what} is missing. Give it, even if it is empty.", row, column
                )
        elif lacking := list(dict.fromkeys(row for row, _ in places if row)):
            message = f"it lacks {counted(len(lacking), 'row')}, left empty: {listed(lacking, 2)}."
            self._note(False, message, None, None)
        return not is_error

    def _report_other_layout(self) -> bool:
        rules = self._model.rules
        name = amendment_for_layout(rules, self.table, (found.row for found in self._in_file))
        if name:
            other, bundles = rules.toggled(name), rules.methodology.bundles
            is_added = name in dict(other.amendments)
            names = [b for b, bundled in bundles.items() if is_added and name in bundled]
            choices = " or ".join(f"--rules {n}" for n in dict.fromkeys([*names, other.name]))
            side = "with" if is_added else "without"
            message = f"its rows are laid out for rules {side} {name}, not for {rules.name}."
            self._note(True, f"{message} Use {choices}.", None, None)
        self.other_layout = name
        return bool(name)

    def _report_unknown_rows(self, is_complete: bool) -> None:
        # One message for a row is enough, whatever number of its cells are filled.
        for found in {found.row: found for found in reversed(self._unknown_rows)}.values():
            if self._reading.spare_rows and is_complete:
                self._note(False, self._spare(found), found.row, found.heading or None)
            else:
                self._report_unknown(found, found.row, self.table.rows.labels, "row")

    def _report_unknown_columns(self, is_complete: bool) -> None:
        last = max((position or 0 for _, position in self._columns), default=0)
        carrying = [found for found in self._unknown_columns if carries_a_value(found.cell)]
        for found in {found.heading: found for found in reversed(carrying)}.values():
            is_beyond = found.position is not None and found.position > last and is_complete
            is_ignored = self._reading.other_columns and is_complete and found.position is not None
            if is_ignored or (is_beyond and not (plain(found.heading) and is_figure(found.cell))):
                continue
            self._report_unknown(
                found, found.heading, self.table.columns.labels, "column", is_beyond
            )

    def _report_unknown(
        self, found: Found, label: str, known: Sequence[str], kind: str, is_aside: bool = False
    ) -> None:
        value, name = shown(found.cell.value), self._model.rules.name
        place = found.row, found.heading or None
        if amendment := amendment_with_label(self._model.rules, self.table.number, label):
            if self.table.number in self._model.methodology.input_sheet.numbers:
                message = f"{value} is not used: {name} has no such {kind}. See {amendment}."
                self._note(False, message, *place)
        elif is_aside:
            self._note(False, f"{value} is not used: {name} has no such {kind}.", *place)
        else:
            # Each suggestion is a search, and a wrong file can have thousands of labels.
            hint = suggestion(label, known) if len(self.problems) < 100 else ""
            message = f"found {value} under an unknown {kind} label; wanted one of {name}'s."
            self._note(True, message + hint, *place)

    def _report_unused(self, cell: int, founds: Iterable[Found]) -> None:
        table = self.table
        for found in founds:
            if not is_figure(found.cell):
                continue
            if table.accepts_paste(cell):
                message = "is not used: the cell does not apply."
            elif self._source.rules and cell in table.formula_cells and not found.cell.formula:
                message = "is not used: it was typed over a formula."
            else:
                continue
            self._note(False, f"{shown(found.cell.value)} {message}", *table.labels_at(cell))

    def _fill_defaults(self, values: list[Value]) -> None:
        table, rows = self.table, self.table.rows.labels
        for cell in table.entries.keys() - self.given.keys():
            row, column = divmod(cell, table.width)
            if (model_row := self._reading.optional.get(rows[row])) in rows:
                values[cell] = values[rows.index(str(model_row)) * table.width + column]
        fill_defaults(table, values, set(self.given))


def fill_defaults(table: CompiledTable, values: list[Value], given: set[int]) -> None:
    """A default fills a cell that a file lacks, or a column of text that it leaves empty."""
    filled = {cell % table.width for cell in table.entries if values[cell] is not None}
    for cell, entry in table.entries.items():
        is_empty_text = not entry.allowed and cell % table.width not in filled
        if entry.default and values[cell] is None and (cell not in given or is_empty_text):
            default = entry.default(*table.members_at(cell))
            values[cell] = None if default == "" else default
