"""Turns the old side into the new one, a rule or an input table at a time, pricing each step."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model, model_for_pricing
from builder.binding.shape import CellName
from builder.calculation.outcome import Outcome, Value
from builder.diff.input_changes import inputs_of, is_same_input
from builder.errors import RuleError
from builder.labels import listed, plural
from builder.language.amendment import Amendment
from builder.language.definition import Cause
from builder.language.rule_sets import RuleSet
from cdcm._movement.cohorts import cohorts_of
from cdcm._movement.consumption import Consumption
from cdcm._movement.lineage import Lineage, regrouped, regrouped_privately, tariffs_under
from cdcm._movement.moving_volumes import groups_with_other_columns, volumes_of_same_customers
from cdcm._movement.number_writing import first_sentence, known_as
from cdcm._movement.target import Target, target_table
from cdcm._movement.time_bands import RATE_SPLITS
from cdcm._movement.volumes import VOLUME_TABLE, is_joint, numeric_cells
from rules.axes.bill_groups import bill_group
from rules.causes import ADDERS
from rules.steps.input import BLACK
from rules.years import BLACK_PEAKING, LATE_ADDERS


class Substitution(NamedTuple):
    """One rule or one input table of the new side, put in place of the old side's."""

    # The name, title, description and meaning of the cause, as in `MovementCause`.
    cause: str
    title: str
    description: str
    meaning: str
    # What a rule does, or the title of a table.
    detail: str
    tables: list[int]
    # The model after this and all earlier substitutions, or None if it cannot be priced yet.
    outcome: Outcome | None
    is_rule: bool = False


