"""An edition: the checks, reports and layout that a workbook has around its calculation."""

from typing import NoReturn

from builder.errors import RuleError
from builder.language.amendment import Amendment
from builder.language.definition import Sheet
from builder.language.presentation import Presentation


class Edition(Amendment):
    """An overlay that is applied after the revision tag is taken, and cannot reach a price."""

    def __init__(self, summary: str, presentation: Presentation) -> None:
        super().__init__(summary)
        self.presentation = presentation
        # They come after the methodology's own.
        self.sheets: list[Sheet] = []

    def revise(self, axis: object) -> NoReturn:
        """Refuses to revise any axis, since that could move a price."""
        raise RuleError("an edition cannot revise an axis, since prices run over them")
