"""The record of an edition's choices about how its workbook is laid out and worded."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from builder.language.axes import Members


class Wording(Enum):
    """The ways of putting a formula into words. Each has a class in `builder.binding.wording`."""

    LITERAL = auto()
    PLAIN = auto()
    EXPLICIT = auto()


class IndexPart(Enum):
    """The parts that an Index sheet can have."""

    IDENTITY = auto()
    RULES = auto()
    MASTER_CHECK = auto()
    EDITION = auto()
    YEAR_LINE = auto()
    BUILD_WARNINGS = auto()
    HEADLINES = auto()
    MAIN_SHEETS = auto()
    AMENDMENTS = auto()
    KEY = auto()
    SHEETS = auto()
    TABLES = auto()


class YearLine(NamedTuple):
    """A live line on Index that says whether the year in the inputs is one of these."""

    years: range
    if_among: str
    if_not: str


class Texts(NamedTuple):
    """Wording that an edition puts in place of the rules' own, or beside it."""

    # What each sheet, and each table, is for, by its name.
    sheets: Mapping[str, str] = {}
    tables: Mapping[str, str] = {}
    # By a table's name and then a column's label: a few words to go above that heading.
    captions: Mapping[str, Mapping[str, str]] = {}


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
        IndexPart.IDENTITY,
        IndexPart.RULES,
        IndexPart.MASTER_CHECK,
        IndexPart.AMENDMENTS,
        IndexPart.KEY,
        IndexPart.SHEETS,
        IndexPart.TABLES,
    )
    index_widths: Sequence[float] = (20, 62, 28)
    # What Index says under the warnings of the build, and under its key.
    about_build_warnings: str = (
        "They do not follow the inputs. Clear each line once you have dealt with it."
    )
    hints: Sequence[str] = (
        "Sheets are protected, with no password. Excel draws its tracing arrows only after "
        "Review > Unprotect Sheet.",
        "In a formula's words, [1041] is a table's number, and a ÷ b is 0 where b is 0. "
        "An empty input counts as 0.",
        "The revision tag names the tables, labels and formulas. "
        "Changing an input does not change it.",
    )
    # The table of one column that Index repeats, and the sheets that it links to first.
    headlines: str = ""
    main_sheets: Sequence[str] = ()
    # From the names of a rule set's amendments, its year line, or fixed text in place of one.
    year_line: Callable[[Sequence[str]], YearLine | str] = lambda _: ""
    has_notes_sheet: bool = False
    # How far past its limit an input may be before the workbook's own check fails it.
    range_tolerance: float = 0
    # By the name of a sheet: its long tables, whose headings stay in view and on every page.
    pinned_headings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The sheets on which a table's explanation goes under its figures, and not above them.
    figures_first: Collection[str] = ()
    # Whether a table that an amendment rewrote still cites the paragraphs of the old formula.
    keeps_old_citations: bool = True
    # Whether each input's prompt names its row and column.
    prompts_name_cells: bool = False
    # Whether the lists of checks have their results in the first column.
    results_first: bool = False
    # Gives the wording that is true of a model, from its tables' names and its axes' members.
    texts: Callable[[Collection[str], Members], Texts] = lambda *_: Texts()
