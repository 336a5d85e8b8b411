"""Keeps the master check from saying OK while inputs that a move of rules left empty are to do."""

from builder.language import (
    COUNT,
    WARNING,
    Check,
    Declarations,
    Formula,
    Range,
    Reading,
    Table,
    as_check,
    sparse_entry,
    tested,
)

tables = Declarations()
_TO_DO = (
    "the checklist on Index is not signed off. Deal with its {} items, and then clear this cell."
)


@tables.table(
    1290,
    "Items on the checklist",
    rows="Still to review",
    columns="Inputs",
    unit=COUNT,
    source="cdcm build --carry",
    reading=Reading(is_sparse=True),
)
def unfilled() -> Formula:
    """Index lists them. An empty input counts as 0, so clear this only once all are dealt with."""
    return sparse_entry(Range(0))


@tables.table(
    4136, "The checklist is signed off", **as_check(Check(WARNING, _TO_DO, "unfilled"), COUNT)
)
def unfilled_check(unfilled: Table) -> Formula:
    """It follows table 1290."""
    return tested(unfilled, lambda count: count > 0)
