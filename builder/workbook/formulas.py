"""Spells a block's formula for each of its cells, in the subset that every spreadsheet shares."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import repeat
from operator import floordiv, mod, sub

from builder.binding.bound_table import Block, BoundTable
from builder.binding.excel_limits import MOST_ARGUMENTS
from builder.binding.shape import TableShape, picked
from builder.binding.terms import Apply, Fixed, Lookup, Sum, Term, factors
from builder.files.cells import Address, column_letters, sheet_prefix
from builder.labels import exact
from builder.language.operations import (
    ADDITION,
    ATOM,
    COMPARISON,
    LABEL_OF_MAX,
    LISTED_REDUCTIONS,
    OPERATIONS,
    POWER,
    PRODUCT,
)

# Gives the placeholder for a lookup or a sum that must bind at least so tightly.
_Slot = Callable[[Lookup | Sum, int], str]


def _template(term: Term, binding: int, slot: _Slot) -> str:
    """The formula as a format string, in brackets if it binds more loosely than `binding`."""
    if isinstance(term, Lookup | Sum):
        return slot(term, binding)
    if isinstance(term, Fixed):
        if isinstance(term.value, str):
            return '"' + term.value.replace('"', '""').replace("{", "{{").replace("}", "}}") + '"'
        text, precedence = exact(term.value).upper(), ADDITION if term.value < 0 else ATOM
    else:
        assert isinstance(term, Apply)
        text, precedence = _applied(term, slot)
    return text if precedence >= binding else f"({text})"


def _applied(term: Apply, slot: _Slot) -> tuple[str, int]:
    def part(n: int, binding: int = COMPARISON) -> str:
        return _template(term.operands[n], binding, slot)

    operation, precedence = term.operation, OPERATIONS[term.operation].precedence
    if operation == "ratio":
        return f"IF({part(1, ADDITION)}=0,{part(2)},{part(0, PRODUCT)}/{part(1, POWER)})", ATOM
    if operation == "negate":
        return f"-{part(0, ATOM)}", precedence
    if precedence < ATOM:
        left = precedence + (precedence in (COMPARISON, POWER))
        return f"{part(0, left)}{operation}{part(1, precedence + 1)}", precedence
    # MIN and MAX would skip an empty cell, where everything else reads it as 0.
    zero = ["+0" if operation in ("MIN", "MAX") and _may_be_empty(o) else "" for o in term.operands]
    return f"{operation}({','.join(part(n) + end for n, end in enumerate(zero))})", ATOM


def _may_be_empty(term: Term) -> bool:
    if isinstance(term, Lookup):
        return term.shape.has_entries or not all(term.shape.live[cell] for cell in term.cells)
    return isinstance(term, Sum) or (isinstance(term, Apply) and term.operation == "IF")


class FormulaWriter:
    """Spells formulas. `verify` spells those of tagged tables again, so they must not change."""

    def __init__(self, first_cells: Mapping[int, Address]) -> None:
        """Prepares to write formulas for tables that start at these cells, by table number."""
        self._first_cells = first_cells
        self._names = cache(self._cell_names)

    def formulas(self, table: BoundTable, block: Block) -> list[str]:
        assert block.term
        return self._spelt(block.term, COMPARISON, table, block.cells, "=")

    def _cell_names(self, shape: TableShape, row_anchor: str, column_anchor: str) -> list[str]:
        first_row = self._first_cells[shape.number].row + 1
        columns = [column_anchor + column_letters(n + 1) + row_anchor for n in range(shape.width)]
        rows = map(str, range(first_row, first_row + len(shape.rows)))
        return [column + row for row in rows for column in columns]

    def _spelling(
        self, shape: TableShape, cells: Sequence[int], table: TableShape, owners: Sequence[int]
    ) -> tuple[str, list[str]]:
        """The sheet prefix and cell names to use, anchored so that the block could be filled."""
        rows, columns = (
            _stays(
                list(map(part, cells, repeat(shape.width))), map(part, owners, repeat(table.width))
            )
            for part in (floordiv, mod)
        )
        sheet = self._first_cells[shape.number].sheet
        prefix = "" if sheet == self._first_cells[table.number].sheet else sheet_prefix(sheet)
        return prefix, self._names(shape, "$" if rows else "", "$" if columns else "")

    def _spelt(
        self, term: Term, binding: int, table: TableShape, owners: Sequence[int], start: str = ""
    ) -> list[str]:
        slots: dict[object, int] = {}
        texts: list[list[str]] = []

        def slot(part: Lookup | Sum, binding: int) -> str:
            key = part if isinstance(part, Lookup) else (part, binding)
            if key not in slots:
                slots[key] = len(texts)
                if isinstance(part, Lookup):
                    prefix, names = self._spelling(part.shape, part.cells, table, owners)
                    texts.append([prefix + name for name in picked(names, part.cells)])
                else:
                    texts.append(self._sums(part, binding, table, owners))
            return f"{{{slots[key]}}}"

        template = start + _template(term, binding, slot)
        return list(map(template.format, *texts)) if texts else [template.format()] * len(owners)

    def _sums(
        self, total: Sum, binding: int, table: TableShape, owners: Sequence[int]
    ) -> list[str]:
        term_owners = [o for o, n in zip(owners, total.counts, strict=True) for _ in range(n)]
        if total.reduction in LISTED_REDUCTIONS:
            zero = "+0" if total.reduction == "MIN" and _may_be_empty(total.term) else ""
            terms = [text + zero for text in self._spelt(total.term, ADDITION, table, term_owners)]
            return [f"{total.reduction}({','.join(terms[a:b]) or 0})" for a, b in total.extents]
        if total.reduction != "SUM":
            return [self._greatest(total, table, *extent) for extent in total.extents]
        if total.is_over_ranges:
            pieces = self._by_ranges(total, table, owners)
        else:
            terms = self._spelt(total.term, PRODUCT, table, term_owners)
            pieces = [[(text, PRODUCT) for text in terms[a:b]] for a, b in total.extents]
        sums = []
        for parts in pieces:
            text = "+".join([part for part, _ in parts]) or "0"
            precedence = ADDITION if len(parts) > 1 else parts[0][1] if parts else ATOM
            sums.append(text if precedence >= binding else f"({text})")
        return sums

    def _greatest(self, total: Sum, table: TableShape, start: int, end: int) -> str:
        """Spells the greatest figure in a column, or the label of the first row that has it."""
        column = total.term
        assert isinstance(column, Lookup)
        prefix, names = self._spelling(column.shape, [0], table, [0])
        figures = f"{prefix}{names[column.cells[start]]}:{names[column.cells[end - 1]]}"
        if total.reduction != LABEL_OF_MAX:
            return f"MAX({figures})"
        labels = re.sub(r"[A-Z]+(?=\d+(?::|$))", "A", figures)
        return f"INDEX({labels},MATCH(MAX({figures}),{figures},0),1)"

    def _by_ranges(
        self, total: Sum, table: TableShape, owners: Sequence[int]
    ) -> list[list[tuple[str, int]]]:
        """Each sum as parts to add: a range function for each run of terms that line up."""
        lookups = list(dict.fromkeys(total.term.lookups()))
        with_terms = [n for n, count in enumerate(total.counts) if count]
        firsts, first_owners = (
            [total.extents[n][0] for n in with_terms],
            [owners[n] for n in with_terms],
        )
        ranges = [
            (*self._spelling(x.shape, picked(x.cells, firsts), table, first_owners), x.cells)
            for x in lookups
        ]

        def slot(part: Lookup | Sum, _: int) -> str:
            return f"{{{lookups.index(part)}}}"  # type: ignore[arg-type]

        one_term, in_product = _template(total.term, PRODUCT, slot), _template(total.term, 0, slot)
        is_product = all(isinstance(factor, Lookup) for factor in factors(total.term))
        is_bare = isinstance(total.term, Lookup)
        pieces: list[list[tuple[str, int]]] = []
        for start, end in total.extents:
            parts = []
            for first, last in _runs(lookups, start, end):
                references = [
                    prefix + names[a] if a == b else f"{prefix}{names[a]}:{names[b]}"
                    for prefix, names, cells in ranges
                    for a, b in [(cells[first], cells[last])]
                ]
                if first == last or is_bare:
                    parts.append((one_term.format(*references), ATOM if is_bare else PRODUCT))
                elif is_product and all(":" in reference for reference in references):
                    parts.append((f"SUMPRODUCT({','.join(references)})", ATOM))
                else:
                    parts.append((f"SUMPRODUCT({in_product.format(*references)})", ATOM))
            if is_bare and end - start > 1:
                texts = [text for text, _ in parts]
                parts = [
                    (f"SUM({','.join(texts[n : n + MOST_ARGUMENTS])})", ATOM)
                    for n in range(0, len(texts), MOST_ARGUMENTS)
                ]
            pieces.append(parts)
        return pieces


def _stays(places: Sequence[int], own_places: Iterable[int]) -> bool:
    """Whether a reference mostly stays put across a block, instead of moving with its cell."""
    least = 2 * len(set(places))
    return least <= len(places) and least <= len(set(map(sub, places, own_places)))


def _runs(lookups: Sequence[Lookup], start: int, end: int) -> list[tuple[int, int]]:
    """The first and last term of each run in which all lookups that move fill one shape."""
    if end - start > 1 and _line_up(lookups, start, end):
        return [(start, end - 1)]
    runs = []
    while start < end:
        stop = start + 1
        while stop < end and _line_up(lookups, start, stop + 1):
            stop += 1
        runs.append((start, stop - 1))
        start = stop
    return runs


def _line_up(lookups: Sequence[Lookup], start: int, end: int) -> bool:
    shapes = set()
    for lookup in lookups:
        cells, width = lookup.cells[start:end], lookup.shape.width
        first, last = cells[0], cells[-1]
        if first == last and cells.count(first) == len(cells):
            continue
        across, down = last % width - first % width + 1, last // width - first // width + 1
        if across * down != len(cells) or across < 1:
            return False
        if across == 1 or down == 1:
            whole = list(range(first, last + 1, width if across == 1 else 1))
        else:
            whole = [row + n for row in range(first, last + 1, width) for n in range(across)]
        if cells != whole:
            return False
        shapes.add((across, down))
    return len(shapes) == 1
