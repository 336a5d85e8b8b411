"""Edition 3's words for a formula, which leave an auditor nothing to guess."""

from builder.binding.bound_table import BoundTable
from builder.binding.branching import HasFigure
from builder.binding.wording.literal import PHRASE
from builder.binding.wording.plain import PlainWords
from builder.labels import in_sentence
from builder.language.axes import Link
from builder.language.formula import Call, Formula, Literal, Own, Table, Total
from builder.language.operations import ATOM, POWER, PRODUCT


class ExplicitWords(PlainWords):
    """Names each table in full, and brackets whatever a phrase applies to."""

    def __init__(self, table: BoundTable) -> None:
        # Inside a sum: the tables that it reads both for the cell itself and for each term.
        self._read_both_ways: set[str] = set()
        super().__init__(table)

    def condition(self, words: str) -> str:
        return (
            f"where {self.named(words.table)} has a figure"
            if isinstance(words, HasFigure)
            else words
        )

    def said(self, formula: Formula) -> tuple[str, int]:
        def part(n: int, binding: int = PRODUCT) -> str:
            return self.bracketed(formula.parts[n], binding)

        match formula:
            case Literal(value=float(number)) if number >= 10_000 and number.is_integer():
                return f"{number:,.0f}", ATOM
            case Total():
                outer, self._read_both_ways = self._read_both_ways, _own_tables(formula)
                words = self._sum(formula)
                self._read_both_ways = outer
                return words, PHRASE
            case Own(parts=(Table() as table,)):
                return self._with_picks(table, ["this cell"]), ATOM
            # ÷ gives 0 for a divisor of 0, which is all one where the divisor is a constant.
            case Call(operation="/", parts=(_, Literal())):
                return f"{part(0)} ÷ {part(1, ATOM)}", PRODUCT
            case Call(operation="/"):
                return f"{part(0, ATOM)} divided by {part(1, ATOM)}", PHRASE
            case Call(operation="^"):
                return f"{part(0, ATOM)} to the power of {part(1, ATOM)}", POWER
            case Call(operation="ABS"):
                return f"the size of {part(0, ATOM)}", PHRASE
            case Call(operation="ROUND", parts=(_, Table())):
                return f"{part(0)}, rounded to its {part(1, ATOM)}", PHRASE
        return super().said(formula)

    def _sum(self, total: Total) -> str:
        over = f"this {total.within.words}'s {total.over.name}" if total.within else total.over.name
        term = self.bracketed(total.parts[0], PRODUCT)
        if total.reduction == "MIN":
            return f"the lowest {term} among {over}"
        if test := self._test(total.parts[0]):
            return f"the number of {over} where {test}"
        return f"{term}, added up over {over}"

    def named(self, table: Table) -> str:
        return self._with_picks(table, ["each term"] if table.name in self._read_both_ways else [])

    def _with_picks(self, table: Table, more: list[str]) -> str:
        shape = self.scope[table.name]
        selectors = table.selectors[1:] if table.alias else table.selectors
        picks = [
            f"its {s.words}" if isinstance(s, Link) else f"“{shape.caption(s)}”" for s in selectors
        ]
        said = " and ".join([*picks, *more])
        if shape is self.table and not table.alias:
            if any(isinstance(s, Link) for s in selectors) or more:
                return f"this table's figure for {said}"
            if len(picks) == 2:
                return f"this table's {picks[1]} for {picks[0]}"
            return f"this table's {said}" if said else "this row's figures"
        name = in_sentence(shape.caption(table.alias) if table.alias else shape.title)
        return f"{name} for {said} [{shape.number}]" if said else f"{name} [{shape.number}]"


def _own_tables(formula: Formula) -> set[str]:
    if isinstance(formula, Own) and isinstance(formula.parts[0], Table):
        return {formula.parts[0].name}
    return set().union(*map(_own_tables, formula.parts))
