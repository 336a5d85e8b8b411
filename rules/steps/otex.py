"""Operating cost, spread over the assets that the load needs."""

from builder.language import OTHERWISE, Formula, Pairs, Sheet, Table, cases, ratio, total, when
from rules.axes.components import COMPONENTS, FIXED, PRICE_COLUMNS, UNROUNDED, Component, has
from rules.axes.network import ASSET_LEVELS, COST_LEVELS, GSP
from rules.axes.tariffs import TARIFFS, UNMETERED, Tariff
from rules.units import POUNDS, POUNDS_PER_KW, RATE

sheet = Sheet("Otex", range(2701, 2800), "Operating cost, spread over the assets in use.")
table = sheet.table


def bears_service_cost(tariff: Tariff, component: Component) -> bool:
    return has(tariff, component) and (component.name == FIXED or tariff.kind == "unmetered")


SERVICE_PRICES = Pairs("fixed charges and unmetered rates", TARIFFS, COMPONENTS, bears_service_cost)


@table(2701, "Network assets", columns=ASSET_LEVELS, unit=POUNDS)
def network_assets(adjusted_load: Table, gross_assets: Table, model_load: Table) -> Formula:
    """The model network, scaled up to the load of the whole area."""
    return ratio(0.001 * adjusted_load * gross_assets, model_load)


@table(2702, "Customer assets", unit=POUNDS)
def customer_assets(
    service_assets: Table, volume: Table, unmetered_assets: Table, units: Table
) -> Formula:
    """The service assets of all customers."""
    metered = total(service_assets * volume[FIXED], over=TARIFFS)
    return metered + unmetered_assets * total(units, over=UNMETERED)


@table(2703, "Operating rate", unit=RATE)
def operating_rate(
    direct_cost: Table,
    network_rates: Table,
    indirect_cost: Table,
    indirect_share: Table,
    network_assets: Table,
    customer_assets: Table,
) -> Formula:
    """What it costs a year to run £1 of assets."""
    spending = direct_cost + network_rates + indirect_cost * indirect_share
    return ratio(spending, total(network_assets, over=ASSET_LEVELS) + customer_assets)


@table(2704, "Operating cost", columns=COST_LEVELS, unit=POUNDS_PER_KW, cites="67")
def operating_cost(
    exit_charges: Table, operating_rate: Table, network_assets: Table, adjusted_load: Table
) -> Formula:
    """The running cost of one kW at each level. At GSPs it is the transmission exit charge."""
    spending = cases({GSP: exit_charges, OTHERWISE: operating_rate * network_assets})
    return when(adjusted_load > 0, spending / adjusted_load, 0)


@table(
    2705,
    "Customer asset charge",
    rows=TARIFFS,
    columns=PRICE_COLUMNS.where("components", lambda c: c.is_unit_rate or c.name == FIXED),
    where=bears_service_cost,
    unit=UNROUNDED,
)
def service_charge(
    service_assets: Table, unmetered_assets: Table, operating_rate: Table, daily_pence: Table
) -> Formula:
    """The running cost of service assets: by the day, or for unmetered load by the unit."""
    by_the_day = service_assets * operating_rate * daily_pence
    return cases({FIXED: by_the_day, UNMETERED: 0.1 * unmetered_assets * operating_rate})
