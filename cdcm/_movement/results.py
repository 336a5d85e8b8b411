"""What `diff` reports."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import fsum

from builder.diff.input_changes import InputChange
from builder.diff.table_changes import TableChange
from cdcm._movement.number_writing import decimals

# Shown in place of a rule set's name, for a side that has only prices.
SCHEDULE = "schedule of charges"
POUNDS_EACH, PENCE_A_UNIT = "£ a year", "p/kWh"


@dataclass(frozen=True)
class Compared:
    """The names that identify one side of a comparison: its file, rules, company and year."""

    name: str
    rules: str
    tag: str
    data: str
    company: str = ""
    year: str = ""
    # The data version in table 1000.
    version: str = ""

    @property
    def is_schedule(self) -> bool:
        """Whether the side is a schedule of charges, which has prices but no rules or tag."""
        return not self.tag


@dataclass(frozen=True)
class Movement:
    """A figure before and after, with its change.

    `old` or `new` is None if that side lacks the figure, and then so is `per_cent`.
    """

    tariff: str
    measure: str
    old: float | None
    new: float | None
    change: float
    per_cent: float | None
    # A figure for each cause. They add up to `change`.
    parts: list[float] = field(default_factory=list)
    # In an impact study: what the change would have been, had no price been rounded.
    unrounded: float | None = None

    @staticmethod
    def between(
        old: float | None,
        new: float | None,
        key: tuple[str, str] = ("", ""),
        steps: Sequence[float] = (),
    ) -> Movement:
        """Makes the movement from `old` to `new`, counting a missing figure as 0.

        `key` is the tariff and measure. `steps` has the figure's value after each cause.
        """
        change = _tidy((new or 0) - (old or 0))
        parts = [_tidy(after - before) for before, after in pairwise([old or 0, *steps])]
        per_cent = 100 * change / abs(old) if old and new is not None else None
        return Movement(*key, old, new, change, per_cent, parts)

    @staticmethod
    def total(moves: Sequence[Movement]) -> Movement:
        """Adds several moves together."""
        whole = Movement.between(fsum(m.old or 0 for m in moves), fsum(m.new or 0 for m in moves))
        return replace(whole, unrounded=fsum(move.unrounded or 0 for move in moves))

    @property
    def figures(self) -> tuple[float | None, float | None, float | None]:
        """The old figure, the new and the change. The change is None if either figure is."""
        return self.old, self.new, None if None in (self.old, self.new) else self.change

    @property
    def is_real(self) -> bool:
        """Whether the change rounds to a penny or more, and is not mostly prices' rounding."""
        unrounded = self.change if self.unrounded is None else self.unrounded
        return abs(self.change) >= 0.005 and abs(unrounded) > abs(self.change - unrounded)

    @property
    def changes_sign(self) -> bool:
        """Whether the figure is above 0 on one side, and below 0 on the other."""
        return (self.old or 0) * (self.new or 0) < 0

    @property
    def decimals(self) -> int:
        """The number of decimal places to show, for a movement in a price."""
        return decimals(self.measure, [self.old, self.new])


def _tidy(difference: float) -> float:
    """Drops the binary noise from a difference of rounded prices."""
    return round(difference, 12) + 0.0


@dataclass(frozen=True)
class Bill(Movement):
    """A customer group's average bill, on the same consumption. `tariff` names the group."""

    # What the average customer uses in a year. None if the group's bill is in p/kWh.
    kwh: float | None = None
    # One side has no prices for some of the group's tariffs, so averages stand in for them.
    is_estimate: bool = False


@dataclass(frozen=True)
class TableEffect:
    """What the new figures in one input table did to each group's average bill.

    It covers several tables if they cannot be priced apart.
    """

    tables: list[int]
    title: str
    bills: dict[str, float]


@dataclass(frozen=True)
class TargetItem:
    """How many pounds of a move in target revenue are due to one row of table 1001."""

    item: str
    change: float
    # The part of the change that revenue matching recovers, as opposed to adders.
    matched: float


@dataclass(frozen=True)
class MovementCause:
    """A change of rules, or a group of inputs, to which part of a movement is due."""

    name: str
    detail: str
    # The input tables that it changes.
    tables: list[int] = field(default_factory=list)
    by_table: list[TableEffect] = field(default_factory=list)
    # The cause's name for readers, and a sentence that explains the cause.
    title: str = ""
    meaning: str = ""
    is_one_rule: bool = False
    # The title, but with a private amendment's summary in place of its file name.
    description: str = ""


@dataclass(frozen=True)
class Diff:
    """The result of `diff`. If it can give no `causes`, `why_missing` says why."""

    old: Compared
    new: Compared
    differs: bool
    rules: list[TableChange]
    # Tables whose own rule is unchanged, but which read one that changed.
    downstream: list[int]
    # Cells in which either workbook departs from its rules, and the other does not.
    alterations: list[str]
    inputs: list[InputChange]
    prices: list[Movement]
    revenue: list[Movement]
    averages: list[Movement]
    causes: list[MovementCause]
    why_missing: str | None
    notes: list[str]
    target: Movement | None = None
    bills: list[Bill] = field(default_factory=list)
    # The few prices whose moves matter most. Customers who join a tariff are named "A to B".
    largest: list[Movement] = field(default_factory=list)
    # How many prices other than 0 are the same on both sides.
    agreeing: int = 0
    # Tariffs and components that only that side has.
    only_old: list[str] = field(default_factory=list)
    only_new: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # What a reader must know of how the bills were worked out.
    about_bills: list[str] = field(default_factory=list)

    # With a schedule: the adders and residuals that differ, how many other than 0 agree, and the
    # parts of the schedule that were left aside.
    annexes: list[Movement] = field(default_factory=list)
    annexes_agreeing: int = 0
    not_compared: list[str] = field(default_factory=list)
    # What each item of table 1001 did to the target, largest first.
    target_items: list[TargetItem] = field(default_factory=list)
    # The verdict names both of these. `left_out` is what was not compared but could hold a
    # figure. `mismatches` is how a schedule differs other than in figures, such as in its LLFCs.
    left_out: list[str] = field(default_factory=list)
    mismatches: list[str] = field(default_factory=list)
    # Target revenue, less what the prices earn before matching.
    residual: Movement | None = None
    # Why some bills are left out or may be wrong.
    doubts: list[str] = field(default_factory=list)
