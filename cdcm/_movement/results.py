"""What `diff` reports."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import fsum

from builder.diff.input_changes import InputChange
from builder.diff.table_changes import TableChange
from cdcm._movement.number_writing import decimals

# What stands for the rules of a side that has only prices.
SCHEDULE = "schedule of charges"
POUNDS_EACH, PENCE_A_UNIT = "£ a year", "p/kWh"


@dataclass(frozen=True)
class Compared:
    """One side of a comparison."""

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
        """A schedule of charges has prices, but no rules and so no tag."""
        return not self.tag


@dataclass(frozen=True)
class Movement:
    """A figure before and after. A side that lacks it has None, and then there is no `per_cent`."""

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
        """Describes a move, counting a missing figure as 0. `steps` has it after each cause."""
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
        """The old, the new and the change. A figure that only one side has did not move."""
        return self.old, self.new, None if None in (self.old, self.new) else self.change

    @property
    def is_real(self) -> bool:
        """Whether it is at least a penny, and owes less to rounding than to anything else."""
        unrounded = self.change if self.unrounded is None else self.unrounded
        return abs(self.change) >= 0.005 and abs(unrounded) > abs(self.change - unrounded)

    @property
    def decimals(self) -> int:
        """How many decimal places to show, if it is a price."""
        return decimals(self.measure, [self.old, self.new])


def _tidy(difference: float) -> float:
    """Drops the binary noise from a difference of rounded prices."""
    return round(difference, 12) + 0.0


@dataclass(frozen=True)
class Bill(Movement):
    """A customer group's average bill, on the same consumption. `tariff` names the group."""

    # What the average customer uses in a year, in a group that has a bill for each.
    kwh: float | None = None
    # One side has no prices for some of the group's tariffs, so averages stand in for them.
    is_estimate: bool = False


@dataclass(frozen=True)
class TableEffect:
    """What the inputs of one table did to each group's bill. Several may have to go together."""

    tables: list[int]
    title: str
    bills: dict[str, float]


@dataclass(frozen=True)
class TargetItem:
    """How many pounds of a move in target revenue are due to one row of table 1001."""

    item: str
    change: float
    # The part of that which adders do not recover.
    matched: float


@dataclass(frozen=True)
class MovementCause:
    """A change of rules, or a group of inputs, to which part of a movement is due."""

    name: str
    detail: str
    # The input tables that it changes.
    tables: list[int] = field(default_factory=list)
    by_table: list[TableEffect] = field(default_factory=list)
    # What readers call it, and a sentence on what it is.
    title: str = ""
    meaning: str = ""
    is_one_rule: bool = False
    # Its title, but with a private amendment's own words in place of the name of its file.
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
    # The few prices whose moves matter most.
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
    # The verdict names both of these: whatever was not compared but could hold one of our figures,
    # and how a schedule differs other than in its figures, such as in its LLFCs.
    left_out: list[str] = field(default_factory=list)
    mismatches: list[str] = field(default_factory=list)
    # Target revenue, less what the prices earn before matching.
    residual: Movement | None = None
