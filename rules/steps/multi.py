"""Pseudo load coefficients: how much of each level's peak a unit at each rate causes."""

from builder.language import (
    OTHERWISE,
    SELF,
    Formula,
    Pairs,
    Sheet,
    Table,
    cases,
    constants,
    greater,
    ratio,
    total,
    when,
)
from rules.axes.bands import (
    AMBER,
    BAND_SETS,
    BANDS,
    EITHER_BANDS,
    GREEN,
    METERED_SET,
    RED,
    UNMETERED_BANDS,
    UNMETERED_SET,
)
from rules.axes.components import RATE_1, RATE_2, RATE_3, RATES, UNIT_RATES, has
from rules.axes.network import LEVELS
from rules.axes.tariffs import (
    BAND_SET,
    DEMAND,
    DOMESTIC,
    GENERATION,
    RELATED,
    SMALL,
    TARIFFS,
    UNMETERED,
    UNRESTRICTED,
)
from rules.units import MWH, SHARE

sheet = Sheet("Multi", range(2401, 2500), "How much of each level's peak each unit rate causes.")
table = sheet.table

BANDED = TARIFFS.where("tariffs with time bands", lambda t: t.is_demand or t.rates > 1)
PROFILED = DEMAND.where("demand, but for related MPANs", lambda tariff: tariff.has_load_shape)


def _shares(figures: Table, otherwise: Formula | float = 0) -> Formula:
    return ratio(figures, total(figures, over=BANDS), otherwise)


@table(2401, "Share of the year", rows=BAND_SETS, columns=EITHER_BANDS, unit=SHARE, cites="69A(a)")
def band_share(band_hours: Table, unmetered_hours: Table) -> Formula:
    """How much of the time falls in each band."""
    return cases({METERED_SET: _shares(band_hours), UNMETERED_SET: _shares(unmetered_hours)})


@table(
    2402,
    "Split of units",
    rows=Pairs("unit rates", BANDED, UNIT_RATES, has),
    columns=EITHER_BANDS,
    unit=SHARE,
    cites="69A(a)",
)
def split(
    rate_1_split: Table, rate_2_split: Table, unmetered_split: Table, band_share: Table
) -> Formula:
    """Where each rate's units fall, scaled to 100%. With no figures they are spread evenly."""
    own_band = {RATE_1: RED, RATE_2: AMBER, RATE_3: GREEN}
    three_rate = TARIFFS.where("3-rate tariffs", lambda tariff: tariff.rates == 3)
    return cases(
        {
            three_rate: constants(lambda _, rate, band: float(own_band[rate.name] == band)),
            UNMETERED: _shares(unmetered_split, band_share[BAND_SET]),
            RATE_1: _shares(rate_1_split, band_share[BAND_SET]),
            RATE_2: _shares(rate_2_split, band_share[BAND_SET]),
        }
    )


@table(2403, "Use by time band", rows=PROFILED, columns=EITHER_BANDS, unit=SHARE, cites="69A(a)")
def band_use(volume: Table, split: Table, units: Table) -> Formula:
    """The share of all a tariff's units that falls in each band."""
    return ratio(total(volume * split, over=UNIT_RATES), units)


@table(2404, "Peak band coefficient", rows=PROFILED, cites="69A(a)")
def peak_band_coefficient(band_use: Table, band_share: Table) -> Formula:
    """Average load in the red or black band, relative to average load over the year."""
    return ratio(band_use[RED], band_share[BAND_SET, RED])


@table(2405, "Unmetered correction factor", cites="69A(d)")
def unmetered_correction(
    load_coefficient: Table, peak_band_coefficient: Table, units: Table
) -> Formula:
    """One factor for all unmetered tariffs, taken together."""
    at_system_peak = total(load_coefficient * units, over=UNMETERED)
    return ratio(at_system_peak, total(peak_band_coefficient * units, over=UNMETERED))


@table(2406, "Coincidence correction factor", rows=BANDED, cites="69A(b), 71")
def correction(
    load_coefficient: Table, peak_band_coefficient: Table, unmetered_correction: Table
) -> Formula:
    """Load at system peak, relative to average load in the peak band."""
    metered = ratio(load_coefficient, peak_band_coefficient, otherwise=1)
    return cases({GENERATION: -1, RELATED: 1, UNMETERED: unmetered_correction, OTHERWISE: metered})


@table(2407, "Peaking probability", rows=LEVELS, columns=BANDS, unit=SHARE, cites="69A(c)")
def peaking(peaking_probabilities: Table, band_share: Table) -> Formula:
    """The inputs scaled to 100%. A level with no figures is as likely to peak in any hour."""
    return _shares(peaking_probabilities, band_share[METERED_SET])


@table(
    2408,
    "Unmetered peaking probability",
    rows=LEVELS,
    columns=UNMETERED_BANDS,
    unit=SHARE,
    cites="69A(c)",
)
def unmetered_peaking(peaking: Table, black_probability: Table, band_share: Table) -> Formula:
    """Shares red and amber between black and yellow, by hours if there is no black figure."""
    not_green = peaking[RED] + peaking[AMBER]
    by_hours = ratio(peaking, band_share[METERED_SET]) * band_share[UNMETERED_SET]
    yellow = when(black_probability == 0, by_hours, greater(0, not_green - black_probability))
    return cases({"Yellow": yellow, "Black": not_green - SELF["Yellow"], GREEN: peaking})


