"""Keeps the master check from saying OK until the review is done and the prices approved."""

from builder.binding.gathered_checks import RESULT
from builder.binding.review import (
    APPROVAL,
    APPROVAL_ROWS,
    INPUT_TABLES,
    NOT_GIVEN,
    OTHER_PRICES,
    REVIEW,
    UNANSWERED,
    UNCHANGED,
    UNSIGNED,
)
from builder.language import (
    COUNT,
    NOTHING,
    WARNING,
    Axis,
    Check,
    Declarations,
    Formula,
    Table,
    as_check,
    cases,
    tested,
    total,
)

tables = Declarations()
_STATES = {
    "Tables not signed off": UNSIGNED,
    "Tables that are still last year's": UNCHANGED,
    "Tables not answered": UNANSWERED,
}
_MESSAGES = {
    UNSIGNED: "the review is not signed off, for {} of the tables. See the sheet Review.",
    UNCHANGED: "most figures are still last year's in {} of the yearly tables.",
    UNANSWERED: "{} of the tables that were asked for are not filled in. See the sheet Review.",
}
_UNFINISHED = Check(
    WARNING,
    {row: _MESSAGES[state] for row, state in _STATES.items()},
    dict.fromkeys(_STATES, REVIEW),
)


@tables.table(
    4136, "The review is signed off", **as_check(_UNFINISHED, COUNT, Axis("counts", _STATES))
)
def review_check(review: Table | None = None) -> Formula:
    """Counts the rows of the sheet Review that still need someone."""
    if review is None:
        return NOTHING
    counts = {row: total(review[RESULT] == x, over=INPUT_TABLES) for row, x in _STATES.items()}
    return tested(cases(counts), lambda count: count > 0)


_MISSING, _DIFFERS = "Parts of the approval that are empty", "Its checksum is another (1 = yes)"
_UNAPPROVED = Check(
    WARNING,
    {
        _MISSING: "the prices are not approved. Type a name and their checksum on Review.",
        _DIFFERS: "the prices are not those approved: their checksum is not the one on Review.",
    },
    dict.fromkeys((_MISSING, _DIFFERS), APPROVAL),
)


@tables.table(
    4145,
    "These prices are approved",
    **as_check(_UNAPPROVED, COUNT, Axis("faults", [_MISSING, _DIFFERS])),
)
def approval_check(approval: Table | None = None) -> Formula:
    """An approval is for the prices that have its checksum, and for no others."""
    if approval is None:
        return NOTHING
    counts = {
        row: total(approval[RESULT] == result, over=APPROVAL_ROWS)
        for row, result in ((_MISSING, NOT_GIVEN), (_DIFFERS, OTHER_PRICES))
    }
    return tested(cases(counts), lambda count: count > 0)
