"""The figures that a DNO publishes beside its prices."""

from builder.language import NOTHING, OTHERWISE, Axis, Formula, Has, Sheet, Table, Unit, cases
from rules.axes.components import FIXED
from rules.axes.residual import GROUPS
from rules.axes.tariffs import ALL_TARIFFS, END_USER
from rules.revenue_items import BAD_DEBT, LAST_RESORT
from rules.units import POUNDS_PER_MPAN

sheet = Sheet(
    "Annexes",
    range(4601, 4700),
    "The other figures that a schedule of charges publishes.",
    is_workings=False,
)

_LATE = "Late adder"


@sheet.table(
    4601,
    "Residual charge per MPAN",
    rows=GROUPS.where(
        "groups with a fixed charge", lambda g: any(t.has_fixed_charge for t in g.members)
    ),
    unit=POUNDS_PER_MPAN._replace(width=14),
)
def residual_per_mpan(weight: Table, residual_adder: Table | None = None) -> Formula:
    """For the sheet Residual Charging Bands: what the residual adds to a year's fixed charges."""
    return NOTHING if residual_adder is None else residual_adder[FIXED] * weight[FIXED]


@sheet.table(
    4602,
    "Fixed charge adders",
    rows=ALL_TARIFFS.where("demand tariffs with a fixed charge", lambda t: t.pays_for_capacity),
    columns=Axis("adders", [LAST_RESORT, _LATE, BAD_DEBT]),
    unit=Unit("p/MPAN/day", "#,##0.0000", 14),
)
def published_adders(
    tariff_adders: Table | None = None, late_adder: Table | None = None
) -> Formula:
    """For Annex 7, unrounded. Table 3701's fixed charges already include them.

    An LDNO pays them in full.
    """
    if tariff_adders is None:
        return NOTHING
    own = {adder: tariff_adders[END_USER, adder] for adder in (LAST_RESORT, BAD_DEBT)}
    paid = {(adder, Has(figure)): figure for adder, figure in own.items()}
    return cases(
        {**paid, _LATE: NOTHING if late_adder is None else late_adder[FIXED], OTHERWISE: NOTHING}
    )
