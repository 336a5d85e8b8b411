from builder.language import (
    OTHERWISE,
    SELF,
    Amendment,
    Formula,
    Range,
    Reading,
    Renewal,
    Table,
    Unit,
    cases,
    rounded,
    sparse_entry,
    total,
)
from rules.adders import allowing_for, before_last_rounding, inserted, with_parts
from rules.axes.components import COMPONENTS, FIXED, PRICE_COLUMNS, UNROUNDED, has
from rules.axes.tariffs import ALL_TARIFFS
from rules.causes import ADDERS
from rules.steps.m_atw import PARTS, ROUNDING
from rules.steps.summary import ROUNDING_GAP, TOTAL_LINES
from rules.units import POUNDS_A_YEAR

amendment = Amendment("Amounts in tables 1098 and 1099 are added to prices after matching.")

_SOURCE = "what was added to the published prices"


@amendment.table(
    1098,
    "Late adders to fixed charges",
    rows=ALL_TARIFFS,
    columns="Fixed charge p/MPAN/day",
    where=lambda tariff: tariff.has_fixed_charge,
    unit=Unit("p/MPAN/day", "#,##0.0000"),
    source=_SOURCE,
    reading=Reading(is_sparse=True),
    cause=ADDERS,
    renewal=Renewal.ONE_OFF,
)
def late_fixed_adders() -> Formula:
    """Added after the model has run, and neither discounted nor matched. Most are left empty."""
    return sparse_entry(Range())


@amendment.table(
    1099,
    "Late adders to any price",
    rows=ALL_TARIFFS,
    columns=PRICE_COLUMNS,
    where=has,
    unit=UNROUNDED,
    source=_SOURCE,
    reading=Reading(headings_decide=True, is_sparse=True),
    cause=ADDERS,
    renewal=Renewal.ONE_OFF,
)
def late_price_adders() -> Formula:
    """The same for every component. An LDNO tariff gets only what is in its own row."""
    return sparse_entry(Range())


@amendment.table(
    3604, "Late adder", rows=ALL_TARIFFS, columns=PRICE_COLUMNS, where=has, unit=UNROUNDED
)
def late_adder(late_fixed_adders: Table, late_price_adders: Table) -> Formula:
    """Both tables together."""
    return cases({FIXED: late_fixed_adders + late_price_adders, OTHERWISE: late_price_adders})


@amendment.replace()
def prices(
    previous: Formula, prices: Table, matched_charge: Table, places: Table, late_adder: Table
) -> Formula:
    """Adders join a price just before its last rounding, so no discount comes off them."""
    return rounded(
        before_last_rounding(previous, prices, matched_charge, places) + late_adder, places
    )


_PART, _BEYOND_TARGET = "Late adders", "Earned beyond the target by late adders"
amendment.revise(PARTS)(lambda parts: inserted(parts, ROUNDING, _PART))
amendment.revise(TOTAL_LINES)(lambda lines: inserted(lines, ROUNDING_GAP, _BEYOND_TARGET))


@amendment.replace()
def price_parts(previous: Formula, late_adder: Table) -> Formula:
    return with_parts(previous, {_PART: late_adder})


@amendment.replace()
def revenue_parts(
    previous: Formula, late_adder: Table, volume_forecast: Table, weight: Table
) -> Formula:
    """The parts of M-ATW, times volumes. An LDNO's discount comes off every part but adders."""
    earned = total(late_adder * volume_forecast * weight, over=COMPONENTS)
    return with_parts(previous, {_PART: earned})


@amendment.table(3807, "Revenue from late adders", columns=COMPONENTS, unit=POUNDS_A_YEAR)
def late_revenue(late_adder: Table, volume_forecast: Table, weight: Table) -> Formula:
    """What they earn on the forecast volumes. None of it counts towards the target."""
    return total(late_adder * volume_forecast, over=ALL_TARIFFS) * weight


@amendment.replace()
def total_revenue(previous: Formula, late_revenue: Table) -> Formula:
    return cases(
        {
            _BEYOND_TARGET: total(late_revenue, over=COMPONENTS),
            ROUNDING_GAP: previous - SELF[_BEYOND_TARGET],
            OTHERWISE: previous,
        }
    )


@amendment.replace()
def final_check(previous: Formula, total_revenue: Table) -> Formula:
    return allowing_for(previous, total_revenue[_BEYOND_TARGET])
