"""Puts the four parts of a comparison together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isclose

from builder.calculation.outcome import Value
from builder.diff.attribution import Step, steps_between
from builder.diff.changes import Diff, InputChange, Movement
from builder.diff.rule_changes import changed_tables, downstream
from builder.diff.sides import Results, Side
from builder.stored_formulas.parsing import are_alike, parse


def compare(old: Side, new: Side, notes: Sequence[str] = ()) -> Diff:
    rules = changed_tables(old.description, new.description)
    inputs = [
        InputChange(*key, old.inputs.get(key), new.inputs.get(key))
        for key in sorted({**new.inputs, **old.inputs}, key=lambda key: key[0])
        if not _is_same(old.inputs.get(key), new.inputs.get(key))
    ]
    alterations = [
        f"{side.name}: {alteration}"
        for side, other in ((old, new), (new, old))
        for alteration in side.alterations
        if alteration not in other.alterations
    ]
    if old.description.tag == new.description.tag:
        alterations += _unlike_formulas(old, new)
    why_missing = "; ".join(side.unpriced for side in (old, new) if side.unpriced) or None
    steps: list[Step] = [] if why_missing else steps_between(old, new)
    prices = _movements(old.prices, new.prices, [step.prices for step in steps])
    takings = _movements(old.takings, new.takings, [step.takings for step in steps])
    roles = new.description.roles
    differs = old.description.tag != new.description.tag or any([inputs, alterations, prices])
    return Diff(
        old.compared,
        new.compared,
        differs,
        rules,
        downstream(rules, new.description),
        alterations,
        inputs,
        prices,
        [movement for movement in takings if movement.measure == roles.revenue_column],
        [movement for movement in takings if movement.measure == roles.average_column],
        [step.cause for step in steps],
        why_missing,
        [*notes, *dict.fromkeys(side.note for side in (old, new) if side.note)],
    )


def _unlike_formulas(old: Side, new: Side) -> Iterator[str]:
    for key, was in old.formulas.items():
        now = new.formulas.get(key, was)
        if now != was and not are_alike(parse(*now) or now[0], parse(*was) or was[0]):
            yield f"table {' | '.join(map(str, key))}: the formula was {was[0]}, and is {now[0]}"


def _is_same(old: Value, new: Value) -> bool:
    """Spreadsheet programs save 15 digits, so a re-saved number may lose its last two."""
    if isinstance(old, str) or isinstance(new, str):
        return old == new
    return isclose(old or 0, new or 0, rel_tol=2e-14)


def _movements(old: Results, new: Results, steps: Sequence[Results]) -> list[Movement]:
    movements = []
    for key in {**new, **old}:
        was, now = old.get(key), new.get(key)
        if was is not None and now is not None and isclose(was, now, rel_tol=1e-11, abs_tol=1e-9):
            continue
        change = _tidy((now or 0) - (was or 0))
        levels = [was or 0, *(step.get(key, 0) for step in steps)]
        parts = [_tidy(after - before) for before, after in pairwise(levels)]
        per_cent = 100 * change / abs(was) if was and now is not None else None
        movements.append(Movement(*key, was, now, change, per_cent, parts))
    return movements


def _tidy(difference: float) -> float:
    """Drops the binary noise from a difference of rounded prices."""
    return round(difference, 12) + 0.0
