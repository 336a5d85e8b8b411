"""Checks that this year's unit rates cover the same hours as last year's.

If they do not, last year's prices cannot be put on this year's units, as Movement puts them.
"""

from functools import reduce
from operator import add

from builder.binding.review import LAST, THIS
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
    ratio,
    tested,
    total,
    when,
    worded,
)
from rules.axes.bands import AMBER, BANDS, GREEN, RED
from rules.axes.components import RATE_1, RATE_2, UNIT_RATES
from rules.axes.tariffs import ALL_TARIFFS
from rules.steps.input import RATE_2_SPLITS

tables = Declarations()
table = tables.table

# In real inputs, the calendar alone moves a band's share of the year by up to 22 hours' worth.
LARGEST_CALENDAR_MOVE = 30 / (365 * 24)
# And while the hours stay, no band's share of a two-rate tariff's rate moves by as much as this.
LARGEST_CHANGE_OF_HABIT = 0.1

_METERED, _UNMETERED = "Metered time bands", "Unmetered time bands"
_FIRST_RATE, _SECOND_RATE = "Two-rate tariffs' rate 1", "Two-rate tariffs' rate 2"
_INPUTS = {
    _METERED: "band_hours",
    _UNMETERED: "unmetered_hours",
    _FIRST_RATE: "rate_1_split",
    _SECOND_RATE: "rate_2_split",
}
_HOURS = Axis("inputs that show hours", _INPUTS)
METERED_HOURS = _HOURS.where("metered tariffs' hours", lambda row: row != _UNMETERED)


def _bands_that_moved(both_years: Table, limit: float) -> Formula:
    """Counts the bands whose share of the total differs from last year's by more than `limit`."""
    last, this = (total(both_years[year], over=BANDS) for year in (LAST, THIS))
    moves = (
        ratio(both_years[band, THIS], this) - ratio(both_years[band, LAST], last)
        for band in (RED, AMBER, GREEN)
    )
    count = reduce(add, (abs(move) > limit for move in moves))
    return worded(count, f"how many bands' shares differ from last year's by over {limit:.2%}")


@table(
    4407,
    "Two-rate splits that have moved",
    rows=RATE_2_SPLITS,
    columns=UNIT_RATES.where("two rates", lambda rate: rate.name in (RATE_1, RATE_2)),
    unit=COUNT,
)
def moved_splits(
    rate_1_split_last_year: Table | None = None, rate_2_split_last_year: Table | None = None
) -> Formula:
    """Workings for table 4149, from the sheet Last year. A tariff that is new, or is no longer
    used, has no split in one of the years, and is passed over."""
    if rate_1_split_last_year is None or rate_2_split_last_year is None:
        return NOTHING

    def moved(both_years: Table) -> Formula:
        last, this = (total(both_years[year], over=BANDS) for year in (LAST, THIS))
        return when(last * this > 0, _bands_that_moved(both_years, LARGEST_CHANGE_OF_HABIT), 0)

    return cases({RATE_1: moved(rate_1_split_last_year), RATE_2: moved(rate_2_split_last_year)})


_SO = "So the moves on Movement can be far out: last year's rates are put on this year's units."
_OTHER_HOURS = Check(
    WARNING,
    {
        **dict.fromkeys(
            (_METERED, _UNMETERED),
            f"the sheet Last year has other hours, or none, for {{}} of the bands. {_SO}",
        ),
        **dict.fromkeys(
            (_FIRST_RATE, _SECOND_RATE),
            "the split has moved so far that the hours cannot be last year's, in {} of the "
            f"two-rate tariffs. Table 4407 says which. {_SO}",
        ),
    },
    _INPUTS,
)


@table(4149, "Unit rates cover last year's hours", **as_check(_OTHER_HOURS, COUNT, _HOURS))
def same_hours_check(
    has_last_prices: Table,
    band_hours_last_year: Table | None = None,
    unmetered_hours_last_year: Table | None = None,
    moved_splits: Table | None = None,
) -> Formula:
    """Counts the bands that gain or lose over 30 hours, and the two-rate tariffs whose split moves
    by over 10 points. If a row is flagged, the prices hold but their moves since last year do not.
    If you mean the change, you can empty table 1201 to drop the comparison."""
    if band_hours_last_year is None or unmetered_hours_last_year is None or moved_splits is None:
        return NOTHING
    counts = {
        _METERED: _bands_that_moved(band_hours_last_year, LARGEST_CALENDAR_MOVE),
        _UNMETERED: _bands_that_moved(unmetered_hours_last_year, LARGEST_CALENDAR_MOVE),
        _FIRST_RATE: total(moved_splits[RATE_1] > 0, over=RATE_2_SPLITS),
        _SECOND_RATE: total(moved_splits[RATE_2] > 0, over=RATE_2_SPLITS),
    }
    is_compared = total(has_last_prices, over=ALL_TARIFFS) > 0
    return tested(cases(counts), lambda count: (count > 0) * is_compared > 0)
