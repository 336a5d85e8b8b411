"""Checks on inputs and results. The commands report the same ones as the workbook shows."""

from builder.language import (
    COUNT,
    FAILURE,
    NOTE,
    OTHERWISE,
    WARNING,
    Axis,
    Check,
    Formula,
    Pairs,
    Sheet,
    Table,
    Unit,
    as_check,
    cases,
    tested,
    total,
    worded,
)
from rules.axes.bands import BAND_SETS, BANDS, METERED_SET, UNMETERED_SET
from rules.axes.components import CAPACITY, COMPONENTS, FIXED, PRICES, RATE_1, RATE_2, UNIT_RATES
from rules.axes.network import ASSET_LEVELS, GSP, LEVELS, MAIN_LEVELS, SUPPLIES
from rules.axes.tariffs import ALL_TARIFFS, CAPACITY_PAYERS, DEMAND, METERED_DEMAND, SITE, TARIFFS
from rules.steps.input import (
    DISCOUNTS,
    HV_MODELS,
    HV_SERVED,
    LV_MODELS,
    LV_SERVED,
    RATE_1_SPLITS,
    RATE_2_SPLITS,
    UNMETERED_SPLITS,
    VOLUME_ROWS,
    has_volume,
)
from rules.steps.m_atw import UNEXPLAINED
from rules.steps.scaler import MATCHED
from rules.units import HOURS, MWH, POUNDS_A_YEAR, PRICE, RATE, SHARE

sheet = Sheet(
    "Checks",
    range(4101, 4200),
    "Whether each check passes, and what any other has found.",
    is_workings=False,
)
table = sheet.table

_NOT_ONE = "adds up to {}, not about 1. The figures are scaled to 1, or by hours if all are 0."
_HOURS_OFF = "adds up to {} hours, more than a day from the length of the charging year."


def _adds_up(shares: Table, use: Formula) -> Formula:
    """A row may be left empty only if it is not in use."""
    # Just over 1%, since spreadsheet programs disagree on whether 3 × 0.33 is within 1% of 1.
    return tested(total(shares, over=BANDS), lambda x: (abs(x - 1) > 0.010001) * (x + use > 0) > 0)


_NO_RATE = (
    "no matching rate meets the target revenue with no demand price below 0: "
    "the prices as they stand miss it by £{}. Look at the target and at the volumes in table 1053."
)


@table(
    4104,
    "Revenue meets the target",
    **as_check(Check(FAILURE, _NO_RATE, "revenue_items"), POUNDS_A_YEAR),
)
def revenue_check(matched_revenue: Table, target_revenue: Table) -> Formula:
    """Revenue before rounding, less the target. It must be within £1."""
    return tested(total(matched_revenue, over=TARIFFS) - target_revenue, lambda gap: abs(gap) > 1)


_NO_LOAD_FACTOR = "found none, but the tariff has {} MWh in table 1053; wanted a number above 0."


@table(
    4105,
    "Tariffs with units have a load factor",
    **as_check(Check(FAILURE, _NO_LOAD_FACTOR, "load_profiles", "Load factor"), MWH, DEMAND),
)
def load_factor_check(units: Table, load_factor: Table) -> Formula:
    """Without one, a tariff's units would cause no load."""
    return tested(units, lambda mwh: (mwh > 0) * (load_factor == 0) > 0)


_NO_COINCIDENCE = "found none, so the tariff's {} MWh add nothing to any peak."


@table(
    4106,
    "Tariffs with units have a coincidence factor",
    **as_check(
        Check(WARNING, _NO_COINCIDENCE, "load_profiles", "Coincidence factor"),
        MWH,
        METERED_DEMAND.where("tariffs", lambda tariff: tariff.kind != "related"),
    ),
)
def coincidence_check(units: Table, coincidence_factor: Table) -> Formula:
    """Without one, a metered tariff's unit rates would be 0."""
    return tested(units, lambda mwh: (mwh > 0) * (coincidence_factor == 0) > 0)


@table(
    4107,
    "Peaking probabilities add up to 1",
    **as_check(Check(WARNING, _NOT_ONE, "peaking_probabilities"), SHARE, LEVELS),
)
def peaking_check(peaking_probabilities: Table, asset_cost: Table) -> Formula:
    """Red, amber and green, to within 1%. A level that is not in use may have none."""
    return _adds_up(peaking_probabilities, cases({GSP: 1, OTHERWISE: asset_cost}))


@table(
    4108,
    "Rate 1 splits add up to 1",
    **as_check(Check(WARNING, _NOT_ONE, "rate_1_split"), SHARE, RATE_1_SPLITS),
)
def rate_1_check(rate_1_split: Table, volume: Table) -> Formula:
    """To within 1%. A rate with no units may have no split."""
    return _adds_up(rate_1_split, volume[RATE_1])


