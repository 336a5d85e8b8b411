"""Makes a trace with one entry for each table, which is short enough to read in full."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import count

from builder.binding.bound_table import INPUT
from builder.binding.table_explanation import explain_table
from builder.binding.wording import words_of
from builder.files.cells import Address
from builder.graphs import reachable
from builder.tracing.trace_tree import TableOnRoute, Trace, TraceNode
from builder.tracing.tracer import Tracer
from builder.verifying.inspection import Inspection

# The number that stands for cells which are in no table.
_ELSEWHERE = 0
_Nodes = Mapping[Address, TraceNode]
_Reads = Mapping[Address, Sequence[Address]]
# Rounding moves a price by no more than this.
_ROUNDING = 0.0051


def trace_by_table(inspection: Inspection, start: Address, dependents: bool) -> Trace:
    """Traces a cell back to the inputs, and groups the cells on the way by table.

    With `dependents`, it traces forwards to the cells that depend on the start.
    """
    tracer = Tracer(inspection)
    nodes = tracer.cells_on_the_way(start, dependents)
    reads = {a: [x for x in inspection.calculator.references(a) if x in nodes] for a in nodes}
    by_table: dict[int, dict[Address, TraceNode]] = {}
    for address in nodes if dependents else order_cells_by_relevance(start, nodes, reads):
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
    order, zeros = order_tables_by_part(start, nodes, reads, list(entries))
    for number, table in entries.items():
        # An altered cell is shown wherever it is.
        table.is_closed = number not in order and not table.altered
    tables = [entries[number] for number in dict.fromkeys([*order, *entries])]
    tables.sort(key=lambda table: table.table if table.is_input else -1)
    return replace(result, tables=tables, zeros=zeros)


def _in_order(sources: dict[int, set[int]], dependents: bool) -> list[int]:
    """Orders table numbers away from the trace's start, given the tables that each one reads."""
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
    """Makes one table's entry in a trace, from the cells of it that the trace meets."""
    nodes, model = list(cells.values()), inspection.model
    if number == _ELSEWHERE:
        return TableOnRoute(number, "", "Cells outside any table", "", cells=nodes)
    described = inspection.table_cells[next(iter(cells))].table
    # An altered formula has no words, so the rule's wording is not shown for that cell.
    as_ruled = {inspection.table_cells[at].cell for at, node in cells.items() if node.words}
    if model and (table := inspection.held_to_rules.get(number)):
        entry = TableOnRoute(**asdict(explain_table(model, table)))
        entry.formula = words_of(table).lines(only=as_ruled)
    else:
        entry = TableOnRoute(number, described.name, described.title, described.unit)
        entry.formula = list(dict.fromkeys(f"= {node.words}" for node in nodes if node.words))
    entry.cells, entry.constants = nodes, []
    entry.is_input = any(node.kind == INPUT for node in nodes)
    return entry


def order_cells_by_relevance(start: Address, nodes: _Nodes, reads: _Reads) -> list[Address]:
    """Orders a trace's cells by how closely they bear on the starting cell, closest first.

    Cells that only join a total come last. Where a formula reads several rows of a table, a step to
    a row not yet met costs 1, and likewise for columns. Other steps are free.
    """
    order: dict[Address, None] = {}
    tick = count()
    waiting = [(0, next(tick), start, frozenset[str | None]())]
    while waiting:
        cost, _, address, met = heappop(waiting)
        if address in order:
            continue
        order[address] = None
        met |= {nodes[address].row, nodes[address].column}
        onward = [nodes[other] for other in reads[address]]
        rows = Counter(table for table, _ in {(node.table, node.row) for node in onward})
        columns = Counter(table for table, _ in {(node.table, node.column) for node in onward})
        for other, node in zip(reads[address], onward, strict=True):
            if other not in order:
                strays = rows[node.table] > 1 and node.row not in met
                more = strays + (columns[node.table] > 1 and node.column not in met)
                heappush(waiting, (cost + more, next(tick), other, met))
    return list(order)


def _are_terms(whole: TraceNode, parts: Sequence[TraceNode]) -> bool:
    """Whether `parts` should be followed as the separate terms that make up `whole`.

    Several parts must each be from a different table, so a total over rows is not split. A single
    part must be in the same table as `whole`, or equal it but for rounding.
    """
    if len(parts) != 1:
        return len({part.table for part in parts}) == len(parts)
    part_value, whole_value = parts[0].value, whole.value
    is_close = (
        isinstance(part_value, float)
        and isinstance(whole_value, float)
        and abs(part_value - whole_value) < _ROUNDING
    )
    return is_close or parts[0].table == whole.table


def order_tables_by_part(
    start: Address, nodes: _Nodes, reads: _Reads, tables: Sequence[int]
) -> tuple[list[int], list[TraceNode]]:
    """Returns table numbers in the order that explains the start, and the parts that are 0.

    A part is a term in the starting cell's unit. The tables behind the largest part come first, in
    the order of `tables`. A part that is 0 is not followed, unless it is the only part.
    """
    root, order, zeros = nodes[start], dict[int, None](), list[TraceNode]()
    seen = {start}

    def size(address: Address) -> float:
        return abs(value) if isinstance(value := nodes[address].value, float) else 0.0

    def add_all_behind(addresses: Sequence[Address]) -> None:
        """Adds to the order the tables of these cells, and of every cell that they depend on."""
        behind = {
            nodes[at].table or 0 for at in {*addresses, *reachable(addresses, reads.__getitem__)}
        }
        order.update((number, None) for number in tables if number in behind)

    def follow(address: Address) -> None:
        """Adds to the order a cell's table, then its parts' tables, then the rest behind it."""
        order[nodes[address].table or 0] = None
        parts = [at for at in reads[address] if root.unit and nodes[at].unit == root.unit]
        if not _are_terms(nodes[address], [nodes[at] for at in parts]):
            parts = []
        for part in sorted(parts, key=size, reverse=True):
            if nodes[part].value == 0 and len(parts) > 1:
                zeros.append(nodes[part])
            elif part not in seen and (root.row or "").endswith(nodes[part].row or ""):
                seen.add(part)
                follow(part)
            elif part not in seen:
                add_all_behind([part])
        add_all_behind([at for at in reads[address] if at not in parts])

    follow(start)
    return list(order), zeros
