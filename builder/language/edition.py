"""An edition: the checks, reports and layout that a workbook has around its calculation."""

from typing import NoReturn

from builder.errors import RuleError
from builder.language.amendment import Amendment
from builder.language.definition import Sheet


class Edition(Amendment):
    """An overlay that is applied after the revision tag is taken, and cannot reach a price."""

    def __init__(self, summary: str) -> None:
        super().__init__(summary)
        # They come after the methodology's own.
        self.sheets: list[Sheet] = []
        # By the name of a sheet: its long tables, whose headings stay in view and on every page.
        self.pinned_headings: dict[str, tuple[str, ...]] = {}

    def revise(self, axis: object) -> NoReturn:
        raise RuleError("an edition cannot revise an axis, since prices run over them")
