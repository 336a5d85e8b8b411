"""Rewrites the references in a user's formula, so that it works in a rebuilt workbook."""

from functools import cached_property
from typing import NamedTuple

from builder.errors import Error
from builder.files.references import (
    CellRange,
    References,
    Token,
    range_of,
    references_in,
    rewrite_references,
    shift_reference,
)
from builder.files.xlsx.book import Book
from builder.labels import listed
from builder.rebuilding.cell_map import CellMap, Move
from builder.rebuilding.formula_traits import Traits, traits_of


class Followed(NamedTuple):
    """A user's formula as the new workbook will have it."""

    formula: str
    ranges: list[CellRange]
    # The formula's stored value may be out of date, even if no cell of Notes has changed.
    is_stale: bool
    reads_a_calculated_cell: bool
    traits: Traits
    calls_a_function: bool
    # Why the formula may no longer mean what it did, or "".
    caution: str


class Follower:
    """Moves a user's formulas to the new workbook, and says which may change their meaning."""

    def __init__(self, book: Book, cell_map: CellMap) -> None:
        self._book, self.cell_map = book, cell_map

    @cached_property
    def _lost_setting(self) -> str:
        """Names any way of calculating that the old workbook has and the new one lacks, or ""."""
        settings = {
            "precision as displayed": self._book.rounds_as_shown,
            "iterative calculation": self._book.iterates,
            "the 1904 date system": self._book.counts_from_1904,
        }
        return listed([name for name, is_on in settings.items() if is_on])

    def follow(self, formula: str, home: str) -> Followed:
        """Returns a formula from the sheet `home`, with its references moved to the new workbook.

        Raises `Error`, with the reason, if the formula cannot be kept.
        """
        found = references_in(formula, home)
        if formula == "{=}":
            raise Error("is a what-if data table, which a rebuild does not keep")
        if found.reads_outside:
            raise Error("reads another workbook, or a range that is formatted as a table")
        if (found.names | found.functions) & self._book.defined_names:
            raise Error("uses a defined name, which a rebuild does not keep")
        if found.spans_sheets and not self.cell_map.loses_nothing:
            raise Error("reads a run of sheets, on which cells may have moved")
        moves = list(map(self.cell_map.move_of, found.ranges))
        has_moved = any(move.down or move.across for move in moves)

        def moved(reference: Token) -> str:
            return shift_reference(reference, *self.cell_map.move_of(range_of(reference, home))[:2])

        new = rewrite_references(formula, moved) if has_moved else formula
        traits = traits_of(formula, found)
        caution = self._caution(found, traits, moves)
        return Followed(
            formula=new,
            ranges=references_in(new, home).ranges if has_moved else found.ranges,
            is_stale=bool(caution or found.unfollowed or traits.is_unsteady)
            or any(move.has_new_values for move in moves),
            reads_a_calculated_cell=any(move.is_calculated for move in moves),
            traits=traits,
            calls_a_function=bool(found.functions),
            caution=caution,
        )

    def _caution(self, found: References, traits: Traits, moves: list[Move]) -> str:
        """Returns why a formula whose ranges make these `moves` may change its meaning, or ""."""
        if traits.has_unnamed_cells and not self.cell_map.loses_nothing:
            return "it does not name all its cells, and the rebuild may have moved or dropped some"
        if traits.depends_on_its_place and any(move.down or move.across for move in moves):
            return "it may depend on which rows or columns its cells are in, and they have moved"
        if any(move.has_other_figures for move in moves):
            return "its range now takes in other figures, titles or notes than it did"
        if any(move.is_outgrown for move in moves):
            return "its range took in a whole table, which now has more rows or columns"
        if text := max((move.changed_text for move in moves), default=""):
            return f"it reads {text}"
        if traits.may_call_a_macro and self._book.has_macros:
            return "it may call a macro, and a rebuild keeps none"
        if traits.may_skip_hidden_rows and self._may_read_hidden_rows(found):
            return "it may pass over hidden rows, and a rebuild shows every row"
        if self._lost_setting:
            return f"the old workbook used {self._lost_setting}, and the new one does not"
        return ""

    def _may_read_hidden_rows(self, found: References) -> bool:
        """Whether any sheet that a formula reads, or may read, has a hidden row."""
        named = {cells.sheet.casefold() for cells in found.ranges}
        sheets = (x for x in self._book.sheet_names if found.unfollowed or x.casefold() in named)
        return any(self._book.grid(sheet).hidden_rows for sheet in sheets)
