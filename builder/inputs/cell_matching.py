"""Places a file's cells in one input table, and notes what is missing or left over."""

from collections.abc import Sequence

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.errors import LeftOut, Problem, quoted
from builder.files.cells import EMPTY_CELL
from builder.inputs.label_matching import RowMatcher, conflicting_unit, match_columns
from builder.inputs.suited_rules import (
    amendment_with_label,
    is_row_of_named_rules,
    rows_in_any_rules,
)
from builder.labels import counted, listed, plain, suggestion
from builder.reading.account import Account, Filled, Harmless
from builder.reading.cell_values import carries_a_value, is_figure, shown
from builder.reading.source import Found, Source

DOES_NOT_APPLY = "the cell does not apply."


def expected_cells(table: BoundTable) -> list[int]:
    """Lists the cells of an input table that a complete file should give.

    Optional rows and columns are left out, and so is every cell of a sparse table.
    """
    reading = table.definition.reading
    return [
        cell
        for cell in table.entries
        if not (reading.is_sparse or reading.optional.keys() & table.labels_at(cell))
    ]


class MatchedCells:
    """Matches a file's cells to the cells of one input table, and collects the problems.

    `given` maps each of the table's cell numbers to the cells that the file has for it.
    """

    def __init__(self, table: BoundTable, source: Source, model: Model) -> None:
        self.table, self.source, self.model = table, source, model
        self.problems: list[Problem] = []
        self._reading, self.rows = table.definition.reading, RowMatcher(table, model.core.spellings)
        self._in_file = source.tables.get(table.number, [])
        self.given: dict[int, list[Found]] = {}
        self._unknown_rows: list[Found] = []
        self._unknown_columns: list[Found] = []
        self._columns = match_columns(table, self._in_file)
        typed_columns = {cell % table.width for cell in table.entries}
        rows = {label: self.rows.row_of(label) for label in {f.row for f in self._in_file}}
        if not table.rows.dimensions:
            # Any label fits a table of one row, so a remark under it would pass for that row.
            filled = [
                found
                for found in self._in_file
                if found.cell != EMPTY_CELL and (found.heading, found.position) in self._columns
            ]
            labels = {found.row for found in filled or self._in_file[:1]}
            rows = {label: 0 if label in labels else None for label in rows}
        self._account, in_merged_rows = Account(source.file), dict[int, list[Found]]()
        for found in self._in_file:
            row, column = rows[found.row], self._columns.get((found.heading, found.position))
            # An input is always used, so only the other cells have to be accounted for.
            if row is None or column is None or row * table.width + column not in table.entries:
                where, heading = str(found.address or ""), found.heading if column is None else ""
                entry = Filled(found.cell, where, heading, table.number, found.row)
                self._account.enter(found, entry)
            if column is None:
                self._unknown_columns.append(found)
            elif row is not None:
                self.given.setdefault(row * table.width + column, []).append(found)
            elif heir := self.rows.merged.get(plain(found.row)):
                in_merged_rows.setdefault(heir[1] * table.width + column, []).append(found)
            elif column not in typed_columns:
                self._account.excuse(Harmless.WORKED_OUT, [found])
            elif carries_a_value(found.cell):
                self._unknown_rows.append(found)
        self._add_merged_rows(in_merged_rows)
        self._account_for_given()
        for (heading, _), column in self._columns.items():
            if table.entries.keys() & range(column, table.size, table.width) and (
                mark := conflicting_unit(heading, table, column)
            ):
                message = f"its heading says {mark}, but it is read as {table.units[column].name}."
                self.note(False, message, None, heading)
        is_complete = self._report_missing()
        self._report_unknown_rows(is_complete)
        self._report_unknown_columns(is_complete)
        self.problems += self._account.unexplained()

    def _add_merged_rows(self, in_merged_rows: dict[int, list[Found]]) -> None:
        """Adds the file's cells from rows that an amendment merged away to the rows that remain.

        If the remaining row has a figure and the table's figures do not add up, that figure is
        kept, and a different figure from the merged row gets a warning.
        """
        for cell, founds in in_merged_rows.items():
            if self._reading.adds_up or cell not in self.given:
                self.given.setdefault(cell, []).extend(founds)
                continue
            self._account.settle(founds)
            kept_value, (row, column) = self.given[cell][0].cell.value, self.table.labels_at(cell)
            for found in founds if cell in self.table.entries else ():
                is_other = carries_a_value(found.cell) and found.cell.value != kept_value
                if is_other and not self.model.is_report(self.table):
                    reason = f"its row is merged into {quoted(row)}, which keeps its own."
                    self.leave_out(found, reason, found.row, column)

    def _account_for_given(self) -> None:
        """Closes matched cells in the account, and warns of figures in cells that do not apply."""
        table = self.table
        for cell, founds in self.given.items():
            if cell in table.entries:
                self._account.settle(founds)
            elif cell not in table.unused_inputs or self.model.is_report(table):
                self._account.excuse(Harmless.WORKED_OUT, founds)
            else:
                self._account.excuse(Harmless.REMARK, founds)
                for found in (found for found in founds if is_figure(found.cell)):
                    self.leave_out(found, DOES_NOT_APPLY, *table.labels_at(cell))

    def note(self, is_error: bool, message: str, row: str | None, column: str | None) -> None:
        """Records a problem. In a table that only reports read, an error becomes a warning."""
        if is_error and self.model.is_report(self.table):
            is_error, message = False, f"{message} It is left empty, and no price depends on it."
        self.problems.append(
            Problem(
                is_error, self.source.file, message, table=self.table.number, row=row, column=column
            )
        )

    def leave_out(self, found: Found, reason: str, row: str, column: str | None) -> None:
        """Warns that a figure is not used."""
        self._account.settle([found])
        message = f"{shown(found.cell.value)} is not used: {reason}"
        self.problems.append(
            LeftOut(False, self.source.file, message, self.table.number, row, column)
        )

    def leave_out_spare(self, found: Found, column: str | None) -> None:
        """Warns that a figure is not used because its row belongs to other rules."""
        self.leave_out(
            found, f"{self.model.rules.name} has no such row, and lacks none.", found.row, column
        )

    def _report_missing(self) -> bool:
        """Records a problem for whatever the file lacks of this table.

        Returns False if a missing cell has no default, and otherwise True.
        """
        table = self.table
        missing = [cell for cell in expected_cells(table) if cell not in self.given]
        is_error = any(table.entries[cell].default is None for cell in missing)
        if not missing or not (self._in_file or is_error):
            return True
        if not self._in_file:
            self.note(True, f'the table is missing. Wanted "{table.title}".', None, None)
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
                self.note(
                    True, f"the {what} is missing. Give it, even if it is empty.", row, column
                )
        elif lacking := list(dict.fromkeys(row for row, _ in places if row)):
            message = f"it lacks {counted(len(lacking), 'row')}, left empty: {listed(lacking, 2)}."
            self.note(False, message, None, None)
        return not is_error

    def _report_unknown_rows(self, is_complete: bool) -> None:
        """Reports the file's filled rows that match no row of the table.

        `is_complete` says that the file lacks no cell that the table needs.
        """
        if self.model.is_report(self.table):
            # Last year's results may well be for rows that only last year's rules had.
            method, number = self.model.methodology, self.table.number
            known = rows_in_any_rules(method, number) if self._unknown_rows else set()
            self._account.excuse(
                Harmless.NOT_OURS, (f for f in self._unknown_rows if plain(f.row) in known)
            )
            return
        self._account.settle(self._unknown_rows)
        # One message for a row is enough, whatever number of its cells are filled.
        for found in {found.row: found for found in reversed(self._unknown_rows)}.values():
            if self._reading.spare_rows and is_complete:
                self.leave_out_spare(found, found.heading or None)
            else:
                self._report_unknown(found, found.row, self.table.rows.labels, "row")

    def _report_unknown_columns(self, is_complete: bool) -> None:
        """Reports the file's filled columns that match none, unless they are workings or remarks.

        `is_complete` says that the file lacks no cell that the table needs.
        """
        last = max((position or 0 for _, position in self._columns), default=0)
        carrying = [found for found in self._unknown_columns if carries_a_value(found.cell)]
        typed = {cell % self.table.width for cell in self.table.entries}
        # If a column is missing, an unknown column may be that column under the wrong heading.
        has_every_column = typed <= set(self._columns.values())
        for found in {found.heading: found for found in reversed(carrying)}.values():
            column = [other for other in carrying if other.heading == found.heading]
            is_beyond = found.position is not None and found.position > last and is_complete
            if self._reading.other_columns and is_complete and found.position is not None:
                is_clear = has_every_column or (is_beyond and not plain(found.heading))
                self._account.excuse(Harmless.WORKING, column if is_clear else ())
                continue
            if is_beyond and not plain(found.heading):
                self._account.excuse(Harmless.WORKING, column)
                continue
            if is_beyond and not is_figure(found.cell):
                self._account.excuse(Harmless.REMARK, column)
                continue
            self._account.settle(column)
            others = len(column) - 1
            more = (
                f" Nor is the rest of the column: {counted(others, 'more figure')}."
                if others
                else ""
            )
            self._report_unknown(
                found,
                found.heading,
                self.table.columns.labels,
                "column",
                is_aside=is_beyond,
                more=more,
            )

    def _report_unknown(
        self,
        found: Found,
        label: str,
        known: Sequence[str],
        kind: str,
        is_aside: bool = False,
        more: str = "",
    ) -> None:
        """Reports a value under a row or column label that matched nothing. `kind` says which.

        It is an error unless the label is known, belongs to other rules or is beside the table
        (`is_aside`). `more` is a further sentence for the warning.
        """
        value, name = shown(found.cell.value), self.model.rules.name
        place = found.row, found.heading or None
        if label in known:
            self.leave_out(found, DOES_NOT_APPLY, *place)
        elif amendment := amendment_with_label(self.model.rules, self.table.number, label):
            if self.table.number in self.model.methodology.input_sheet.numbers:
                self.leave_out(found, f"{name} has no such {kind}.{more} See {amendment}.", *place)
        elif is_aside or (
            kind == "row" and is_row_of_named_rules(self.model.rules, self.table.number, label)
        ):
            self.leave_out(found, f"{name} has no such {kind}.{more}", *place)
        else:
            # Each suggestion is a search, and a wrong file can have thousands of labels.
            hint = suggestion(label, known) if len(self.problems) < 100 else ""
            message = f"found {value} under an unknown {kind} label; wanted one of {name}'s."
            self.note(True, message + hint, *place)
