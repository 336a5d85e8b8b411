"""Walks from the old side to the new, a rule or an input table at a time."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import model_for_pricing
from builder.calculation.outcome import Outcome, Value
from builder.errors import RuleError
from builder.labels import listed
from builder.language.rule_sets import RuleSet
from cdcm._movement.sides import Key, inputs_of
from cdcm._movement.target import Target, target_table
from cdcm._movement.volumes import numeric_cells, volume_kinds, volume_totals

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
        tables = self._model.core_inputs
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
        is_relaid = (
            numeric_cells(target_table(model)).keys()
            != numeric_cells(target_table(self._model)).keys()
        )
        for table in model.core_inputs:
            keys = numeric_cells(table)
            if (is_relaid or self._held) and table is target_table(model):
                continue
            fresh = {key: cell for key, cell in keys.items() if key not in inputs}
            has_lost_rows = any(key[0] == table.number and key not in keys for key in had)
            is_volumes = table.name == self._explaining.volumes
            for key, cell in fresh.items():
                parents = key[0], self._explaining.parent_of(key[1]), key[2]
                if default := table.entries[cell].default:
                    inputs[key] = default(*table.members_at(cell)) or None
                elif parents in self._inputs and not is_volumes:
                    inputs[key] = self._inputs[parents]
                elif key not in self._new_inputs and has_lost_rows and model is not self._new.model:
                    return None
                else:
                    value = inputs.setdefault(key, self._new_inputs.get(key))
                    if value and isinstance(value, float):
                        taken.append(table.number)
            if is_volumes:
                self._keep_totals(table, inputs)
        if set(taken) & set(self._explaining.inseparable):
            for key in self._new_inputs.keys() & inputs.keys():
                if key[0] in self._explaining.inseparable and inputs[key] != self._new_inputs[key]:
                    inputs[key] = self._new_inputs[key]
                    taken.append(key[0])
        if is_relaid:
            self._held = self._held or Target.of(self._last)
        self._model, self._inputs = model, inputs
        return sorted(set(taken))

    def _keep_totals(self, volumes: BoundTable, inputs: dict[Key, Value]) -> None:
        """New tariffs share out their group's old volumes, so no growth is put down to a rule."""
        earlier = self._model.tables[volumes.name]
        old, new = (
            volume_totals(table, figures, self._explaining)
            for table, figures in ((earlier, self._inputs), (volumes, self._new_inputs))
        )
        kinds = volume_kinds(volumes, self._explaining)
        known = set(earlier.rows.labels)
        groups = {kind[0] for key, kind in kinds.items() if key[1] not in known and inputs.get(key)}
        for key, kind in kinds.items():
            if kind[0] in groups and new[kind] and old[kind]:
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
        new: dict[Key, Value] = {key: self._new_inputs.get(key) for key in numeric_cells(table)}
        has_changed = any((self._inputs.get(key) or 0) != (new[key] or 0) for key in new)
        self._inputs.update(new)
        return has_changed

    def _priced(self) -> Outcome | None:
        values: dict[str, list[Value]] = {}
        for table in self._model.inputs:
            values[table.name] = [None] * table.size
            for key, cell in numeric_cells(table).items():
                values[table.name][cell] = self._inputs.get(key)
        outcome = self._last = Outcome(self._model, values)
        if self._held:
            self._held.impose_on(outcome)
        return None if outcome.errors() else outcome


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
