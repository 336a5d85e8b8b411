"""The language that rules are written in. A formula names tables, never cells."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias

from builder.errors import RuleError
from builder.language.axes import Axis, Link, Pairs
from builder.language.blame import SourceLine, caller
from builder.language.quantities import Range

Operand: TypeAlias = "Formula | float | str"


class Formula:
    """An expression over whole tables. Arithmetic and comparisons build larger ones."""

    parts: tuple[Formula, ...] = ()

    def with_parts(self, parts: Sequence[Formula]) -> Formula:
        """Returns a copy of this formula with other operands, or itself if given none."""
        if not parts:
            return self
        changed = copy.copy(self)
        changed.parts = tuple(parts)
        return changed

    def __copy__(self) -> Formula:
        """Copies it several times faster than the general way, since a model makes thousands."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def __add__(self, other: Operand) -> Formula:
        return Call("+", self, other)

    def __radd__(self, other: float) -> Formula:
        return Call("+", other, self)

    def __sub__(self, other: Operand) -> Formula:
        return Call("-", self, other)

    def __rsub__(self, other: float) -> Formula:
        return Call("-", other, self)

    def __mul__(self, other: Operand) -> Formula:
        return Call("*", self, other)

    def __rmul__(self, other: float) -> Formula:
        return Call("*", other, self)

    def __truediv__(self, other: Operand) -> Formula:
        return Call("/", self, other)

    def __rtruediv__(self, other: float) -> Formula:
        return Call("/", other, self)

    def __pow__(self, other: Operand) -> Formula:
        return Call("^", self, other)

    def __rpow__(self, other: float) -> Formula:
        return Call("^", other, self)

    def __mod__(self, other: Operand) -> Formula:
        return Call("MOD", self, other)

    def __neg__(self) -> Formula:
        return Call("negate", self)

    def __abs__(self) -> Formula:
        return Call("ABS", self)

    def __lt__(self, other: Operand) -> Formula:
        return Call("<", self, other)

    def __gt__(self, other: Operand) -> Formula:
        return Call(">", self, other)

    def __le__(self, other: Operand) -> Formula:
        return Call("<=", self, other)

    def __ge__(self, other: Operand) -> Formula:
        return Call(">=", self, other)

    def __eq__(self, other: Operand) -> Formula:  # type: ignore[override]
        return Call("=", self, other)

    def __ne__(self, other: Operand) -> Formula:  # type: ignore[override]
        return Call("<>", self, other)

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise RuleError(
            "a formula has no value until a workbook calculates it, so Python's if, and, or, "
            "min and max cannot test it. Use when(), lesser() or greater()"
        )


class Literal(Formula):
    """A number or a piece of text in a formula."""

    def __init__(self, value: float | str) -> None:
        self.value = value if isinstance(value, str) else float(value)


class Table(Formula):
    """A table's cell for the same members as the cell being calculated.

    `table["Label"]` fixes one axis, and `table[LINK]` follows a link along one.
    """

    def __init__(self, name: str, unit: str = "", alias: str | None = None) -> None:
        # `alias` is the label of the row or column, where a rule asked for just that part.
        self.name, self.unit, self.alias = name, unit, alias
        self.selectors: tuple[str | Link, ...] = ()
        self.may_be_empty = False

    def __getitem__(self, selectors: str | Link | tuple[str | Link, ...]) -> Table:
        added = selectors if isinstance(selectors, tuple) else (selectors,)
        if not all(isinstance(selector, str | Link) for selector in added):
            raise RuleError(f"pick from {self.name} by a label or a link, not by position or axis")
        picked = copy.copy(self)
        picked.selectors = self.selectors + added
        return picked

    def or_zero(self) -> Table:
        """Reads a cell that does not apply as 0, where otherwise that would be refused."""
        lenient = copy.copy(self)
        lenient.may_be_empty = True
        return lenient


# The table being defined.
SELF = Table("")


class Call(Formula):
    """One of the operators or functions in `OPERATIONS`, with its operands."""

    def __init__(self, operation: str, *operands: Operand) -> None:
        self.operation = operation
        self.parts = tuple(map(as_formula, operands))


class Total(Formula):
    """A sum or a minimum along an axis. `total` and `least` make one."""

    def __init__(
        self, term: Formula, over: Axis[Any] | Pairs, within: Link | None, reduction: str = "SUM"
    ) -> None:
        self.parts, self.over, self.within, self.reduction = (term,), over, within, reduction


class Own(Formula):
    """A part of a total's term that is read for the cell being calculated. `own` makes one."""

    def __init__(self, formula: Formula) -> None:
        self.parts = (formula,)


class Worded(Formula):
    """A formula with its own words. `worded` makes one."""

    def __init__(self, formula: Formula, words: str) -> None:
        self.parts, self.words = (formula,), words


class Fold(Formula):
    """A step that is repeated for each member of an axis. `fold` makes one."""

    def __init__(
        self, over: Axis[Any], start: Formula, step: Callable[[Formula, str], Formula]
    ) -> None:
        self.parts, self.over, self.step = (start,), over, step


class Has:
    """A condition for `cases`: the cells for which another table has one."""

    def __init__(self, table: Table) -> None:
        self.table = table


class _Otherwise:
    """The type of OTHERWISE, the condition that every cell meets."""


OTHERWISE = _Otherwise()
Test: TypeAlias = "Axis[Any] | Pairs | Has | str"
Condition: TypeAlias = "Test | tuple[Test, ...] | _Otherwise"


