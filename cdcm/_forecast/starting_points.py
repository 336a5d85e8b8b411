"""The inputs that each scenario starts from: the base, or the base moved to the scenario's year."""

from collections.abc import Iterator

from builder.binding.model import model_of
from builder.calculation.outcome import Outcome
from builder.errors import Error, quoted, warnings_among
from builder.inputs.carrying import carry_inputs
from builder.inputs.checking import Loaded
from builder.labels import listed
from builder.language.rule_sets import RuleSet
from cdcm._data.data_file import DataFile
from cdcm._data.rule_choice import with_revenue_rows_of
from cdcm._data.years import DAYS, year_in
from cdcm._rollover.new_year import has_late_adders, rules_to_move_to
from cdcm._rollover.rollover import move_to_year
from rules.axes.tariffs import ALL_TARIFFS
from rules.years import FIRST_YEAR, LATE_ADDERS, days_in, year_name, years_of


class StartingPoints:
    """Moves the base to other years, as `cdcm build --year` would."""

    def __init__(self, data: DataFile, base: Outcome, are_rules_named: bool) -> None:
        self.base, self._data, self._rules = _without_review(base), data, base.model.rules
        self._year = year_in(base.identity[1])
        # If the user names rules other than the base year's, they are on trial in every year.
        self._keeps_rules = are_rules_named and self._year not in years_of(self._rules.names)
        self._moved: dict[int | None, Loaded] = {None: Loaded(self.base, [])}

    def in_year(self, year: int | None) -> Loaded:
        """Returns the base moved to a year, with the warnings from moving it.

        With no year, it returns the base. Raises `Error` if the year has other tariffs.
        """
        if year and year not in self._moved:
            rules = self._rules_in(year)
            if rules.unmet_need() or _tariffs(rules) != _tariffs(self._rules):
                raise Error(
                    f"{year_name(year)} has other tariffs than the base's {self._rules.name}, so "
                    "the base's volumes do not fit it. Start from a file for that year's rules, "
                    f"which cdcm build --year {year_name(year)} begins."
                )
            outcome, warnings = move_to_year(self._data, self.base, rules, year)
            self._moved[year] = Loaded(_without_review(outcome), warnings_among(warnings))
        return self._moved[year]

    def _rules_in(self, year: int) -> RuleSet:
        """Returns the rules to price a year under.

        They are that year's, with the base's table 1001, late adders and private amendments. Rules
        that the user named for a trial are returned unchanged.
        """
        if self._keeps_rules:
            return self._rules
        private, is_late = self._rules.having(self._rules.private), LATE_ADDERS in self._rules.names
        return with_revenue_rows_of(rules_to_move_to(year, private, is_late), self._rules)

    def doubts(self, name: str, year: int | None) -> Iterator[str]:
        """Yields a warning if a scenario may not be priced as its name or its year suggests."""
        named = year_in(name)
        if year is None:
            if named and named != self._year and (changes := self._differences_in(named)):
                yield (
                    f"{quoted(name)} is priced as the base's year, but {year_name(named)} has "
                    f"{listed(changes)}. To move it to that year, add a last column, year, with "
                    f"{year_name(named)} in it."
                )
            return
        if named and named != year:
            yield f"{quoted(name)} is priced as {year_name(year)}, which its column of years gives."
        if self._keeps_rules:
            yield (
                f"every year keeps {self._rules.name}, "
                "since you named it and it is not the base year's own."
            )

    def _differences_in(self, year: int) -> list[str]:
        """Lists how a year differs from the base in ways that move prices, such as "366 days"."""
        days = next(iter(self.base.rows("assumptions").values()))[DAYS.column]
        differences = {
            f"{days_in(year)} days": days != days_in(year),
            "other rules": year >= FIRST_YEAR and self._rules_in(year) != self._rules,
            "no late adders": has_late_adders(self.base),
        }
        return [what for what, differs in differences.items() if differs]


def _tariffs(rules: RuleSet) -> list[str]:
    return list(map(str, rules.draft().members().of(ALL_TARIFFS)))


def _without_review(outcome: Outcome) -> Outcome:
    """Returns the same inputs in a model with no Review sheet, which no scenario needs."""
    model = model_of(outcome.model.rules)
    return outcome if model is outcome.model else carry_inputs(outcome, model).outcome
