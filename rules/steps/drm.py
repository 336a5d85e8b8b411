"""The network model: what a kW of each level costs a year."""

from builder.language import OTHERWISE, SELF, Formula, Sheet, Table, cases, ratio, when
from rules.axes.network import ASSET_LEVELS, BSP, BYPASS, GSP, LEVEL_ABOVE, LEVELS, LV
from rules.units import MW, POUNDS_PER_KW, RATE, SHARE

sheet = Sheet(
    "DRM", range(2101, 2200), "The annual cost of a kW at each level of the model network."
)
table = sheet.table


@table(2101, "Annuity rate for a full year", unit=RATE)
def full_annuity(rate_of_return: Table, years: Table) -> Formula:
    """The level payment that repays £1 of assets with its return."""
    return ratio(rate_of_return, 1 - (1 + rate_of_return) ** -years, otherwise=ratio(1, years))


@table(2102, "Annuity rate", unit=RATE)
def annuity_rate(full_annuity: Table, days: Table) -> Formula:
    """Scaled to the charging period, if that is not an ordinary or a leap year."""
    return full_annuity * when((days < 365) + (days > 366) > 0, days / 365.25, 1)


@table(
    2103,
    "Cumulative diversity",
    columns=LEVELS.where("levels above LV circuits", lambda level: level != LV),
    unit=SHARE,
)
def cumulative_diversity(level_diversity: Table) -> Formula:
    """The diversity between the whole system and the bottom of each level."""
    compounded = (1 + SELF[LEVEL_ABOVE]) * (1 + level_diversity) - 1
    return cases({GSP: level_diversity, BYPASS: SELF[BSP], OTHERWISE: compounded})


@table(2104, "Network model load", columns=ASSET_LEVELS, unit=MW)
def model_load(model_peak: Table, level_diversity: Table, laf: Table, route: Table) -> Formula:
    """The load that each level of the model network delivers at system peak."""
    return ratio(model_peak / (1 + level_diversity[GSP]), laf) * route


@table(2105, "Asset cost", columns=ASSET_LEVELS, unit=POUNDS_PER_KW, cites="67")
def asset_cost(gross_assets: Table, annuity_rate: Table, model_load: Table) -> Formula:
    """The annual cost of the assets that carry one kW."""
    return ratio(0.001 * gross_assets * annuity_rate, model_load)
