"""Joins the builder to the CDCM's rules and pages."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cdcm._jobs.product import Pages, Product

if TYPE_CHECKING:
    from builder.language.methodology import Methodology


def _methodology() -> Methodology:
    from rules.methodology import CDCM

    return CDCM


def _pages() -> Pages:
    from cdcm._pages import contents

    return contents


PRODUCT = Product(_methodology, _pages)
