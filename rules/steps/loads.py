"""Volumes and load coefficients."""

from builder.language import (
    OTHERWISE,
    Axis,
    Formula,
    Sheet,
    Table,
    Unit,
    cases,
    ratio,
    total,
)
from rules.axes.components import COMPONENTS, FIXED, UNIT_RATES, VOLUME, VOLUME_COLUMNS, has
from rules.axes.network import HV, LV, LV_SUB
from rules.axes.tariffs import END_USER, GENERATION, LDNO_TARIFFS, TARIFFS
from rules.steps.input import DISCOUNTS
from rules.units import MWH, SHARE

sheet = Sheet("Loads", range(2301, 2400), "Load coefficients, and volumes net of LDNO discounts.")
table = sheet.table

_CONVERSIONS = {
    "hours": "Hours in the charging year",
    "kw_per_mwh": "Average kW per MWh/year",
    "hourly_pence": "Pence an hour per £/year",
    "daily_pence": "Pence a day per £/year",
}
_USERS = {LV: "LV", LV_SUB: "LV Sub", HV: "HV"}
_DISCOUNT = LDNO_TARIFFS.link(
    "boundary and supply", DISCOUNTS, lambda t: f"LDNO {t.boundary}: {_USERS[t.supply]} user"
)


@table(
    2301,
    "Conversions for the charging year",
    rows=Axis("conversions", _CONVERSIONS.values()),
    columns="Factor",
    unit=Unit("as labelled", "[>=100]#,##0;0.000000"),
    parts=_CONVERSIONS,
    cites="68, 71",
)
def conversions(days: Table, hours: Table) -> Formula:
    """Spread a year's units or pounds over its hours or days."""
    formulas = [24 * days, ratio(1000, hours), ratio(100, hours), ratio(100, days)]
    return cases(dict(zip(_CONVERSIONS.values(), formulas, strict=True)))


@table(2302, "Load coefficient", rows=TARIFFS, where=lambda t: t.has_load_shape, cites="68, 69A(b)")
def load_coefficient(coincidence_factor: Table, load_factor: Table) -> Formula:
    """The kW at system peak for each kW of average load."""
    return cases({GENERATION: -1, OTHERWISE: ratio(coincidence_factor, load_factor)})


@table(2303, "Discount", rows=LDNO_TARIFFS, columns=COMPONENTS, where=has, unit=SHARE)
def discount(ldno_discounts: Table) -> Formula:
    """An LDNO gets generation credits in full, and pays no fixed charge on generation."""
    demand = LDNO_TARIFFS.where("demand", lambda tariff: tariff.is_demand)
    return cases({demand: ldno_discounts[_DISCOUNT], FIXED: 1, OTHERWISE: 0})


@table(2304, "Volume", rows=TARIFFS, columns=VOLUME_COLUMNS, where=has, unit=VOLUME)
def volume(volume_forecast: Table, discount: Table) -> Formula:
    """Each tariff's own volume, plus as much of its LDNO volumes as is paid for in full."""
    through_ldnos = total(volume_forecast * (1 - discount), over=LDNO_TARIFFS, within=END_USER)
    no_ldno = TARIFFS.where("tariffs that LDNOs cannot take", lambda tariff: not tariff.boundaries)
    return cases({no_ldno: volume_forecast, OTHERWISE: volume_forecast + through_ldnos})


@table(2305, "Units", rows=TARIFFS, unit=MWH)
def units(volume: Table) -> Formula:
    """The energy on each tariff, at all its rates."""
    return total(volume, over=UNIT_RATES)
