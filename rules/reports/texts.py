"""What edition 3 says of each sheet and table, where the rules' own words would not be true."""

from collections.abc import Collection

from builder.language import Members, Texts
from rules.axes.components import UNIT_RATES
from rules.axes.tariffs import TARIFFS

_SHEETS = {
    "Input": "Type here: every input that a price depends on.",
    "Revenue": "What the charges would earn before matching, against the target.",
    "Tariffs": "The final prices, for the schedule of charges. Type LLFCs here.",
    "Checks": "Whether each check passes, and what any other has found.",
    "Coincidence": "How the unrestricted tariffs are charged with and without DCP 227.",
    "Movement": "This year's prices and revenue beside last year's.",
}
_TABLES = {
    "identity": "Says whose figures these are. Write the year in the form 2027/28.",
    "contribution": (
        "The share of each level's assets paid for on connection. No tariff uses the last row. "
        "From 2025/26, published prices imply that DNOs enter 0 throughout: see table 4140."
    ),
    "asset_scaling": (
        "Leave it at 100%, unless table 4125 shows that a group cannot be given its surplus back. "
        "Then lower it until no figure in table 3518 is below 0."
    ),
    "group_bills": (
        "Customers on LDNO tariffs count too, at their discounted prices. A related MPAN is a "
        "second meter, so is no extra customer."
    ),
    "tariffs": (
        "Type line loss factor classes (LLFCs) and profile classes (PCs) here. The table checksum "
        "in the top row covers every price."
    ),
}
# Each applies where the rules have the table that it is listed under.
_WHERE_THERE_IS = {
    "tariff_adders": Texts(
        sheets={
            "Revenue": "What charges would earn against the target, and the pass-through adders.",
            "Adjust": "The final prices: adders, LDNO discounts and rounding.",
        }
    ),
    "late_adder": Texts(
        sheets={"Adjust": "The final prices: adders, LDNO discounts and rounding."}
    ),
    "residual_adder": Texts(
        sheets={
            "Scaler": "How the residual is shared between groups, and what it adds to their prices."
        },
        tables={
            "revenue_gap": "The shortfall is the residual. Below 0 it is a surplus to give back.",
            "matched_revenue": "What the prices earn with the residual, for Checks to test.",
        },
    ),
    "family_correction": Texts(
        tables={
            "split": "Each unit rate falls wholly in its own time band.",
            "pseudo_coefficient": "The kW at a level's peak for each average kW billed at a rate.",
            "capacity_groups": "All aggregated tariffs share one group.",
        }
    ),
}
_BANDS = ("Red or black", "Amber or yellow", "Green")


def texts(tables: Collection[str], members: Members) -> Texts:
    """Returns the wording for a model that has these tables and tariffs."""
    sheets, purposes = dict(_SHEETS), dict(_TABLES)
    for name, more in _WHERE_THERE_IS.items():
        if name in tables:
            sheets.update(more.sheets)
            purposes.update(more.tables)
    captions = {}
    if all(tariff.rates == len(_BANDS) for tariff in members.of(TARIFFS)):
        rates = (rate.heading for rate in members.of(UNIT_RATES))
        captions["tariffs"] = dict(zip(rates, _BANDS, strict=False))
    return Texts(sheets, purposes, captions)
