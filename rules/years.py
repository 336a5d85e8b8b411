"""Which rules applied in each charging year. A year is known by its start, so 2022 is 2022/23."""

from collections.abc import Iterable

from builder.labels import listed

BASE = "dcp179"
BUNDLES = {
    "cdcm2018": ["dcp227", "dcp161", "dcp222", "dcp228", "dcp249", "black-peaking"],
    "cdcm2020": ["cdcm2018", "model2020"],
    "cdcm2021": ["cdcm2020", "dcp268", "pass-through", "dcp341"],
    "cdcm2022": ["cdcm2021", "dcp361"],
    "cdcm2026": ["cdcm2022", "dcp421"],
    "cdcm2027": ["cdcm2026", "dcp450"],
}
# Each rule set, by the first year in which it applied.
RULES_FROM = {
    2015: BASE,
    2017: "dcp227",
    **{year: f"cdcm{year}" for year in (2018, 2020, 2021, 2022, 2026, 2027)},
}
FIRST_YEAR, END_OF_TIME = min(RULES_FROM), 2100
# It goes with the rules of any year.
LATE_ADDERS, LATE_ADDER_TABLES = "late-adders", (1098, 1099)
# These lay table 1001 out afresh, and move no price.
LAYOUTS = ("dcp249", "dcp421")
# From this year, published prices imply that DNOs enter no customer contributions.
FIRST_YEAR_WITHOUT_CONTRIBUTIONS = 2025


def year_name(year: int) -> str:
    """Writes 2022 as 2022/23."""
    return f"{year}/{(year + 1) % 100:02}"


def days_in(year: int) -> int:
    """A charging year has 366 days if it holds a 29 February."""
    return 365 if (year + 1) % 4 else 366


def _amendments_in(name: str) -> set[str]:
    if name in BUNDLES:
        return {amendment for part in BUNDLES[name] for amendment in _amendments_in(part)}
    return {name} - {BASE}


def years_of(amendments: Iterable[str]) -> range:
    """The years that had just these amendments, which may be none.

    Late adders and private amendments make no difference.
    """
    dated = set(amendments) & _amendments_in(RULES_FROM[max(RULES_FROM)])
    for start, end in zip(RULES_FROM, [*list(RULES_FROM)[1:], END_OF_TIME], strict=True):
        if dated == _amendments_in(RULES_FROM[start]):
            return range(start, end)
    return range(0)


def years_in_words(years: range) -> str:
    """Writes a run of years, such as "2022/23 to 2025/26" or "2027/28 on"."""
    if years.stop == END_OF_TIME:
        return f"{year_name(years.start)} on"
    names = list(map(year_name, years))
    return listed(names) if len(names) < 3 else f"{names[0]} to {names[-1]}"
