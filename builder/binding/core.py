"""A rule set's own tables, without the reports, and the revision tag that identifies them."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache

from builder.binding.assembly import assemble
from builder.binding.bound_table import BoundTable
from builder.binding.gathered_checks import gathered_checks
from builder.binding.pairing import (
    NUMBER_OFFSET,
    assemble_pair,
    draft_for_both,
    inputs_with_other_rows,
)
from builder.errors import Problem, RuleError
from builder.graphs import reachable
from builder.language.amendment import Amendment, Draft
from builder.language.blame import PlacedRuleError, rule_error
from builder.language.definition import Definition
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet

TABLE_NUMBERS = range(1000, NUMBER_OFFSET)


class Core:
    """A rule set's own bound tables, without the reports, and their revision tag."""

    def __init__(
        self, rules: RuleSet, against: RuleSet | None = None, *, is_for_pricing: bool = False
    ) -> None:
        """Binds the tables of a rule set, or of a comparison with the earlier rules `against`.

        With `is_for_pricing`, only the inputs, the prices and revenue, the checks that can fail and
        the sources of these are bound.
        """
        self.rules, self.against, self.is_for_pricing = rules, against, is_for_pricing
        self.name = rules.name + (f" against {against.name}" if against else "")
        method = rules.methodology
        # What a reader of a comparison must be told.
        self.notes: list[str] = []
        self.draft = both = rules.draft()
        _check_numbers(self.draft.definitions.values(), method.checks_sheet.numbers[:3])
        if against is None:
            with _blaming_private(rules):
                wanted = _for_pricing(self.draft, method) if is_for_pricing else None
                self.scope = assemble(self.draft, wanted)
                if self.scope[method.roles.prices].has_no_cells:
                    raise rule_error(
                        *self.scope[method.roles.prices].definition.subject_and_line,
                        "it has no cells",
                    )
        else:
            earlier = against.draft()
            both = draft_for_both(self.draft, earlier, method)
            try:
                self.scope = assemble_pair(self.draft, earlier, both, method)
            except RuleError as error:
                raise RuleError(
                    f"{rules.name} and {against.name} cannot share one set of inputs. Give a data "
                    f"file for each, to diff or to impact with --after-data. ({error})"
                ) from error
            self.notes = [
                f"Both rule sets read table {table.number} as {rules.name} lays it out, so any "
                "effect of those rows is left out."
                for table in inputs_with_other_rows(earlier, self.scope.tables())
            ]
        self.members, self.spellings = both.members(), both.spellings
        self.tables = self.scope.tables()
        _check_inputs(self.tables, method.input_sheet.numbers)

    @cached_property
    def tagged(self) -> list[BoundTable]:
        """The tables that the tag covers: the core's, and a fixed form of the gathered checks."""
        method = self.rules.methodology
        gathered = gathered_checks(self.tables, self.tables, self.members, method, is_for_tag=True)
        return [*self.tables, *gathered]

    @cached_property
    def behind_prices(self) -> set[BoundTable]:
        """The published table, and every table that it depends on."""
        by_name = {table.name: table for table in self.tables}
        published = by_name[self.rules.methodology.roles.published]
        return reachable([published], lambda table: [by_name[s.name] for s in table.sources])

    @cached_property
    def proposed_inputs(self) -> dict[BoundTable, Amendment]:
        """The input tables that private amendments add, each with its amendment.

        Sparse tables, which a file need not fill in, are left out.
        """
        private = [a for rules in (self.rules, self.against) if rules for _, a in rules.private]
        return {
            table: amendment
            for amendment in private
            for table in sorted(self.tables, key=lambda table: table.number)
            if any(table.name == definition.name for definition in amendment.definitions)
            if table.has_entries and not table.definition.reading.is_sparse
        }

    @cached_property
    def tag(self) -> str:
        """The revision tag: a hash of each table's number, name, title, unit, labels and formulas.

        Data, notes, styling and reports never change it.
        """
        content = [
            [t.number, t.name, t.title, t.unit_name, t.rows.labels, t.columns.labels, t.digest]
            for t in sorted(self.tagged, key=lambda table: table.number)
        ]
        return "r" + hashlib.sha256(json.dumps(content).encode()).hexdigest()[:8]

    @cached_property
    def warnings(self) -> list[Problem]:
        """The warnings that a private amendment may not do what its author thinks."""
        if self.against:
            return list(
                dict.fromkeys(core_of(self.against).warnings + core_of(self.rules).warnings)
            )
        if not self.rules.private:
            return []
        from builder.binding.amendment_warnings import warnings_about

        return list(warnings_about(self.rules, self.scope))


@contextmanager
def _blaming_private(rules: RuleSet) -> Iterator[None]:
    """Blames a private amendment for a mistake that shows up in a built-in rule.

    The built-in rules fit together, so such a mistake must start in the user's file. The last
    revision of an axis is blamed, or else the last edit.
    """
    try:
        yield
    except PlacedRuleError as error:
        changes = [change for _, amendment in rules.private for change in amendment.edits]
        files = {change.source_line[0] for change in changes}
        files.update(amendment.source_line[0] for _, amendment in rules.private)
        if not changes or error.file in files:
            raise
        change = max(reversed(changes), key=lambda change: change.axis is not None)
        message = f"this breaks {error.subject}: {error.reason}"
        raise rule_error(change.subject, change.source_line, message) from error


def _for_pricing(draft: Draft, method: Methodology) -> list[str]:
    """Returns the names of the inputs, the checks that can fail, and the prices and revenue."""
    inputs = method.input_sheet.numbers
    needed = [d.name for d in draft.definitions.values() if d.number in inputs or d.can_fail]
    return [*needed, method.roles.prices, method.roles.takings]


def _check_numbers(definitions: Iterable[Definition], kept: range) -> None:
    """Raises RuleError if a table's number is out of range, or `kept` for the gathered checks."""
    for definition in definitions:
        if definition.number not in TABLE_NUMBERS or definition.number in kept:
            raise rule_error(
                *definition.subject_and_line,
                f"its number must be from {TABLE_NUMBERS[0]} to {TABLE_NUMBERS[-1]}, "
                f"and not {kept[0]} to {kept[-1]}, which gather the checks",
            )


def _check_inputs(tables: Iterable[BoundTable], numbers: range) -> None:
    """Raises RuleError if a table has numeric inputs but its number is not among `numbers`."""
    for table in tables:
        if table.number not in numbers and any(e.allowed for e in table.entries.values()):
            message = f"it has inputs, so its number must be from {numbers[0]} to {numbers[-1]}"
            raise rule_error(*table.definition.subject_and_line, message)


_cached_core = lru_cache(maxsize=32)(Core)


def core_of(rules: RuleSet, against: RuleSet | None = None) -> Core:
    """Returns the cached core of a rule set, or of its comparison with the rules `against`."""
    return _cached_core(rules, against)
