"""Joins the builder to the CDCM's rules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from builder.commands.product import Product

if TYPE_CHECKING:
    from builder.calculation.outcome import Outcome
    from builder.language.methodology import Methodology


def _methodology() -> Methodology:
    from rules.methodology import CDCM

    return CDCM


def _impact_study(outcomes: Sequence[Outcome], notes: Sequence[str]) -> tuple[str, bytes]:
    from cdcm._pages.impact.areas import Area
    from cdcm._pages.impact.page import page
    from cdcm._pages.impact.workbook import workbook

    areas = Area.each_of(outcomes)
    return page(areas, notes), workbook(areas, notes)


PRODUCT = Product(_methodology, _impact_study)
