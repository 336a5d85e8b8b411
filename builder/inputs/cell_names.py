"""Finds the cell that a user names by its table, row and column. All commands use this."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.binding.shape import TableShape
from builder.errors import Error, quoted
from builder.files.cells import Cell
from builder.inputs.label_matching import (
    RowMatcher,
    conflicting_unit,
    could_describe,
    match_columns,
    names_a_second_column,
    uses_only,
)
from builder.labels import listed, plain, suggestion
from builder.reading.csv_tables import table_number
from builder.reading.source import Found

EVERY = "*"
_PATTERN_MARKS = re.compile(r"[*?]|\d ?(?:[-–:,&]|\.\.+|to|and) ?\d")
_UP_TO_THE_NUMBER = re.compile(r"^\D*\d[.\s]?\d{3}(?:\.0)?")
_SEPARATORS = ",|;"
_LIST_MARKS = re.compile("[&+,;]")
_LONE_CURRENCY = re.compile(rf"[{_SEPARATORS}]\s*[£$€]$")
# No cell's full name is longer. The limit saves time, since every prefix of a name is tried.
_LONGEST_NAME = 400


class _UnknownLabelError(Error):
    """A table has no row or column with some label. `reason` is the message without its advice."""

    def __init__(self, reason: str, advice: str) -> None:
        super().__init__(reason + advice)
        self.reason = reason


class StrayLabel(NamedTuple):
    """Why a label is doubted, and the row or column that lenient matching takes it for."""

    reason: str
    taken_for: str


@dataclass
class CellFinder:
    """Finds the cells of one table by their labels, however a user spells those labels.

    It accepts an input file's spellings. `wanted` holds the cells that a user is likely to mean. If
    only one of those fits, a column's label may be cut short, and a row or a column may be left
    empty.
    """

    number: int
    # The other things that the table may be called, such as its title.
    names: Sequence[str]
    rows: Sequence[str]
    columns: Sequence[str]
    wanted: Collection[int]
    # None for a table that is known only from a workbook's description.
    shape: TableShape | None = None
    spellings: Mapping[str, str] = field(default_factory=dict)

    def cell(self, row: str, column: str) -> int:
        """Returns the number of the cell with these labels, or raises `Error` unless just one fits.

        The cell need not be in `wanted`.
        """
        rows = self._rows_called(row)
        (column_number,) = self._columns_called(column, rows)
        cell = rows[0] * len(self.columns) + column_number
        if stray := self.stray_label(row, column, cell):
            raise _UnknownLabelError(stray.reason, f" The nearest is {quoted(stray.taken_for)}.")
        return cell

    def wanted_cells(self, row: str, column: str) -> list[int]:
        """Lists the wanted cells with these labels, where * stands for every row or column.

        It matches as leniently as files are matched, so ask `stray_label` too.
        """
        width = len(self.columns)
        rows = range(len(self.rows)) if row == EVERY else self._rows_called(row)
        columns = range(width) if column == EVERY else self._columns_called(column, rows)
        return [n for n in self.wanted if n // width in rows and n % width in columns]

    def stray_label(self, row: str, column: str, cell: int) -> StrayLabel | None:
        """Returns a label that led to a cell but seems to mean something else, or None.

        Files need lenient matching, in which any label fits an only row or column, and some rows
        and columns are known by how they start. A typed name should not lose its other words so.
        """
        if not (self.shape and self._matcher):
            return None
        usual_row, usual_column = self.shape.labels_at(cell)
        unit = self.shape.units[cell].name
        added_words = f"{row.replace(usual_row, '')} {column.replace(usual_column, '')}"
        if sign := _other_sign(added_words, unit):
            reason = f"its name says {sign}, but that cell is in {unit}."
            return StrayLabel(reason, f"{usual_row}, in {unit}")
        if "/" in usual_row and "/" not in row and _LIST_MARKS.search(row):
            return StrayLabel(f"{quoted(row)} could mean two rows.", usual_row)
        is_spelt_in_full = plain(row) in self._matcher.labels
        if not (is_spelt_in_full or could_describe(row, usual_row, self.shape)):
            return StrayLabel(f"table {self.number} has no row {quoted(row)}.", usual_row)
        if names_a_second_column(column, usual_column, self.shape) or (
            len(self.columns) == 1 and not could_describe(column, usual_column, self.shape)
        ):
            return StrayLabel(f"table {self.number} has no column {quoted(column)}.", usual_column)
        return None

    def cell_in_text(self, text: str) -> int:
        """Returns the number of the cell that "ROW, COLUMN" names. Labels may contain commas."""
        text = text[:_LONGEST_NAME].strip(f"{_SEPARATORS} ")
        commas = [n for n, letter in enumerate(text) if letter in _SEPARATORS][::-1]
        # A row that is spelt in full comes first, so that "HV/LV" is never the row "HV".
        ends = [n for n in [*commas, *range(len(text), 0, -1)] if plain(text[:n]) in self._by_label]
        ends += [*commas, *([] if len(self.rows) == 1 else [len(text)]), 0]
        if _LONE_CURRENCY.search(text):
            # Labels are matched without their signs, so a row's label would swallow this column.
            ends = commas[:1]
        refusal: Error | None = None
        for end in dict.fromkeys(ends):
            row, column = text[:end], text[end:].lstrip(f"{_SEPARATORS} ")
            if plain(row) in self._by_label:
                # Here a comma may stand for any mark within a label, and lists nothing.
                row = re.sub(f"[{_SEPARATORS}]", " ", row)
            is_mid_label = 0 < end < len(text) and end not in commas
            if is_mid_label and not self._columns_starting(column):
                continue
            try:
                return self.cell(row, column)
            except Error as error:
                refusal = refusal or error
        raise refusal or AssertionError

    def full_names(self) -> list[str]:
        """Lists the wanted cells, each as "TABLE, ROW, COLUMN"."""
        places = (divmod(cell, len(self.columns)) for cell in self.wanted)
        return [f"{self.number}, {self.rows[row]}, {self.columns[n]}" for row, n in places]

    @cached_property
    def _by_label(self) -> dict[str, int]:
        return {plain(label): n for n, label in enumerate(self.rows) if not label.startswith(">")}

    @cached_property
    def _matcher(self) -> RowMatcher | None:
        return RowMatcher(self.shape, self.spellings) if self.shape else None

    def _rows_called(self, label: str) -> list[int]:
        """Returns a list of the one row that a label means, or raises `Error`.

        An empty label means the only row that has wanted cells.
        """
        self._refuse_a_pattern(label)
        if not plain(label):
            rows = {cell // len(self.columns) for cell in self.wanted} or {0}
            if len(rows) > 1:
                first = quoted(self.rows[min(rows)])
                raise Error(f"table {self.number} has several rows. Name one, such as {first}.")
            return list(rows)
        row = self._by_label.get(plain(label))
        if row is None and self._matcher:
            row = self._matcher.row_of(label)
        if row is None:
            hint = suggestion(label, self.rows, 3)
            raise _UnknownLabelError(f"table {self.number} has no row {quoted(label)}.", hint)
        return [row]

    def _columns_starting(self, label: str) -> list[int]:
        """Lists the columns whose heading is `label`, or failing that, starts with `label`."""
        if label.strip() and not plain(label) and label not in self.columns:
            # A bare sign, such as £, would otherwise start every heading.
            return []
        headings = list(map(plain, self.columns))
        same = [n for n, heading in enumerate(headings) if heading == plain(label)]
        return same or [n for n, heading in enumerate(headings) if heading.startswith(plain(label))]

    def _columns_called(self, label: str, rows: Collection[int]) -> list[int]:
        """Returns a list of the one column that a label means, or raises `Error`.

        If several columns fit, a column with a wanted cell in `rows` is preferred.
        """
        self._refuse_a_pattern(label)
        width, fits = len(self.columns), self._columns_starting(label)
        if self.shape and label.strip() and label not in self.columns:
            matched = match_columns(self.shape, [Found("", label, None, Cell(1.0))])
            fits = list(matched.values()) or fits
            if len(fits) == 1 and (mark := conflicting_unit(label, self.shape, fits[0])):
                unit = self.shape.units[fits[0]].name
                raise Error(f"its column says {mark}, but that cell is in {unit}.")
        if len(fits) == 1:
            return fits
        in_use = sorted({cell % width for cell in self.wanted if cell // width in rows})
        fits = [n for n in fits if n in in_use] or fits
        if len(fits) > 1:
            choices = listed([quoted(self.columns[n]) for n in fits], 8, "or")
            raise Error(f"table {self.number} has several columns that fit. Name one: {choices}.")
        if not fits:
            useful = [self.columns[n] for n in in_use] or self.columns
            every = listed([quoted(column) for column in useful if column], 8, "or")
            hint = suggestion(label, self.columns, 3) or (every and f" Name one of {every}.")
            raise _UnknownLabelError(f"table {self.number} has no column {quoted(label)}.", hint)
        return fits

    def _refuse_a_pattern(self, label: str) -> None:
        """Raises `Error` if a label looks like a wildcard or a range, such as "Band 1-3".

        Labels are matched without their punctuation, so such a label could match the wrong row.
        """
        for mark in _PATTERN_MARKS.findall(label):
            if not any(mark in known for known in (*self.rows, *self.columns)):
                raise Error(f"{quoted(label)} could mean several rows or columns. Name one.")


def _other_sign(words: str, unit: str) -> str | None:
    """Returns the £ or % sign among some words that a cell's unit of money rules out, or None."""
    if unit.startswith("£m") and re.search(r"£(?! ?m)", words):
        return "£"
    return "%" if unit.startswith("£") and "index" not in unit and "%" in words else None


