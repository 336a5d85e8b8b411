"""Parses cell formulas, so that two spellings of one formula compare equal."""

import re
from collections.abc import Callable, Iterator
from math import isclose
from typing import NamedTuple, TypeAlias

from builder.files.cells import Address, column_letters, position_of

_SHEET = r"(?:'(?:[^']|'')+'|[\w.\[\]]+)!"
_CELL = r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}"
_REFERENCE = rf"(?P<sheet>{_SHEET})?(?P<first>{_CELL})(?::(?:{_SHEET})?(?P<last>{_CELL}))?(?![\w(])"
_STRING = r'"(?:[^"]|"")*"'
_TOKEN = re.compile(
    rf"\s*(?:(?P<text>{_STRING})|(?P<reference>{_REFERENCE})"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<function>[\w.]+)\("
    r"|(?P<symbol><>|<=|>=|[-+*/^&=<>(),%])|(?P<other>\S))"
)
_REFERENCES = re.compile(rf"{_STRING}|(?<![\w.]){_REFERENCE}")
_BINDING = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2}
_BINDING |= {"+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_REGROUPS = {"+": ("+", "-"), "*": ("*", "/"), "&": ("&",)}
# How far apart a number can be from itself, once a spreadsheet has cut it to 15 digits.
FIFTEEN_DIGITS = 1e-14
# Far more than any table holds. A larger range is cut short, so that a trace still ends.
_MOST_CELLS = 20_000


class CellRange(NamedTuple):
    """A rectangle of cells on one sheet. Its edges count from 0, and are all included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def is_one_cell(self) -> bool:
        return (self.top, self.left) == (self.bottom, self.right)

    def __str__(self) -> str:
        end = "" if self.is_one_cell else f":{column_letters(self.right)}{self.bottom + 1}"
        return f"{Address(self.sheet, self.top, self.left)}{end}"

    def addresses(self) -> list[Address]:
        """Lists its cells row by row. A huge range is cut short."""
        columns = range(self.left, self.right + 1)
        rows = range(self.top, self.bottom + 1)[: _MOST_CELLS // len(columns)]
        return [Address(self.sheet, row, column) for row in rows for column in columns]


class Node(NamedTuple):
    """An operator or a function, with its operands."""

    name: str
    operands: tuple["Tree", ...]


Tree: TypeAlias = Node | CellRange | float | str


def _range(found: re.Match[str], home: str) -> CellRange:
    sheet = found["sheet"][:-1] if found["sheet"] else home
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    first = position_of(found["first"]) or (0, 0)
    if not found["last"]:
        return CellRange(sheet, *first, *first)
    rows, columns = (
        sorted(pair) for pair in zip(first, position_of(found["last"]) or first, strict=True)
    )
    return CellRange(sheet, rows[0], columns[0], rows[1], columns[1])


def ranges_in(formula: str, home: str) -> list[CellRange]:
    """The references in any formula, even one that cannot be parsed."""
    return [_range(found, home) for found in _REFERENCES.finditer(formula) if found["first"]]


def without_text(formula: str) -> str:
    """Returns a formula with each quoted string emptied, so that what is left can be searched."""
    return re.sub(_STRING, '""', formula)


def relocated(formula: str, home: str, shift: Callable[[CellRange], tuple[int, int]]) -> str:
    """Rewrites a formula with each reference moved down and across by as much as `shift` says."""

    def moved_reference(found: re.Match[str]) -> str:
        if not found["first"]:
            return found[0]
        down, across = shift(_range(found, home))

        def moved_end(end: str) -> str:
            row, column = position_of(end) or (0, 0)
            anchors = "$" if end.startswith("$") else "", "$" if "$" in end[1:] else ""
            return f"{anchors[0]}{column_letters(column + across)}{anchors[1]}{row + down + 1}"

        ends = ":".join(map(moved_end, filter(None, [found["first"], found["last"]])))
        return (found["sheet"] or "") + ends

    return _REFERENCES.sub(moved_reference, formula)


def with_plain_references(formula: str, home: str) -> str:
    """Rewrites each reference in capitals, with its sheet, and with no dollar signs."""
    return _REFERENCES.sub(lambda x: str(_range(x, home)) if x["first"] else x[0], formula)


def parse(formula: str, home: str) -> Tree | None:
    """Parses a formula that is on the sheet `home`.

    It returns None for one with names, errors or other things that no rule writes.
    """
    tokens = list(_TOKEN.finditer(formula.removeprefix("=").rstrip()))[::-1]

    def take(symbol: str) -> bool:
        return bool(tokens) and tokens[-1]["symbol"] == symbol and bool(tokens.pop())

    def operand() -> Tree:
        token = tokens.pop()
        if token["reference"]:
            return _range(token, home)
        if token["number"]:
            return float(token["number"]) / (100 if take("%") else 1)
        if token["text"]:
            return token["text"][1:-1].replace('""', '"')
        if token["symbol"] in ("+", "-"):
            return Node("negate", (operand(),)) if token["symbol"] == "-" else operand()
        if not (token["function"] or token["symbol"] == "("):
            raise ValueError
        operands = [expression(1)]
        while token["function"] and take(","):
            operands.append(expression(1))
        if not take(")"):
            raise ValueError
        if not token["function"]:
            return operands[0]
        return Node(token["function"].upper().removeprefix("_XLFN."), tuple(operands))

    def expression(least: int) -> Tree:
        tree = operand()
        while tokens and _BINDING.get(tokens[-1]["symbol"], 0) >= least:
            symbol = tokens.pop()["symbol"]
            tree = Node(symbol, (tree, expression(_BINDING[symbol] + 1)))
        return tree

    try:
        tree = expression(1)
    except (ValueError, IndexError, RecursionError):
        return None
    return None if tokens else tree


def moved(tree: Tree, move: Callable[[CellRange], CellRange]) -> Tree:
    """Returns the tree with each of its references passed through `move`."""
    if isinstance(tree, Node):
        return Node(tree.name, tuple(moved(operand, move) for operand in tree.operands))
    return move(tree) if isinstance(tree, CellRange) else tree


def are_alike(first: Tree | None, second: Tree | None) -> bool:
    """Whether two formulas or numbers are the same, but for how programs respell them.

    Programs keep 15 digits of a constant, and drop brackets that change nothing.
    """
    if isinstance(first, float) and isinstance(second, float):
        return isclose(first, second, rel_tol=FIFTEEN_DIGITS)
    if not (isinstance(first, Node) and isinstance(second, Node)):
        return first == second
    first, second = _from_the_left(first), _from_the_left(second)
    is_same_shape = (first.name, len(first.operands)) == (second.name, len(second.operands))
    return is_same_shape and all(map(are_alike, first.operands, second.operands))


def in_one_spelling(tree: Tree) -> str:
    """Writes a tree out so that formulas which are alike come out the same."""
    if isinstance(tree, Node):
        name, operands = _from_the_left(tree)
        return f"{name}({','.join(map(in_one_spelling, operands))})"
    return f"{tree:.15g}" if isinstance(tree, float) else f'"{tree}"'


def _from_the_left(node: Node) -> Node:
    """Regroups a+(b-c) as (a+b)-c, and likewise a*(b/c)."""
    while len(node.operands) == 2 and isinstance(right := node.operands[1], Node):
        if right.name not in _REGROUPS.get(node.name, ()):
            break
        left = Node(node.name, (node.operands[0], right.operands[0]))
        node = Node(right.name, (left, right.operands[1]))
    return node


def walk(tree: Tree) -> Iterator[Tree]:
    """Yields a tree and everything in it, each operator before its operands."""
    yield tree
    if isinstance(tree, Node):
        for operand in tree.operands:
            yield from walk(operand)
