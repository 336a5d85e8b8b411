"""Everything that an amendment of your own may use. docs/amend.md has an example of each name."""

from builder.language import (
    FAILURE,
    NOTHING,
    OTHERWISE,
    SELF,
    WARNING,
    Amendment,
    Axis,
    Cause,
    Check,
    Formula,
    Has,
    Pairs,
    Range,
    Renewal,
    Table,
    Unit,
    as_check,
    cases,
    constants,
    entry,
    greater,
    least,
    lesser,
    own,
    ratio,
    rounded,
    sparse_entry,
    substituted,
    tested,
    total,
    unrounded,
    when,
)
from rules.adders import allowing_for, before_last_rounding, inserted, with_parts
from rules.axes.bands import BANDS
from rules.axes.components import (
    CAPACITY,
    COMPONENTS,
    FIXED,
    PRICE_COLUMNS,
    RATE_1,
    RATE_2,
    RATE_3,
    REACTIVE,
    UNIT_RATES,
    UNROUNDED,
    has,
)
from rules.axes.network import ASSET_LEVELS, LEVELS
from rules.axes.residual import GROUP, GROUPS, MEMBERS
from rules.axes.tariffs import (
    ALL_TARIFFS,
    BAND_SET,
    CUSTOMER_GROUPS,
    DEMAND,
    DOMESTIC,
    END_USER,
    GENERATION,
    LDNO_TARIFFS,
    METERED_DEMAND,
    PER_MPAN,
    SITE,
    SUPPLY,
    TARIFFS,
    UNMETERED,
    UNRESTRICTED,
    Tariff,
    merged,
)
from rules.causes import (
    ADDERS,
    LDNO_DISCOUNTS,
    LOAD_SHAPES,
    NETWORK_COSTS,
    OPERATING_COSTS,
    VOLUMES,
)
from rules.steps.m_atw import PARTS, ROUNDING
from rules.steps.summary import ROUNDING_GAP, TOTAL_LINES

__all__ = [
    "Amendment", "Axis", "Check", "Formula", "Has", "Pairs", "Range", "Table", "Tariff", "Unit",
    "as_check", "cases", "constants", "entry", "greater", "least", "lesser", "own", "ratio",
    "rounded", "sparse_entry", "substituted", "tested", "total", "unrounded", "when",
    "FAILURE", "NOTHING", "OTHERWISE", "SELF", "WARNING",
    "ALL_TARIFFS", "ASSET_LEVELS", "BANDS", "COMPONENTS", "CUSTOMER_GROUPS", "LEVELS",
    "PRICE_COLUMNS", "TARIFFS", "UNIT_RATES", "UNROUNDED", "has",
    "CAPACITY", "FIXED", "RATE_1", "RATE_2", "RATE_3", "REACTIVE",
    "DEMAND", "DOMESTIC", "GENERATION", "LDNO_TARIFFS", "METERED_DEMAND", "PER_MPAN", "SITE",
    "UNMETERED", "UNRESTRICTED",
    "BAND_SET", "END_USER", "SUPPLY", "GROUP", "GROUPS", "MEMBERS",
    "PARTS", "ROUNDING", "ROUNDING_GAP", "TOTAL_LINES",
    "Cause", "Renewal", "ADDERS", "LDNO_DISCOUNTS", "LOAD_SHAPES", "NETWORK_COSTS",
    "OPERATING_COSTS", "VOLUMES",
    "allowing_for", "before_last_rounding", "inserted", "merged", "with_parts",
]  # fmt: skip
