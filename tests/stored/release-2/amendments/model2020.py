from builder.language import (
    OTHERWISE,
    WARNING,
    Amendment,
    Check,
    Formula,
    Table,
    cases,
    ratio,
    substituted,
    total,
    when,
)
from rules.axes.bands import BANDS, METERED_SET
from rules.axes.network import LV
from rules.axes.tariffs import END_USER, GENERATION, UNMETERED
from rules.units import KW

amendment = Amendment(
    "The official model's 2020/21 rebuild altered peaking, LV diversity, reactive charges and "
    "LDNO rounding."
)


@amendment.replace()
def peaking(peaking_probabilities: Table, band_share: Table) -> Formula:
    """The inputs as they stand. A level with no figures is as likely to peak in any hour."""
    is_empty = total(peaking_probabilities, over=BANDS) == 0
    return when(is_empty, band_share[METERED_SET], peaking_probabilities)


_NOT_ONE = "adds up to {}, not about 1. The figures are used as they are, or by hours if all are 0."


@amendment.replace(check=Check(WARNING, _NOT_ONE, "peaking_probabilities"))
def peaking_check(previous: Formula) -> Formula:
    return previous


@amendment.table(2607, "Unmetered maximum load", rows=UNMETERED, unit=KW)
def unmetered_maximum_load(units: Table, load_factor: Table, kw_per_mwh: Table) -> Formula:
    """Each unmetered tariff's own peak."""
    return ratio(units, load_factor) * kw_per_mwh


@amendment.replace()
def diversity_allowance(
    previous: Formula,
    chargeable_load: Table,
    displaced_load: Table,
    unmetered_maximum_load: Table,
    load: Table,
) -> Formula:
    """At LV circuits, diversity reconciles two measures of load, with unmetered load in both."""
    at_own_peaks = chargeable_load + total(unmetered_maximum_load, over=UNMETERED)
    at_system_peak = displaced_load + total(load, over=UNMETERED)
    return cases({LV: ratio(at_own_peaks, at_system_peak, otherwise=1) - 1, OTHERWISE: previous})


@amendment.replace()
def reactive_weight(previous: Formula, route: Table) -> Formula:
    """The p/kVArh that £1/kW/year at a level adds. Generation bears each route by its share."""
    return cases({GENERATION: previous * route, OTHERWISE: previous})


@amendment.replace()
def prices(previous: Formula, prices: Table, matched_charge: Table) -> Formula:
    """An LDNO's discount comes off the matched charge, so every price is rounded once."""
    return substituted(previous, prices, matched_charge[END_USER])
