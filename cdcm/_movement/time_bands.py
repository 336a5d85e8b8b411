"""Finds out whether two sides' unit rates cover different hours of the day.

If they do, some units change from one rate to another, and the volumes cannot show which.
"""

from collections.abc import Iterator

from builder.calculation.outcome import Outcome
from builder.labels import listed, plural
from cdcm._movement.lineage import Lineage, tariffs_under

RATE_SPLITS = "rate_1_split", "rate_2_split"
_HOURS = "band_hours", "unmetered_hours"
# In real inputs, the calendar alone moves a band's share of the year by up to 22 hours' worth.
_CALENDAR = 30 / (365 * 24)
# And while the hours stay, no band's share of a two-rate tariff's rate moves by as much as this.
_CHANGE_OF_HABIT = 0.1


def about_other_hours(old: Outcome | None, new: Outcome | None) -> str:
    """Returns a clause that names the tables which show other hours, or "" if none does."""
    if old is None or new is None:
        return ""
    numbers = [str(new.model.tables[name].number) for name in _with_other_hours(old, new)]
    where = f"{plural('table', len(numbers))} {listed(numbers)}" if numbers else ""
    return where and f"unit rates cover other hours than before, to judge by {where}"


def doubts_about_hours(old: Outcome | None, new: Outcome | None) -> Iterator[str]:
    """Yields a clause on what is wrong with bills if the hours differ between two sides."""
    if said := about_other_hours(old, new):
        yield (
            f"{said}. Each old rate is charged on the units in its new hours, so earlier bills, "
            "their moves and their causes can be far out"
        )


def _with_other_hours(old: Outcome, new: Outcome) -> Iterator[str]:
    """Yields the name of each table of hours, or of a rate's split, that shows such a change."""
    shared = old.model.tables.keys() & new.model.tables.keys()
    for name in (name for name in _HOURS if name in shared):
        was, now = ([x / sum(side[name]) for x in side[name]] for side in (old, new))
        if len(was) != len(now) or any(
            abs(x - y) > _CALENDAR for x, y in zip(was, now, strict=True)
        ):
            yield name
    rules = old.model.rules, new.model.rules
    earlier_tariffs, later_tariffs = map(tariffs_under, rules)
    two_rate = [
        (source, heir)
        for heir, sources in Lineage(*rules).sources.items()
        for source in sources[:1]
        if earlier_tariffs[source].rates == later_tariffs[heir].rates == 2
    ]
    for name in (name for name in RATE_SPLITS if name in shared):
        before, after = old.rows(name), new.rows(name)
        rows = [(before[a], after[b]) for a, b in two_rate if a in before and b in after]
        if any(
            abs((share or 0) - (later.get(band) or 0)) > _CHANGE_OF_HABIT
            for earlier, later in rows
            if any(earlier.values()) and any(later.values())
            for band, share in earlier.items()
        ):
            yield name
