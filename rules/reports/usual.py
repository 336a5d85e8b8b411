"""The form of a plausibility check: named ratios, each with its usual range."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from builder.language import (
    COUNT,
    FIGURE,
    FLAG,
    OTHERWISE,
    SELF,
    TEXT,
    WARNING,
    Axis,
    Check,
    Formula,
    Options,
    Unit,
    UnitBy,
    cases,
    constants,
    when,
)


class Usual(NamedTuple):
    low: float
    high: float
    # The numbers of the input tables that the ratio comes from.
    tables: str
    # Some DNOs have none of it, so 0 is no slip.
    may_be_zero: bool = False


_LOW, _HIGH, _LOOK_AT = "Lowest usual", "Highest usual", "Look at"
_COLUMNS = Axis("the figure and its test", [FIGURE, _LOW, _HIGH, _LOOK_AT, FLAG])
_FIGURES = Unit("as labelled", "[>=1000]#,##0;[>=10]0.0;0.000")
_UNITS = {_LOOK_AT: TEXT._replace(width=24), FLAG: COUNT}
_UNUSUAL = " is outside the usual range of {} to {}. Look at {}."


def as_usual_check(
    name: str, rows: Axis[Any] | Mapping[str, Usual], unit_words: str = ""
) -> Options:
    unit = UnitBy(_COLUMNS, lambda column: _UNITS.get(column, _FIGURES))
    axis = rows if isinstance(rows, Axis) else Axis("ratios", rows)
    return Options(
        rows=axis,
        columns=_COLUMNS,
        unit=unit,
        check=Check(WARNING, "{}" + unit_words + _UNUSUAL, name),
    )


def within_range(
    figure: Formula, usual: Callable[[Any], Usual], may_be_zero: Iterable[Axis[Any] | str]
) -> Formula:
    def look_at(row: Any, _: str) -> str:
        tables = usual(row).tables
        return f"table {tables}" if tables.isdecimal() else f"tables {tables}"

    is_outside = (SELF[FIGURE] < SELF[_LOW]) + (SELF[FIGURE] > SELF[_HIGH])
    unless_zero = when(is_outside * (SELF[FIGURE] != 0) > 0, 1, 0)
    return cases(
        {
            FIGURE: figure,
            _LOW: constants(lambda row, _: usual(row).low),
            _HIGH: constants(lambda row, _: usual(row).high),
            _LOOK_AT: constants(look_at),
            FLAG: cases(
                {**dict.fromkeys(may_be_zero, unless_zero), OTHERWISE: when(is_outside > 0, 1, 0)}
            ),
        }
    )


def tested_as_usual(usual: Mapping[str, Usual], *figures: Formula) -> Formula:
    """The figures come in the order of their ranges."""
    may_be_zero = [label for label, limits in usual.items() if limits.may_be_zero]
    return within_range(
        cases(dict(zip(usual, figures, strict=True))), usual.__getitem__, may_be_zero
    )
