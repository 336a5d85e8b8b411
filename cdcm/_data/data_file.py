"""A file that a user gives as DATA."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from builder.binding.review import APPROVAL_NUMBER, REVIEW_NUMBER, Review
from builder.errors import unreadable
from builder.inputs.input_file import InputFile
from builder.labels import plain
from builder.reading.source import Source
from cdcm._data.reviews import is_old_request, with_old_checklist
from cdcm._data.years import year_in
from rules.methodology import CDCM

_SCHEDULE = (
    "it is a schedule of charges, which holds prices and no inputs. Give it to diff beside a "
    "file of inputs or another schedule, or to build with --previous."
)
if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

_SHEETS = (
    "Version control",
    "Model map",
    "Named ranges",
    "Fixed inputs",
    "Inputs by customer type",
    "Inputs by network level",
    "General inputs",
    "Net revenue summary",
    "Tariff summary",
    "Output to other models",
)
# The official workbook's sheets may be renamed from year to year, so a few matches will do.
_ENOUGH_SHEETS = 4
_WHAT_IT_IS = (
    "its sheets are those of the official CDCM workbook, whose layout we have never seen. To read "
    "it, say where its inputs are in a map. Start one with cdcm extract --blank-map --rules R "
    "--to map.csv, and use it with cdcm extract FILE --map map.csv --to inputs.csv. "
    "docs/maps.md shows how."
)


class DataFile(InputFile):
    """A file of a DNO's inputs, or its schedule of charges. No path means the invented example."""

    def __init__(self, path: Path | None) -> None:
        super().__init__(CDCM, path)

    @property
    def year(self) -> int | None:
        """The charging year in table 1000, if it can be read."""
        return year_in(self.identity[1])

    @cached_property
    def review(self) -> Review:
        """Flags for the extra sheets that the file has tables of: Review, Last year and Request.

        It is `Review.NONE` for a file with none of them.
        """
        sheets = self.book.sheet_names if self.book and self.is_our_workbook else ()
        found = Review.among(sheets, self.outline.tables)
        if found and is_old_request(self.tables([REVIEW_NUMBER, APPROVAL_NUMBER])):
            return found | Review.REQUEST
        return found

    @property
    def is_schedule(self) -> bool:
        """Whether the file is a published schedule of charges, with prices but no inputs."""
        if self.book is None or self.is_our_workbook:
            return False
        from cdcm._data.schedules.parts import PRICE_PARTS

        has_inputs = plain(CDCM.input_sheet.name) in map(plain, self.book.sheet_names)
        return not has_inputs and any(part.sheets_in(self.book) for part in PRICE_PARTS)

    def tables(self, numbers: Iterable[int]) -> Source:
        """Returns the cells of these tables, but refuses a schedule or the official workbook."""
        if self.book:
            refuse_if_official(self.book)
        if self.is_schedule:
            raise unreadable(self.name, _SCHEDULE)
        return with_old_checklist(super().tables(numbers), CDCM.input_sheet.definitions[0])


def refuse_if_official(book: Book) -> None:
    """Raises `InputError` for the official workbook, unless our Input sheet was added to it."""
    names = set(map(plain, book.sheet_names))
    if len(names & set(map(plain, _SHEETS))) >= _ENOUGH_SHEETS and "input" not in names:
        raise unreadable(book.file, _WHAT_IT_IS)
