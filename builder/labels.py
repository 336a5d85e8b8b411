"""Compares labels as people do, and writes lists and numbers for them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
FOOTNOTE_MARKS = re.compile("[⁰¹²³⁴-⁹]")


def bare(label: str) -> str:
    """Returns the label without spaces, punctuation or footnote marks."""
    # Excel opens UTF-8 as Windows-1252, which puts a letter before each pound sign.
    unmarked = FOOTNOTE_MARKS.sub("", label.replace("Â£", "£"))
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKC", unmarked))


@lru_cache(maxsize=4096)
def plain(label: str) -> str:
    """Returns the label in lower case, without spaces, punctuation or footnote marks."""
    return bare(label).casefold()


def suggestion(label: str, known: Iterable[str], most: int = 1) -> str:
    """Returns ' Did you mean "x"?' with up to `most` known labels, or "" if none is near."""
    import difflib

    by_plain = {plain(candidate): candidate for candidate in known}
    wanted = plain(label[:200])
    near = difflib.get_close_matches(wanted, by_plain, n=most, cutoff=0.6)
    near += [key for key in by_plain if wanted and wanted in key and key not in near]
    offers = " or ".join(f'"{by_plain[key]}"' for key in near[:most])
    return f" Did you mean {offers}?" if offers else ""


def listed(items: Sequence[str], most: int | None = None, word: str = "and") -> str:
    """Writes a list as "a, b and c", cut short after `most` items."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def plural(noun: str, count: int) -> str:
    """Adds an s to a noun, unless there is just one."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Writes a count with its noun: "1 table", "2 tables"."""
    return f"{count:,} {plural(noun, count)}"


def capitalised(text: str) -> str:
    """Gives text a leading capital, and leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def in_sentence(title: str) -> str:
    """Returns a title without its leading capital, unless it starts with an abbreviation."""
    first = title.split(" ", 1)[0]
    return title[0].lower() + title[1:] if len(first) > 1 and first[1:].islower() else title


def exact(number: float) -> str:
    """Returns the shortest text that reads back as the same number, such as "2" or "0.1"."""
    return repr(float(number) + 0.0).removesuffix(".0")


def readable(value: object) -> str:
    """Writes a cell's value to about seven figures, avoiding an exponent where it can."""
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if 1e5 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.7g}"


def formatted(value: float | str | None, number_format: str) -> str:
    """Writes a value roughly as a workbook would show it under an Excel number format."""
    if value is None or isinstance(value, str):
        return value or ""
    simple = re.fullmatch(r"(#,##)?(0[0 ]*)(?:\.(0+))?(%?)", number_format)
    if simple is None:
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    grouping, digits, places, per_cent = simple.groups("")
    padding = f"0{digits.count('0')}" if len(digits) > 1 else ""
    comma = "," if grouping else ""
    return format(value + 0.0, f"{padding}{comma}.{len(places)}{per_cent or 'f'}")
