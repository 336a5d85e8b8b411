from collections.abc import Iterator, Sequence

from builder.language import (
    COUNT,
    FAILURE,
    FIGURE,
    NOTHING,
    OTHERWISE,
    SELF,
    Amendment,
    Axis,
    Check,
    Formula,
    Has,
    Range,
    Renewal,
    Table,
    Unit,
    UnitBy,
    as_check,
    cases,
    entry,
    ratio,
    rounded,
    tested,
    total,
)
from rules.adders import allowing_for, before_last_rounding, inserted, with_parts
from rules.axes.components import FIXED
from rules.axes.tariffs import ALL_TARIFFS, CAPACITY_PAYERS, DOMESTIC, END_USER, Tariff
from rules.causes import ADDERS
from rules.revenue_items import BAD_DEBT, ITEMS, LAST_RESORT, SUBTOTAL, VALUE, Item
from rules.steps.m_atw import PARTS, ROUNDING
from rules.steps.revenue import GAP_LINES, SHORTFALL
from rules.steps.summary import ROUNDING_GAP, TOTAL_LINES
from rules.units import POUNDS_A_YEAR

amendment = Amendment(
    "Last-resort supply and bad debt are recovered by adders on fixed charges.", needs="dcp249"
)

_ADDERS = Axis("adders", [LAST_RESORT, BAD_DEBT])
_PENCE_A_DAY = Unit("p/MPAN/day", "#,##0.0000")


def _pays(tariff: Tariff, adder: str) -> bool:
    return tariff.pays_for_capacity and (adder == BAD_DEBT or tariff.customers == DOMESTIC)


@amendment.revise(ITEMS)
def two_more_rows(items: Sequence[Item]) -> Iterator[Item]:
    for item in items:
        if item.code == "B7":
            label = "Pass-through Supplier of Last Resort Adjustment"
            yield Item(label, "B7", "SLR", item.condition, LAST_RESORT)
            yield Item(
                "Pass-through Eligible Bad Debt Adjustment", "B8", "EBD", item.condition, BAD_DEBT
            )
        yield item._replace(code=item.code.replace("B7", "B9"))


@amendment.replace()
def revenue_items(previous: Formula) -> Formula:
    amounts = ITEMS.where("amounts for adders", lambda item: bool(item.key))
    return cases({(amounts, SUBTOTAL): SELF[VALUE], OTHERWISE: previous})


@amendment.table(
    1073,
    "Other customers who pay the pass-through adders",
    rows="Customers",
    columns=Axis("kinds of customer", ["Domestic", "Non-domestic"]),
    unit=COUNT,
    source="your forecast",
    cause=ADDERS,
    renewal=Renewal.LASTING,
)
def other_customers() -> Formula:
    """Those who are not in table 1053, such as on LDNO networks that connect above HV."""
    return entry(Range(0), default=0)


@amendment.table(
    3404,
    "Amounts for adders",
    rows=_ADDERS,
    unit=POUNDS_A_YEAR,
    parts={"last_resort_amount": LAST_RESORT, "bad_debt_amount": BAD_DEBT},
)
def adder_amounts(revenue_items: Table) -> Formula:
    """The part of the target that matching does not recover."""
    return cases({adder: revenue_items[adder, SUBTOTAL] for adder in (LAST_RESORT, BAD_DEBT)})


_OURS, _OTHERS, _RATE = "Customers in table 1053", "Other customers", "Adder p/MPAN/day"
_SHARING = Axis("workings", [_OURS, _OTHERS, _RATE])


@amendment.table(
    3405,
    "Pass-through adders",
    rows=_ADDERS,
    columns=_SHARING,
    unit=UnitBy(_SHARING, lambda column: _PENCE_A_DAY if column == _RATE else COUNT),
    parts={"adder_customers": _OURS, "adder_others": _OTHERS, "adder_rate": _RATE},
)
def adders(
    adder_amounts: Table, volume_forecast: Table, other_customers: Table, daily_pence: Table
) -> Formula:
    """Each amount, spread evenly over those who pay it. An LDNO's customers count in full."""

    def mpans(name: str, adder: str) -> Formula:
        return total(
            volume_forecast[FIXED], over=ALL_TARIFFS.where(name, lambda t: _pays(t, adder))
        )

    return cases(
        {
            (_OURS, LAST_RESORT): mpans("domestic tariffs with a fixed charge", LAST_RESORT),
            _OURS: mpans("demand tariffs with a fixed charge", BAD_DEBT),
            (_OTHERS, LAST_RESORT): other_customers["Domestic"],
            _OTHERS: other_customers["Domestic"] + other_customers["Non-domestic"],
            _RATE: ratio(adder_amounts * daily_pence, SELF[_OURS] + SELF[_OTHERS]),
        }
    )


