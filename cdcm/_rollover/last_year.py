"""Fills a model's table of last year's prices from any file that gives prices."""

from collections.abc import Iterator
from pathlib import Path

from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, quoted
from builder.inputs.checking import Loaded
from builder.inputs.overrides import InputKey, overwritten
from builder.labels import counted, listed, plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear
from cdcm._data.rule_choice import Fallback
from cdcm._data.years import year_in
from cdcm._movement.sides import Side, file_side
from rules.years import year_name


def with_last_prices(loaded: Loaded, path: Path) -> Loaded:
    """Fills table 1201 with a file's prices, and warns if they may not be last year's."""
    outcome, model = loaded.outcome, loaded.outcome.model
    if (table := model.tables.get("last_prices")) is None:
        raise Error(f"{model.name} has no table for last year's prices.")
    file = DataFile(path)
    old = file_side(file, None, "--rules", Fallback.ITS_YEAR)
    given = {(plain(tariff), measure): price for (tariff, measure), price in old.prices.items()}
    prices = model.tables["prices"]
    values: list[Value] = [None] * table.size
    for cell in table.entries:
        tariff, component = map(str, table.members_at(cell))
        values[cell] = given.get((plain(tariff), prices.caption(component)))
    result = _with_llfcs(Outcome(model, {**outcome.inputs, table.name: values}, outcome.file), old)
    warnings = [warning for warning in loaded.warnings if warning.table != table.number]
    known = {plain(tariff) for tariff in old.tariffs}
    new = [tariff for tariff in table.rows.labels if plain(tariff) not in known]
    cautions = (
        LastYear(False, outcome.file, f"{path.name} {said}", table.number)
        for said in _cautions(old, outcome, new, bool(old.alterations))
    )
    return Loaded(result, [*warnings, *old.warnings, *cautions])


def _with_llfcs(outcome: Outcome, old: Side) -> Outcome:
    """Fills the LLFCs that are empty with those in a schedule of charges."""
    given = {(plain(tariff), column): text for (tariff, column), text in old.llfcs.items()}
    found: dict[InputKey, Value] = {
        (3701, tariff, column): text
        for tariff, row in outcome.rows("tariffs").items()
        for column, held in row.items()
        if held is None and (text := given.get((plain(tariff), column)))
    }
    return overwritten(outcome, found)


def _cautions(old: Side, outcome: Outcome, new: list[str], is_altered: bool) -> Iterator[str]:
    company, last, this = outcome.identity[0], year_in(old.year), year_in(outcome.identity[1])
    if old.company and company and not is_same_company(old.company, company):
        yield f"is for {quoted(old.company)}, which does not look like {quoted(company)}."
    if last and this and last == this:
        yield f"is for {year_name(last)} too. Change the year, if this is to be the next year's."
    elif last and this and last != this - 1:
        yield f"is for {year_name(last)}, which is not the year before {year_name(this)}."
    if new:
        yield (
            f"lacks {counted(len(new), 'tariff')} of this year's, which will show no move: "
            f"{listed(list(map(quoted, new)), 3)}. diff compares the two by customer group."
        )
    if is_altered:
        yield "has been altered, and its prices are taken as it shows them. Run verify."
