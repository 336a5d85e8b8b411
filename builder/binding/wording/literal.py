"""Edition 1's words for a formula, which follow it operation by operation."""

from collections.abc import Sequence, Set

from builder.binding.bound_table import FORMULA, Block, BoundTable
from builder.binding.branching import THE_REST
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
PHRASE = COMPARISON - 1


class LiteralWords:
    def __init__(self, table: BoundTable) -> None:
        self.table, self.scope = table, table.scope
        self.of_blocks = [self.said(block.formula)[0] for block in table.blocks]

    def lines(self, only: Set[int] | None = None) -> list[str]:
        """Writes a line for each formula, or for each that fills one of these cells."""
        alike: dict[str, list[Block]] = {}
        for block, said in zip(self.table.blocks, self.of_blocks, strict=True):
            if only is None or not only.isdisjoint(block.cells):
                alike.setdefault(said if block.kind != FORMULA else f"= {said}", []).append(block)
        lines = [
            f"{self.where(blocks)}: {said}".removeprefix(": ") for said, blocks in alike.items()
        ]
        return [self.capitalised(line.replace(": = ", " = ", 1)) for line in lines]

    def where(self, blocks: Sequence[Block]) -> str:
        """Says which cells some blocks are for: by the conditions that they share, or by each."""
        # Cases are read in order, so "the rest" adds nothing before a narrower condition.
        each = [
            [
                self.condition(c)
                for c in block.conditions
                if c != THE_REST or c == block.conditions[-1]
            ]
            for block in blocks
        ]
        shared = [c for c in each[0] if all(c in conditions for conditions in each)]
        return ", ".join(shared) or "; ".join(dict.fromkeys(map(", ".join, each)))

    def condition(self, words: str) -> str:
        return words

    def capitalised(self, line: str) -> str:
        return line[0].upper() + line[1:]

    def bracketed(self, formula: Formula, binding: int) -> str:
        words, precedence = self.said(formula)
        return words if precedence >= binding else f"({words})"

    def said(self, formula: Formula) -> tuple[str, int]:
        """Its words, and how tightly they bind."""

        def part(n: int, binding: int) -> str:
            return self.bracketed(formula.parts[n], binding)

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
                return self.named(formula), ATOM
            case Worded():
                return formula.words, PHRASE
            case Own():
                return f"this row's {part(0, ATOM)}", ATOM
            case Total():
                within = f" with the same {formula.within.words}" if formula.within else ""
                what = "least" if formula.reduction == "MIN" else "sum"
                return f"the {what} over {formula.over.name}{within} of {part(0, PRODUCT)}", PHRASE
            case Call(operation="ratio"):
                division, otherwise = f"{part(0, PRODUCT)} ÷ {part(1, PRODUCT + 1)}", part(2, ATOM)
                if otherwise == "0":
                    return division, PRODUCT
                return f"{division}, or {otherwise} if that divides by 0", PHRASE
            case Call(operation="ROUND", parts=(_, Table())):
                return f"{part(0, PRODUCT)} rounded to its {part(1, ATOM)}", PHRASE
            case Call(operation="negate"):
                return f"−{part(0, ATOM)}", ADDITION
        assert isinstance(formula, Call)
        precedence, words = OPERATIONS[formula.operation]
        if precedence == ATOM:
            binding = COMPARISON if formula.operation == "IF" else PRODUCT
            return words.format(*(part(n, binding) for n in range(len(formula.parts)))), PHRASE
        return f"{part(0, precedence)} {words} {part(1, precedence + 1)}", precedence

    def named(self, table: Table) -> str:
        shape = self.scope[table.name]
        selectors = table.selectors[1:] if table.alias else table.selectors
        picks = [f"its {s.words}" if isinstance(s, Link) else shape.caption(s) for s in selectors]
        if shape is self.table and not table.alias:
            named = table.selectors and not any(isinstance(s, Link) for s in selectors)
            return (
                f"“{', '.join(picks)}”" if named else f"this table's figure for {', '.join(picks)}"
            )
        name = in_sentence(shape.caption(table.alias) if table.alias else shape.title)
        return f"{name}{' for ' if picks else ''}{', '.join(picks)} [{shape.number}]"
