"""Reads a published schedule of prices. Everything is found by what it says, not where it is."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from builder.errors import InputError, Problem, quoted, unreadable
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.xlsx.book import Book
from builder.labels import listed, plain
from builder.reading.account import Account, Filled, Harmless
from builder.reading.as_seen import SeenSheet, seen_sheet, sheets_in_view
from builder.reading.cell_values import BadValue, NumberReader, is_figure, label_of, read_text

_CAPACITY, _EXCEEDED = "Capacity charge p/kVA/day", "Exceeded capacity charge p/kVA/day"
# Until this year, a schedule's exceeded capacity charge only repeated its capacity charge.
_FIRST_YEAR_OF_EXCEEDED = 2018

# The rest are regular expressions, in any letter case.
# The names of the sheets of prices, each with the tariffs on it that are ours.
_SHEETS = {
    r"annex\W*1(?![\da-z])": "(?!LDNO)",
    r"annex\W*4(?![\da-z])": r"LDNO [LH]V\b(?! ?(?:plus|\+))",
}
# The EDCM prices the LDNOs that connect above HV.
FROM_THE_EDCM = r"LDNO (?:HV ?(?:plus|\+)|EHV|132kV|0000)"
_HEADING_OF_NAMES = r"tariff(?: names?)?$"
_ADDED_WORDS = r"\bwith residual\b|\bor CT\b|\*"
_UNIT = re.compile(r"\b(?:p|pence|GBP|c)(?:(?: ?/ ?| per )\w+)+", re.IGNORECASE)
_NO_UNITS = ("per", "mpan", "site", "meter", "customer")
_ANY_PRICE = r"charge|\brate\b|\bp/|£"
# Our label for each heading. The first that fits is taken.
PRICE_HEADINGS = {
    r"\b(?:exceeded|excess) capacity": _EXCEEDED,
    r"\bcapacity": _CAPACITY,
    r"\breactive": "Reactive power charge p/kVArh",
    r"\bfixed": "Fixed charge p/MPAN/day",
    r"\bred\b|\bblack\b|\bunit (?:charge|rate) 1": "Unit rate 1 p/kWh",
    r"\bamber\b|\byellow\b|\bunit (?:charge|rate) 2": "Unit rate 2 p/kWh",
    r"\bgreen\b|\bunit (?:charge|rate) 3": "Unit rate 3 p/kWh",
}
LLFC_HEADINGS = {
    r"\bclosed LLFC": "Closed LLFCs",
    r"\bLLFC|billing identifier": "Open LLFCs",
    r"^PCs?\b|^profile class": "PCs",
}
# A start from January to March is `late` in the charging year before.
_TITLE = (
    r"(?P<company>.*?)\W*effective (?:from|between)\D*\d\d?"
    r"(?P<late>[a-z ]*\b(?:jan|feb|mar)|[/.-]0?[1-3](?=\D))?\D+(?:\d\d?\D)?(?P<year>20\d\d)"
)
_TITLE_WITH_A_YEAR = r"(?P<company>.*?)\W*effective from (?P<year>20\d\d)/\d\d"
# A table of time bands has red, amber and green in a row too, but no more of our headings.
_TIME_BANDS = 3


class Schedule(NamedTuple):
    """What a schedule of charges says."""

    company: str
    year: int | None
    # By tariff and component. A schedule shows a price of 0 and no price alike, so both are absent.
    prices: dict[str, dict[str, float]]
    # By tariff and by our heading for them.
    llfcs: dict[tuple[str, str], str]
    warnings: list[Problem]


class _Entry(NamedTuple):
    """One tariff's price, or its LLFCs, under our own heading for that."""

    tariff: str
    heading: str
    cell: Cell
    address: Address


def price_sheets(book: Book) -> dict[str, str]:
    """Each sheet of prices, with the pattern of the tariffs on it that are ours."""
    return {
        name: ours
        for pattern, ours in _SHEETS.items()
        for name in book.sheet_names
        if re.match(pattern, name.strip(), re.IGNORECASE)
    }


