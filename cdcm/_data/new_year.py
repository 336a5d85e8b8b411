"""Moves a set of inputs to another charging year, for `build --year` and for scenarios."""

from builder.calculation.outcome import Outcome
from builder.errors import Error, quoted
from builder.inputs.overrides import emptied, overwritten
from builder.language.rule_sets import RuleSet
from cdcm._data.years import LATE_ADDER_TABLES, rules_of_year, year_in
from rules.years import FIRST_YEAR, days_in, year_name

YEAR, DAYS = (1000, "", "Year"), (1010, "", "Days in the charging year")


def wanted_year(text: str) -> int:
    """Reads a year that the user asks for, and refuses one that has no rules here."""
    year = year_in(text)
    if year is None or year < FIRST_YEAR:
        first = year_name(FIRST_YEAR)
        raise Error(
            f"found {quoted(text)} as the year; wanted one such as 2027/28, from {first} on."
        )
    return year


def rules_to_move_to(year: int, keeping: RuleSet | None = None) -> RuleSet:
    """The rules of a year that `wanted_year` gave, with any amendments that are to be kept."""
    rules = rules_of_year(year)
    assert rules
    return rules.having([*rules.amendments, *(keeping.amendments if keeping else ())])


def in_year(outcome: Outcome, year: int) -> Outcome:
    """Sets the year and its days, and empties the late adders, which belong to their own year."""
    dated = overwritten(outcome, {YEAR: year_name(year), DAYS: float(days_in(year))})
    return emptied(dated, LATE_ADDER_TABLES)


def has_late_adders(outcome: Outcome) -> bool:
    tables = outcome.model.inputs
    return any(outcome.is_filled_in(t) for t in tables if t.number in LATE_ADDER_TABLES)
