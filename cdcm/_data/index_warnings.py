"""Writes the warnings that a workbook keeps on Index, and reads them back for a later build."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from textwrap import shorten
from typing import TYPE_CHECKING

from builder.errors import Defaulted, LeftOut, NotKept, Problem
from builder.workbook.stored_description import BUILD_WARNINGS_LABEL, beside_label
from cdcm._data.rule_choice import OtherYear

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book

# Stored workbooks have lines that begin with these, so they are part of their format.
_LEFT_OUT, _DEFAULT, _NOT_KEPT, _LAST_YEAR = "Left out: ", "Default: ", "Carried: ", "Last year: "
_LONGEST = 700


class LastYear(Problem):
    """A warning about where last year's prices came from."""


class ReusedName(Problem):
    """A warning that the two rule sets on the sheet Impact mean other customers by one name."""


class Wanted(Problem):
    """A request for an input that a proposal adds."""


@dataclass(frozen=True)
class _LeftOutEarlier(LeftOut):
    """A warning that an earlier build left on Index, with its line there."""

    line: str = ""


_BEGINNINGS = {
    LeftOut: _LEFT_OUT,
    OtherYear: "Year: ",
    NotKept: _NOT_KEPT,
    LastYear: _LAST_YEAR,
    ReusedName: "Impact: ",
    Wanted: "Wanted: ",
    Defaulted: _DEFAULT,
}


def lines_for_index(warnings: Iterable[Problem]) -> Iterator[str]:
    """Yields a line for Index for each warning that the workbook's checks could not repeat."""
    for warning in warnings:
        if isinstance(warning, _LeftOutEarlier):
            yield warning.line
        elif beginning := _BEGINNINGS.get(type(warning)):
            message = warning.placed_message
            if isinstance(warning, NotKept) and len(message) > _LONGEST:
                message = warning.brief or message
            yield beginning + shorten(message, _LONGEST, placeholder=" ...")


def left_out_earlier(book: Book) -> Iterator[Problem]:
    """Yields each warning on a workbook's Index of a figure left out or given a default."""
    for line in _lines_on_index(book):
        for start, what in ((_LEFT_OUT, "left out"), (_DEFAULT, "given a default")):
            if line.startswith(start):
                message = f"{what} when it was built (clear this on Index): {line[len(start) :]}"
                yield _LeftOutEarlier(False, book.file, message, line=line)


def with_lasting_lines(lines: list[str], book: Book, has_new_last_year: bool) -> list[str]:
    """Returns the lines for a rebuild's Index, with those of the old Index that still apply.

    A rebuild cannot find out again what an earlier one did not keep, or where last year's prices
    came from. So those lines stay, in their order, until the user clears them.
    """
    lasting = _NOT_KEPT if has_new_last_year else (_NOT_KEPT, _LAST_YEAR)
    earlier = [x for x in _lines_on_index(book) if x in lines or x.startswith(lasting)]
    return [line for line in lines if line not in earlier] + earlier


def _lines_on_index(book: Book) -> list[str]:
    """Lists the warnings that a workbook's Index shows."""
    return (beside_label(book, BUILD_WARNINGS_LABEL) or "").splitlines()
