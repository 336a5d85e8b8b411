"""`cdcm trace`: explains a cell of a workbook."""

from dataclasses import replace
from pathlib import Path

from builder.errors import Error, Problem
from builder.tracing.route import trace_by_table
from builder.tracing.starting_cell import cell_named
from builder.tracing.trace_tree import Trace, TraceNode
from builder.tracing.tracer import Tracer
from builder.verifying.inspection import Inspection
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import HTML, JSON, TEXT, as_json, content_for_ending, save
from cdcm._jobs.verify import inspect_workbook
from rules.steps.m_atw import UNEXPLAINED, WHOLE


def trace(
    book: Path,
    cell: str,
    *,
    depth: int | None,
    dependents: bool,
    by_table: bool,
    rules: str | None,
    against: str | None,
    out: Path | None,
    format: str = "text",
    force: bool,
    listener: Listener,
) -> Trace:
    """Returns what a workbook's cell is worked out from, or with `dependents` what it goes into.

    The trace is a tree of cells unless `by_table` is set, or `out` is an HTML page. With `out`, it
    is saved too.
    """
    is_page = out is not None and out.suffix.lower() in (HTML, ".htm")
    if depth is not None and depth < 0:
        raise Error("The depth must be 0 or more.")
    if depth is not None and (by_table or is_page):
        raise Error("A trace by table goes all the way, so it takes no --depth.")
    inspection = inspect_workbook(book, rules, against)
    start = cell_named(cell, inspection)
    if by_table or is_page:
        result = trace_by_table(inspection, start, dependents)
        result = result if dependents else replace(result, parts=parts_of(result.root, inspection))
    else:
        result = Tracer(inspection).trace(start, depth, dependents)
    if out:
        listener.warn(Problem(False, result.file, warning) for warning in result.warnings)
        makers = {
            HTML: lambda: _page(result),
            JSON: lambda: as_json(result),
            TEXT: lambda: as_json(result) if format == "json" else str(result),
        }
        save(content_for_ending(out, makers), [book], force, listener)
    return result


def _page(result: Trace) -> str:
    from cdcm._pages.method.page import trace_page

    return trace_page(result)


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
