"""Warnings for slips of the finger, from ratios that do not depend on a DNO's size.

Each range lies well outside all that real files show. Those in pounds leave room for inflation.
"""

from builder.language import Axis, Declarations, Formula, Table, ratio, total, when, worded
from rules.axes.bands import AMBER, METERED_SET, RED
from rules.axes.bill_groups import (
    BILL_GROUP,
    BUSINESS,
    EVERY_GROUP,
    HV_SITES,
    LV_SITES,
    METERED,
    bill_group,
)
from rules.axes.components import CAPACITY, FIXED, REACTIVE
from rules.axes.network import ASSET_LEVELS, BSP, BYPASS, GSP, HV, LV, LV_SUB, PRIMARY
from rules.axes.residual import RESIDUAL_BANDS
from rules.axes.tariffs import ALL_TARIFFS, DEMAND, DOMESTIC, GENERATORS, LIGHTING, TARIFFS, Tariff
from rules.reports.bills import CUSTOMERS
from rules.reports.usual import Usual, as_usual_check, tested_as_usual, within_range
from rules.steps.summary import MPANS, UNITS

checks = Declarations()
table = checks.table


def _of(group: str, tariffs: Axis[Tariff] = ALL_TARIFFS) -> Axis[Tariff]:
    return tariffs.where("the group's tariffs", lambda tariff: bill_group(tariff) == group)


def _rows(what: str, tables: str, ranges: dict[str, tuple[float, float]]) -> dict[str, Usual]:
    return {f"{group}: {what}": Usual(*ends, tables) for group, ends in ranges.items()}


def _by_group(what: str, tables: str, *ranges: tuple[float, float]) -> dict[str, Usual]:
    return _rows(what, tables, dict(zip(METERED, ranges, strict=True)))


_SITES = LV_SITES, HV_SITES
_VOLUMES = {
    **_by_group(
        "kWh a year per customer",
        "1053",
        (1800, 7500),
        (7000, 40_000),
        (80_000, 1e6),
        (600_000, 1e7),
    ),
    **_by_group(
        "share of demand units", "1053", (0.18, 0.65), (0.06, 0.35), (0.04, 0.45), (0.06, 0.5)
    ),
    **_rows("share of demand units", "1053", {LIGHTING: (0.002, 0.06), GENERATORS: (0, 1)}),
    **_rows("kVA per customer", "1053", {LV_SITES: (60, 450), HV_SITES: (300, 4500)}),
    **_rows("kWh a year per kVA", "1053", {LV_SITES: (800, 4000), HV_SITES: (1000, 5000)}),
    **_rows("kVArh per kWh", "1053", {LV_SITES: (0, 0.4), HV_SITES: (0, 0.4)}),
}


@table(4130, "Volumes are plausible", **as_usual_check("usual_volumes", _VOLUMES))
def usual_volumes(group_bills: Table, volume_forecast: Table) -> Formula:
    """Each customer group's volumes, against each other and against the other groups'."""
    units, customers = ({g: group_bills[g, m] for g in EVERY_GROUP} for m in (UNITS, CUSTOMERS))
    demand = sum((units[group] for group in METERED), units[LIGHTING])
    kva, mvarh = (
        {g: total(volume_forecast[c], over=_of(g)) for g in _SITES} for c in (CAPACITY, REACTIVE)
    )
    figures = [
        *(ratio(1000 * units[group], customers[group]) for group in METERED),
        *(ratio(units[group], demand) for group in EVERY_GROUP),
        *(ratio(kva[group], customers[group]) for group in _SITES),
        *(ratio(1000 * units[group], kva[group]) for group in _SITES),
        *(ratio(mvarh[group], units[group]) for group in _SITES),
    ]
    words = "as labelled, from the groups' totals [4503] and the volume forecasts [1053]"
    return tested_as_usual(_VOLUMES, *(worded(figure, words) for figure in figures))


