"""Splits CSV text into lines of fields, after finding its header and its delimiter."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from builder.errors import unreadable
from builder.labels import plain

_DELIMITERS = ",;\t|"


def find_header(text: str, wanted: Sequence[str]) -> tuple[int, str] | None:
    """Returns the number, from 0, and the delimiter of the first line with all the wanted names.

    Returns None if there is no such line among the first 200.
    """
    for n, line in enumerate(text.split("\n", 200)[:200]):
        for delimiter in _DELIMITERS:
            if set(wanted) <= {plain(name[:100]) for name in line.split(delimiter)}:
                return n, delimiter
    return None


def split_lines(text: str, top: int, delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each line's number, from 0, and its fields. The header is on line `top`."""
    lines = text.split("\n", top + 1)
    # The lines above the header need not be valid CSV.
    for number, upper in enumerate(lines[: top + 1]):
        yield number, [field.strip(' "') for field in upper.split(delimiter)]
    # Strict reading catches an unclosed quotation mark, but would also refuse padding after one.
    padding = re.compile(f'(?m)(?<=[^"{delimiter}\n]") +(?=[{delimiter}]|$)')
    body = io.StringIO(padding.sub("", "".join(lines[top + 1 :])))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = top + 1
    try:
        for fields in reader:
            yield number, [field.strip() for field in fields]
            number = top + 1 + reader.line_num
    except csv.Error as error:
        message = f"line {number + 1} is cut off or has a stray quotation mark ({error})."
        raise unreadable(file, message) from None
