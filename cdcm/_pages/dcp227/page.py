"""Gathers the figures that this folder's templates need for a paper on DCP 227."""

from collections.abc import Sequence
from typing import Any

from cdcm._movement.areas import Area
from cdcm._pages.charts import Bars
from cdcm._pages.dcp227 import commentary, ladders, profiles
from cdcm._pages.dcp227.profiles import laddered_tariffs, profiles_in, unit_rate, with_ladders

_STAGES = [
    (
        "time bands alone",
        "Each network level may peak in the red, amber or green band. Weighting the tariff's load "
        "in each band by those chances gives an unadjusted coefficient for the level. The red "
        "arrow is for an imaginary level that always peaks in red.",
    ),
    (
        "the correction factor",
        "Load research measures the tariff at the moment of system peak: its coincidence factor "
        "divided by its load factor. The grey arrows start from the tariff's own peak. The blue "
        "arrow closes the gap between the red band's average and that moment.",
    ),
    (
        "what is charged",
        "Without DCP 227, every level is charged as though it peaked with the system: the green "
        "arrow. With it, each level takes its own unadjusted coefficient, times the correction "
        "factor. Where a blue arrow stops short of the dashed line, the tariff pays for less.",
    ),
]


def context_of(areas: Sequence[Area]) -> dict[str, Any] | None:
    """Returns what the templates need, or None unless DCP 227 is among the changes studied."""
    if not (tariffs := laddered_tariffs(laddered := with_ladders(areas))):
        return None
    drawable = ((a, p) for a in laddered for p in profiles_in(a) if p.can_be_drawn)
    return {
        "tariffs": tariffs,
        "rate_bars": Bars([(a.name, [unit_rate(a, t).change for t in tariffs]) for a in laddered]),
        "bill_bars": Bars([(a.name, [a.bills[t].change for t in tariffs]) for a in laddered]),
        "example": next(drawable, None),
        "stages": _STAGES,
        "profiles_in": profiles_in,
        "commentary": commentary,
        "ladders": ladders,
        "tables": profiles,
    }