def read_schedule(book: Book) -> Schedule:
    """Reads the company, year, prices and LLFCs from a schedule of charges."""
    ours = price_sheets(book)
    names, warnings = sheets_in_view(book, ours)
    sheets = [seen_sheet(book, name) for name in names]
    account = Account(book.file)
    cells = [entry for sheet in sheets for entry in _entries_on(sheet, ours[sheet.name], account)]
    warnings += account.unexplained()
    found = [entry for entry in cells if entry.heading in PRICE_HEADINGS.values()]
    company, year = next((title for sheet in sheets for title in titles_on(sheet)), ("", None))
    prices = _read(found, book)
    # One real schedule hides a row of true prices, so a hidden row is no news.
    warnings += [
        Problem(False, book.file, doubt, row=tariff, column=component)
        for tariff, component, _, at in found
        for doubt in seen_sheet(book, at.sheet).doubts(at[1:], may_be_hidden=True)
    ]
    repeats = [row[_EXCEEDED] == row.get(_CAPACITY) for row in prices.values() if _EXCEEDED in row]
    if all(repeats) and (year is None or year < _FIRST_YEAR_OF_EXCEEDED):
        for row in prices.values():
            row.pop(_EXCEEDED, None)
    return Schedule(company, year, prices, _llfcs(cells), warnings)


def _llfcs(entries: list[_Entry]) -> dict[tuple[str, str], str]:
    """Reads the LLFCs, but for any that a spreadsheet has turned into a number or a date."""
    found = {}
    for tariff, heading, cell, _ in (e for e in entries if e.heading in LLFC_HEADINGS.values()):
        with suppress(BadValue):
            if plain(text := read_text(cell, dates_allowed=False) or "") not in ("", "na", "tbc"):
                found[tariff, heading] = text
    return found


def words_in(cell: Cell) -> str:
    """Returns the start of a cell's text, or "" if it holds none."""
    return label_of(cell)[:300] if isinstance(cell.value, str) else ""


def titles_on(sheet: SeenSheet) -> Iterator[tuple[str, int | None]]:
    """Yields the company and the charging year of each title on a sheet."""
    for cell in (cell for row in sheet.rows().values() for cell in row.values()):
        if title := re.match(_TITLE, words_in(cell), re.IGNORECASE):
            year = int(title["year"])
            yield title["company"], year - 1 if title["late"] else year
        elif title := re.match(_TITLE_WITH_A_YEAR, words_in(cell), re.IGNORECASE):
            yield title["company"], int(title["year"])


def labels_in(row: dict[int, Cell], patterns: dict[str, str]) -> dict[int, str]:
    """Gives each cell of a row our label for the first pattern that it fits, if it fits any."""
    return {
        column: ours
        for pattern, ours in reversed(patterns.items())
        for column, cell in row.items()
        if re.search(pattern, words_in(cell), re.IGNORECASE | re.DOTALL)
    }


def _headings(row: dict[int, Cell]) -> dict[int, str]:
    """The prices that a row heads, by column, if it is a row of headings."""
    labels = labels_in(
        {n: cell for n, cell in row.items() if isinstance(cell.value, str)}, PRICE_HEADINGS
    )
    return dict(sorted(labels.items())) if len(set(labels.values())) > _TIME_BANDS else {}


def _with_headings_joined(rows: dict[int, dict[int, Cell]]) -> dict[int, dict[int, Cell]]:
    """Makes one row of headings that run on into a second, as units often do."""
    joined = dict(rows)
    for line, upper in rows.items():
        lower = rows.get(line + 1, {})
        if line not in joined or not _headings(upper) or any(map(is_figure, lower.values())):
            continue
        first = min(upper)
        has_no_tariff = words_in(lower.get(first, EMPTY_CELL)) in ("", words_in(upper[first]))
        if lower and has_no_tariff and all(map(words_in, lower.values())):
            texts = {
                n: [words_in(row[n]) for row in (upper, lower) if n in row]
                for n in sorted(upper | lower)
            }
            joined[line] = {n: Cell(" ".join(dict.fromkeys(both))) for n, both in texts.items()}
            del joined[line + 1]
    return joined


