"""What figures measure, and what values an input may take."""

from collections.abc import Callable
from typing import Any, NamedTuple

from builder.labels import readable
from builder.language.axes import Axis

# Far above any real figure. A finite limit also lets a cell formula catch text, which
# spreadsheets rank above every number.
LARGEST = 1e12

# A difference smaller than this is taken to be rounding error in a spreadsheet's arithmetic.
DUST = 1e-9


class Unit(NamedTuple):
    """A unit, with the Excel number format and the column width that suit it."""

    name: str
    number_format: str = "#,##0.000"
    width: int = 12


class UnitBy(NamedTuple):
    """Units that vary within a table.

    `unit_of` is given a cell's member of `axis`, or its row and column members if `axis` is None.
    """

    axis: Axis[Any] | None
    unit_of: Callable[..., Unit]
    name: str = "as labelled"


class Range(NamedTuple):
    """The values that an input may take. An empty input counts as 0, which `needed` forbids."""

    low: float = -LARGEST
    high: float = LARGEST
    needed: bool = False
    # Any of the input's cells may be empty, but not all of them.
    some_needed: bool = False

    @property
    def is_ratio(self) -> bool:
        """Whether the range is for a share or an index, which may be typed as a percentage."""
        return self.high <= 10

    def admits(self, number: float) -> bool:
        """Whether an input may be this number. 0 passes whatever the limits, unless `needed`."""
        return self.low <= number <= self.high if number else not self.needed

    def without_dust(self, number: float) -> float:
        """Returns the number, moved onto a limit if it is past that limit by no more than DUST."""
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
