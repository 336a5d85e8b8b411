"""`cdcm trace`: explains a cell of a workbook."""

from dataclasses import replace
from pathlib import Path

from builder.errors import Error, Problem
from builder.tracing.cell_names import cell_named
from builder.tracing.route import trace_by_table
from builder.tracing.trace_tree import Trace
from builder.tracing.tracer import Tracer
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import HTML, JSON, TEXT, as_json, in_form_of, save
from cdcm._jobs.price_parts import parts_of
from cdcm._jobs.verify import inspected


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
    is_json: bool = False,
    force: bool,
    listener: Listener,
) -> Trace:
    """Traces a cell as a tree, or by table. A page is always by table."""
    is_page = out is not None and out.suffix.lower() in (HTML, ".htm")
    if depth is not None and depth < 0:
        raise Error("The depth must be 0 or more.")
    if depth is not None and (by_table or is_page):
        raise Error("A trace by table goes all the way, so it takes no --depth.")
    inspection = inspected(book, rules, against)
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
            TEXT: lambda: as_json(result) if is_json else str(result),
        }
        save(in_form_of(out, makers), [book], force, listener)
    return result


def _page(result: Trace) -> str:
    from cdcm._pages.method.page import trace_page

    return trace_page(result)
