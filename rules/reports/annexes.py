"""The residuals and adders that a DNO publishes beside its prices."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    Axis,
    Declarations,
    Formula,
    Has,
    Sheet,
    Table,
    Unit,
    UnitBy,
    cases,
    ratio,
    worded,
)
from rules.axes.components import FIXED, PRICE_COLUMNS, Component
from rules.axes.residual import GROUPS, Group, bears_residual
from rules.axes.tariffs import ALL_TARIFFS, END_USER
from rules.revenue_items import BAD_DEBT, LAST_RESORT
from rules.units import POUNDS_PER_MPAN

sheet = Sheet(
    "Annexes",
    range(4601, 4660),
    "The residuals to publish, and the adders that Annex 7 uses.",
    is_workings=False,
)

LATE, WHOLE_RESIDUAL = "Late adder", POUNDS_PER_MPAN.name
ADDER_UNIT = Unit("p/MPAN/day", "#,##0.0000", 14)
ADDER_PAYERS = ALL_TARIFFS.where(
    "demand tariffs with a fixed charge", lambda t: t.pays_for_capacity
)
_RESIDUALS = PRICE_COLUMNS.view(
    "residuals",
    # The fixed charge comes first, as in the schedules that publish these columns.
    lambda components: [
        WHOLE_RESIDUAL,
        *sorted(filter(bears_residual, components), key=lambda c: c.name != FIXED),
    ],
    lambda column: column if isinstance(column, str) else f"Added to {column.heading}",
)


def _residual_unit(column: Component | str) -> Unit:
    if isinstance(column, str):
        return POUNDS_PER_MPAN._replace(width=14)
    return column.rounded_unit._replace(width=14)


_CHARGED_BY_THE_DAY = GROUPS.where(
    "groups with a fixed charge", lambda g: any(t.has_fixed_charge for t in g.members)
)


@sheet.table(
    4601,
    "Residual charge per MPAN",
    rows=_CHARGED_BY_THE_DAY,
    columns=_RESIDUALS,
    where=lambda group, column: isinstance(column, str) or Group.pays_on(group, column),
    unit=UnitBy(_RESIDUALS, _residual_unit),
)
def residual_per_mpan(
    weight: Table,
    residual: Table | None = None,
    earning: Table | None = None,
    residual_adder: Table | None = None,
) -> Formula:
    """Paste the first column into Residual Charging Bands. It is the group's whole residual, so in
    a surplus it can be more than the fixed charge gives back. The other columns say what each
    price then takes, which some DNOs publish instead."""
    if residual is None or earning is None or residual_adder is None:
        return NOTHING
    whole = ratio(residual, earning[FIXED]) * weight[FIXED]
    return cases({WHOLE_RESIDUAL: whole, OTHERWISE: residual_adder})


@sheet.table(
    4602,
    "Fixed charge adders",
    rows=ADDER_PAYERS,
    columns=Axis("adders", [LAST_RESORT, LATE, BAD_DEBT]),
    unit=ADDER_UNIT,
)
def published_adders(
    tariff_adders: Table | None = None, late_adder: Table | None = None
) -> Formula:
    """Unrounded. Table 3701's fixed charges already include them. An LDNO pays them in full."""
    if tariff_adders is None:
        return NOTHING
    own = {adder: tariff_adders[END_USER, adder] for adder in (LAST_RESORT, BAD_DEBT)}
    words = "that adder of the all-the-way tariff [3406]"
    paid = {
        adder: cases({Has(figure): worded(figure, words), OTHERWISE: NOTHING})
        for adder, figure in own.items()
    }
    return cases({**paid, LATE: NOTHING if late_adder is None else late_adder[FIXED]})


up_to_1_2_0 = Declarations()


@up_to_1_2_0.table(4601, "Residual charge per MPAN", rows=_CHARGED_BY_THE_DAY, unit=POUNDS_PER_MPAN)
def residual_on_fixed_charge(weight: Table, residual_adder: Table | None = None) -> Formula:
    """The part of the residual that is in the fixed charge. In a surplus, that is not all of it."""
    return NOTHING if residual_adder is None else residual_adder[FIXED] * weight[FIXED]
