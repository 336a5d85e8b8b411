"""What sheets and tables are for, where an amendment leaves the rules' own words untrue."""

from collections.abc import Collection

from builder.language import Members, Texts
from rules.axes.components import UNIT_RATES
from rules.axes.tariffs import TARIFFS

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
    sheets, purposes = dict[str, str](), dict[str, str]()
    for name, more in _WHERE_THERE_IS.items():
        if name in tables:
            sheets.update(more.sheets)
            purposes.update(more.tables)
    captions = {}
    if all(tariff.rates == len(_BANDS) for tariff in members.of(TARIFFS)):
        rates = (rate.heading for rate in members.of(UNIT_RATES))
        captions["tariffs"] = dict(zip(rates, _BANDS, strict=False))
    return Texts(sheets, purposes, captions)
