"""Reads the year that a user asks to move to, and gives its rules, name and days."""

from builder.binding.shape import CellName
from builder.calculation.outcome import Outcome
from builder.errors import Error, Notice, quoted
from builder.inputs.overrides import replace_inputs
from builder.language.rule_sets import RuleSet
from cdcm._data.years import DAYS, LATE_ADDER_TABLES, YEAR, rules_of_year, year_in
from rules.methodology import CDCM
from rules.years import FIRST_YEAR, LATE_ADDERS, days_in, year_name

LAST_PRICES, LAST_YEAR = 1201, CellName(1200, "", "")


class NewYear(Notice):
    """The notice that inputs have moved to a new year, so that earlier sign-offs have lapsed."""


def wanted_year(text: str) -> int:
    """Returns the starting year in text such as "2027/28". Raises `Error` if it has no rules."""
    year = year_in(text)
    if year is None or year < FIRST_YEAR:
        first = year_name(FIRST_YEAR)
        raise Error(
            f"found {quoted(text)} as the year; wanted one such as 2027/28, from {first} on."
        )
    return year


def rules_to_move_to(year: int, keeping: RuleSet | None, keeps_late_adders: bool) -> RuleSet:
    """Returns a year's rules, plus the amendments in `keeping` and, if asked, late adders.

    The year must have rules, as any from `wanted_year` does.
    """
    rules = rules_of_year(year)
    assert rules
    late = [(LATE_ADDERS, CDCM.amendments[LATE_ADDERS])] if keeps_late_adders else []
    return rules.having([*rules.amendments, *late, *(keeping.amendments if keeping else ())])


def set_year(outcome: Outcome, year: int) -> Outcome:
    """Returns the outcome with its charging year, and the number of days in it, set to `year`."""
    return replace_inputs(outcome, {YEAR: year_name(year), DAYS: float(days_in(year))})


def has_late_adders(outcome: Outcome) -> bool:
    """Whether any input table of late adders is filled in."""
    tables = outcome.model.inputs
    return any(outcome.is_filled_in(t) for t in tables if t.number in LATE_ADDER_TABLES)
