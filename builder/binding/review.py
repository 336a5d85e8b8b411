"""The tables with which inputs are reviewed: each beside last year's, and one to sign off in."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from enum import IntEnum
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.binding.gathered_checks import RESULT
from builder.binding.shape import TableShape
from builder.language.axes import Axis, Edge, Pairs
from builder.language.definition import PASSED, WARNING, Definition, Reading, Renewal, Sheet
from builder.language.formula import (
    NOTHING,
    OTHERWISE,
    SELF,
    Formula,
    Operand,
    Table,
    Total,
    as_formula,
    cases,
    constants,
    ratio,
    rounded,
    sparse_entry,
    text_entry,
    when,
    worded,
)
from builder.language.operations import LABEL_OF_MAX
from builder.language.quantities import COUNT, TEXT, Range, Unit, UnitBy
from builder.language.text import is_filled

REVIEW = "review"
# The table of the review has this number. Last year's figures for table 1041 are in 5041.
REVIEW_NUMBER = 5000
REVIEW_SHEET = Sheet(
    "Review", range(REVIEW_NUMBER, 5001), "What there is to do, and where you sign it off.", False
)
LAST_YEAR_SHEET = Sheet("Last year", range(5001, 6000), "Each input beside last year's.", False)
# The rows of the review. The overlay fills it, once it knows which tables those are.
INPUT_TABLES: Axis[str] = Axis("input tables")
UNSIGNED, UNCHANGED = f"{WARNING}: not signed off", f"{WARNING}: still last year's"
SIGNER, TO_DO, REASON = "Signed off by", "To do", "If it is rightly unchanged, why"
LAST, THIS, _CHANGE, _SIZE = "Last year", "This year", "Change", "Size of the move"
_COUNT, _LARGEST, _WHERE, _RENEWED = "Figures changed", "Largest move", "Where", "Renewed"
_YEARS, _MOVE = Axis("years", [LAST, THIS, _CHANGE, _SIZE]), Unit("share", '0.0%;-0.0%;"-"')
_UNITS = {
    RESULT: TEXT._replace(width=26),
    SIGNER: TEXT._replace(width=14),
    TO_DO: TEXT._replace(width=44),
    _COUNT: COUNT._replace(width=9),
    _LARGEST: _MOVE._replace(width=9),
    _WHERE: TEXT._replace(width=44),
    _RENEWED: TEXT._replace(width=16),
    REASON: TEXT._replace(width=24),
}


class Review(IntEnum):
    """How much of a review a workbook has."""

    NONE = 0
    SIGN_OFF = 1
    WITH_LAST_YEAR = 2

    @staticmethod
    def among(sheets: Collection[str], numbers: Collection[int] = ()) -> Review:
        """Tells what a file has, from the names of its sheets or the numbers of its tables."""
        has = [
            sheet.name in sheets or any(number in sheet.numbers for number in numbers)
            for sheet in (REVIEW_SHEET, LAST_YEAR_SHEET)
        ]
        return Review.WITH_LAST_YEAR if has[1] else Review(has[0])


def row_for(table: TableShape | Definition) -> str:
    """Returns the label of an input table's row in the review."""
    return f"{table.title} ({table.number})"


def review_definitions(inputs: Sequence[BoundTable], review: Review) -> list[Definition]:
    """Defines the review of some input tables."""
    if review is Review.NONE:
        return []
    made = {t: _comparison(t) for t in inputs} if review is Review.WITH_LAST_YEAR else {}
    compared = {table: definition for table, definition in made.items() if definition}
    return [_summary(inputs, compared), *compared.values()]


