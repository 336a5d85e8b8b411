"""Everything that a rule module needs from the builder."""

from builder.model.amendment import Amendment
from builder.model.axes import Axis, Divider, Pairs
from builder.model.checks import as_check, tested
from builder.model.definition import FAILURE, NOTE, WARNING, Chart, Check, Reading, Sheet
from builder.model.formula import (
    NOTHING,
    OTHERWISE,
    SELF,
    Formula,
    Has,
    Table,
    cases,
    constants,
    entry,
    fold,
    greater,
    lesser,
    own,
    ratio,
    rounded,
    text_entry,
    total,
    when,
    worded,
)
from builder.model.methodology import Figure, Methodology, Roles
from builder.model.quantities import COUNT, TEXT, Range, Unit, UnitBy

__all__ = [
    "COUNT", "FAILURE", "NOTE", "NOTHING", "OTHERWISE", "SELF", "TEXT", "WARNING",
    "Amendment", "Axis", "Chart", "Check", "Divider", "Figure", "Formula", "Has", "Methodology",
    "Pairs", "Range", "Reading", "Roles", "Sheet", "Table", "Unit", "UnitBy",
    "as_check", "cases", "constants", "entry", "fold", "greater", "lesser", "own", "ratio",
    "rounded", "tested", "text_entry", "total", "when", "worded",
]  # fmt: skip
