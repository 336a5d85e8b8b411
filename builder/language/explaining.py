"""What a body of rules tells the builder so that it can explain and reconcile its prices."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple


class Explaining(NamedTuple):
    # What readers call each cause, with its input tables, in the order in which they are applied.
    causes: Mapping[str, Sequence[int]]
    # The name of the target's table, and the keys of its cell. Every layout of it has that cell.
    target: tuple[str, str, str]
    # Rows of that table which are in the target, but which belong to another cause.
    amounts_cause: str
    amounts: Sequence[str]
    # The tables of volumes, and of what 1p earns on each. Their keys are those of the prices.
    volumes: str
    weights: str
    # The component whose volume counts customers, and the unit of those that count energy.
    per_customer: str
    energy_unit: str
    # Groups of tariffs that every rule set has, and those that have a bill for each customer.
    groups: Sequence[str]
    billed_groups: Sequence[str]
    group_of: Callable[[Any], str]
    # From a tariff's name, that of the one that it was split from, or its own.
    parent_of: Callable[[str], str]
    # Within a group, tariffs that give the same are priced alike.
    kind_of: Callable[[Any], object]
    # Input tables of amounts and of prices, which mean nothing apart since either can be restated.
    inseparable: Sequence[int]
    # The table with a row for each group, and its columns for a customer's bill and for a kWh.
    bills: tuple[str, str, str]
    # The input tables of last year's prices, and of how many inputs a move of rules left empty.
    last_prices: str
    unfilled: str


class ScheduleLayout(NamedTuple):
    """How prices are published. Each text is a regular expression, in any letter case."""

    # Sheets by name, each with the rows of it that are ours.
    sheets: Mapping[str, str]
    # The heading over the tariffs' names, and words in those names that mean nothing.
    names: str
    noise: str
    # What marks the heading of a price, whether or not it is one of ours.
    priced: str
    # Our label for each heading. The first that fits is taken.
    headings: Mapping[str, str]
    # A title, which has the groups `company` and `year`, and `late` for a start late in a year.
    title: str
    # A column that until some year only repeated another: its label, the other's and that year.
    repeat: tuple[str, str, int]
