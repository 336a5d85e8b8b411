"""Two rule sets in one model, on one set of inputs, sharing the tables that do not differ."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from builder.binding.assembly import Scope, assemble, in_order
from builder.binding.bound_table import BoundTable
from builder.binding.shape import TableShape
from builder.errors import RuleError
from builder.language.amendment import Draft
from builder.language.axes import Axis, Members
from builder.language.definition import Definition
from builder.language.methodology import Methodology

# A table of the earlier rules has this suffix added to its name, and this offset to its number.
EARLIER_SUFFIX, NUMBER_OFFSET = "_before", 5000


def draft_for_both(after: Draft, before: Draft, methodology: Methodology) -> Draft:
    """Returns a draft of the later rules that also has room for the earlier rules.

    It gains the input tables, and the rows and columns of prices, that only the earlier rules have.
    """
    both = after.copy()
    both.spellings |= before.spellings
    for name, earlier in before.definitions.items():
        if earlier.number in methodology.input_sheet.numbers:
            later = after.definitions.get(name, earlier)
            optional = {**earlier.reading.optional, **later.reading.optional}
            both.definitions[name] = replace(
                later, reading=later.reading._replace(optional=optional)
            )
    prices = after.definitions[methodology.roles.prices]
    sides = [
        prices.rows,
        prices.columns,
        *(d.rows for d in methodology.comparison_sheet.definitions),
    ]
    for axis in dict.fromkeys(side.root for side in sides if isinstance(side, Axis)):
        both.revisions.setdefault(axis, []).append(
            partial(_merged_members, before.members().of(axis))
        )
    return both


def _merged_members(earlier: Sequence[Any], later: Sequence[Any]) -> list[Any]:
    """Returns the later members, with those that only the earlier list has put in.

    Each goes after the member that it followed in the earlier list.
    """
    united, place = list(later), 0
    for member in earlier:
        keys = list(map(str, united))
        if str(member) in keys:
            place = keys.index(str(member))
        else:
            united.insert(place, member)
        place += 1
    return united


def inputs_with_other_rows(before: Draft, tables: Iterable[BoundTable]) -> list[BoundTable]:
    """Returns the input tables, among these, that lack rows which the earlier rules give them."""
    members = before.members()
    return [
        table
        for table in tables
        if table.has_entries and (earlier := before.definitions.get(table.name))
        if not set(TableShape(earlier, members).rows.keys) <= set(table.rows.keys)
    ]


def assemble_pair(after: Draft, before: Draft, both: Draft, method: Methodology) -> Scope:
    """Binds two rule sets on shared inputs, with the tables that compare them, and returns all.

    `both` comes from `draft_for_both`. The earlier rules' tables are named `<name>_before`. Raises
    RuleError if the two rule sets cannot share an input table.
    """
    numbers = method.input_sheet.numbers
    comparison = [d for d in method.comparison_sheet.definitions if _can_compare(d, after, before)]
    inputs = assemble(both, [d.name for d in both.definitions.values() if d.number in numbers])

    def after_table(definition: Definition, members: Members, scope: Scope) -> BoundTable:
        """Returns a table of the later rules: the shared input table, or else a newly bound one."""
        return inputs.get(definition.name) or BoundTable(definition, members, scope)

    main = assemble(after, make=after_table)

    def before_table(definition: Definition, members: Members, scope: Scope) -> BoundTable:
        """Returns a table of the earlier rules: a shared one if it is the same, or else a twin."""
        if shared := inputs.get(definition.name):
            is_alike = shared.definition.rule is definition.rule or inputs_with_other_rows(
                before, [shared]
            )
            if not (
                is_alike or _serves_for(shared, BoundTable(definition, both.members(), inputs))
            ):
                raise RuleError(f"They fill table {shared.number} in different ways.")
            return shared
        twin = BoundTable(_as_twin(definition), members, scope)
        same = main.get(definition.name)
        return same if same and _content(same) == _content(twin) else twin

    wanted = [
        n.removesuffix(EARLIER_SUFFIX)
        for d in comparison
        for n in d.uses
        if n.endswith(EARLIER_SUFFIX)
    ]
    wanted += [d.name for d in before.definitions.values() if d.can_fail]
    earlier = assemble(before, wanted, before_table)

    scope = Scope(
        {**inputs, **main, **{name + EARLIER_SUFFIX: table for name, table in earlier.items()}}
    )
    members = both.members()
    for definition in in_order({d.name: d for d in comparison}, [d.name for d in comparison]):
        scope.add(BoundTable(definition, members, scope))
    return scope


def _serves_for(shared: BoundTable, earlier: BoundTable) -> bool:
    """Whether the shared table has the earlier one's inputs, and fills its other cells alike."""

    def blocks(table: BoundTable) -> list[tuple[object, ...]]:
        return [
            (
                b.kind,
                b.cells,
                b.term and b.term.signature(table),
                [table.initial[c] for c in b.cells],
            )
            for b in table.blocks
        ]

    has_other_inputs = shared.entries.keys() != earlier.entries.keys()
    return not has_other_inputs and all(block in blocks(shared) for block in blocks(earlier))


def _can_compare(definition: Definition, after: Draft, before: Draft) -> bool:
    """Whether both rule sets have every table that a comparison table sets side by side."""
    names = [n.removesuffix(EARLIER_SUFFIX) for n in definition.uses if n.endswith(EARLIER_SUFFIX)]
    return all(name in side.definitions for name in names for side in (after, before))


def _as_twin(definition: Definition) -> Definition:
    """Returns a definition with the name, number and title that mark it as the earlier rules'."""
    return replace(
        definition,
        name=definition.name + EARLIER_SUFFIX,
        number=definition.number + NUMBER_OFFSET,
        title=f"{definition.title} (before)",
    )


def _content(table: BoundTable) -> tuple[object, ...]:
    """Returns what two tables must have in common for one to stand in for the other."""
    return table.digest, table.rows.keys, table.columns.keys, table.unit_name
