"""Checks for an amount in the wrong unit, and for a demand price below 0."""

from builder.language import (
    WARNING,
    Check,
    Declarations,
    Formula,
    Table,
    Unit,
    as_check,
    least,
    tested,
)
from rules.axes.components import COMPONENTS
from rules.axes.tariffs import ALL_TARIFFS
from rules.revenue_items import ITEMS, VALUE, Item, outside_revenue
from rules.units import PRICE

checks = Declarations()
table = checks.table

_AS_TYPED = Unit("as typed", "General", 14)
# No DNO's whole revenue comes to this many millions, and none raises this few pounds from EHV.
_BETWEEN_THE_UNITS = 5000


def _is_ehv_revenue(item: Item) -> bool:
    """Every layout has this row in pounds, with or without a number before its label."""
    return outside_revenue("H")[0].label.endswith(item.label)


_IN_POUNDS = ITEMS.where("large amounts in pounds", _is_ehv_revenue)
_IN_MILLIONS = ITEMS.where("amounts in £m", lambda item: item.term.startswith("£m"))
_NOT_POUNDS = Check(WARNING, "{} looks like £m, but this row is in pounds.", "revenue_items", VALUE)
_NOT_MILLIONS = _NOT_POUNDS._replace(message="{} looks like pounds, but this row is in £m.")


@table(
    4141,
    "Revenue from outside the CDCM is in pounds",
    **as_check(_NOT_POUNDS, _AS_TYPED, _IN_POUNDS),
)
def pounds_check(revenue_items: Table) -> Formula:
    """For £26.8m, type 26,800,000. With 26.8 there, the target would be £26.8m too high."""
    return tested(revenue_items[VALUE], lambda x: (x != 0) * (abs(x) < _BETWEEN_THE_UNITS) > 0)


@table(4142, "Amounts in £m are not in pounds", **as_check(_NOT_MILLIONS, _AS_TYPED, _IN_MILLIONS))
def millions_check(revenue_items: Table) -> Formula:
    """For £1.4m in these rows of table 1001, type 1.4."""
    return tested(revenue_items[VALUE], lambda amount: abs(amount) >= _BETWEEN_THE_UNITS)


_DEMAND = ALL_TARIFFS.where("demand tariffs", lambda tariff: tariff.is_demand)
_PAID_TO_USE = Check(
    WARNING, "one of its prices is {}, so customers would be paid to take demand.", "prices"
)


@table(4143, "No demand price is below 0", **as_check(_PAID_TO_USE, PRICE, _DEMAND))
def negative_check(prices: Table) -> Formula:
    """Each demand tariff's lowest price. An adder or an amendment could take one below 0."""
    return tested(least(prices, COMPONENTS), lambda lowest: lowest < 0)
