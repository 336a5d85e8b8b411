"""Says a formula in words, with each table's title and number."""

from collections.abc import Mapping, Sequence

from builder.binding.bound_table import FORMULA, Block, BoundTable
from builder.binding.branching import THE_REST
from builder.binding.shape import TableShape
from builder.labels import exact, in_sentence
from builder.language.axes import Link
from builder.language.formula import (
    Call,
    Constants,
    Entry,
    Formula,
    Literal,
    Own,
    Table,
    Total,
    Worded,
)
from builder.language.operations import ADDITION, ATOM, COMPARISON, OPERATIONS, PRODUCT

# Phrases such as "a if b, otherwise c" bind more loosely than any operator.
_PHRASE = COMPARISON - 1


def block_words(table: BoundTable) -> list[str]:
    return [_said(block.formula, table.scope)[0] for block in table.blocks]


def explanation(table: BoundTable, words: Sequence[str]) -> list[str]:
    """Its formulas in these words, a line for each, after the cells that it is for."""
    alike: dict[str, list[Block]] = {}
    for block, said in zip(table.blocks, words, strict=True):
        alike.setdefault(said if block.kind != FORMULA else f"= {said}", []).append(block)
    lines = [f"{_where(blocks)}: {said}".removeprefix(": ") for said, blocks in alike.items()]
    return [line[0].upper() + line[1:].replace(": = ", " = ", 1) for line in lines]


def _where(blocks: Sequence[Block]) -> str:
    """The conditions of blocks that read alike: what they share, or else each of them."""
    # Cases are read in order, so "the rest" adds nothing before a narrower condition.
    each = [
        [c for c in block.conditions if c != THE_REST or c == block.conditions[-1]]
        for block in blocks
    ]
    shared = [c for c in each[0] if all(c in conditions for conditions in each)]
    return ", ".join(shared) or "; ".join(dict.fromkeys(map(", ".join, each)))


def _said(formula: Formula, scope: Mapping[str, TableShape]) -> tuple[str, int]:
    def part(n: int, binding: int) -> str:
        words, precedence = _said(formula.parts[n], scope)
        return words if precedence >= binding else f"({words})"

    match formula:
        case Literal(value=str(text)):
            return f'"{text}"', ATOM
        case Literal(value=float(number)):
            return exact(number).replace("-", "−"), ATOM
        case Entry():
            return f"enter {formula.allowed or 'text'}", ATOM
        case Constants():
            return "fixed by the method", ATOM
        case Table():
            return _table(formula, scope), ATOM
        case Worded():
            return formula.words, _PHRASE
        case Own():
            return f"this row's {part(0, ATOM)}", ATOM
        case Total():
            within = f" with the same {formula.within.words}" if formula.within else ""
            what = "least" if formula.reduction == "MIN" else "sum"
            return f"the {what} over {formula.over.name}{within} of {part(0, PRODUCT)}", _PHRASE
        case Call(operation="ratio"):
            division, otherwise = f"{part(0, PRODUCT)} ÷ {part(1, PRODUCT + 1)}", part(2, ATOM)
            if otherwise == "0":
                return division, PRODUCT
            return f"{division}, or {otherwise} if that divides by 0", _PHRASE
        case Call(operation="ROUND", parts=(_, Table())):
            return f"{part(0, PRODUCT)} rounded to its {part(1, ATOM)}", _PHRASE
        case Call(operation="negate"):
            return f"−{part(0, ATOM)}", ADDITION
    assert isinstance(formula, Call)
    precedence, words = OPERATIONS[formula.operation]
    if precedence == ATOM:
        binding = COMPARISON if formula.operation == "IF" else PRODUCT
        return words.format(*(part(n, binding) for n in range(len(formula.parts)))), _PHRASE
    return f"{part(0, precedence)} {words} {part(1, precedence + 1)}", precedence


def _table(table: Table, scope: Mapping[str, TableShape]) -> str:
    shape = scope[table.name]
    selectors = table.selectors[1:] if table.alias else table.selectors
    picks = [f"its {s.words}" if isinstance(s, Link) else shape.caption(s) for s in selectors]
    if shape is scope[""] and not table.alias:
        named = table.selectors and not any(isinstance(s, Link) for s in selectors)
        return f"“{', '.join(picks)}”" if named else f"this table's figure for {', '.join(picks)}"
    name = in_sentence(shape.caption(table.alias) if table.alias else shape.title)
    return f"{name}{' for ' if picks else ''}{', '.join(picks)} [{shape.number}]"
