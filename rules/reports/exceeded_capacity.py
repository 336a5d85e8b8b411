"""Mends the sheet Impact where only one of its rule sets has a price for exceeded capacity.

Until it had a price, it was billed at the capacity rate. Impact's tagged tables leave it out.
"""

from collections.abc import Callable

from builder.language import OTHERWISE, Formula, Has, Reports, Table, cases, ratio, tested, total
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.components import CAPACITY, FIXED
from rules.axes.tariffs import ALL_TARIFFS
from rules.steps.checks import ROUNDING_SHARE
from rules.steps.impact import AFTER, BEFORE
from rules.steps.summary import REVENUE

mends = Reports()


def _where_unpriced(
    previous: Formula,
    mended: Callable[[str, Table], Formula],
    prices: tuple[Table, Table],
    exceeded_rates: tuple[Table | None, Table | None],
    *narrowed_to: str,
) -> Formula:
    """Returns `previous`, but for each side's tariffs that have capacity and no exceeded price.

    `mended` is given that side's column and its capacity rate. Each pair is (before, after).
    """
    if exceeded_rates[0] is None and exceeded_rates[1] is None:
        return previous
    branches: dict[object, Formula] = {}
    for side, own, exceeded_rate in zip((BEFORE, AFTER), prices, exceeded_rates, strict=True):
        if exceeded_rate is not None:
            branches[side, Has(own[EXCEEDED])] = previous
        unpriced = side, *narrowed_to, Has(own[CAPACITY])
        branches[unpriced] = mended(side, own[CAPACITY])
    return cases({**branches, OTHERWISE: previous})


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
    rates = exceeded_rate_before, exceeded_rate
    return _where_unpriced(previous, lambda _, rate: rate, (prices_before, prices), rates, EXCEEDED)


@mends.replace()
def revenue_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    volume_forecast: Table,
    weight_before: Table,
    weight: Table,
    exceeded_rate_before: Table | None = None,
    exceeded_rate: Table | None = None,
) -> Formula:
    """What each tariff earns. Rules with no price for exceeded capacity bill it at the capacity
    rate. Their prices were set without it, so they earn that much over the target."""

    def with_exceeded(side: str, rate: Table) -> Formula:
        pounds_a_penny = (weight_before if side == BEFORE else weight)[CAPACITY]
        return previous + rate * volume_forecast[EXCEEDED].or_zero() * pounds_a_penny

    rates = exceeded_rate_before, exceeded_rate
    return _where_unpriced(previous, with_exceeded, (prices_before, prices), rates)


@mends.replace()
def bill_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    revenue_change: Table,
    volume_forecast: Table,
    exceeded_rate_before: Table | None = None,
    exceeded_rate: Table | None = None,
) -> Formula:
    """What the average customer of each tariff pays in a year."""
    bill = ratio(revenue_change, volume_forecast[FIXED].or_zero())
    rates = exceeded_rate_before, exceeded_rate
    return _where_unpriced(previous, lambda *_: bill, (prices_before, prices), rates)


@mends.replace()
def total_check(takings_before: Table, takings: Table, target_revenue: Table) -> Formula:
    """To within 0.2% of the target, which is more than rounding ever comes to. It leaves out
    anything that table 4306 bills over the target."""
    later, earlier = (total(t[REVENUE], over=ALL_TARIFFS) for t in (takings, takings_before))
    return tested(later - earlier, lambda net: abs(net) > ROUNDING_SHARE * target_revenue)
