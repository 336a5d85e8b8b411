"""Which rules applied in each charging year. A year is known by its start, so 2022 is 2022/23."""

from collections.abc import Iterable
from itertools import chain, pairwise

from builder.labels import listed

BASE = "dcp179"
# The amendments that each year added, in the order applied and with the main one first. Each is a
# module in rules/amendments. From 2018, a year's whole rule set is called cdcm2018 and so on.
ADDED_IN = {
    2015: list[str](),
    2017: ["dcp227"],
    2018: ["dcp161", "dcp222", "dcp228", "dcp249", "black-peaking"],
    2020: ["model2020"],
    2021: ["dcp268", "pass-through", "dcp341"],
    2022: ["dcp361"],
    2026: ["dcp421"],
    2027: ["dcp450"],
}
# Each rule set, by the first year in which it applied.
RULES_FROM = {year: f"cdcm{year}" for year in ADDED_IN} | {2015: BASE, 2017: "dcp227"}
BUNDLES = {RULES_FROM[b]: [RULES_FROM[a], *ADDED_IN[b]] for a, b in pairwise(ADDED_IN) if a > 2015}
FIRST_YEAR, END_OF_TIME = min(RULES_FROM), 2100
# It goes with the rules of any year.
LATE_ADDERS = "late-adders"
# Before this amendment, a DNO could leave its black peaking probabilities empty.
BLACK_PEAKING = "black-peaking"
# From this year, published prices imply that DNOs enter no customer contributions.
FIRST_YEAR_WITHOUT_CONTRIBUTIONS = 2025
# Before this year, exceeded capacity was charged at the capacity rate.
FIRST_YEAR_OF_EXCEEDED = 2018


def year_name(year: int) -> str:
    """Writes 2022 as 2022/23."""
    return f"{year}/{(year + 1) % 100:02}"


def days_in(year: int) -> int:
    """A charging year has 366 days if it holds a 29 February."""
    return 365 if (year + 1) % 4 else 366


def years_of(amendments: Iterable[str]) -> range:
    """The years that had just these amendments, which may be none.

    Late adders and private amendments make no difference.
    """
    dated, so_far = set(amendments) & set(chain(*ADDED_IN.values())), set[str]()
    for start, end in pairwise([*ADDED_IN, END_OF_TIME]):
        if dated == (so_far := so_far | set(ADDED_IN[start])):
            return range(start, end)
    return range(0)


def years_in_words(years: range) -> str:
    """Writes a run of years, such as "2022/23 to 2025/26" or "2027/28 on"."""
    if years.stop == END_OF_TIME:
        return f"{year_name(years.start)} on"
    names = list(map(year_name, years))
    return listed(names) if len(names) < 3 else f"{names[0]} to {names[-1]}"
