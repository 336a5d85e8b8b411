"""What figures measure, and what values an input may take."""

from collections.abc import Callable
from typing import Any, NamedTuple

from builder.labels import readable
from builder.language.axes import Axis

# Far above any real figure. A finite limit also lets a cell formula catch text, which
# spreadsheets rank above every number.
LARGEST = 1e12

# What a spreadsheet's arithmetic can leave of 0, or past any other limit, is less than this.
DUST = 1e-9


class Unit(NamedTuple):
    """A unit, with the Excel number format and the column width that suit it."""

    name: str
    number_format: str = "#,##0.000"
    width: int = 12


class UnitBy(NamedTuple):
    """Units that vary along one axis of a table, or with no axis by row and column."""

    axis: Axis[Any] | None
    unit_of: Callable[..., Unit]
    name: str = "as labelled"


class Range(NamedTuple):
    """The values that an input may take. An empty input is 0, which a needed one may not be."""

    low: float = -LARGEST
    high: float = LARGEST
    needed: bool = False
    # Any one of its cells may be empty, but not all of them.
    some_needed: bool = False

    @property
    def is_ratio(self) -> bool:
        """Whether it is for a share or an index, which a percentage can give, and not an amount."""
        return self.high <= 10

    def admits(self, number: float) -> bool:
        """Whether an input may be this number. 0 passes whatever the limits, unless `needed`."""
        return self.low <= number <= self.high if number else not self.needed

    def without_dust(self, number: float) -> float:
        """The nearest limit, for a number that only arithmetic dust puts past it."""
        nearest = min(max(number, self.low), self.high)
        return float(nearest) if abs(number - nearest) <= DUST else number

    def __str__(self) -> str:
        low, high = readable(self.low), readable(self.high)
        if self.needed and self.low == 0:
            return "a number above 0" + (f" and at most {high}" if self.high < LARGEST else "")
        if self.high < LARGEST:
            return f"a number from {low} to {high}"
        return "a number" if self.low == -LARGEST else f"a number, {low} or more"


COUNT = Unit("count", "#,##0")
TEXT = Unit("text", "General")
