"""Reads from the rules which earlier tariff each later tariff's customers were on.

A name is not enough to go by, since a private amendment can give it to other customers.
"""

from collections.abc import Container
from functools import cache

from builder.binding.shape import CellName
from builder.language.rule_sets import RuleSet
from cdcm._data.years import every_years_rules
from rules.axes.tariffs import ALL_TARIFFS, Tariff


class Lineage:
    """How the tariffs of later rules descend from those of earlier rules.

    Either is None if it is not known, as for a schedule of charges.
    """

    def __init__(self, earlier: RuleSet | None, later: RuleSet | None) -> None:
        self._tariffs = tariffs_under(later) if later else _split_in_any_year()
        self._was, self._now = (_origins(rules) if rules else {} for rules in (earlier, later))
        # The names that both sides have, but for different customers.
        self.reused = [t for t, origin in self._now.items() if self._was.get(t, origin) != origin]

    def predecessors(self, name: str) -> list[str]:
        """Lists the names that a later tariff's customers may have been under, the best first.

        The caller takes the first that the earlier side has.
        """
        origin, tariff = self._now.get(name), self._tariffs.get(name)
        parent = tariff.parent if tariff else name
        names = [] if name in self.reused else [name]
        # The earlier side's own amendments may have given the parent's name to other customers.
        if self._was.get(parent, parent) == (parent if origin in (name, None) else origin):
            names.append(parent)
        holders = [t for t, each in self._was.items() if each == origin]
        return [*names, *holders] if len(holders) == 1 else names

    def earlier_input(self, key: CellName, inputs: Container[CellName]) -> CellName | None:
        """Returns the earlier side's cell, among `inputs`, that a later input stands in for."""
        keys = (key._replace(row=name) for name in self.predecessors(key.row))
        return next((each for each in keys if each in inputs), None)


@cache
def _origins(rules: RuleSet) -> dict[str, str]:
    """Maps each tariff to the built-in tariff that its customers would be on with no amendment.

    A new tariff is left out if its private amendment does not say where they came from.
    """
    if not rules.private:
        return {name: name for name in tariffs_under(rules)}
    before_last = rules.having(rules.amendments[:-1])
    earlier, earlier_origins, origins = tariffs_under(before_last), _origins(before_last), {}
    for name, tariff in tariffs_under(rules).items():
        is_unmoved = name in earlier and tariff.parent == earlier[name].parent
        source = name if is_unmoved else tariff.parent
        if source in earlier_origins or name in earlier_origins:
            origins[name] = earlier_origins.get(source, source)
    return origins


@cache
def tariffs_under(rules: RuleSet) -> dict[str, Tariff]:
    """Returns the tariffs that these rules have, by full name."""
    return {str(tariff): tariff for tariff in rules.draft().members().of(ALL_TARIFFS)}


@cache
def _split_in_any_year() -> dict[str, Tariff]:
    """Returns each tariff that any year's rules split from another, by full name."""
    each = (pair for rules in every_years_rules() for pair in tariffs_under(rules).items())
    return {name: tariff for name, tariff in each if tariff.split_from}
