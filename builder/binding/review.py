"""The tables with which inputs are reviewed: each beside last year's, and one to sign off in."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from enum import Flag
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.binding.core import Core
from builder.binding.gathered_checks import RESULT
from builder.binding.shape import TableShape
from builder.language.axes import Axis, Edge, Pairs
from builder.language.definition import PASSED, WARNING, Definition, Reading, Renewal, Sheet
from builder.language.formula import (
    NOTHING,
    OTHERWISE,
    SELF,
    Call,
    Formula,
    Table,
    Total,
    cases,
    constants,
    greater,
    ratio,
    rounded,
    sparse_entry,
    text_entry,
    total,
    when,
    worded,
)
from builder.language.operations import LABEL_OF_MAX
from builder.language.quantities import COUNT, DUST, TEXT, Range, Unit, UnitBy
from builder.language.text import is_filled, replaced

REVIEW, APPROVAL, AS_ISSUED = "review", "approval", "as_issued"
# Last year's tables lie between the first two numbers: table 5041 goes with input table 1041.
REVIEW_NUMBER, ISSUED_NUMBER, APPROVAL_NUMBER = 5000, 5998, 5999
REVIEW_SHEET = Sheet(
    "Review",
    range(REVIEW_NUMBER, APPROVAL_NUMBER + 1, APPROVAL_NUMBER - REVIEW_NUMBER),
    "What there is to do, and where you sign it off.",
    is_workings=False,
)
LAST_YEAR_SHEET = Sheet(
    "Last year", range(REVIEW_NUMBER + 1, ISSUED_NUMBER), "Each input beside last year's.", False
)
REQUEST_SHEET = Sheet(
    "Request", range(ISSUED_NUMBER, APPROVAL_NUMBER), "A record of the inputs as issued.", False
)
REVIEW_SHEETS = REVIEW_SHEET, LAST_YEAR_SHEET, REQUEST_SHEET
# The rows of the review, one for each input table. `binding.model` fills them in for each model.
INPUT_TABLES: Axis[str] = Axis("input tables")
UNSIGNED, UNCHANGED = f"{WARNING}: not signed off", f"{WARNING}: still last year's"
UNANSWERED = f"{WARNING}: not answered"
NOT_GIVEN, OTHER_PRICES = f"{WARNING}: none", f"{WARNING}: differs"
SIGNER, TO_DO, REASON = "Signed off by", "To do", "If it is rightly unchanged, why"
APPROVER, APPROVED_CHECKSUM, _TYPED = "Approved by", "Checksum of the approved prices", "Approval"
APPROVAL_ROWS = Axis("details of the approval", [APPROVER, APPROVED_CHECKSUM])
LAST, THIS, _CHANGE, _SIZE = "Last year", "This year", "Change", "Size of the move"
_COUNT, _SAME, _LARGEST = "Figures changed", "Figures unchanged", "Largest move"
_WHERE, _RENEWED = "Where", "Renewed"
_YEARS, _MOVE = Axis("years", [LAST, THIS, _CHANGE, _SIZE]), Unit("share", '0.0%;-0.0%;"-"')
_UNITS = {
    RESULT: TEXT._replace(width=26),
    SIGNER: TEXT._replace(width=18),
    TO_DO: TEXT._replace(width=44),
    _COUNT: COUNT._replace(width=9),
    _SAME: COUNT._replace(width=9),
    _LARGEST: _MOVE._replace(width=9),
    _WHERE: TEXT._replace(width=44),
    _RENEWED: TEXT._replace(width=16),
    REASON: TEXT._replace(width=24),
}
_SPARSE = Reading(headings_decide=True, is_sparse=True)
# Testing more cells than this one by one would pass Excel's limit on a formula's length.
_MOST_TESTED = 200


class Review(Flag):
    """Which parts of a review a workbook has."""

    NONE = 0
    SIGN_OFF = 1
    LAST_YEAR = 2
    # The workbook asks someone for figures, so needs answers in place of signatures and approval.
    REQUEST = 4

    @staticmethod
    def among(sheets: Collection[str], numbers: Collection[int] = ()) -> Review:
        """Returns the parts of a review that a file has, from its sheet names or table numbers."""
        found = Review.NONE
        for sheet, part in zip(
            REVIEW_SHEETS, (Review.SIGN_OFF, Review.LAST_YEAR, Review.REQUEST), strict=True
        ):
            if sheet.name in sheets or any(number in sheet.numbers for number in numbers):
                found |= part | Review.SIGN_OFF
        return found


def row_for(table: TableShape | Definition) -> str:
    """Returns the label of an input table's row in the review."""
    return f"{table.title} ({table.number})"


