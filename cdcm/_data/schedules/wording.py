"""Recognises what a schedule of charges calls things: its titles, tariffs, headings and units."""

import re
import unicodedata
from collections.abc import Iterator

from builder.files.cells import Cell
from builder.labels import plain
from builder.reading.as_seen import SeenSheet
from builder.reading.cell_values import label_of

CAPACITY, EXCEEDED = "Capacity charge p/kVA/day", "Exceeded capacity charge p/kVA/day"
Row = dict[int, Cell]

# Every pattern here is a regular expression, in any letter case.
# Our label for each heading. The first pattern that fits is taken.
PRICE_HEADINGS = {
    r"\b(?:exceeded|excess) capacity": EXCEEDED,
    r"\bcapacity": CAPACITY,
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
_ADDED_WORDS = r"\bwith residual\b|\bor CT\b|\*"
# The group `late` matches January to March, which fall in the previous year's charging year.
_TITLE = (
    r"(?P<company>.*?)\W*effective (?:from|between)\D*\d\d?"
    r"(?P<late>[a-z ]*\b(?:jan|feb|mar)|[/.-]0?[1-3](?=\D))?\D+(?:\d\d?\D)?(?P<year>20\d\d)"
)
_TITLE_WITH_A_YEAR = r"(?P<company>.*?)\W*effective from (?P<year>20\d\d)/\d\d"

_CURRENCIES = {"p": "p|pence|penny|gbx", "£": "£|gbp|pounds?|sterling"}
_MEASURES = {
    "kwh": "kwh",
    "kva": "kva",
    "kvarh": "kvarh",
    "day": "d|days?|daily",
    "year": "years?|yr|yearly|annum|annual|annually|pa",
}
_FOREIGN = (
    r"[$€¢%]|c|cents?|eur|euros?|usd|dollars?|[mg]?(?:wh?|va|varh?)|kw|kvar|kvah|therms?|hours?"
    r"|hourly|wk|mth|mo|pcm|(?:week|fortnight|month|quarter)(?:s|ly)?"
    r"|k|m|x|10+|0+|hundreds?|thousands?|millions?"
)
_COUNTED = "mpans?|sites?|meters?|customers?|connections?"
# The other words that headings are known to have, none of which says anything of a unit.
_DESCRIPTIVE = (
    "[123]|a|in|or|of|per|n?hh|units?|charges?|rates?|prices?|red|black|amber|yellow|green|fixed"
    "|capacity|exceeded|excess|reactive|power|residual|adder|supplier|last|resort|eligible|bad|debt"
)
_NO_WORDS = r"half.hourly|20\d\d(?:[/-]\d+)?"


def words_in(cell: Cell) -> str:
    """Returns the first 300 characters of a cell's text, or "" if it holds no text."""
    return label_of(cell)[:300] if isinstance(cell.value, str) else ""


def titles_on(sheet: SeenSheet) -> Iterator[tuple[str, int | None]]:
    """Yields the company and the charging year of each title on a sheet."""
    for cell in (cell for row in sheet.rows().values() for cell in row.values()):
        if title := re.match(_TITLE, words_in(cell), re.IGNORECASE):
            year = int(title["year"])
            yield title["company"], year - 1 if title["late"] else year
        elif title := re.match(_TITLE_WITH_A_YEAR, words_in(cell), re.IGNORECASE):
            yield title["company"], int(title["year"])


def labels_in(row: Row, patterns: dict[str, str]) -> dict[int, str]:
    """Returns, by column, the label of the first pattern that each cell of a row matches.

    `patterns` maps regular expressions to labels. A cell that matches none is left out.
    """
    return {
        column: label
        for pattern, label in reversed(patterns.items())
        for column, cell in row.items()
        if re.search(pattern, words_in(cell), re.IGNORECASE | re.DOTALL)
    }


def says_no_price(cell: Cell) -> bool:
    """Whether someone typed n/a in a cell. The error #N/A does not count."""
    return plain(words_in(cell)) == "na" and "#" not in words_in(cell)


def our_tariff_name(name: str) -> str:
    """Returns a tariff's name without the words that schedules add, such as "with Residual"."""
    return " ".join(re.sub(_ADDED_WORDS, "", name, flags=re.IGNORECASE).split())


def our_heading(heading: str) -> str:
    """Returns our label for a heading of prices or LLFCs.

    An unknown heading, or a price in another unit, is returned unchanged.
    """
    label = labels_in({0: Cell(heading)}, LLFC_HEADINGS | PRICE_HEADINGS).get(0, heading)
    is_price = label in PRICE_HEADINGS.values()
    is_foreign = "£" in heading or (is_price and is_in_unit(heading, label.split()[-1]) is False)
    return heading if is_foreign else label


def is_in_unit(heading: str, unit: str) -> bool | None:
    """Whether a heading's figures are in a unit, such as p/kVA/day. Returns None if it cannot tell.

    A heading that names no unit is taken to be in `unit`, unless it has a word that we do not know.
    """
    words, unit_words = _words_of(heading), _words_of(unit)
    currencies, measures = _named(words, _CURRENCIES), _named(words, _MEASURES)
    text = " ".join(words)
    divisors = re.findall(r"(?:^| )(?:p|pence|£|gbp)((?: (?:/|per) [^ /]+)+)", text)
    is_divided_oddly = any(
        not re.fullmatch("|".join([*_MEASURES.values(), _COUNTED, "/|per"]), word)
        for word in " ".join(divisors).split()
    )
    # A yearly sum in pounds need not say that it is yearly.
    lacks_measure = bool(divisors) and "£" not in unit_words and not measures
    if (
        is_divided_oddly
        or lacks_measure
        or re.search(r"\binc\w* (?:of )?vat\b", text)
        or currencies - _named(unit_words, _CURRENCIES)
        or (measures and measures != _named(unit_words, _MEASURES))
        or any(re.fullmatch(_FOREIGN, word) for word in words)
    ):
        return False
    known = "|".join([*_CURRENCIES.values(), *_MEASURES.values(), _COUNTED, _DESCRIPTIVE, "/"])
    return bool(currencies and measures) or all(re.fullmatch(known, w) for w in words) or None


def _words_of(text: str) -> list[str]:
    """Splits a heading or unit into lower-case words, numbers and symbols such as / and £."""
    text = re.sub(_NO_WORDS, " ", unicodedata.normalize("NFKC", text).casefold())
    for pattern, word in ((r"kilowatt.?hours?", "kwh"), (r"\bp\.a\b", "pa"), ("[⁄∕]", "/")):
        text = re.sub(pattern, word, text)
    return re.findall(r"[^\W\d_]+|\d+|[/£$€¢%]", text)


def _named(words: list[str], spellings: dict[str, str]) -> set[str]:
    """Returns the keys of `spellings` whose pattern matches any of the words."""
    return {name for name, each in spellings.items() if any(re.fullmatch(each, w) for w in words)}
