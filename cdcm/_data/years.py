"""Reads a charging year however it is written, and finds its rules."""

import re

from builder.binding.shape import CellName
from builder.language.rule_sets import RuleSet, typed_rules
from rules.methodology import CDCM
from rules.years import LATE_ADDERS, RULES_FROM, years_in_words, years_of

_DAY_AND_MONTH = re.compile(r"(?<![\d/.-])\d\d?[/.-]\d\d?[/.-](?=\d{4})|(?<=\d{4})-\d\d-\d\d")
_ONE_DATE = re.compile(r"(20\d\d)-(\d\d)-\d\d(?: [\d:]+)?|\d\d?[/.-](\d\d?)[/.-](20\d\d)")
_RUN_TOGETHER = re.compile(r"(?<!\d)(20\d\d)(\d\d|20\d\d)(?!\d)")
_SPAN = re.compile(r"(?<!\d)((?:20)?\d\d)\s*(?:[^\w\s]|_|to|\s)\s*((?:20)?\d\d)(?!\d)")
_BRACKETS = re.compile(r"\([^)]*\)|\[[^]]*\]")
_PLAIN_SPAN = re.compile(r"(?<![\d/-])(20\d\d) ?[/–_-] ?(20\d\d|\d\d?)(?![\d/])")
_SHORT_DATE = re.compile(r"\b(apr|mar)[a-z]*[ '-]+(\d\d)(?!\d|\W+20\d\d)", re.IGNORECASE)
_OTHER_MONTH = re.compile(r"\b(?:jan|feb|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
_ENDING = re.compile(r"\b(?:end\w*|to|ye|mar(?:ch)?)\b|31\D0?3\D|-03-31", re.IGNORECASE)
_STARTING = re.compile(r"\bapr[a-z]*\W+20\d\d", re.IGNORECASE)
YEAR, DAYS = CellName(1000, "", "Year"), CellName(1010, "", "Days in the charging year")
VERSION = YEAR._replace(column="Version")
LATE_ADDER_TABLES = CDCM.inputs_added_by(LATE_ADDERS)


def year_in(text: str) -> int | None:
    """Reads the year in which a charging year starts, or returns None if that is unclear.

    It understands 2022/23, 22-23, 202223, April 2022 to March 2023 and the like.
    """
    if date := _ONE_DATE.fullmatch(text.strip()):
        # A date in April starts a year, and one in March ends it. Any other may be a forecast's.
        year, month = int(date[1] or date[4]), int(date[2] or date[3])
        return {4: year, 3: year - 1}.get(month)
    # What is in brackets is usually the date of the forecast.
    return _year_in(_BRACKETS.sub(" ", text[:200])) or _year_in(text[:200])


def _year_in(text: str) -> int | None:
    """Returns the starting year from a span of years, or else from a lone year, or None."""
    bare = _RUN_TOGETHER.sub(r"\1/\2", _DAY_AND_MONTH.sub(" ", _SHORT_DATE.sub(r"\1 20\2", text)))
    spans = {int(a) for a, b in _PLAIN_SPAN.findall(bare) if str(int(a) + 1).endswith(b)}
    if spans:
        return spans.pop() if len(spans) == 1 else None
    whole = [int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", bare)]
    if len(whole) > 1:
        return whole[0] if whole[1:] == [whole[0] + 1] else None
    for span in _SPAN.finditer(bare):
        first, second = (int(part) % 100 for part in span.groups())
        if second == first + 1:
            return 2000 + first
        if len(span[1]) == 4:
            return None
    if not whole or re.search(r"(?i)\bFY", text) or _OTHER_MONTH.search(text):
        # FY23 may start or end in 2023, and December 2022 may be the date of the forecast.
        return None
    # A year that ends in 2023 starts in 2022.
    return whole[0] - 1 if _ENDING.search(text) and not _STARTING.search(bare) else whole[0]


def rules_of_year(year: int | None) -> RuleSet | None:
    """Returns the rules that applied in a year, or None if the year is unknown or too early."""
    starts = [start for start in RULES_FROM if year is not None and start <= year]
    return typed_rules(CDCM, RULES_FROM[max(starts)]) if starts else None


def every_years_rules() -> list[RuleSet]:
    """Lists each rule set that has applied in some year, oldest first."""
    return [typed_rules(CDCM, name) for name in RULES_FROM.values()]


def years_for(rules: RuleSet) -> str:
    """Returns in words the years that had exactly these rules, or "" if no year did."""
    return years_in_words(years_of(rules.names))
