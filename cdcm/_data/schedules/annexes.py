"""Reads what a schedule publishes beside its prices: Annex 7's adders, and the residuals."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from builder.errors import Problem, quoted
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.xlsx.book import Book
from builder.reading.as_seen import SeenSheet, seen_sheet, sheets_in_view
from builder.reading.cell_values import BadValue, NumberReader, label_of
from cdcm._data.companies import is_same_company
from cdcm._data.schedules.reader import (
    FROM_THE_EDCM,
    LLFC_HEADINGS,
    PRICE_HEADINGS,
    as_ours,
    labels_in,
    price_sheets,
    says_no_price,
    titles_on,
    words_in,
)
from rules.reports.annexes import LATE, WHOLE_RESIDUAL
from rules.revenue_items import BAD_DEBT, LAST_RESORT
from rules.years import year_name

ADDERS, RESIDUALS = "Annex 7", "the residuals"
# The rest are regular expressions, in any letter case. The first that fits is taken.
_SHEETS = {ADDERS: r"annex\W*7(?![\da-z])", RESIDUALS: r"residual"}
_HEADINGS = {
    ADDERS: {
        r"excess.*\sadder(?!.*(?:£|/year))": LATE,
        r"last.resort.*\sadder(?!.*(?:£|/year))": LAST_RESORT,
        r"bad.debt.*\sadder(?!.*(?:£|/year))": BAD_DEBT,
    },
    RESIDUALS: {
        **{f"(?:{pattern}).*\\sp/": f"Added to {ours}" for pattern, ours in PRICE_HEADINGS.items()},
        r"^residual.*(?:£|GBP)": WHOLE_RESIDUAL,
    },
}
_LIKE_A_HEADING = {ADDERS: r"\badder\b", RESIDUALS: r"^residual charge\b"}
_GROUPS = {
    r"\bEHV\b|^\*|unmetered": "",
    r"^domestic": "Domestic",
    r"\bno MIC|aggregated": "Non-Domestic Aggregated Band {}",
    r"\bHV\b": "HV Site Specific Band {}",
    r"\bLV\b": "LV Site Specific Band {}",
}
_Row = dict[int, Cell]


@dataclass
class Annexes:
    """Figures by part, and then by row and column as tables 4601 and 4602 label them."""

    figures: dict[str, dict[tuple[str, str], float]] = field(default_factory=dict)
    # Annex 7's LLFCs and PCs, by tariff and our heading for them.
    codes: dict[tuple[str, str], str] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)


def read_annexes(book: Book) -> Annexes:
    """Reads each part that a schedule has figures for, and warns if its titles disagree."""
    found, titled = Annexes(), list(price_sheets(book))
    for part, pattern in _SHEETS.items():
        named = [
            name for name in book.sheet_names if re.match(pattern, name.strip(), re.IGNORECASE)
        ]
        for name in sheets_in_view(book, named)[0][:1]:
            titled.append(name)
            _read(seen_sheet(book, name), part, found)
    titles = {
        name: title
        for name in sheets_in_view(book, titled)[0]
        for title in islice(titles_on(seen_sheet(book, name)), 1)
    }
    said = [
        f"{quoted(n)} is for {quoted(c)} in {year_name(y or 0)}" for n, (c, y) in titles.items()
    ]
    company, year = next(iter(titles.values()), ("", None))
    for n, (other, its_year) in enumerate(titles.values()):
        if year != its_year or (company and other and not is_same_company(company, other)):
            message = f"its titles disagree: {said[0]}, and {said[n]}."
            found.warnings.append(Problem(False, book.file, message))
    return found


def _read(sheet: SeenSheet, part: str, found: Annexes) -> None:
    rows = sheet.rows()
    headed = (n for n, row in rows.items() if len(row) > 2 and labels_in(row, _HEADINGS[part]))
    top = next(headed, None)
    for line, row in rows.items() if top is None else [(top, rows[top])]:
        known = labels_in(row, _HEADINGS[part])
        for column in (
            labels_in(row, {_LIKE_A_HEADING[part]: ""}).keys() - known.keys()
            if len(row) > 2
            else ()
        ):
            heading, at = quoted(words_in(row[column])), Address(sheet.name, line, column)
            message = (
                f"{at}: {heading} is no heading that we know, so its figures are not compared."
            )
            found.warnings.append(Problem(False, sheet.book.file, message))
    if top is None:
        return
    columns, first = labels_in(rows[top], _HEADINGS[part]), min(rows[top])
    below = {n: row for n, row in rows.items() if n > top}
    name_rows: Callable[[dict[int, _Row], int], Iterator[tuple[int, str]]]
    name_rows = _tariffs if part == ADDERS else _groups
    numbers = NumberReader(row[n] for row in below.values() for n in columns if n in row)
    figures: dict[tuple[str, str], float] = {}
    for line, name in name_rows(below, first):
        for column in columns.keys() & below[line].keys():
            cell, key = below[line][column], (name, columns[column])
            try:
                sheet.refuse_if_never_calculated((line, column))
                value = None if says_no_price(cell) else numbers.read(cell)
                if value is not None and figures.setdefault(key, value) != value:
                    raise BadValue(f"{value}, where the same is also given as {figures[key]}")
            except BadValue as error:
                message = f"{Address(sheet.name, line, column)}: found {error}; wanted a figure."
                found.warnings.append(Problem(False, sheet.book.file, message, None, *key))
        for column, heading in labels_in(rows[top], LLFC_HEADINGS).items():
            found.codes[name, heading] = label_of(below[line].get(column, EMPTY_CELL))
    if figures:
        found.figures[part] = figures


def _tariffs(rows: dict[int, _Row], first: int) -> Iterator[tuple[int, str]]:
    for line, row in rows.items():
        name = as_ours(words_in(row.get(first, EMPTY_CELL)))
        if len(row) > 1 and not re.match(FROM_THE_EDCM, name, re.IGNORECASE):
            yield line, name or f"Row {line + 1}, which has no name"


def _groups(rows: dict[int, _Row], first: int) -> Iterator[tuple[int, str]]:
    """Names each row's group. A kind of customer is written once, beside its first band."""
    kind = ""
    for line, row in rows.items():
        if words := words_in(row.get(first, EMPTY_CELL)):
            kind = labels_in(row, _GROUPS).get(first, words.replace("{", "").replace("}", ""))
        if kind:
            yield (
                line,
                kind.format(
                    "".join(re.findall(r"^\D*(\d)", label_of(row.get(first + 1, EMPTY_CELL))))
                ),
            )
