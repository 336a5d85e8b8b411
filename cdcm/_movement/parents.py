"""Finds the tariff that another was split from, so that its price has one to be compared with."""

from functools import cache

from builder.language.rule_sets import RuleSet
from cdcm._data.years import every_years_rules
from rules.axes.tariffs import ALL_TARIFFS


@cache
def _parents_under(rules: RuleSet) -> dict[str, str]:
    tariffs = rules.draft().members().of(ALL_TARIFFS)
    return {str(tariff): tariff.parent for tariff in tariffs if tariff.split_from}


@cache
def _parents_in_any_year() -> dict[str, str]:
    return {t: parent for r in every_years_rules() for t, parent in _parents_under(r).items()}


def parent_of(tariff: str, rules: RuleSet | None = None) -> str:
    """Returns the name of the tariff that this one was split from, or else its own.

    With no rules, as for a schedule of charges, it looks among the tariffs of every year.
    """
    return (_parents_under(rules) if rules else _parents_in_any_year()).get(tariff, tariff)
