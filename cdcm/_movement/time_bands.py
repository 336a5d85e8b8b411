"""Finds out whether two sides' unit rates cover different hours of the day.

If they do, some units change from one rate to another, and the volumes cannot show which.
"""

from collections.abc import Iterable, Iterator

from builder.calculation.outcome import Outcome
from builder.labels import listed, plural
from cdcm._movement.lineage import Lineage, tariffs_under
from rules.axes.bands import METERED_SET, UNMETERED_SET
from rules.axes.tariffs import band_set

RATE_SPLITS = "rate_1_split", "rate_2_split"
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
    """Yields the name of the table of bands' shares, or of a rate's split, if it shows a change."""
    rules = old.model.rules, new.model.rules
    was, now = map(tariffs_under, rules)
    pairs = [(was[t], now[heir]) for heir, each in Lineage(*rules).sources.items() for t in each]
    band_sets = {(band_set(a), band_set(b)) for a, b in pairs if min(a.rates, b.rates) > 1}
    # Tariffs with no known source use the same two sets of bands.
    band_sets |= {(name, name) for name in (METERED_SET, UNMETERED_SET)}
    if _has_moved(old, new, "band_share", band_sets, _CALENDAR):
        yield "band_share"
    two_rate = [(str(a), str(b)) for a, b in pairs if a.rates == b.rates == 2]
    yield from (t for t in RATE_SPLITS if _has_moved(old, new, t, two_rate, _CHANGE_OF_HABIT))


def _has_moved(
    old: Outcome, new: Outcome, table: str, rows: Iterable[tuple[str, str]], limit: float
) -> bool:
    """Whether a band's share moves by more than `limit` in any (earlier, later) pair of rows.

    A row that is missing or empty on either side is passed over.
    """
    before, after = (side.rows(table) if table in side.model.tables else {} for side in (old, new))
    return any(
        abs((before[earlier].get(band) or 0) - (after[later].get(band) or 0)) > limit
        for earlier, later in rows
        if any(before.get(earlier, {}).values()) and any(after.get(later, {}).values())
        for band in before[earlier] | after[later]
    )
