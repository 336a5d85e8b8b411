"""A rule set put together: its tables, their sheets and its revision tag."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from functools import cached_property, lru_cache

from builder.binding.assembly import assemble, gathered_checks
from builder.binding.bound_table import BoundTable
from builder.binding.pairing import NUMBER_OFFSET, either, paired, relaid_inputs
from builder.binding.shape import TableShape
from builder.errors import Error, RuleError
from builder.graphs import reachable
from builder.labels import plain, suggestion
from builder.language.amendment import Draft
from builder.language.blame import mistake
from builder.language.definition import Definition, Sheet
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet

_EARLIER_SHEET = Sheet(
    "Before", range(NUMBER_OFFSET, 10_000), "The tables that differ under the earlier rules."
)
_EXTRA_SHEET = Sheet("Extra", range(1000, NUMBER_OFFSET), "Tables added by amendments.")


class Model:
    def __init__(
        self, rules: RuleSet, against: RuleSet | None = None, *, is_for_pricing: bool = False
    ) -> None:
        """One for pricing leaves out every table that its results do not need."""
        self.rules, self.against = rules, against
        # What a reader of a comparison must be told.
        self.notes: list[str] = []
        self.methodology = method = rules.methodology
        sheets, draft = list(method.sheets), rules.draft()
        _check_numbers(draft.definitions.values(), method.checks_sheet)
        if against is None:
            tables = assemble(
                draft, _for_pricing(draft, method) if is_for_pricing else None
            ).tables()
        else:
            later, earlier = draft, against.draft()
            draft = either(later, earlier, method)
            try:
                tables = paired(later, earlier, draft, method)
            except RuleError as error:
                raise RuleError(
                    f"{rules.name} and {against.name} cannot share one set of inputs. "
                    f"Compare a data file for each, with diff. ({error})"
                ) from error
            self.notes = [
                f"Both rule sets read table {table.number} as {rules.name} lays it out, so any "
                "effect of that layout is left out."
                for table in relaid_inputs(earlier, tables)
            ]
            sheets += [method.comparison_sheet, _EARLIER_SHEET]
        self.members = draft.members()
        if not is_for_pricing:
            tables += gathered_checks(tables, self.members, method.checks_sheet.numbers[0])
        self.tables = {t.name: t for t in sorted(tables, key=lambda table: table.number)}
        self.by_number = {table.number: table for table in self.tables.values()}
        self.inputs = [table for table in self.tables.values() if table.has_entries]
        _check_inputs(self.inputs, method.input_sheet.numbers)

        homes: dict[Sheet, list[BoundTable]] = {sheet: [] for sheet in [*sheets, _EXTRA_SHEET]}
        for table in self.tables.values():
            homes[next(s for s in homes if table.number in s.numbers)].append(table)
        self.sheets = {sheet: held for sheet, held in homes.items() if held}

    @property
    def name(self) -> str:
        return self.rules.name + (f" against {self.against.name}" if self.against else "")

    @cached_property
    def tag(self) -> str:
        """Moves with tables, labels and formulas; never with data, notes or styling."""
        content = [
            [number, t.name, t.title, t.unit_name, t.rows.labels, t.columns.labels, t.digest]
            for number, t in self.by_number.items()
        ]
        return "r" + hashlib.sha256(json.dumps(content).encode()).hexdigest()[:8]

    @cached_property
    def users(self) -> dict[TableShape, list[BoundTable]]:
        """For each table, those whose cells read it."""
        users: dict[TableShape, list[BoundTable]] = {table: [] for table in self.tables.values()}
        for table in self.tables.values():
            for source in table.sources:
                users[source].append(table)
        return users

    def upstream(self, table: TableShape) -> set[TableShape]:
        """The table, and all those that it depends on."""
        return reachable([table], lambda shape: self.tables[shape.name].sources)

    @cached_property
    def _by_any_name(self) -> dict[str, BoundTable]:
        tables = self.tables.values()
        known = {part: table for table in tables for part in table.definition.parts}
        known |= {table.title: table for table in tables}
        return known | {name: table for table in tables for name in (table.name, str(table.number))}

    def table(self, wanted: int | str) -> BoundTable:
        """A table by its number, name or title, or by the name of a part of it."""
        known, text = self._by_any_name, str(wanted)
        found = known.get(text) or {plain(name): t for name, t in known.items()}.get(plain(text))
        if found is None:
            raise Error(
                f'{self.name} has no table "{wanted}".{suggestion(text, known, 3)} '
                "The rules command lists them all."
            )
        return found


def _for_pricing(draft: Draft, method: Methodology) -> list[str]:
    inputs = method.input_sheet.numbers
    needed = [d.name for d in draft.definitions.values() if d.number in inputs or d.can_fail]
    return [*needed, method.roles.prices, method.roles.takings]


def _check_numbers(definitions: Iterable[Definition], checks_sheet: Sheet) -> None:
    for definition in definitions:
        number, kept = definition.number, checks_sheet.numbers[:3]
        if number not in _EXTRA_SHEET.numbers or number in kept:
            raise mistake(
                *definition.culprit,
                f"its number must be from 1000 to {NUMBER_OFFSET - 1}, "
                f"and not {kept[0]} to {kept[-1]}, which gather the checks",
            )


def _check_inputs(tables: Iterable[BoundTable], numbers: range) -> None:
    for table in tables:
        if table.number not in numbers and any(e.allowed for e in table.entries.values()):
            message = f"it has inputs, so its number must be from {numbers[0]} to {numbers[-1]}"
            raise mistake(*table.definition.culprit, message)


_assembled = lru_cache(maxsize=16)(Model)


def model_of(rules: RuleSet, against: RuleSet | None = None) -> Model:
    """A model holds no data, so one serves every dataset."""
    return _assembled(rules, against)
