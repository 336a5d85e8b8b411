"""A trace with one entry for each table, which is short enough to read from end to end."""

from dataclasses import asdict, replace
from graphlib import CycleError, TopologicalSorter

from builder.binding.bound_table import INPUT
from builder.binding.table_account import account_of
from builder.binding.wording import words_of
from builder.files.cells import Address
from builder.tracing.route_order import most_telling_first, part_by_part
from builder.tracing.trace_tree import TableOnRoute, Trace, TraceNode
from builder.tracing.tracer import Tracer
from builder.verifying.inspection import Inspection

# The number that stands for cells which are in no table.
_ELSEWHERE = 0


def trace_by_table(inspection: Inspection, start: Address, dependents: bool) -> Trace:
    """Follows the file's own formulas all the way, and gathers the cells by table."""
    tracer = Tracer(inspection)
    nodes = tracer.cells_on_the_way(start, dependents)
    reads = {a: [x for x in inspection.calculator.references(a) if x in nodes] for a in nodes}
    by_table: dict[int, dict[Address, TraceNode]] = {}
    for address in nodes if dependents else most_telling_first(start, nodes, reads):
        by_table.setdefault(nodes[address].table or _ELSEWHERE, {})[address] = nodes[address]
    sources = {
        number: {nodes[at].table or _ELSEWHERE for cell in cells for at in reads[cell]} - {number}
        for number, cells in by_table.items()
    }
    entries = {}
    for number in _in_order(sources, dependents):
        table = entries[number] = _entry(inspection, number, by_table[number])
        table.sources = sorted(sources[number])
        table.users = sorted(user for user, read in sources.items() if number in read)
    result = replace(tracer.trace(start, 0, dependents), depth=None)
    if dependents:
        return replace(result, tables=list(entries.values()))
    order, zeros = part_by_part(start, nodes, reads, list(entries))
    for number, table in entries.items():
        # An altered cell is shown wherever it is.
        table.is_closed = number not in order and not table.altered
    tables = [entries[number] for number in dict.fromkeys([*order, *entries])]
    tables.sort(key=lambda table: table.table if table.is_input else -1)
    return replace(result, tables=tables, zeros=zeros)


def _in_order(sources: dict[int, set[int]], dependents: bool) -> list[int]:
    """Orders tables so that each is met before those that the trace goes on to from it."""
    graph = TopologicalSorter(sources)
    try:
        graph.prepare()
    except CycleError:
        # Only an altered formula can make two tables read each other.
        return list(sources)
    order: list[int] = []
    ready: list[int] = []
    while graph.is_active():
        # The lowest number first keeps each sheet's tables together.
        ready = sorted([*ready, *graph.get_ready()])
        order.append(ready.pop(0))
        graph.done(order[-1])
    return order if dependents else order[::-1]


def _entry(inspection: Inspection, number: int, cells: dict[Address, TraceNode]) -> TableOnRoute:
    nodes, model = list(cells.values()), inspection.model
    if number == _ELSEWHERE:
        return TableOnRoute(number, "", "Cells outside any table", "", cells=nodes)
    described = inspection.table_cells[next(iter(cells))].table
    # A formula that has been altered has no words, so is not given the rule's.
    as_ruled = {inspection.table_cells[at].cell for at, node in cells.items() if node.words}
    if model and (table := inspection.ruled.get(number)):
        entry = TableOnRoute(**asdict(account_of(model, table)))
        entry.formula = words_of(table).lines(only=as_ruled)
    else:
        entry = TableOnRoute(number, described.name, described.title, described.unit)
        entry.formula = list(dict.fromkeys(f"= {node.words}" for node in nodes if node.words))
    entry.cells, entry.constants = nodes, []
    entry.is_input = any(node.kind == INPUT for node in nodes)
    return entry