class Cases(Formula):
    """A formula for each part of a table. `cases` makes one."""

    def __init__(self, branches: Mapping[Any, Operand], source_line: SourceLine) -> None:
        self.source_line = source_line
        self.conditions: tuple[Condition, ...] = tuple(branches)
        self.parts = tuple(map(as_formula, branches.values()))


class Constants(Formula):
    """Figures that the method fixes. `constants` makes one."""

    def __init__(self, value_for: Callable[..., float | str]) -> None:
        self.value_for = value_for


class Entry(Formula):
    """Cells that the user types in: numbers in the range `allowed`, or with no range text."""

    def __init__(
        self, allowed: Range | None, default: Callable[..., float | str] | None, file: str = ""
    ) -> None:
        """Makes an entry. `file` is the module of rules that gave it a number as its default."""
        self.allowed, self.default, self.file = allowed, default, file


# In `cases`, leaves cells empty.
NOTHING = Formula()


def as_formula(operand: Operand) -> Formula:
    """Wraps a number or text as a formula, and refuses anything that is none of the three."""
    if isinstance(operand, Formula):
        return operand
    if isinstance(operand, str) or (isinstance(operand, int | float) and math.isfinite(operand)):
        return Literal(operand)
    found = "nothing (is a return missing?)" if operand is None else repr(operand)
    raise RuleError(f"expected a formula or a number, found {found}")


def ratio(numerator: Operand, denominator: Operand, otherwise: Operand = 0) -> Formula:
    """A division that gives `otherwise` where the denominator is 0."""
    return Call("ratio", numerator, denominator, otherwise)


def when(test: Formula, then: Operand, otherwise: Operand) -> Formula:
    """A choice that depends on the figures. For one that depends on labels, use `cases`."""
    if not isinstance(test, Formula):
        raise RuleError("when() tests a comparison of tables. To choose by label, use cases()")
    return Call("IF", test, then, otherwise)


def greater(first: Operand, second: Operand) -> Formula:
    """The greater of two figures."""
    return Call("MAX", first, second)


def lesser(first: Operand, second: Operand) -> Formula:
    """The lesser of two figures."""
    return Call("MIN", first, second)


def rounded(number: Operand, places: Operand) -> Formula:
    """Rounds to decimal places, with ties going away from zero."""
    return Call("ROUND", number, places)


def digits_in(text: Table, start: int, length: int) -> Formula:
    """The number that some characters of a text input spell, counting from 1, or else 0."""
    return Call("IFERROR", Call("VALUE", Call("MID", text, start, length)), 0)


def total(term: Formula, over: Axis[Any] | Pairs, within: Link | None = None) -> Formula:
    """A sum along an axis, leaving out terms with a factor that does not apply.

    With `within`, only members that the link takes to the same place as this cell are added.
    """
    return Total(as_formula(term), over, within)


def least(term: Formula, over: Axis[Any] | Pairs, within: Link | None = None) -> Formula:
    """The least of the terms that `total` would add up, or 0 if there are none."""
    return Total(as_formula(term), over, within, "MIN")


def own(formula: Formula) -> Formula:
    """Inside `total`, the figure for the cell being calculated instead of for each term."""
    return Own(formula)


def cases(branches: Mapping[Any, Operand]) -> Formula:
    """A formula for each part of a table. A cell takes the first whose condition it meets.

    A condition is a view of an axis, a label, a tuple of these that must all hold, or OTHERWISE.
    """
    if any(condition is OTHERWISE for condition in list(branches)[:-1]):
        raise RuleError("OTHERWISE must come last in cases(): no case after it is ever reached")
    return Cases(branches, caller())


def fold(over: Axis[Any], start: Operand, step: Callable[[Formula, str], Formula]) -> Formula:
    """Applies `step(result so far, label)` for each member of an axis in turn."""
    return Fold(over, as_formula(start), step)


def worded(formula: Formula, words: str) -> Formula:
    """Gives a formula its own words, where spelling it out would hide its meaning."""
    return Worded(formula, words)


def substituted(formula: Formula, table: Table, replacement: Formula) -> Formula:
    """The formula with something else wherever it reads this table."""
    if isinstance(formula, Table):
        return replacement if formula.name == table.name else formula
    return formula.with_parts([substituted(part, table, replacement) for part in formula.parts])


def unrounded(formula: Formula) -> Formula:
    """What a formula that ends in `rounded` gives just before that."""
    if not (isinstance(formula, Call) and formula.operation == "ROUND"):
        raise RuleError("unrounded() needs a formula whose last step is rounded()")
    return formula.parts[0]


def constants(value_for: Callable[..., float | str]) -> Formula:
    """Figures that the method fixes. The function gets each cell's row and column members."""
    return Constants(value_for)


def entry(allowed: Range, default: float | None = None) -> Formula:
    """Numbers that the user types. With a default, a data file may leave them out."""
    if default is not None and not allowed.admits(default):
        raise RuleError(f"its default of {default} is not {allowed}")
    if default is None:
        return Entry(allowed, None)
    return Entry(allowed, lambda *members: float(default), file=caller()[0])


def sparse_entry(allowed: Range) -> Formula:
    """Numbers that the user may type, in a table that is mostly left empty."""
    return Entry(allowed, lambda *members: "")


def text_entry(default: Callable[..., str] | None = None) -> Formula:
    """Text that the user types. The default fills a column that a data file leaves empty."""
    return Entry(None, default)