_TIME_BANDS = "1053, 1068 and any split of units"
_SHAPES = {
    **_by_group("coincidence factor", "1041", (0.45, 1), (0.35, 1), (0.45, 1), (0.5, 1)),
    **_by_group("load factor", "1041", (0.25, 0.65), (0.25, 0.7), (0.35, 0.85), (0.4, 0.95)),
    **_by_group("peak over average load", "1041", (1.2, 3), (0.9, 2.8), (0.9, 2.2), (0.8, 1.8)),
    **_by_group(
        "red over average load", _TIME_BANDS, (0.8, 2.2), (0.65, 2), (0.75, 1.9), (0.7, 1.7)
    ),
    **_by_group("share of units in amber", _TIME_BANDS, *[(0.17, 0.8)] * len(METERED)),
    "Share of the year in red": Usual(0.03, 0.3, "1068"),
}


@table(4131, "Load shapes are plausible", **as_usual_check("usual_shapes", _SHAPES))
def usual_shapes(
    units: Table,
    coincidence_factor: Table,
    load_factor: Table,
    load_coefficient: Table,
    peak_band_coefficient: Table,
    band_use: Table,
    band_share: Table,
) -> Formula:
    """Each customer group's load shape, leaving out related MPANs."""
    main = DEMAND.where("main tariffs", lambda tariff: tariff.kind != "related")

    def average(figure: Table, group: str) -> Formula:
        tariffs = _of(group, main)
        weighted = ratio(total(figure * units, over=tariffs), total(units, over=tariffs))
        return worded(weighted, "the average over the group's tariffs, weighted by units [2305]")

    shapes = (
        coincidence_factor,
        load_factor,
        load_coefficient,
        peak_band_coefficient,
        band_use[AMBER],
    )
    averages = [average(shape, group) for shape in shapes for group in METERED]
    return tested_as_usual(_SHAPES, *averages, band_share[METERED_SET, RED])


_LEVEL_COSTS = {
    "132kV": (2.5, 80),
    BSP: (0.8, 12),
    "EHV": (2, 40),
    PRIMARY: (1, 22),
    BYPASS: (0.8, 40),
    HV: (5, 80),
    LV_SUB: (1.8, 32),
    LV: (3, 50),
}
_COSTS = {
    **{
        f"{level}: asset cost, £/kW/year": Usual(
            *ends, "1020, 1019 and 1010", level not in (HV, LV_SUB, LV)
        )
        for level, ends in _LEVEL_COSTS.items()
    },
    "All levels, net of contributions, £/kW/year": Usual(12, 200, "1020 and 1060"),
    "Transmission exit, £/kW/year": Usual(1.2, 60, "1055"),
    "Operating cost per £ of assets": Usual(0.008, 0.12, "1059 and 1020"),
    "Service assets per household, £": Usual(120, 1900, "1022 and 1025"),
    "Service assets per HV site, £": Usual(4500, 65_000, "1023 and 1028"),
    "Diversity down to GSPs": Usual(0, 0.4, "1017"),
    "Diversity down to EHV": Usual(0, 0.9, "1017"),
    "Diversity down to HV": Usual(0.15, 2.3, "1017"),
    "Diversity down to LV circuits": Usual(0.25, 1.8, "1041 and 1053"),
}


@table(4132, "Costs are plausible", **as_usual_check("usual_costs", _COSTS))
def usual_costs(
    asset_cost: Table,
    net_asset_cost: Table,
    operating_cost: Table,
    operating_rate: Table,
    service_assets: Table,
    volume: Table,
    diversity_allowance: Table,
    asset_scaling: Table | None = None,
) -> Formula:
    """What a kW and a customer cost, before any scaling. A level above HV may be out of use."""

    def unscaled(cost: Formula) -> Formula:
        return cost if asset_scaling is None else ratio(cost, asset_scaling)

    def service(group: str) -> Formula:
        mpans, tariffs = volume[FIXED], _of(group, TARIFFS)
        weighted = ratio(total(service_assets * mpans, over=tariffs), total(mpans, over=tariffs))
        return worded(weighted, "for a group, its service assets [2201], weighted by MPANs [2304]")

    return tested_as_usual(
        _COSTS,
        *(
            worded(
                unscaled(asset_cost[level]), "for a level, its asset cost [2105] before any scaling"
            )
            for level in _LEVEL_COSTS
        ),
        unscaled(total(net_asset_cost["LV network"], over=ASSET_LEVELS)),
        operating_cost[GSP],
        operating_rate if asset_scaling is None else operating_rate * asset_scaling,
        service(DOMESTIC),
        service(HV_SITES),
        *(
            worded(diversity_allowance[level], "for diversity, the level's allowance [2605]")
            for level in (GSP, "EHV", HV, LV)
        ),
    )


