"""Traces and verifies workbooks."""

from pathlib import Path

from builder.audit.cell_names import cell_named
from builder.audit.findings import Verification
from builder.audit.identification import identify
from builder.audit.inspection import Inspection
from builder.audit.trace_tree import Trace
from builder.audit.tracing import Tracer
from builder.audit.verifying import Verifier
from builder.errors import Error
from builder.files.xlsx.book import open_book
from cdcm._jobs.product import Product


def verify(product: Product, book: Path, rules: str | None) -> Verification:
    return Verifier(_inspected(product, book, rules)).verification()


def trace(
    product: Product, book: Path, cell: str, depth: int | None, dependents: bool, rules: str | None
) -> Trace:
    if depth is not None and depth < 0:
        raise Error("The depth must be 0 or more.")
    inspection = _inspected(product, book, rules)
    start = cell_named(cell, inspection)
    return Tracer(inspection, product.methodology().legal_text).trace(start, depth, dependents)


def _inspected(product: Product, path: Path, rules: str | None) -> Inspection:
    book = open_book(path)
    return Inspection(book, identify(book, product.methodology(), product.rules(rules)))
