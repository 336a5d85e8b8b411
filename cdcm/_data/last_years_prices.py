"""Fills a model's table of last year's prices from any file that gives prices."""

from collections.abc import Iterator
from pathlib import Path

from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, LastYear, quoted
from builder.inputs.checking import Loaded
from builder.inputs.input_file import DataFile
from builder.labels import counted, is_same_name, listed, plain
from cdcm._data.years import year_in, year_name
from cdcm._movement.sides import Side, file_side


def with_last_prices(loaded: Loaded, path: Path) -> Loaded:
    outcome, model = loaded.outcome, loaded.outcome.model
    method = model.methodology
    if (table := model.tables.get(method.explaining.last_prices)) is None:
        raise Error(f"{model.name} has no table for last year's prices.")
    file = DataFile(method, path)
    is_data = not (file.is_schedule or file.is_our_workbook)
    old = file_side(file, file.rules_of_its_year() if is_data else None)
    given = {(plain(tariff), measure): price for (tariff, measure), price in old.prices.items()}
    prices = model.tables[method.roles.prices]
    values: list[Value] = [None] * table.size
    for cell in table.entries:
        tariff, component = map(str, table.members_at(cell))
        values[cell] = given.get((plain(tariff), prices.caption(component)))
    result = Outcome(model, {**outcome.inputs, table.name: values}, outcome.file)
    warnings = [warning for warning in loaded.warnings if warning.table != table.number]
    warnings += [problem for problem in result.problems() if problem.table == table.number]
    known = {plain(tariff) for tariff in old.tariffs}
    new = [tariff for tariff in table.rows.labels if plain(tariff) not in known]
    cautions = (
        LastYear(False, outcome.file, f"{file.name} {said}", table.number)
        for said in _cautions(old, outcome, new, bool(old.alterations) and not is_data)
    )
    return Loaded(result, [*warnings, *old.warnings, *cautions])


def _cautions(old: Side, outcome: Outcome, new: list[str], is_altered: bool) -> Iterator[str]:
    company, last, this = outcome.identity[0], year_in(old.year), year_in(outcome.identity[1])
    if old.company and company and not is_same_name(old.company, company):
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
