"""Compares two sides: their rules, inputs, prices and bills, and the causes of each move."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from math import isclose
from typing import NamedTuple

from builder.diff.input_changes import changed_inputs, inputs_of
from builder.diff.table_changes import (
    TableChange,
    changed_tables,
    downstream,
    with_changed_defaults,
)
from builder.errors import LeftOut, Problem, quoted, warnings_among
from builder.labels import capitalised, listed, plain
from builder.stored_formulas.parsing import are_alike, parse
from cdcm._data.file_names import ShortNames
from cdcm._data.schedules.reader import Mismatch
from cdcm._data.schedules.wording import CAPACITY, EXCEEDED
from cdcm._data.surplus import residual
from cdcm._movement.bills import WHO_IS_AVERAGED, Bills, caveats
from cdcm._movement.causes import AfterCause, results_by_cause
from cdcm._movement.cohorts import Cohort, cohorts_of
from cdcm._movement.consumption import Results
from cdcm._movement.largest_moves import about_largest_moves, largest_price_moves
from cdcm._movement.lineage import Lineage
from cdcm._movement.matching_customers import cohorts_and_doubts
from cdcm._movement.reconciling import mismatches, reconcile_annexes
from cdcm._movement.results import PENCE_A_UNIT, POUNDS_EACH, Bill, Diff, Movement
from cdcm._movement.sides import Side, with_short_names
from cdcm._movement.target import Target, target_items
from rules.axes.bill_groups import METERED
from rules.steps.summary import PER_KWH, REVENUE

_LATER_SPLIT = (
    "A change of unit rates is priced on the later split of units between time bands. So if that "
    "split moved too, the effect on every group counts towards the rule."
)


class Comparison(NamedTuple):
    """A `Diff`, with the two sides that it was made from."""

    result: Diff
    old: Side
    new: Side

    @property
    def warnings(self) -> list[Problem]:
        """The warnings of both sides, without repeats."""
        return list(dict.fromkeys([*self.old.warnings, *self.new.warnings]))


def compare(old: Side, new: Side) -> Diff:
    """Finds all that differs between two sides, and what each price move is due to."""
    has_rules = bool(old.description and new.description)
    rules, below = rule_changes(old, new) if has_rules else ([], [])
    inputs = changed_inputs(old.inputs, new.inputs) if has_rules else []
    alterations = _alterations(old, new)
    # If only the old side has volumes, its customers are followed forwards instead.
    billed, other = (new, old) if new.consumption else (old, new)
    cohorts, doubts = cohorts_and_doubts(billed, other)
    has_other_tag = has_rules and old.compared.tag != new.compared.tag
    why_missing = "; ".join(side.unpriced for side in (old, new) if side.unpriced) or None
    steps: list[AfterCause] = [] if why_missing else results_by_cause(old, new)
    prices = movements(old.prices, new.prices, [step.prices for step in steps])
    takings = movements(old.takings, new.takings, [s.takings for s in steps]) if has_rules else []
    only_old, only_new = _only_on(old, new), _only_on(new, old)
    annexes = reconcile_annexes(old, new)
    differs = has_other_tag or any(
        [rules, inputs, alterations, prices, only_old, only_new, annexes.differences]
    )
    unlike = (w.what for w in (*old.warnings, *new.warnings) if isinstance(w, Mismatch))
    left_out = list(dict.fromkeys([*_left_out(old, new), *annexes.left_out]))
    notes = list(dict.fromkeys(side.note for side in (old, new) if side.note))
    if prices and old.rules and new.rules:
        notes += _about_mergers(Lineage(old.rules, new.rules))
    if reshaped := _with_other_charges(old, new):
        notes.append(
            f"No average p/kWh is given for {listed(list(map(quoted, reshaped)), 1)}, since one "
            "side's volumes do not fit the other's charges."
        )
    bills = bill_movements(Bills(cohorts), old, new, steps)
    about_bills = [WHO_IS_AVERAGED, *caveats(cohorts, other)]
    if estimated := [bill.tariff for bill in bills if bill.is_estimate]:
        about_bills.append(f"The estimates are for {listed(estimated)}.")
    if has_other_tag and steps[1:] and any(cohort.changes_unit_rates for cohort in cohorts):
        about_bills.append(_LATER_SPLIT)
    about_bills += about_largest_moves(cohorts)
    return Diff(
        old=old.compared,
        new=new.compared,
        differs=differs,
        rules=rules,
        downstream=below,
        alterations=alterations,
        inputs=inputs,
        prices=prices,
        revenue=[movement for movement in takings if movement.measure == REVENUE],
        averages=[x for x in average_movements(old, new, steps) if x.tariff not in reshaped],
        causes=[step.cause for step in steps],
        why_missing=why_missing,
        notes=notes if differs else [*notes, *_about_report_inputs(old, new)],
        target=target_movement(old, new),
        bills=bills,
        largest=largest_price_moves(prices, cohorts, (old, new), steps),
        agreeing=sum(is_same(old.prices.get(key), x) for key, x in new.prices.items() if x),
        only_old=only_old,
        only_new=only_new,
        warnings=_warnings(old, new),
        about_bills=about_bills if cohorts else [],
        target_items=target_items(old.outcome, new.outcome),
        annexes=annexes.differences,
        annexes_agreeing=annexes.agreeing,
        not_compared=list(dict.fromkeys([*left_out, *annexes.not_compared])),
        left_out=left_out,
        mismatches=list(dict.fromkeys(unlike)),
        residual=residual_movement(old, new),
        doubts=[f"{capitalised(doubt)}." for doubt in doubts] if prices else [],
    )


def for_sending_out(comparison: Comparison) -> Comparison:
    """Returns a copy of a comparison with its file paths cut short, for outside readers.

    Each path keeps only enough to tell it from the other.
    """
    sides = comparison.old, comparison.new
    old, new = with_short_names(sides, ShortNames(side.data for side in sides))
    result = replace(
        comparison.result,
        old=old.compared,
        new=new.compared,
        alterations=_alterations(old, new),
        warnings=_warnings(old, new),
    )
    return Comparison(result, old, new)


def _alterations(old: Side, new: Side) -> list[str]:
    """Returns a line for each alteration that one side's workbook has and the other lacks."""
    unshared = [
        f"{side.name}: {alteration}"
        for side, other in ((old, new), (new, old))
        for alteration in side.alterations
        if alteration not in other.alterations
    ]
    return (
        [*unshared, *_unlike_formulas(old, new)]
        if old.compared.tag == new.compared.tag
        else unshared
    )


