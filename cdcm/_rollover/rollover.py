"""The one way in which inputs move to another year or to other rules."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from builder.binding.model import model_of
from builder.binding.review import REVIEW, Review
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem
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
    """Moves a file's inputs, and returns a warning of all that was changed, dropped or doubted.

    The same warnings go into the new model's review, as things to do. What belongs to one year is
    renewed or emptied on leaving that year, and kept on staying in it.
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
        said = f"{year_name(year)} starts from these inputs. Work through the sheet Review."
        warnings.insert(0, NewYear(False, new.file, said))
    if previous:
        # A schedule of charges has no inputs to take the place of these.
        new, cautions = with_last_year(
            with_last_inputs(new, old) if is_next_year else new, previous
        )
        warnings += cautions
    elif is_next_year:
        new, cautions = _with_its_own_last_year(new, old, data)
        warnings += cautions
    if not (kept or Review.LAST_YEAR in new.model.review or new.is_filled_in(model.tables[REVIEW])):
        new = carry_inputs(new, model_of(rules, against)).outcome
    return Loaded(new, warnings)


def _is_of_another_year(old: Outcome, year: int, rules_differ: bool) -> bool:
    """Whether the inputs are leaving their year, even if the new one is already typed in them."""
    last = year_in(str(old.inputs.get("last_year", [""])[0] or ""))
    has_other_rules = year not in years_of(old.model.rules.names) and rules_differ
    return year_in(old.identity[1]) != year or last not in (None, year - 1) or has_other_rules


def _for_a_new_year(old: Outcome, new: Outcome) -> Iterator[Problem]:
    """Yields what any new year brings, and whatever last year's review left undone."""
    for table in new.model.core_inputs:
        is_figures = any(entry.allowed for entry in table.entries.values())
        routine = _ROUTINE.get(table.definition.renewal) if is_figures else "Bring it up to date."
        undone = [x for x in left_to_do(old, table) if x not in (*_ROUTINE.values(), routine)]
        for message in filter(None, [*undone, routine]):
            yield Problem(False, new.file, message, table.number)


def _with_its_own_last_year(new: Outcome, old: Outcome, data: DataFile) -> Loaded:
    """Takes last year's inputs from the file itself, and its prices too if it is finished."""
    new, cautions = with_last_inputs(new, old), list[Problem]()
    try:
        side = last_years_side(data.path) if data.path else side_of(data.name, old)
        new, cautions = with_last_prices(new, side)
    except InputError:
        message = "the file cannot be priced, so this is empty. To fill it, build with --previous."
        cautions = [LastYear(False, new.file, message, LAST_PRICES)]
    return Loaded(_labelled(new, old.identity[1]), cautions)


def with_last_year(outcome: Outcome, path: Path) -> Loaded:
    """Puts in last year's prices from a file, and its inputs too if it has any."""
    side = last_years_side(path)
    outcome, cautions = with_last_prices(outcome, side)
    if side.outcome is not None:
        outcome = with_last_inputs(outcome, side.outcome)
    return Loaded(_labelled(outcome, side.year), [*side.warnings, *cautions])


def _labelled(outcome: Outcome, year: str) -> Outcome:
    has_table = "last_year" in outcome.inputs
    return replace_inputs(outcome, {LAST_YEAR: year or None}) if has_table else outcome


def move_file(
    data: DataFile,
    rules: RuleSet,
    year: int | None = None,
    against: RuleSet | None = None,
    previous: Path | None = None,
) -> Loaded:
    """Moves a file's inputs to some rules, and to any year given, with every warning."""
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
    """Chooses rules to read the old file with. Any that it suits will do, as it is not priced."""
    own = data.stated_rules is not None and recorded_rules(CDCM, data.stated_rules)
    if rules.private and not own and data.suits(rules) and not _has_only_our_rows(data, rules):
        return Choice(rules, [])
    return choose_rules(data, None, Fallback.ANY_THAT_SUIT)._replace(warnings=[])


def _has_only_our_rows(data: DataFile, rules: RuleSet) -> bool:
    """Whether a file has no row or table that the private amendments add."""
    if data.is_our_workbook:
        return False
    ours, theirs = input_shapes(rules.without_private), input_shapes(rules)
    return not any(
        theirs[number][1].row_of(found.row) is not None
        and (number not in ours or ours[number][1].row_of(found.row) is None)
        for number, cells in data.outline.tables.items()
        if number in theirs
        for found in cells
    )
