"""Compares labels as people do, and writes lists and numbers for them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


@lru_cache(maxsize=4096)
def bare(label: str) -> str:
    """The label without spaces or punctuation."""
    # Excel opens UTF-8 as Windows-1252, which puts a letter before each pound sign.
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKC", label.replace("Â£", "£")))


def plain(label: str) -> str:
    """The label without spaces, punctuation or letter case."""
    return bare(label).casefold()


def is_same_name(first: str, second: str) -> bool:
    """Whether each word of one company's name is in the other's, or is initials of words there."""

    def words(name: str) -> list[str]:
        found = re.findall(r"[^\W_]+", name[:300].casefold())
        return [word for word in found if word not in ("limited", "ltd", "plc")]

    def is_within(short: list[str], whole: list[str]) -> bool:
        initials = "".join(word[0] for word in whole)
        return bool(short) and all(w in whole or (len(w) > 2 and w in initials) for w in short)

    return is_within(words(first), words(second)) or is_within(words(second), words(first))


def suggestion(label: str, known: Iterable[str], most: int = 1) -> str:
    """A sentence that offers the nearest known labels, or nothing if none is near."""
    import difflib

    by_plain = {plain(candidate): candidate for candidate in known}
    wanted = plain(label[:200])
    near = difflib.get_close_matches(wanted, by_plain, n=most, cutoff=0.6)
    near += [key for key in by_plain if wanted and wanted in key and key not in near]
    offers = " or ".join(f'"{by_plain[key]}"' for key in near[:most])
    return f" Did you mean {offers}?" if offers else ""


def listed(items: Sequence[str], most: int | None = None) -> str:
    """'a, b and c', cut short after `most` items."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    """'1 table', '2 tables'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_sentence(title: str) -> str:
    """A title without its leading capital, unless it starts with an abbreviation."""
    first = title.split(" ", 1)[0]
    return title[0].lower() + title[1:] if len(first) > 1 and first[1:].islower() else title


def exact(number: float) -> str:
    """The shortest digits that read back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def pounds(amount: float) -> str:
    """£535.4m, £12,346 or £74.21."""
    size, sign = abs(amount), "−" if round(amount, 2) < 0 else ""
    if size >= 1e6:
        return f"{sign}£{size / 1e6:,.1f}m"
    return f"{sign}£{size:,.0f}" if size >= 1000 else f"{sign}£{size:.2f}"


def readable(value: object) -> str:
    """A cell's value to about seven figures, without an exponent where one can be avoided."""
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if 1e5 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.7g}"


def formatted(value: float | str | None, number_format: str) -> str:
    """Close to what a workbook shows under that number format."""
    if value is None or isinstance(value, str):
        return value or ""
    simple = re.fullmatch(r"(#,##)?(0[0 ]*)(?:\.(0+))?(%?)", number_format)
    if simple is None:
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    grouping, digits, places, per_cent = simple.groups("")
    padding = f"0{digits.count('0')}" if len(digits) > 1 else ""
    return format(value + 0.0, f"{padding}{',' * bool(grouping)}.{len(places)}{per_cent or 'f'}")
