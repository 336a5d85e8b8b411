"""Who pays more and who pays less, in all the areas together, largest first."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import NamedTuple

from builder.labels import counted, listed
from cdcm._movement.areas import Area, Change
from cdcm._movement.figures import pounds
from cdcm._pages.kit import per_cent
from rules.steps.checks import ROUNDING_SHARE

_MOST_HEADLINES, _MOST_TARIFFS = 4, 8
_PAYERS = {"Domestic": "Domestic customers", "Business": "Small and medium businesses"}


class Mover(NamedTuple):
    name: str
    total: Change
    # In how many areas it rises, and falls.
    rises: int
    falls: int


def _movers(by_area: Sequence[Mapping[str, Change]]) -> list[Mover]:
    movers = []
    for name in dict.fromkeys(name for changes in by_area for name in changes):
        each = [changes[name] for changes in by_area if name in changes]
        total = Change.between(*(fsum(change[n] or 0 for change in each) for n in (0, 1)))
        rises, falls = (sum(sign * (c.change or 0) >= 0.5 for c in each) for sign in (1, -1))
        movers.append(Mover(name, total, rises, falls))
    return sorted(movers, key=lambda mover: -abs(mover.total.change or 0))


def groups(areas: Sequence[Area]) -> list[Mover]:
    return _movers([area.groups for area in areas])


def tariffs(areas: Sequence[Area]) -> list[Mover]:
    """Only those on both sides, since a tariff that is new or gone has not moved."""
    kept = [{t: c for t, c in area.revenue.items() if None not in c[:2]} for area in areas]
    return [mover for mover in _movers(kept)[:_MOST_TARIFFS] if mover.rises or mover.falls]


def headlines(areas: Sequence[Area]) -> Iterator[str]:
    every = groups(areas)
    moving = [mover for mover in every if mover.rises or mover.falls][:_MOST_HEADLINES]
    largest = abs(every[0].total.change or 0)
    for mover in moving:
        if abs(mover.total.change or 0) >= largest / 20:
            yield _headline(mover, len(areas))
    total = Change.between(*(fsum(mover.total[n] or 0 for mover in every) for n in (0, 1)))
    if not moving:
        yield "No group of customers pays more or less."
    elif areas[0].has_one_file and abs(total.share or 0) <= ROUNDING_SHARE:
        yield "Total revenue is unchanged but for rounding, so what some groups save, others pay."
    else:
        yield f"All together pay {_amount(total)}, on the same consumption."


def _amount(total: Change, sign: int = 1) -> str:
    change = sign * (total.change or 0)
    share = f" ({per_cent(sign * total.share)})" if total.share is not None else ""
    return f"{pounds(abs(change))} {'more' if change > 0 else 'less'} a year{share}"


def _headline(mover: Mover, count: int) -> str:
    name, sign = mover.name, -1 if (mover.total.before or 0) < 0 else 1
    payers = _PAYERS.get(name) or (name if name.endswith("s") else f"{name} customers")
    said = f"{payers} {'pay' if sign > 0 else 'are paid'} {_amount(mover.total, sign)}"
    if count == 1:
        return said + "."
    more, less = (mover.rises, mover.falls)[::sign]
    ways = {"more": more, "less": less, "the same": count - more - less}
    where = [f"{way} in {counted(n, 'area')}" for way, n in ways.items() if n]
    return f"{said} in all: {listed(where)}."
