"""The checks and reports that a workbook has around its calculation."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, NoReturn

from builder.errors import RuleError
from builder.language.amendment import Amendment
from builder.language.axes import Members
from builder.language.definition import Sheet


class Texts(NamedTuple):
    """Wording that depends on which tables a model has."""

    # What each sheet, and each table, is for, by its name.
    sheets: Mapping[str, str] = {}
    tables: Mapping[str, str] = {}
    # By a table's name and then a column's label: a few words to go above that heading.
    captions: Mapping[str, Mapping[str, str]] = {}


class Reports(Amendment):
    """An overlay that is applied after the revision tag is taken, and cannot reach a price."""

    def __init__(
        self,
        sheets: Sequence[Sheet] = (),
        headlines: str = "",
        main_sheets: Sequence[str] = (),
        texts: Callable[[Collection[str], Members], Texts] = lambda *_: Texts(),
        published: Collection[str] = (),
    ) -> None:
        """Makes an overlay with some sheets of its own, which come after the methodology's.

        Index repeats the table named by `headlines`, and links first to the `main_sheets`.
        `published` names the reports that users publish from, where any fault is grave.
        """
        super().__init__("Checks and reports.")
        self.sheets, self.headlines, self.main_sheets = sheets, headlines, main_sheets
        self.texts, self.published = texts, published
        self.definitions += [definition for sheet in sheets for definition in sheet.definitions]

    def revise(self, axis: object) -> NoReturn:
        """Refuses to revise any axis, since that could move a price."""
        raise RuleError("a report cannot revise an axis, since prices run over them")
