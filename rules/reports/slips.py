"""Checks for slips in revenue, asset scaling and black peaking, and for a demand price below 0."""

from builder.language import (
    DUST,
    NOTHING,
    OTHERWISE,
    WARNING,
    Check,
    Declarations,
    Formula,
    Table,
    Unit,
    as_check,
    cases,
    least,
    tested,
    total,
)
from rules.axes.bands import RED
from rules.axes.components import COMPONENTS
from rules.axes.network import GSP, LEVELS
from rules.axes.residual import GROUPS
from rules.axes.tariffs import ALL_TARIFFS
from rules.revenue_items import EHV_REVENUE, ITEMS, VALUE, Item
from rules.steps.input import BLACK
from rules.units import PRICE, SHARE

checks = Declarations()
table = checks.table

_AS_TYPED = Unit("as typed", "General", 14)
# No DNO's whole revenue comes to this many millions, and none raises this few pounds from EHV.
_BETWEEN_THE_UNITS = 5000
# Other amounts can be tiny: the least in the real files is £343.
_TOO_FEW_POUNDS = 300


def _is_in_millions(item: Item) -> bool:
    return item.term.startswith("£m")


def _is_in_pounds(item: Item) -> bool:
    is_index = item.term in ("PIADt", "RPIF", "ratio")
    return not (item.is_subtotal or is_index or _is_in_millions(item))


_IN_POUNDS = ITEMS.where("amounts in pounds", _is_in_pounds)
_IN_MILLIONS = ITEMS.where("amounts in £m", _is_in_millions)
_NOT_POUNDS = Check(WARNING, "{} looks like £m, but this row is in pounds.", "revenue_items", VALUE)
_NOT_MILLIONS = _NOT_POUNDS._replace(message="{} looks like pounds, but this row is in £m.")


@table(4141, "Amounts in pounds are not in £m", **as_check(_NOT_POUNDS, _AS_TYPED, _IN_POUNDS))
def pounds_check(revenue_items: Table) -> Formula:
    """For £26.8m, type 26,800,000. With 26.8 there, the target would be out by £26.8m."""

    def under(limit: int) -> Formula:
        return tested(revenue_items[VALUE], lambda x: (abs(x) > DUST) * (abs(x) < limit) > 0)

    return cases({EHV_REVENUE: under(_BETWEEN_THE_UNITS), OTHERWISE: under(_TOO_FEW_POUNDS)})


@table(4142, "Amounts in £m are not in pounds", **as_check(_NOT_MILLIONS, _AS_TYPED, _IN_MILLIONS))
def millions_check(revenue_items: Table) -> Formula:
    """For £1.4m in these rows of table 1001, type 1.4."""
    return tested(revenue_items[VALUE], lambda amount: abs(amount) >= _BETWEEN_THE_UNITS)


_MAIN_ITEMS = _IN_MILLIONS.where("main items", lambda item: item.code in ("A1", "A2", "A3"))
_FORGOTTEN = _NOT_POUNDS._replace(message="it is empty, though it is a main part of the target.")


@table(4144, "The main items of revenue are there", **as_check(_FORGOTTEN, _AS_TYPED, _MAIN_ITEMS))
def main_items_check(revenue_items: Table) -> Formula:
    """Every DNO has fast money, depreciation and a return. Without one, the target is too low."""
    return tested(revenue_items[VALUE], lambda amount: amount == 0)


_NEGATIVE = _NOT_POUNDS._replace(
    message="{} is below 0. It is taken off the target, so type it as a positive amount."
)


@table(
    4146, "Revenue from EHV sites is not negative", **as_check(_NEGATIVE, _AS_TYPED, EHV_REVENUE)
)
def outside_check(revenue_items: Table) -> Formula:
    """With a minus sign there, the target would be too high by twice the amount."""
    return tested(revenue_items[VALUE], lambda amount: amount < -DUST)


_NEEDLESS = Check(
    WARNING,
    "it is {}, but no surplus needs the assets to be scaled so far. Try 100% first.",
    "asset_scaling",
)
# Scaling just far enough leaves some group with no room at all.
_AMPLE_ROOM = 0.25


@table(4147, "Assets are scaled only for a surplus", **as_check(_NEEDLESS, SHARE))
def scaling_check(
    asset_scaling: Table | None = None,
    surplus_room: Table | None = None,
    residual: Table | None = None,
) -> Formula:
    """A figure below 100% is flagged if every group would still pay a quarter or more of its
    charges before matching. It is meant for a surplus that takes some group's prices to 0."""
    if asset_scaling is None or surplus_room is None or residual is None:
        return NOTHING
    tight = total(surplus_room < _AMPLE_ROOM * (surplus_room - residual), over=GROUPS)
    return tested(asset_scaling, lambda share: (share > 0) * (share < 1) * (tight == 0) > 0)


_NO_BLACK = Check(
    WARNING,
    "it is empty or 0 though red is {}, so the unmetered black rate bears none of this level.",
    "peaking_probabilities",
    BLACK,
)


@table(4148, "Levels that peak in red have a black figure", **as_check(_NO_BLACK, SHARE, LEVELS))
def black_check(peaking: Table, unmetered_peaking: Table, asset_cost: Table) -> Formula:
    """The red probability of each level in use that has no black one. Before 2018/19, the rules
    work out a black probability that is left empty."""
    is_used = cases({GSP: 1, OTHERWISE: asset_cost}) > 0
    has_none = abs(unmetered_peaking["Black"]) < DUST
    return tested(peaking[RED], lambda red: (red > 0) * is_used * has_none > 0)


_DEMAND = ALL_TARIFFS.where("demand tariffs", lambda tariff: tariff.is_demand)
_PAID_TO_USE = Check(
    WARNING, "one of its prices is {}, so customers would be paid to take demand.", "prices"
)


@table(4143, "No demand price is below 0", **as_check(_PAID_TO_USE, PRICE, _DEMAND))
def negative_check(prices: Table) -> Formula:
    """Each demand tariff's lowest price. An adder or an amendment could take one below 0."""
    return tested(least(prices, COMPONENTS), lambda lowest: lowest < 0)
