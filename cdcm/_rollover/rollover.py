"""Moves inputs to another year or to other rules. Every command that does so comes here."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from builder.binding.model import model_of
from builder.binding.review import REVIEW, Review
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem, unreadable
from builder.inputs.carrying import carry_inputs
from builder.inputs.checking import Loaded
from builder.inputs.issued import with_record_of_inputs
from builder.inputs.overrides import replace_inputs, reset_tables
from builder.inputs.suited_rules import input_shapes
from builder.inputs.table_values import out_of_range
from builder.language import Renewal
from builder.language.rule_sets import RuleSet, recorded_rules
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear
from cdcm._data.llfcs import shared_llfcs
from cdcm._data.loading import load, result_warnings
from cdcm._data.reviews import lacking_inputs, left_to_do
from cdcm._data.rule_choice import Choice, Fallback, choose_rules
from cdcm._data.surplus import with_surplus_explained
from cdcm._data.years import VERSION, year_in
from cdcm._movement.sides import side_of
from cdcm._rollover.last_year import last_years_side, with_last_inputs, with_last_prices
from cdcm._rollover.new_year import LAST_PRICES, LAST_YEAR, NewYear, set_year
from cdcm._rollover.things_to_do import changes_made, with_requests, with_things_to_do
from rules.methodology import CDCM
from rules.years import year_name, years_of

_REVIEW_CHECKS = "review_check", "approval_check"
# Stored reviews hold these sentences, and a new year must recognise them there.
_ROUTINE = {
    Renewal.YEARLY: "Put in this year's figures.",
    Renewal.LASTING: "Confirm that it still holds.",
}


def move_to_year(
    data: DataFile,
    old: Outcome,
    rules: RuleSet,
    year: int | None,
    against: RuleSet | None = None,
    previous: Path | None = None,
) -> Loaded:
    """Returns the inputs in `old`, moved to `rules` and to any `year`, with warnings.

    The warnings cover all that was changed, dropped or doubted, and go into the review as things to
    do. Inputs that belong to one year are renewed or emptied only if the year changes. `previous`
    is a file of last year's prices.
    """
    is_leaving = year is not None and _is_of_another_year(
        old, year, rules.names != old.model.rules.names
    )
    kept = Review.NONE if is_leaving else old.model.review
    model = model_of(rules, against, kept | Review.SIGN_OFF)
    if is_request := not is_leaving and bool(lacking_inputs(data, model)):
        model = model_of(rules, against, model.review | Review.REQUEST)
    moved = carry_inputs(old, model)
    new = set_year(moved.outcome, year) if year else moved.outcome
    if is_leaving:
        new = reset_tables(
            new, [t for t in model.inputs if t.definition.renewal is Renewal.ONE_OFF]
        )
        new = replace_inputs(new, {VERSION: None})
    new, warnings = with_requests(data, new)
    new = with_record_of_inputs(new) if is_request else new
    warnings += changes_made(data, old, moved, new, is_leaving)
    new = with_things_to_do(new, [*warnings, *(_for_a_new_year(old, new) if is_leaving else ())])
    is_next_year = year is not None and data.year == year - 1
    if year and is_leaving:
        message = f"{year_name(year)} starts from these inputs. Work through the sheet Review."
        warnings.insert(0, NewYear(False, new.file, message))
    if previous:
        # `previous` may be a schedule, which has no inputs, so first take them from `old`.
        new, cautions = with_last_year(
            with_last_inputs(new, old) if is_next_year else new, previous
        )
        warnings += cautions
    elif is_next_year:
        new, cautions = _with_last_year_from_moved_file(new, old, data)
        warnings += cautions
    if not (kept or Review.LAST_YEAR in new.model.review or new.is_filled_in(model.tables[REVIEW])):
        new = carry_inputs(new, model_of(rules, against)).outcome
    return Loaded(new, warnings)


def _is_of_another_year(old: Outcome, year: int, rules_differ: bool) -> bool:
    """Whether the inputs belong to a year other than `year`.

    A user may have typed the new year in already, so their rules and their last year count too.
    """
    last = year_in(str(old.inputs.get("last_year", [""])[0] or ""))
    has_other_rules = year not in years_of(old.model.rules.names) and rules_differ
    return year_in(old.identity[1]) != year or last not in (None, year - 1) or has_other_rules


def _for_a_new_year(old: Outcome, new: Outcome) -> Iterator[Problem]:
    """Yields each input table's things to do in a new year, with any left undone last year."""
    for table in new.model.core_inputs:
        is_figures = any(entry.allowed for entry in table.entries.values())
        routine = _ROUTINE.get(table.definition.renewal) if is_figures else "Bring it up to date."
        undone = [x for x in left_to_do(old, table) if x not in (*_ROUTINE.values(), routine)]
        for message in filter(None, [*undone, routine]):
            yield Problem(False, new.file, message, table.number)


