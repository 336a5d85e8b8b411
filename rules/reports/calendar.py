"""Checks that the days, the rules and the contributions are those of the year in table 1000."""

from collections.abc import Sequence
from typing import NamedTuple

from builder.language import (
    AMENDMENTS,
    COUNT,
    FIGURE,
    NOTHING,
    SELF,
    WARNING,
    Axis,
    Check,
    Declarations,
    Formula,
    Pairs,
    Table,
    Unit,
    as_check,
    cases,
    constants,
    digits_in,
    tested,
    total,
    when,
    worded,
)
from rules.axes.network import ASSET_LEVELS, SUPPLIES
from rules.example import example_year
from rules.example.first_tariffs import COMPANY
from rules.years import (
    END_OF_TIME,
    FIRST_YEAR_WITHOUT_CONTRIBUTIONS,
    year_name,
    years_in_words,
    years_of,
)

checks = Declarations()
table = checks.table

_YEAR = Unit("year", "0")
_START, _FOLLOWS, _READ = "Its first four digits", "The next year follows (1 = yes)", "Year read"


@table(
    4150,
    "The charging year",
    rows=Axis("steps", [_START, _FOLLOWS, _READ]),
    columns="From table 1000",
    unit=_YEAR,
    parts={"charging_year": _READ},
)
def year_reading(identity: Table) -> Formula:
    """2027 stands for 2027/28. It is 0 unless the year is written as 2027/28 or 2027/2028."""
    text, following = identity["Year"], SELF[_START] + 1
    start = digits_in(text, 1, 4)
    is_next = (digits_in(text, 6, 2) == following % 100) + (digits_in(text, 6, 4) == following)
    is_in_range = (SELF[_START] >= 2000) * (SELF[_START] < END_OF_TIME)
    return cases(
        {
            _START: worded(
                when(start < END_OF_TIME, start, 0), "the number that the year [1000] begins with"
            ),
            _FOLLOWS: worded(when(is_next > 0, 1, 0), "1 if the next year's number comes after it"),
            _READ: SELF[_START] * SELF[_FOLLOWS] * is_in_range,
        }
    )


# Commands understand more spellings of a year, and can say which rules to use.
_UNREAD = Check(
    WARNING, "write the year in the form 2027/28.", "identity", "Year", is_reported=False
)
_OTHER_RULES = _UNREAD._replace(message="these rules are not that year's.")


@table(4137, "The year can be read", **as_check(_UNREAD, _YEAR))
def year_check(charging_year: Table) -> Formula:
    """Write the year in table 1000 as 2027/28. Otherwise its days and rules cannot be checked."""
    return tested(charging_year, lambda year: year == 0)


class _Period(NamedTuple):
    years: range
    # The year that the invented example has under the same rules.
    example: int

    def __str__(self) -> str:
        return (
            f"Rules for {years_in_words(self.years)}" if self.years else "No year had these rules"
        )


def _period(amendments: Sequence[str]) -> list[_Period]:
    return [_Period(years_of(amendments), example_year(amendments))]


_PERIOD = AMENDMENTS.grouped("periods", _period)
_FIRST, _LAST, _EXAMPLE = "First year", "Last year", "The example's year"


@table(
    4151,
    "The years of these rules",
    rows=_PERIOD,
    columns=Axis("years", [_FIRST, _LAST, _EXAMPLE]),
    unit=_YEAR,
)
def rules_period() -> Formula:
    """Late adders and private amendments do not change which years a rule set is for."""
    return cases(
        {
            _FIRST: constants(lambda period, _: period.years.start),
            _LAST: constants(lambda period, _: max(period.years, default=0)),
            _EXAMPLE: constants(lambda period, _: period.example),
        }
    )


@table(4138, "The rules are those of the year", **as_check(_OTHER_RULES, _YEAR, _PERIOD))
def rules_check(
    charging_year: Table, rules_period: Table, identity: Table, price_change: Table | None = None
) -> Formula:
    """Another year's rules give other prices. To move on a year, use cdcm build --year."""
    if price_change is not None:
        # Other rules than the year's are the very point of a comparison.
        return NOTHING
    year = SELF[FIGURE]
    is_other = (year > 0) * ((year < rules_period[_FIRST]) + (year > rules_period[_LAST]))
    is_own = (identity["Company"] != COMPANY) + (year != rules_period[_EXAMPLE])
    return tested(charging_year, lambda _: is_other * is_own > 0)


_OTHER_DAYS = Check(
    WARNING,
    "the year in table 1000 has {} days. Any other figure moves most prices, "
    "so is right only for part of a year.",
    "assumptions",
    "Days in the charging year",
)


@table(4139, "The days are the calendar's", **as_check(_OTHER_DAYS, COUNT))
def days_check(charging_year: Table, days: Table) -> Formula:
    """The days that table 1010 should have: 366 if the year holds a 29 February, or else 365."""
    wanted = when(charging_year == 0, 0, when((charging_year + 1) % 4 == 0, 366, 365))
    return tested(wanted, lambda calendar: (calendar > 0) * (days != calendar) > 0)


_SINCE = year_name(FIRST_YEAR_WITHOUT_CONTRIBUTIONS)
_CONTRIBUTED = Check(
    WARNING,
    f"it is not all 0. From {_SINCE}, every DNO has published an exceeded capacity charge equal to "
    "its capacity charge, which is what 0 here gives. That DNOs enter 0 is our inference: we have "
    "not seen their inputs.",
    "contribution",
)


@table(
    4140, f"No customer contributions from {_SINCE}", **as_check(_CONTRIBUTED, Unit("sum", "0.00"))
)
def contribution_check(contribution: Table, charging_year: Table) -> Formula:
    """The sum of table 1060. From 2025/26, every DNO's exceeded capacity charge equals its
    capacity charge, which is what 0 there gives. That DNOs enter 0 is an inference."""
    in_all = total(contribution, over=Pairs("its cells", SUPPLIES, ASSET_LEVELS))
    return tested(
        in_all, lambda x: (x != 0) * (charging_year >= FIRST_YEAR_WITHOUT_CONTRIBUTIONS) > 0
    )
