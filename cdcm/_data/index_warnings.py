"""The warnings that a workbook of ours keeps on its Index, and hands on to the next build."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from textwrap import shorten
from typing import TYPE_CHECKING

from builder.errors import Carried, LastYear, LeftOut, OtherYear, Problem
from builder.workbook.stored_description import (
    REMARKS_LABEL,
    beside_label,
)

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

_LEFT_OUT, _EARLIER = "Left out: ", "left out when it was built (clear this on Index): "


def remarks_from(warnings: Iterable[Problem]) -> list[str]:
    """The warnings that no check could give again, once their source file is out of sight."""
    starts = {
        LeftOut: _LEFT_OUT,
        OtherYear: "Year: ",
        Carried: "Carried: ",
        LastYear: "Last year: ",
    }
    return [
        starts[type(warning)]
        + shorten(
            warning.placed_message.removeprefix(_EARLIER),
            # The build prints the whole list of what a move could not keep.
            200 if isinstance(warning, Carried) else 700,
            placeholder=" ...",
        )
        for warning in warnings
        if type(warning) in starts
    ]


def left_out_earlier(book: Book) -> Iterator[Problem]:
    for line in (beside_label(book, REMARKS_LABEL) or "").splitlines():
        if line.startswith(_LEFT_OUT):
            yield LeftOut(False, book.file, _EARLIER + line.removeprefix(_LEFT_OUT))
