"""Writes the Excel formula of each cell in a block, using only what every spreadsheet supports."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import repeat
from operator import floordiv, mod, sub

from builder.binding.bound_table import Block, BoundTable
from builder.binding.excel_limits import MOST_ARGUMENTS
from builder.binding.shape import TableShape, items_at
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

# Returns the placeholder, such as {0}, for a lookup or a sum. The int is the lowest precedence that
# needs no brackets there.
_Slot = Callable[[Lookup | Sum, int], str]


def _template(term: Term, binding: int, slot: _Slot) -> str:
    """Returns a term as a format string, with a placeholder from `slot` for each lookup or sum.

    The result is in brackets if the term's precedence is lower than `binding`.
    """
    if isinstance(term, Lookup | Sum):
        return slot(term, binding)
    if isinstance(term, Fixed):
        if isinstance(term.value, str):
            return '"' + term.value.replace('"', '""').replace("{", "{{").replace("}", "}}") + '"'
        text, precedence = exact(term.value).upper(), ADDITION if term.value < 0 else ATOM
    else:
        assert isinstance(term, Apply)
        text, precedence = _operation_template(term, slot)
    return text if precedence >= binding else f"({text})"


def _operation_template(term: Apply, slot: _Slot) -> tuple[str, int]:
    """Returns the format string for an operation on its operands, and that string's precedence."""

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
    """Whether a term may come out as a bare reference to an empty cell."""
    if isinstance(term, Lookup):
        return term.shape.has_entries or not all(term.shape.live[cell] for cell in term.cells)
    return isinstance(term, Sum) or (isinstance(term, Apply) and term.operation == "IF")


