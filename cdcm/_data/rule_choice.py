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
    """How to choose rules when neither the user nor the file names any."""

    # dcp227 if the file suits that, and otherwise the rules of its year.
    USUAL = auto()
    # The rules of its year if it suits them, and otherwise dcp227.
    ITS_YEAR = auto()
    # As ITS_YEAR, and then any year's rules that the file suits. For a file that is not priced.
    ANY_THAT_SUIT = auto()


class Choice(NamedTuple):
    """The rules for a file, with what the user must be told about them."""

    rules: RuleSet
    warnings: list[Problem]
    # The flag with which the user could name other rules.
    flag: str = "--rules"
    # Figures that replace those in the file.
    settings: Settings = ()
    # The numbers of the tables that are meant for other rules, and so get no warning.
    ignored_tables: frozenset[int] = frozenset()

    def beside(self, *others: RuleSet) -> Choice:
        """Returns this choice, set to ignore any input tables that only `others` propose."""
        chosen = {table.number for table in core_of(self.rules).tables}
        asked = {t.number for rules in others for t in core_of(rules).proposed_inputs} - chosen
        # A request's review has a row for each table that it asks for.
        review = {REVIEW_NUMBER, ISSUED_NUMBER} if asked else set()
        return self._replace(ignored_tables=self.ignored_tables | asked | review)


def parse_rules(text: str | None) -> RuleSet | None:
    """Returns the rule set that a user typed, or None if they typed none.

    The rules are bound at once, unless they are "auto", so that any mistake in them shows early.
    """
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
    """Chooses the rules for a file, and returns them with any warnings about the choice.

    Rules that the user `named` come first, then those that a workbook states, then the `fallback`.
    """
    if named:
        rules = _rules_of_files_year(data, named, flag) if named.is_auto else named
    elif data.stated_rules is not None:
        rules = _stated_rules(data, data.stated_rules, flag)
    else:
        rules = next(filter(data.suits, _candidates(data, fallback)), _usual())
    warnings = list(year_warnings(data, rules, flag))
    is_surprise = fallback is Fallback.USUAL and rules.name != CDCM.default
    if is_surprise and data.year and not (warnings or named or data.is_our_workbook):
        message = f"priced under {rules.name}, the rules of {year_name(data.year)} ({flag} {AUTO})."
        warnings.append(Notice(False, data.name, message))
    return Choice(rules, warnings, flag)


def _usual() -> RuleSet:
    return typed_rules(CDCM, CDCM.default)


def _candidates(data: DataFile, fallback: Fallback) -> Iterator[RuleSet]:
    """Yields the rule sets to try for a file, in the order that the fallback prefers them."""
    if fallback is Fallback.USUAL:
        yield _usual()
    if rules_of_year(data.year):
        yield _rules_of_files_year(data, typed_rules(CDCM, AUTO), "")
    yield _usual()
    if fallback is Fallback.ANY_THAT_SUIT:
        yield from every_years_rules()


def _stated_rules(data: DataFile, name: str, flag: str) -> RuleSet:
    """Returns the rules that a workbook names. Raises `InputError` if any is not installed."""
    if (rules := recorded_rules(CDCM, name)) is None:
        raise unreadable(
            data.name,
            f'it was built with the rules "{name}", which are not all installed. A file '
            f"named inside a workbook is never run: say which rules to use, with {flag}.",
        )
    return rules


def _rules_of_files_year(data: DataFile, named: RuleSet, flag: str) -> RuleSet:
    """Returns the rules of a file's year, plus the amendments in `named`.

    Late adders are included if the file has any. Raises `InputError` if the year has no rules.
    """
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
    """Returns the error for a file whose year is unreadable, or is older than any rules here."""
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
    """Yields a warning if these are not the rules of the file's year, or if that is unreadable.

    The invented example gets no warning, since it has no true year.
    """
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
    """Returns `rules`, changed so that table 1001 (revenue) has the rows that `other` gives it.

    If that would leave an amendment without another that it needs, `rules` is returned unchanged.
    """
    kept = [pair for pair in rules.amendments if not _only_sets_revenue_rows(pair, rules)]
    mixed = rules.having(
        [*kept, *(p for p in other.amendments if _only_sets_revenue_rows(p, other))]
    )
    return rules if mixed.unmet_need() else mixed


def _only_sets_revenue_rows(pair: tuple[str, Amendment], rules: RuleSet) -> bool:
    """Whether a (name, amendment) pair is built in, and changes table 1001 and nothing else."""
    changed = {edit.table for edit in pair[1].edits if edit.table}
    return changed == {"revenue_items"} and not pair[1].definitions and pair not in rules.private
