"""The record of an edition's choices about how its workbook is laid out and worded."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple


class Wording(Enum):
    """The ways of putting a formula into words. Each has a class in `builder.binding.wording`."""

    LITERAL = auto()
    PLAIN = auto()


class IndexPart(Enum):
    """The parts that an Index sheet can have."""

    IDENTITY = auto()
    RULES = auto()
    MASTER_CHECK = auto()
    EDITION = auto()
    YEAR_LINE = auto()
    BUILD_WARNINGS = auto()
    AMENDMENTS = auto()
    KEY = auto()
    SHEETS = auto()
    TABLES = auto()


class YearLine(NamedTuple):
    """A live line on Index that says whether the year in the inputs is one of these."""

    years: range
    if_among: str
    if_not: str


@dataclass(frozen=True)
class Presentation:
    """Everything that differs between editions besides their tables. The defaults are edition 1's.

    The builder reads these fields, and never asks for an edition's number.
    """

    # The release that fixed its notes for good, or None while later releases may reword them.
    fixed_in: str | None = "1.0.0"
    # The format of its Description sheet.
    description_format: int = 1
    wording: Wording = Wording.LITERAL
    index: Sequence[IndexPart] = (
        *(IndexPart.IDENTITY, IndexPart.RULES, IndexPart.MASTER_CHECK),
        *(IndexPart.AMENDMENTS, IndexPart.KEY, IndexPart.SHEETS, IndexPart.TABLES),
    )
    # From the names of a rule set's amendments, its year line, or fixed text in place of one.
    year_line: Callable[[Sequence[str]], YearLine | str] = lambda _: ""
    has_notes_sheet: bool = False
    # How far past its limit an input may be before the workbook's own check fails it.
    range_tolerance: float = 0
    # By the name of a sheet: its long tables, whose headings stay in view and on every page.
    pinned_headings: Mapping[str, Sequence[str]] = field(default_factory=dict)
