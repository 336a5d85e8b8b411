"""Formulas on text. An input that is empty reads as "", so no result turns on a blank cell."""

from typing import Any

from builder.language.axes import Axis
from builder.language.formula import Call, Formula, Operand, Total, as_formula

# `word` gives each word this much room, so it reads a list of up to so many characters.
_ROOM = 400


def as_text(text: Formula, ending: Operand = "") -> Formula:
    """The same text with an ending. A plain reference would show an empty cell as 0."""
    return Call("CONCATENATE", text, ending)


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


def word(text: Formula, number: Operand) -> Formula:
    """One word of a tidied text, counting from 0."""
    spread = replaced(text, " ", Call("REPT", " ", _ROOM))
    return Call("TRIM", Call("MID", spread, _ROOM * as_formula(number) + 1, _ROOM))
