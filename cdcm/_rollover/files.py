"""Reads a file whose inputs are to be moved, and checks what comes of moving them."""

from dataclasses import replace
from pathlib import Path

from builder.binding.review import REVIEW
from builder.inputs.checking import Loaded
from builder.inputs.ranges import out_of_range
from builder.inputs.suited_rules import input_shapes
from builder.language.rule_sets import RuleSet, recorded_rules
from cdcm._data.data_file import DataFile
from cdcm._data.loading import load
from cdcm._data.rule_choice import Choice, Fallback, choose_rules
from cdcm._data.surplus import with_surplus_explained
from cdcm._rollover.rollover import rolled
from rules.methodology import CDCM


def moved_file(
    data: DataFile,
    rules: RuleSet,
    year: int | None = None,
    against: RuleSet | None = None,
    previous: Path | None = None,
) -> Loaded:
    """Moves a file's inputs to some rules, and to any year given, with every warning."""
    choice = _rules_to_read(data, rules)
    old, about_file = load(data, choice, is_priced=False, is_to_be_moved=True)
    new, about_move = rolled(data, old, rules, year, against, previous)
    found = new.problems([new.model.tables["review_check"]] if REVIEW in new.inputs else [])
    tables = new.model.core_inputs
    # While a needed input is empty the prices mean nothing, and nor do the checks on them.
    if not any(out_of_range(t, new.inputs[t.name], t.entries, "") for t in tables):
        found = with_surplus_explained(new.problems(), new)
    # The workbook is written all the same, since that is where the analyst will put things right.
    found = [replace(problem, is_error=False) for problem in found]
    return Loaded(
        new, list(dict.fromkeys([*new.model.core.warnings, *about_file, *about_move, *found]))
    )


def _rules_to_read(data: DataFile, rules: RuleSet) -> Choice:
    """Chooses rules to read the old file with. Any that it suits will do, as it is not priced."""
    own = data.named_rules is not None and recorded_rules(CDCM, data.named_rules)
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
