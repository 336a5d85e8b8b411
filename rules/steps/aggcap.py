"""The capacity that is deemed for customers who have none agreed."""

from collections.abc import Sequence

from builder.language import COUNT, Axis, Formula, Sheet, Table, Unit, UnitBy, cases, ratio, total
from rules.axes.components import FIXED
from rules.axes.tariffs import PER_MPAN, Tariff, first_tariffs
from rules.units import KW

sheet = Sheet("AggCap", range(3101, 3200), "The capacity deemed for each MPAN.")
table = sheet.table

POOL = "Domestic and small non-domestic"


def _groups(tariffs: Sequence[Tariff]) -> list[str]:
    # A published tariff keeps its row when it is taken away, since released tags count on that.
    medium = [tariff.name for tariff in (*first_tariffs(), *tariffs) if tariff.kind == "medium"]
    return [POOL, *dict.fromkeys(medium)]


CAPACITY_GROUPS = PER_MPAN.grouped("capacity groups", _groups)
_GROUP = PER_MPAN.link("group", CAPACITY_GROUPS, lambda t: t if t.kind == "medium" else POOL)
_UNITS = {"Maximum load (kW)": KW, "MPANs": COUNT}
_TOTALS = Axis("totals", _UNITS)


@table(
    3101,
    "Group totals",
    rows=CAPACITY_GROUPS,
    columns=_TOTALS,
    unit=UnitBy(_TOTALS, _UNITS.__getitem__),
    parts={"group_maximum_load": "Maximum load (kW)", "group_mpans": "MPANs"},
)
def capacity_groups(maximum_load: Table, volume: Table) -> Formula:
    """Each medium tariff stands alone. The other per-MPAN tariffs share one group."""
    figure = {"Maximum load (kW)": maximum_load, "MPANs": volume[FIXED]}
    return cases({name: total(f, over=PER_MPAN, within=_GROUP) for name, f in figure.items()})


@table(3102, "Deemed capacity", rows=PER_MPAN, unit=Unit("kVA"))
def deemed_capacity(group_maximum_load: Table, group_mpans: Table, power_factor: Table) -> Formula:
    """The capacity that a tariff's fixed charge pays for."""
    return ratio(group_maximum_load[_GROUP], group_mpans[_GROUP] * power_factor)
