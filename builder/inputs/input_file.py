"""A file of inputs in any format, opened once and then read for any rule set."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from builder.binding.model import Model
from builder.files.opening import decode_text, is_workbook, read_bytes
from builder.inputs.built_in import EXAMPLE, example_outline, example_source
from builder.inputs.label_matching import match_columns
from builder.inputs.suited_rules import first_misfit, input_shapes
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, typed_rules
from builder.reading import csv_tables
from builder.reading.cell_values import BadValue, read_text
from builder.reading.csv_lines import find_header
from builder.reading.source import Source

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book


class InputFile:
    """A YAML, CSV or xlsx file of inputs. A path of None stands for the invented example."""

    def __init__(self, methodology: Methodology, path: Path | None) -> None:
        self.methodology, self.path = methodology, path
        self.name = EXAMPLE if path is None else str(path)
        self.book: Book | None = None
        # The rule set that the file names, if the file is one of our workbooks.
        self.stated_rules: str | None = None
        # For the example: the amendments of every rule set that must get the same figures.
        self.example_for: set[str] = set()
        self._text = Source(self.name)
        self._sources: dict[frozenset[int], Source] = {}
        if path is not None:
            content = read_bytes(path)
            if is_workbook(path, content):
                self._open_book(content)
            else:
                self._text = _read_text(decode_text(content, self.name), path)

    def _open_book(self, content: bytes) -> None:
        from builder.files.xlsx.book import Book
        from builder.workbook.stored_description import rules_named_in

        self.book = Book(self.name, content)
        self.stated_rules = rules_named_in(self.book)

    @property
    def is_our_workbook(self) -> bool:
        return self.stated_rules is not None

    @cached_property
    def outline(self) -> Source:
        """The file's cells for the default rules' input tables.

        These are enough to identify the file, and to choose its rules, before a model is made.
        """
        default = typed_rules(self.methodology, self.methodology.default)
        if self.path is None:
            return example_outline(self.methodology, default.names)
        return self.tables(n for n, (shape, _) in input_shapes(default).items() if shape.size)

    @cached_property
    def identity(self) -> tuple[str, ...]:
        """The owner, year and version that the file gives. Any that cannot be read is ""."""
        shapes = input_shapes(typed_rules(self.methodology, self.methodology.default)).values()
        shape = next(shape for shape, _ in shapes if shape.name == self.methodology.roles.identity)
        cells, texts = self.outline.tables.get(shape.number, []), [""] * shape.width
        columns = match_columns(shape, cells)
        for found in cells:
            column = columns.get((found.heading, found.position))
            if column is not None and not texts[column]:
                with suppress(BadValue):
                    texts[column] = read_text(found.cell, dates_allowed=True) or ""
        return tuple(texts)

    def suits(self, rules: RuleSet) -> bool:
        """Whether the file's tables have the rows that these rules expect, but for a few slips."""
        return self.path is None or first_misfit(rules, self.outline) is None

    def source_for(self, model: Model) -> Source:
        """Returns the file's cells for a model's input tables."""
        if self.path is None:
            return example_source(model, self.example_for)
        return self.tables(table.number for table in model.inputs)

    def tables(self, numbers: Iterable[int]) -> Source:
        """Returns the file's cells for the tables with these numbers, and perhaps for others."""
        if self.book is None:
            return self._text
        from builder.reading.xlsx_tables import read_tables

        if (wanted := frozenset(numbers)) not in self._sources:
            source = Source(self.name, book=self.book, rules=self.stated_rules)
            read_tables(self.book, self.methodology, wanted, source)
            self._sources[wanted] = source
        return self._sources[wanted]


def _read_text(text: str, path: Path) -> Source:
    """Reads a text file's cells: as CSV if its suffix or header says so, and otherwise as YAML."""
    is_named_csv = path.suffix.lower() in (".csv", ".tsv")
    if is_named_csv or find_header(text, csv_tables.HEADER):
        source = csv_tables.read_csv(text, str(path))
    else:
        from builder.reading.yaml_tables import read_yaml

        source = read_yaml(text, str(path))
    source.ends_abruptly = not text.endswith("\n")
    return source