def _left_out(old: Side, new: Side) -> Iterator[str]:
    """Yields a name for each part of either file that was not read.

    It yields nothing if both sides come from one file, since they then lack the same parts.
    """
    for warning in (*old.warnings, *new.warnings) if old.data != new.data else ():
        if isinstance(warning, LeftOut):
            table = f"part of table {warning.table}" if warning.table else "part of a file"
            yield warning.what or table


def _warnings(old: Side, new: Side) -> list[str]:
    return list(dict.fromkeys(map(str, warnings_among([*old.warnings, *new.warnings]))))


def comparable_with_schedule(old: Side, new: Side) -> tuple[Side, Side]:
    """Returns the old and new sides, adjusted so that a schedule can be compared fairly.

    The schedule takes the other side's spelling of tariffs, and a price that only one side lists is
    0 on the other. The schedule is also warned of if its company, year or codes differ.
    """
    schedule, other = (old, new) if old.description is None else (new, old)
    names = {plain(tariff): tariff for tariff in other.tariffs}
    tariffs = [names.get(plain(tariff), tariff) for tariff in schedule.tariffs]
    prices = {(names.get(plain(t), t), m): price for (t, m), price in schedule.prices.items()}
    measures = [{measure for _, measure in side} for side in (prices, other.prices)]
    shared = set(tariffs) & set(other.tariffs)
    zeros = {
        (tariff, measure): 0.0
        for tariff, measure in {**prices, **other.prices}
        if tariff in shared
        if all(measure in each for each in measures) or other.prices.get((tariff, measure)) == 0
    }
    respelt = replace(schedule, prices=_with_zeros(prices, zeros), listed_tariffs=tariffs)
    respelt.warnings = [*schedule.warnings, *mismatches(respelt, other)]
    other = replace(other, prices=_with_zeros(other.prices, zeros))
    return (respelt, other) if old.description is None else (other, respelt)


def _with_zeros(prices: Results, zeros: Results) -> Results:
    """Fills the gaps in some prices with `zeros`, but never makes exceeded capacity free.

    A tariff that has no price for exceeded capacity pays its capacity rate instead.
    """
    unpriced = {(tariff, EXCEEDED) for (tariff, m), x in prices.items() if m == CAPACITY and x}
    return {key: zero for key, zero in zeros.items() if key not in unpriced} | prices


def _only_on(side: Side, other: Side) -> list[str]:
    """Lists the price components, and then the tariffs, that `side` has and `other` lacks."""
    tariffs, measures = set(other.tariffs), {measure for _, measure in other.prices}
    lacking = [measure for _, measure in side.prices if measure not in measures]
    return [*dict.fromkeys(lacking), *(tariff for tariff in side.tariffs if tariff not in tariffs)]


def rule_changes(old: Side, new: Side) -> tuple[list[TableChange], list[int]]:
    """Returns the tables whose rule differs, and the numbers of the tables that depend on them."""
    changes = changed_tables(old.current_description, after := new.current_description)
    if old.model and new.model:
        changes = with_changed_defaults(changes, old.model, new.model)
    return changes, downstream(changes, after)


def _about_mergers(lineage: Lineage) -> Iterator[str]:
    """Yields a note if a tariff has the customers of several, whom its averages do not follow."""
    if heirs := [quoted(name) for name, sources in lineage.sources.items() if len(sources) > 1]:
        yield (
            f"Customers of several tariffs are now on {listed(heirs, 1)}. A tariff's revenue and "
            "average p/kWh go by its name, while the bills follow the customers."
        )


