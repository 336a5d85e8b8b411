"""Tells whether two files are of one company, though they may spell its name differently."""

import re

_LEGAL_FORMS = ("limited", "ltd", "plc")
# A compass word in only one name marks a sister company, as with Eastern and South Eastern.
_COMPASS = re.compile("north|south|east|west")


def is_same_company(first: str, second: str) -> bool:
    """Whether two names are of one company, allowing for initials and extra words.

    "ABC" matches "Alpha Beta Cables Ltd", but "Eastern Power" does not match "South Eastern Power".
    """
    one, other = _words(first), _words(second)
    return _is_short_for(one, other) or _is_short_for(other, one)


def _words(name: str) -> list[str]:
    """Splits a company's name into lower-case words, without "limited", "ltd" or "plc"."""
    found = re.findall(r"[^\W_]+", name[:300].casefold())
    return [word for word in found if word not in _LEGAL_FORMS]


def _is_short_for(short: list[str], whole: list[str]) -> bool:
    """Whether `short` has only words or initials of `whole`, and omits no compass word."""
    initials, unmatched = "".join(word[0] for word in whole), set(range(len(whole)))
    for word in short:
        if word in whole:
            unmatched -= {n for n, other in enumerate(whole) if other == word}
        elif len(word) > 2 and (start := initials.find(word)) >= 0:
            unmatched -= set(range(start, start + len(word)))
        else:
            return False
    return bool(short) and not any(_COMPASS.match(whole[n]) for n in unmatched)