_MONEY = {
    "Target revenue, p/kWh of demand": Usual(1, 9, "1001 and 1053"),
    "Target over revenue before matching": Usual(0.3, 3.5, "1001, 1010 and 1020"),
    "Direct cost over target": Usual(0.02, 0.3, "1059 and 1001"),
    "Indirect cost over target": Usual(0.08, 0.75, "1059 and 1001"),
    "Network rates over target": Usual(0.02, 0.28, "1059 and 1001"),
    "Indirect cost proportion": Usual(0.3, 0.9, "1059"),
    "Rate of return": Usual(0.015, 0.1, "1010", may_be_zero=True),
    "Annualisation period, years": Usual(20, 70, "1010"),
    "Power factor": Usual(0.85, 1, "1010"),
    "Days in the charging year": Usual(360, 370, "1010"),
}


@table(4133, "Revenue and assumptions are plausible", **as_usual_check("usual_money", _MONEY))
def usual_money(
    target_revenue: Table,
    revenue_before_matching: Table,
    units: Table,
    direct_cost: Table,
    indirect_cost: Table,
    network_rates: Table,
    indirect_share: Table,
    rate_of_return: Table,
    years: Table,
    power_factor: Table,
    days: Table,
) -> Formula:
    """The target against volumes and costs, and the assumptions that seldom change."""
    costs = direct_cost, indirect_cost, network_rates
    assumptions = indirect_share, rate_of_return, years, power_factor, days
    return tested_as_usual(
        _MONEY,
        ratio(0.1 * target_revenue, total(units, over=DEMAND)),
        ratio(target_revenue, revenue_before_matching),
        *(
            worded(ratio(cost, target_revenue), "for a cost, its amount [1059] ÷ the target [3403]")
            for cost in costs
        ),
        *(worded(assumption, "for an assumption, as typed") for assumption in assumptions),
    )


# Thousands of kWh a year, for bands 1 to 4.
_BY_BAND: dict[str, list[tuple[float, float]]] = {
    BUSINESS: [(0.5, 3.5), (3.5, 18), (8.5, 45), (27, 130)],
    LV_SITES: [(25, 400), (70, 1200), (110, 1600), (180, 6000)],
    HV_SITES: [(70, 1500), (600, 5500), (1100, 7500), (3000, 20_000)],
}
_BANDS, _LARGE = RESIDUAL_BANDS[1:], 0.04
_OF_KNOWN_SIZE = ALL_TARIFFS.where(
    "domestic and banded tariffs",
    lambda t: t.has_fixed_charge and (bill_group(t) == DOMESTIC or t.variant in _BANDS),
)


def _usual_size(tariff: Tariff) -> Usual:
    if bill_group(tariff) == DOMESTIC:
        return Usual(1500, 15_000, "1053")
    low, high = _BY_BAND[bill_group(tariff)][_BANDS.index(tariff.variant)]
    return Usual(1000 * low, 1000 * high, "1053")


@table(
    4135,
    "kWh per customer is plausible",
    **as_usual_check("usual_sizes", _OF_KNOWN_SIZE, " kWh a year per customer"),
)
def usual_sizes(takings: Table, group_bills: Table) -> Formula:
    """For a tariff with over 4% of its group's customers or units. For any other it is 0."""
    has_many, uses_much = (
        takings[own] > _LARGE * group_bills[BILL_GROUP, whole]
        for own, whole in ((MPANS, CUSTOMERS), (UNITS, UNITS))
    )
    figure = when(has_many + uses_much > 0, ratio(1000 * takings[UNITS], takings[MPANS]), 0)
    return within_range(figure, _usual_size, [_OF_KNOWN_SIZE])
