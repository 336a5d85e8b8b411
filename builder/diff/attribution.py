"""Walks from the old side to the new a step at a time, pricing after each.

The parts add up to the whole because each is the difference between two neighbouring steps.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from builder.binding.model import Model, model_for_pricing
from builder.calculation.outcome import Outcome, Value
from builder.diff.changes import Cause
from builder.diff.sides import Key, Results, Side, inputs_of, results_of
from builder.errors import RuleError
from builder.labels import listed
from builder.language.rule_sets import RuleSet


class Step(NamedTuple):
    cause: Cause
    prices: Results
    takings: Results


def steps_between(old: Side, new: Side) -> list[Step]:
    assert old.outcome is not None
    assert new.outcome is not None
    steps: list[Step] = []
    if old.alterations and (old.prices, old.takings) != results_of(old.outcome):
        cause = Cause("old alterations", f"undoing what was altered in {old.name}")
        steps.append(Step(cause, *results_of(old.outcome)))
    waiting: list[Cause] = []
    for cause, outcome in _walk(old.outcome, new.outcome):
        waiting.append(cause)
        if outcome is not None and not outcome.errors():
            steps.append(Step(_joined(waiting), *results_of(outcome)))
            waiting = []
    if new.alterations and (new.prices, new.takings) != results_of(new.outcome):
        cause = Cause("new alterations", f"what was altered in {new.name}")
        steps.append(Step(cause, new.prices, new.takings))
    return steps


def _joined(causes: list[Cause]) -> Cause:
    if len(causes) == 1:
        return causes[0]
    names = [cause.name for cause in causes]
    details = "; ".join(cause.detail.rstrip(".") for cause in causes)
    return Cause(
        " and ".join(names), f"{details}. Joined: {listed(names[:-1])} cannot be priced alone."
    )


def _rule_steps(old: RuleSet, new: RuleSet) -> Iterator[tuple[Cause, RuleSet]]:
    held = list(old.amendments)
    for name, amendment in reversed(old.amendments):
        if (name, amendment) not in new.amendments:
            held.remove((name, amendment))
            yield Cause(f"without {name}", f"Undoes this: {amendment.summary}"), old.having(held)
    for name, amendment in new.amendments:
        if (name, amendment) not in held:
            held.append((name, amendment))
            is_last = set(held) == set(new.amendments)
            yield Cause(name, amendment.summary), new if is_last else old.having(held)


def _walk(old: Outcome, new: Outcome) -> Iterator[tuple[Cause, Outcome | None]]:
    inputs, new_inputs = inputs_of(old), inputs_of(new)
    is_same_model = old.model.tag == new.model.tag
    for cause, rules in () if is_same_model else _rule_steps(old.model.rules, new.model.rules):
        try:
            model = new.model if rules == new.model.rules else model_for_pricing(rules)
        except RuleError:
            yield cause, None
            continue
        inputs, joined = _carried(model, inputs, new_inputs)
        if joined:
            note = (
                f" Joined with the new figures in {listed([f'table {n}' for n in joined])}"
                " that exist only under these rules, without which it cannot be priced."
            )
            cause = Cause(cause.name, cause.detail + note)
        yield cause, _outcome(model, inputs)
    for table in new.model.inputs:
        keys = [(table.number, *table.labels_at(c)) for c, e in table.entries.items() if e.allowed]
        if any((inputs.get(key) or 0) != (new_inputs[key] or 0) for key in keys):
            inputs.update((key, new_inputs[key]) for key in keys)
            yield Cause(f"table {table.number}", table.title), _outcome(new.model, inputs)


def _carried(
    model: Model, inputs: Mapping[Key, Value], new_inputs: Mapping[Key, Value]
) -> tuple[dict[Key, Value], list[int]]:
    """The inputs so far, in this model's layout, and the tables that needed new figures."""
    carried: dict[Key, Value] = {}
    joined = []
    for table in model.inputs:
        keys = [(table.number, *table.labels_at(cell)) for cell in table.entries]
        held = {key for key in inputs if key[0] == table.number}
        is_relaid = not (held <= set(keys) or set(keys) <= held)
        taken = {key: new_inputs.get(key) for key in keys if is_relaid or key not in held}
        carried |= {key: inputs.get(key) for key in keys} | taken
        if any(isinstance(value, float) and value for value in taken.values()):
            joined.append(table.number)
    return carried, joined


def _outcome(model: Model, inputs: Mapping[Key, Value]) -> Outcome:
    values = {
        table.name: [inputs.get((table.number, *table.labels_at(c))) for c in range(table.size)]
        for table in model.inputs
    }
    return Outcome(model, values)
