from builder.language import Amendment, Formula, Range, Renewal, Table, entry, substituted
from rules.axes.network import ASSET_LEVELS
from rules.causes import NETWORK_COSTS
from rules.units import POUNDS, SHARE

amendment = Amendment(
    "Where a surplus is too big to give back, a DNO may scale down the network model's assets.",
    needs="dcp361",
)


@amendment.table(
    1021,
    "Scaling of gross asset values",
    rows="Scaling",
    columns="Share of table 1020",
    unit=SHARE,
    source="your own choice",
    cause=NETWORK_COSTS,
    renewal=Renewal.LASTING,
)
def asset_scaling() -> Formula:
    """Leave it at 100%, unless table 4125 shows that a group cannot be given its surplus back.
    Then lower it until no figure in table 3518 is below 0."""
    # A formula cannot tell an empty cell from 0, so 0 is refused too.
    return entry(Range(0, 1, needed=True), default=1)


@amendment.table(2106, "Scaled gross assets", columns=ASSET_LEVELS, unit=POUNDS)
def scaled_assets(gross_assets: Table, asset_scaling: Table) -> Formula:
    """These stand in for table 1020 wherever that is used."""
    return gross_assets * asset_scaling


@amendment.replace()
def asset_cost(previous: Formula, gross_assets: Table, scaled_assets: Table) -> Formula:
    return substituted(previous, gross_assets, scaled_assets)


@amendment.replace()
def network_assets(previous: Formula, gross_assets: Table, scaled_assets: Table) -> Formula:
    return substituted(previous, gross_assets, scaled_assets)
