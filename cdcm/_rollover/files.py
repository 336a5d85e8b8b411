"""The inputs for `build --carry` and `build --year`: an old file's, moved into a new model."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import InputError, Problem
from builder.inputs.carrying import carried
from builder.inputs.checking import Loaded
from builder.inputs.overrides import emptied, overwritten
from builder.inputs.ranges import out_of_range
from cdcm._data.checklist import LAST_PRICES, SIGN_OFF, Checklist, items_to_do
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import checklist_in
from cdcm._data.loading import load
from cdcm._data.new_year import in_year
from cdcm._data.rule_choice import Choice, Fallback, choose_rules
from cdcm._data.surplus import with_surplus_explained
from cdcm._movement.last_years_prices import with_last_prices
from rules.years import years_of

_CONTRIBUTIONS = 1060
_HOW_TO_SIGN_OFF = (
    f"Then sign off: clear this list, and table {SIGN_OFF}. "
    "Until that table is clear, the master check will not say OK."
)


def carried_into(model: Model, data: DataFile, year: int | None, previous: Path | None) -> Loaded:
    """Carries a file's inputs to a model, and to any year given, with a checklist of work left."""
    old, warnings = load(data, _rules_to_read(data, model), is_priced=False)
    moved = carried(old, model)
    new = Loaded(
        in_year(moved.outcome, year) if year else moved.outcome, [*model.core.warnings, *warnings]
    )
    if year and year != data.year:
        new = new._replace(outcome=emptied(new.outcome, [LAST_PRICES]))
    if previous:
        new = with_last_prices(new, previous)
    elif year and data.path and data.year == year - 1:
        # A file that is not finished has no prices to give. The checklist says that there are none.
        with suppress(InputError):
            new = with_last_prices(new, data.path)
    outcome, warnings = new
    # The new year may have been typed into the old workbook already.
    is_new_year = bool(year) and (year != data.year or year not in years_of(old.model.rules.names))
    items = items_to_do(old, moved, outcome, is_new_year)
    if data.book and any(old.inputs.get("unfilled", ())):
        # The old workbook's own checklist was never signed off, so it still stands.
        # Its last item only says how to do that.
        unfinished = checklist_in(data.book)[:-1]
        items = list(dict.fromkeys([*unfinished, *items]))
    last = model.by_number.get(LAST_PRICES)
    has_other_rules = data.year and data.year not in years_of(model.rules.names)
    if has_other_rules and not (year or previous) and last and outcome.is_filled_in(last):
        items.append(
            f"Renew table {LAST_PRICES} with --previous. "
            "It still has the prices from before that year."
        )
    if not (moved.empty or _lacks_inputs(outcome)):
        warnings += _found_by_checks(outcome)
    if items and SIGN_OFF in model.by_number:
        items.append(_HOW_TO_SIGN_OFF)
        outcome = overwritten(outcome, {(SIGN_OFF, "", ""): float(len(items))})
    return Loaded(
        outcome, [*dict.fromkeys(warnings), *([Checklist.of(data.name, items)] if items else [])]
    )


def _rules_to_read(data: DataFile, model: Model) -> Choice:
    """Chooses rules to read the old file with. Any that it suits will do, as it is not priced."""
    if model.rules.private and data.suits(model.rules):
        return Choice(model.rules, [])
    return choose_rules(data, None, Fallback.ANY_THAT_SUIT)._replace(warnings=[])


def _lacks_inputs(outcome: Outcome) -> bool:
    """Whether a needed input is still empty, so that the prices mean nothing yet."""
    tables = outcome.model.core_inputs
    return any(out_of_range(t, outcome.inputs[t.name], t.entries, "") for t in tables)


def _found_by_checks(outcome: Outcome) -> list[Problem]:
    """What the checks say of the new prices, but for what the checklist already has."""
    found = with_surplus_explained(outcome.problems(), outcome)
    # The workbook is written all the same, since that is where the analyst will put things right.
    return [replace(p, is_error=False) for p in found if p.table not in (_CONTRIBUTIONS, SIGN_OFF)]
