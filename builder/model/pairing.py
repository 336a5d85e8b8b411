"""Two rule sets in one model, on one set of inputs, sharing the tables that do not differ."""

from collections.abc import Sequence
from dataclasses import replace

from builder.model.amendment import Draft
from builder.model.assembly import Scope, assemble, in_order
from builder.model.axes import Members
from builder.model.compiled import CompiledTable
from builder.model.definition import FAILURE, Definition

# A table of the earlier rules takes this suffix and this much on its number.
BEFORE, NUMBER_OFFSET = "_before", 5000


def paired(
    after: Draft, before: Draft, both: Draft, input_numbers: range, comparison: Sequence[Definition]
) -> list[CompiledTable]:
    """`both` has the amendments of either side, so its input tables can serve the two."""
    inputs = _shared_inputs(after, both, input_numbers)

    def after_table(definition: Definition, members: Members, scope: Scope) -> CompiledTable:
        return inputs.get(definition.name) or CompiledTable(definition, members, scope)

    main = assemble(after, make=after_table)

    def before_table(definition: Definition, members: Members, scope: Scope) -> CompiledTable:
        if definition.name in inputs:
            return inputs[definition.name]
        twin = CompiledTable(_as_twin(definition), members, scope)
        same = main.get(definition.name)
        return same if same and _content(same) == _content(twin) else twin

    wanted = [n.removesuffix(BEFORE) for d in comparison for n in d.uses if n.endswith(BEFORE)]
    wanted += [d.name for d in before.definitions.values() if d.check and d.check.level == FAILURE]
    earlier = assemble(before, wanted, before_table)

    scope = Scope({**inputs, **main, **{name + BEFORE: table for name, table in earlier.items()}})
    members = both.members()
    for definition in in_order({d.name: d for d in comparison}, [d.name for d in comparison]):
        scope.add(CompiledTable(definition, members, scope))
    return scope.tables()


def _shared_inputs(after: Draft, both: Draft, numbers: range) -> Scope:
    def input_tables(draft: Draft) -> Scope:
        return assemble(draft, [d.name for d in draft.definitions.values() if d.number in numbers])

    shared = input_tables(both)
    for table in input_tables(after).tables():
        wider = shared.get(table.name)
        # Where the two lay a table out in different ways, the inputs follow the main rules.
        if not wider or not set(table.rows.labels) <= set(wider.rows.labels):
            shared.add(table)
    return shared


def _as_twin(definition: Definition) -> Definition:
    return replace(
        definition,
        name=definition.name + BEFORE,
        number=definition.number + NUMBER_OFFSET,
        title=f"{definition.title} (before)",
    )


def _content(table: CompiledTable) -> tuple[object, ...]:
    return table.digest, table.rows.keys, table.columns.keys, table.unit_name
