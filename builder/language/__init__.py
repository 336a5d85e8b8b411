"""The language that rules are written in. Rule modules import only the names given here."""

from builder.language.amendment import Amendment, Reports, Texts
from builder.language.axes import Axis, Divider, Members, Pairs
from builder.language.checks import FIGURE, FLAG, as_check, tested
from builder.language.definition import (
    FAILURE,
    NOTE,
    WARNING,
    Cause,
    Chart,
    Check,
    Declarations,
    Options,
    Reading,
    Renewal,
    Sheet,
)
from builder.language.formula import (
    NOTHING,
    OTHERWISE,
    SELF,
    Formula,
    Has,
    Table,
    cases,
    constants,
    digits_in,
    entry,
    fold,
    greater,
    least,
    lesser,
    own,
    ratio,
    rounded,
    sparse_entry,
    substituted,
    text_entry,
    total,
    unrounded,
    when,
    worded,
)
from builder.language.methodology import ExampleInput, Methodology, Roles
from builder.language.quantities import COUNT, DUST, TEXT, Range, Unit, UnitBy
from builder.language.rule_sets import AMENDMENTS
from builder.language.text import (
    as_text,
    first_word,
    is_filled,
    joined,
    last_word,
    length,
    replaced,
    tidied,
)

__all__ = [
    "AMENDMENTS", "COUNT", "DUST", "FAILURE", "FIGURE", "FLAG", "NOTE", "NOTHING", "OTHERWISE",
    "SELF", "TEXT", "WARNING",
    "Amendment", "Axis", "Cause", "Chart", "Check", "Declarations", "Divider", "ExampleInput",
    "Formula", "Has", "Members", "Methodology", "Options", "Pairs", "Range", "Reading", "Renewal",
    "Reports", "Roles", "Sheet", "Table", "Texts", "Unit", "UnitBy",
    "as_check", "cases", "constants", "digits_in", "entry", "fold", "greater", "least", "lesser",
    "own", "ratio", "rounded", "sparse_entry", "substituted", "tested", "text_entry", "total",
    "unrounded", "when", "worded",
    "as_text", "first_word", "is_filled", "joined", "last_word", "length", "replaced", "tidied",
]  # fmt: skip
