"""From a data file to a checked outcome."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from builder.binding.model import Model, model_of
from builder.calculation.outcome import Outcome, Value
from builder.errors import InputError, Problem, unreadable
from builder.files.cells import Cell
from builder.files.opening import decoded, is_workbook, read_bytes
from builder.inputs import csv_format
from builder.inputs.cell_values import NumberReader
from builder.inputs.file_warnings import other_results, signs_of_cutting, unread_tables
from builder.inputs.placing import PlacedCells
from builder.inputs.source import Found, Source
from builder.inputs.table_values import fill_defaults, values_of
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, recorded_rules

if TYPE_CHECKING:
    from builder.files.xlsx import Book

EXAMPLE = "example"


class Loaded(NamedTuple):
    outcome: Outcome
    warnings: list[Problem]


class OtherLayoutError(InputError):
    """The file would suit the rules with this amendment added, or taken away."""

    amendment: str


class DataFile:
    """A file of inputs, or with no path the built-in example. It is read once for any rules."""

    def __init__(self, methodology: Methodology, path: Path | None) -> None:
        self.methodology, self.path = methodology, path
        self.name = EXAMPLE if path is None else str(path)
        self.book: Book | None = None
        self._source = Source(self.name)
        if path is not None:
            content = read_bytes(path)
            if is_workbook(path, content):
                self._open_book(content)
            else:
                self._source = _read_text(decoded(content, self.name), path)

    def _open_book(self, content: bytes) -> None:
        from builder.files.xlsx import Book
        from builder.workbook.stored_description import named_rules

        self.book = Book(self.name, content)
        self._source.rules = named_rules(self.book)

    @property
    def is_our_workbook(self) -> bool:
        return self._source.rules is not None

    def own_rules(self) -> RuleSet:
        """The rule set that the file names, or else the default."""
        named = self._source.rules or self.methodology.default
        if (rules := recorded_rules(self.methodology, named)) is None:
            raise unreadable(
                self.name,
                f'it was built with the rules "{named}", which are not all installed. A file '
                "named inside a workbook is never run: say which rules to use, with --rules.",
            )
        return rules

    def load(self, rules: RuleSet | None = None, against: RuleSet | None = None) -> Loaded:
        model = model_of(rules or self.own_rules(), against)
        return _checked(self._source_for(model), model)

    def _source_for(self, model: Model) -> Source:
        if self.path is None:
            return _example(model)
        if self.book is None:
            return self._source
        from builder.inputs.from_xlsx import read_tables

        source = Source(self.name, rules=self._source.rules)
        read_tables(self.book, model, source)
        return source


def problems_in(methodology: Methodology, path: Path, rules: RuleSet | None) -> list[Problem]:
    try:
        return DataFile(methodology, path).load(rules).warnings
    except InputError as error:
        return list(error.problems)


def stand_in_note(error: OtherLayoutError, data: DataFile, rules: RuleSet, other: RuleSet) -> str:
    """For one file under two rule sets. If it suits the other's layout, both can use that."""
    name = error.amendment
    if (name in dict(rules.amendments)) == (name in dict(other.amendments)):
        raise error
    return (
        f"{data.name} has the inputs for only one side of {name}, so {rules.name} is priced as "
        f"{rules.toggled(name).name}, and any effect of {name} is left out."
    )


def blank(model: Model) -> Outcome:
    inputs: dict[str, list[Value]] = {table.name: [None] * table.size for table in model.inputs}
    for table in model.inputs:
        fill_defaults(table, inputs[table.name], set())
    return Outcome(model, inputs, "blank")


def _read_text(text: str, path: Path) -> Source:
    is_named_csv = path.suffix.lower() in (".csv", ".tsv")
    if is_named_csv or csv_format.find_header(text):
        source = csv_format.read_csv(text, str(path))
    else:
        from builder.inputs.from_yaml import read_yaml

        source = read_yaml(text, str(path))
    source.ends_abruptly = not text.endswith("\n")
    return source


def _example(model: Model) -> Source:
    """The example has figures for every rule set, and leaves out its empty cells."""
    figures = {
        (n, row, column): value
        for n, row, column, value in model.methodology.example(model.rules.names)
    }
    source = Source(EXAMPLE)
    for table in model.inputs:
        is_covered = any(number == table.number for number, _, _ in figures)
        for cell, entry in table.entries.items():
            row, column = table.labels_at(cell)
            value = figures.get((table.number, row, column))
            value = figures.get((table.number, "", column)) if value is None else value
            is_optional = entry.default or row in table.definition.reading.optional
            if value is not None or (is_covered and not is_optional):
                source.add(table.number, Found(row, column, None, Cell(value)))
    return source


def _checked(source: Source, model: Model) -> Loaded:
    if not source.problems and not source.tables.keys() & {t.number for t in model.inputs}:
        first = model.inputs[0]
        raise unreadable(
            source.file,
            f"it holds no {model.methodology.name} inputs. "
            f'Wanted numbered tables, from "{first.number}. {first.title}" on.',
        )
    placings = [PlacedCells(table, source, model) for table in model.inputs]
    numbers = NumberReader(
        found.cell
        for placed in placings
        for cell, entry in placed.table.entries.items()
        if entry.allowed
        for found in placed.given.get(cell, ())
    )
    outcome = Outcome(
        model, {placed.table.name: values_of(placed, numbers) for placed in placings}, source.file
    )
    problems = [*source.problems, *(p for placed in placings for p in placed.problems)]
    problems += [
        *model.core.warnings,
        *unread_tables(source, model),
        *signs_of_cutting(source, model),
    ]
    errors = [problem for problem in problems if problem.is_error]
    problems += _flagged_despite(errors, outcome) if errors else outcome.problems()
    problems += [] if errors else (p for placed in placings for p in other_results(placed, outcome))
    problems.sort(key=lambda problem: (not problem.is_error, problem.table or 0))
    if amendment := next((placed.other_layout for placed in placings if placed.other_layout), None):
        error = OtherLayoutError(problem for problem in problems if problem.is_error)
        error.amendment = amendment
        raise error
    if problems and problems[0].is_error:
        raise InputError(problems)
    return Loaded(outcome, problems)


def _flagged_despite(errors: Sequence[Problem], outcome: Outcome) -> Iterator[Problem]:
    """What the checks flag that is not just an echo of an error already found."""
    model, places = outcome.model, {(error.table, error.row) for error in errors}
    spoilt = {error.table for error in errors}
    for table in model.tables.values():
        if table.definition.check:
            is_clear = not spoilt & {shape.number for shape in model.upstream(table)}
            for problem in outcome.flagged(table):
                is_echo = {(problem.table, problem.row), (problem.table, None)} & places
                if is_clear or (problem.row and not is_echo):
                    yield problem
