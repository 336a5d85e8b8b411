"""From a data file to a checked outcome."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from builder.binding.model import model_of
from builder.errors import InputError, Notice, OtherYear, Problem, unreadable
from builder.files.opening import decoded, is_workbook, read_bytes
from builder.inputs.built_in import EXAMPLE, example_source
from builder.inputs.checking import Loaded, checked
from builder.inputs.label_matching import match_columns
from builder.inputs.layout_matching import (
    OtherLayoutError,
    in_layout_of,
    input_shapes,
    layout_error,
    suits,
)
from builder.labels import listed, plain
from builder.language.methodology import Methodology
from builder.language.rule_sets import AUTO, RuleSet, recorded_rules, typed_rules
from builder.reading import csv_tables as csv_format
from builder.reading.cell_values import BadValue, is_figure, read_text, shown
from builder.reading.source import Source
from cdcm._data.index_warnings import left_out_earlier
from cdcm._data.years import is_for_year, rules_of_year, year_in, year_name

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

_SCHEDULE = (
    "it is a schedule of charges, which holds prices and no inputs. Give it to diff beside a "
    "file of inputs or another schedule, or to build with --previous."
)
_ONE_SIDE_ONLY = (
    "it has the rows of {}, but not those of {}. Give a file for each side, to diff or to impact "
    "with --after-data."
)


class DataFile:
    """A file of inputs, or with no path the built-in example. It is read once for any rules."""

    def __init__(self, methodology: Methodology, path: Path | None) -> None:
        self.methodology, self.path = methodology, path
        self.name = EXAMPLE if path is None else str(path)
        self.book: Book | None = None
        self._source = Source(self.name)
        self._sources: dict[frozenset[int], Source] = {}
        if path is not None:
            content = read_bytes(path)
            if is_workbook(path, content):
                self._open_book(content)
            else:
                self._source = _read_text(decoded(content, self.name), path)

    def _open_book(self, content: bytes) -> None:
        from builder.files.xlsx.book import Book
        from builder.workbook.stored_description import named_rules

        self.book = Book(self.name, content)
        self._source.rules = named_rules(self.book)

    @property
    def is_schedule(self) -> bool:
        """Whether it is a published schedule of prices, with no inputs beside them."""
        if self.book is None or self.is_our_workbook:
            return False
        from cdcm._data.schedules import price_sheets

        names = map(plain, self.book.sheet_names)
        has_inputs = plain(self.methodology.input_sheet.name) in names
        return not has_inputs and bool(price_sheets(self.book, self.methodology))

    @property
    def is_our_workbook(self) -> bool:
        return self._source.rules is not None

    @cached_property
    def _labelled(self) -> Source:
        """Enough of the file to tell its year and its layout."""
        default = typed_rules(self.methodology, self.methodology.default)
        if self.is_schedule:
            raise unreadable(self.name, _SCHEDULE)
        if self.path is None:
            return example_source(model_of(default))
        shapes = input_shapes(default)
        return self._source_with(number for number, (shape, _) in shapes.items() if shape.size)

    @cached_property
    def identity(self) -> tuple[str, ...]:
        """The owner, year and version that it gives, whatever else is wrong with it."""
        shapes = input_shapes(typed_rules(self.methodology, self.methodology.default)).values()
        shape = next(shape for shape, _ in shapes if shape.name == self.methodology.roles.identity)
        cells, texts = self._labelled.tables.get(shape.number, []), [""] * shape.width
        columns = match_columns(shape, cells)
        for found in cells:
            if (column := columns.get((found.heading, found.position))) is not None and not texts[
                column
            ]:
                with suppress(BadValue):
                    texts[column] = read_text(found.cell, dates_allowed=True) or ""
        return tuple(texts)

    @property
    def year(self) -> int | None:
        return year_in(self.identity[1])

    def rules_for(self, typed: RuleSet | None) -> RuleSet:
        """Those typed; or a workbook's own, the default if the file suits it, or its year's."""
        if typed:
            return self._of_its_year(typed) if typed.is_auto else typed
        named = self._source.rules or self.methodology.default
        if (rules := recorded_rules(self.methodology, named)) is None:
            raise unreadable(
                self.name,
                f'it was built with the rules "{named}", which are not all installed. A file '
                "named inside a workbook is never run: say which rules to use, with --rules.",
            )
        if self.path is None or self.is_our_workbook or suits(rules, self._labelled):
            return rules
        return self.rules_of_its_year() or rules

    def rules_of_its_year(self) -> RuleSet | None:
        """What `auto` gives, if the year can be read and the file suits that year's rules."""
        if rules_of_year(self.methodology, self.year) is None:
            return None
        rules = self._of_its_year(typed_rules(self.methodology, AUTO))
        return rules if suits(rules, self._labelled) else None

    def rules_to_read_it(self) -> RuleSet | None:
        """Any that it is laid out for, for a file that is not to be priced. None for its own."""
        if self.is_our_workbook:
            return None
        every = (typed_rules(self.methodology, name) for name in self.methodology.years.values())
        return self.rules_of_its_year() or next(
            (r for r in every if suits(r, self._labelled)), None
        )

    def _of_its_year(self, typed: RuleSet) -> RuleSet:
        method, tables = self.methodology, self._labelled.tables
        if (rules := rules_of_year(method, self.year)) is None:
            raise self._no_rules_for_its_year()
        called_for = [
            (name, method.amendments[name])
            for name, numbers in method.for_any_year.items()
            if any(is_figure(found.cell) for number in numbers for found in tables.get(number, ()))
        ]
        return rules.having([*rules.amendments, *called_for, *typed.amendments])

    def _no_rules_for_its_year(self) -> InputError:
        number, first = (
            self.methodology.input_sheet.numbers[0],
            min(self.methodology.years, default=0),
        )
        if self.year is None:
            found = shown(self.identity[1] or None)
            message = (
                f"found {found}; wanted a charging year such as {year_name(first)}. "
                "Correct it, or name the rules with --rules."
            )
        else:
            message = (
                f"it is for {year_name(self.year)}, "
                f"and the earliest rules here are those of {year_name(first)}."
            )
        return InputError([Problem(True, self.name, message, number, None, "Year")])

    def load(
        self,
        rules: RuleSet | None = None,
        against: RuleSet | None = None,
        *,
        is_priced: bool = True,
    ) -> Loaded:
        chosen, earlier = self.rules_for(rules), against and self.rules_for(against)
        try:
            if self.path and (error := layout_error(chosen, self._labelled, self.year)):
                raise error
            if (
                self.path
                and earlier
                and not suits(in_layout_of(earlier, chosen) or earlier, self._labelled)
            ):
                raise unreadable(self.name, _ONE_SIDE_ONLY.format(chosen.name, earlier.name))
            model = model_of(chosen, earlier)
            source = (
                self._source_with(t.number for t in model.inputs)
                if self.path
                else example_source(model)
            )
            outcome, warnings = checked(source, model, is_priced)
        except InputError:
            if self.year and self.year < min(self.methodology.years, default=0):
                raise self._no_rules_for_its_year() from None
            raise
        if self.book and self.is_our_workbook:
            warnings += left_out_earlier(self.book)
        if self.path and is_priced and not earlier:
            warnings = [*self.about_its_year(chosen, is_named=rules is not None), *warnings]
        return Loaded(outcome, warnings)

    def about_its_year(self, rules: RuleSet, is_named: bool) -> Iterator[Problem]:
        method, year = self.methodology, self.year
        if year is None or not method.years:
            return
        own = rules_of_year(method, year)
        if own is None or not is_for_year(rules, own):
            known = (
                f"The rules of that year are {own.name}: use --rules {own.name}, or {AUTO}."
                if own
                else "No rules here are that old."
            )
            message = (
                f"it is for {year_name(year)}, "
                f"so {rules.name} does not give the prices that apply. {known}"
            )
            yield OtherYear(False, self.name, message, method.input_sheet.numbers[0], None, "Year")
        elif not (is_named or self.is_our_workbook or rules.name == method.default):
            yield Notice(
                False,
                self.name,
                f"priced under {rules.name}, the rules of {year_name(year)} (--rules {AUTO}).",
            )

    def _source_with(self, numbers: Iterable[int]) -> Source:
        if self.book is None:
            return self._source
        from builder.reading.xlsx_tables import read_tables

        if (wanted := frozenset(numbers)) not in self._sources:
            source = self._sources[wanted] = Source(
                self.name, book=self.book, rules=self._source.rules
            )
            read_tables(self.book, self.methodology, wanted, source)
        return self._sources[wanted]


def problems_in(methodology: Methodology, path: Path, rules: RuleSet | None) -> list[Problem]:
    try:
        return DataFile(methodology, path).load(rules).warnings
    except InputError as error:
        return list(error.problems)


def stand_in(
    error: OtherLayoutError, data: DataFile, rules: RuleSet, other: RuleSet
) -> tuple[RuleSet, str]:
    """For one file under two rule sets. If it suits the other's layout, both can use that."""
    if (relaid := in_layout_of(rules, other)) is None:
        raise error
    names = listed(sorted({*rules.names} ^ {*relaid.names}))
    return relaid, (
        f"{data.name} has the inputs for only one side of {names}, which moves no price, "
        f"so {rules.name} is priced as {relaid.name}."
    )


def _read_text(text: str, path: Path) -> Source:
    is_named_csv = path.suffix.lower() in (".csv", ".tsv")
    if is_named_csv or csv_format.find_header(text):
        source = csv_format.read_csv(text, str(path))
    else:
        from builder.reading.yaml_tables import read_yaml

        source = read_yaml(text, str(path))
    source.ends_abruptly = not text.endswith("\n")
    return source
