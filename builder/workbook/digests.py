"""Makes short hashes of cells, called digests, which stay the same when any program saves a file.

They are part of the workbook format. A sheet's digests are one string, with a comma between rows.
In a row, a dot skips a cell, and any other cell is a letter for its kind and five hex digits.
"""

import re
import zlib
from collections.abc import Collection, Mapping
from functools import lru_cache

from builder.binding.bound_table import CONSTANT, FORMULA, BoundTable
from builder.files.cells import Position, sheet_prefix
from builder.stored_formulas.parsing import in_one_spelling, parse
from builder.workbook.sheet_plan import BUILD_WARNINGS, LABEL, PROSE, Planned
from builder.workbook.styles import Style

_LETTERS = {FORMULA: "F", CONSTANT: "C", LABEL: "L", PROSE: "N", BUILD_WARNINGS: "W"}
_KINDS = {letter: kind for kind, letter in _LETTERS.items()}
_ENTRY = re.compile(r"\.|([A-Z])([0-9a-f]{5})")
_REFERENCE = re.compile(r"((?:'[^']+'!|\b\w+!|\b)[A-Z]{1,3}\d+(?::[A-Z]+\d+)?)\b")


class Digest(str):
    """The digest of what a cell should hold, where the content itself is not at hand."""


def _hashed(text: str) -> str:
    return "%05x" % (zlib.crc32(text.encode("utf-8", "replace")) & 0xFFFFF)


@lru_cache(maxsize=4096)
def constant_digest(value: object) -> str:
    """Returns the digest of text, ignoring its spacing, or of a number to 15 significant digits."""
    return _hashed(f"={value:.15g}" if isinstance(value, float) else " ".join(str(value).split()))


def digest_of(content: object) -> str:
    """Returns the digest of a label, note or constant. A `Digest` is returned unchanged."""
    return content if isinstance(content, Digest) else constant_digest(content)


def formula_digest(formula: str, sheet: str) -> str:
    """Returns the digest of a formula on `sheet`, ignoring $ signs and that sheet's prefix.

    References must be spelt as the builder writes them, or as `with_plain_references` does.
    """
    pieces = _REFERENCE.split(formula.replace("$", "").replace(sheet_prefix(sheet), ""))
    return _hashed(" ".join([_shape("A1".join(pieces[::2])), *pieces[1::2]]))


@lru_cache(maxsize=1024)
def _shape(formula: str) -> str:
    """Returns a formula in one standard spelling, or unchanged if it cannot be parsed.

    The caller replaces every reference with A1, so that thousands of formulas share a few parses.
    """
    tree = parse(formula, "")
    return formula if tree is None else in_one_spelling(tree)


def pack_digests(
    cells: Mapping[Position, Planned], sheet: str, left_out: Collection[BoundTable] = ()
) -> str:
    """Writes the digests of a sheet's cells as one string, but for the figures of some tables."""
    wanted = sorted([at for at, p in cells.items() if p.cell is None or p.table not in left_out])
    rows = [""] * (wanted[-1][0] + 1 if wanted else 1)
    last_row = next_column = 0
    for row, column in wanted:
        kind, content, _, _, _ = cells[row, column]
        if letter := _LETTERS.get(kind):
            skipped = column - next_column if row == last_row else column
            is_formula = kind == FORMULA
            digest = formula_digest(str(content), sheet) if is_formula else constant_digest(content)
            rows[row] += f"{'.' * skipped}{letter}{digest}"
            last_row, next_column = row, column + 1
    return ",".join(rows)


def unpack_digests(digests: str) -> dict[Position, Planned]:
    """Reads a sheet's digests back, as a plan that knows each cell's kind but not its content."""
    return {
        (row, column): Planned(_KINDS[entry[1]], Digest(entry[2]), Style("plain"))
        for row, line in enumerate(digests.split(","))
        for column, entry in enumerate(_ENTRY.finditer(line))
        if entry[1] in _KINDS
    }
