"""The results of pricing a file of scenarios."""

from dataclasses import dataclass, field
from typing import NamedTuple

from builder.errors import Problem, quoted
from builder.labels import listed

PERCENTILES = (10, 50, 90)


class Estimate(NamedTuple):
    """A forecast figure, with its percentiles if its scenario was drawn at random.

    `value` takes each line of the scenario at its stated value. The percentiles are of the draws
    that could be priced.
    """

    value: float | None
    p10: float | None = None
    p50: float | None = None
    p90: float | None = None


@dataclass
class Scenario:
    """The prices and bills of one scenario, or of the base."""

    name: str
    # The scenario's lines: table, row, column, change, value, low and high.
    changes: list[tuple[int, str, str, str, float, float, float]] = field(default_factory=list)
    # Prices are by tariff and then component. Bills are by customer group and then measure.
    prices: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    bills: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    # Why the scenario cannot be priced at its stated values, if it cannot.
    failure: Problem | None = None
    warnings: list[Problem] = field(default_factory=list)
    # The number of draws, which is 0 if no line has a low and a high.
    draws: int = 0
    # For each table in which draws fail: how many fail, and the first one's error.
    failed_draws: list[tuple[int, Problem]] = field(default_factory=list)
    # The charging year that the scenario was moved to, if any, and the rules that priced it.
    year: str = ""
    rules: str = ""
    # Target revenue in pounds, and each group's bill on the base's consumption. A group is
    # left out if the scenario's year does not have the base's tariffs.
    target: Estimate = field(default_factory=lambda: Estimate(None))
    steady_bills: dict[str, Estimate] = field(default_factory=dict)

    @property
    def failed_share(self) -> float:
        """The share of the scenario's draws that could not be priced."""
        return sum(count for count, _ in self.failed_draws) / (self.draws or 1)

    @property
    def cautions(self) -> list[str]:
        """Messages that say why the scenario, or some of its draws, could not be priced.

        Each is worded to follow the scenario's name, as in "has no prices: ...".
        """
        messages = [f"has no prices: {self.failure.placed_message}"] if self.failure else []
        messages += [
            f"fails in {count:,} of {self.draws:,} draws, which its percentiles leave out. "
            f"For one: {problem.placed_message}"
            for count, problem in self.failed_draws
        ]
        return messages


@dataclass
class Forecast:
    """The priced scenarios, with the base that they start from. `scenarios` returns one."""

    file: str
    data: str
    company: str
    year: str
    rules: str
    tag: str
    seed: int
    base: Scenario
    scenarios: list[Scenario]
    # Warnings about the data file and the file of scenarios.
    warnings: list[Problem]

    @property
    def cautions(self) -> list[Problem]:
        """The cautions and warnings of all the scenarios, each once with the scenarios' names."""
        names: dict[str, list[str]] = {}
        for scenario in self.scenarios:
            unsaid = (w.placed_message for w in scenario.warnings if w not in self.warnings)
            for said in [*scenario.cautions, *(f"needs a look: {message}" for message in unsaid)]:
                names.setdefault(said, []).append(quoted(scenario.name))
        return [
            Problem(False, self.file, f"{'each of ' * (len(each) > 1)}{listed(each, 6)} {said}")
            for said, each in names.items()
        ]


def has_draws(forecast: Forecast) -> bool:
    """Whether any scenario was drawn at random, and so has percentiles to show."""
    return any(scenario.draws for scenario in forecast.scenarios)
