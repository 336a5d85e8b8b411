"""What a file of scenarios comes to."""

from dataclasses import dataclass, field
from typing import NamedTuple

from builder.errors import Problem, quoted
from builder.labels import listed

PERCENTILES = (10, 50, 90)


class Estimate(NamedTuple):
    """A forecast figure. The central `value` takes each line of its scenario at its own value.

    The percentiles are of the draws that could be priced.
    """

    value: float | None
    p10: float | None = None
    p50: float | None = None
    p90: float | None = None


@dataclass
class Scenario:
    """The prices and bills of one scenario, or of the base."""

    name: str
    # Its lines: table, row, column, change, value, low and high.
    changes: list[tuple[int, str, str, str, float, float, float]] = field(default_factory=list)
    # By tariff and then component, and by customer group and then measure.
    prices: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    bills: dict[str, dict[str, Estimate]] = field(default_factory=dict)
    # Why it has no price at its own values.
    failure: Problem | None = None
    warnings: list[Problem] = field(default_factory=list)
    # None were drawn if no line has a low and a high.
    draws: int = 0
    # For each way in which draws fail: how many do, and the first of them.
    failed_draws: list[tuple[int, Problem]] = field(default_factory=list)
    # The charging year that it was moved to, if any, and the rules that it was priced under.
    year: str = ""
    rules: str = ""
    # Target revenue in pounds, and each group's bill on the base's consumption. A group is
    # lacking if the scenario's year does not have the base's tariffs.
    target: Estimate = field(default_factory=lambda: Estimate(None))
    steady_bills: dict[str, Estimate] = field(default_factory=dict)

    @property
    def failed_share(self) -> float:
        """The share of its draws that could not be priced."""
        return sum(count for count, _ in self.failed_draws) / (self.draws or 1)

    @property
    def cautions(self) -> list[str]:
        """Says where it has no prices, or some of its draws have none."""
        said = [f"has no prices: {self.failure.placed_message}"] if self.failure else []
        said += [
            f"fails in {count:,} of {self.draws:,} draws, which its percentiles leave out. "
            f"For one: {problem.placed_message}"
            for count, problem in self.failed_draws
        ]
        return said


@dataclass
class Forecast:
    """Scenarios beside the base that each starts from. Get one from `scenarios`."""

    file: str
    data: str
    company: str
    year: str
    rules: str
    tag: str
    seed: int
    base: Scenario
    scenarios: list[Scenario]
    # About the data and the file of scenarios.
    warnings: list[Problem]

    @property
    def cautions(self) -> list[Problem]:
        """Every scenario's cautions and warnings. One that several share is given once."""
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
