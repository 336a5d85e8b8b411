"""What the charges would earn, against what they must."""

from builder.language import OTHERWISE, Axis, Formula, Sheet, Table, Unit, cases, total
from rules.axes.components import COMPONENTS, DAILY
from rules.axes.tariffs import TARIFFS
from rules.revenue_items import SUBTOTAL, TARGET
from rules.units import POUNDS_A_YEAR

sheet = Sheet(
    "Revenue", range(3401, 3500), "What the charges would earn before matching, against the target."
)
table = sheet.table

SHORTFALL = "Shortfall"
_LINES = {
    "target_revenue": "Target revenue",
    "revenue_before_matching": "Revenue before matching",
    "shortfall": SHORTFALL,
}
GAP_LINES = Axis("lines", _LINES.values())


@table(3401, "Revenue weight", columns=COMPONENTS, unit=Unit("£/year per 1p of price", "0.00"))
def weight(days: Table) -> Formula:
    """What 1p earns on one MWh, MVArh, MPAN or kVA."""
    return cases({DAILY: days / 100, OTHERWISE: 10})


@table(3402, "Tariff revenue before matching", rows=TARIFFS, unit=POUNDS_A_YEAR)
def unmatched_revenue(charge: Table, volume: Table, weight: Table) -> Formula:
    """What each tariff would earn, with its LDNO tariffs."""
    return total(charge * volume * weight, over=COMPONENTS)


@table(3403, "Revenue gap", rows=GAP_LINES, unit=POUNDS_A_YEAR, parts=_LINES)
def revenue_gap(
    revenue_items: Table,
    unmatched_revenue: Table,
    target_revenue: Table,
    revenue_before_matching: Table,
) -> Formula:
    """What revenue matching has to make up. A negative shortfall has to be given back."""
    return cases(
        {
            "Target revenue": revenue_items[TARGET, SUBTOTAL],
            "Revenue before matching": total(unmatched_revenue, over=TARIFFS),
            SHORTFALL: target_revenue - revenue_before_matching,
        }
    )
