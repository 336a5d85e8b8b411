"""Reads a published schedule of charges, finding figures by their labels and not by position."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from builder.errors import InputError, LeftOut, Problem, quoted, unreadable
from builder.files.cells import Address
from builder.files.xlsx.book import Book
from builder.labels import listed, plain
from builder.reading.account import Account
from builder.reading.as_seen import seen_sheet, sheets_in_view
from builder.reading.cell_values import BadValue, NumberReader, read_text, shown
from builder.reading.number_formats import shows_other_figure, shows_text_as_it_is, shows_zero
from cdcm._data.companies import is_same_company
from cdcm._data.schedules.parts import ADDERS, EVERY_PART, PRICE_PARTS, PRICES, Part
from cdcm._data.schedules.sheet import ScheduleCell, ScheduleSheet
from cdcm._data.schedules.wording import (
    CAPACITY,
    EXCEEDED,
    LLFC_HEADINGS,
    PRICE_HEADINGS,
    our_tariff_name,
    says_no_price,
    titles_on,
    words_in,
)
from rules.years import FIRST_YEAR_OF_EXCEEDED, year_name

_LOOKS_OTHERWISE = "some of a schedule's cells do not show as they are stored"
_PLACES = {price: 2 if price.endswith("/day") else 3 for price in PRICE_HEADINGS.values()}
# By the label of a row, and then by that of a column.
Figures = dict[str, dict[str, float]]
# By tariff and by our heading, such as "Open LLFCs".
Codes = dict[tuple[str, str], str]


@dataclass(frozen=True)
class Mismatch(Problem):
    """A warning that a schedule is at odds with itself or the other side, but not in a figure."""

    # The mismatch in a few words, for the verdict's line.
    what: str = field(default="", kw_only=True)


class Schedule(NamedTuple):
    """The company, year, prices, LLFCs and annexes that were read from a schedule of charges."""

    company: str
    year: int | None
    # A price of 0 is absent, as if there were none, unless it is for exceeded capacity.
    prices: Figures
    llfcs: Codes
    # The adders and the residuals, by part, with the labels of tables 4601 and 4602.
    annexes: dict[str, Figures]
    llfcs_in_annex_7: Codes
    warnings: list[Problem]


def read_schedule(book: Book, parts: Sequence[Part] = EVERY_PART) -> Schedule:
    """Reads the given parts of a schedule, with a warning of any figure there that is left out."""
    account, warnings, sheets = Account(book.file), list[Problem](), []
    entries: dict[str, list[ScheduleCell]] = {part.holds: [] for part in EVERY_PART}
    for part, name in _sheets_of(book, parts, warnings):
        sheet = ScheduleSheet(seen_sheet(book, name), part)
        sheets.append(name)
        if part.holds == PRICES and not sheet.has_headings:
            message = (
                f"found no row of headings for prices on {quoted(name)}, so it cannot be read."
            )
            raise unreadable(book.file, message)
        if part.holds == PRICES or (sheet.has_headings and not entries[part.holds]):
            entries[part.holds] += sheet.entries(account)
            warnings += [*sheet.warnings, *_misleading_formats(book, name)]
        elif sheet.has_figures:
            why = (
                f"an earlier sheet gives {part.holds}"
                if sheet.has_headings
                else "it has no heading that we know"
            )
            warnings.append(_sheet_left_out(book, name, why))
    warnings += account.unexplained()
    figures = {holds: _figures(found, book, warnings) for holds, found in entries.items()}
    if parts == EVERY_PART:
        warnings += _other_sheets_of_prices(book, figures[PRICES])
    titles = {name: t for name in sheets for t in islice(titles_on(seen_sheet(book, name)), 1)}
    company, year = next(iter(titles.values()), ("", None))
    return Schedule(
        company,
        year,
        _true_prices(figures.pop(PRICES), entries[PRICES], year),
        _codes(entries[PRICES]),
        figures,
        _codes(entries[ADDERS]),
        [*warnings, *_disagreeing_titles(titles, book.file)],
    )


def _sheets_of(
    book: Book, parts: Sequence[Part], warnings: list[Problem]
) -> Iterator[tuple[Part, str]]:
    """Yields each sheet to read with its part, and adds to `warnings` any similar one skipped."""
    for holds in dict.fromkeys(part.holds for part in parts):
        named = {n: part for part in parts if part.holds == holds for n in part.sheets_in(book)}
        in_view, about_hidden = sheets_in_view(book, named)
        warnings += about_hidden
        yield from ((named[name], name) for name in in_view)
    for name in book.sheet_names:
        is_like = any(re.search(part.sheet, name, re.IGNORECASE) for part in parts)
        if is_like and not any(name in part.sheets_in(book) for part in parts):
            warnings.append(_sheet_left_out(book, name, "its name begins otherwise than ours do"))


def _other_sheets_of_prices(book: Book, tariffs: Collection[str]) -> Iterator[Problem]:
    """Warns of each sheet that lists prices for these tariffs, under a name like none of ours."""
    wanted = set(map(plain, tariffs))
    for name in book.sheet_names:
        # Annex 3 has preserved charges under the same tariffs' names, and they are not ours.
        if not re.search(r"annex\W*\d|residual", name, re.IGNORECASE):
            cells = book.grid(name).cells
            labels = {plain(our_tariff_name(words_in(c))) for at, c in cells.items() if at[1] < 3}
            if (
                labels & wanted
                and ScheduleSheet(seen_sheet(book, name), PRICE_PARTS[0]).has_headings
            ):
                yield _sheet_left_out(book, name, "it has prices, but is not named as an annex")


def _misleading_formats(book: Book, sheet: str) -> Iterator[Problem]:
    """Warns of text that its number format rewords, and of conditional number formats."""
    grid = book.grid(sheet)
    reworded = [
        at
        for at, cell in grid.cells.items()
        if isinstance(cell.value, str) and not shows_text_as_it_is(cell.number_format)
    ]
    if places := [str(Address(sheet, *at)) for at in (*reworded, *grid.reformatted)]:
        message = f"{listed(places, 4)}: a number format can show something else than is stored."
        yield Mismatch(False, book.file, message, what=_LOOKS_OTHERWISE)


def _sheet_left_out(book: Book, name: str, why: str) -> Problem:
    what = f"the sheet {quoted(name)}"
    return LeftOut(False, book.file, f"{what} is not read, since {why}.", what=what)


def _figures(entries: list[ScheduleCell], book: Book, warnings: list[Problem]) -> Figures:
    """Returns the entries' figures by row and column, skipping LLFCs and profile classes.

    Doubts are added to `warnings`. An unreadable or ambiguous figure raises `InputError`.
    """
    found = [entry for entry in entries if entry.heading not in LLFC_HEADINGS.values()]
    numbers, errors = NumberReader(entry.cell for entry in found), []
    figures: Figures = {}
    names: dict[str, str] = {}
    for name, heading, cell, address in found:
        sheet = seen_sheet(book, address.sheet)
        try:
            sheet.refuse_if_never_calculated(address[1:])
            # A schedule may work a price out in a formula, which leaves binary noise.
            value = 0.0 if says_no_price(cell) else round(numbers.read(cell) or 0.0, 10)
            if value and "£" in words_in(cell) and "£" not in heading:
                raise BadValue(f"{shown(cell.value)}, which is in pounds where pence are due")
            if value and not name:
                raise BadValue(f"{value} with no tariff's name beside it")
            row = figures.setdefault(names.setdefault(plain(name), name), {}) if name else {}
            if row.setdefault(heading, value) != value:
                raise BadValue(f"{value}, where the same price is also given as {row[heading]}")
        except BadValue as error:
            message = f"{address}: found {error}; wanted a price."
            errors.append(Problem(True, book.file, message, row=name, column=heading))
        is_column_hidden = address.column in book.grid(address.sheet).hidden_columns
        # One real schedule hides a row of true prices, so a hidden row gets no warning.
        doubts = list(sheet.doubts(address[1:], may_be_hidden=not is_column_hidden))
        if not doubts and shows_other_figure(cell, _PLACES.get(heading, 2), "£" in heading):
            doubts.append(
                f"{address} holds {shown(cell.value)}, which is used, but its number format "
                f"{quoted(cell.number_format)} rounds it or shows a currency."
            )
        warnings += (
            Mismatch(False, book.file, doubt, None, name, heading, what=_LOOKS_OTHERWISE)
            for doubt in doubts
        )
    if errors:
        raise InputError(errors)
    return figures


def _true_prices(figures: Figures, entries: list[ScheduleCell], year: int | None) -> Figures:
    """Drops prices of 0, and exceeded capacity charges that only repeat the capacity charges.

    A site's exceeded capacity charge stays if it shows as 0, since a site with no such charge pays
    the capacity rate. A dash, or a 0 that its format hides, means that there is no such charge.
    """
    prices = {tariff: {c: x for c, x in row.items() if x} for tariff, row in figures.items()}
    repeats = [row[EXCEEDED] == row.get(CAPACITY) for row in prices.values() if EXCEEDED in row]
    if all(repeats) and (year is None or year < FIRST_YEAR_OF_EXCEEDED):
        for row in prices.values():
            row.pop(EXCEEDED, None)
    else:
        free = {plain(name) for name, c, cell, _ in entries if c == EXCEEDED and shows_zero(cell)}
        for tariff, row in prices.items():
            if CAPACITY in row and plain(tariff) in free:
                row.setdefault(EXCEEDED, 0.0)
    return prices


def _codes(entries: list[ScheduleCell]) -> Codes:
    """Reads the LLFCs and PCs, except any that a spreadsheet has made into a number or date."""
    found = {}
    for tariff, heading, cell, _ in (e for e in entries if e.heading in LLFC_HEADINGS.values()):
        with suppress(BadValue):
            if plain(text := read_text(cell, dates_allowed=False) or "") not in ("", "na", "tbc"):
                found[tariff, heading] = text
    return found


def _disagreeing_titles(titles: dict[str, tuple[str, int | None]], file: str) -> Iterator[Problem]:
    """Yields a warning for each sheet whose title differs from the first in company or year."""
    said = [
        f"{quoted(n)} is for {quoted(c)} in {year_name(y or 0)}" for n, (c, y) in titles.items()
    ]
    company, year = next(iter(titles.values()), ("", None))
    for n, (other, its_year) in enumerate(titles.values()):
        if year != its_year or (company and other and not is_same_company(company, other)):
            message = f"its titles disagree: {said[0]}, and {said[n]}."
            yield Mismatch(False, file, message, what="a schedule's titles disagree")