@table(
    2409,
    "Peaking weight",
    rows=Pairs("time bands", BAND_SETS, EITHER_BANDS),
    columns=LEVELS,
    cites="69A(c)",
)
def peaking_weight(peaking: Table, unmetered_peaking: Table, band_share: Table) -> Formula:
    """How much more likely a level is to peak in an hour of a band than in an average hour."""
    return ratio(cases({METERED_SET: peaking, UNMETERED_SET: unmetered_peaking}), band_share)


@table(
    2410,
    "Band coefficient",
    rows=Pairs("time bands", BANDED, EITHER_BANDS),
    columns=LEVELS,
    cites="68, 69A(c), 72",
)
def band_coefficient(correction: Table, peaking_weight: Table, load_coefficient: Table) -> Formula:
    """The kW at a level's peak for each average kW used in a band."""
    return cases({UNRESTRICTED: load_coefficient, OTHERWISE: correction * peaking_weight[BAND_SET]})


# DCP 179: a customer pays the same on average whether or not it is settled half-hourly.
EQUALISED = TARIFFS.where("equalised tariffs", lambda t: t.customers in (DOMESTIC, SMALL))
GROUPS = EQUALISED.grouped("equalisation groups", lambda found: [DOMESTIC, SMALL] if found else [])
AGGREGATED = EQUALISED.where("aggregated tariffs", lambda tariff: tariff.kind == "aggregated")
NHH = EQUALISED.where("non-half-hourly tariffs", lambda tariff: tariff.kind != "aggregated")
GROUP = EQUALISED.link("group", GROUPS, lambda tariff: tariff.customers)


@table(2411, "Mix of units", rows=EQUALISED, columns=BANDS, unit=SHARE)
def mix(split: Table, band_use: Table) -> Formula:
    """The time bands of the tariffs that DCP 179 equalises."""
    one_rate = EQUALISED.where("1-rate tariffs", lambda tariff: tariff.rates == 1)
    return cases({one_rate: split[RATE_1], OTHERWISE: band_use})


@table(2412, "Load before equalisation", rows=EQUALISED, columns=LEVELS, unit=MWH)
def group_load(units: Table, band_coefficient: Table, mix: Table) -> Formula:
    """Each tariff's units, weighted by how much they add to a level's peak."""
    return units * total(band_coefficient * mix, over=BANDS)


@table(2413, "Non-half-hourly units", rows=GROUPS, unit=MWH)
def nhh_units(units: Table) -> Formula:
    """The units of each group's three non-half-hourly tariffs."""
    return total(units, over=NHH, within=GROUP)


@table(2414, "Average mix", rows=GROUPS, columns=BANDS, unit=SHARE)
def average_mix(units: Table, mix: Table, nhh_units: Table) -> Formula:
    """The time bands of those three tariffs, taken together."""
    return ratio(total(units * mix, over=NHH, within=GROUP), nhh_units)


@table(2415, "Non-half-hourly load", rows=GROUPS, columns=LEVELS, unit=MWH)
def nhh_load(group_load: Table) -> Formula:
    """The weighted units of those three tariffs."""
    return total(group_load, over=NHH, within=GROUP)


@table(2416, "Aggregated tariff on the average mix", rows=AGGREGATED, columns=LEVELS)
def aggregated_coefficient(band_coefficient: Table, average_mix: Table) -> Formula:
    """The coefficient that those units would have on the group's half-hourly tariff."""
    return total(band_coefficient * average_mix[GROUP], over=BANDS)


@table(2417, "Relative equalisation factor", rows=AGGREGATED, columns=LEVELS)
def relative(nhh_load: Table, nhh_units: Table, aggregated_coefficient: Table) -> Formula:
    """Brings the half-hourly tariff into line with the rest of its group."""
    return ratio(ratio(nhh_load[GROUP], nhh_units[GROUP]), aggregated_coefficient, otherwise=1)


@table(2418, "Common equalisation factor", rows=GROUPS, columns=LEVELS)
def common(nhh_load: Table, group_load: Table, relative: Table) -> Formula:
    """Restores the group's total load after that adjustment."""
    before = nhh_load + total(group_load, over=AGGREGATED, within=GROUP)
    after = nhh_load + total(group_load * relative, over=AGGREGATED, within=GROUP)
    return ratio(before, after, otherwise=1)


@table(2419, "Pseudo load coefficient", rows=RATES, columns=LEVELS, cites="68, 69A, 71")
def pseudo_coefficient(
    band_coefficient: Table, split: Table, common: Table, relative: Table
) -> Formula:
    """The kW at a level's peak for each average kW billed at a rate, after equalisation."""
    unequalised = total(band_coefficient * split, over=BANDS)
    flat_generation = GENERATION.where("1-rate generation", lambda tariff: tariff.rates == 1)
    return cases(
        {
            flat_generation: -1,
            NHH: unequalised * common[GROUP],
            AGGREGATED: unequalised * common[GROUP] * relative,
            OTHERWISE: unequalised,
        }
    )