def _volumes_to_average(old: Side, new: Side) -> dict[str, Cohort]:
    """Returns each tariff's later volumes, or its earlier ones if it has no later units."""
    sides = (side.consumption for side in (old, new) if side.consumption)
    return {cohort.before: cohort for side in sides for cohort in cohorts_of(side) if cohort.kwh}


def _with_other_charges(old: Side, new: Side) -> list[str]:
    """Lists the tariffs that have a charge with no volume for it, or units with no rate."""
    cohorts, unfit = _volumes_to_average(old, new), set[str]()
    # Beside a schedule, a price of 0 may only stand for one that is not there.
    are_zeros_real = bool(old.description and new.description)
    for prices in (old.prices, new.prices):
        for (name, measure), price in prices.items():
            if name in cohorts:
                volumes, measures = cohorts[name].new_volumes, cohorts[name].measures
                rates = [m for m, x in volumes.items() if x and measures[m].is_energy]
                if ((price or are_zeros_real) and measure not in volumes) or any(
                    (name, m) not in prices for m in rates
                ):
                    unfit.add(name)
    return [name for name in cohorts if name in unfit]


def _about_report_inputs(old: Side, new: Side) -> Iterator[str]:
    """Yields a note if the sides differ in inputs that only reports use."""
    if old.outcome is not None and new.outcome is not None:
        was, now = (inputs_of(outcome, for_reports=True) for outcome in (old.outcome, new.outcome))
        numbers = {
            str(change.table) for change in changed_inputs(was, {key: now.get(key) for key in was})
        }
        if numbers:
            yield f"Inputs differ in table {listed(sorted(numbers))}, which no price depends on."


def _unlike_formulas(old: Side, new: Side) -> Iterator[str]:
    """Yields a line for each cell whose formula differs between two workbooks.

    It applies only to workbooks with the same layout, whose rules are not installed.
    """
    first, second = (
        [table.address(0) for table in side.current_description.tables.values()]
        if side.formulas
        else []
        for side in (old, new)
    )
    for key, was in old.formulas.items() if first == second else ():
        now = new.formulas.get(key, was)
        if now != was and not are_alike(parse(*now) or now[0], parse(*was) or was[0]):
            yield f"table {' | '.join(map(str, key))}: the formula was {was[0]}, and is {now[0]}"


def is_same(was: float | None, now: float | None) -> bool:
    """Whether both sides have a figure, and the two differ by no more than binary noise."""
    return was is not None and now is not None and isclose(was, now, rel_tol=1e-11, abs_tol=1e-9)


def movements(old: Results, new: Results, steps: Sequence[Results]) -> list[Movement]:
    """Lists the figures that differ between two sides.

    `steps` has the figures after each cause, from which each move's `parts` are worked out.
    """
    return [
        Movement.between(old.get(key), new.get(key), key, [step.get(key, 0) for step in steps])
        for key in {**new, **old}
        if not is_same(old.get(key), new.get(key))
    ]


def target_movement(old: Side, new: Side) -> Movement | None:
    """Returns the move in target revenue, or None unless both sides could be priced."""
    if old.outcome is None or new.outcome is None:
        return None
    was, now = (Target.of(outcome).whole for outcome in (old.outcome, new.outcome))
    return Movement.between(was, now, ("Target revenue", POUNDS_EACH))


def residual_movement(old: Side, new: Side) -> Movement | None:
    """Returns the move in the residual, or None unless both sides could be priced.

    The residual is target revenue, less what prices earn before matching. A surplus is below 0.
    """
    if old.outcome is None or new.outcome is None:
        return None
    return Movement.between(residual(old.outcome), residual(new.outcome), ("Residual", POUNDS_EACH))


def average_movements(old: Side, new: Side, steps: Sequence[AfterCause]) -> list[Movement]:
    """Lists the moves in each tariff's average p/kWh, on one set of volumes throughout."""
    cohorts = _volumes_to_average(old, new)

    def averages(prices: Results) -> Results:
        priced = {tariff for tariff, _ in prices}
        names = [name for name in dict.fromkeys([*new.tariffs, *cohorts]) if name in priced]
        return {
            (name, PER_KWH): 100
            * sum(cohorts[name].paid_before(prices).values())
            / cohorts[name].kwh
            for name in names
            if name in cohorts
        }

    return movements(
        averages(old.prices), averages(new.prices), [averages(s.prices) for s in steps]
    )


def bill_movements(bills: Bills, old: Side, new: Side, steps: Sequence[AfterCause]) -> list[Bill]:
    """Lists each customer group's average bill on both sides, for the same customers."""
    if new.consumption:
        was, now = bills.before(old.prices), bills.after(new.prices)
    else:
        was, now = bills.after(old.prices), bills.before(new.prices)
    found = []
    for group in (group for group in now if group in was):
        key = group, POUNDS_EACH if group in METERED else PENCE_A_UNIT
        moved = Movement.between(was[group], now[group], key, [step.bills[group] for step in steps])
        kwh, is_estimate = bills.kwh_each(group), bills.is_estimate(group)
        found.append(Bill(**asdict(moved), kwh=kwh, is_estimate=is_estimate))
    return found
