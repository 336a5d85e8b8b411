"""Chooses the order of a route's tables, and the figure to show for each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from builder.files.cells import Address
from builder.graphs import reachable
from builder.tracing.trace_tree import TraceNode

_Nodes = Mapping[Address, TraceNode]
_Reads = Mapping[Address, Sequence[Address]]
# Rounding moves a price by no more than this.
_ROUNDING = 0.0051


def most_telling_first(start: Address, nodes: _Nodes, reads: _Reads) -> list[Address]:
    """Orders cells so that the start's own figures come before those that only join a total.

    A step is free if it leads to a formula's only cell in a table, or to a row or column that has
    been met on the way. Any other step costs 1.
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
    """Whether a cell is made of these. A total over rows or levels counts as one step."""
    if len(parts) != 1:
        return len({part.table for part in parts}) == len(parts)
    one, own = parts[0].value, whole.value
    is_close = isinstance(one, float) and isinstance(own, float) and abs(one - own) < _ROUNDING
    return is_close or parts[0].table == whole.table


def part_by_part(
    start: Address, nodes: _Nodes, reads: _Reads, tables: Sequence[int]
) -> tuple[list[int], list[TraceNode]]:
    """Orders tables by the part of the start that they explain, the largest part first.

    A part is a figure in the start's own unit. Those that are 0 are returned too, and are not
    followed. Within a part, tables keep the order of `tables`.
    """
    root, order, zeros = nodes[start], dict[int, None](), list[TraceNode]()
    seen = {start}

    def size(address: Address) -> float:
        return abs(value) if isinstance(value := nodes[address].value, float) else 0.0

    def add_all_behind(addresses: Sequence[Address]) -> None:
        behind = {
            nodes[at].table or 0 for at in {*addresses, *reachable(addresses, reads.__getitem__)}
        }
        order.update((number, None) for number in tables if number in behind)

    def follow(address: Address) -> None:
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
