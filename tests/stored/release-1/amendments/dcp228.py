from builder.language import OTHERWISE, Amendment, Formula, Unit, cases
from rules.axes.components import UNIT_RATES

amendment = Amendment("Revenue matching adds the same p/kWh to every unit rate of demand.")


@amendment.replace()
def slope() -> Formula:
    """How far a price rises with the matching rate."""
    return cases({UNIT_RATES: 1, OTHERWISE: 0})


@amendment.replace(unit=Unit("p/kWh", "0.0000"))
def matching_rate(previous: Formula) -> Formula:
    return previous
