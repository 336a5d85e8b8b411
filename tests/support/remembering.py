"""Lets tests share work that depends only on content: parsed files, amendments and workbooks.

Hundreds of tests open copies of a few workbooks with one cell changed. Each result is kept under
all that went into it, so a test gets just what the product would have worked out again.
"""

from collections import OrderedDict

from builder.files.xlsx.book import Book
from builder.files.xlsx.package import Package
from builder.language import rule_sets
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
    _remember(Book, "grid", _sheet, 900)
    _remember(rule_sets, "_amendment_in", _amendment, 100)
    _remember(build, "model_workbook", _workbook, 200)


def suspend(monkeypatch):
    """Makes the product do all its work afresh, for one test."""
    for owner, name, original in _originals:
        monkeypatch.setattr(owner, name, original)
