"""Puts the parts of a comparison together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose

from builder.calculation.outcome import Value
from builder.diff.table_changes import changed_tables, downstream
from builder.errors import warnings_among
from builder.labels import listed, plain
from builder.language.methodology import Roles
from builder.stored_formulas.parsing import are_alike, parse
from cdcm._movement.causes import Step, steps_between
from cdcm._movement.movements import (
    average_movements,
    bill_movements,
    is_same,
    largest,
    movements,
    target_movement,
)
from cdcm._movement.results import Diff, InputChange, TableChange
from cdcm._movement.sides import Side, inputs_of


def compare(old: Side, new: Side, roles: Roles, notes: Sequence[str] = ()) -> Diff:
    has_rules = bool(old.description and new.description)
    rules, below = _rule_changes(old, new) if has_rules else ([], [])
    inputs = [
        InputChange(*key, old.inputs.get(key), new.inputs.get(key))
        for key in sorted({**new.inputs, **old.inputs}, key=lambda key: key[0])
        if has_rules and not _is_same_input(old.inputs.get(key), new.inputs.get(key))
    ]
    alterations = [
        f"{side.name}: {alteration}"
        for side, other in ((old, new), (new, old))
        for alteration in side.alterations
        if alteration not in other.alterations
    ]
    has_other_tag = has_rules and old.compared.tag != new.compared.tag
    alterations += [] if has_other_tag else _unlike_formulas(old, new)
    why_missing = "; ".join(side.unpriced for side in (old, new) if side.unpriced) or None
    steps: list[Step] = [] if why_missing else steps_between(old, new)
    prices = movements(old.prices, new.prices, [step.prices for step in steps])
    takings = movements(old.takings, new.takings, [s.takings for s in steps]) if has_rules else []
    only_old, only_new = _only_on(old, new), _only_on(new, old)
    differs = has_other_tag or any([inputs, alterations, prices, only_old, only_new])
    notes = [*notes, *dict.fromkeys(side.note for side in (old, new) if side.note)]
    return Diff(
        old.compared,
        new.compared,
        differs,
        rules,
        below,
        alterations,
        inputs,
        prices,
        [movement for movement in takings if movement.measure == roles.revenue_column],
        average_movements(old, new, steps, roles.average_column),
        [step.cause for step in steps],
        why_missing,
        notes if differs else [*notes, *_about_report_inputs(old, new)],
        target_movement(old, new),
        bill_movements(old, new, steps),
        largest(prices, new.consumption or old.consumption),
        sum(is_same(old.prices.get(key), price) for key, price in new.prices.items() if price),
        only_old,
        only_new,
        list(dict.fromkeys(map(str, warnings_among([*old.warnings, *new.warnings])))),
    )


def as_published(old: Side, new: Side) -> tuple[Side, Side]:
    """A schedule spells names in its own way, and does not tell a price of 0 from none."""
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
    respelt = replace(schedule, prices=zeros | prices, listed_tariffs=tariffs)
    other = replace(other, prices=zeros | other.prices)
    return (respelt, other) if old.description is None else (other, respelt)


def _only_on(side: Side, other: Side) -> list[str]:
    tariffs, measures = set(other.tariffs), {measure for _, measure in other.prices}
    lacking = [measure for _, measure in side.prices if measure not in measures]
    return [*dict.fromkeys(lacking), *(tariff for tariff in side.tariffs if tariff not in tariffs)]


def _rule_changes(old: Side, new: Side) -> tuple[list[TableChange], list[int]]:
    assert old.description
    assert new.description
    fixed = [side.description.edition for side in (old, new) if side.description and not side.model]
    edition = min(fixed, default=max(old.description.edition, new.description.edition))
    if old.description.tag == new.description.tag:
        return [], []
    before, after = old.described_in(edition), new.described_in(edition)
    changes = changed_tables(before, after)
    return changes, downstream(changes, after)


def _about_report_inputs(old: Side, new: Side) -> Iterator[str]:
    if old.outcome is not None and new.outcome is not None:
        was, now = (inputs_of(outcome, for_reports=True) for outcome in (old.outcome, new.outcome))
        numbers = {str(key[0]) for key in was if not _is_same_input(was[key], now.get(key))}
        if numbers:
            yield f"Inputs differ in table {listed(sorted(numbers))}, which no price depends on."


def _unlike_formulas(old: Side, new: Side) -> Iterator[str]:
    """Only within one edition, since another puts the same cells in other rows."""
    editions = {side.description and side.description.edition for side in (old, new)}
    for key, was in old.formulas.items() if len(editions) == 1 else ():
        now = new.formulas.get(key, was)
        if now != was and not are_alike(parse(*now) or now[0], parse(*was) or was[0]):
            yield f"table {' | '.join(map(str, key))}: the formula was {was[0]}, and is {now[0]}"


def _is_same_input(old: Value, new: Value) -> bool:
    """Spreadsheet programs save 15 digits, so a re-saved number may lose its last two."""
    if isinstance(old, str) or isinstance(new, str):
        return old == new
    return isclose(old or 0, new or 0, rel_tol=2e-14)
