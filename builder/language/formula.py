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
        """Returns a shallow copy. A model makes thousands, and the default way is much slower."""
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
    """A reference to a table, which reads the cell that lines up with the one being calculated.

    `table["Label"]` reads a fixed row or column instead, and `table[LINK]` reads the row or column
    that a link leads to.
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
        """Returns a reference that reads a cell which does not apply as 0, and not as a mistake."""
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
    """A formula with a hand-written description. `worded` makes one."""

    def __init__(self, formula: Formula, words: str) -> None:
        self.parts, self.words = (formula,), words


class Fold(Formula):
    """A step that is repeated for each member of an axis. `fold` makes one."""

    def __init__(
        self, over: Axis[Any], start: Formula, step: Callable[[Formula, str], Formula]
    ) -> None:
        self.parts, self.over, self.step = (start,), over, step


class Has:
    """A condition for `cases`, met by each cell whose matching cell in another table applies."""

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
    """Cells that the user types in: numbers in the range `allowed`, or text if that is None."""

    def __init__(
        self, allowed: Range | None, default: Callable[..., float | str] | None, file: str = ""
    ) -> None:
        """Makes an entry. `default` gives a cell's value where the user's file has none.

        `file` is the rules file that set a default figure, so that a warning can name it.
        """
        self.allowed, self.default, self.file = allowed, default, file


# In `cases`, leaves cells empty.
NOTHING = Formula()


def as_formula(operand: Operand) -> Formula:
    """Returns a number, a text or a formula as a formula. Raises RuleError for anything else."""
    if isinstance(operand, Formula):
        return operand
    if isinstance(operand, str) or (isinstance(operand, int | float) and math.isfinite(operand)):
        return Literal(operand)
    found = "nothing (is a return missing?)" if operand is None else repr(operand)
    raise RuleError(f"expected a formula or a number, found {found}")


def ratio(numerator: Operand, denominator: Operand, otherwise: Operand = 0) -> Formula:
    """Returns a formula for a division, which gives `otherwise` where the denominator is 0."""
    return Call("ratio", numerator, denominator, otherwise)


def when(test: Formula, then: Operand, otherwise: Operand) -> Formula:
    """Returns a formula that gives `then` where the test holds, and `otherwise` elsewhere.

    The test depends on figures. To choose by a cell's labels, use `cases`.
    """
    if not isinstance(test, Formula):
        raise RuleError("when() tests a comparison of tables. To choose by label, use cases()")
    return Call("IF", test, then, otherwise)


def greater(first: Operand, second: Operand) -> Formula:
    """Returns a formula for the greater of two figures."""
    return Call("MAX", first, second)


def lesser(first: Operand, second: Operand) -> Formula:
    """Returns a formula for the lesser of two figures."""
    return Call("MIN", first, second)


def rounded(number: Operand, places: Operand) -> Formula:
    """Returns a formula that rounds to some decimal places, with ties going away from zero."""
    return Call("ROUND", number, places)


def digits_in(text: Table, start: int, length: int) -> Formula:
    """Returns a formula for the number in `length` characters of a text, or 0 if there is none.

    `start` counts from 1, so `digits_in(year, 1, 4)` gives 2027 for "2027/28".
    """
    return Call("IFERROR", Call("VALUE", Call("MID", text, start, length)), 0)


def total(term: Formula, over: Axis[Any] | Pairs, within: Link | None = None) -> Formula:
    """Returns a formula that adds up `term` along an axis.

    A term is left out if one of its factors is a cell that does not apply. With `within`, the sum
    covers only the members that the link puts in the same group as the cell being calculated.
    """
    return Total(as_formula(term), over, within)


def least(term: Formula, over: Axis[Any] | Pairs, within: Link | None = None) -> Formula:
    """Returns a formula for the least of the terms that `total` would add, or 0 if none."""
    return Total(as_formula(term), over, within, "MIN")


def own(formula: Formula) -> Formula:
    """Marks a part of a `total` to be read for the cell being calculated, and not for each term.

    For example, `total(size > own(size), over=ROWS)` counts the rows that are larger than this row.
    """
    return Own(formula)


def cases(branches: Mapping[Any, Operand]) -> Formula:
    """Returns a formula that differs by cell: each takes the first branch whose condition it meets.

    A condition is a view of an axis, a label, a `Has`, a tuple of these that must all hold, or
    OTHERWISE.
    """
    if any(condition is OTHERWISE for condition in list(branches)[:-1]):
        raise RuleError("OTHERWISE must come last in cases(): no case after it is ever reached")
    return Cases(branches, caller())


def fold(over: Axis[Any], start: Operand, step: Callable[[Formula, str], Formula]) -> Formula:
    """Returns a formula that applies `step(result so far, label)` for each member of an axis."""
    return Fold(over, as_formula(start), step)


def worded(formula: Formula, words: str) -> Formula:
    """Returns the same formula, to be described by `words` instead of being spelt out."""
    return Worded(formula, words)


def substituted(formula: Formula, table: Table, replacement: Formula) -> Formula:
    """Returns a copy of the formula with `replacement` wherever it reads `table`."""
    if isinstance(formula, Table):
        return replacement if formula.name == table.name else formula
    return formula.with_parts([substituted(part, table, replacement) for part in formula.parts])


def unrounded(formula: Formula) -> Formula:
    """Returns a formula without its final `rounded`. Raises RuleError if it does not end in one."""
    if not (isinstance(formula, Call) and formula.operation == "ROUND"):
        raise RuleError("unrounded() needs a formula whose last step is rounded()")
    return formula.parts[0]


def constants(value_for: Callable[..., float | str]) -> Formula:
    """Returns a formula for figures that the method fixes.

    `value_for` is called with each cell's row and column members, and gives that cell's value.
    """
    return Constants(value_for)


def entry(allowed: Range, default: float | None = None) -> Formula:
    """Declares cells in which the user types numbers. With a default, a file may leave them out."""
    if default is not None and not allowed.admits(default):
        raise RuleError(f"its default of {default} is not {allowed}")
    if default is None:
        return Entry(allowed, None)
    return Entry(allowed, lambda *members: float(default), file=caller()[0])


def sparse_entry(allowed: Range) -> Formula:
    """Declares cells in which the user may type numbers, but which are mostly left empty."""
    return Entry(allowed, lambda *members: "")


def text_entry(default: Callable[..., str] | None = None) -> Formula:
    """Declares cells in which the user types text. The default fills a column that a file omits."""
    return Entry(None, default)
