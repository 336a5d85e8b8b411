"""Plain sentences about DCP 227, chosen by the figures alone."""

from collections.abc import Sequence
from math import floor

from builder.labels import counted, listed
from cdcm._movement.areas import Area
from cdcm._movement.results import Movement
from cdcm._pages.dcp227.profiles import Profile, unit_rate, unit_rate_before_matching
from rules.steps.coincidence import AMBER_TO_RED, CORRECTION, RED_BAND

# With this much of every level's peaking in red, the other bands can make little difference.
_NEARLY_ALL_RED = 0.85
# An effect smaller than this has no direction worth naming.
_NOTICEABLE = 0.005
# The least rise in the charging basis, at any level, that is worth calling an overcharge.
_MATERIAL = 0.05


def features(profile: Profile) -> dict[str, str]:
    """Returns a sentence on each notable feature of a tariff's profile, by the feature's name."""
    if not profile.can_be_drawn:
        return {
            "no load": "The tariff has no units, or no load in a band, so there is nothing to draw."
        }
    return dict([_direction(profile)]) | _oddities(profile)


def _rising_and_falling(profile: Profile) -> tuple[list[str], list[str]]:
    """Returns the network levels where the charging basis rises, and those where it falls."""
    return (
        [level.name for level in profile.levels if level.effect > _NOTICEABLE],
        [level.name for level in profile.levels if level.effect < -_NOTICEABLE],
    )


def _direction(profile: Profile) -> tuple[str, str]:
    """Returns a feature's name and a sentence on which way DCP 227 moves the charging basis."""
    rising, falling = _rising_and_falling(profile)
    largest = max(profile.levels, key=lambda level: abs(level.effect))
    move = f"{'a rise' if largest.effect > 0 else 'a fall'} of {abs(largest.effect):.1%}"
    most = f"The largest move is {move}, at {largest.name} level."
    if rising and falling:
        return "opposite directions", (
            "The levels move in opposite directions: DCP 227 raises the charging basis at "
            f"{listed(rising)} level, and lowers it at {listed(falling)} level. {most}"
        )
    if not (rising or falling):
        return "no effect", "DCP 227 leaves the charging basis all but unchanged."
    moving = rising or falling
    where = "every" if len(moving) == len(profile.levels) else listed(moving)
    verb = "raises" if rising else "lowers"
    return "one direction", f"DCP 227 {verb} the charging basis at {where} level. {most}"


def _oddities(profile: Profile) -> dict[str, str]:
    """Returns a sentence on each unusual feature of a profile, by the feature's name."""
    correction, red, amber_to_red = (profile.steps[s] for s in (CORRECTION, RED_BAND, AMBER_TO_RED))
    least_red = min(level.red_probability for level in profile.levels)
    found = {}
    if least_red >= _NEARLY_ALL_RED:
        found["nearly all red"] = (
            "The effect is small because nearly all peaking is in the red band: "
            f"at least {floor(100 * least_red + 1e-9)}% at each of these levels."
        )
    if correction < 1:
        found["correction below 1"] = (
            f"The correction factor is below 1, at {correction:.3f}: load at system peak is "
            "lower than its average over the red band."
        )
    if red < 1:
        found["red below average"] = f"Red load is below the year's average, at {red:.3f} times it."
    if profile.is_business and amber_to_red < 1:
        found["red above amber"] = (
            "Unusually for business users, load is higher in red than in amber, "
            f"where it is {amber_to_red:.3f} times as high."
        )
    is_material = max(level.effect for level in profile.levels) >= _MATERIAL
    if profile.is_business and amber_to_red > 1 and correction > 1 and is_material:
        found["possible overcharging"] = (
            f"Business users may be overcharged. Amber load is {amber_to_red:.3f} times red, yet "
            f"the correction factor of {correction:.3f}, measured on red alone, scales it up too. "
            "If that is a defect, it is in the CDCM's use of coincidence and load factors, which "
            "DCP 227 only extends from other business tariffs to this one."
        )
    return found


def about(area: Area, profile: Profile) -> str:
    """Writes a paragraph on a tariff in an area: what stands out, and how its price moves."""
    sentences = [*features(profile).values(), _price(area, profile.tariff), _why(area, profile)]
    return " ".join(filter(None, sentences))


def _price(area: Area, tariff: str) -> str:
    """Returns sentences on how a tariff's unit rate and average bill move."""
    rate, bill = unit_rate(area, tariff), area.bills[tariff]
    if bill.old is None:
        return f"The tariff is new, at {rate.new or 0:.3f} p/kWh."
    return (
        f"After revenue matching, the unit rate goes from {rate.old or 0:.3f} to "
        f"{rate.new or 0:.3f} p/kWh. The average customer pays {_more_or_less([bill])} a year."
    )


def _why(area: Area, profile: Profile) -> str:
    """Returns a sentence on why a unit rate rises though its charging basis mostly falls.

    It returns "" unless the rate rises and the basis falls at half of the levels or more.
    """
    rising, falling = _rising_and_falling(profile)
    rise = unit_rate(area, profile.tariff).change
    if rise < 0.0005 or 2 * len(falling) < len(profile.levels):
        return ""
    cost = unit_rate_before_matching(area, profile.tariff).change
    reasons = []
    if rise - cost >= 0.0005:
        reasons.append(
            f"revenue matching adds {rise - cost:.3f} p/kWh more, to recover what other tariffs "
            "no longer pay"
        )
    if cost >= 0.0005:
        where = f", with the basis up at {listed(rising)} level" if rising else ""
        reasons.append(f"its costs before matching rise by {cost:.3f} p/kWh{where}")
    why = ", and ".join(reasons)
    return f"The rate rises though the basis falls at {listed(falling)} level: {why}."


def headline(areas: Sequence[Area], tariff: str) -> str:
    """Says how much more or less a tariff's customers pay, as the end of a sentence.

    For example: "pay £2.10 less a year, on average."
    """
    bills = [area.bills[tariff] for area in areas]
    if None in bills[0].figures:
        return "have this tariff under only one of the two rule sets."
    if len(bills) == 1:
        return f"pay {_more_or_less(bills)} a year, on average."
    more, less = ([bill for bill in bills if sign * bill.change >= 0.005] for sign in (1, -1))
    parts = [
        f"{_more_or_less(group)} a year in {counted(len(group), 'area')}"
        for group in sorted([more, less], key=len, reverse=True)
        if group
    ]
    if same := len(bills) - len(more) - len(less):
        parts.append(f"the same in {counted(same, 'area')}")
    return f"pay {listed(parts)}."


def _more_or_less(bills: Sequence[Movement]) -> str:
    """Words the range of some changes that all go one way, as in "£1.20 to £3.40 more"."""
    changes = sorted((bill.change for bill in bills), key=abs)
    if abs(changes[-1]) < 0.005:
        return "the same"
    sizes = dict.fromkeys(f"£{abs(change):,.2f}" for change in (changes[0], changes[-1]))
    return f"{' to '.join(sizes)} {'more' if changes[0] > 0 else 'less'}"
