"""Every operation that a formula may use: how tightly it binds, and its words."""

from typing import NamedTuple

COMPARISON, ADDITION, PRODUCT, POWER, ATOM = range(5)


class Operation(NamedTuple):
    """How an operator or a function is bracketed, and how it is put into words."""

    # How tightly the operation binds in a cell formula. Functions are atoms.
    precedence: int
    # An operator's symbol, or a function's template. If empty, `binding.wording` has the phrase.
    words: str = ""


OPERATIONS = {
    "+": Operation(ADDITION, "+"),
    "-": Operation(ADDITION, "−"),
    "*": Operation(PRODUCT, "×"),
    "/": Operation(PRODUCT),
    "^": Operation(POWER),
    "=": Operation(COMPARISON, "="),
    "<>": Operation(COMPARISON, "≠"),
    "<": Operation(COMPARISON, "<"),
    ">": Operation(COMPARISON, ">"),
    "<=": Operation(COMPARISON, "≤"),
    ">=": Operation(COMPARISON, "≥"),
    "negate": Operation(ADDITION),
    "ratio": Operation(ATOM),
    "IF": Operation(ATOM),
    "IFERROR": Operation(ATOM, "{0}, or {1} on an error"),
    "MIN": Operation(ATOM, "the lesser of {0} and {1}"),
    "MAX": Operation(ATOM, "the greater of {0} and {1}"),
    "ABS": Operation(ATOM),
    "MOD": Operation(ATOM, "{0} modulo {1}"),
    "ROUND": Operation(ATOM),
    "MID": Operation(ATOM, "{2} characters of {0}, from character {1}"),
    "CONCATENATE": Operation(ATOM, "{0} followed by {1}"),
    "LEN": Operation(ATOM, "the length of {0}"),
    "TRIM": Operation(ATOM, "{0} without spare spaces"),
    "UPPER": Operation(ATOM, "{0} in capitals"),
    "SUBSTITUTE": Operation(ATOM, "{0} with {2} for {1}"),
    "REPT": Operation(ATOM, "{0}, {1} times over"),
    "VALUE": Operation(ATOM, "{0} as a number"),
}

# Spreadsheet programs agree on these, and only these, between ranges inside SUMPRODUCT.
RANGE_OPERATIONS = frozenset(["+", "-", "*", "=", "<>", "<", ">", "<=", ">=", "negate"])


# For the functions that take text: how many of their first operands are text.
TEXT_OPERANDS = {"MID": 1, "VALUE": 1, "LEN": 1, "TRIM": 1, "UPPER": 1, "REPT": 1}
TEXT_OPERANDS |= {"SUBSTITUTE": 3, "CONCATENATE": 255}


# A workbook writes out each term of a listed reduction as a separate argument. The reductions MAX
# and LABEL_OF_MAX (the label of the row with the largest figure) take one column of a table.
LISTED_REDUCTIONS, LABEL_OF_MAX = ("MIN", "CONCATENATE"), "label"