@amendment.table(
    3406, "Adders by tariff", rows=CAPACITY_PAYERS, columns=_ADDERS, where=_pays, unit=_PENCE_A_DAY
)
def tariff_adders(adder_rate: Table) -> Formula:
    """Domestic tariffs pay both adders, and other demand with a fixed charge pays for bad debt."""
    return adder_rate


@amendment.table(3407, "Pass-through charge", rows=CAPACITY_PAYERS, unit=_PENCE_A_DAY)
def pass_through(tariff_adders: Table) -> Formula:
    """All that is added to a tariff's fixed charge."""
    return total(tariff_adders, over=_ADDERS)


_BY_ADDERS = "Recovered by adders"
amendment.revise(GAP_LINES)(lambda lines: inserted(lines, SHORTFALL, _BY_ADDERS))


@amendment.replace()
def revenue_gap(previous: Formula, adder_amounts: Table) -> Formula:
    return cases(
        {
            _BY_ADDERS: total(adder_amounts, over=_ADDERS),
            SHORTFALL: previous - SELF[_BY_ADDERS],
            OTHERWISE: previous,
        }
    )


@amendment.replace()
def prices(
    previous: Formula, prices: Table, matched_charge: Table, places: Table, pass_through: Table
) -> Formula:
    """Adders join a price just before its last rounding. An LDNO pays them in full."""
    bare, adder = (
        before_last_rounding(previous, prices, matched_charge, places),
        pass_through[END_USER],
    )
    return rounded(cases({(FIXED, Has(adder)): bare + adder, OTHERWISE: bare}), places)


_LEFT_TO_OTHERS = "Left to the customers in table 1073"
amendment.revise(TOTAL_LINES)(lambda lines: inserted(lines, ROUNDING_GAP, _LEFT_TO_OTHERS))


@amendment.replace()
def total_revenue(
    previous: Formula, adder_rate: Table, adder_others: Table, weight: Table
) -> Formula:
    return cases(
        {
            _LEFT_TO_OTHERS: total(adder_rate * adder_others, over=_ADDERS) * weight[FIXED],
            ROUNDING_GAP: previous + SELF[_LEFT_TO_OTHERS],
            OTHERWISE: previous,
        }
    )


_PARTS = {f"{adder} adder": adder for adder in (LAST_RESORT, BAD_DEBT)}
amendment.revise(PARTS)(lambda parts: inserted(parts, ROUNDING, *_PARTS))


@amendment.replace()
def price_parts(previous: Formula, tariff_adders: Table) -> Formula:
    def part(adder: Table) -> Formula:
        return cases({(FIXED, Has(adder)): adder, OTHERWISE: NOTHING})

    return with_parts(
        previous, {name: part(tariff_adders[adder]) for name, adder in _PARTS.items()}
    )


@amendment.replace()
def revenue_parts(
    previous: Formula, tariff_adders: Table, volume_forecast: Table, weight: Table
) -> Formula:
    """The parts of M-ATW, times volumes. An LDNO's discount comes off every part but adders."""

    def part(adder: Table) -> Formula:
        return cases(
            {Has(adder): adder * volume_forecast[FIXED] * weight[FIXED], OTHERWISE: NOTHING}
        )

    parts = {name: part(tariff_adders[END_USER, adder]) for name, adder in _PARTS.items()}
    return with_parts(previous, parts)


@amendment.replace()
def revenue_check(previous: Formula, revenue_gap: Table) -> Formula:
    """Revenue before rounding, with what adders recover, less the target. It must be within £1."""
    return cases({FIGURE: previous + revenue_gap[_BY_ADDERS], OTHERWISE: previous})


@amendment.replace()
def final_check(previous: Formula, revenue_gap: Table, total_revenue: Table) -> Formula:
    return allowing_for(previous, revenue_gap[_BY_ADDERS] - total_revenue[_LEFT_TO_OTHERS])


_NOBODY = Check(FAILURE, "nobody pays this £{}. Look at the MPANs in table 1053.", "adder_amounts")


@amendment.table(4124, "Someone pays each adder", **as_check(_NOBODY, POUNDS_A_YEAR, _ADDERS))
def payers_check(adder_amounts: Table, adder_customers: Table, adder_others: Table) -> Formula:
    """An amount with no customers to pay it would never be recovered."""
    return tested(
        adder_amounts, lambda amount: (amount != 0) * (adder_customers + adder_others == 0) > 0
    )
