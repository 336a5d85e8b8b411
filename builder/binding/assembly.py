"""Puts definitions together as tables, in an order in which each follows those that it uses."""

from collections.abc import Callable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from builder.binding.bound_table import BoundTable
from builder.graphs import reachable
from builder.language.amendment import Draft
from builder.language.axes import Members
from builder.language.blame import rule_error
from builder.language.definition import Definition


def in_order(definitions: Mapping[str, Definition], wanted: Iterable[str]) -> list[Definition]:
    """Returns the wanted definitions and all that they use, each after those that it uses.

    Raises RuleError if a table depends on itself by way of others.
    """
    by_name = {name: d for d in definitions.values() for name in (d.name, *d.parts)}

    def sources(definition: Definition) -> list[Definition]:
        used = (by_name.get(name, definition) for name in definition.uses)
        return [source for source in used if source is not definition]

    needed = reachable([by_name[name] for name in wanted], sources)
    graph = {d: sources(d) for d in definitions.values() if d in needed}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        cycle: list[Definition] = error.args[1][::-1]
        # A cycle is most likely the doing of whatever was amended.
        blamed = next((d for d in cycle if d.previous), cycle[0])
        chain = " uses ".join(f"{d.name} ({d.number})" for d in cycle)
        raise rule_error(*blamed.subject_and_line, f"it depends on itself: {chain}") from None


class Scope(dict[str, BoundTable]):
    """Bound tables, by every name that a rule may ask for: a table's name, or a part's."""

    def add(self, table: BoundTable, known_as: Definition | None = None) -> BoundTable:
        """Stores and returns a table, under the names that `known_as` or its definition gives."""
        definition = known_as or table.definition
        self.update(dict.fromkeys((definition.name, *definition.parts), table))
        return table

    def tables(self) -> list[BoundTable]:
        """Returns each table once, after those that it uses, leaving out any with no cells."""
        return [table for table in dict.fromkeys(self.values()) if not table.has_no_cells]


def assemble(
    draft: Draft,
    wanted: Iterable[str] | None = None,
    make: Callable[[Definition, Members, Scope], BoundTable] = BoundTable,
) -> Scope:
    """Binds the wanted tables of a draft (by default, all) and their sources, and returns them.

    `make` binds one definition, given the tables that are bound so far.
    """
    members, scope = draft.members(), Scope()
    for definition in in_order(draft.definitions, wanted or draft.definitions):
        scope.add(make(definition, members, scope), definition)
    return scope
