"""Charging years, each known by the year that it starts in, and the rules that belong to them."""

import re

from builder.labels import listed
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, typed_rules

_DAY_AND_MONTH = re.compile(r"(?<![\d/.-])\d\d?[/.-]\d\d?[/.-](?=\d{4})|(?<=\d{4})-\d\d-\d\d")
_RUN_TOGETHER = re.compile(r"(?<!\d)(20\d\d)(\d\d|20\d\d)(?!\d)")
_SPAN = re.compile(r"(?<!\d)((?:20)?\d\d)\s*(?:[^\w\s]|_|to|\s)\s*((?:20)?\d\d)(?!\d)")
_ENDING = re.compile(r"\b(?:end\w*|to|ye|mar(?:ch)?)\b|31\D0?3\D|-03-31", re.IGNORECASE)


def year_in(text: str) -> int | None:
    """From 2022/23, 22-23, 202223, April 2022 to March 2023 and the like. None if unclear."""
    bare = _RUN_TOGETHER.sub(r"\1/\2", _DAY_AND_MONTH.sub(" ", text[:200]))
    whole = [int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", bare)]
    if len(whole) > 1:
        return whole[0] if whole[1:] == [whole[0] + 1] else None
    for span in _SPAN.finditer(bare):
        first, second = (int(part) % 100 for part in span.groups())
        if second == first + 1:
            return 2000 + first
        if len(span[1]) == 4:
            return None
    if not whole or re.search(r"(?i)\bFY", text):
        # A financial year given as one number may be known by either end.
        return None
    return whole[0] - bool(_ENDING.search(text))


def year_name(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02}"


def rules_of_year(method: Methodology, year: int | None) -> RuleSet | None:
    starts = [start for start in method.years if year is not None and start <= year]
    return typed_rules(method, method.years[max(starts)]) if starts else None


def is_for_year(rules: RuleSet, of_year: RuleSet) -> bool:
    """Private amendments, and those that go with any year, make no difference."""
    return set(rules.published.names) - rules.methodology.for_any_year.keys() == set(of_year.names)


def span_of(rules: RuleSet) -> tuple[int, int | None] | None:
    """The first year of these rules, and the first year after them if there is one."""
    method = rules.methodology
    for start, end in zip(method.years, [*list(method.years)[1:], None], strict=False):
        if is_for_year(rules, typed_rules(method, method.years[start])):
            return start, end
    return None


def years_of(rules: RuleSet) -> str:
    """In words, or nothing if no year had just these rules."""
    if (span := span_of(rules)) is None:
        return ""
    start, end = span
    if end is None:
        return f"{year_name(start)} on"
    names = [year_name(year) for year in range(start, end)]
    return listed(names) if len(names) < 3 else f"{names[0]} to {names[-1]}"
