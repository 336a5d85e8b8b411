"""Prices each scenario at its stated values, and at values drawn between its lows and highs."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isnan

import numpy as np

from builder.calculation.array_arithmetic import Array
from builder.calculation.outcome import Outcome
from builder.errors import Problem
from builder.inputs.overrides import replace_inputs
from builder.sweeping.block_pricing import BlockPricer, Priced, blocks
from cdcm._forecast.results import PERCENTILES, Estimate, Scenario
from cdcm._forecast.scenario_file import PLUS, SET, Adjustment, ScenarioLines
from cdcm._movement.bills import Bills
from cdcm._movement.cohorts import cohorts_of
from cdcm._movement.consumption import Consumption
from cdcm._movement.target import target_cell, target_table
from cdcm._movement.time_bands import SHOWING_HOURS, about_other_hours
from rules.axes.bill_groups import PER_CUSTOMER
from rules.steps.summary import PER_KWH
from rules.years import year_name

Scenarios = Mapping[str, Sequence[Adjustment]]


def is_uncertain(lines: Sequence[Adjustment]) -> bool:
    """Whether any line has a range to draw from."""
    return any(line.low < line.high for line in lines)


def priced_scenarios(
    scenarios: Mapping[str, ScenarioLines], draws: int, seed: int, advance: Callable[[int], object]
) -> list[Scenario]:
    """Prices each scenario, and returns the results in order. The first must be the base.

    `advance` is called with the number of pricings that have just been done.
    """
    steady = Consumption(next(iter(scenarios.values())).start)
    by_year: dict[int | None, dict[str, ScenarioLines]] = {}
    for name, scenario in scenarios.items():
        by_year.setdefault(scenario.year, {})[name] = scenario
    results: dict[str, Scenario] = {}
    for year, alike in by_year.items():
        start, _, _, about_move = next(iter(alike.values()))
        lines = {name: scenario.lines for name, scenario in alike.items()}
        pricer = _ScenarioPricer(start, lines, steady)
        is_doubtful_start = bool(start.problems())
        for result in pricer.results(draws, seed, advance):
            result.year, result.rules = year_name(year) if year else "", start.model.name
            if year:
                # The pricer warns only of what the lines cause, so add what the new year causes.
                is_doubtful = is_doubtful_start and not result.failure
                found = pricer.alone(result.name).problems() if is_doubtful else result.warnings
                result.warnings = [*about_move, *found]
            result.warnings = [*pricer.doubts_about_hours(result.name), *result.warnings]
            results[result.name] = result
    return [results[name] for name in scenarios]


class _ScenarioPricer:
    """Prices scenarios that all start from the same inputs."""

    def __init__(self, base: Outcome, scenarios: Scenarios, steady: Consumption) -> None:
        self._base, self._scenarios, model = base, scenarios, base.model
        lines = [line for lines in scenarios.values() for line in lines]
        self._varied = list(
            dict.fromkeys((line.table, cell) for line in lines for cell in line.cells)
        )
        self._places = {varied: n for n, varied in enumerate(self._varied)}
        self._base_values = np.array([base[table.name][cell] for table, cell in self._varied])
        prices = model.tables[model.methodology.roles.prices]
        self._reported = {prices: prices.live_cells, target_table(model): [target_cell(model)]}
        self._price_keys = list(map(prices.labels_at, prices.live_cells))
        self._steady = Bills(cohorts_of(steady))
        self._steady_groups = list(self._steady.after({}))
        if bills := model.tables.get("group_bills"):
            each, unit = map(bills.columns.labels.index, (PER_CUSTOMER, PER_KWH))
            starts = range(0, bills.size, bills.width)
            self._reported[bills] = [n + (each if bills.live[n + each] else unit) for n in starts]

    def results(
        self, draws: int, seed: int, advance: Callable[[int], object]
    ) -> Iterator[Scenario]:
        """Yields each scenario's prices and bills, with percentiles if it is uncertain."""
        every = list(self._scenarios.items())
        checking, drawing = BlockPricer(self._base, self._varied, self._reported, warns=True), None
        for block in blocks(len(every)):
            inputs = [self._inputs(lines, [x.value for x in lines], 1) for _, lines in every[block]]
            priced = checking.price(np.hstack(inputs))
            for n, values in enumerate(self._figures(priced).T):
                name, lines = every[block.start + n]
                scenario = Scenario(
                    name,
                    [
                        (x.table.number, x.row, x.column, x.change, x.value, x.low, x.high)
                        for x in lines
                    ],
                )
                scenario.failure = priced.failures.get(n)
                scenario.warnings = priced.warnings.get(n, [])
                figures = values[None]
                if is_uncertain(lines):
                    drawing = drawing or BlockPricer(self._base, self._varied, self._reported)
                    spread = self._drawn(drawing, scenario, draws, seed, advance)
                    figures = np.vstack([figures, spread])
                self._fill(scenario, figures)
                advance(1)
                yield scenario

    def doubts_about_hours(self, name: str) -> Iterator[Problem]:
        """Yields a warning if the named scenario, or a draw of it, gives unit rates other hours."""
        lines = self._scenarios[name]
        of_hours = {n: line for n, line in enumerate(lines) if line.table.name in SHOWING_HOURS}
        # Lines are drawn independently, so each goes to its ends alone.
        ends = [{n: end} for n, x in of_hours.items() for end in (x.low, x.high) if end != x.value]
        for amounts in [{}, *ends] if of_hours else []:
            if said := about_other_hours(self._base, self.alone(name, amounts)):
                message = (
                    f"its {said}. The base's units are in the old hours, so its bills on the "
                    "base's consumption, which the headlines give, can be far out."
                )
                yield Problem(False, self._base.file, message)
                return

    def alone(self, name: str, amounts: Mapping[int, float] | None = None) -> Outcome:
        """Returns the outcome of the named scenario, with each line at its stated value.

        `amounts` replaces the values of some lines, by their position.
        """
        lines = self._scenarios[name]
        chosen = [(amounts or {}).get(n, line.value) for n, line in enumerate(lines)]
        values = self._inputs(lines, chosen, 1)[:, 0].tolist()
        keys = (table.name_of(cell) for table, cell in self._varied)
        return replace_inputs(self._base, dict(zip(keys, values, strict=True)))

    def _inputs(
        self, lines: Sequence[Adjustment], amounts: Sequence[Array | float], count: int
    ) -> Array:
        """Returns the varied inputs after the lines are applied, for each of `count` pricings.

        There is a row for each input and a column for each pricing. The lines apply in order, each
        with its entry in `amounts`.
        """
        inputs = np.repeat(self._base_values[:, None], count, axis=1)
        with np.errstate(all="ignore"):
            for line, amount in zip(lines, amounts, strict=True):
                rows = [self._places[line.table, cell] for cell in line.cells]
                if line.change == SET:
                    inputs[rows] = amount
                elif line.change == PLUS:
                    inputs[rows] = inputs[rows] + amount
                else:
                    inputs[rows] = inputs[rows] * amount
        return inputs

    def _figures(self, priced: Priced) -> Array:
        """Returns a row for each reported cell, and then for each bill on the base's volumes."""
        parts = [priced.tables[t.name][cells] for t, cells in self._reported.items()]
        steady = self._steady.before(dict(zip(self._price_keys, parts[0], strict=True)))
        return np.vstack([*parts, *steady.values()])

    def _drawn(
        self,
        pricer: BlockPricer,
        scenario: Scenario,
        draws: int,
        seed: int,
        advance: Callable[[int], object],
    ) -> Array:
        """Prices a scenario's random draws, and returns a row of figures for each percentile.

        It records the draws and their failures on `scenario`. If all fail, there are no rows.
        """
        lines, name = self._scenarios[scenario.name], zlib.crc32(scenario.name.encode())
        # A stream for each line, so that editing one scenario moves no other's figures.
        streams = [np.random.default_rng([seed, name, n]) for n in range(len(lines))]
        height = sum(map(len, self._reported.values())) + len(self._steady_groups)
        kept, filled = np.empty((height, draws)), 0
        counts, firsts = Counter[int | None](), dict[int | None, Problem]()
        for block in blocks(draws):
            count = block.stop - block.start
            amounts = [
                stream.triangular(x.low, x.value, x.high, count) if x.low < x.high else x.value
                for x, stream in zip(lines, streams, strict=True)
            ]
            priced = pricer.price(self._inputs(lines, amounts, count))
            sound = np.delete(self._figures(priced), list(priced.failures), axis=1)
            kept[:, filled : filled + sound.shape[1]] = sound
            filled += sound.shape[1]
            for problem in priced.failures.values():
                counts[problem.table] += 1
                firsts.setdefault(problem.table, problem)
            advance(count)
        scenario.draws = draws
        scenario.failed_draws = [(count, firsts[table]) for table, count in counts.most_common()]
        if not filled:
            return np.empty((0, len(kept)))
        # This method picks figures that real draws gave, so a price keeps its rounding.
        sound = kept[:, :filled]
        return np.percentile(sound, PERCENTILES, 1, overwrite_input=True, method="inverted_cdf")

    def _fill(self, scenario: Scenario, figures: Array) -> None:
        """Stores prices, target revenue and bills on a scenario.

        `figures` has a row of central values, and then any rows of percentiles.
        """
        estimates = (
            Estimate(*(None if isnan(value) else value for value in values))
            for values in figures.T.tolist()
        )
        for tariff, component in self._price_keys:
            scenario.prices.setdefault(tariff, {})[component] = next(estimates)
        scenario.target = next(estimates)
        for table, cells in list(self._reported.items())[2:]:
            for group, measure in map(table.labels_at, cells):
                scenario.bills.setdefault(group, {})[measure] = next(estimates)
        scenario.steady_bills = dict(zip(self._steady_groups, estimates, strict=True))
