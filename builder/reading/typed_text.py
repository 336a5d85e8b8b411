"""Gets back the text that someone typed, where a spreadsheet has made a number of it."""

import re

from builder.labels import exact

# A spreadsheet keeps only 15 digits.
_TOO_MANY_DIGITS = 1e15
_DECORATION = re.compile(r"\[[^]]*\]|[_*].")
_PIECE = re.compile(r'"[^"]*"|\\.|.')
_SLOTS = ("0", "#", "?")


def has_lost_digits(value: float | str, number_format: str) -> bool:
    """Whether a spreadsheet has cut digits from what was typed, as in 1.23457E+17."""
    if isinstance(value, str):
        return bool(re.fullmatch(r"\d(?:[.,]\d+)?E\+\d\d+", value))
    return abs(value) >= _TOO_MANY_DIGITS or bool(re.search("[0#]E[-+]", number_format))


def as_typed(number: float, number_format: str) -> str:
    """Returns the text that was typed, from a number and the format that shows it.

    A spreadsheet keeps 001 and 011,041 as numbers, with a format that shows what was typed.
    """
    pieces = _PIECE.findall(_DECORATION.sub("", number_format).split(";")[0])
    slots = [n for n, piece in enumerate(pieces) if piece in _SLOTS]
    if "." in pieces:
        padded = f"{number:.{pieces[pieces.index('.') :].count('0')}f}"
        return padded if float(padded) == number else exact(number)
    if not (slots and number.is_integer() and number >= 0) or "%" in pieces or "/" in pieces:
        return exact(number)
    digits = f"{number:0{pieces.count('0')}.0f}"
    if "," in pieces[slots[0] : slots[-1]]:
        return re.sub(r"(?<=\d)(?=(?:\d{3})+$)", ",", digits)
    shown = [piece.strip('"') if piece[0] == '"' else piece[-1] for piece in pieces]
    for n in reversed(slots):
        shown[n], digits = (digits, "") if n == slots[0] else (digits[-1:], digits[:-1])
    return "".join(shown).strip()
