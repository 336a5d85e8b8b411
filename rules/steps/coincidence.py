"""What DCP 227 does to the two unrestricted tariffs. No price depends on these tables."""

from builder.language import (
    SELF,
    Axis,
    Chart,
    Formula,
    Pairs,
    Sheet,
    Table,
    cases,
    ratio,
    total,
)
from rules.axes.bands import AMBER, BANDS, METERED_SET, RED
from rules.axes.network import LEVELS
from rules.axes.tariffs import UNRESTRICTED, first_tariffs
from rules.units import SHARE

sheet = Sheet(
    "Coincidence",
    range(4201, 4300),
    "How the unrestricted tariffs are charged with and without DCP 227.",
)
table = sheet.table

LOAD_FACTOR, COINCIDENCE_FACTOR = "Load factor", "Coincidence factor"
OWN_PEAK, SYSTEM_PEAK = "Load at the tariff's own peak", "Load at system peak"
RED_BAND, CORRECTION = "Red-band coefficient", "Coincidence correction factor"
AMBER_TO_RED = "Amber load relative to red"
WITHOUT, WITH = "without DCP 227", "with DCP 227"
_STEPS = [
    LOAD_FACTOR,
    COINCIDENCE_FACTOR,
    OWN_PEAK,
    SYSTEM_PEAK,
    RED_BAND,
    CORRECTION,
    AMBER_TO_RED,
]
_BASES = Axis("bases", [WITHOUT, WITH])


@table(4201, "Load by time band", rows=BANDS, columns=UNRESTRICTED, cites="69A(a)")
def band_load(band_use: Table, band_share: Table) -> Formula:
    """Average load in each band, relative to average load over the year."""
    return ratio(band_use, band_share[METERED_SET])


@table(
    4202,
    "Steps to the correction factor",
    rows=Axis("steps", _STEPS),
    columns=UNRESTRICTED,
    cites="69A(a), 69A(b)",
)
def correction_steps(
    load_factor: Table,
    coincidence_factor: Table,
    load_coefficient: Table,
    peak_band_coefficient: Table,
    correction: Table,
    band_load: Table,
) -> Formula:
    """Load at system peak differs from the red band's average. The correction factor is the gap."""
    return cases(
        {
            LOAD_FACTOR: load_factor,
            COINCIDENCE_FACTOR: coincidence_factor,
            OWN_PEAK: ratio(1, SELF[LOAD_FACTOR]),
            SYSTEM_PEAK: load_coefficient,
            RED_BAND: peak_band_coefficient,
            CORRECTION: correction,
            AMBER_TO_RED: ratio(band_load[AMBER], band_load[RED]),
        }
    )


@table(4203, "Unadjusted load coefficient", rows=LEVELS, columns=UNRESTRICTED, cites="69A(c)")
def unadjusted_coefficient(peaking: Table, band_load: Table) -> Formula:
    """The load to expect when a level peaks, from time bands alone."""
    return total(peaking * band_load, over=BANDS)


@table(
    4204,
    "Charging basis",
    rows=LEVELS,
    columns=Pairs("bases", UNRESTRICTED, _BASES),
    cites="68, 69A(c)",
)
def charging_basis(
    load_coefficient: Table, unadjusted_coefficient: Table, correction: Table
) -> Formula:
    """Without DCP 227 every level is taken to peak with the system. Both precede equalisation."""
    return cases({WITHOUT: load_coefficient, WITH: unadjusted_coefficient * correction})


@table(4205, "Effect of DCP 227 on the basis", rows=LEVELS, columns=UNRESTRICTED, unit=SHARE)
def basis_change(charging_basis: Table) -> Formula:
    """Below 0%, DCP 227 charges the tariff for less of that level."""
    return ratio(charging_basis[WITH], charging_basis[WITHOUT], otherwise=1) - 1


sheet.charts += [
    Chart("Load by time band (1 = average for the year)", "column", "band_load", 4201),
    *(
        Chart(
            f"Load coefficient: {tariff}",
            "column",
            "charging_basis",
            4204,
            (f"{tariff}, {WITHOUT}", f"{tariff}, {WITH}"),
        )
        for tariff in first_tariffs()
        if tariff.kind == "unrestricted"
    ),
]
