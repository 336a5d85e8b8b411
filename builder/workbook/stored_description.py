"""How a workbook carries its description.

It is stored as lines of JSON in cells, because cell text is all that every spreadsheet program
is sure to keep.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from builder.binding.bound_table import CONSTANT
from builder.errors import unreadable
from builder.files.cells import runs
from builder.language.methodology import Roles
from builder.workbook.description import BlockDescription, Description, TableDescription

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

INDEX, NOTES, DESCRIPTION = "Index", "Notes", "Description"
RULES_LABEL, TAG_LABEL = "Rule set", "Revision tag"
EDITION_LABEL, BUILD_WARNINGS_LABEL = "Edition", "Warnings when built"
# Format 2 adds the edition. Format 1 is edition 1.
FORMAT = 2
_MARK = "model_description"
_LONGEST_CELL = 30_000


def as_lines(description: Description, version: int) -> Iterator[str]:
    """The heading line, each list of labels once, and a line for each table."""
    heading = {**description._asdict(), "roles": description.roles._asdict()}
    heading = {_MARK: version, **heading, "tables": len(description.tables)}
    if version == 1:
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
    for record in records:
        line = json.dumps(record, separators=(",", ":"), ensure_ascii=False)
        for start in range(0, len(line), _LONGEST_CELL):
            yield ("~" if start else "") + line[start : start + _LONGEST_CELL]


def _packed(cells: Iterable[int]) -> list[int]:
    """The first cell and the length of each run, in turn."""
    return [number for run in runs(cells) for number in (run[0], len(run))]


def _records(book: Book) -> Iterator[str]:
    if DESCRIPTION in book.sheet_names:
        cells = book.grid(DESCRIPTION).cells
        texts = [str(cells[position].value) for position in sorted(cells)]
        joined = "\n".join(text for text in texts if text.startswith(("{", "~")))
        yield from joined.replace("\n~", "").split("\n")


def _heading(book: Book) -> dict[str, Any] | None:
    try:
        heading = json.loads(next(line for line in _records(book) if _MARK in line[:30]))
        version, named = int(heading[_MARK]), [heading["rules"], heading["against"] or ""]
    except (StopIteration, ValueError, KeyError, TypeError, RecursionError):
        return None
    if version > FORMAT:
        message = f"it is in workbook format {version}, from a later release. Upgrade to read it."
        raise unreadable(book.file, message)
    return dict(heading) if all(isinstance(name, str) for name in named) else None


def named_rules(book: Book) -> str | None:
    """The rule set that a workbook of ours names."""
    if heading := _heading(book):
        return str(heading["rules"])
    # The Index still says, if someone has deleted the description.
    rules = (beside_label(book, RULES_LABEL) or "").partition(" against ")[0]
    return rules if rules and beside_label(book, TAG_LABEL) else None


def beside_label(book: Book, label: str) -> str | None:
    """The text on the Index to the right of a label."""
    cells = book.grid(INDEX).cells if INDEX in book.sheet_names else {}
    for (row, column), cell in cells.items():
        if cell.value == label and (beside := cells.get((row, column + 1))):
            return str(beside.value)
    return None


def read_description(book: Book) -> Description | None:
    """None if the workbook has no description, or a damaged one."""
    heading = _heading(book)
    if heading is None:
        return None
    try:
        records = [json.loads(line) for line in _records(book)]
        lists = [[str(label) for label in r["labels"]] for r in records if "labels" in r]
        tables = [_table_from(record, lists) for record in records if "digest" in record]
        description = Description(
            str(heading["release"]),
            heading["rules"],
            heading["against"],
            str(heading["tag"]),
            {str(name): str(summary) for name, summary in heading["amendments"].items()},
            Roles(**heading["roles"]),
            {table.number: table for table in tables},
            int(heading.get("edition", 1)),
        )
        return description if len(tables) == heading["tables"] else None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _table_from(record: dict[str, Any], lists: list[list[str]]) -> TableDescription:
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
    sources = [int(source) for source in record["sources"]]
    table = TableDescription(
        number, name, title, unit, cites, sheet, first_row, rows, columns, blocks, sources, digest
    )
    return table._replace(is_tagged=bool(record.get("is_tagged", True)))
