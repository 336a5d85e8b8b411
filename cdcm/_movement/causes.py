"""Shares a movement out between its causes.

The parts add up to the whole because each is the difference between two neighbouring results.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from builder.labels import in_sentence, listed, plural
from cdcm._movement.bills import Bills
from cdcm._movement.cohorts import cohorts_of
from cdcm._movement.consumption import Consumption, Results
from cdcm._movement.one_change_at_a_time import Substitution, Substitutions
from cdcm._movement.results import MovementCause, TableEffect
from cdcm._movement.sides import Side, results_of


class AfterCause(NamedTuple):
    """The results once a cause, and all those before it, have been applied."""

    cause: MovementCause
    prices: Results
    takings: Results
    # Each customer group's average bill, on the new side's volumes.
    bills: dict[str, float]


def results_by_cause(old: Side, new: Side) -> list[AfterCause]:
    """Turns the old side into the new one cause by cause, and returns the results after each.

    Alterations to the old workbook are undone first, and those to the new one are applied last.
    """
    assert old.outcome is not None
    assert new.outcome is not None
    consumption, steps = new.consumption, list[AfterCause]()
    assert consumption

    def bills_at(prices: Results, volumes: Consumption | None) -> dict[str, float]:
        return Bills(cohorts_of(consumption, volumes)).before(prices)

    def step(cause: MovementCause, prices: Results, takings: Results, side: Side) -> AfterCause:
        return AfterCause(cause, prices, takings, bills_at(prices, side.consumption))

    start = step(
        _alterations("old", "Undoes what was altered in the old workbook."),
        *results_of(old.outcome),
        old,
    )
    if (old.prices, old.takings) != (start.prices, start.takings):
        steps.append(start)
    substitutions = list(Substitutions(old.outcome, new.outcome))
    if substitutions:
        substitutions[-1] = substitutions[-1]._replace(outcome=new.outcome)
    bills = start.bills
    for run in _runs(substitutions):
        effects, waiting = [], []
        for change in run:
            waiting.append(change)
            if change.outcome is not None:
                prices, takings = results_of(change.outcome)
                before, bills = bills, bills_at(prices, Consumption(change.outcome))
                if not change.is_rule:
                    moves = {group: bill - before.get(group, 0) for group, bill in bills.items()}
                    titles = "; ".join(each.detail.rstrip(".") for each in waiting)
                    effects.append(TableEffect(_tables(waiting), titles, moves))
                waiting = []
        steps.append(AfterCause(_cause(run, effects), prices, takings, bills))
    if (new.prices, new.takings) != results_of(new.outcome):
        cause = _alterations("new", "What was altered in the new workbook.")
        steps.append(step(cause, new.prices, new.takings, new))
    return steps


def _alterations(side: str, meaning: str) -> MovementCause:
    """Makes the cause that stands for alterations to the "old" or the "new" workbook."""
    name = f"{side} alterations"
    return MovementCause(name, meaning, title=name, meaning=meaning, description=name)


def _runs(substitutions: Sequence[Substitution]) -> Iterator[list[Substitution]]:
    """Yields the substitutions in a list for each cause.

    A cause that cannot be priced alone shares the list of the next cause.
    """
    run: list[Substitution] = []
    for _, alike in groupby(substitutions, key=lambda change: change.cause):
        run += alike
        if run[-1].outcome is not None:
            yield run
            run = []


def _tables(substitutions: Sequence[Substitution]) -> list[int]:
    """Lists the numbers of the input tables that the substitutions change, each once."""
    return list(dict.fromkeys(number for change in substitutions for number in change.tables))


def _cause(run: Sequence[Substitution], effects: list[TableEffect]) -> MovementCause:
    """Makes one cause of a run of substitutions, with its name and its words for reports.

    If the run has several causes that cannot be priced apart, the name lists them together.
    """
    titles = {change.cause: change.title for change in run}
    descriptions = {change.cause: change.description for change in run}
    names, meaning = list(titles), run[0].meaning
    details = [change.detail for change in run if change.is_rule]
    if tables := [f"{s.tables[0]} ({in_sentence(s.detail)})" for s in run if not s.is_rule]:
        details.append(f"{plural('Table', len(tables))} {listed(tables)}.")
    if len(names) > 1:
        details.append(
            f"Joined: {listed([descriptions[n] for n in names[:-1]])} cannot be priced alone."
        )
        meaning = "Several changes that cannot be priced apart."
    rules = [change.cause for change in run if change.is_rule]
    if len(rules) > 2:
        names = [f"{len(rules)} rule changes", *(name for name in names if name not in rules)]
    return MovementCause(
        name=listed(names),
        detail=" ".join(details),
        tables=_tables(run),
        by_table=effects,
        title=listed([titles.get(name, name) for name in names]),
        description=listed([descriptions.get(name, name) for name in names]),
        meaning=meaning,
        is_one_rule=len(run) == 1 and run[0].is_rule,
    )
