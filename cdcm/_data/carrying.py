"""Carries a file's inputs to other rules."""

from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Carried, Problem, quoted
from builder.inputs.carrying import carried
from builder.inputs.checking import Loaded
from cdcm._data.data_file import DataFile
from cdcm._data.loading import load
from cdcm._data.rule_choice import YEAR_COLUMN, YEAR_TABLE, Fallback, choose_rules
from cdcm._data.years import years_for
from rules.years import years_of


def carried_to(data: DataFile, model: Model, is_previous_given: bool) -> Loaded:
    """Moves a file's inputs into a model, and lists what is left to do."""
    old, warnings = load(
        data,
        choose_rules(data, None, Fallback.ANY_THAT_SUIT)._replace(warnings=[]),
        is_priced=False,
    )
    outcome, listing, unfilled = carried(old, model)
    if unfilled and (count := outcome.inputs.get("unfilled")):
        outcome = Outcome(
            model, {**outcome.inputs, "unfilled": [float(count[0] or 0) + unfilled]}, old.file
        )
    if data.path and data.year and data.year not in years_of(model.rules.names):
        years = years_for(model.rules) or "no year"
        message = (
            f"found {quoted(data.identity[1])}, and {model.rules.name} is for {years}. Change it."
        )
        warnings.append(Problem(False, data.name, message, YEAR_TABLE, None, YEAR_COLUMN))
        last = model.tables.get("last_prices")
        if last and outcome.is_filled_in(last) and not is_previous_given:
            message = "it still has the prices from before that year. Renew them with --previous."
            warnings.append(Carried(False, data.name, message, last.number))
    return Loaded(outcome, [*model.core.warnings, *warnings, *listing])
