"""Inputs that take a workbook far from the data that it was built with."""

from tests.support.models import BYPASS, CORRECTION, HV_AMBER, HV_RED, RETURN, figures

_VOLUMES = {k: v for k, v in figures().items() if k[0] == 1053 and "LV Network" in k[1]}
# No bypass and no aggregated volumes, as in most real files.
SPARSE = {BYPASS: 0.0, **dict.fromkeys(_VOLUMES, 0.0)}
# Opens the bypass, takes volumes from zero and pushes prices to their floor.
TYPED = {BYPASS: 0.3, **_VOLUMES, CORRECTION: -255e6, HV_RED: 0.2, HV_AMBER: 0.7, RETURN: 0.06}

NEWEST = "cdcm2027"
# Turns the example's shortfall into a surplus that takes some fixed charges to 0.
SURPLUS = {
    (1001, "Correction term", "Value"): -100.0,
    (1021, "Scaling", "Share of table 1020"): 0.95,
}
