"""Lays editions over a rule set's own tables, without touching any that a price depends on."""

from collections.abc import Sequence
from typing import NamedTuple

from builder.binding.assembly import Scope, in_order
from builder.binding.bound_table import BoundTable
from builder.binding.core import Core
from builder.binding.shape import TableShape
from builder.errors import RuleError
from builder.graphs import reachable
from builder.language.amendment import Draft
from builder.language.blame import blaming, mistake
from builder.language.definition import Definition
from builder.language.edition import Edition


class Overlaid(NamedTuple):
    tables: list[BoundTable]
    # What the editions have that a private amendment leaves no room or no figures for.
    left_out: list[Definition]


def overlaid(core: Core, editions: Sequence[Edition]) -> Overlaid:
    """An amendment may be older than an edition, so where they clash, the edition gives way."""
    draft, left_out = _drafted(core, editions)
    scope, members = Scope(core.scope), core.draft.members()
    renewed: dict[TableShape, BoundTable] = {}
    added: list[BoundTable] = []

    def renew(old: BoundTable) -> None:
        if old not in renewed and any(source in renewed for source in old.sources):
            sources = {name: renewed.get(t, t) for name, t in old.scope.items()}
            renewed[old] = BoundTable(old.definition, old.members, sources)  # type: ignore[arg-type]

    for definition in in_order(draft.definitions, draft.definitions):
        old = core.scope.get(definition.name)
        if old and definition is core.draft.definitions[definition.name]:
            renew(old)
            scope.add(renewed.get(old, old))
            continue
        try:
            if {d.name for d in left_out} & set(definition.uses):
                raise RuleError("it reads a table that is left out")
            table = scope.add(BoundTable(definition, members, scope))
        except RuleError:
            if not core.rules.private:
                raise
            left_out += [] if old else [definition]
        else:
            if old:
                renewed[old] = table
            else:
                added.append(table)
    for old in core.tables:
        renew(old)
    _refuse_reaching_a_price(core, renewed)
    tables = [*(renewed.get(table, table) for table in core.tables), *added]
    return Overlaid([table for table in tables if not table.has_vanished], left_out)


def _drafted(core: Core, editions: Sequence[Edition]) -> tuple[Draft, list[Definition]]:
    draft, left_out = core.draft.copy(), []
    for number, edition in enumerate(editions, start=2):
        draft.author = f"edition {number}"
        for change in edition.edits:
            # There is nothing to mend in a table that only other rule sets have.
            if change.table in draft.definitions or not _is_in_some_rules(change.table, core):
                with blaming(change.subject, change.place):
                    change.make(draft)
        for definition in edition.definitions:
            try:
                draft.add(definition)
            except RuleError:
                if not core.rules.private:
                    raise
                left_out.append(definition)
    return draft, left_out


def _is_in_some_rules(name: str | None, core: Core) -> bool:
    method = core.rules.methodology
    declared = [*method.sheets, *method.amendments.values(), *method.editions]
    return any(d.name == name for part in declared for d in part.definitions)


def _refuse_reaching_a_price(core: Core, renewed: dict[TableShape, BoundTable]) -> None:
    by_name = {table.name: table for table in core.tables}
    published = by_name[core.rules.methodology.roles.published]
    behind_prices = reachable([published], lambda table: [by_name[s.name] for s in table.sources])
    for old, new in renewed.items():
        if old in behind_prices:
            raise mistake(
                *new.definition.culprit, "a price depends on it, so no edition may change it"
            )
