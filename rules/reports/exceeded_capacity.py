"""Mends the sheet Impact where only one of its two rule sets has a price for exceeded capacity.

Until it had a price, it was billed at the capacity rate. Impact's tagged tables leave it out.
"""

from builder.language import OTHERWISE, Formula, Has, Reports, Table, cases, ratio
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.components import CAPACITY, FIXED
from rules.steps.impact import AFTER, BEFORE

mends = Reports()


def _side_without_the_price(rate_before: Table | None, rate_after: Table | None) -> str | None:
    """Names the column of the one rule set with no exceeded capacity rate, or returns None."""
    if (rate_before is None) == (rate_after is None):
        return None
    return BEFORE if rate_before is None else AFTER


@mends.replace()
def price_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    exceeded_rate_before: Table | None = None,
    exceeded_rate: Table | None = None,
) -> Formula:
    """Every final price. A change is measured against the size of the earlier price. Rules with no
    price for exceeded capacity bill it at the capacity rate."""
    if not (side := _side_without_the_price(exceeded_rate_before, exceeded_rate)):
        return previous
    rate = (prices_before if side == BEFORE else prices)[CAPACITY]
    return cases({(side, EXCEEDED, Has(rate)): rate, OTHERWISE: previous})


@mends.replace()
def revenue_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    volume_forecast: Table,
    weight: Table,
    exceeded_rate_before: Table | None = None,
    exceeded_rate: Table | None = None,
) -> Formula:
    """What each tariff earns. Rules with no price for exceeded capacity bill it at the capacity
    rate. Their prices were set without it, so they earn that much over the target."""
    if not (side := _side_without_the_price(exceeded_rate_before, exceeded_rate)):
        return previous
    rate = (prices_before if side == BEFORE else prices)[CAPACITY]
    earned = rate * volume_forecast[EXCEEDED].or_zero() * weight[CAPACITY]
    return cases({(side, Has(rate)): previous + earned, OTHERWISE: previous})


@mends.replace()
def bill_change(
    previous: Formula,
    revenue_change: Table,
    volume_forecast: Table,
    exceeded_rate_before: Table | None = None,
    exceeded_rate: Table | None = None,
) -> Formula:
    """What the average customer of each tariff pays in a year."""
    if not (side := _side_without_the_price(exceeded_rate_before, exceeded_rate)):
        return previous
    bill = ratio(revenue_change, volume_forecast[FIXED])
    is_billed = side, Has(volume_forecast[EXCEEDED]), Has(revenue_change)
    return cases({is_billed: bill, OTHERWISE: previous})
