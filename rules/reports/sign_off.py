"""Keeps the master check from saying OK while the review of a workbook's inputs is unfinished."""

from builder.binding.gathered_checks import RESULT
from builder.binding.review import INPUT_TABLES, REVIEW, UNCHANGED, UNSIGNED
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
_STATES = {"Tables not signed off": UNSIGNED, "Tables that are still last year's": UNCHANGED}
_MESSAGES = {
    UNSIGNED: "the review is not signed off, for {} of the tables. See the sheet Review.",
    UNCHANGED: "last year's figures are still in {} of the tables that are renewed every year.",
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
