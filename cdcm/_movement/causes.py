"""Gathers the strides of a walk into causes.

The parts add up to the whole because each is the difference between two neighbouring steps.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from builder.labels import in_sentence, listed
from cdcm._movement.bills import Consumption, Results
from cdcm._movement.one_change_at_a_time import Stride, Walk
from cdcm._movement.results import JOINED, Cause, TableEffect
from cdcm._movement.sides import Side, results_of


class Step(NamedTuple):
    cause: Cause
    prices: Results
    takings: Results
    # By group, on the new side's consumption.
    bills: dict[str, float]


def steps_between(old: Side, new: Side) -> list[Step]:
    assert old.outcome is not None
    assert new.outcome is not None
    consumption, steps = new.consumption, list[Step]()
    assert consumption

    def step(cause: Cause, prices: Results, takings: Results, side: Side) -> Step:
        return Step(cause, prices, takings, consumption.bills(prices, side.consumption))

    start = step(
        Cause("old alterations", f"Undoes what was altered in {old.name}."),
        *results_of(old.outcome),
        old,
    )
    if (old.prices, old.takings) != (start.prices, start.takings):
        steps.append(start)
    strides = list(Walk(old.outcome, new.outcome))
    if strides:
        strides[-1] = strides[-1]._replace(outcome=new.outcome)
    bills = start.bills
    for run in _runs(strides):
        effects, waiting = [], []
        for stride in run:
            waiting.append(stride)
            if stride.outcome is not None:
                prices, takings = results_of(stride.outcome)
                before, bills = bills, consumption.bills(prices, Consumption(stride.outcome))
                if not stride.is_rule:
                    moves = {group: bill - before.get(group, 0) for group, bill in bills.items()}
                    titles = "; ".join(each.detail.rstrip(".") for each in waiting)
                    effects.append(TableEffect(_tables(waiting), titles, moves))
                waiting = []
        steps.append(Step(_cause(run, effects), prices, takings, bills))
    if (new.prices, new.takings) != results_of(new.outcome):
        cause = Cause("new alterations", f"What was altered in {new.name}.")
        steps.append(step(cause, new.prices, new.takings, new))
    return steps


def _runs(strides: Sequence[Stride]) -> Iterator[list[Stride]]:
    """The strides of each cause. One that ends where there is no price goes with the next."""
    run: list[Stride] = []
    for _, alike in groupby(strides, key=lambda stride: stride.cause):
        run += alike
        if run[-1].outcome is not None:
            yield run
            run = []


def _tables(strides: Sequence[Stride]) -> list[int]:
    return list(dict.fromkeys(number for stride in strides for number in stride.tables))


def _cause(run: Sequence[Stride], effects: list[TableEffect]) -> Cause:
    names = list(dict.fromkeys(stride.cause for stride in run))
    details = [stride.detail for stride in run if stride.is_rule]
    if tables := [f"{s.tables[0]} ({in_sentence(s.detail)})" for s in run if not s.is_rule]:
        details.append(f"Table{'s' * (len(tables) > 1)} {listed(tables)}.")
    if len(names) > 1:
        details.append(f"{JOINED} {listed(names[:-1])} cannot be priced alone.")
    rules = [stride.cause for stride in run if stride.is_rule]
    if len(rules) > 2:
        names = [f"{len(rules)} rule changes", *(name for name in names if name not in rules)]
    return Cause(listed(names), " ".join(details), _tables(run), effects)
