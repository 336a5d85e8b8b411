"""Works out the position of each mark in a chart. `charts.svg.j2` draws the marks.

A plotting library would take longer to load than a page takes to make.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil, floor, log10
from typing import NamedTuple


class Scale:
    """Maps a value to a position: the least of `values` to `start`, and the greatest to `end`."""

    def __init__(self, values: Sequence[float], start: float, end: float) -> None:
        self.low, self.high = min(values), max(values)
        self._start, self._end = start, end

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return round(self._start + share * (self._end - self._start), 1)


class Bars:
    """A bar chart of changes, to the left and right of zero. A row has a bar for each series."""

    def __init__(
        self, rows: Sequence[tuple[str, Sequence[float]]], left: int = 200, width: int = 500
    ) -> None:
        self.left, self.width = left, width
        self.rows = [(_shortened(name, left - 14), row) for name, row in rows]
        self.pitch = 8 + 13 * max((len(row) for _, row in rows), default=0)
        self.x = Scale([0, *(value for _, row in rows for value in row)], left + 52, width - 52)


class WaterfallBar(NamedTuple):
    """One row of a waterfall chart. In the first and last rows, `start` equals `end`."""

    name: str
    start: float
    end: float


class Waterfall:
    """A chart of the steps from one level to another.

    The two levels are drawn as marks and not bars, since its scale does not start at 0.
    """

    pitch = 17

    def __init__(
        self, ends: tuple[str, str], level: float, steps: Sequence[tuple[str, float]]
    ) -> None:
        self.left, self.width, self.height = 138, 360, self.pitch * (len(steps) + 2) + 4
        levels = list(accumulate((size for _, size in steps), initial=level))
        self.x = Scale(levels, self.left + 6, self.width - 68)
        self.rows = [
            WaterfallBar(_shortened(name, self.left - 8), start, end)
            for name, start, end in zip(
                [ends[0], *(name for name, _ in steps), ends[1]],
                [level, *levels],
                [*levels, levels[-1]],
                strict=True,
            )
        ]


class Fan:
    """A chart of a low, middle and high figure for each scenario, with a line for the base."""

    width, left, top, bottom = 480, 62, 10, 170

    def __init__(
        self, base: float, rows: Sequence[tuple[str, Sequence[float]]], years: Sequence[int]
    ) -> None:
        """Lays the chart out. Each row is a name, with its low, middle and high figures.

        The first rows belong to `years`, one each. They are joined by lines and spaced by year.
        """
        self.joined = len(years)
        count = years[-1] - years[0] + 1 if years else 0
        self._places = [
            *(year - years[0] for year in years),
            *range(count, count + len(rows) - len(years)),
        ]
        values = [base, *(value for _, row in rows for value in row)]
        span = max(max(values) - min(values), abs(base) / 100, 0.002)
        power = 10.0 ** floor(log10(span / 4))
        step = next(power * n for n in (1, 2, 5, 10) if span / (power * n) <= 5)
        first = floor(min(values) / step)
        last = max(ceil(max(values) / step), first + 1)
        self.ticks = [n * step for n in range(first, last + 1)]
        self.places = max(0, -floor(log10(step) + 1e-9))
        self.base, self.y = base, Scale(self.ticks, self.bottom, self.top)
        self.pitch = (self.width - self.left - 6) / (self._places[-1] + 1)
        gap = self.pitch * min((b - a for a, b in pairwise(self._places)), default=1)
        self.is_turned = any(
            _shortened(name, min(gap, self.pitch + 12) - 4) != name for name, _ in rows
        )
        room = 110 if self.is_turned else gap
        self.rows = [(_shortened(name, room), row) for name, row in rows]
        self.height = self.bottom + (120 if self.is_turned else 22)

    def x(self, n: int) -> float:
        """Returns how far across the nth row is drawn."""
        return round(self.left + (self._places[n] + 0.5) * self.pitch, 1)

    def points(self, series: int) -> list[str]:
        """Returns the SVG points that join the years' low (0), middle (1) or high (2) figures."""
        rows = enumerate(self.rows[: self.joined])
        return [f"{self.x(n)},{self.y(row[series])}" for n, (_, row) in rows if row]


def _shortened(name: str, room: float) -> str:
    """Cuts a name short with "…" if it might be wider than `room`, in SVG units."""
    width = 0.0
    for n, letter in enumerate(name):
        if letter in " fijlrt.,'()":
            width += 3.7
        elif letter in "MWmw@%" or not letter.isascii():
            width += 11.5
        else:
            width += 6.3 if letter.islower() else 8.6
        if width > room:
            return name[:n] + "…"
    return name
