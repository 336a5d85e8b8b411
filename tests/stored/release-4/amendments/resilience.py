"""Asks each DNO for a figure, and uses every name that release 1.3.0 added to `cdcm.amend`."""

from cdcm.amend import (
    ADDERS,
    ASSET_LEVELS,
    LDNO_DISCOUNTS,
    LOAD_SHAPES,
    NETWORK_COSTS,
    OPERATING_COSTS,
    VOLUMES,
    Amendment,
    Cause,
    Range,
    Renewal,
    Unit,
    entry,
)

amendment = Amendment("Assets carry a margin for resilience.", needs="dcp361")
OURS = [ADDERS, LDNO_DISCOUNTS, LOAD_SHAPES, NETWORK_COSTS, OPERATING_COSTS, VOLUMES]
RESILIENCE = Cause("resilience", "What is spent on surviving storms.")


@amendment.table(
    1027,
    "Margin for resilience",
    rows=ASSET_LEVELS,
    unit=Unit("share", "0.0%"),
    cause=RESILIENCE,
    renewal=Renewal.LASTING,
)
def resilience():
    """Each DNO takes this from its business plan."""
    return entry(Range(0, 1))


@amendment.replace()
def asset_cost(previous, resilience):
    """Storm-proof assets cost more."""
    return previous * (1 + resilience)
