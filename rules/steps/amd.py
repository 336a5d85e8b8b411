"""Aggregate maximum load: the part of each level that is charged by capacity or by the day."""

from builder.language import OTHERWISE, SELF, Formula, Sheet, Table, cases, constants, ratio, total
from rules.axes.components import CAPACITY
from rules.axes.network import BYPASS, HV, LEVELS, LV, LV_SUB, PRIMARY
from rules.axes.tariffs import METERED_DEMAND, SITE, TARIFFS, Tariff
from rules.units import KW, SHARE

sheet = Sheet("AMD", range(2601, 2700), "The load that is charged by capacity or by the day.")
table = sheet.table

_HV_FACTORS = {"EHV": 0.2, PRIMARY: 1.0, BYPASS: 1.0, HV: 1.0}
_SITE_FACTORS = {LV: {HV: 0.2, LV_SUB: 1.0, LV: 1.0}, LV_SUB: {HV: 1.0, LV_SUB: 1.0}}


def _factor(tariff: Tariff, level: str) -> float:
    if tariff.kind in ("unmetered", "generation"):
        return 0
    if tariff.supply == HV:
        return _HV_FACTORS.get(level, 0)
    return (_SITE_FACTORS[tariff.supply] if tariff.is_site else {tariff.supply: 1}).get(level, 0)


@table(2601, "Standing factor", rows=TARIFFS, columns=LEVELS, where=Tariff.uses, unit=SHARE)
def standing(direct: Table) -> Formula:
    """The share of a level's cost that is not in unit rates. 132kV stands in for bypassed EHV."""
    hv_demand = METERED_DEMAND.where("HV demand", lambda tariff: tariff.supply == HV)
    return cases({(hv_demand, "132kV"): SELF["EHV"] * direct, OTHERWISE: constants(_factor)})


@table(2602, "Maximum load", rows=METERED_DEMAND, where=lambda t: t.pays_for_capacity, unit=KW)
def maximum_load(
    volume: Table, power_factor: Table, units: Table, load_factor: Table, kw_per_mwh: Table
) -> Formula:
    """Agreed capacity where there is one, or else the tariff's own peak."""
    own_peak = ratio(units, load_factor) * kw_per_mwh
    return cases({SITE: volume[CAPACITY] * power_factor, OTHERWISE: own_peak})


@table(2603, "Chargeable load", columns=LEVELS, unit=KW)
def chargeable_load(maximum_load: Table, standing: Table, scaled_use: Table) -> Formula:
    """The maximum load on which standing charges recover a level's cost."""
    return total(maximum_load * standing * scaled_use, over=METERED_DEMAND)


@table(2604, "Displaced load", columns=LEVELS, unit=KW)
def displaced_load(load: Table, standing: Table) -> Formula:
    """The system load that is therefore not charged in unit rates."""
    return total(load * standing, over=TARIFFS)


@table(2605, "Diversity allowance", columns=LEVELS, unit=SHARE)
def diversity_allowance(
    cumulative_diversity: Table, chargeable_load: Table, displaced_load: Table
) -> Formula:
    """At LV circuits, diversity is whatever reconciles the two measures of load."""
    implied = ratio(chargeable_load, displaced_load, otherwise=1) - 1
    return cases({LV: implied, OTHERWISE: cumulative_diversity})


@table(2606, "Adjusted load", columns=LEVELS, unit=KW)
def adjusted_load(
    system_load: Table, displaced_load: Table, chargeable_load: Table, diversity_allowance: Table
) -> Formula:
    """System load, with its standing part measured in the way that it is charged."""
    return system_load - displaced_load + ratio(chargeable_load, 1 + diversity_allowance)
