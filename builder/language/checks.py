"""The form of a check: a table with a figure for each row, and a test of it."""

from collections.abc import Callable

from builder.language.axes import Axis, Edge
from builder.language.definition import Check, Options
from builder.language.formula import SELF, Formula, cases, when
from builder.language.quantities import COUNT, Unit, UnitBy

FIGURE, FLAG = "Figure", "Flagged (1 = yes)"
_CHECK_COLUMNS = Axis("the figure and its test", [FIGURE, FLAG])


def as_check(check: Check, unit: Unit, rows: Edge = "") -> Options:
    """Returns the options that declare a table as a check. Make its formula with `tested`."""
    units = UnitBy(_CHECK_COLUMNS, lambda column: unit if column == FIGURE else COUNT, unit.name)
    return Options(rows=rows, columns=_CHECK_COLUMNS, unit=units, check=check)


def tested(figure: Formula, is_flagged: Callable[[Formula], Formula]) -> Formula:
    """Returns a check's formula: a column for the figure, and one that is 1 where it is flagged."""
    return cases({FIGURE: figure, FLAG: when(is_flagged(SELF[FIGURE]), 1, 0)})
