"""Walks from the old side to the new, a rule or an input table at a time."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import model_for_pricing
from builder.calculation.outcome import Outcome, Value
from builder.diff.sides import Key, inputs_of
from builder.diff.target import Target, target_table
from builder.errors import RuleError
from builder.labels import listed
from builder.language.rule_sets import RuleSet

_OTHER_INPUTS = "other inputs"


class Stride(NamedTuple):
    cause: str
    # What a rule does, or the title of a table.
    detail: str
    tables: list[int]
    # None where there is not enough to price.
    outcome: Outcome | None
    is_rule: bool = False


class Walk:
    def __init__(self, old: Outcome, new: Outcome) -> None:
        self._old, self._new, self._model = old, new, old.model
        self._inputs, self._new_inputs = inputs_of(old), inputs_of(new)
        self._explaining = new.model.methodology.explaining
        # It stands in for its table, from a change of layout until the new figures are due.
        self._held: Target | None = None
        self._last = old

    def __iter__(self) -> Iterator[Stride]:
        if self._old.model.tag != self._new.model.tag:
            yield from self._by_rules()
        causes = self._explaining.causes
        known = {number for numbers in causes.values() for number in numbers}
        tables = [table for table in self._model.inputs if not self._model.is_editions_own(table)]
        others = [table.number for table in tables if table.number not in known]
        for cause, numbers in {**causes, _OTHER_INPUTS: others}.items():
            if cause == self._explaining.amounts_cause and self._held:
                self._held, number = None, target_table(self._model).number
                yield Stride(cause, "The amounts that adders recover", [number], self._priced())
            for table in (table for table in tables if table.number in numbers):
                if table is target_table(self._model):
                    yield from self._by_target(cause, table)
                elif self._take_new(table):
                    yield Stride(cause, table.title, [table.number], self._priced())

    def _by_rules(self) -> Iterator[Stride]:
        """Amendments that only let in figures of their own stay on, and those figures change."""
        old, new = self._old.model.rules, self._new.model.rules
        idle = [
            p for p in (*old.amendments, *new.amendments) if p[0] in old.methodology.for_any_year
        ]
        old, new = (rules.having([*rules.amendments, *idle]) for rules in (old, new))
        if old == new:
            self._move_to(new)
        for name, summary, rules in _rule_steps(old, new):
            taken = self._move_to(rules)
            if taken:
                tables = listed([str(number) for number in taken])
                summary += (
                    f" It includes the new figures that only these rules have room for, in "
                    f"table{'s' * (len(taken) > 1)} {tables}."
                )
            yield Stride(
                name, summary, taken or [], None if taken is None else self._priced(), True
            )

    def _move_to(self, rules: RuleSet) -> list[int] | None:
        """Gives the tables that took new figures, or None if neither side has what is needed."""
        model = next((o.model for o in (self._new, self._old) if o.model.rules == rules), None)
        with suppress(RuleError):
            model = model or model_for_pricing(rules)
        if model is None:
            return None
        inputs, taken, had = dict(self._inputs), [], set(inputs_of(self._last))
        is_relaid = _keys(target_table(model)).keys() != _keys(target_table(self._model)).keys()
        for table in model.inputs:
            keys = _keys(table)
            if model.is_editions_own(table) or (
                (is_relaid or self._held) and table is target_table(model)
            ):
                continue
            fresh = {key: cell for key, cell in keys.items() if key not in inputs}
            has_lost_rows = any(key[0] == table.number and key not in keys for key in had)
            for key, cell in fresh.items():
                if default := table.entries[cell].default:
                    inputs[key] = default(*table.members_at(cell)) or None
                elif key not in self._new_inputs and has_lost_rows and model is not self._new.model:
                    return None
                elif value := inputs.setdefault(key, self._new_inputs.get(key)):
                    taken += [table.number] * isinstance(value, float)
            if table.name == self._explaining.volumes and has_lost_rows and table.number in taken:
                self._keep_totals(table, inputs)
        if is_relaid:
            self._held = self._held or Target.of(self._last)
        self._model, self._inputs = model, inputs
        return list(dict.fromkeys(taken))

    def _keep_totals(self, volumes: BoundTable, inputs: dict[Key, Value]) -> None:
        """New tariffs share out each group's old volumes, so growth is not put down to a rule."""

        def kinds(table: BoundTable) -> dict[Key, tuple[str, str]]:
            return {
                key: (self._explaining.group_of(table.members_at(cell)[0]), table.units[cell].name)
                for key, cell in _keys(table).items()
            }

        def totals(table: BoundTable, figures: dict[Key, Value]) -> dict[tuple[str, str], float]:
            sums: dict[tuple[str, str], float] = defaultdict(float)
            for key, kind in kinds(table).items():
                sums[kind] += float(figures.get(key) or 0)
            return sums

        old = totals(self._model.tables[volumes.name], self._inputs)
        new = totals(volumes, self._new_inputs)
        for key, kind in kinds(volumes).items():
            if new[kind] and old[kind]:
                inputs[key] = float(self._new_inputs.get(key) or 0) * old[kind] / new[kind]

    def _by_target(self, cause: str, table: BoundTable) -> Iterator[Stride]:
        was, now = self._held or Target.of(self._last), Target.of(self._new)
        self._take_new(table)
        step = now.with_amounts_of(was)
        names = {*was.amounts, *now.amounts}
        is_alike = all(was.amounts.get(name, 0) == now.amounts.get(name, 0) for name in names)
        self._held = None if is_alike else step
        if abs(step.whole - was.whole) > 1e-3:
            less = "" if is_alike else ", less the amounts that adders recover"
            yield Stride(cause, table.title + less, [table.number], self._priced())

    def _take_new(self, table: BoundTable) -> bool:
        new: dict[Key, Value] = {key: self._new_inputs.get(key) for key in _keys(table)}
        has_changed = any((self._inputs.get(key) or 0) != (new[key] or 0) for key in new)
        self._inputs.update(new)
        return has_changed

    def _priced(self) -> Outcome | None:
        values: dict[str, list[Value]] = {}
        for table in self._model.inputs:
            values[table.name] = [None] * table.size
            for key, cell in _keys(table).items():
                values[table.name][cell] = self._inputs.get(key)
        outcome = self._last = Outcome(self._model, values)
        if self._held:
            self._held.impose_on(outcome)
        return None if outcome.errors() else outcome


@lru_cache(maxsize=128)
def _keys(table: BoundTable) -> dict[Key, int]:
    """Its cells that take numbers."""
    entries = table.entries.items()
    return {(table.number, *table.labels_at(cell)): cell for cell, e in entries if e.allowed}


def _rule_steps(old: RuleSet, new: RuleSet) -> Iterator[tuple[str, str, RuleSet]]:
    held = list(old.amendments)
    for name, amendment in reversed(old.amendments):
        if (name, amendment) not in new.amendments:
            held.remove((name, amendment))
            yield f"without {name}", f"Undoes this: {amendment.summary}", old.having(held)
    for name, amendment in new.amendments:
        if (name, amendment) not in held:
            held.append((name, amendment))
            is_last = set(held) == set(new.amendments)
            yield name, amendment.summary, new if is_last else old.having(held)
