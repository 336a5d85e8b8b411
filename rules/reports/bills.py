"""What customers pay in a year."""

from builder.language import (
    COUNT,
    NOTHING,
    OTHERWISE,
    SELF,
    Axis,
    Formula,
    Has,
    Pairs,
    Range,
    Sheet,
    Table,
    Unit,
    UnitBy,
    cases,
    entry,
    ratio,
    total,
)
from rules.axes.bill_groups import BILL_GROUP, BILL_GROUPS, METERED_GROUPS, PER_CUSTOMER
from rules.axes.components import CAPACITY, COMPONENTS, FIXED, RATE_1, UNIT_RATES
from rules.axes.tariffs import ALL_TARIFFS, DOMESTIC, TARIFFS
from rules.steps.summary import MPANS, PER_KWH, REVENUE, UNITS
from rules.units import MWH, PENCE_PER_KWH, POUNDS_A_YEAR

sheet = Sheet(
    "Bills", range(4501, 4600), "What customers pay for distribution in a year.", is_workings=False
)
table = sheet.table

CUSTOMERS = "Customers"
KWH, KVA, WHOLE_BILL = "kWh a year", "kVA", "Total £/year"
UNIT_CHARGES, FIXED_CHARGE = "Unit rates £/year", "Fixed charge £/year"
BILL = Unit("£/year", "#,##0.00")
_TYPICAL_KWH = {"Low use": 1800, "Medium use": 2900, "High use": 4300}
_USES = Axis("levels of use", _TYPICAL_KWH)
_HOUSEHOLD = TARIFFS.view(
    "the main domestic tariff",
    # The bill has no place for a site's capacity charge.
    lambda tariffs: [t for t in tariffs if t.customers == DOMESTIC and t.is_per_mpan][:1],
)


@table(
    4501,
    "Household use",
    rows=_USES,
    columns=KWH,
    unit=Unit("kWh/year", "#,##0"),
    source="your own choice",
)
def household_use() -> Formula:
    """No price depends on these. They start as Ofgem's typical values of April 2020."""
    return cases({use: entry(Range(0, 1e6), default=kwh) for use, kwh in _TYPICAL_KWH.items()})


@table(
    4502,
    "Household bill",
    rows=Pairs("households", _HOUSEHOLD, _USES),
    columns=Axis("charges", [UNIT_CHARGES, FIXED_CHARGE, WHOLE_BILL]),
    unit=BILL,
)
def household_bill(
    household_use: Table, prices: Table, volume_forecast: Table, takings: Table, weight: Table
) -> Formula:
    """Its units fall between the unit rates as those of the whole tariff do."""
    mixed = ratio(total(prices * volume_forecast, over=UNIT_RATES), takings[UNITS])
    one_rate = TARIFFS.where("1-rate tariffs", lambda tariff: tariff.rates == 1)
    return cases(
        {
            UNIT_CHARGES: household_use * cases({one_rate: prices[RATE_1], OTHERWISE: mixed}) / 100,
            FIXED_CHARGE: prices[FIXED] * weight[FIXED],
            WHOLE_BILL: SELF[UNIT_CHARGES] + SELF[FIXED_CHARGE],
        }
    )


_GROUP_UNITS = {
    CUSTOMERS: COUNT,
    UNITS: MWH,
    REVENUE: POUNDS_A_YEAR,
    PER_CUSTOMER: BILL,
    PER_KWH: PENCE_PER_KWH,
}
_MEASURES = Axis("measures", _GROUP_UNITS)
_WITH_FIXED_CHARGE = ALL_TARIFFS.where("tariffs with a fixed charge", lambda t: t.has_fixed_charge)


@table(
    4503,
    "Bills by customer group",
    rows=BILL_GROUPS,
    columns=_MEASURES,
    unit=UnitBy(_MEASURES, _GROUP_UNITS.__getitem__),
)
def group_bills(takings: Table) -> Formula:
    """Customers on LDNO tariffs count too, at their discounted prices. A related MPAN is a
    second meter, so is no extra customer."""
    per_customer = ratio(SELF[REVENUE], SELF[CUSTOMERS])
    return cases(
        {
            CUSTOMERS: total(takings[MPANS], over=_WITH_FIXED_CHARGE, within=BILL_GROUP),
            UNITS: total(takings[UNITS], over=ALL_TARIFFS, within=BILL_GROUP),
            REVENUE: total(takings[REVENUE], over=ALL_TARIFFS, within=BILL_GROUP),
            PER_CUSTOMER: cases({METERED_GROUPS: per_customer, OTHERWISE: NOTHING}),
            PER_KWH: ratio(0.1 * SELF[REVENUE], SELF[UNITS]),
        }
    )


_CUSTOMER = COMPONENTS.view(
    "columns",
    lambda components: [KWH, KVA, *components, WHOLE_BILL],
    lambda column: column if isinstance(column, str) else f"{column} £/year",
)
SIZES = {KWH: Unit("kWh/year", "#,##0"), KVA: Unit("kVA", "#,##0.0")}


@table(
    4504,
    "The average customer",
    rows=ALL_TARIFFS.where("demand tariffs", lambda tariff: tariff.is_demand),
    columns=_CUSTOMER,
    unit=UnitBy(_CUSTOMER, lambda column: SIZES.get(str(column), BILL)),
)
def average_customer(takings: Table, volume_forecast: Table, revenue: Table) -> Formula:
    """Each tariff's volumes and revenue, for one MPAN. All are 0 where table 1053 has no MPANs."""
    mpans, capacity = takings[MPANS], volume_forecast[CAPACITY]
    return cases(
        {
            KWH: ratio(1000 * takings[UNITS], mpans),
            KVA: cases({Has(capacity): ratio(capacity, mpans), OTHERWISE: NOTHING}),
            WHOLE_BILL: total(SELF, over=COMPONENTS),
            Has(revenue): ratio(revenue, mpans),
            OTHERWISE: NOTHING,
        }
    )
