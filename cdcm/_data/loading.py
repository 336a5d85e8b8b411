"""Reads and checks a file's inputs under the rules that were chosen for it."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem, unreadable, warnings_among
from builder.inputs.checking import UnsoundInputsError, check_inputs
from builder.inputs.overrides import replace_inputs
from builder.inputs.suited_rules import first_misfit
from builder.language import WARNING
from builder.language.rule_sets import AUTO, RuleSet
from builder.workbook.stored_results import stored_failures, stored_master_check
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import left_out_earlier
from cdcm._data.llfcs import shared_llfcs
from cdcm._data.reviews import lacking_inputs, unanswered_errors
from cdcm._data.rule_choice import (
    YEAR_COLUMN,
    YEAR_TABLE,
    Choice,
    choose_rules,
    no_rules_for_its_year,
    parse_rules,
    with_revenue_rows_of,
)
from cdcm._data.years import YEAR, every_years_rules, rules_of_year, year_in, years_for
from rules.methodology import CDCM
from rules.years import FIRST_YEAR, year_name

_ONE_SIDE_ONLY = (
    "it has the rows of {}, but not those of {}. Give a file for each side, to diff or to impact "
    "with --after-data."
)
UNREAD_YEAR = "the workbook's own checks can read it only in the form 2027/28, so they will warn."
HOW_TO_MOVE_IT = "To move it to {}, build it with --carry."


class LoadedFile(NamedTuple):
    """A file's inputs in their model, with the warnings about the file itself."""

    outcome: Outcome
    file_warnings: list[Problem]
    # What the master check said when a workbook of ours was saved. None for any other file.
    saved_master_check: str | None = None

    @property
    def warnings(self) -> list[Problem]:
        """The warnings about the file, followed by those from checks on its inputs and prices."""
        file, found = self.outcome.file, [*self.file_warnings, *result_warnings(self.outcome)]
        if self.saved_master_check is None:
            return found
        # If the saved workbook warns, say so, even when the checks here find nothing wrong.
        if not can_workbook_read_year(self.outcome):
            if not any(warning.table == YEAR_TABLE for warning in warnings_among(found)):
                found.append(Problem(False, file, UNREAD_YEAR, YEAR_TABLE, column=YEAR_COLUMN))
        elif self.saved_master_check.startswith(WARNING) and not warnings_among(found):
            found.append(Problem(False, file, "its master check warns. Its sheet Checks says why."))
        return found


def result_warnings(outcome: Outcome) -> list[Problem]:
    """Runs every check on some inputs and on their prices, and returns what is flagged."""
    year = year_in(outcome.identity[1])
    if year and not can_workbook_read_year(outcome):
        # Commands can read more spellings of a year than a workbook's formulas can.
        outcome = replace_inputs(outcome, {YEAR: year_name(year)})
    found = [*outcome.problems(), *shared_llfcs(outcome)]
    return sorted(found, key=lambda problem: (not problem.is_error, problem.table or 0))


def load_path(path: Path | None, rules: str | None, *, is_priced: bool = True) -> LoadedFile:
    """Loads a file's inputs, given what the user typed for DATA and --rules."""
    named, data = parse_rules(rules), DataFile(path)
    return load(data, choose_rules(data, named), is_priced=is_priced)


def load(
    data: DataFile,
    choice: Choice,
    against: RuleSet | None = None,
    *,
    is_priced: bool = True,
    is_to_be_moved: bool = False,
    replaced_tables: Collection[int] = (),
    other_remedy: str = HOW_TO_MOVE_IT,
) -> LoadedFile:
    """Reads and checks a file's inputs under the chosen rules. Any error raises `InputError`.

    Problems in `replaced_tables` are ignored, since the caller will fill those tables. A file that
    `is_to_be_moved` may lack the inputs that private amendments add. `other_remedy` ends the error
    for a file that is laid out for other rules.
    """
    try:
        _refuse_other_rows(data, choice, other_remedy)
        if against and not data.suits(with_revenue_rows_of(against, choice.rules)):
            raise unreadable(data.name, _ONE_SIDE_ONLY.format(choice.rules.name, against.name))
        model = model_of(choice.rules, against, data.review)
        may_lack = [t.number for t in lacking_inputs(data, model)] if is_to_be_moved else []
        outcome, warnings = check_inputs(
            data.source_for(model),
            model,
            is_priced,
            [*may_lack, *replaced_tables, *choice.ignored_tables],
            choice.settings,
        )
        if is_priced and (errors := list(unanswered_errors(outcome))):
            raise InputError([*errors, *warnings])
    except InputError as error:
        if data.year and data.year < FIRST_YEAR:
            raise no_rules_for_its_year(data, choice.flag) from None
        if isinstance(error, UnsoundInputsError) and error.outcome is not None:
            from cdcm._data.surplus import with_surplus_explained

            explained = with_surplus_explained(error.problems, error.outcome)
            saved_failures = (
                stored_failures(data.book, CDCM) if data.book and data.is_our_workbook else ()
            )
            raise InputError([*saved_failures, *explained]) from None
        raise
    # A comparison uses other rules on purpose, so it gets no warning about the choice of rules.
    warnings = warnings if against else [*choice.warnings, *warnings]
    if data.review:
        from builder.inputs.issued import changes_since_issue

        warnings += changes_since_issue(outcome, [name.table for name, _ in choice.settings])
    if not (data.book and data.is_our_workbook):
        return LoadedFile(outcome, warnings)
    warnings += left_out_earlier(data.book)
    if not is_priced:
        return LoadedFile(outcome, warnings)
    warnings = [*stored_failures(data.book, CDCM), *warnings]
    return LoadedFile(outcome, warnings, stored_master_check(data.book))


def can_workbook_read_year(outcome: Outcome) -> bool:
    """Whether the workbook's formulas can read the year. They need the form 2027/28."""
    return "year_reading" not in outcome.model.tables or bool(outcome["year_reading"][-1])


def _refuse_other_rows(data: DataFile, choice: Choice, other_remedy: str) -> None:
    """Raises `InputError` if the file's rows suit another year's rules, but not those chosen.

    This gives one error in place of hundreds about single rows.
    """
    rules, flag = choice.rules, choice.flag
    if data.suits(rules) or (rules.private and data.suits(rules.without_private)):
        return
    if not (suited := list(filter(data.suits, every_years_rules()))):
        return
    if data.year and (own := rules_of_year(data.year)) in suited:
        remedy = (
            f"The rules of {year_name(data.year)} are {own.name}: use {flag} {own.name}, or {AUTO}"
        )
    else:
        choices = " or ".join(f"{flag} {other.name} for {years_for(other)}" for other in suited)
        remedy = f"Correct the year in table {YEAR_TABLE}, or use {choices}"
    ending = other_remedy.format(rules.name)
    message = f"its rows are laid out for other rules than {rules.name}. {remedy}. {ending}".strip()
    raise InputError([Problem(True, data.name, message, first_misfit(rules, data.outline))])
