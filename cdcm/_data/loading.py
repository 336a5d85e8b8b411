"""Reads and checks a file's inputs under the rules that were chosen for it."""

from __future__ import annotations

from pathlib import Path

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem, unreadable
from builder.inputs.checking import Loaded, UnsoundInputsError, checked
from builder.inputs.overrides import overwritten
from builder.inputs.suited_rules import first_misfit
from builder.language.rule_sets import AUTO, RuleSet
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import left_out_earlier
from cdcm._data.new_year import YEAR
from cdcm._data.rule_choice import (
    YEAR_TABLE,
    Choice,
    choose_rules,
    named_rules,
    no_rules_for_its_year,
    with_revenue_rows_of,
)
from cdcm._data.years import every_years_rules, rules_of_year, years_for
from rules.years import FIRST_YEAR, year_name

_ONE_SIDE_ONLY = (
    "it has the rows of {}, but not those of {}. Give a file for each side, to diff or to impact "
    "with --after-data."
)
HOW_TO_MOVE_IT = "To move it to {}, build it with --carry."


def load_path(path: Path | None, rules: str | None, *, is_priced: bool = True) -> Loaded:
    """Loads a file as most commands do, given what the user typed for DATA and --rules."""
    named, data = named_rules(rules), DataFile(path)
    return load(data, choose_rules(data, named), is_priced=is_priced)


def load(
    data: DataFile,
    choice: Choice,
    against: RuleSet | None = None,
    *,
    is_priced: bool = True,
    other_remedy: str = HOW_TO_MOVE_IT,
) -> Loaded:
    """Returns a file's inputs in a model, with every warning. Any error raises `InputError`.

    `other_remedy` ends the error for a file that is laid out for other rules.
    """
    try:
        _refuse_other_rows(data, choice, other_remedy)
        if against and not data.suits(with_revenue_rows_of(against, choice.rules)):
            raise unreadable(data.name, _ONE_SIDE_ONLY.format(choice.rules.name, against.name))
        model = model_of(choice.rules, against)
        outcome, warnings = checked(data.source_for(model), model, is_priced)
    except InputError as error:
        if data.year and data.year < FIRST_YEAR:
            raise no_rules_for_its_year(data, choice.flag) from None
        if isinstance(error, UnsoundInputsError) and error.outcome is not None:
            from cdcm._data.surplus import with_surplus_explained

            raise InputError(with_surplus_explained(error.problems, error.outcome)) from None
        raise
    if is_priced and data.year and not is_year_read_live(outcome):
        warnings = _as_if_written_plainly(data.year, outcome, warnings)
    if data.book and data.is_our_workbook:
        warnings += left_out_earlier(data.book)
    # Other rules than the year's are the very point of a comparison.
    return Loaded(outcome, warnings if against else [*choice.warnings, *warnings])


def is_year_read_live(outcome: Outcome) -> bool:
    """Whether the workbook's own checks can read the year, which takes the form 2027/28."""
    return "year_reading" not in outcome.model.tables or bool(outcome["year_reading"][-1])


def _as_if_written_plainly(year: int, outcome: Outcome, warnings: list[Problem]) -> list[Problem]:
    """Runs the checks again, for a year that we can read and a workbook's formulas cannot."""
    stale = outcome.problems()
    fresh = overwritten(outcome, {YEAR: year_name(year)}).problems()
    return [*(warning for warning in warnings if warning not in stale), *fresh]


def _refuse_other_rows(data: DataFile, choice: Choice, other_remedy: str) -> None:
    """Gives one error in place of hundreds, if the file suits the rules of some other year."""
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
