"""Everything that an amendment of your own may use. `cdcm rules R` lists the tables' names."""

from builder.language import (
    NOTHING,
    OTHERWISE,
    SELF,
    Amendment,
    Axis,
    Formula,
    Pairs,
    Range,
    Table,
    Unit,
    cases,
    constants,
    entry,
    greater,
    lesser,
    ratio,
    rounded,
    total,
    when,
)  # fmt: skip
from rules.axes.bands import BANDS
from rules.axes.components import COMPONENTS, UNIT_RATES
from rules.axes.network import ASSET_LEVELS, LEVELS
from rules.axes.tariffs import (
    ALL_TARIFFS,
    BAND_SET,
    CUSTOMER_GROUPS,
    DEMAND,
    END_USER,
    GENERATION,
    METERED_DEMAND,
    PER_MPAN,
    SITE,
    SUPPLY,
    TARIFFS,
    UNMETERED,
    UNRESTRICTED,
    Tariff,
)  # fmt: skip

__all__ = [
    "Amendment", "Axis", "Formula", "Pairs", "Range", "Table", "Tariff", "Unit",
    "cases", "constants", "entry", "greater", "lesser", "ratio", "rounded", "total", "when",
    "NOTHING", "OTHERWISE", "SELF",
    "ALL_TARIFFS", "ASSET_LEVELS", "BANDS", "COMPONENTS", "CUSTOMER_GROUPS", "LEVELS", "TARIFFS",
    "UNIT_RATES",
    "DEMAND", "GENERATION", "METERED_DEMAND", "PER_MPAN", "SITE", "UNMETERED", "UNRESTRICTED",
    "BAND_SET", "END_USER", "SUPPLY",
]  # fmt: skip
