"""Time bands. Unmetered tariffs have black and yellow in the places of red and amber."""

from builder.language import Axis

RED, AMBER, GREEN = "Red", "Amber", "Green"
METERED_SET, UNMETERED_SET = "Metered", "Unmetered"
_UNMETERED_NAMES = {RED: "Black", AMBER: "Yellow", GREEN: GREEN}
_EITHER_NAMES = {RED: "Red or black", AMBER: "Amber or yellow", GREEN: GREEN}

BANDS = Axis("time bands", [RED, AMBER, GREEN])
BANDS.closed = (
    "the rules pair red, amber and green with three unit rates, and with black, yellow and green"
)
UNMETERED_BANDS = BANDS.captioned(_UNMETERED_NAMES.__getitem__)
EITHER_BANDS = BANDS.captioned(_EITHER_NAMES.__getitem__)
BAND_SETS = Axis("sets of time bands", [METERED_SET, UNMETERED_SET])
