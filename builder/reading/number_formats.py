"""Tells a number format that restyles a figure from one that hides or misstates it."""

import re

from builder.files.cells import Cell

_DIGITS = re.compile(r"[0#?@]|general", re.IGNORECASE)
_LITERALS = re.compile(r'"[^"]*"|\\.')
# Colours, conditions, currencies and padding.
_DECORATION = re.compile(r"\[[^]]*\]|[_*].")
# A section for figures over some size, or for those under minus that, which must show their sign.
_BY_SIZE = re.compile(r"\[>=?[1-9]\d*\]|\[<=?-[1-9]\d*\]\\?-")


def _places(code: str) -> int:
    return len(re.sub("[^0#?]", "", code.partition(".")[2]))


def misleads(found: str, planned: str = "General", is_published: bool = False) -> bool:
    """Whether a format hides or misstates a figure that the planned one would show.

    Spreadsheet programs respell formats, so they are judged by what they do.
    """
    if found == planned:
        return False
    if size := _BY_SIZE.match(found):
        # These sections are for large and small figures, not for those above and below 0.
        first, _, rest = found[size.end() :].partition(";")
        return any(misleads(part, planned, is_published) for part in (first, rest or "General"))
    sections = _DECORATION.sub("", found).split(";")
    codes = [_LITERALS.sub("", section) for section in sections]
    if not _DIGITS.search(codes[0]):
        return True
    literals = "".join(_LITERALS.findall(";".join(sections)))
    adds_digits = re.search(r"\d", literals) or re.search("[1-9]", "".join(codes))
    # A comma after the digits divides by 1,000, which is fair only with a unit such as "k".
    is_scaled = re.search(r"[0#],+(?![0#,])", codes[0]) and not re.search("[A-Za-z]", literals)
    if ";" in planned:
        return bool(adds_digits or is_scaled)
    loses_sign = len(codes) > 1 and not (
        _DIGITS.search(codes[1]) and re.search("[-(−]", sections[1])
    )
    gains_sign = re.match(r"[^0#?]*[-(−]", sections[0])
    is_cut = _places(codes[0]) < _places(planned) and "general" not in codes[0].lower()
    is_misstated = is_published and (is_cut or "%" in codes[0])
    return bool(adds_digits or is_scaled or loses_sign or gains_sign or is_misstated)


def has_literal_per_cent(cell: Cell) -> bool:
    """Whether a number is shown with a per cent sign that, being only text, does not scale it."""
    shown_as = _DECORATION.sub("", cell.number_format).split(";")[0]
    return (
        isinstance(cell.value, float) and "%" in shown_as and "%" not in _LITERALS.sub("", shown_as)
    )
