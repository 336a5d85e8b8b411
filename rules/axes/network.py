"""Network levels, from the grid supply points down."""

from itertools import pairwise

from builder.language import Axis

GSP, BSP, PRIMARY, BYPASS = "GSPs", "132kV/EHV", "EHV/HV", "132kV/HV"
HV, LV_SUB, LV = "HV", "HV/LV", "LV circuits"
TOP_DOWN = (GSP, "132kV", BSP, "EHV", PRIMARY, BYPASS, HV, LV_SUB, LV)

LEVELS = Axis("network levels", TOP_DOWN)
LEVELS.closed = "the rules fix which levels lie above each supply"
ASSET_LEVELS = LEVELS.where("levels with assets", lambda level: level != GSP)
MAIN_LEVELS = LEVELS.where("levels on the main path", lambda level: level != BYPASS)
BYPASSED_LEVELS = LEVELS.where("bypassed levels", lambda level: level in (BSP, "EHV", PRIMARY))
COST_LEVELS = LEVELS.captioned(lambda level: "Transmission exit" if level == GSP else level)

_ABOVE = {lower: upper for upper, lower in pairwise(x for x in TOP_DOWN if x != BYPASS)}
LEVEL_ABOVE = MAIN_LEVELS.link("level above", LEVELS, _ABOVE.get)

# The kinds of supply in table 1060, with the lowest level that each reaches.
LOWEST_LEVEL = {
    "LV network": LV,
    "LV substation": LV_SUB,
    "HV network": HV,
    "HV substation": BYPASS,
}
SUPPLIES = Axis("kinds of supply", LOWEST_LEVEL)
TARIFF_SUPPLIES = SUPPLIES.where("kinds of supply", lambda supply: supply != "HV substation")


def at_or_above(level: str, lowest: str) -> bool:
    return TOP_DOWN.index(level) <= TOP_DOWN.index(lowest)


def serves(supply: str, level: str) -> bool:
    return at_or_above(level, LOWEST_LEVEL[supply])
