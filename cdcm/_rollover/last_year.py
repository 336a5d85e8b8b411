"""Puts last year's prices and inputs into a model, from any file that gives them."""

from collections.abc import Iterator
from pathlib import Path

from builder.binding.model import model_of
from builder.binding.review import LAST_YEAR_SHEET, Review
from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, quoted
from builder.inputs.carrying import carry_inputs
from builder.inputs.checking import Loaded
from builder.inputs.overrides import InputKey, replace_inputs
from builder.labels import listed, plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear
from cdcm._data.rule_choice import Fallback
from cdcm._data.schedules.parts import PRICE_PARTS
from cdcm._data.years import year_in
from cdcm._movement.consumption import Consumption, about_other_weights
from cdcm._movement.sides import Side, file_side
from cdcm._movement.tariff_matching import TariffMatching
from cdcm._movement.time_bands import about_other_hours
from cdcm._rollover.movement_cautions import cautions_about_tariffs
from rules.years import year_name


def last_years_side(path: Path) -> Side:
    """Reads a workbook, a file of inputs or a schedule, as the source of last year's prices."""
    return file_side(DataFile(path), None, "--rules", Fallback.ITS_YEAR, PRICE_PARTS)


def with_last_inputs(outcome: Outcome, last: Outcome) -> Outcome:
    """Returns the outcome with a review that shows last year's inputs beside this year's.

    Inputs are matched by their labels and unit.
    """
    model = model_of(
        outcome.model.rules,
        outcome.model.against,
        outcome.model.review | Review.SIGN_OFF | Review.LAST_YEAR,
    )
    inputs, last_carried = (
        dict(carry_inputs(outcome, model).outcome.inputs),
        carry_inputs(last, model).outcome,
    )
    for table in model.sheets[LAST_YEAR_SHEET]:
        # Each row has last year's figure, and then this year's.
        figures = last_carried[table.name]
        inputs[table.name] = [
            figures[cell + 1] or None if cell in table.entries else None
            for cell in range(table.size)
        ]
    return Outcome(model, inputs, outcome.file)


def with_last_prices(outcome: Outcome, old: Side) -> Loaded:
    """Returns the outcome with `old`'s prices in table 1201, and any doubts about them.

    Empty LLFCs are filled in too, if `old` is a schedule of charges.
    """
    model = outcome.model
    if (table := model.tables.get("last_prices")) is None:
        raise Error(f"{model.name} has no table for last year's prices.")
    matching = TariffMatching(old, model)
    values: list[Value] = [None] * table.size
    for cell in table.entries:
        tariff, component = table.members_at(cell)
        values[cell] = matching.prices.get(tariff, {}).get(component.heading)
    result = _with_llfcs(Outcome(model, {**outcome.inputs, table.name: values}, outcome.file), old)
    cautions = (
        LastYear(False, outcome.file, f"{Path(old.data).name} {said}", table.number)
        for said in (*_cautions(old, outcome), *cautions_about_tariffs(old, matching))
    )
    return Loaded(result, list(cautions))


def _with_llfcs(outcome: Outcome, old: Side) -> Outcome:
    """Returns the outcome with its empty LLFCs filled in, if `old` is a schedule of charges."""
    codes = old.schedule.llfcs if old.schedule else {}
    given = {(plain(tariff), column): text for (tariff, column), text in codes.items()}
    found: dict[InputKey, Value] = {
        (3701, tariff, column): text
        for tariff, row in outcome.rows("tariffs").items()
        for column, held in row.items()
        if held is None and "LLFC" in column and (text := given.get((plain(tariff), column)))
    }
    return replace_inputs(outcome, found)


def _cautions(old: Side, outcome: Outcome) -> Iterator[str]:
    """Yields each reason to doubt `old` as last year's prices, worded to follow its file name."""
    company, last, this = outcome.identity[0], year_in(old.year), year_in(outcome.identity[1])
    if old.company and company and not is_same_company(old.company, company):
        yield f"is for {quoted(old.company)}, which does not look like {quoted(company)}."
    if last and this and last == this:
        yield f"is for {year_name(last)} too. Change the year, if this is to be the next year's."
    elif last and this and last != this - 1:
        yield f"is for {year_name(last)}, which is not the year before {year_name(this)}."
    added = [name for name, _ in outcome.model.rules.private if name not in old.private_amendments]
    if added and old.rules and not old.records_rules:
        yield (
            f"does not record its rules, so it was priced under {old.rules.name}. If last year had "
            f"{listed(added)} too, Movement misleads: give last year's workbook with --previous."
        )
    if old.records_rules and not old.rules and Review.LAST_YEAR not in outcome.model.review:
        yield (
            "has rules that are not at hand, so only its prices are taken. Its inputs and time "
            "bands are not compared with this year's, as they are if you move it with --year. "
            "Movement is wrong if its unit rates covered other hours."
        )
    if other_hours := about_other_hours(old.outcome, outcome):
        yield f"is not like for like: this year's {other_hours}. So Movement can be far out."
    now = None if outcome.errors() else Consumption(outcome)
    if old.consumption and now and (said := about_other_weights(old.consumption, now)):
        yield f"is not like for like: this year's {said}. So Movement misleads."
    if old.alterations:
        yield "has been altered, and its prices are taken as it shows them. Run verify."
