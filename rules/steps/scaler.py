"""Revenue matching, solved exactly.

A price with a slope earns max(0, base + gain × rate), so revenue is a convex broken line in the
rate, with a corner at each price's threshold. The highest corner at which revenue is within the
target marks the piece of the line that holds the answer, and on one piece it is a division.
"""

from builder.language import (
    COUNT,
    OTHERWISE,
    Axis,
    Formula,
    Pairs,
    Sheet,
    Table,
    Unit,
    UnitBy,
    cases,
    greater,
    own,
    ratio,
    rounded,
    total,
    when,
    worded,
)
from rules.axes.components import COMPONENTS, PRICE_COLUMNS, REACTIVE, UNIT_RATES, UNROUNDED, has
from rules.axes.network import GSP
from rules.axes.tariffs import DEMAND, TARIFFS
from rules.units import POUNDS_A_YEAR, POUNDS_PER_KW

sheet = Sheet("Scaler", range(3501, 3600), "The one rate that makes revenue meet the target.")
table = sheet.table

SLOPED = DEMAND.view("demand tariffs", tuple)
MATCHED = Pairs(
    "unit and reactive rates of demand",
    SLOPED,
    COMPONENTS,
    lambda t, component: (
        has(t, component) and (component.is_unit_rate or component.name == REACTIVE)
    ),
)
_GAIN, _BASE, _THRESHOLD = "Gain per unit of rate", "Base revenue", "Threshold"
_LINE_UNITS = {
    _GAIN: POUNDS_A_YEAR,
    _BASE: POUNDS_A_YEAR,
    _THRESHOLD: Unit("as the matching rate", "[>=1000000]0.0E+0;[<=-1000000]-0.0E+0;#,##0.000"),
}
_LINE = Axis("terms", _LINE_UNITS)


@table(3501, "Slope", rows=MATCHED, unit=Unit("p per unit of rate", "0.00000"))
def slope(
    pseudo_coefficient: Table,
    load_coefficient: Table,
    scaled_use: Table,
    reactive_share: Table,
    power_factor: Table,
    hourly_pence: Table,
) -> Formula:
    """How far a price rises with £1/kW/year more at GSPs. Rounding makes noise into a true 0."""
    reactive = abs(load_coefficient) * reactive_share[GSP] * power_factor
    peak_kw = cases({UNIT_RATES: pseudo_coefficient[GSP], REACTIVE: reactive})
    return rounded(peak_kw * scaled_use[GSP] * hourly_pence, 14)


@table(
    3502,
    "Revenue line of each price",
    rows=MATCHED,
    columns=_LINE,
    unit=UnitBy(_LINE, _LINE_UNITS.__getitem__, "£/year, and a rate"),
    parts={"gain": _GAIN, "base_revenue": _BASE, "threshold": _THRESHOLD},
)
def revenue_lines(slope: Table, charge: Table, volume: Table, weight: Table) -> Formula:
    """A price earns base + gain × rate, until it reaches zero at its threshold."""
    return cases(
        {
            _GAIN: slope * volume * weight,
            _BASE: when(slope == 0, 0, charge * volume * weight),
            _THRESHOLD: ratio(-charge, slope),
        }
    )


@table(3503, "Revenue wanted from prices with a slope", unit=POUNDS_A_YEAR)
def sloped_target(shortfall: Table, base_revenue: Table) -> Formula:
    """The target, less what the other prices earn at any rate."""
    return shortfall + total(base_revenue, over=MATCHED)


@table(
    3504,
    "Revenue at threshold",
    rows=MATCHED,
    unit=POUNDS_A_YEAR._replace(number_format="[>=1000000000000]0.0E+0;#,##0", width=17),
)
def threshold_revenue(gain: Table, base_revenue: Table, threshold: Table) -> Formula:
    """What all the prices with a slope would earn if the rate were this row's threshold."""
    earned = base_revenue + gain * own(threshold)
    return total((earned > 0) * earned, over=MATCHED)


@table(3505, "Above the floor", rows=MATCHED, columns="1 = yes", unit=COUNT)
def above_floor(
    slope: Table, threshold: Table, threshold_revenue: Table, sloped_target: Table
) -> Formula:
    """Whether the price is still above zero at the rate that meets the target."""
    corners = (threshold >= own(threshold)) * (threshold_revenue <= sloped_target)
    is_passed = total(corners, over=MATCHED) > 0
    return worded(
        when(is_passed, when(slope > 0, 1, 0), when(slope < 0, 1, 0)),
        "1 if revenue at threshold [3504] is within the revenue wanted [3503] at this threshold "
        "[3502] or any higher one, otherwise 0; the other way round if slope [3501] is negative",
    )


@table(3506, "Matching rate", unit=POUNDS_PER_KW._replace(number_format="#,##0.0000"))
def matching_rate(
    sloped_target: Table, above_floor: Table, base_revenue: Table, gain: Table
) -> Formula:
    """The rate at which revenue meets the target. Checks fails if there is none."""
    still_wanted = sloped_target - total(above_floor * base_revenue, over=MATCHED)
    return ratio(still_wanted, total(above_floor * gain, over=MATCHED))


@table(3507, "Matched charge", rows=TARIFFS, columns=PRICE_COLUMNS, where=has, unit=UNROUNDED)
def matched_charge(charge: Table, slope: Table, matching_rate: Table) -> Formula:
    """The prices before rounding. Matching never takes one below zero."""
    moved = when(slope == 0, charge, greater(0, charge + matching_rate * slope))
    return cases({MATCHED: moved, OTHERWISE: charge})


@table(3508, "Matched revenue", rows=TARIFFS, unit=POUNDS_A_YEAR)
def matched_revenue(matched_charge: Table, volume: Table, weight: Table) -> Formula:
    """What those prices earn, worked out afresh so that Checks can test the answer."""
    return total(matched_charge * volume * weight, over=COMPONENTS)
