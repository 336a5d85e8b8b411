"""Losses, and the use that each tariff makes of each level."""

from builder.language import OTHERWISE, Formula, Sheet, Table, cases, ratio
from rules.axes.network import BYPASS, BYPASSED_LEVELS, GSP, LEVELS, PRIMARY
from rules.axes.tariffs import SUPPLY_LEVEL, TARIFFS, Tariff
from rules.units import SHARE

sheet = Sheet("LAFs", range(2001, 2100), "Losses, and each tariff's use of each network level.")
table = sheet.table


@table(2001, "Loss adjustment factor", columns=LEVELS, cites="70")
def laf(loss_factors: Table) -> Formula:
    """The factors for all levels, with the two that are not inputs."""
    return cases({GSP: 1, BYPASS: loss_factors[PRIMARY], OTHERWISE: loss_factors})


@table(2002, "Share of load routed", columns=LEVELS, unit=SHARE)
def route(direct: Table) -> Formula:
    """How much of the load passes through each level, given the 132kV/HV bypass."""
    return cases({BYPASSED_LEVELS: 1 - direct, BYPASS: direct, OTHERWISE: 1})


@table(2003, "Loss scaling", rows=TARIFFS, columns=LEVELS, where=Tariff.reaches, cites="68, 70, 71")
def losses(laf: Table) -> Formula:
    """The kW that flow through a level for each kW at the customer's meter."""
    return ratio(laf[SUPPLY_LEVEL], laf)


@table(2004, "Scaled network use", rows=TARIFFS, columns=LEVELS, where=Tariff.uses, cites="68, 71")
def scaled_use(route: Table, losses: Table) -> Formula:
    """Demand uses every level down to its own. Generation uses only those above its own."""
    return route * losses
