"""Splits CSV text into lines of fields, wherever its header is and whatever parts the fields."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from builder.errors import quoted, unreadable
from builder.files.cells import Cell
from builder.labels import plain
from builder.reading.account import LIKE_A_LINE, Account, account_of_list
from builder.reading.cell_values import is_comment

_DELIMITERS = ",;\t|"


class CsvLines(NamedTuple):
    """The lines under a header, by their numbers from 1, with the account of the whole file."""

    delimiter: str
    # The header's names, made plain.
    names: list[str]
    lines: dict[int, list[str]]
    account: Account


def find_header(text: str, wanted: Sequence[str]) -> tuple[int, str, list[str]] | None:
    """The header's line, from 0, with its delimiter and its names."""
    for n, line in enumerate(text.split("\n", 200)[:200]):
        for delimiter in _DELIMITERS:
            names = [plain(name[:100]) for name in line.split(delimiter)]
            if set(wanted) <= set(names):
                return n, delimiter, names
    return None


def csv_lines(
    text: str, file: str, needed: Sequence[str], wanted: Collection[str]
) -> CsvLines | None:
    """Reads the lines under a header that has the `needed` names, or returns None if none has."""
    if (header := find_header(text, needed)) is None:
        return None
    start, delimiter, names = header
    lines = dict(_records_after(text, start, delimiter, file))
    # What is above the header need not be sound CSV.
    upper = {n: line.split(delimiter) for n, line in enumerate(text.split("\n")[: start + 1], 1)}
    rows = {
        n: {column: Cell(field.strip(' "')) for column, field in enumerate(fields) if field}
        for n, fields in (upper | lines).items()
    }
    columns = [n for n, name in enumerate(names) if name in wanted]
    return CsvLines(
        delimiter, names, lines, account_of_list(file, rows, start + 1, columns, "line {}".format)
    )


def whole_line_in_one(fields: Iterable[object]) -> str:
    """Says what is wrong with a line whose fields have all run into one, or returns ""."""
    filled = [str(field) for field in fields if field not in (None, "")]
    if len(filled) != 1 or is_comment(filled[0]) or not LIKE_A_LINE.search(filled[0]):
        return ""
    return (
        f"the whole of {quoted(filled[0])} is in one field. Take off the quotation marks round it, "
        "or part its fields as the header's are."
    )


def _records_after(
    text: str, start: int, delimiter: str, file: str
) -> Iterator[tuple[int, list[str]]]:
    """Yields the line number and fields of each record after the header.

    `start` is the header's line, from 0. The numbers that are yielded count from 1.
    """
    body = "".join(text.split("\n", start + 1)[start + 1 :])
    # Strict reading catches an unclosed quotation mark, but would also refuse padding after one.
    padding = re.compile(f'(?m)(?<=[^"{delimiter}\n]") +(?=[{delimiter}]|$)')
    reader = csv.reader(
        io.StringIO(padding.sub("", body)), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = start + 2
    try:
        for fields in reader:
            yield line, [field.strip() for field in fields]
            line = start + 2 + reader.line_num
    except csv.Error as error:
        message = f"line {line} is cut off or has a stray quotation mark ({error})."
        raise unreadable(file, message) from None