@table(
    4109,
    "Rate 2 splits add up to 1",
    **as_check(Check(WARNING, _NOT_ONE, "rate_2_split"), SHARE, RATE_2_SPLITS),
)
def rate_2_check(rate_2_split: Table, volume: Table) -> Formula:
    """To within 1%. A rate with no units may have no split."""
    return _adds_up(rate_2_split, volume[RATE_2])


@table(
    4110,
    "Unmetered splits add up to 1",
    **as_check(Check(WARNING, _NOT_ONE, "unmetered_split"), SHARE, UNMETERED_SPLITS),
)
def unmetered_split_check(unmetered_split: Table, units: Table) -> Formula:
    """To within 1%. A tariff with no units may have no split."""
    return _adds_up(unmetered_split, units)


@table(4111, "Time bands fit the year", **as_check(Check(WARNING, _HOURS_OFF, "band_hours"), HOURS))
def hours_check(band_hours: Table, hours: Table) -> Formula:
    """To within a day, since DNOs keep the same figures in leap years."""
    return tested(total(band_hours, over=BANDS), lambda given: abs(given - hours) > 24.5)


@table(
    4112,
    "Unmetered time bands fit the year",
    **as_check(Check(WARNING, _HOURS_OFF, "unmetered_hours"), HOURS),
)
def unmetered_hours_check(unmetered_hours: Table, hours: Table) -> Formula:
    """To within a day, since DNOs keep the same figures in leap years."""
    return tested(total(unmetered_hours, over=BANDS), lambda given: abs(given - hours) > 24.5)


_NO_RETURN = Check(
    WARNING, "is empty or 0, so assets earn no return.", "assumptions", "Rate of return"
)


@table(4113, "There is a rate of return", **as_check(_NO_RETURN, RATE))
def return_check(rate_of_return: Table) -> Formula:
    """The method allows 0, but an empty cell is more likely an oversight."""
    return tested(rate_of_return, lambda rate: rate == 0)


_USUALLY_FILLED = {
    "Diversity allowances": "level_diversity",
    "LV service model costs": "lv_service_costs",
    "HV service model costs": "hv_service_costs",
    "Use of LV service models": "lv_service_use",
    "Use of HV service models": "hv_service_use",
    "Transmission exit charges": "exit_charges",
    "Customer contributions": "contribution",
    "Average kVAr by kVA": "reactive_share",
}
_LEFT_EMPTY = Check(WARNING, "it is all empty or 0, which is unusual.", _USUALLY_FILLED)


@table(
    4114,
    "Tables that every DNO fills are not empty",
    **as_check(_LEFT_EMPTY, Unit("sum", "#,##0.0", 14), Axis("tables", _USUALLY_FILLED)),
)
def filled_check(
    level_diversity: Table,
    lv_service_costs: Table,
    hv_service_costs: Table,
    lv_service_use: Table,
    hv_service_use: Table,
    exit_charges: Table,
    contribution: Table,
    reactive_share: Table,
) -> Formula:
    """The method allows 0, but an empty table is more likely a paste that was skipped."""
    sums = [
        total(level_diversity, over=MAIN_LEVELS),
        total(lv_service_costs, over=LV_MODELS),
        total(hv_service_costs, over=HV_MODELS),
        total(lv_service_use, over=Pairs("its cells", LV_SERVED, LV_MODELS)),
        total(hv_service_use, over=Pairs("its cells", HV_SERVED, HV_MODELS)),
        exit_charges,
        total(contribution, over=Pairs("its cells", SUPPLIES, ASSET_LEVELS)),
        total(reactive_share, over=LEVELS),
    ]
    return tested(cases(dict(zip(_USUALLY_FILLED, sums, strict=True))), lambda x: x == 0)


_NO_DISCOUNT = Check(WARNING, "has {} empty or at 0, so LDNOs pay in full.", "ldno_discounts")


@table(4115, "There are LDNO discounts", **as_check(_NO_DISCOUNT, COUNT))
def discount_check(ldno_discounts: Table) -> Formula:
    """Counts the discounts that are empty or 0."""
    in_use = DISCOUNTS.where("discounts", lambda column: column != "No discount")
    return tested(total(ldno_discounts == 0, over=in_use), lambda count: count > 0)


_PART_FILLED = "it is in use, but lacks {} of these: units, MPANs and, on a site tariff, capacity."


