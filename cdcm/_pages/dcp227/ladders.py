"""Works out the position of each mark in DCP 227's charts. `figures.svg.j2` draws the marks."""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

from cdcm._pages.dcp227.profiles import Profile
from rules.steps import coincidence as steps

_ROW = 19
_LADDER_LEFT, _LADDER_RIGHT = 215, 475


class Rung(NamedTuple):
    """One row of a ladder chart. Each arrow is (its kind, its tail's value, its tip's value)."""

    stage: int
    label: str
    value: str
    arrows: list[tuple[str, float, float]]


def rungs(profile: Profile) -> Iterator[Rung]:
    """Yields the rows of a tariff's ladder, each with the stage at which it appears."""
    red, own_peak = profile.steps[steps.RED_BAND], profile.steps[steps.OWN_PEAK]
    system_peak, correction = profile.steps[steps.SYSTEM_PEAK], profile.steps[steps.CORRECTION]
    for level in profile.levels:
        arrow = "level", 1, level.unadjusted
        yield Rung(1, f"Unadjusted, at {level.name} level", f"{level.unadjusted:.3f}", [arrow])
    yield Rung(1, "Unadjusted, red band alone", f"{red:.3f}", [("red", 1, red)])
    yield Rung(2, steps.CORRECTION, f"{correction:.3f}", [("correction", red, system_peak)])
    for label, end in ((steps.LOAD_FACTOR, 1), (steps.COINCIDENCE_FACTOR, system_peak)):
        yield Rung(2, label, f"{profile.steps[label]:.3f}", [("factor", own_peak, end)])
    yield Rung(3, "Basis without DCP 227", f"{system_peak:.3f}", [("without", 1, system_peak)])
    for level in profile.levels:
        value = f"{level.unadjusted:.3f} × {correction:.3f} = {level.basis:.3f}"
        parts = [("level", 1.0, level.unadjusted), ("correction", level.unadjusted, level.basis)]
        yield Rung(3, f"Basis with DCP 227, at {level.name} level", value, parts)


class Ladder:
    """A chart of the steps from a tariff's load in each band to its charging basis.

    Its scale is logarithmic, so that factors which multiply are arrows that join end to end.
    """

    left, right, row = _LADDER_LEFT, _LADDER_RIGHT, _ROW

    def __init__(self, profile: Profile, stage: int = 3) -> None:
        everything = list(rungs(profile))
        ends = [end for rung in everything for _, *both in rung.arrows for end in both]
        self._low, self._high = log(min(0.85, *ends)) - 0.04, log(max(3.0, *ends)) + 0.04
        self.rungs = [rung for rung in everything if rung.stage <= stage]
        self.without = profile.steps[steps.SYSTEM_PEAK]
        self.height = self.y(len(self.rungs) - 1) + _ROW

    def x(self, coefficient: float) -> float:
        """Returns how far across a coefficient is drawn."""
        share = (log(coefficient) - self._low) / (self._high - self._low)
        return round(self.left + share * (self.right - self.left), 1)

    def y(self, n: int) -> int:
        """Returns how far down the nth rung is drawn."""
        return 22 + n * _ROW + 8 * self.rungs[n].stage

    def arrow(self, start: float, end: float, y: float) -> str:
        """Returns the SVG path of an arrow's outline. A short arrow gets a short head."""
        tail, tip = self.x(start), self.x(end)
        neck = round(tip - max(-7, min(7, tip - tail)), 1)
        return f"M{tail} {y - 1.5}H{neck}v-3L{tip} {y}L{neck} {y + 4.5}v-3H{tail}z"


class BandBar(NamedTuple):
    """A time band's bar: as wide as its share of the year, and as high as its load."""

    band: str
    share: float
    load: float
    x: float
    width: float
    height: float


def band_bars(profile: Profile, width: float, height: float) -> tuple[list[BandBar], float]:
    """Returns a bar for each time band, and the height of the average load."""
    scale = height / max(1.7, *(load for _, load in profile.bands.values()))
    bars, x = [], 0.0
    for band, (share, load) in profile.bands.items():
        sizes = round(x, 1), round(share * width, 1), round(load * scale, 1)
        bars.append(BandBar(band, share, load, *sizes))
        x += share * width
    return bars, round(scale, 1)
