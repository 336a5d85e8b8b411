"""Every charge before revenue matching."""

from builder.language import Formula, Sheet, Table, cases
from rules.axes.components import (
    CAPACITY,
    FIXED,
    PRICE_COLUMNS,
    REACTIVE,
    UNIT_RATES,
    UNROUNDED,
    has,
)
from rules.axes.tariffs import PER_MPAN, TARIFFS, UNMETERED

sheet = Sheet("Aggreg", range(3301, 3400), "Every charge before revenue matching.")


@sheet.table(
    3301, "Charge before matching", rows=TARIFFS, columns=PRICE_COLUMNS, where=has, unit=UNROUNDED
)
def charge(
    unit_charge: Table,
    service_charge: Table,
    capacity_rate: Table,
    deemed_capacity: Table,
    reactive_charge: Table,
) -> Formula:
    """The prices that would recover the modelled costs, and no more."""
    return cases(
        {
            UNMETERED: unit_charge + service_charge,
            UNIT_RATES: unit_charge,
            (FIXED, PER_MPAN): service_charge + capacity_rate * deemed_capacity,
            FIXED: service_charge,
            CAPACITY: capacity_rate,
            REACTIVE: reactive_charge,
        }
    )