def approver_of(tables: Mapping[str, BoundTable], values: Mapping[str, Sequence[Any]]) -> str:
    """Returns the name of whoever approved the prices as they now stand, or "" if nobody has."""
    if APPROVAL not in tables:
        return ""
    name, is_named, _, is_same = values[APPROVAL]
    return str(name) if str(is_named) == str(is_same) == PASSED else ""


def review_definitions(
    core: Core, inputs: Sequence[BoundTable], review: Review
) -> list[Definition]:
    """Returns the definitions of the tables that these parts of a review need."""
    if not review:
        return []
    made = {t: _comparison(t) for t in inputs} if Review.LAST_YEAR in review else {}
    compared = {table: definition for table, definition in made.items() if definition}
    asked = list(core.proposed_inputs) if Review.REQUEST in review else None
    ending = _approval(core) if asked is None else _as_issued(inputs)
    return [_summary(inputs, compared, asked), *compared.values(), ending]


def _comparison(table: BoundTable) -> Definition | None:
    """Defines the table that sets each numeric input of a table beside last year's figure.

    Returns None if the table has no numeric inputs, has more than two axes, or has a number with no
    counterpart on the Last year sheet.
    """
    units = {
        tuple(map(str, table.members_at(cell))): table.units[cell]
        for cell, entry in table.entries.items()
        if entry.allowed
    }
    if not units or len(table.dimensions) > 2 or table.number + 4000 not in LAST_YEAR_SHEET.numbers:
        return None
    rows: Edge = table.title
    match _axes_of(table.definition.rows) + _axes_of(table.definition.columns):
        case [one]:
            rows = one.where("inputs", lambda member: (str(member),) in units)
        case [one, other]:
            rows = Pairs("inputs", one, other, lambda a, b: (str(a), str(b)) in units)

    def unit_of(*members: Any) -> Unit:
        input_unit = units[tuple(map(str, members[:-1]))]._replace(width=15)
        digits = "#,##0.0###" if "General" in input_unit.number_format else input_unit.number_format
        change = input_unit._replace(number_format=f'+{digits};-{digits};"-"')
        return {_CHANGE: change, _SIZE: _MOVE}.get(members[-1], input_unit)

    def last_year() -> Formula:
        whole = greater(_column_total(table), abs(SELF[LAST]))
        # Rounding lets every spreadsheet agree on what has changed, and on the largest move.
        size = when(abs(SELF[_CHANGE]) > DUST, rounded(abs(ratio(SELF[_CHANGE], whole)), 12), 0)
        return cases(
            {
                LAST: sparse_entry(Range()),
                THIS: Table(table.name),
                _CHANGE: SELF[THIS] - SELF[LAST],
                _SIZE: worded(
                    size, f"the change, as a share of its column's total [{table.number}]"
                ),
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
        reading=_SPARSE,
        renewal=Renewal.ONE_OFF,
        also_uses=(table.name,),
    )


def _axes_of(edge: Edge) -> list[Axis[Any]]:
    """Returns the axes that a table's rows, or its columns, run over: none, one or two."""
    return (
        []
        if isinstance(edge, str)
        else [edge.first, edge.second]
        if isinstance(edge, Pairs)
        else [edge]
    )


def _column_total(table: BoundTable) -> Formula:
    """Returns a formula for the sum of the absolute values in each column of an input table.

    If the table also has formulas, only rows with the same unit are added together. Sums of money
    count as one unit, so that a row in £ is weighed against those in £m too.
    """
    rows = table.definition.rows
    figure: Formula = Table(table.name).or_zero()
    if isinstance(rows, str):
        return abs(figure)
    if any(entry.allowed and entry.allowed.low < 0 for entry in table.entries.values()):
        figure = figure * ((figure > 0) - (figure < 0))
    unit_of = {str(table.members_at(cell)[0]): table.units[cell].name for cell in table.entries}
    if isinstance(rows, Pairs) or not table.formula_cells:
        return total(figure, over=rows)

    def with_unit(unit: str) -> Axis[Any]:
        return rows.where(f"rows in {unit}", lambda member: unit_of.get(str(member)) == unit)

    sums = {unit: total(figure, over=with_unit(unit)) for unit in unit_of.values()}
    pounds = {unit: size for unit in sums if (size := _pounds_in(unit))}

    def whole(unit: str) -> Formula:
        others = [x for x in pounds if x != unit] if unit in pounds else []
        return sum((sums[x] * (pounds[x] / pounds[unit]) for x in others), start=sums[unit])

    return cases({with_unit(unit): whole(unit) for unit in sums})


def _pounds_in(unit: str) -> float | None:
    """Returns how many pounds a unit is, as 1e6 for "£m, real", or None if it is not money."""
    return 1e6 if unit.startswith("£m") else 1.0 if unit.startswith("£") else None


def _summary(
    inputs: Sequence[BoundTable],
    compared: Mapping[BoundTable, Definition],
    asked: Sequence[BoundTable] | None,
) -> Definition:
    """Defines the review's main table, which has a row for each input table.

    `compared` has each table's comparison with last year. `asked` has the tables that a request
    asks for, and is None if the workbook is not a request.
    """
    tables = {row_for(table): table for table in inputs}
    shown = list(_UNITS) if compared else [RESULT, SIGNER, TO_DO]
    columns = Axis("findings", shown)

    def from_each(formula: Callable[[Table, Edge], Formula], words: str) -> Formula:
        found = {row_for(t): formula(Table(d.name), d.rows) for t, d in compared.items()}
        return cases({**{row: worded(f, words) for row, f in found.items()}, OTHERWISE: NOTHING})

    def count(test: Callable[[Table], Formula], words: str) -> Formula:
        return from_each(lambda last, rows: _count_where(test(last), rows), words)

    def largest(last: Table, rows: Edge) -> Formula:
        return last[_SIZE] if isinstance(rows, str) else Total(last[_SIZE], rows, None, "MAX")

    def where(last: Table, rows: Edge) -> Formula:
        if isinstance(rows, str):
            return when(SELF[_COUNT] > 0, "its only figure", "-")
        return when(SELF[_COUNT] > 0, Total(last[_SIZE], rows, None, LABEL_OF_MAX), "-")

    def review() -> Formula:
        formulas: dict[Any, Formula] = dict.fromkeys([SIGNER, TO_DO], text_entry(lambda *_: ""))
        if compared:
            formulas |= {
                REASON: text_entry(lambda *_: ""),
                _COUNT: count(
                    lambda last: last[_SIZE] > 0, "how many of its figures differ from last year's"
                ),
                _SAME: count(
                    lambda last: (last[_SIZE] == 0) * (last[LAST] * last[LAST] > DUST * DUST),
                    "how many of its figures other than 0 are still last year's",
                ),
                _LARGEST: from_each(largest, "the largest move's size"),
                _WHERE: from_each(where, "the row that has that move"),
                _RENEWED: constants(lambda row, _: tables[row].definition.renewal.value),
            }
        result = _sign_off_result(compared) if asked is None else _request_result(asked)
        return cases({**formulas, RESULT: result})

    return Definition(
        REVIEW,
        REVIEW_NUMBER,
        "Review of the inputs",
        review,
        "Do what each row asks, and then type your name or initials beside it."
        if asked is None
        else "Fill in the tables that are asked for. No signature is needed.",
        INPUT_TABLES,
        columns,
        unit=UnitBy(columns, _UNITS.__getitem__),
        reading=_SPARSE,
        renewal=Renewal.ONE_OFF,
        also_uses=(*(d.name for d in compared.values()), *(t.name for t in asked or ())),
    )


def _count_where(test: Formula, *edges: Edge) -> Formula:
    """Returns a formula that counts the cells passing a test, along these rows or columns."""
    counted = test * 1
    for edge in edges:
        counted = counted if isinstance(edge, str) else total(counted, over=edge)
    return counted


def _sign_off_result(compared: Collection[BoundTable]) -> Formula:
    """Returns the formula for the Result column of a review that someone must sign.

    It warns of work that is not signed off, and of yearly figures that are still last year's.
    """
    unsigned = when(is_filled(SELF[TO_DO]), UNSIGNED, PASSED)
    state = when(is_filled(SELF[SIGNER]), f"{PASSED}: signed off", unsigned)
    usual = worded(state, "a warning if there is something to do, until someone signs it off")
    yearly = [table for table in compared if table.definition.renewal is Renewal.YEARLY]
    # Amounts all move from year to year, but some of a table's shares may rightly stay.
    amounts = [
        t for t in yearly if any(e.allowed and not e.allowed.is_ratio for e in t.entries.values())
    ]
    formulas: dict[Any, Formula] = {}
    for name, some, is_stale, words in (
        ("yearly amounts", amounts, (SELF[_COUNT] == 0) + (SELF[_SAME] > SELF[_COUNT]), "most"),
        ("yearly shares", yearly, SELF[_COUNT] == 0, "all"),
    ):
        stale = when(is_stale * (1 - is_filled(SELF[REASON])) > 0, UNCHANGED, state)
        description = (
            f"a warning if {words} figures are last year's and no reason is given, or as below"
        )
        formulas[INPUT_TABLES.where(name, set(map(row_for, some)).__contains__)] = worded(
            stale, description
        )
    return cases({**formulas, OTHERWISE: usual})


def _request_result(asked: Sequence[BoundTable]) -> Formula:
    """Returns the formula for a request's Result column, which warns until a table is filled in."""

    def result(table: BoundTable) -> Formula:
        edges = table.definition.rows, table.definition.columns
        cells = [cell for cell, entry in table.entries.items() if entry.allowed]
        if len(cells) > _MOST_TESTED or len(cells) < len(table.live_cells):
            is_answered = _count_where(Table(table.name).or_zero() != 0, *edges) > 0
        else:
            is_answered = _count_where(is_filled(Table(table.name).or_zero()), *edges) == len(cells)
        words = "a warning until its cells are filled in"
        return worded(when(is_answered, f"{PASSED}: answered", UNANSWERED), words)

    return cases({**{row_for(table): result(table) for table in asked}, OTHERWISE: PASSED})


def _approval(core: Core) -> Definition:
    """Defines the table for an approver's name and the checksum of the approved prices."""
    method = core.rules.methodology
    published = core.scope[method.roles.published]

    def approval() -> Formula:
        digits = replaced(replaced(SELF[_TYPED], " ", ""), ",", "")
        checksum = Table(published.name)[published.rows.labels[0], method.checksum_column]
        is_same = Call("IFERROR", Call("VALUE", digits) == checksum, 0) > 0
        is_given = is_filled(replaced(SELF[_TYPED], "\N{NO-BREAK SPACE}", ""))
        same = when(is_given, when(is_same, PASSED, OTHER_PRICES), NOT_GIVEN)
        return cases(
            {
                _TYPED: text_entry(lambda *_: ""),
                APPROVER: worded(
                    when(is_given, PASSED, NOT_GIVEN), "a warning until a name is typed"
                ),
                APPROVED_CHECKSUM: worded(
                    same, f"a warning unless it is that of the prices [{published.number}]"
                ),
            }
        )

    return Definition(
        APPROVAL,
        APPROVAL_NUMBER,
        "Approval of the prices",
        approval,
        f"Last of all, type your name, and the {method.checksum_column} from the top row of table "
        f"{published.number}. If any price then moves, the master check warns again.",
        APPROVAL_ROWS,
        Axis("columns", [_TYPED, RESULT]),
        unit=TEXT._replace(width=18),
        reading=_SPARSE,
        renewal=Renewal.ONE_OFF,
        also_uses=(published.name,),
    )


def _as_issued(inputs: Sequence[BoundTable]) -> Definition:
    """Defines the table in which a request records a fingerprint of each numeric input table."""
    with_figures = [row_for(t) for t in inputs if any(e.allowed for e in t.entries.values())]

    def as_issued() -> Formula:
        return sparse_entry(Range())

    return Definition(
        AS_ISSUED,
        ISSUED_NUMBER,
        "Inputs as issued",
        as_issued,
        "Leave these as they are. From them, check and verify can tell if a table has changed.",
        INPUT_TABLES.where("tables of figures", with_figures.__contains__),
        "Fingerprint",
        unit=Unit("fingerprint", "0.000000", 18),
        source="the request",
        reading=_SPARSE,
        renewal=Renewal.ONE_OFF,
    )
