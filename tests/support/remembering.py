"""Lets tests share work that depends only on content: parsed files, calculations and workbooks.

Hundreds of tests open copies of a few workbooks with one cell changed. Each result is kept under
all that went into it, so a test gets just what the product would have worked out again.
"""

import hashlib
import pickle
from collections import OrderedDict
from dataclasses import replace
from functools import lru_cache

from builder.calculation.outcome import Outcome
from builder.files.xlsx.book import Book
from builder.files.xlsx.package import Package
from builder.inputs import input_file
from builder.language import rule_sets
from builder.rebuilding import kept_work
from builder.stored_formulas import calculator
from builder.tracing import tracer
from builder.verifying import expected, identification, inspection, price_reach
from builder.workbook import digests
from builder.workbook.notes_sheet import UsersWork
from builder.workbook.stored_description import DESCRIPTION
from cdcm._jobs import build

_LARGEST_PART = 3_000_000
_originals = []


def _replace(owner, name, function):
    _originals.append((owner, name, getattr(owner, name)))
    setattr(owner, name, function)


def _remember(owner, name, key_of, most, hand_over=lambda result, *arguments: result):
    """Wraps a function. `key_of` gives None for a call whose result is not to be kept.

    `hand_over` makes a copy of any result that the product may alter.
    """
    original, results = getattr(owner, name), OrderedDict()

    def remembering(*arguments):
        if (key := key_of(*arguments)) is None:
            return original(*arguments)
        if key not in results:
            results[key] = original(*arguments)
        results.move_to_end(key)
        if len(results) > most:
            results.popitem(last=False)
        return hand_over(results[key], *arguments)

    _replace(owner, name, remembering)


def _remember_by_arguments(name, *importers):
    """Wraps a function of texts alone, in each of the modules that use it most."""
    remembering = lru_cache(maxsize=150_000)(getattr(importers[0], name))
    for module in importers:
        _replace(module, name, remembering)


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


def _description(book):
    return _sheet(book, DESCRIPTION) if DESCRIPTION in book.parts else None


def _calculation(outcome, table):
    """A table's values follow from its inputs, and from the values of the tables that it reads."""
    given = outcome.inputs.get(table.name), [outcome[source.name] for source in table.sources]
    return table, hashlib.sha1(pickle.dumps(given)).digest()


def _store_values(values, outcome, table):
    """`calculate` also leaves its result in the outcome, where the product may alter it."""
    outcome[table.name] = values.copy()
    return outcome[table.name]


def _copy_source(source, *_):
    tables = {number: cells.copy() for number, cells in source.tables.items()}
    return replace(source, tables=tables, problems=source.problems.copy())


def start():
    _remember(Outcome, "calculate", _calculation, 30_000, _store_values)
    _remember(input_file, "_read_text", lambda *text_and_path: text_and_path, 150, _copy_source)
    _remember(identification, "read_stored", _description, 50)
    _remember(kept_work, "read_stored", _description, 10)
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
