"""Reads what a traced price is the sum of, from its workbook's own table of parts."""

from builder.tracing.trace_tree import TraceNode
from builder.verifying.inspection import Inspection
from rules.steps.m_atw import UNEXPLAINED, WHOLE


def parts_of(price: TraceNode, inspection: Inspection) -> dict[str, float]:
    """Returns a price's parts by name, largest first, or nothing if the cell is not a price."""
    about = inspection.description
    if not (about and price.row and price.column and isinstance(price.value, float)):
        return {}
    tables = {table.name: table for table in about.tables.values()}
    final = [tables[n].number for n in (about.roles.prices, about.roles.published) if n in tables]
    if (table := tables.get("price_parts")) is None or price.table not in final:
        return {}
    boundary, _, tariff = (
        price.row.rpartition(": ") if price.row.startswith("LDNO") else ("", "", price.row)
    )
    parts = {}
    for cell in sorted(cell for block in table.blocks for cell in block.cells):
        row, part = table.labels_at(cell)
        if f"{tariff}, {price.column}".startswith(f"{row} ") and part not in (WHOLE, UNEXPLAINED):
            address = inspection.actual(table.address(cell))
            value = address and inspection.calculator.value(address)
            parts[part] = round(value, 10) + 0.0 if isinstance(value, float) else 0.0
    if parts and abs(rest := price.value - sum(parts.values())) > 1e-8:
        parts["LDNO discount, and any adder of its own" if boundary else UNEXPLAINED] = rest
    return dict(sorted(parts.items(), key=lambda item: -abs(item[1])))
