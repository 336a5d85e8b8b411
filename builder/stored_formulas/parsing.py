"""Parses cell formulas, so that two spellings of one formula compare equal."""

from collections.abc import Callable, Iterator
from math import isclose
from typing import NamedTuple, TypeAlias

from builder.files.references import CellRange, range_of, rewrite_references, tokens_of

_BINDING = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2}
_BINDING |= {"+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_REGROUPS = {"+": ("+", "-"), "*": ("*", "/"), "&": ("&",)}
# The largest relative change to a number when a spreadsheet cuts it to 15 digits.
FIFTEEN_DIGITS = 1e-14


class Node(NamedTuple):
    """An operator or a function, with its operands."""

    name: str
    operands: tuple["Tree", ...]


Tree: TypeAlias = Node | CellRange | float | str


def with_plain_references(formula: str, home: str) -> str:
    """Rewrites each reference in capitals, with its sheet, and with no dollar signs."""
    return rewrite_references(formula, lambda reference: str(range_of(reference, home)))


def parse(formula: str, home: str) -> Tree | None:
    """Parses a formula on the sheet `home` into a tree.

    Returns None if the formula has defined names, error values or other syntax that no rule uses.
    """
    tokens = list(tokens_of(formula.removeprefix("=")))[::-1]

    def take(symbol: str) -> bool:
        """Consumes the next token if it is this symbol, and returns whether it was."""
        return bool(tokens) and tokens[-1]["symbol"] == symbol and bool(tokens.pop())

    def operand() -> Tree:
        token = tokens.pop()
        if token["reference"]:
            return range_of(token, home)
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
        """Parses operands joined by operators whose precedence is at least `least`."""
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


def move_references(tree: Tree, move: Callable[[CellRange], CellRange]) -> Tree:
    """Returns the tree with each of its references passed through `move`."""
    if isinstance(tree, Node):
        return Node(tree.name, tuple(move_references(operand, move) for operand in tree.operands))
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
    """Returns a standard text for a parsed formula, so that alike formulas have equal text."""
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
