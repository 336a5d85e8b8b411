"""`cdcm trace`: explains a cell of a workbook."""

from pathlib import Path

from builder.audit.cell_names import cell_named
from builder.audit.trace_tree import Trace
from builder.audit.tracing import Tracer
from builder.errors import Error
from cdcm._jobs.verify import inspected


def trace(
    book: Path, cell: str, *, depth: int | None, dependents: bool, rules: str | None
) -> Trace:
    if depth is not None and depth < 0:
        raise Error("The depth must be 0 or more.")
    inspection = inspected(book, rules)
    return Tracer(inspection).trace(cell_named(cell, inspection), depth, dependents)