def _entries_on(seen: SeenSheet, ours: str, account: Account) -> Iterator[_Entry]:
    """Yields the prices and codes of our tariffs, and accounts for every other cell under them."""
    book, sheet, rows = seen.book, seen.name, _with_headings_joined(seen.rows())
    headings: dict[int, str] = {}
    codes: dict[int, str] = {}
    names = margin = min((min(row) for row in rows.values()), default=0)
    header: dict[int, Cell] = {}
    for line, row in rows.items():
        if found := _headings(row):
            named = (n for n in row if re.match(_HEADING_OF_NAMES, words_in(row[n]), re.IGNORECASE))
            headings, codes, names = found, labels_in(row, LLFC_HEADINGS), next(named, margin)
            _refuse_other_prices(header := row, found, Address(sheet, line, names), book.file)
            continue
        keys = {column: Address(sheet, line, column) for column in row}
        name, read = as_ours(words_in(row.get(names, EMPTY_CELL))), codes | headings
        for column, at in keys.items():
            heading = "" if column in (*read, names) else words_in(header.get(column, EMPTY_CELL))
            account.enter(at, Filled(row[column], str(at), heading, row=name or None))
            is_beside = header and not min(header) <= column <= max(header)
            if not header or is_beside:
                # Above the prices are a title and the time bands, which are not ours to compare.
                is_like_prices = not header and sum(map(is_figure, row.values())) > _TIME_BANDS
                account.excuse(Harmless.TITLE if is_like_prices else Harmless.WORKING, [at])
            elif column not in headings or not any(map(is_figure, row.values())):
                account.excuse(Harmless.REMARK, [at])
        if headings.keys() & row.keys() and re.match(ours, name, re.IGNORECASE):
            account.settle(keys[column] for column in read.keys() & row.keys())
            yield from (_Entry(name, read[n], row[n], keys[n]) for n in read if n in row)
        elif re.match(FROM_THE_EDCM, name, re.IGNORECASE):
            account.excuse(Harmless.NOT_OURS, keys.values())
    if not headings:
        message = f"found no row of headings for prices on {quoted(sheet)}, so it cannot be read."
        raise unreadable(book.file, message)


def _refuse_other_prices(
    row: dict[int, Cell], ours: dict[int, str], names: Address, file: str
) -> None:
    """Refuses a price that is unknown or in pounds, since it would be read as 0 or as pence."""
    for column, cell in row.items():
        heading = words_in(cell)
        is_priced = column != names.column and re.search(_ANY_PRICE, heading, re.IGNORECASE)
        if is_priced and (column not in ours or re.search("[£$€]", heading)):
            known = listed(sorted(map(quoted, PRICE_HEADINGS.values())))
            at = names._replace(column=column)
            raise unreadable(
                file, f"{at}: {quoted(heading)} is none of our prices, which are {known}."
            )
        if column in ours and (unit := _other_unit(heading, ours[column])):
            at, wanted = names._replace(column=column), ours[column].rpartition(" ")[2]
            raise unreadable(file, f"{at}: {quoted(heading)} is in {unit}, and not in {wanted}.")


def _other_unit(heading: str, ours: str) -> str:
    """Returns the unit in a heading, such as p/kVA/month, if it is not that of our own heading."""
    unit = _UNIT.search(heading)
    if unit is None:
        return ""
    theirs, own = (re.findall(r"\w+", text.casefold())[1:] for text in (unit[0], ours.split()[-1]))
    # p/day and p/site/day are the same as p/MPAN/day.
    theirs, own = ([word for word in words if word not in _NO_UNITS] for words in (theirs, own))
    return "" if theirs == own else unit[0]


def _read(found: list[_Entry], book: Book) -> dict[str, dict[str, float]]:
    numbers, problems = NumberReader(price.cell for price in found), []
    prices: dict[str, dict[str, float]] = {}
    names: dict[str, str] = {}
    for tariff, component, cell, address in found:
        try:
            seen_sheet(book, address.sheet).refuse_if_never_calculated(address[1:])
            # A schedule may work a price out in a formula, which leaves binary noise.
            value = 0.0 if says_no_price(cell) else round(numbers.read(cell) or 0.0, 10)
            if value and not tariff:
                raise BadValue(f"{value} with no tariff's name beside it")
            row = prices.setdefault(names.setdefault(plain(tariff), tariff), {}) if tariff else {}
            if row.setdefault(component, value) != value:
                raise BadValue(f"{value}, where the same price is also given as {row[component]}")
        except BadValue as error:
            message = f"{address}: found {error}; wanted a price."
            problems.append(Problem(True, book.file, message, row=tariff, column=component))
    if problems:
        raise InputError(problems)
    return {t: {c: price for c, price in row.items() if price} for t, row in prices.items()}


def says_no_price(cell: Cell) -> bool:
    """Whether someone typed n/a in it. The error #N/A is no such thing."""
    return plain(words_in(cell)) == "na" and "#" not in words_in(cell)


def as_ours(name: str) -> str:
    """Takes off the words that schedules add to a tariff's name, such as "with Residual"."""
    return " ".join(re.sub(_ADDED_WORDS, "", name, flags=re.IGNORECASE).split())


def our_heading(heading: str) -> str:
    """Gives our label for a schedule's heading of prices or LLFCs. Any other stays as it is."""
    ours = labels_in({0: Cell(heading)}, LLFC_HEADINGS | PRICE_HEADINGS).get(0, heading)
    is_other_unit = "£" in heading or (
        ours in PRICE_HEADINGS.values() and _other_unit(heading, ours)
    )
    return heading if is_other_unit else ours
