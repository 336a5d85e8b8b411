from collections.abc import Sequence

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    TEXT,
    Amendment,
    Formula,
    Range,
    Unit,
    UnitBy,
    cases,
    constants,
    entry,
    total,
)
from rules.revenue_items import (
    AMOUNT,
    BAD_DEBT,
    COLUMNS,
    ITEMS,
    LAST_RESORT,
    SUBTOTAL,
    TARGET,
    VALUE,
    Item,
    outside_revenue,
    value,
)
from rules.units import POUNDS_A_YEAR

amendment = Amendment(
    "Table 1001 builds the target revenue from the items of the RIIO-ED2 licence.",
    needs="pass-through",
)

_FAILED_SUPPLIER = "Failed Supplier Recovered Costs"
_ASSISTANCE = "Assistance for high-cost distributors adjustment (SSEH only)"
_KEYS = {"Supplier of Last Resort Net Costs": LAST_RESORT, "Valid Bad Debt Claims": BAD_DEBT}
_IN_REAL_TERMS = [
    "Fast money",
    "Depreciation",
    "Return",
    "Licence Fee Payments",
    "Prescribed Rates",
    "Pass-through Transmission Connection Point Charges",
    "Smart Meter Communication Licensee Costs",
    "Smart Meter Information Technology Costs",
    "Ring Fence Costs",
    *_KEYS,
    "Pension Scheme Established Deficit repair expenditure",
    _FAILED_SUPPLIER,
    "Shetland Variable Energy Costs (SSEH only)",
    _ASSISTANCE,
    "Return Adjustment",
    "Equity issuance costs",
    "Business plan incentive",
    "Output delivery incentive",
    "Other revenue allowances",
    "Directly Remunerated Services",
    "Tax allowance",
    "Tax allowance adjustment",
]
_INDEX = "Real to nominal prices conversion factor (splice index for RIIO-2)"
_IN_NOMINAL_TERMS = ["Correction term", "Forecasting penalty", "Legacy Allowed Revenue"]
_OUTSIDE = "Revenue raised outside CDCM - EDCM and Certain Interconnector Revenue"
_UNITS = {
    "A": Unit("£m, real", width=15),
    "B": Unit("ratio", "0.0000"),
    "C": Unit("£m, nominal"),
    "D": AMOUNT,
}
amendment.spellings({outside_revenue("H")[0].label: _OUTSIDE})


@amendment.revise(ITEMS)
def new_rows(_: Sequence[Item]) -> list[Item]:
    real = enumerate(_IN_REAL_TERMS, start=1)
    return [
        *(Item(label, f"A{n}", "£m, real", key=_KEYS.get(label, "")) for n, label in real),
        Item(_INDEX, "B", "ratio"),
        *(
            Item(label, f"C{n}", "£m, nominal")
            for n, label in enumerate(_IN_NOMINAL_TERMS, start=1)
        ),
        Item(_OUTSIDE, "D", "£"),
        Item("Latest forecast of CDCM Revenue", "E = A × B + C − D", "£"),
    ]


@amendment.revise(COLUMNS)
def new_columns(_: Sequence[str]) -> list[str]:
    return ["Further description", "Unit", "Effect", VALUE, SUBTOTAL]


def _unit(item: Item, column: str) -> Unit:
    return {VALUE: _UNITS.get(item.code[0], AMOUNT), SUBTOTAL: POUNDS_A_YEAR}.get(column, TEXT)


def _effect(item: Item, _: str) -> str:
    if item.label in (_FAILED_SUPPLIER, _ASSISTANCE, _OUTSIDE):
        return "taken off"
    return "-" if item.is_subtotal else "multiplies" if item.label == _INDEX else "added"


@amendment.replace(unit=UnitBy(None, _unit))
def revenue_items() -> Formula:
    """What the tariffs must earn in the year. Mind the units, and enter deductions as positive."""
    real = ITEMS.where("items in real terms", lambda item: item.code[0] == "A")
    added = real.where("the A items that are added", lambda item: _effect(item, "") == "added")
    nominal = ITEMS.where("the C items", lambda item: item.code[0] == "C")
    in_real_terms = total(SELF[VALUE], over=added) - value(_FAILED_SUPPLIER) - value(_ASSISTANCE)
    millions = value(_INDEX) * in_real_terms + total(SELF[VALUE], over=nominal)
    amounts = ITEMS.where("amounts for adders", lambda item: bool(item.key))
    return cases(
        {
            "Further description": constants(lambda item, _: item.code),
            "Unit": constants(lambda item, _: item.term),
            "Effect": constants(_effect),
            (VALUE, TARGET): NOTHING,
            (VALUE, _INDEX): entry(Range(0, 10, needed=True)),
            (VALUE, real): entry(Range(some_needed=True)),
            VALUE: entry(Range()),
            TARGET: 1_000_000 * millions - value(_OUTSIDE),
            amounts: 1_000_000 * SELF[VALUE] * value(_INDEX),
            OTHERWISE: NOTHING,
        }
    )
