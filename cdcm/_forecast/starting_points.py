"""The inputs that each scenario starts from: the base, or the base moved to the scenario's year."""

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import Error, quoted
from builder.inputs.carrying import carried
from builder.labels import listed
from builder.language.rule_sets import RuleSet
from cdcm._data.new_year import DAYS, in_year, rules_to_move_to
from cdcm._data.rule_choice import in_layout_of
from cdcm._data.years import year_in
from rules.axes.tariffs import ALL_TARIFFS
from rules.years import FIRST_YEAR, LATE_ADDER_TABLES, LATE_ADDERS, days_in, year_name, years_of


class StartingPoints:
    """Moves the base to other years, as `cdcm build --year` would."""

    def __init__(self, base: Outcome, are_rules_named: bool) -> None:
        self.base, self._rules = base, base.model.rules
        self._year = year_in(base.identity[1])
        # Named rules that are not the base year's own are a trial, which every year keeps.
        self._keeps_rules = are_rules_named and self._year not in years_of(self._rules.names)
        self._moved: dict[int | None, Outcome] = {None: base, self._year: base}

    def in_year(self, year: int | None) -> Outcome:
        """The base as it would be in a year. A year with other tariffs raises `Error`."""
        if year and year not in self._moved:
            rules = self._rules_in(year)
            if rules.unmet_need() or _tariffs(rules) != _tariffs(self._rules):
                raise Error(
                    f"{year_name(year)} has other tariffs than the base's {self._rules.name}, so "
                    "the base's volumes do not fit it. Start from a file for that year's rules, "
                    f"which cdcm build --year {year_name(year)} begins."
                )
            self._moved[year] = in_year(carried(self.base, model_of(rules)).outcome, year)
        return self._moved[year]

    def _rules_in(self, year: int) -> RuleSet:
        """The year's rules, with the base's table 1001, late adders and private amendments."""
        if self._keeps_rules:
            return self._rules
        kept = [
            pair
            for pair in self._rules.amendments
            if pair[0] == LATE_ADDERS or pair in self._rules.private
        ]
        return in_layout_of(rules_to_move_to(year, self._rules.having(kept)), self._rules)

    def doubt(self, name: str, year: int | None) -> str | None:
        """Warns of a scenario that may not be priced as its name or its year suggests."""
        if year and self._keeps_rules:
            return (
                f"every year keeps {self._rules.name}, "
                "since you named it and it is not the base year's own."
            )
        if year or (named := year_in(name)) is None or named == self._year:
            return None
        base, tables = self.base, self.base.model.inputs
        differences = {
            f"{days_in(named)} days": next(iter(base.rows("assumptions").values()))[DAYS[2]]
            != days_in(named),
            "other rules": named >= FIRST_YEAR and self._rules_in(named) != self._rules,
            "no late adders": any(
                base.is_filled_in(t) for t in tables if t.number in LATE_ADDER_TABLES
            ),
        }
        if said := [what for what, differs in differences.items() if differs]:
            return (
                f"{quoted(name)} is priced as the base's year, "
                f"but {year_name(named)} has {listed(said)}. "
                f"To move it to that year, add a last column, year, with {year_name(named)} in it."
            )
        return None


def _tariffs(rules: RuleSet) -> list[str]:
    return list(map(str, rules.draft().members().of(ALL_TARIFFS)))
