"""An edition: the checks, reports and layout that a workbook has around its calculation."""

from typing import NoReturn

from builder.errors import RuleError
from builder.language.amendment import Amendment
from builder.language.definition import Chart, Sheet


class Edition(Amendment):
    """An overlay that is applied after the revision tag is taken, and cannot reach a price."""

    def __init__(self, summary: str) -> None:
        super().__init__(summary)
        # They come after the methodology's own.
        self.sheets: list[Sheet] = []
        # By the name of a sheet: the charts to draw instead of its own.
        self.charts: dict[str, list[Chart]] = {}
        # By the name of a sheet whose tables share their columns: the table to take them from,
        # for a row of headings that stays in view and is on every printed page.
        self.pinned_headings: dict[str, str] = {}

    def revise(self, axis: object) -> NoReturn:
        raise RuleError("an edition cannot revise an axis, since prices run over them")
