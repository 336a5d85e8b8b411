"""Finds out whether two sides' unit rates cover different hours, or their units fall in others.

Either way, the earlier and later prices cannot be put on the same consumption.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import fsum

from builder.calculation.outcome import Outcome
from builder.labels import listed
from cdcm._movement.cohorts import Cohort, CohortBasis
from cdcm._movement.consumption import Volumes
from cdcm._movement.lineage import Lineage, regrouped_privately, tariffs_under
from rules.axes.bands import METERED_SET, UNMETERED_SET
from rules.axes.bill_groups import bill_group
from rules.axes.tariffs import band_set
from rules.reports.changed_hours import LARGEST_CALENDAR_MOVE, LARGEST_CHANGE_OF_HABIT

RATE_SPLITS = "rate_1_split", "rate_2_split"
# The input tables that say which hours the unit rates cover.
SHOWING_HOURS = "band_hours", "unmetered_hours", *RATE_SPLITS
# Splits between bands are often typed to a tenth of a per cent.
_ROUNDING_OF_SPLIT = 0.001


def about_other_hours(old: Outcome | None, new: Outcome | None) -> str:
    """Returns a clause that names the tables which show other hours, or "" if none does."""
    if old is None or new is None:
        return ""
    where = [f"table {new.model.tables[t].number} ({x})" for t, x in _moved_bands(old, new) if x]
    return f"unit rates cover other hours than before, to judge by {listed(where)}" if where else ""


def doubts_about_time_bands(
    cohorts: Sequence[Cohort], old: Outcome | None, new: Outcome | None
) -> Iterator[str]:
    """Yields a clause on what is wrong with bills if the hours, or the units in them, differ."""
    if said := about_other_hours(old, new):
        yield (
            f"{said}. Each old rate is charged on the units in its new hours, so earlier bills, "
            "their moves and their causes can be far out"
        )
    elif old is not None and new is not None and (groups := _with_shifted_units(cohorts, old, new)):
        yield (
            f"the two sides split the units of {listed(groups)} between time bands differently, in "
            "tables 1053 and 1061 to 1064, and some of those customers get other unit rates. So "
            "the moves in bills, and any rule's share of them, include that shift of consumption"
        )


def _with_shifted_units(cohorts: Sequence[Cohort], old: Outcome, new: Outcome) -> list[str]:
    """Lists the groups that change unit rates, and whose units fall otherwise between time bands.

    An estimate that only the built-in rules call for is passed over, since reports already say so.
    """
    shifted, amended = [], regrouped_privately(old.model.rules, new.model.rules)
    for group in dict.fromkeys(bill_group(c.after) for c in cohorts if c.changes_unit_rates):
        members = [c for c in cohorts if bill_group(c.after) == group and c.kwh]
        if group not in amended and any(c.basis is CohortBasis.ESTIMATED for c in members):
            continue
        was = _mwh_by_band(old, [(c.before, c.old_volumes) for c in members])
        now = _mwh_by_band(new, [(str(c.after), c.new_volumes) for c in members])
        slack = _ROUNDING_OF_SPLIT * fsum(c.kwh for c in members if c.changes_unit_rates) / 1000
        if was and now and any(abs(was[band] - now[band]) > slack for band in {*was, *now}):
            shifted.append(group)
    return shifted


def _mwh_by_band(side: Outcome, volumes: Sequence[tuple[str, Volumes]]) -> dict[str, float]:
    """Adds up some tariffs' MWh in each time band. Returns {} if any tariff has no time bands."""
    if (table := side.model.tables.get("split")) is None:
        return {}
    tariffs = tariffs_under(side.model.rules)
    shares = defaultdict[str, list[tuple[str, str, float]]](list)
    for cell in table.live_cells:
        tariff, rate, band = table.members_at(cell)
        shares[tariff.name].append((rate.heading, str(band), side["split"][cell]))
    mwh = defaultdict[str, float](float)
    for name, each in volumes:
        if not shares[tariffs[name].name]:
            return {}
        for measure, band, share in shares[tariffs[name].name]:
            mwh[band] += share * each.get(measure, 0.0)
    return mwh


def _moved_bands(old: Outcome, new: Outcome) -> Iterator[tuple[str, str]]:
    """Yields each table that can show other hours, by name, with the bands that moved or ""."""
    rules = old.model.rules, new.model.rules
    was, now = map(tariffs_under, rules)
    pairs = [(was[t], now[heir]) for heir, each in Lineage(*rules).sources.items() for t in each]
    band_sets = {(band_set(a), band_set(b)) for a, b in pairs if min(a.rates, b.rates) > 1}
    # Tariffs with no known source use the same two sets of bands.
    band_sets |= {(name, name) for name in (METERED_SET, UNMETERED_SET)}
    yield (
        "band_share",
        _first_move(old, new, "band_share", sorted(band_sets), LARGEST_CALENDAR_MOVE),
    )
    two_rate = [(str(a), str(b)) for a, b in pairs if a.rates == b.rates == 2]
    for table in RATE_SPLITS:
        yield table, _first_move(old, new, table, two_rate, LARGEST_CHANGE_OF_HABIT)


def _first_move(
    old: Outcome, new: Outcome, table: str, rows: Iterable[tuple[str, str]], limit: float
) -> str:
    """Names the first row whose shares move by more than `limit`, and the bands, or returns "".

    `rows` are (earlier, later) pairs. A row that is missing or empty on either side is passed over.
    """
    before, after = (side.rows(table) if table in side.model.tables else {} for side in (old, new))
    for earlier, later in rows:
        was, now = before.get(earlier, {}), after.get(later, {})
        moved = [b for b in was | now if abs((was.get(b) or 0) - (now.get(b) or 0)) > limit]
        if moved and any(was.values()) and any(now.values()):
            return f"{later}: {', '.join(moved)}"
    return ""