def finder_for(table: BoundTable, model: Model) -> CellFinder:
    """Returns a `CellFinder` for a model's table.

    Its wanted cells are the table's numeric inputs, or if there are none, all cells that apply.
    """
    return _finder(table, tuple(model.core.spellings.items()))


@lru_cache(maxsize=512)
def _finder(table: BoundTable, spellings: tuple[tuple[str, str], ...]) -> CellFinder:
    typed = [cell for cell, entry in table.entries.items() if entry.allowed]
    return CellFinder(
        number=table.number,
        names=[table.name, table.title, *table.definition.parts],
        rows=table.rows.labels,
        columns=table.columns.labels,
        wanted=typed or table.live_cells,
        shape=table,
        spellings=dict(spellings),
    )


def table_named(name: int | str, model: Model) -> BoundTable:
    """Finds a table by its number, name or title, or by a spelling such as "Table 1,041"."""
    text = str(name)
    if (number := table_number(text)) is None and re.match(r"\W*\d", text):
        raise Error(f"found {quoted(text)} as its table; wanted one table's number or name.")
    return model.table(number or text)


def cell_in_text(text: str, finders: Iterable[CellFinder]) -> tuple[int, int]:
    """Finds the cell that "TABLE, ROW, COLUMN" names. Returns its table's number, and the cell."""
    names = {
        name: finder
        for finder in finders
        for name in (*finder.names, str(finder.number), f"{finder.number} {finder.names[1]}")
    }
    refusal: Error | None = None
    for finder, rest in _tables_at_the_start(text, {plain(n): f for n, f in names.items()}):
        try:
            return finder.number, finder.cell_in_text(rest)
        except _UnknownLabelError as error:
            hint = suggestion(f"{finder.number} {rest}", finder.full_names(), 3)
            refusal = refusal or Error(error.reason + hint)
        except Error as error:
            refusal = refusal or error
    first = re.split(f"[{_SEPARATORS}]", text)[0]
    raise refusal or Error(f"there is no table {quoted(first)}.{suggestion(first, names, 3)}")


def _tables_at_the_start(
    text: str, finders: Mapping[str, CellFinder]
) -> Iterator[tuple[CellFinder, str]]:
    """Yields each table whose name starts the text, with the rest of it. Longer names are first."""
    text = re.sub(r"^\W+", "", text)
    first, *rest = re.split(f"[{_SEPARATORS}]", text, maxsplit=1)
    if re.match(r"\d{4}", first) and table_number(first) is None:
        # The text starts with a range of tables, such as 1022-1023.
        return
    for end in range(min(len(text), _LONGEST_NAME), 0, -1):
        name = plain(text[:end])
        if text[end - 1].isalnum() and (
            f := finders.get(name) or finders.get(name.removeprefix("table"))
        ):
            yield f, text[end:].lstrip(").]\"'")
    # Words after the number may shorten the title, but must not be part of a row's label.
    finder, words = finders.get(str(table_number(first))), _UP_TO_THE_NUMBER.sub("", first)
    if finder and uses_only(words, finder.names[1]):
        yield finder, "".join(rest)
