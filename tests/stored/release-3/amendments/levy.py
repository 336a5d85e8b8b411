"""Adds an input, a step that moves prices, a report and a check."""

from cdcm.amend import (
    DEMAND,
    OTHERWISE,
    TARIFFS,
    WARNING,
    Amendment,
    Check,
    Range,
    Unit,
    as_check,
    cases,
    entry,
    tested,
)

amendment = Amendment("Demand pays a levy on each unit, before matching.", needs="dcp361")
SHARE = Unit("share", "0%")


@amendment.table(1085, "Levy", unit=SHARE)
def levy():
    """What demand pays towards a fund."""
    return entry(Range(0, 5), default=0.05)


@amendment.replace()
def unit_weight(previous, levy):
    """The levy is a share on top of the cost-based unit rates."""
    return cases({DEMAND: previous * (1 + levy), OTHERWISE: previous})


@amendment.table(3890, "Units levied", rows=TARIFFS, unit=Unit("MWh", "#,##0"))
def units_levied(levy, units):
    return levy * units


@amendment.table(4190, "The levy is small", **as_check(Check(WARNING, "it is {}.", "levy"), SHARE))
def levy_check(levy):
    return tested(levy, lambda share: share > 1)