class FormulaWriter:
    """Writes bound formulas as Excel formulas.

    `verify` writes a tagged table's formulas again to check old files, so the text must not change.
    """

    def __init__(self, first_cells: Mapping[int, Address]) -> None:
        """Prepares to write formulas for tables that start at these cells, by table number."""
        self._first_cells = first_cells
        self._names = cache(self._cell_names)

    def formulas(self, table: BoundTable, block: Block) -> list[str]:
        """Returns the Excel formula of each cell in a block, in the block's order."""
        assert block.term
        return self._spell_term(block.term, COMPARISON, table, block.cells, "=")

    def _cell_names(self, shape: TableShape, row_anchor: str, column_anchor: str) -> list[str]:
        """Lists the addresses, such as B$7, of a table's cells. Each anchor is "$" or ""."""
        first_row = self._first_cells[shape.number].row + 1
        columns = [column_anchor + column_letters(n + 1) + row_anchor for n in range(shape.width)]
        rows = map(str, range(first_row, first_row + len(shape.rows)))
        return [column + row for row in rows for column in columns]

    def _prefix_and_addresses(
        self, shape: TableShape, cells: Sequence[int], table: TableShape, owners: Sequence[int]
    ) -> tuple[str, list[str]]:
        """Returns the sheet prefix, and the address of every cell, for references to `shape`.

        The cells `owners` of `table` read `cells` of `shape`. The addresses have $ signs where they
        would be needed to drag one formula over the whole block.
        """
        rows, columns = (
            _needs_anchor(
                list(map(part, cells, repeat(shape.width))), map(part, owners, repeat(table.width))
            )
            for part in (floordiv, mod)
        )
        sheet = self._first_cells[shape.number].sheet
        prefix = "" if sheet == self._first_cells[table.number].sheet else sheet_prefix(sheet)
        return prefix, self._names(shape, "$" if rows else "", "$" if columns else "")

    def _spell_term(
        self, term: Term, binding: int, table: TableShape, owners: Sequence[int], start: str = ""
    ) -> list[str]:
        """Returns a term's Excel text, after `start`, for each of the cells `owners` of `table`."""
        slots: dict[object, int] = {}
        texts: list[list[str]] = []

        def slot(part: Lookup | Sum, binding: int) -> str:
            key = part if isinstance(part, Lookup) else (part, binding)
            if key not in slots:
                slots[key] = len(texts)
                if isinstance(part, Lookup):
                    prefix, names = self._prefix_and_addresses(
                        part.shape, part.cells, table, owners
                    )
                    texts.append([prefix + name for name in items_at(names, part.cells)])
                else:
                    texts.append(self._sums(part, binding, table, owners))
            return f"{{{slots[key]}}}"

        template = start + _template(term, binding, slot)
        return list(map(template.format, *texts)) if texts else [template.format()] * len(owners)

    def _sums(
        self, total: Sum, binding: int, table: TableShape, owners: Sequence[int]
    ) -> list[str]:
        """Returns the Excel text of a sum or other reduction, for each of the cells `owners`."""
        term_owners = [o for o, n in zip(owners, total.counts, strict=True) for _ in range(n)]
        if total.reduction in LISTED_REDUCTIONS:
            zero = "+0" if total.reduction == "MIN" and _may_be_empty(total.term) else ""
            terms = [
                text + zero for text in self._spell_term(total.term, ADDITION, table, term_owners)
            ]
            return [f"{total.reduction}({','.join(terms[a:b]) or 0})" for a, b in total.extents]
        if total.reduction != "SUM":
            return [self._greatest(total, table, *extent) for extent in total.extents]
        if total.is_over_ranges:
            pieces = self._by_ranges(total, table, owners)
        else:
            terms = self._spell_term(total.term, PRODUCT, table, term_owners)
            pieces = [[(text, PRODUCT) for text in terms[a:b]] for a, b in total.extents]
        sums = []
        for parts in pieces:
            text = "+".join([part for part, _ in parts]) or "0"
            precedence = ADDITION if len(parts) > 1 else parts[0][1] if parts else ATOM
            sums.append(text if precedence >= binding else f"({text})")
        return sums

    def _greatest(self, total: Sum, table: TableShape, start: int, end: int) -> str:
        """Returns Excel text for a column's greatest figure, or for that figure's row label."""
        column = total.term
        assert isinstance(column, Lookup)
        prefix, names = self._prefix_and_addresses(column.shape, [0], table, [0])
        figures = f"{prefix}{names[column.cells[start]]}:{names[column.cells[end - 1]]}"
        if total.reduction != LABEL_OF_MAX:
            return f"MAX({figures})"
        labels = re.sub(r"[A-Z]+(?=\d+(?::|$))", "A", figures)
        return f"INDEX({labels},MATCH(MAX({figures}),{figures},0),1)"

    def _by_ranges(
        self, total: Sum, table: TableShape, owners: Sequence[int]
    ) -> list[list[tuple[str, int]]]:
        """Returns, for each cell in `owners`, the parts of its sum as (Excel text, precedence).

        Terms that read neighbouring cells become one SUM or SUMPRODUCT over ranges.
        """
        lookups = list(dict.fromkeys(total.term.lookups()))
        with_terms = [n for n, count in enumerate(total.counts) if count]
        firsts, first_owners = (
            [total.extents[n][0] for n in with_terms],
            [owners[n] for n in with_terms],
        )
        ranges = [
            (
                *self._prefix_and_addresses(
                    x.shape, items_at(x.cells, firsts), table, first_owners
                ),
                x.cells,
            )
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


def _needs_anchor(places: Sequence[int], owner_places: Iterable[int]) -> bool:
    """Whether references mostly keep to fixed rows or columns across a block, and so need a $.

    `places` are the rows or columns that are read. `owner_places` are those of the cells that read.
    """
    least = 2 * len(set(places))
    return least <= len(places) and least <= len(set(map(sub, places, owner_places)))


def _runs(lookups: Sequence[Lookup], start: int, end: int) -> list[tuple[int, int]]:
    """Splits the terms from `start` up to `end` into runs that can be written over ranges.

    Returns the first and last term of each run.
    """
    if end - start > 1 and _can_be_ranges(lookups, start, end):
        return [(start, end - 1)]
    runs = []
    while start < end:
        stop = start + 1
        while stop < end and _can_be_ranges(lookups, start, stop + 1):
            stop += 1
        runs.append((start, stop - 1))
        start = stop
    return runs


def _can_be_ranges(lookups: Sequence[Lookup], start: int, end: int) -> bool:
    """Whether the terms from `start` up to `end` can be written over ranges.

    Each lookup must read either one cell throughout, or a rectangle in order. There must be a
    rectangle, and all rectangles must have the same shape.
    """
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
