"""Finds where a private amendment does less, or more, than its author is likely to think."""

import dis
import os
from collections.abc import Iterator
from typing import Any

from builder.binding.assembly import Scope
from builder.binding.bound_table import BoundTable
from builder.binding.shape import TableShape
from builder.errors import Problem
from builder.labels import counted
from builder.language.axes import Axis
from builder.language.blame import SourceLine, source_line_of
from builder.language.definition import Definition
from builder.language.rule_sets import RuleSet


def warnings_about(rules: RuleSet, scope: Scope) -> Iterator[Problem]:
    """Yields warnings about a rule set's private amendments.

    They cover undoing another amendment, a case or a table with no cells, and cells never read.
    """
    yield from _warnings_of_undone_work(rules)
    files = {change.source_line[0] for _, amendment in rules.private for change in amendment.edits}
    files |= {
        source_line_of(d.rule)[0] for _, amendment in rules.private for d in amendment.definitions
    }
    for table in dict.fromkeys(scope.values()):
        for source_line, words in table.idle_cases:
            if source_line[0] in files:
                message = f"the case for {words} covers no cell, so its formula is never used."
                yield _warning(source_line, message, table.number)
        if (source_line := source_line_of(table.definition.rule))[0] not in files:
            continue
        if table.has_no_cells:
            yield _warning(
                source_line, "it has no cells under these rules, so is left out.", table.number
            )
        elif unread := _unread_cells(table, scope, files):
            example = ", ".join(table.labels_at(unread[0]))
            message = (
                f'nothing reads {counted(len(unread), "cell")} that it adds, such as "{example}". '
                "To move a price, change the tables that should read them too."
            )
            yield _warning(source_line, message, table.number)


def _warning(source_line: SourceLine, message: str, table: int | None = None) -> Problem:
    return Problem(
        False, f"{os.path.basename(source_line[0])}, line {source_line[1]}", message, table
    )


def _unread_cells(table: BoundTable, scope: Scope, files: set[str]) -> list[int]:
    """Returns the cells that private amendments add to a table, but that no formula reads.

    `files` are the amendments' files. A wholly new table may be a report, so only its numeric
    inputs count. The same goes for a table that no other table reads.
    """
    lookups = [
        lookup
        for reader in scope.tables()
        for block in reader.blocks
        if block.term
        for lookup in block.term.lookups()
        if lookup.shape is table
    ]
    built_in: Definition | None = table.definition
    while built_in and source_line_of(built_in.rule)[0] in files:
        built_in = built_in.previous
    new = {cell for cell, entry in table.entries.items() if entry.allowed}
    if built_in and any(table in reader.sources for reader in scope.tables()):
        new |= set(table.live_cells)
    if built_in:
        old = TableShape(built_in, table.members)
        had = {tuple(map(str, old.members_at(cell))) for cell in old.candidate_cells()}
        new = {cell for cell in new if tuple(map(str, table.members_at(cell))) not in had}
    return sorted(new.difference(*(lookup.cells for lookup in lookups)))


def _warnings_of_undone_work(rules: RuleSet) -> Iterator[Problem]:
    """Yields a warning wherever a private amendment discards an earlier amendment's work.

    There is no warning if it names the earlier amendment among its `needs`.
    """
    draft = rules.having([]).draft()
    authors: dict[str, list[str]] = {}
    additions: list[tuple[str, Axis[Any], set[str]]] = []
    for name, amendment in rules.amendments:
        before = draft.copy()
        amendment.apply(draft)
        lost: list[tuple[str, SourceLine, str, int | None]] = []
        for table, old in before.definitions.items():
            new = draft.definitions.get(table)
            if new is None or not _builds_on(new, old):
                source_line = source_line_of(new.rule) if new else amendment.source_line
                how = "it has no `previous` in its formula" if new else "it is removed"
                lost += [
                    (author, source_line, how, old.number) for author in authors.pop(table, [])
                ]
        for table, new in draft.definitions.items():
            if table not in before.definitions or new.rule is not before.definitions[table].rule:
                authors.setdefault(table, []).append(name)
        for change in amendment.edits:
            if axis := change.axis:
                had, has = (set(map(str, d.members().of(axis))) for d in (before, draft))
                for author, revised, added in additions:
                    if revised is axis and added & had and not added & has:
                        how = f"it drops all the {axis.name} that were added"
                        lost.append((author, change.source_line, how, None))
                additions.append((name, axis, has - had))
        for author, source_line, how, number in lost if (name, amendment) in rules.private else ():
            if author not in rules.needed_by(amendment):
                message = (
                    f"{how}, which undoes what {author} did there, though {author} is still listed "
                    f'as applied. If that is meant, give Amendment() needs=["{author}"].'
                )
                yield _warning(source_line, message, number)


def _builds_on(new: Definition | None, old: Definition) -> bool:
    """Whether a definition keeps the old one's rule, or every replacement since uses `previous`."""
    while new and new.rule is not old.rule:
        read = (step.argval for step in dis.get_instructions(new.rule))
        if not any("previous" in (x if isinstance(x, tuple) else (x,)) for x in read):
            return False
        new = new.previous
    return True
