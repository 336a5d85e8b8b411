"""The form of a plausibility check: named ratios, each with its usual range."""

from collections.abc import Mapping
from typing import NamedTuple

from builder.language import (
    COUNT,
    FIGURE,
    FLAG,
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
_UNUSUAL = "{} is outside the usual range of {} to {}. Look at {}."


def as_usual_check(name: str, usual: Mapping[str, Usual]) -> Options:
    unit = UnitBy(_COLUMNS, lambda column: _UNITS.get(column, _FIGURES))
    check = Check(WARNING, _UNUSUAL, name)
    return Options(rows=Axis("ratios", usual), columns=_COLUMNS, unit=unit, check=check)


def tested_as_usual(usual: Mapping[str, Usual], *figures: Formula) -> Formula:
    """The figures come in the order of their ranges."""

    def look_at(label: str, _: str) -> str:
        return f"table{'s' * (' ' in usual[label].tables)} {usual[label].tables}"

    is_outside = (SELF[FIGURE] < SELF[_LOW]) + (SELF[FIGURE] > SELF[_HIGH])
    unless_zero = when(is_outside * (SELF[FIGURE] != 0) > 0, 1, 0)
    return cases(
        {
            FIGURE: cases(dict(zip(usual, figures, strict=True))),
            _LOW: constants(lambda label, _: usual[label].low),
            _HIGH: constants(lambda label, _: usual[label].high),
            _LOOK_AT: constants(look_at),
            **{label: unless_zero for label, limits in usual.items() if limits.may_be_zero},
            FLAG: when(is_outside > 0, 1, 0),
        }
    )
