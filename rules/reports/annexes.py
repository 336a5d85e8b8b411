"""The residuals and adders that a DNO publishes beside its prices."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    Axis,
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
    lambda components: [WHOLE_RESIDUAL, *filter(bears_residual, components)],
    lambda column: column if isinstance(column, str) else f"Added to {column.heading}",
)


def _residual_unit(column: Component | str) -> Unit:
    if isinstance(column, str):
        return POUNDS_PER_MPAN._replace(width=14)
    return column.rounded_unit._replace(width=14)


@sheet.table(
    4601,
    "Residual charge per MPAN",
    rows=GROUPS.where(
        "groups with a fixed charge", lambda g: any(t.has_fixed_charge for t in g.members)
    ),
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