@table(
    4116,
    "Each tariff's volumes are complete",
    **as_check(Check(WARNING, _PART_FILLED, "volume_forecast"), COUNT, CAPACITY_PAYERS),
)
def volumes_check(volume_forecast: Table) -> Formula:
    """Counts what a tariff in use lacks, of units, MPANs and any capacity."""
    units, mpans = total(volume_forecast, over=UNIT_RATES), volume_forecast[FIXED]
    capacity = volume_forecast[CAPACITY]
    lacking = (units == 0) + (mpans == 0)
    figure = cases({SITE: (lacking + (capacity == 0)) % 3, OTHERWISE: lacking % 2})
    words = "how many are empty or 0 in [1053], unless all are"
    return tested(worded(figure, words), lambda count: count > 0)


_STRAY = "grey cells hold {}. Was a block of another shape pasted in?"
_GREY_CELLS = Pairs(
    "grey cells", VOLUME_ROWS, COMPONENTS, lambda row, component: not has_volume(row, component)
)
_GROUP = VOLUME_ROWS.link(
    "tariff", TARIFFS, lambda row: row.removeprefix("> ") if isinstance(row, str) else row.name
)


@table(
    4117,
    "No volume is in a grey cell",
    **as_check(Check(WARNING, _STRAY, "volume_forecast"), Unit("sum", "#,##0"), TARIFFS),
)
def stray_check(volume_forecast: Table) -> Formula:
    """Table 1053 has other rows and columns under other rules, so a paste can land askew."""
    in_grey = total(volume_forecast.or_zero(), over=_GREY_CELLS, within=_GROUP)
    return tested(in_grey, lambda figure: figure != 0)


_NO_HOURS = Check(
    WARNING,
    "a time band has no hours, so units in it add nothing to any peak.",
    {METERED_SET: "band_hours", UNMETERED_SET: "unmetered_hours"},
)


@table(4118, "Every time band has hours", **as_check(_NO_HOURS, COUNT, BAND_SETS))
def bands_check(band_share: Table) -> Formula:
    """Counts the bands that have none."""
    return tested(total(band_share == 0, over=BANDS), lambda count: count > 0)


_GAINS = Check(WARNING, "has {} below 1, as though the network made energy.", "loss_factors")


@table(4119, "Loss adjustment factors are at least 1", **as_check(_GAINS, COUNT))
def losses_check(laf: Table) -> Formula:
    """Counts those that are not."""
    return tested(total(laf < 1, over=LEVELS), lambda count: count > 0)


_EXPORTING = "generation outweighs demand so far that operating cost is negative, at {} of assets."


@table(
    4120,
    "Operating cost is not negative",
    **as_check(Check(FAILURE, _EXPORTING, "volume_forecast"), RATE),
)
def operating_check(operating_rate: Table) -> Formula:
    """The method has no meaning if generation cancels all the assets that demand needs."""
    return tested(operating_rate, lambda rate: rate < 0)


_UNEXPLAINED = (
    "the parts of {} prices or tariffs do not add up, so M-ATW and M-Rev are wrong, though the "
    "prices stand. Those sheets work from the weights, so make the change there instead: in "
    "unit_weight (2901) for unit_charge, capacity_weight (3001) for capacity_rate, or "
    "reactive_weight (3201) for reactive_charge. Or give price_parts (3901) and revenue_parts "
    "(4002) a part for it, using with_parts."
)


@table(
    4121, "M-ATW and M-Rev add up", **as_check(Check(WARNING, _UNEXPLAINED, "price_parts"), COUNT)
)
def breakdown_check(price_parts: Table, revenue_parts: Table) -> Formula:
    """Counts the prices and revenues that differ from the sum of their parts."""
    price, revenue = price_parts[UNEXPLAINED], revenue_parts[UNEXPLAINED]
    prices = total(price * price > 1e-12, over=PRICES)
    return tested(prices + total(revenue * revenue > 1, over=ALL_TARIFFS), lambda count: count > 0)


# Rounding prices moves revenue by less than this share of it.
ROUNDING_SHARE = 0.002
_OFF_TARGET = "the final prices miss the target by £{}, which is more than rounding explains."


@table(
    4122,
    "Final prices stay near the target",
    **as_check(Check(WARNING, _OFF_TARGET, "prices"), POUNDS_A_YEAR),
)
def final_check(final_revenue: Table, matched_revenue: Table) -> Formula:
    """Rounding adds less than 0.2%. More means that prices were changed after matching."""
    matched = total(matched_revenue, over=TARIFFS)
    return tested(
        final_revenue - matched, lambda gap: abs(gap) > ROUNDING_SHARE * abs(final_revenue)
    )


@table(
    4123,
    "Prices at the zero floor",
    **as_check(Check(NOTE, "is held at 0.", "matched_charge"), PRICE, MATCHED),
)
def floor_check(charge: Table, matching_rate: Table, slope: Table) -> Formula:
    """What each price would be with no floor. Matching holds a flagged one at 0."""
    return tested(charge + matching_rate * slope, lambda price: (price < 0) * (slope != 0) > 0)
