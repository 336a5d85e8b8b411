"""Mends the sheet Impact where only one of its rule sets has a price for exceeded capacity.

Until it had a price, it was billed at the capacity rate. Impact's tagged tables leave it out.
"""

from collections.abc import Mapping

from builder.language import OTHERWISE, Formula, Has, Reports, Table, cases, ratio, tested, total
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.components import CAPACITY, COMPONENTS, FIXED
from rules.axes.tariffs import ALL_TARIFFS
from rules.steps.checks import ROUNDING_SHARE
from rules.steps.impact import AFTER, BEFORE
from rules.steps.summary import REVENUE

mends = Reports()

# Unlike a label, a link and a view are no mistake under rules that lack the component.
_EXCEEDED = ALL_TARIFFS.link("exceeded capacity", COMPONENTS, lambda _: EXCEEDED)
_EXCEEDED_ROWS = COMPONENTS.where("exceeded capacity", lambda each: each.name == EXCEEDED)


def _where_unpriced(
    previous: Formula, mended: Mapping[str, Formula], prices_before: Table, prices: Table
) -> Formula:
    """Returns `previous`, but for the tariffs whose exceeded capacity only the other side prices.

    Those get the formula that `mended` has for their column, Before or After.
    """
    branches: dict[object, Formula] = {}
    for side, own, other in ((BEFORE, prices_before, prices), (AFTER, prices, prices_before)):
        branches[side, Has(own[_EXCEEDED])] = previous
        branches[side, Has(other[_EXCEEDED]), Has(own[CAPACITY])] = mended[side]
    return cases({**branches, OTHERWISE: previous})


@mends.replace()
def price_change(previous: Formula, prices_before: Table, prices: Table) -> Formula:
    """Every final price. A change is measured against the size of the earlier price. Rules with no
    price for exceeded capacity bill it at the capacity rate."""
    rates = {BEFORE: prices_before[CAPACITY], AFTER: prices[CAPACITY]}
    mended = _where_unpriced(previous, rates, prices_before, prices)
    return cases({_EXCEEDED_ROWS: mended, OTHERWISE: previous})


@mends.replace()
def revenue_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    volume_forecast: Table,
    weight_before: Table,
    weight: Table,
) -> Formula:
    """What each tariff earns. Rules with no price for exceeded capacity bill it at the capacity
    rate. Their prices were set without it, so they earn that much over the target."""
    kva = volume_forecast[_EXCEEDED].or_zero()
    earned = {
        BEFORE: previous + prices_before[CAPACITY] * kva * weight_before[CAPACITY],
        AFTER: previous + prices[CAPACITY] * kva * weight[CAPACITY],
    }
    return _where_unpriced(previous, earned, prices_before, prices)


@mends.replace()
def bill_change(
    previous: Formula,
    prices_before: Table,
    prices: Table,
    revenue_change: Table,
    volume_forecast: Table,
) -> Formula:
    """What the average customer of each tariff pays in a year."""
    bill = ratio(revenue_change, volume_forecast[FIXED].or_zero())
    return _where_unpriced(previous, {BEFORE: bill, AFTER: bill}, prices_before, prices)


@mends.replace()
def total_check(takings_before: Table, takings: Table, target_revenue: Table) -> Formula:
    """To within 0.2% of the target, which is more than rounding ever comes to. It leaves out
    anything that table 4306 bills over the target."""
    later, earlier = (total(t[REVENUE], over=ALL_TARIFFS) for t in (takings, takings_before))
    return tested(later - earlier, lambda net: abs(net) > ROUNDING_SHARE * target_revenue)
