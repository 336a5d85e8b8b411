"""Puts last year's prices and inputs into a model, from any file that gives them."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from builder.binding.model import model_of
from builder.binding.review import LAST_YEAR_SHEET, Review
from builder.calculation.outcome import Outcome, Value
from builder.errors import Error, quoted
from builder.inputs.carrying import carry_inputs
from builder.inputs.checking import Loaded
from builder.inputs.overrides import InputKey, replace_inputs
from builder.labels import counted, listed, plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import LastYear
from cdcm._data.rule_choice import Fallback
from cdcm._data.schedules.parts import PRICE_PARTS
from cdcm._data.years import year_in
from cdcm._movement.sides import Side, file_side
from rules.axes.bill_groups import bill_group
from rules.axes.components import Component
from rules.axes.tariffs import Tariff
from rules.years import year_name

_USE_DIFF = "diff compares the two by customer group."
# Why some tariffs show no move, worded to follow the name of last year's file. {} counts them.
_NEW = "lacks {} of this year's"
_MERGED = "has no single set of prices for {} that took in others"
_RESHAPED = "has other charges or unit rates in {}"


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
    given: dict[str, dict[str, float]] = {plain(tariff): {} for tariff in old.tariffs}
    for (name, measure), price in old.prices.items():
        given[plain(name)][measure] = price
    cells: dict[Tariff, dict[Component, int]] = {}
    for cell in table.entries:
        tariff, component = table.members_at(cell)
        cells.setdefault(tariff, {})[component] = cell
    values: list[Value] = [None] * table.size
    uncompared: dict[str, list[Tariff]] = {_NEW: [], _MERGED: [], _RESHAPED: []}
    for tariff, row in cells.items():
        if (prices := given.get(plain(str(tariff)))) is None:
            uncompared[_NEW].append(tariff)
        elif any(plain(name) in given for name in tariff.absorbed):
            uncompared[_MERGED].append(tariff)
        elif prices and _has_other_charges(prices, row, lists_zeros=old.schedule is None):
            uncompared[_RESHAPED].append(tariff)
        else:
            for component, cell in row.items():
                values[cell] = prices.get(component.heading)
    result = _with_llfcs(Outcome(model, {**outcome.inputs, table.name: values}, outcome.file), old)
    cautions = (
        LastYear(False, outcome.file, f"{Path(old.data).name} {said}", table.number)
        for said in (*_cautions(old, outcome), *_changes_of_tariff(old, cells, uncompared))
    )
    return Loaded(result, list(cautions))


def _has_other_charges(
    last: Mapping[str, float], components: Collection[Component], lists_zeros: bool
) -> bool:
    """Whether a tariff has lost a charge or gained a unit rate since it had the prices `last`.

    This year's volumes then cannot show what those prices earned. Unless `last` lists prices of 0,
    a unit rate that it lacks is taken to have been free.
    """
    headings = {component.heading for component in components}
    has_gained = any(c.is_unit_rate and c.heading not in last for c in components)
    return bool(last.keys() - headings) or (has_gained and lists_zeros)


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
    if old.alterations:
        yield "has been altered, and its prices are taken as it shows them. Run verify."


def _changes_of_tariff(
    old: Side, tariffs: Collection[Tariff], uncompared: Mapping[str, list[Tariff]]
) -> Iterator[str]:
    """Yields each change of tariffs that limits Movement, worded to follow `old`'s file name.

    `tariffs` are this year's, and `uncompared` lists those that show no move, by the reason.
    """
    for reason, left_out in uncompared.items():
        if names := [quoted(str(tariff)) for tariff in left_out]:
            yield (
                f"{reason.format(counted(len(names), 'tariff'))}, which will show no move: "
                f"{listed(names, 3)}. {_USE_DIFF}"
            )
    if gone := list(map(quoted, _removed_with_no_heir(old, tariffs, uncompared[_NEW]))):
        yield (
            f"has {counted(len(gone), 'tariff')} that this year lacks: {listed(gone, 3)}. If those "
            "customers joined a tariff that both years have, Movement misstates its move and its "
            f"group's. {_USE_DIFF}"
        )


def _removed_with_no_heir(
    old: Side, tariffs: Collection[Tariff], new: Collection[Tariff]
) -> Iterator[str]:
    """Yields each removed tariff whose customers may now be on a tariff that both years have.

    `tariffs` are this year's, and `new` are those of them that `old` lacks.
    """
    placed = {plain(name) for t in tariffs for name in (str(t), t.parent, *t.absorbed)}
    all_new = set(map(bill_group, new)) - {bill_group(t) for t in tariffs if t not in new}
    described = old.consumption.tariffs if old.consumption else {}
    for name in old.tariffs:
        # A schedule does not say which group a tariff is in.
        groups = (
            {bill_group(described[name])} if name in described else set(map(bill_group, tariffs))
        )
        if plain(name) not in placed and groups - all_new:
            yield name


def doubts_about_kept_prices(outcome: Outcome, data: DataFile) -> Iterator[LastYear]:
    """Yields a warning if a file's own table 1201 is read under rules that change its tariffs."""
    rules, table = outcome.model.rules, outcome.model.tables.get("last_prices")
    if not (table and outcome.is_filled_in(table)) or data.stated_rules == rules.name:
        return
    was, now = (
        {prices.labels_at(cell): prices.members_at(cell)[0].rates for cell in prices.live_cells}
        for prices in (model_of(each).tables["prices"] for each in (rules.without_private, rules))
    )
    if not was.items() <= now.items():
        message = (
            f"{rules.name} removes tariffs or changes their charges, so these prices may not be "
            "what each tariff's customers paid, and Movement may mislead. --previous renews them."
        )
        yield LastYear(False, outcome.file, message, table.number)
