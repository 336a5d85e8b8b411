from collections.abc import Iterator, Sequence
from dataclasses import replace

from builder.language import OTHERWISE, Amendment, Formula, Table, cases, total
from rules.axes.components import CAPACITY, COMPONENTS, Component
from rules.axes.network import ASSET_LEVELS, LEVELS
from rules.axes.tariffs import SITE
from rules.units import PENCE_PER_KVA_DAY

amendment = Amendment(
    "Site tariffs pay for capacity above what they agreed, with no credit for contributions."
)

EXCEEDED, _VOLUME = "Exceeded capacity charge", "Exceeded capacity (kVA)"
amendment.optional("volume_forecast", {_VOLUME: None})


@amendment.revise(COMPONENTS)
def after_capacity(components: Sequence[Component]) -> Iterator[Component]:
    for component in components:
        yield component
        if component.name == CAPACITY:
            yield replace(component, name=EXCEEDED, volume=_VOLUME)


@amendment.replace()
def maximum_load(previous: Formula, volume: Table, power_factor: Table) -> Formula:
    """Agreed and exceeded capacity where there is one, or else the tariff's own peak."""
    return cases({SITE: previous + volume[EXCEEDED] * power_factor, OTHERWISE: previous})


@amendment.table(3003, "Exceeded capacity rate", rows=SITE, unit=PENCE_PER_KVA_DAY)
def exceeded_rate(asset_cost: Table, operating_cost: Table, capacity_weight: Table) -> Formula:
    """The capacity rate as it would be if customers had contributed nothing."""
    assets = total(asset_cost * capacity_weight, over=ASSET_LEVELS)
    return assets + total(operating_cost * capacity_weight, over=LEVELS)


@amendment.replace()
def charge(previous: Formula, exceeded_rate: Table) -> Formula:
    return cases({EXCEEDED: exceeded_rate, OTHERWISE: previous})


@amendment.replace()
def price_assets(previous: Formula, asset_cost: Table, capacity_weight: Table) -> Formula:
    return cases({EXCEEDED: asset_cost * capacity_weight, OTHERWISE: previous})


@amendment.replace()
def price_operating(previous: Formula, operating_cost: Table, capacity_weight: Table) -> Formula:
    return cases({EXCEEDED: operating_cost * capacity_weight, OTHERWISE: previous})
