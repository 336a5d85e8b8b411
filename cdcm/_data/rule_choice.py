"""Decides which rules a file is priced under. Every command asks `choose_rules`."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from builder.binding.core import core_of
from builder.binding.review import ISSUED_NUMBER, REVIEW_NUMBER
from builder.errors import InputError, Notice, Problem, quoted, unreadable
from builder.inputs.checking import Settings
from builder.language import Amendment
from builder.language.rule_sets import AUTO, RuleSet, recorded_rules, typed_rules
from builder.reading.cell_values import is_figure, shown
from cdcm._data.data_file import DataFile
from cdcm._data.years import LATE_ADDER_TABLES, every_years_rules, rules_of_year
from rules.example import example_year
from rules.example.first_tariffs import COMPANY
from rules.methodology import CDCM
from rules.years import FIRST_YEAR, LATE_ADDERS, year_name, years_of

# Where a file gives its year.
YEAR_TABLE, YEAR_COLUMN = 1000, "Year"


class OtherYear(Problem):
    """A warning that the rules are not, or may not be, those of the file's year."""


class Fallback(Enum):
    """What a file gets if no rules are named for it, and it is not a workbook of ours."""

    # dcp227 if the file suits that, and otherwise the rules of its year.
    USUAL = auto()
    # The rules of its year if it suits them, and otherwise dcp227.
    ITS_YEAR = auto()
    # The same, and failing those any year's that it suits. It is for a file that is not priced.
    ANY_THAT_SUIT = auto()


class Choice(NamedTuple):
    """The rules for a file, with what the user must be told about them."""

    rules: RuleSet
    warnings: list[Problem]
    # The flag with which the user could name other rules.
    flag: str = "--rules"
    # Figures that take the place of the file's own.
    settings: Settings = ()
    # The tables in the file that are for other rules, so that nothing need be said of them.
    for_others: frozenset[int] = frozenset()

    def beside(self, *others: RuleSet) -> Choice:
        """Returns this choice for a file that may also hold the new inputs of other rules."""
        own = {table.number for table in core_of(self.rules).tables}
        asked = {t.number for rules in others for t in core_of(rules).proposed_inputs} - own
        # A request's review has a row for each table that it asks for.
        review = {REVIEW_NUMBER, ISSUED_NUMBER} if asked else set()
        return self._replace(for_others=self.for_others | asked | review)


def parse_rules(text: str | None) -> RuleSet | None:
    """Reads the rules that a user typed, and puts them together so that any mistake shows now."""
    if text is None:
        return None
    rules = typed_rules(CDCM, str(text))
    return rules if rules.is_auto else core_of(rules).rules


def choose_rules(
    data: DataFile,
    named: RuleSet | None,
    fallback: Fallback = Fallback.USUAL,
    flag: str = "--rules",
) -> Choice:
    """Chooses a file's rules: those named, or else a workbook's own, or else the fallback."""
    if named:
        rules = _of_its_year(data, named, flag) if named.is_auto else named
    elif data.stated_rules is not None:
        rules = _workbooks_own(data, data.stated_rules, flag)
    else:
        rules = next(filter(data.suits, _candidates(data, fallback)), _usual())
    warnings = list(year_warnings(data, rules, flag))
    is_surprise = fallback is Fallback.USUAL and rules.name != CDCM.default
    if is_surprise and data.year and not (warnings or named or data.is_our_workbook):
        said = f"priced under {rules.name}, the rules of {year_name(data.year)} ({flag} {AUTO})."
        warnings.append(Notice(False, data.name, said))
    return Choice(rules, warnings, flag)


def _usual() -> RuleSet:
    return typed_rules(CDCM, CDCM.default)


def _candidates(data: DataFile, fallback: Fallback) -> Iterator[RuleSet]:
    if fallback is Fallback.USUAL:
        yield _usual()
    if rules_of_year(data.year):
        yield _of_its_year(data, typed_rules(CDCM, AUTO), "")
    yield _usual()
    if fallback is Fallback.ANY_THAT_SUIT:
        yield from every_years_rules()


