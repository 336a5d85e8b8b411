"""Our CSV format: one input to a line, as table, row, column and value."""

import re
from collections.abc import Iterable, Iterator

from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem, quoted, unreadable
from builder.files.cells import Cell
from builder.files.csv_text import as_csv, unguarded
from builder.labels import plain
from builder.reading.cell_values import is_comment
from builder.reading.csv_lines import csv_lines, whole_line_in_one
from builder.reading.source import Found, Source

HEADER = ("table", "row", "column", "value")
# A spreadsheet may have formatted it as 1,041 or 1.041E+03.
_TABLE_NUMBER = re.compile(r"(?:table)?\s*(\d)[,.\s]?(\d{3})(?!\d)", re.IGNORECASE)
# What follows a table's number in 1022-1023, 1022/3, "1022 and 1023", 1022+ or 1022*.
_MORE_TABLES = re.compile(
    r"\s*(?:[*?+]|(?:[-–/&,;:]|\.\.+|to|and|or)?\s*1\d{3}\b|[-–/]\d{1,2}$)", re.IGNORECASE
)
_SPLIT_NUMBER = re.compile(r"[-(£]*\d+,\d+(?:\.\d+)?[%)]?")


def written(outcome: Outcome) -> bytes:
    """Writes an outcome's inputs in our CSV format.

    Empty inputs get a line too, so that a lost line can be told from an empty cell.
    """

    def lines() -> Iterator[tuple[Value, ...]]:
        yield HEADER
        for table in outcome.model.inputs:
            if outcome.model.is_report(table) and not outcome.is_filled_in(table):
                continue
            for cell in table.entries:
                yield table.number, *table.labels_at(cell), outcome.inputs[table.name][cell]

    return as_csv(lines(), is_for_editing=True).encode("utf-8")


def refuse_if_repeated(name: str, header: Iterable[str], file: str) -> None:
    """Raises `InputError` if a header has this name more than once."""
    if list(header).count(name) > 1:
        raise unreadable(file, f'the header has "{name}" twice, so it is not clear which to use.')


def read_csv(text: str, file: str) -> Source:
    """Reads the cells of a file in our CSV format, and notes each line that is faulty."""
    if (found := csv_lines(text, file, HEADER, HEADER)) is None:
        raise unreadable(file, f"found no header line. Wanted one that reads {','.join(HEADER)}.")
    delimiter, names, records, account = found
    for name in HEADER:
        refuse_if_repeated(name, names, file)
    source, places = Source(file, delimiter=delimiter), [names.index(name) for name in HEADER]
    shape, last = _Shape(names, delimiter, list(records.values())), max(records, default=0)
    for line, fields in records.items():
        table, row, column, value = (
            unguarded(fields[n]) if n < len(fields) else "" for n in places
        )
        number = None if whole_line_in_one(fields) else table_number(table)
        if number is None:
            if fault := unnumbered(f"line {line}", fields, table, row, column, value):
                source.problems.append(Problem(True, file, fault))
                account.settle((line, n) for n in range(len(fields)))
        elif column or value:
            account.settle((line, n) for n in places)
            source.add(number, Found(row, column, None, Cell(value)))
            if fault := shape.fault(fields):
                account.settle((line, n) for n in range(len(fields)))
                message = f"line {line} {fault}"
                source.problems.append(
                    Problem(True, file, message, table=number, row=row, column=column)
                )
            elif line == last and not text.endswith("\n"):
                source.last_figure = number, source.tables[number][-1]
    source.problems += account.unexplained()
    return source


def unnumbered(
    line: str, fields: Iterable[object], table: str, row: str, column: str, value: str
) -> str | None:
    """Says what is wrong with a line that has no table number, or returns None if nothing is.

    One with no value is left to the file's account, as is a comment or a repeated header.
    """
    if fault := whole_line_in_one(fields):
        return f"{line}: {fault}"
    if not value or plain(value) == "value" or is_comment(table):
        return None
    found = f"{quoted(table)} where a table's number is wanted" if table else "no table number"
    return f"{line} has {found}, for {quoted(row)}, {quoted(column)}."


def table_number(text: str) -> int | None:
    """Reads the table number that text starts with, such as 1041, 1,041 or Table 1041."""
    number = _TABLE_NUMBER.match(text)
    is_one_table = number and not _MORE_TABLES.match(text, number.end())
    return int(number[1] + number[2]) if number and is_one_table else None


class _Shape:
    """How a file's lines run, so that one which has gained or lost a field stands out."""

    def __init__(self, names: list[str], delimiter: str, records: list[list[str]]) -> None:
        self._delimiter, self._value = delimiter, names.index("value")
        self._width = 1 + max(n for n, name in enumerate(names) if name)
        tails = [fields[self._value : self._value + 2] for fields in records]
        self._keeps_empty_values = any(tail[:1] == [""] for tail in tails)
        beside = [tail[-1][:1].isdigit() for tail in tails if len(tail) == 2 and tail[0]]
        self._has_figures_beside = 2 * sum(beside) > sum(bool(tail and tail[0]) for tail in tails)

    def fault(self, fields: list[str]) -> str | None:
        if len(fields) <= self._value:
            return (
                "stops before its value, where others do not." if self._keeps_empty_values else None
            )
        value, after = fields[self._value], fields[self._value + 1 :]
        spilt = [field for field in fields[self._width :] if field]
        # A column of notes would take in the rest of 1,234, and leave a plausible 1.
        may_be_split = self._delimiter == "," and not self._has_figures_beside
        if may_be_split and after and _SPLIT_NUMBER.fullmatch(f"{value},{after[0]}"):
            spilt = after
        if not spilt:
            return None
        return (
            f"goes on after {quoted(value)} with {quoted(spilt[0])}. "
            f"Put quotation marks round any label or value that has a {self._delimiter!r} in it."
        )
