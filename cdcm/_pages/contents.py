"""Every page that the commands ask for. Each loads its own parts, since some need numpy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cdcm._forecast.results import Forecast
    from cdcm._forecast.sensitivity import Sensitivity
    from cdcm._jobs.diff import Comparison
    from cdcm._jobs.impact import Case


def impact_study(cases: Sequence[Case], notes: Sequence[str]) -> tuple[str, bytes]:
    from cdcm._pages.impact.areas import areas_of
    from cdcm._pages.impact.page import page
    from cdcm._pages.impact.workbook import workbook

    areas = areas_of(cases)
    return page(areas, notes), workbook(areas, notes)


def movement_note(comparison: Comparison) -> str:
    from cdcm._pages.note.page import page

    return page(comparison)


def forecast(forecast: Forecast) -> tuple[str, bytes]:
    from cdcm._pages.forecast.page import page
    from cdcm._pages.forecast.workbook import workbook

    return page(forecast), workbook(forecast)


def tornado(sensitivity: Sensitivity) -> str:
    from cdcm._pages.tornado.page import page

    return page(sensitivity)