class Substitutions:
    """Iterates over the substitutions that lead from one outcome to another."""

    def __init__(self, old: Outcome, new: Outcome) -> None:
        self._old, self._new, self._model = old, new, old.model
        self._inputs, self._new_inputs = inputs_of(old), inputs_of(new)
        # Overrides table 1001 after a rule changes its rows, or while adders await their turn.
        self._held: Target | None = None
        self._last = old
        self._amended_groups = regrouped_privately(old.model.rules, new.model.rules)

    def __iter__(self) -> Iterator[Substitution]:
        old, new = self._old.model, self._new.model
        if old.tag != new.tag or regrouped(old.rules, new.rules):
            yield from self._by_rules()
        tables = self._model.core_inputs
        shares = {(t, cause): keys for t in tables for cause, keys in _by_cause(t).items()}
        for cause in sorted({ADDERS, *(cause for _, cause in shares)}, key=lambda c: (c.rank, c)):
            if cause == ADDERS and self._held:
                self._held = None
                yield self._of_inputs(
                    cause, "The amounts that adders recover", target_table(self._model)
                )
            for table in (table for table in tables if (table, cause) in shares):
                keys = shares[table, cause]
                if table is target_table(self._model):
                    yield from self._by_target(cause, table)
                elif self._take_new(keys):
                    is_one_of_several = len(keys) == 1 < len(numeric_cells(table))
                    yield self._of_inputs(
                        cause, keys[0].column if is_one_of_several else table.title, table
                    )

    def _of_inputs(self, cause: Cause, detail: str, table: BoundTable) -> Substitution:
        """Prices the inputs as they now stand, and returns that step for the changed table."""
        return Substitution(
            cause=cause.name,
            title=cause.name,
            description=cause.name,
            meaning=cause.meaning,
            detail=detail,
            tables=[table.number],
            outcome=self._priced(),
        )

    def _by_rules(self) -> Iterator[Substitution]:
        """Yields a step to undo each amendment of the old side only, then to add each new one."""
        old, new = self._old.model.rules, self._new.model.rules
        # The late adders amendment only adds inputs, so it stays on and counts as a change of them.
        idle = [pair for pair in (*old.amendments, *new.amendments) if pair[0] == LATE_ADDERS]
        old, new = (rules.having([*rules.amendments, *idle]) for rules in (old, new))
        if not (steps := list(_rule_steps(old, new))):
            self._move_to(new)
        for start, name, amendment, meaning, rules in steps:
            taken, detail = self._move_to(rules), meaning
            if taken:
                tables = listed([str(number) for number in taken])
                detail += (
                    f" It includes the new figures that only these rules need, in "
                    f"{plural('table', len(taken))} {tables}."
                )
            yield Substitution(
                cause=start + name,
                title=start + known_as(name),
                description=start
                + (f"“{first_sentence(amendment.summary)}”" if amendment.code else known_as(name)),
                meaning=meaning,
                detail=detail,
                tables=taken or [],
                outcome=None if taken is None else self._priced(),
                is_rule=True,
            )

    def _move_to(self, rules: RuleSet) -> list[int] | None:
        """Moves the current inputs to other rules.

        A new cell takes its default, its earlier tariff's figure or the new side's. Returns the
        numbers of the tables that took the new side's figures, or None if the move is impossible.
        """
        model = next((o.model for o in (self._new, self._old) if o.model.rules == rules), None)
        with suppress(RuleError):
            model = model or model_for_pricing(rules)
        if model is None:
            return None
        groups = regrouped(self._model.rules, rules)
        regrouped_later = regrouped(rules, self._new.model.rules)
        # Neither side has volumes for tariffs that a later step will change again.
        if groups & self._amended_groups & regrouped_later:
            return None
        volumes = self._model.tables[VOLUME_TABLE], model.tables[VOLUME_TABLE]
        groups |= (
            groups_with_other_columns(*volumes, self._inputs, self._new_inputs) - regrouped_later
        )
        lineage = Lineage(self._model.rules, rules)
        inputs = {key: x for key, x in self._inputs.items() if key.row not in lineage.reused}
        # When a merger is undone, the tariffs that come back bring their own figures.
        heirs = {name for name, t in tariffs_under(self._model.rules).items() if t.merged_from}
        taken, had = [], set(inputs_of(self._last))
        has_other_rows = (
            numeric_cells(target_table(model)).keys()
            != numeric_cells(target_table(self._model)).keys()
        )
        for table in model.core_inputs:
            keys = numeric_cells(table)
            if (has_other_rows or self._held) and table is target_table(model):
                continue
            fresh = {key: cell for key, cell in keys.items() if key not in inputs}
            has_lost_rows = any(key.table == table.number and key not in keys for key in had)
            is_volumes = table.name == VOLUME_TABLE
            for key, cell in fresh.items():
                source = lineage.earlier_input(key, self._inputs)
                if default := table.entries[cell].default:
                    inputs[key] = default(*table.members_at(cell)) or None
                elif source and source.row not in heirs and not is_volumes:
                    inputs[key] = self._inputs[source]
                elif key not in self._new_inputs and has_lost_rows and model is not self._new.model:
                    return None
                else:
                    value = inputs.setdefault(key, self._new_inputs.get(key))
                    if value and isinstance(value, float):
                        taken.append(table.number)
            if is_volumes and groups:
                old, new = Consumption(self._last), Consumption(self._new)
                inputs |= volumes_of_same_customers(table, old, new, groups)
        for key in self._with_another_meaning(model, lineage):
            if not is_same_input(inputs.get(key), self._new_inputs[key]):
                inputs[key] = self._new_inputs[key]
                taken.append(key.table)
        joint = {table.number for table in model.core_inputs if is_joint(table)}
        if joint.intersection(taken):
            for key in self._new_inputs.keys() & inputs.keys():
                if key.table in joint and inputs[key] != self._new_inputs[key]:
                    inputs[key] = self._new_inputs[key]
                    taken.append(key.table)
        if has_other_rows:
            self._held = self._held or Target.of(self._last)
        self._model, self._inputs = model, inputs
        return sorted(set(taken))

    def _with_another_meaning(self, model: Model, lineage: Lineage) -> Iterator[CellName]:
        """Yields the inputs whose current figures would mean something else under `model`.

        Neither side priced those figures that way, so no step between them may.
        """
        was, now = tariffs_under(self._model.rules), tariffs_under(model.rules)
        splits = [table.number for table in model.core_inputs if table.name in RATE_SPLITS]
        needs_black = BLACK_PEAKING in set(model.rules.names) - set(self._model.rules.names)
        # With more or fewer unit rates, each covers other hours.
        rerated = {t for t in now for s in lineage.sources[t][:1] if was[s].rates != now[t].rates}
        # And a split is for other customers, if some come from or go to other unit rates.
        if groups := regrouped(self._model.rules, model.rules):
            for cohort in cohorts_of(Consumption(self._new), Consumption(self._last)):
                if cohort.changes_unit_rates and bill_group(cohort.after) in groups:
                    rerated |= {cohort.before, str(cohort.after)} & now.keys()
        for key in self._new_inputs:
            if key.table in splits and key.row in rerated:
                yield key
            elif needs_black and key.column == BLACK and not self._inputs.get(key):
                # An empty black probability is no longer worked out, but counts as 0.
                yield key

    def _by_target(self, cause: Cause, table: BoundTable) -> Iterator[Substitution]:
        """Takes the new side's target revenue, and yields that step if the target moves.

        The amounts that adders recover keep their old values, since they are a separate cause.
        """
        was, now = self._held or Target.of(self._last), Target.of(self._new)
        self._take_new(numeric_cells(table))
        step = now.with_amounts_of(was)
        names = {*was.amounts, *now.amounts}
        is_alike = all(is_same_input(was.amounts.get(n), now.amounts.get(n)) for n in names)
        self._held = None if is_alike else step
        if abs(step.whole - was.whole) > 1e-3:
            less = "" if is_alike else ", less the amounts that adders recover"
            yield self._of_inputs(cause, table.title + less, table)

    def _take_new(self, keys: Iterable[CellName]) -> bool:
        """Copies in the new side's figures for these inputs. Returns whether any changed."""
        new: dict[CellName, Value] = {key: self._new_inputs.get(key) for key in keys}
        has_changed = not all(is_same_input(self._inputs.get(key), new[key]) for key in new)
        self._inputs.update(new)
        return has_changed

    def _priced(self) -> Outcome | None:
        """Returns the outcome of the current rules and inputs, or None if it has errors."""
        values: dict[str, list[Value]] = {}
        for table in self._model.inputs:
            values[table.name] = [None] * table.size
            for key, cell in numeric_cells(table).items():
                values[table.name][cell] = self._inputs.get(key)
        outcome = self._last = Outcome(self._model, values)
        if self._held:
            self._held.impose_on(outcome)
        return None if outcome.errors() else outcome


