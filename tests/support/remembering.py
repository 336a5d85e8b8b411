"""Lets tests share work that depends only on content: parsed files, amendments and workbooks.

Hundreds of tests open copies of a few workbooks with one cell changed. Each result is kept under
all that went into it, so a test gets just what the product would have worked out again.
"""

from collections import OrderedDict
from functools import lru_cache

from builder.files.xlsx.book import Book
from builder.files.xlsx.package import Package
from builder.language import rule_sets
from builder.stored_formulas import calculator
from builder.tracing import tracer
from builder.verifying import expected, inspection, price_reach
from builder.workbook import digests
from builder.workbook.notes_sheet import UsersWork
from cdcm._jobs import build

_LARGEST_PART = 3_000_000
_originals = []


def _remember(owner, name, key_of, most):
    """Wraps a function. `key_of` gives None for a call whose result is not to be kept."""
    original, results = getattr(owner, name), OrderedDict()

    def remembering(*arguments, **options):
        if (key := key_of(*arguments, **options)) is None:
            return original(*arguments, **options)
        if key in results:
            results.move_to_end(key)
            return results[key]
        result = results[key] = original(*arguments, **options)
        if len(results) > most:
            results.popitem(last=False)
        return result

    _originals.append((owner, name, original))
    setattr(owner, name, remembering)


def _remember_by_arguments(name, *importers):
    """Wraps a function of texts alone, in each of the modules that use it most."""
    original = getattr(importers[0], name)
    remembering = lru_cache(maxsize=150_000)(original)
    for module in importers:
        _originals.append((module, name, original))
        setattr(module, name, remembering)


def _part(package, part):
    size, checksum = package.size_and_checksum(part)
    return (size, checksum) if size < _LARGEST_PART else None


def _sheet(book, sheet):
    own = _part(book.package, book.parts[sheet])
    return own and (own, *map(book.package.size_and_checksum, book.common_parts))


def _amendment(path):
    return (path, path.resolve(), path.read_bytes()) if path.is_file() else None


def _workbook(outcome, warnings, kept):
    return (outcome.model, repr(outcome.inputs), tuple(warnings)) if kept == UsersWork() else None


def start():
    _remember(Package, "tree", _part, 300)
    _remember(Book, "_parse_sheet", _sheet, 900)
    _remember_by_arguments("references_in", calculator, price_reach, tracer)
    _remember_by_arguments("parse", calculator, inspection)
    _remember_by_arguments("formula_digest", digests, inspection)
    _remember_by_arguments("unpack_digests", expected)
    _remember(rule_sets, "_amendment_in", _amendment, 100)
    _remember(build, "model_workbook", _workbook, 200)


def suspend(monkeypatch):
    """Makes the product do all its work afresh, for one test."""
    for owner, name, original in _originals:
        monkeypatch.setattr(owner, name, original)
