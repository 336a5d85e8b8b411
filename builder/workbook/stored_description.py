"""Writes a model's description as lines for the Description sheet, and reads it back.

It is stored as lines of JSON in cells, because cell text is all that every spreadsheet program is
sure to keep.
"""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from builder.binding.bound_table import CONSTANT
from builder.errors import unreadable
from builder.files.cells import consecutive_runs
from builder.language.methodology import Roles
from builder.workbook.description import (
    LATER_EDITION,
    BlockDescription,
    Description,
    TableDescription,
)

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

INDEX, NOTES, DESCRIPTION = "Index", "Notes", "Description"
RULES_LABEL, TAG_LABEL = "Rule set", "Revision tag"
MASTER_LABEL, RELEASE_LABEL, BUILD_WARNINGS_LABEL = "Master check", "Release", "Warnings when built"
# The text beside BUILD_WARNINGS_LABEL when a build had no warnings.
NO_WARNINGS = "None."
# Format 2 added an edition. Format 3 has digests and a seal in its place.
FORMAT = 3
# The row of Description that its lines start on.
FIRST_LINE = 3
_MARK = "model_description"
_LONGEST_CELL, _MOST_ROWS = 30_000, 100_000


class Stored(NamedTuple):
    """The contents of a workbook's Description sheet."""

    description: Description
    format: int
    # Each sheet's digests, as `pack_digests` writes them.
    digests: dict[str, str]
    # The seal is the last line, a hash of all the others. `is_intact` says that it still matches.
    seal: str
    is_intact: bool


def as_lines(description: Description, digests: Mapping[str, str]) -> Iterator[str]:
    """Yields the text of each cell that stores a description and its digests, as lines of JSON.

    The lines are a heading, the tables and their labels, each sheet's digests and a seal. A line
    that is too long for a cell continues in the next, after a "~".
    """
    heading = {**description._asdict(), "roles": description.roles._asdict()}
    heading = {_MARK: FORMAT, **heading, "tables": len(description.tables)}
    del heading["edition"]
    records: list[dict[str, Any]] = [heading]
    lists: dict[tuple[str, ...], int] = {}
    for table in description.tables.values():
        record = table._asdict()
        if table.is_tagged:
            del record["is_tagged"]
        for side in ("rows", "columns"):
            labels = tuple(record[side])
            if labels not in lists:
                lists[labels] = len(lists)
                records.append({"labels": labels})
            record[side] = lists[labels]
        record["blocks"] = [block._replace(cells=_packed(block.cells)) for block in table.blocks]
        records.append(record)
    records += ({"sheet": sheet, "cells": cells} for sheet, cells in digests.items())
    lines = list(map(json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode, records))
    for line in [*lines, _seal(lines)]:
        for start in range(0, len(line), _LONGEST_CELL):
            yield ("~" if start else "") + line[start : start + _LONGEST_CELL]


def _seal(lines: Sequence[str]) -> str:
    """Returns a line of JSON with a hash of these lines, which ignores spacing and the release."""
    words = re.sub('"release":"[^"]*"', "", "".join(lines)).split()
    content = "".join(words).encode(errors="replace")
    return f'{{"seal":"{hashlib.sha256(content).hexdigest()[:16]}"}}'


def _packed(cells: Sequence[int]) -> list[int]:
    """Returns cell numbers as the start and length of each run: 3, 4, 5, 9 gives [3, 3, 9, 1]."""
    return [number for run in consecutive_runs(cells) for number in (run[0], len(run))]


def _records(book: Book) -> Iterator[str]:
    """Yields each line of JSON on the Description sheet, rejoining any that span several cells."""
    if DESCRIPTION in book.sheet_names:
        cells = book.grid(DESCRIPTION).cells
        texts = [str(cells[position].value) for position in sorted(cells)]
        joined = "\n".join(text for text in texts if text.startswith(("{", "~")))
        yield from joined.replace("\n~", "").split("\n")