def _workbooks_own(data: DataFile, name: str, flag: str) -> RuleSet:
    if (rules := recorded_rules(CDCM, name)) is None:
        raise unreadable(
            data.name,
            f'it was built with the rules "{name}", which are not all installed. A file '
            f"named inside a workbook is never run: say which rules to use, with {flag}.",
        )
    return rules


def _of_its_year(data: DataFile, named: RuleSet, flag: str) -> RuleSet:
    """The year's rules, with late adders if the file has any, and whatever was joined to auto."""
    if (rules := rules_of_year(data.year)) is None:
        raise no_rules_for_its_year(data, flag)
    amendments = [*rules.amendments, *named.amendments]
    if has_late_figures(data):
        amendments.append((LATE_ADDERS, CDCM.amendments[LATE_ADDERS]))
    return rules.having(amendments)


def has_late_figures(data: DataFile) -> bool:
    """Whether a file has any late adder other than 0."""
    adders = (found for n in LATE_ADDER_TABLES for found in data.outline.tables.get(n, ()))
    return any(is_figure(found.cell) for found in adders)


def no_rules_for_its_year(data: DataFile, flag: str) -> InputError:
    """The error for a file whose year cannot be read, or is older than any rules here."""
    first = year_name(FIRST_YEAR)
    if data.year is None:
        message = (
            f"found {shown(data.identity[1] or None)}; wanted a charging year such as {first}. "
            f"Correct it, or name the rules with {flag}."
        )
    else:
        message = (
            f"it is for {year_name(data.year)}, and the earliest rules here are those of {first}."
        )
    return InputError([Problem(True, data.name, message, table=YEAR_TABLE, column=YEAR_COLUMN)])


def year_warnings(data: DataFile, rules: RuleSet, flag: str) -> Iterator[Problem]:
    """Warns if these are not the rules of the file's year. The example has no true year."""
    if data.path is None or not data.identity[1] or data.year in years_of(rules.names):
        return
    is_example_company = data.is_our_workbook and data.identity[0] == COMPANY
    if is_example_company and data.year == example_year(rules.names):
        return
    if data.year is None:
        message = (
            f"{quoted(data.identity[1])} is not a charging year that can be read, so {rules.name} "
            "was used, which may not be that year's rules. Write the year in the form 2022/23."
        )
        yield OtherYear(False, data.name, message, table=YEAR_TABLE, column=YEAR_COLUMN)
        return
    message = (
        f"it is for {year_name(data.year)}, so {rules.name} does not give the prices that apply. "
    )
    if own := rules_of_year(data.year):
        message += f"The rules of that year are {own.name}: use {flag} {own.name}, or {AUTO}."
        if not data.suits(own):
            message += f" First move the file to them: cdcm build --year {year_name(data.year)}."
    else:
        message += "No rules here are that old."
    yield OtherYear(False, data.name, message, table=YEAR_TABLE, column=YEAR_COLUMN)


def with_revenue_rows_of(rules: RuleSet, other: RuleSet) -> RuleSet:
    """The same rules with the rows that the other rules give table 1001, where that can be."""
    own = [pair for pair in rules.amendments if not _only_sets_revenue_rows(pair, rules)]
    mixed = rules.having(
        [*own, *(p for p in other.amendments if _only_sets_revenue_rows(p, other))]
    )
    return rules if mixed.unmet_need() else mixed


def _only_sets_revenue_rows(pair: tuple[str, Amendment], rules: RuleSet) -> bool:
    """Whether it is one of our amendments that rewrites table 1001 and no other."""
    changed = {edit.table for edit in pair[1].edits if edit.table}
    return changed == {"revenue_items"} and not pair[1].definitions and pair not in rules.private
