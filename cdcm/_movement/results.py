"""What `diff` reports."""

from dataclasses import dataclass, field

from builder.diff.input_changes import InputChange
from builder.diff.table_changes import TableChange
from cdcm._movement.number_writing import decimals

# What stands for the rules of a side that has only prices.
SCHEDULE = "schedule of charges"
PER_CUSTOMER, PER_KWH = "£ a year", "p/kWh"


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
    """A result that moved. `parts` has a figure for each cause, and they add up to `change`."""

    tariff: str
    measure: str
    old: float | None
    new: float | None
    change: float
    per_cent: float | None
    parts: list[float] = field(default_factory=list)

    @property
    def decimals(self) -> int:
        """How many decimal places to show, if it is a price."""
        return decimals(self.measure, [self.old, self.new])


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
class Cause:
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
    causes: list[Cause]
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
