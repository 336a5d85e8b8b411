"""Reads and writes our CSV format: one input to a line, as table, row, column and value."""

import re
from collections.abc import Iterator

from builder.binding.review import APPROVAL
from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem, quoted, unreadable
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.csv_text import as_csv
from builder.labels import plain
from builder.reading.cell_values import is_comment, label_of
from builder.reading.lists import Columns, HeadedList, Line, list_in_text
from builder.reading.source import Found, Source

HEADER = ("table", "row", "column", "value")
COLUMNS = Columns(HEADER)
# A spreadsheet may have formatted the table number 1041 as 1,041 or 1.041E+03.
_TABLE_NUMBER = re.compile(r"(?:table)?\s*(\d)[,.\s]?(\d{3})(?!\d)", re.IGNORECASE)
# What follows a table's number in 1022-1023, 1022/3, "1022 and 1023", 1022+ or 1022*.
_MORE_TABLES = re.compile(
    r"\s*(?:[*?+]|(?:[-–/&,;:]|\.\.+|to|and|or)?\s*1\d{3}\b|[-–/]\d{1,2}$)", re.IGNORECASE
)


def inputs_as_csv(outcome: Outcome) -> bytes:
    """Writes an outcome's inputs in our CSV format.

    Empty inputs get a line too, so that a lost line can be told from an empty cell.
    """

    def lines() -> Iterator[tuple[Value, ...]]:
        yield HEADER
        for table in outcome.model.inputs:
            # An empty approval is still written, or the next build would not ask for approval.
            is_optional = outcome.model.is_report(table) and table.name != APPROVAL
            if is_optional and not outcome.is_filled_in(table):
                continue
            for cell in table.entries:
                yield table.number, *table.labels_at(cell), outcome.inputs[table.name][cell]

    return as_csv(lines(), is_for_editing=True).encode("utf-8")


def read_csv(text: str, file: str) -> Source:
    """Reads the cells of a file in our CSV format, and notes each line that is faulty."""
    if (found := list_in_text(text, file, COLUMNS)) is None:
        raise unreadable(file, f"found no header line. Wanted one that reads {','.join(HEADER)}.")
    source = Source(file, delimiter=found.delimiter)
    add_listed_inputs(found, source, may_be_cut=not text.endswith("\n"))
    return source


def add_listed_inputs(found: HeadedList, source: Source, may_be_cut: bool = False) -> None:
    """Adds the inputs in a list of table, row, column and value to `source`, with any problems.

    The list may come from CSV or from a worksheet. `may_be_cut` says that the last line has no line
    end, so the file may have been cut off.
    """
    keeps_empty_values = any(line.cells["value"] == Cell("") for line in found.lines)
    for line in found.lines:
        table, row, column = (label_of(line.cells[name]) for name in HEADER[:3])
        value, at = line.cells["value"], None
        if found.sheet:
            at = Address(found.sheet.name, *line.places["value"])
            # A merged input counts for its first cell alone, as it does in a table.
            if found.sheet.origin(at[1:]) != at[1:]:
                value = found.sheet.book.grid(at.sheet).cells.get(at[1:], EMPTY_CELL)
        if (number := table_number(table)) is None:
            if fault := _missing_table_fault(line):
                source.problems.append(Problem(True, source.file, fault))
                found.account.settle(line.every_place)
        elif column or label_of(value) or line.fault:
            is_short = keeps_empty_values and value is EMPTY_CELL
            fault = line.fault or "it stops before its value, where others do not." * is_short
            found.account.settle(line.every_place if fault else line.places.values())
            source.add(number, Found(row, column, None, value, at))
            if fault:
                message = f"{line.where}: {fault}"
                source.problems.append(Problem(True, source.file, message, number, row, column))
            elif may_be_cut and line is found.lines[-1]:
                source.last_figure = number, source.tables[number][-1]
    source.problems += found.account.unexplained()


def _missing_table_fault(line: Line) -> str:
    """Returns the error message for a line that has no table number, or "" if it needs none.

    A comment, a repeated header or a line with no value is left to the file's account.
    """
    table, row, column, value = (label_of(line.cells[name]) for name in HEADER)
    if is_comment(table) or plain(value) == "value" or not (value or line.fault):
        return ""
    if not value:
        return f"{line.where}: {line.fault}"
    found = f"{quoted(table)} where a table's number is wanted" if table else "no table number"
    return f"{line.where} has {found}, for {quoted(row)}, {quoted(column)}."


def table_number(text: str) -> int | None:
    """Returns the table number that text starts with, such as 1041, 1,041 or Table 1041.

    Returns None if there is no number, or if the text means several tables, as 1022-1023 does.
    """
    number = _TABLE_NUMBER.match(text)
    is_one_table = number and not _MORE_TABLES.match(text, number.end())
    return int(number[1] + number[2]) if number and is_one_table else None
