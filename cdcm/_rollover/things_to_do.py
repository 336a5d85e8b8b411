"""Lists what must be filled in or confirmed after inputs move, and adds it to the review."""

from collections.abc import Iterable, Iterator, Sequence

from builder.binding.bound_table import BoundTable
from builder.binding.review import REVIEW, SIGNER, TO_DO, row_for
from builder.calculation.outcome import Outcome, Value
from builder.errors import Problem, quoted
from builder.files import limits
from builder.inputs.carrying import Carrying
from builder.inputs.checking import Loaded
from builder.inputs.overrides import InputKey, replace_inputs
from builder.labels import capitalised, counted, in_sentence, listed, readable
from builder.language import Renewal
from cdcm._data.data_file import DataFile
from cdcm._data.index_warnings import Wanted
from cdcm._data.reviews import REQUEST, lacking_inputs
from cdcm._data.rule_choice import with_revenue_rows_of
from cdcm._data.years import DAYS, YEAR, rules_of_year, year_in, years_for
from cdcm._movement.lineage import Lineage
from cdcm._movement.volumes import VOLUME_TABLE
from cdcm._rollover.new_year import LAST_PRICES
from rules.years import days_in, year_name, years_of


def changes_made(
    data: DataFile, old: Outcome, moved: Carrying, new: Outcome, is_leaving: bool
) -> Iterator[Problem]:
    """Yields a warning of each input that a move emptied, filled, changed, dropped or doubts."""
    messages = [*_gaps(old, moved, is_leaving), *_about_the_year(data, old, new, is_leaving)]
    requested = {table.number for table in lacking_inputs(data, new.model)}
    return (
        Problem(False, new.file, x, number) for number, x in messages if number not in requested
    )


def _gaps(old: Outcome, moved: Carrying, is_leaving: bool) -> Iterator[tuple[int, str]]:
    """Yields (table number, message) for inputs left empty, defaulted, dropped or misplaced."""
    name, new = moved.outcome.model.rules.name, moved.outcome
    for table, cells in moved.empty.items():
        yield table.number, f"fill in what was left empty: {_some(table, cells)}."
    for table, cells in moved.defaulted.items():
        filled = _some(table, cells, new)
        yield table.number, f"confirm what the rules filled in with their own default: {filled}."
    if reused := Lineage(old.model.rules, new.model.rules).reused:
        yield (
            new.model.tables[VOLUME_TABLE].number,
            f"{name} has other customers under {listed(list(map(quoted, reused)), 2)}. Every "
            "table's rows were carried by name, so move the figures to where they now belong.",
        )
    for table in old.model.core_inputs:
        if is_leaving and table.definition.renewal is Renewal.ONE_OFF:
            if old.is_filled_in(table):
                what = in_sentence(table.title)
                yield (
                    table.number,
                    f"the {what} were not carried, since they belong to their own year.",
                )
        elif table in moved.dropped:
            dropped = _some(table, moved.dropped[table], old)
            yield table.number, f"{name} has no place for {dropped}, so no price includes that."


def _some(table: BoundTable, cells: Sequence[int], outcome: Outcome | None = None) -> str:
    """Describes cells for a message, as in '3 inputs, such as "LV"'.

    Given an outcome, it adds the value of the cell that it names.
    """
    example = quoted(next(filter(None, table.needed_labels_at(cells[0])), table.title))
    if outcome is not None:
        example += f" at {readable(outcome.inputs[table.name][cells[0]])}"
    return example if len(cells) == 1 else f"{counted(len(cells), 'input')}, such as {example}"


def _about_the_year(
    data: DataFile, old: Outcome, new: Outcome, is_leaving: bool
) -> Iterator[tuple[int, str]]:
    """Yields (table number, message) for each doubt that arises from the year or its rules."""
    year, rules, was = year_in(new.identity[1]), new.model.rules, year_in(old.identity[1])
    has_other_rules = bool(year) and year not in years_of(rules.names)
    years_rules = rules_of_year(year)
    # A scenario keeps its base's rows of table 1001, which moves no price.
    if (
        year
        and has_other_rules
        and not (years_rules and year in years_of(with_revenue_rows_of(rules, years_rules).names))
    ):
        its_years = years_for(rules) or "no year"
        yield YEAR.table, f"it is {year_name(year)}, and {rules.name} is for {its_years}."
    before, after = (next(iter(o.rows("assumptions").values()))[DAYS.column] for o in (old, new))
    if before and before != after and before != days_in(was or 0):
        yield (
            DAYS.table,
            f"its {readable(before)} days have become the calendar's {readable(after)}.",
        )
    if is_leaving and (scaling := new.inputs.get("asset_scaling", [1.0])[0]) != 1:
        number = new.model.tables["asset_scaling"].number
        yield number, f"it still has last year's {readable(scaling)}. Try 100% first."
    last = new.model.by_number.get(LAST_PRICES)
    is_undated = data.is_our_workbook and not any(new.inputs.get("last_year", ()))
    if last and new.is_filled_in(last) and not is_leaving and (has_other_rules or is_undated):
        yield LAST_PRICES, "it is kept, but may be for an earlier year. --previous renews it."


def with_things_to_do(outcome: Outcome, things: Iterable[Problem]) -> Outcome:
    """Returns the outcome with each message added to its table's row of the review.

    A row that gains a message loses its sign-off.
    """
    model, changes = outcome.model, dict[InputKey, Value]()
    rows, by_number = outcome.rows(REVIEW), {table.number: table for table in model.core_inputs}
    for thing in things:
        # A message about any other table goes in the review's first row.
        row = row_for(by_number.get(thing.table or 0, model.core_inputs[0]))
        text = capitalised(thing.message if thing.table in by_number else thing.placed_message)
        so_far = str(changes.get((REVIEW, row, TO_DO), rows[row][TO_DO]) or "")
        if text not in so_far:
            changes[REVIEW, row, TO_DO] = f"{so_far}\n{text}".strip()[: limits.TEXT_LENGTH]
            changes[REVIEW, row, SIGNER] = None
    return replace_inputs(outcome, changes)


def with_requests(data: DataFile, outcome: Outcome) -> Loaded:
    """Returns the outcome with the proposed tables that the file lacks left empty.

    Each of those tables gets a warning that asks for its figures.
    """
    inputs, requests = dict(outcome.inputs), list[Problem]()
    for table, amendment in lacking_inputs(data, outcome.model).items():
        inputs[table.name] = [None] * table.size
        about = f"fill in {quoted(table.title)}, on Input. {REQUEST} {amendment.summary}"
        message = f"{about} {table.definition.purpose}".strip()
        requests.append(Wanted(False, outcome.file, message, table.number))
    return Loaded(Outcome(outcome.model, inputs, outcome.file), requests)
