"""Puts definitions together as tables, in an order in which each follows those that it uses."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from builder.binding import gathered_checks as checks
from builder.binding.bound_table import BoundTable
from builder.language.amendment import Draft
from builder.language.axes import Members
from builder.language.blame import mistake
from builder.language.definition import Definition


def in_order(definitions: Mapping[str, Definition], wanted: Iterable[str]) -> list[Definition]:
    """The wanted definitions and all that they use, each after its sources."""
    by_name = {name: d for d in definitions.values() for name in (d.name, *d.parts)}
    done: dict[Definition, None] = {}

    def visit(definition: Definition, path: tuple[Definition, ...]) -> None:
        if definition in path:
            cycle = [*path[path.index(definition) :], definition]
            # A cycle is most likely the doing of whatever was amended.
            blamed = next((d for d in cycle if d.previous), definition)
            chain = " uses ".join(f"{d.name} ({d.number})" for d in cycle)
            raise mistake(*blamed.culprit, f"it depends on itself: {chain}")
        if definition not in done:
            for name in definition.uses:
                if by_name.get(name, definition) is not definition:
                    visit(by_name[name], (*path, definition))
            done[definition] = None

    for name in wanted:
        visit(by_name[name], ())
    return list(done)


class Scope(dict[str, BoundTable]):
    """Tables by every name that a rule may ask for."""

    def add(self, table: BoundTable, known_as: Definition | None = None) -> BoundTable:
        definition = known_as or table.definition
        self.update(dict.fromkeys((definition.name, *definition.parts), table))
        return table

    def tables(self) -> list[BoundTable]:
        return list(dict.fromkeys(self.values()))


def assemble(
    draft: Draft,
    wanted: Iterable[str] | None = None,
    make: Callable[[Definition, Members, Scope], BoundTable] = BoundTable,
) -> Scope:
    members, scope = draft.members(), Scope()
    for definition in in_order(draft.definitions, wanted or draft.definitions):
        scope.add(make(definition, members, scope), definition)
    return scope


def gathered_checks(
    tables: Iterable[BoundTable], members: Members, first_number: int
) -> Iterator[BoundTable]:
    """The check of input ranges, the list of all checks and the master result."""
    scope = Scope((t.name, t) for t in sorted(tables, key=lambda table: table.number))

    def compiled(definition: Definition) -> BoundTable:
        return scope.add(BoundTable(definition, members, scope))

    yield compiled(checks.ranges_check(first_number + 2, scope.tables()))
    by_number = sorted(scope.tables(), key=lambda table: table.number)
    yield (summary := compiled(checks.summary_check(first_number + 1, by_number)))
    yield compiled(checks.master_check(first_number, summary))