def _with_last_year_from_moved_file(new: Outcome, old: Outcome, data: DataFile) -> Loaded:
    """Returns `new` with last year's inputs and prices taken from the file that is being moved.

    If that file cannot be priced, last year's prices are left empty, with a warning.
    """
    new, cautions = with_last_inputs(new, old), list[Problem]()
    try:
        side = last_years_side(data.path) if data.path else side_of(data.name, old)
        new, cautions = with_last_prices(new, side)
    except InputError:
        message = (
            "the file cannot be priced, so this is empty. To fill it, build with --previous and "
            "last year's workbook or schedule."
        )
        cautions = [LastYear(False, new.file, message, LAST_PRICES)]
    return Loaded(_with_last_years_name(new, old.identity[1]), cautions)


def with_last_year(outcome: Outcome, path: Path) -> Loaded:
    """Returns the outcome with last year's prices and any inputs from a file, with warnings."""
    side = last_years_side(path)
    outcome, cautions = with_last_prices(outcome, side)
    if side.outcome is not None:
        outcome = with_last_inputs(outcome, side.outcome)
    return Loaded(_with_last_years_name(outcome, side.year), [*side.warnings, *cautions])


def _with_last_years_name(outcome: Outcome, year: str) -> Outcome:
    """Returns the outcome with last year's name filled in, if the model has a table for it."""
    has_table = "last_year" in outcome.inputs
    return replace_inputs(outcome, {LAST_YEAR: year or None}) if has_table else outcome


def move_file(
    data: DataFile,
    rules: RuleSet,
    year: int | None = None,
    against: RuleSet | None = None,
    previous: Path | None = None,
) -> Loaded:
    """Reads a file, and returns its inputs moved to `rules` and to any `year`, with warnings.

    A check that fails on the moved inputs gives a warning, and not an error.
    """
    choice = _rules_to_read(data, rules)
    old, about_file, _ = load(data, choice, is_priced=False, is_to_be_moved=True)
    new, about_move = move_to_year(data, old, rules, year, against, previous)
    found = new.problems(
        [new.model.tables[name] for name in _REVIEW_CHECKS if name in new.model.tables]
    )
    found += shared_llfcs(new)
    tables = new.model.core_inputs
    # While a needed input is empty the prices mean nothing, and nor do the checks on them.
    if not any(out_of_range(t, new.inputs[t.name], t.entries, "") for t in tables):
        found = with_surplus_explained(result_warnings(new), new)
    # The workbook is written all the same, since that is where the analyst will put things right.
    found = [replace(problem, is_error=False) for problem in found]
    return Loaded(
        new, list(dict.fromkeys([*new.model.core.warnings, *about_file, *about_move, *found]))
    )


def _rules_to_read(data: DataFile, rules: RuleSet) -> Choice:
    """Chooses the rules for reading a file that is to be moved to `rules`.

    Any rules that suit the file will do, since it is not priced under them.
    """
    stated = data.stated_rules is not None and recorded_rules(CDCM, data.stated_rules)
    if rules.private and not stated and data.suits(rules) and not _lacks_private_rows(data, rules):
        return Choice(rules, [])
    if stated is None:
        raise unreadable(
            data.name,
            f'it was built with the rules "{data.stated_rules}", which are not all installed. To '
            "keep a private amendment, name its file in --rules. To drop it, first build with "
            "--rules and no --year or --carry. Then move that workbook, and in a new year name "
            "this one with --previous, since it has last year's real prices.",
        )
    return choose_rules(data, None, Fallback.ANY_THAT_SUIT)._replace(warnings=[])


def _lacks_private_rows(data: DataFile, rules: RuleSet) -> bool:
    """Whether a file has none of the rows or tables that the private amendments add.

    It is always false for a workbook that we built.
    """
    if data.is_our_workbook:
        return False
    built_in, amended = input_shapes(rules.without_private), input_shapes(rules)
    return not any(
        amended[number][1].row_of(found.row) is not None
        and (number not in built_in or built_in[number][1].row_of(found.row) is None)
        for number, cells in data.outline.tables.items()
        if number in amended
        for found in cells
    )
