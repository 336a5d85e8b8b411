"""Lays the reports over a rule set's own tables, without touching any that a price depends on."""

from typing import NamedTuple

from builder.binding.assembly import Scope, in_order
from builder.binding.bound_table import BoundTable
from builder.binding.core import Core
from builder.binding.review import INPUT_TABLES, Review, review_definitions, row_for
from builder.binding.shape import TableShape
from builder.errors import RuleError
from builder.language.amendment import Draft
from builder.language.blame import blaming, mistake
from builder.language.definition import Definition


class Overlaid(NamedTuple):
    tables: list[BoundTable]
    # The reports that a private amendment leaves no room or no figures for.
    left_out: list[Definition]


def overlaid(core: Core, review: Review) -> Overlaid:
    """Adds the reports to a core. Where one clashes with a private amendment, it gives way."""
    draft, left_out = _drafted(core, review)
    scope, members = Scope(core.scope), draft.members()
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
        if old in renewed and old in core.behind_prices:
            message = "a price depends on it, so no report may change it"
            raise mistake(*renewed[old].definition.culprit, message)
    tables = [*(renewed.get(table, table) for table in core.tables), *added]
    return Overlaid([table for table in tables if not table.has_vanished], left_out)


def _drafted(core: Core, review: Review) -> tuple[Draft, list[Definition]]:
    method, draft, left_out = core.rules.methodology, core.draft.copy(), []
    draft.author = "reports"
    for change in method.reports.edits:
        # There is nothing to mend in a table that only other rule sets have.
        if change.table in draft.definitions or all(
            d.name != change.table for d in method.declared
        ):
            with blaming(change.subject, change.source_line):
                change.make(draft)
    inputs = sorted((t for t in core.tables if t.has_entries), key=lambda table: table.number)
    draft.revisions[INPUT_TABLES] = [lambda _: map(row_for, inputs)]
    for definition in [*method.reports.definitions, *review_definitions(inputs, review)]:
        try:
            draft.add(definition)
        except RuleError:
            if not core.rules.private:
                raise
            left_out.append(definition)
    return draft, left_out