def _rule_steps(old: RuleSet, new: RuleSet) -> Iterator[tuple[str, str, Amendment, str, RuleSet]]:
    """Yields each step from one rule set to another, an amendment at a time.

    A step is (a prefix such as "without ", the amendment's name, the amendment, what the step does
    in words, the rules after the step).
    """
    going, coming = (
        [(n, a) for n, a in one.amendments if not any(a.is_same_as(b) for _, b in other.amendments)]
        for one, other in ((old, new), (new, old))
    )
    if len(going) == len(coming) == 1 and going[0][1].code and coming[0][1].code:
        (_, was), (name, now) = *going, *coming
        meaning = f"One revision for another. Before: {was.summary} After: {now.summary}"
        yield "revision of ", name, now, meaning, new
        return
    held, last = list(old.amendments), [*reversed(going), *coming][-1:]
    for pair in (*reversed(going), *coming):
        (name, amendment), is_going = pair, pair in going
        held = [other for other in held if other != pair] if is_going else [*held, pair]
        start, rules = "without " * is_going, new if pair in last else old.having(held)
        meaning = "Undoes this: " * is_going + amendment.summary
        yield start, name, amendment, meaning, rules


def _by_cause(table: BoundTable) -> dict[Cause, list[CellName]]:
    """Sorts a table's numeric inputs by the cause that each counts towards."""
    found: dict[Cause, list[CellName]] = {}
    for key in numeric_cells(table):
        found.setdefault(table.definition.cause_of(key.column)._replace(is_joint=False), []).append(
            key
        )
    return found