def _heading(book: Book) -> dict[str, Any] | None:
    """Returns the description's first record, or None if it is missing or damaged."""
    try:
        heading = json.loads(next(line for line in _records(book) if _MARK in line[:30]))
        heading[_MARK], named = int(heading[_MARK]), [heading["rules"], heading["against"] or ""]
    except (StopIteration, ValueError, KeyError, TypeError, RecursionError):
        return None
    return dict(heading) if all(isinstance(name, str) for name in named) else None


def refuse_if_later(book: Book) -> None:
    """Raises `InputError` if a workbook is in a later format than this release can read."""
    if (heading := _heading(book)) and (version := heading[_MARK]) > FORMAT:
        message = f"it is in workbook format {version}, from a later release. Upgrade to read it."
        raise unreadable(book.file, message)


def rules_named_in(book: Book) -> str | None:
    """Returns the name of the rule set that built a workbook, or None if it is not our workbook.

    Raises `InputError` if the workbook is in a later format.
    """
    refuse_if_later(book)
    if heading := _heading(book):
        return str(heading["rules"])
    # Index still names the rules if someone has deleted the description.
    rules = (beside_label(book, RULES_LABEL) or "").partition(" against ")[0]
    return rules if rules and beside_label(book, TAG_LABEL) else None


def beside_label(book: Book, label: str) -> str | None:
    """Returns the text to the right of a label on the Index sheet, or None if there is none."""
    cells = book.grid(INDEX).cells if INDEX in book.sheet_names else {}
    for (row, column), cell in cells.items():
        if cell.value == label and (beside := cells.get((row, column + 1))):
            return None if beside.value is None else str(beside.value)
    return None


def read_stored(book: Book) -> Stored | None:
    """Reads the Description sheet, or returns None if there is none, or a damaged one."""
    heading = _heading(book)
    if heading is None:
        return None
    try:
        lines = list(_records(book))
        records, version = list(map(json.loads, lines)), heading[_MARK]
        lists = [[str(label) for label in r["labels"]] for r in records if "labels" in r]
        tables = [_table_from(record, lists) for record in records if "digest" in record]
        description = Description(
            str(heading["release"]),
            heading["rules"],
            heading["against"],
            str(heading["tag"]),
            {str(name): str(summary) for name, summary in heading["amendments"].items()},
            Roles(*(str(heading["roles"][role]) for role in Roles._fields)),
            {table.number: table for table in tables},
            int(heading.get("edition", 1)) if version < 3 else LATER_EDITION,
        )
        # A later format may take its digests in another way.
        digests = {
            r["sheet"]: str(r["cells"]) for r in records if "cells" in r and version == FORMAT
        }
        is_intact = version != FORMAT or lines[-1] == _seal(lines[:-1])
        stored = Stored(description, version, digests, lines[-1], is_intact)
        return stored if len(tables) == heading["tables"] else None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _table_from(record: dict[str, Any], lists: list[list[str]]) -> TableDescription:
    """Makes a table's description from its JSON record, whose labels are indexes into `lists`."""
    rows, columns = lists[record["rows"]], lists[record["columns"]]
    every_cell = range(len(rows) * len(columns))
    blocks = []
    for kind, words, packed, constants in record["blocks"]:
        pairs = zip(packed[::2], packed[1::2], strict=True)
        cells = [cell for start, length in pairs for cell in every_cell[start : start + length]]
        if len(constants) != (len(cells) if kind == CONSTANT else 0):
            raise ValueError
        blocks.append(BlockDescription(str(kind), str(words), cells, list(constants)))
    name, title, unit, cites, sheet, digest = (
        str(record[key]) for key in ("name", "title", "unit", "cites", "sheet", "digest")
    )
    number, first_row = int(record["number"]), int(record["first_row"])
    if not (rows and columns and 0 < first_row < _MOST_ROWS):
        raise ValueError
    sources = [int(source) for source in record["sources"]]
    table = TableDescription(
        number, name, title, unit, cites, sheet, first_row, rows, columns, blocks, sources, digest
    )
    return table._replace(is_tagged=bool(record.get("is_tagged", True)))
