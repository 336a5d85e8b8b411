"""Formulas on text. An empty input reads as "", so no result depends on a cell's being blank."""

from typing import Any

from builder.language.axes import Axis
from builder.language.formula import Call, Formula, Operand, Total

# To find a word, each space is widened to this many spaces. A word longer than this is cut short.
_ROOM = 12


def as_text(*texts: Operand) -> Formula:
    """Returns a formula that joins some texts into one.

    Use it for a single text too, since a plain reference shows an empty cell as 0.
    """
    return Call("CONCATENATE", *texts, *[""] * (len(texts) == 1))


def joined(texts: Formula, over: Axis[Any]) -> Formula:
    """Returns a formula that joins all the texts along an axis, with nothing between them."""
    return Total(texts, over, None, "CONCATENATE")


def tidied(text: Formula) -> Formula:
    """Returns a formula for the text in capitals, trimmed, with single spaces between words."""
    return Call("UPPER", Call("TRIM", text))


def length(text: Formula) -> Formula:
    """Returns a formula for the number of characters in a text."""
    return Call("LEN", text)


def is_filled(text: Formula) -> Formula:
    """Returns a formula that tests whether a text has anything but spaces."""
    return length(Call("TRIM", text)) > 0


def replaced(text: Formula, old: Operand, new: Operand) -> Formula:
    """Returns a formula for the text with `new` wherever it has `old`."""
    return Call("SUBSTITUTE", text, old, new)


def first_word(text: Formula) -> Formula:
    """Returns a formula for the first word of a text that has been through `tidied`."""
    return Call("TRIM", Call("MID", _spread(text), 1, _ROOM))


def last_word(text: Formula) -> Formula:
    """Returns a formula for the last word of a text that has been through `tidied`."""
    spread = _spread(as_text(" ", text))
    return Call("TRIM", Call("MID", spread, length(spread) - (_ROOM - 1), _ROOM))


def _spread(text: Formula) -> Formula:
    """Returns a formula for the text with each space widened to `_ROOM` spaces."""
    return replaced(text, " ", Call("REPT", " ", _ROOM))
