"""The figures that the EDCM, which prices EHV customers, takes from the CDCM."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    TEXT,
    Axis,
    Formula,
    Sheet,
    Table,
    Unit,
    as_text,
    cases,
    rounded,
    total,
    worded,
)
from rules.axes.components import FIXED, PRICE_COLUMNS, ROUNDED, has
from rules.axes.network import ASSET_LEVELS, BYPASS, HV, LEVELS, at_or_above
from rules.axes.tariffs import END_USER, TARIFFS
from rules.reports.annexes import ADDER_PAYERS, ADDER_UNIT
from rules.revenue_items import BAD_DEBT, EHV_REVENUE, LAST_RESORT, VALUE
from rules.steps.input import DETAILS
from rules.units import KW, POUNDS, POUNDS_A_YEAR, RATIO, SHARE

sheet = Sheet("EDCM", range(4701, 4800), "What the EDCM takes from this model.", is_workings=False)
table = sheet.table

_UPPER_LEVELS = LEVELS.where("levels above HV", lambda level: at_or_above(level, BYPASS))


@table(
    4701,
    "Company, year and version",
    rows=DETAILS,
    columns="As typed",
    unit=TEXT._replace(width=24),
)
def edcm_identity(identity: Table) -> Formula:
    """Whose figures these are."""
    return worded(as_text(identity), "as typed [1000]")


@table(4702, "Days in the charging year", unit=Unit("days", "0"))
def edcm_days(days: Table) -> Formula:
    """As typed."""
    return days


_DIRECT, _INDIRECT, _RATES = "Direct cost", "Indirect cost", "Network rates"
_REVENUE, _EXIT = "Revenue from all use-of-system charges", "Transmission exit charges"
_AMOUNTS = Axis(
    "amounts",
    [_DIRECT, _INDIRECT, _RATES, _REVENUE, _EXIT, LAST_RESORT, BAD_DEBT],
    "{} (£/year)".format,
)


@table(4703, "Financial information", rows=_AMOUNTS, unit=POUNDS_A_YEAR)
def edcm_financial(
    direct_cost: Table,
    indirect_cost: Table,
    network_rates: Table,
    exit_charges: Table,
    target_revenue: Table,
    revenue_items: Table,
    adder_amounts: Table | None = None,
) -> Formula:
    """Costs are as typed. Revenue is the CDCM's target, with what the EDCM raises."""
    return cases(
        {
            _DIRECT: direct_cost,
            _INDIRECT: indirect_cost,
            _RATES: network_rates,
            _REVENUE: target_revenue + total(revenue_items[VALUE], over=EHV_REVENUE),
            _EXIT: exit_charges,
            **{
                a: NOTHING if adder_amounts is None else adder_amounts[a]
                for a in (LAST_RESORT, BAD_DEBT)
            },
        }
    )


@table(4704, "Diversity allowances", rows=_UPPER_LEVELS, columns="Allowance", unit=SHARE)
def edcm_diversity(diversity_allowance: Table) -> Formula:
    """For the levels above HV."""
    return diversity_allowance


@table(4705, "System simultaneous maximum load", rows=_UPPER_LEVELS, unit=KW)
def edcm_load(system_load: Table) -> Formula:
    """What CDCM customers take from each level above HV."""
    return system_load


_LV_CUSTOMER, _HV_CUSTOMER = "LV customer", "HV customer"
_ASSETS = ASSET_LEVELS.view("assets", lambda levels: [*levels, _LV_CUSTOMER, _HV_CUSTOMER])


@table(4706, "Assets in the CDCM", rows=_ASSETS, unit=POUNDS)
def edcm_assets(
    network_assets: Table,
    service_assets: Table,
    volume: Table,
    customer_assets: Table,
    edcm_assets: Table,
) -> Formula:
    """The network by level, and then customers' assets. Unmetered supplies count as LV."""
    at_hv = TARIFFS.where("HV tariffs", lambda tariff: tariff.supply == HV)
    return cases(
        {
            _HV_CUSTOMER: total(service_assets * volume[FIXED], over=at_hv),
            _LV_CUSTOMER: customer_assets - edcm_assets[_HV_CUSTOMER],
            OTHERWISE: network_assets,
        }
    )


@table(4707, "Loss adjustment factors", rows=_UPPER_LEVELS, columns="Factor", unit=RATIO)
def edcm_losses(laf: Table) -> Formula:
    """For the levels above HV."""
    return laf


@table(4708, "Prices without adders", rows=TARIFFS, columns=PRICE_COLUMNS, where=has, unit=ROUNDED)
def edcm_prices(matched_charge: Table, places: Table) -> Formula:
    """The all-the-way prices before any adder, which the EDCM discounts for its own LDNOs."""
    return rounded(matched_charge, places)


@table(4709, "Fixed charge adder", rows=ADDER_PAYERS, unit=ADDER_UNIT)
def edcm_adders(pass_through: Table | None = None) -> Formula:
    """Both pass-through adders together, with no late adder."""
    return NOTHING if pass_through is None else pass_through[END_USER]
