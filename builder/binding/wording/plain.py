"""Edition 2's words for a formula: the thing first, and then what is done to it."""

import re

from builder.binding.wording.literal import PHRASE, LiteralWords
from builder.language.axes import Link
from builder.language.formula import Call, Formula, Literal, Table, Total
from builder.language.operations import ADDITION, ATOM, COMPARISON, OPERATIONS, PRODUCT
from builder.language.quantities import UnitBy


class PlainWords(LiteralWords):
    def capitalised(self, line: str) -> str:
        """Gives a line a leading capital, unless it starts with a symbol such as kW."""
        return line if re.match("[a-z][A-Z]", line) else super().capitalised(line)

    def said(self, formula: Formula) -> tuple[str, int]:
        def part(n: int, binding: int = ADDITION) -> str:
            return self.bracketed(formula.parts[n], binding)

        match formula:
            case Total():
                over = formula.over.name
                over = f"the {over} of this {formula.within.words}" if formula.within else over
                if formula.reduction == "MIN":
                    return f"the lowest {part(0, PRODUCT)} among {over}", PHRASE
                if test := self._test(formula.parts[0]):
                    return f"the number of {over} where {test}", PHRASE
                return f"{part(0)}, added up over {over}", PHRASE
            case Call(operation="IF", parts=(test, _, Call(operation="IF") as rest)):
                return f"{part(1)} if {self.said(test)[0]}; {self.said(rest)[0]}", PHRASE
            case Call(operation="IF", parts=(test, _, _)):
                return f"{part(1)} if {self.said(test)[0]}; otherwise {part(2)}", PHRASE
            case Call(operation=">", parts=(flags, Literal(value=0.0))) if self._test(flags):
                return str(self._test(flags)), COMPARISON
            case Call(operation="*", parts=(flag, figure)) if self._test(flag) and not self._test(
                figure
            ):
                return f"{part(1)} where {self._test(flag)}", PHRASE
            case Call(operation="*", parts=(first, second)) if first is second:
                return f"{part(0, ATOM)} squared", ATOM
            case Call(operation="ROUND", parts=(_, Table())):
                return f"{part(0)}, rounded to its {part(1, ATOM)}", PHRASE
            case Call(operation="ROUND"):
                return f"{part(0)}, rounded to {part(1, ATOM)} places", PHRASE
        return super().said(formula)

    def _test(self, formula: Formula, within: str = "") -> str | None:
        """Formulas multiply comparisons for "and", and add them for "or"."""
        if not isinstance(formula, Call):
            return None
        if OPERATIONS[formula.operation].precedence == COMPARISON:
            return self.said(formula)[0]
        word = {"*": "and", "+": "or"}.get(formula.operation)
        tests = [self._test(part, word) for part in formula.parts] if word else [None]
        if None in tests:
            return None
        joined = f" {word} ".join(map(str, tests))
        return joined if within in ("", word) else f"({joined})"

    def named(self, table: Table) -> str:
        shape, unit = self.scope[table.name], self.scope[table.name].definition.unit
        if shape is self.table and not table.selectors:
            return "this row's figures"
        labels = [s for s in table.selectors if not isinstance(s, Link)]
        if shape is self.table or table.alias or not isinstance(unit, UnitBy):
            return super().named(table)
        # Where each row or column has its own unit, its label says more than the table's title.
        measure = next(
            (s for s in labels if shape.dimension_with(s) == (unit.axis and unit.axis.root, s)),
            None,
        )
        if measure is None:
            return super().named(table)
        others = [
            f"its {s.words}" if isinstance(s, Link) else shape.caption(s)
            for s in table.selectors
            if s != measure
        ]
        of = f" for {', '.join(others)}" if others else ""
        return f"“{shape.caption(measure)}”{of} [{shape.number}]"
