"""Formulas on text. An input that is empty reads as "", so no result turns on a blank cell."""

from typing import Any

from builder.language.axes import Axis
from builder.language.formula import Call, Formula, Operand, Total

# Words are found by setting them this far apart, so a longer word is cut short.
_ROOM = 12


def as_text(*texts: Operand) -> Formula:
    """Some texts as one. Use it for one too, since a plain reference shows an empty cell as 0."""
    return Call("CONCATENATE", *texts, *[""] * (len(texts) == 1))


def joined(texts: Formula, over: Axis[Any]) -> Formula:
    """All the texts along an axis, one after another."""
    return Total(texts, over, None, "CONCATENATE")


def tidied(text: Formula) -> Formula:
    """The text in capitals, with single spaces between its words and none round them."""
    return Call("UPPER", Call("TRIM", text))


def length(text: Formula) -> Formula:
    """How many characters a text has."""
    return Call("LEN", text)


def is_filled(text: Formula) -> Formula:
    """Whether a text has anything but spaces."""
    return length(Call("TRIM", text)) > 0


def replaced(text: Formula, old: Operand, new: Operand) -> Formula:
    """The text with `new` wherever it has `old`."""
    return Call("SUBSTITUTE", text, old, new)


def first_word(text: Formula) -> Formula:
    """The first word of a tidied text."""
    return Call("TRIM", Call("MID", _spread(text), 1, _ROOM))


def last_word(text: Formula) -> Formula:
    """The last word of a tidied text."""
    spread = _spread(as_text(" ", text))
    return Call("TRIM", Call("MID", spread, length(spread) - (_ROOM - 1), _ROOM))


def _spread(text: Formula) -> Formula:
    return replaced(text, " ", Call("REPT", " ", _ROOM))
