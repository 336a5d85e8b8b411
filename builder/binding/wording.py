"""Says a table's formulas in words, which leave an auditor nothing to guess."""

import re
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

from builder.binding.bound_table import FORMULA, Block, BoundTable
from builder.binding.branching import THE_REST, HasFigure
from builder.labels import capitalised, exact, in_sentence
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
from builder.language.operations import ADDITION, ATOM, COMPARISON, OPERATIONS, POWER, PRODUCT

# Phrases such as "a if b; otherwise c" bind more loosely than any operator.
_PHRASE = COMPARISON - 1


# A stored Description has only these words to tell a text input from a numeric one.
ENTER_TEXT = "enter text"
# How a formula in words cites a table, as in [1041]. Pages turn these into links.
TABLE_CITATION = re.compile(r"\[(\d{4})\]")


class Words:
    """A table's formulas in words. Get one from `words_of`, which caches them.

    Each table is named in full, and brackets show what each phrase applies to.
    """

    def __init__(self, table: BoundTable, titles: Mapping[int, str] | None = None) -> None:
        """Puts a table's formulas into words. `titles` overrides titles, by table number."""
        self._table, self._titles = table, titles or {}
        # Inside a sum: the tables that are read with `own`, whose other uses need "for each term".
        self._read_both_ways: set[str] = set()
        self.of_blocks = [self._words_for(block.formula)[0] for block in table.blocks]

    def lines(self, only: Set[int] | None = None) -> list[str]:
        """Returns a line of words for each formula, or for those that fill a cell in `only`."""
        alike: dict[str, list[Block]] = {}
        for block, words in zip(self._table.blocks, self.of_blocks, strict=True):
            if only is None or not only.isdisjoint(block.cells):
                alike.setdefault(words if block.kind != FORMULA else f"= {words}", []).append(block)
        lines = [
            f"{self._where(blocks)}: {words}".removeprefix(": ").replace(": = ", " = ", 1)
            for words, blocks in alike.items()
        ]
        # A symbol such as kW keeps its case.
        return [line if re.match("[a-z][A-Z]", line) else capitalised(line) for line in lines]

    def _where(self, blocks: Sequence[Block]) -> str:
        """Says which cells some blocks cover, by their shared conditions or block by block."""
        # Cases are read in order, so "the rest" adds nothing before a narrower condition.
        each = [
            [
                f"where {self._table_words(c.table)} has a figure"
                if isinstance(c, HasFigure)
                else c
                for c in block.conditions
                if c != THE_REST or c == block.conditions[-1]
            ]
            for block in blocks
        ]
        shared = [c for c in each[0] if all(c in conditions for conditions in each)]
        # In the built-in rules, the shared conditions say enough. In a user's rules they may not.
        shared = [] if self._table.definition.author.lower().endswith(".py") else shared
        return ", ".join(shared) or "; ".join(dict.fromkeys(map(", ".join, each)))

    def _bracketed(self, formula: Formula, binding: int) -> str:
        """Returns a formula's words, in brackets if they bind less tightly than `binding`."""
        words, precedence = self._words_for(formula)
        return words if precedence >= binding else f"({words})"

    def _words_for(self, formula: Formula) -> tuple[str, int]:
        """Returns a formula's words, and how tightly they bind."""
        match formula:
            case Literal(value=str(text)):
                return f'"{text}"', ATOM
            case Literal(value=float(number)):
                is_long = number >= 10_000 and number.is_integer()
                return f"{number:,.0f}" if is_long else exact(number).replace("-", "−"), ATOM
            case Entry():
                return f"enter {formula.allowed}" if formula.allowed else ENTER_TEXT, ATOM
            case Constants():
                return "fixed by the method", ATOM
            case Table():
                return self._table_words(formula), ATOM
            case Worded():
                return formula.words, _PHRASE
            case Own(parts=(Table() as table,)):
                return self._table_words(table, "this cell"), ATOM
            case Own():
                return f"this row's {self._bracketed(formula.parts[0], ATOM)}", ATOM
            case Total():
                outer, self._read_both_ways = self._read_both_ways, _own_tables(formula)
                words, self._read_both_ways = self._sum(formula), outer
                return words, _PHRASE
        assert isinstance(formula, Call)
        return self._call(formula)

    def _call(self, call: Call) -> tuple[str, int]:
        """Returns the words for an operator or a function, and how tightly they bind."""

        def part(n: int, binding: int = ADDITION) -> str:
            return self._bracketed(call.parts[n], binding)

        match call.operation, call.parts:
            # ÷ gives 0 for a divisor of 0. That makes no difference if the divisor is a constant.
            case ("/", (_, Literal())) | ("ratio", (_, _, Literal(value=0.0))):
                return f"{part(0, PRODUCT)} ÷ {part(1, POWER)}", PRODUCT
            case "ratio", _:
                division = f"{part(0, PRODUCT)} ÷ {part(1, POWER)}"
                return f"{division}, or {part(2, ATOM)} if that divides by 0", _PHRASE
            case "/", _:
                return f"{part(0, ATOM)} divided by {part(1, ATOM)}", _PHRASE
            case "^", _:
                return f"{part(0, ATOM)} to the power of {part(1, ATOM)}", POWER
            case "negate", _:
                return f"−{part(0, ATOM)}", ADDITION
            case "ABS", _:
                return f"the size of {part(0, ATOM)}", _PHRASE
            case "ROUND", (_, Table()):
                return f"{part(0, PRODUCT)}, rounded to its {part(1, ATOM)}", _PHRASE
            case "ROUND", _:
                return f"{part(0)}, rounded to {part(1, ATOM)} places", _PHRASE
            case "IF", (test, _, rest):
                is_chain = isinstance(rest, Call) and rest.operation == "IF"
                otherwise = self._words_for(rest)[0] if is_chain else f"otherwise {part(2)}"
                return f"{part(1)} if {self._words_for(test)[0]}; {otherwise}", _PHRASE
            case ">", (flags, Literal(value=0.0)) if self._condition_words(flags):
                return str(self._condition_words(flags)), COMPARISON
            case "*", (flag, figure) if self._condition_words(flag) and not self._condition_words(
                figure
            ):
                return f"{part(1)} where {self._condition_words(flag)}", _PHRASE
            case "*", (first, second) if first is second:
                return f"{part(0, ATOM)} squared", ATOM
        precedence, words = OPERATIONS[call.operation]
        if precedence == ATOM:
            return words.format(*(part(n, PRODUCT) for n in range(len(call.parts)))), _PHRASE
        return f"{part(0, precedence)} {words} {part(1, precedence + 1)}", precedence

    def _condition_words(self, formula: Formula, within: str = "") -> str | None:
        """Returns the words for a condition, or None if the formula is not one.

        A product of comparisons reads as "and", and a sum as "or". `within` is the word that joins
        the enclosing condition, which decides whether brackets are needed.
        """
        if not isinstance(formula, Call):
            return None
        if OPERATIONS[formula.operation].precedence == COMPARISON:
            return self._words_for(formula)[0]
        word = {"*": "and", "+": "or"}.get(formula.operation)
        tests = [self._condition_words(part, word) for part in formula.parts] if word else [None]
        if None in tests:
            return None
        joined = f" {word} ".join(map(str, tests))
        return joined if within in ("", word) else f"({joined})"

    def _sum(self, total: Total) -> str:
        """Returns the words for a sum or other reduction along an axis."""
        over = f"this {total.within.words}'s {total.over.name}" if total.within else total.over.name
        term = self._bracketed(total.parts[0], PRODUCT)
        if total.reduction != "SUM":
            which = "the lowest" if total.reduction == "MIN" else "every"
            return f"{which} {term} among {over}"
        if test := self._condition_words(total.parts[0]):
            return f"the number of {over} where {test}"
        return f"{term}, added up over {over}"

    def _table_words(self, table: Table, whose: str = "") -> str:
        """Returns the words for a reference to a table, such as "flour for its recipe [1041]".

        Inside a sum, `whose` says which figure is meant: "this cell" or "each term".
        """
        whose = whose or ("each term" if table.name in self._read_both_ways else "")
        shape = self._table.scope[table.name]
        selectors = table.selectors[1:] if table.alias else table.selectors
        picks = [
            f"its {s.words}" if isinstance(s, Link) else f"“{shape.caption(s)}”" for s in selectors
        ]
        qualifier = " and ".join(filter(None, [*picks, whose]))
        if shape is self._table and not table.alias:
            if any(isinstance(s, Link) for s in selectors) or whose:
                return f"this table's figure for {qualifier}"
            if len(picks) == 2:
                return f"this table's {picks[1]} for {picks[0]}"
            return f"this table's {qualifier}" if qualifier else "this row's figures"
        title = self._titles.get(shape.number, shape.title)
        name = in_sentence(shape.caption(table.alias) if table.alias else title)
        return (
            f"{name} for {qualifier} [{shape.number}]" if qualifier else f"{name} [{shape.number}]"
        )


words_of = lru_cache(maxsize=512)(Words)


def _own_tables(formula: Formula) -> set[str]:
    """Returns the names of the tables that a formula passes straight to `own`."""
    if isinstance(formula, Own) and isinstance(formula.parts[0], Table):
        return {formula.parts[0].name}
    return set().union(*map(_own_tables, formula.parts))
