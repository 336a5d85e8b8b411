"""Reactive power charges."""

from builder.language import Formula, Sheet, Table, Unit, cases, total
from rules.axes.network import LEVELS
from rules.axes.tariffs import GENERATION, SITE, SUPPLY, TARIFFS, Tariff
from rules.units import PRICE_PER_COST

sheet = Sheet("Reactive", range(3201, 3300), "Reactive power charges before revenue matching.")
table = sheet.table

_CHARGED = TARIFFS.where("tariffs with a reactive charge", lambda t: t.has_reactive_charge)


@table(
    3201,
    "Reactive weight",
    rows=_CHARGED,
    columns=LEVELS,
    where=Tariff.reaches,
    unit=PRICE_PER_COST,
)
def reactive_weight(
    load_coefficient: Table,
    scaled_use: Table,
    standing: Table,
    losses: Table,
    reactive_share: Table,
    power_factor: Table,
    hourly_pence: Table,
) -> Formula:
    """The p/kVArh that £1/kW/year at a level adds. Generation bears both routes to HV in full."""
    use = cases({SITE: abs(load_coefficient * scaled_use * (1 - standing)), GENERATION: losses})
    return use * reactive_share * power_factor * hourly_pence


@table(3202, "Reactive charge", rows=_CHARGED, unit=Unit("p/kVArh"))
def reactive_charge(cost: Table, reactive_weight: Table) -> Formula:
    """The network cost of a kVArh."""
    return total(cost[SUPPLY] * reactive_weight, over=LEVELS)
