"""Finds what a user's formula depends on, besides the values of the cells that it names."""

from typing import NamedTuple

from builder.files.references import CellRange, References, calls_in, range_of, tokens_of
from builder.stored_formulas.functions import KNOWN_FUNCTIONS

# These functions depend on more than the cells they read, such as the time or the file.
_UNSTEADY = frozenset([
    "AGGREGATE", "CELL", "FORMULATEXT", "GETPIVOTDATA", "INFO", "ISFORMULA", "NOW", "RAND",
    "RANDARRAY", "RANDBETWEEN", "RTD", "SHEET", "SHEETS", "STOCKHISTORY", "SUBTOTAL", "TODAY",
    "WEBSERVICE",
])  # fmt: skip
# These functions notice whether a cell has a formula. SUBTOTAL, for one, skips other subtotals.
_READ_FORMULAS = frozenset(["AGGREGATE", "ANCHORARRAY", "FORMULATEXT", "ISFORMULA", "SUBTOTAL"])
_BY_POSITION = frozenset(["CELL", "COLUMN", "ROW"])
_ADD_INS = "_XLL.", "_XLUDF.", "_XLWS.PY", "_XLFN._XLWS.PY"
_ALL, _FIRST, _LATER, _ODD = slice(None), slice(1), slice(1, None), slice(0, None, 2)
# The arguments in which each common function takes a range whole, and not one cell of it.
_TAKES_RANGES = {
    **dict.fromkeys(["AVERAGE", "COUNT", "COUNTA", "MAX", "MEDIAN", "MIN", "PRODUCT", "SUM"], _ALL),
    **dict.fromkeys(["COLUMNS", "COUNTBLANK", "INDEX", "IRR", "LARGE", "ROWS", "SMALL"], _FIRST),
    "NPV": _LATER,
    **dict.fromkeys(["HLOOKUP", "LOOKUP", "MATCH", "SUBTOTAL", "VLOOKUP", "XLOOKUP"], _LATER),
    **dict.fromkeys(["AVERAGEIF", "COUNTIF", "COUNTIFS", "SUMIF"], _ODD),
}


class Traits(NamedTuple):
    """The ways in which a formula's result can change while its cells keep their values."""

    # It depends on the time, on chance or on something else outside its cells.
    is_unsteady: bool
    # It may give another result if it or its cells are moved, as ROW() does.
    depends_on_its_place: bool
    # It picks cells as it is calculated, or names them in text, as HYPERLINK("#Input!B9") does.
    has_unnamed_cells: bool
    may_skip_hidden_rows: bool
    # It may give another result if a formula that it reads is replaced by its value.
    reads_formulas: bool
    # It calls a function that could be one of the workbook's macros.
    may_call_a_macro: bool


def traits_of(formula: str, found: References) -> Traits:
    """Returns the traits of a formula, given the references that were `found` in it."""
    bare = {name.rpartition(".")[2] for name in found.functions}
    links_within = "HYPERLINK" in bare and any(
        token[0].startswith('"#') for token in tokens_of(formula)
    )
    return Traits(
        is_unsteady=bool(bare & _UNSTEADY) or any(f.startswith(_ADD_INS) for f in found.functions),
        depends_on_its_place=bool(bare & _BY_POSITION) or _may_intersect(formula, found.ranges),
        has_unnamed_cells=bool(found.unfollowed) or links_within,
        may_skip_hidden_rows=bool(bare & {"SUBTOTAL", "AGGREGATE"}),
        reads_formulas=bool(bare & _READ_FORMULAS),
        may_call_a_macro=any(not f.startswith("_XLFN.") for f in found.functions - KNOWN_FUNCTIONS),
    )


def _may_intersect(formula: str, ranges: list[CellRange]) -> bool:
    """Whether Excel may reduce a range to the one cell in the formula's row or column.

    Excel calls this implicit intersection. It does not happen in an array formula.
    """
    if formula.startswith("{") or all(cells.is_one_cell for cells in ranges):
        return False
    taken_whole: set[int] = set()
    for function, arguments in calls_in(formula):
        if function == "SUMPRODUCT":
            taken_whole.update(token.start() for tokens in arguments for token in tokens)
        elif function == "SUMIFS":
            arguments = [arguments[0], *arguments[1::2]]
        else:
            arguments = arguments[_TAKES_RANGES.get(function, slice(0))]
        taken_whole.update(tokens[0].start() for tokens in arguments if len(tokens) == 1)
    others = (x for x in tokens_of(formula) if x["reference"] and x.start() not in taken_whole)
    return not all(range_of(reference, "").is_one_cell for reference in others)