def _comparison(table: BoundTable) -> Definition | None:
    """Lists a table's numeric inputs, one to a row, or returns None if that cannot be done."""
    units = {
        tuple(map(str, table.members_at(cell))): table.units[cell]
        for cell, entry in table.entries.items()
        if entry.allowed
    }
    if not units or len(table.dimensions) > 2 or table.number == REVIEW_NUMBER - 4000:
        return None
    sides = table.definition.rows, table.definition.columns
    axes = [a for x in sides for a in ([x.first, x.second] if isinstance(x, Pairs) else [x])]
    rows: Edge = table.title
    match [axis for axis in axes if isinstance(axis, Axis)]:
        case [one]:
            rows = one.where("inputs", lambda member: (str(member),) in units)
        case [one, other]:
            rows = Pairs("inputs", one, other, lambda a, b: (str(a), str(b)) in units)

    def unit_of(*members: Any) -> Unit:
        own = units[tuple(map(str, members[:-1]))]._replace(width=15)
        digits = "#,##0.0###" if "General" in own.number_format else own.number_format
        change = own._replace(number_format=f'+{digits};-{digits};"-"')
        return {_CHANGE: change, _SIZE: _MOVE}.get(members[-1], own)

    def last_year() -> Formula:
        # Rounding lets every spreadsheet agree on what has changed, and on the largest move.
        size = rounded(abs(ratio(SELF[_CHANGE], SELF[LAST], when(SELF[THIS] == 0, 0, 1))), 9)
        return cases(
            {
                LAST: sparse_entry(Range()),
                THIS: Table(table.name),
                _CHANGE: SELF[THIS] - SELF[LAST],
                _SIZE: worded(size, "the change as a share of last year's, or 100% if that was 0"),
            }
        )

    return Definition(
        f"{table.name}_last_year",
        table.number + 4000,
        f"{table.title}, beside last year's",
        last_year,
        f"No price depends on last year's figures. Type this year's in table {table.number}.",
        rows,
        _YEARS,
        unit=UnitBy(None, unit_of, table.unit_name),
        source="last year's inputs",
        reading=Reading(headings_decide=True, is_sparse=True),
        renewal=Renewal.ONE_OFF,
        also_uses=(table.name,),
    )


def _summary(inputs: Sequence[BoundTable], compared: Mapping[BoundTable, Definition]) -> Definition:
    tables = {row_for(table): table for table in inputs}
    shown = list(_UNITS) if compared else [RESULT, SIGNER, TO_DO]
    columns = Axis("findings", shown)

    def from_each(formula: Callable[[Table, Edge], Formula], words: str) -> Formula:
        found = {row_for(t): formula(Table(d.name)[_SIZE], d.rows) for t, d in compared.items()}
        return cases({**{row: worded(f, words) for row, f in found.items()}, OTHERWISE: NOTHING})

    def reduced(reduction: str, term: Formula, rows: Edge, alone: Operand) -> Formula:
        return as_formula(alone) if isinstance(rows, str) else Total(term, rows, None, reduction)

    def where(size: Table, rows: Edge) -> Formula:
        return when(SELF[_COUNT] > 0, reduced(LABEL_OF_MAX, size, rows, "its only figure"), "-")

    def review() -> Formula:
        unsigned = when(is_filled(SELF[TO_DO]), UNSIGNED, PASSED)
        state = when(is_filled(SELF[SIGNER]), f"{PASSED}: signed off", unsigned)
        formulas: dict[Any, Formula] = dict.fromkeys([SIGNER, TO_DO], text_entry(lambda *_: ""))
        if compared:
            yearly = [row_for(t) for t in compared if t.definition.renewal is Renewal.YEARLY]
            is_stale = (SELF[_COUNT] == 0) * (1 - is_filled(SELF[REASON])) > 0
            words = "a warning if nothing has changed and no reason is given, or else as below"
            stale = worded(when(is_stale, UNCHANGED, state), words)
            formulas |= {
                (
                    RESULT,
                    INPUT_TABLES.where("tables renewed every year", yearly.__contains__),
                ): stale,
                REASON: text_entry(lambda *_: ""),
                _COUNT: from_each(
                    lambda size, rows: reduced("SUM", size > 0, rows, size > 0),
                    "how many of its figures differ from last year's",
                ),
                _LARGEST: from_each(
                    lambda size, rows: reduced("MAX", size, rows, size), "the largest move's size"
                ),
                _WHERE: from_each(where, "the row that has that move"),
                _RENEWED: constants(lambda row, _: tables[row].definition.renewal.value),
            }
        words = "a warning if there is something to do, until someone signs it off"
        return cases({**formulas, RESULT: worded(state, words)})

    return Definition(
        REVIEW,
        REVIEW_NUMBER,
        "Review of the inputs",
        review,
        "Do what each row asks, and then type your name or initials beside it.",
        INPUT_TABLES,
        columns,
        unit=UnitBy(columns, _UNITS.__getitem__),
        reading=Reading(headings_decide=True, is_sparse=True),
        renewal=Renewal.ONE_OFF,
        also_uses=tuple(definition.name for definition in compared.values()),
    )
