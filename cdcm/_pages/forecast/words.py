"""The wording that a forecast's page and workbook share."""

from builder.errors import warnings_among
from builder.labels import capitalised, counted
from cdcm._data.file_names import ShortNames
from cdcm._data.years import year_in
from cdcm._forecast.results import Estimate, Forecast, Scenario
from cdcm._movement.bills import WHO_IS_AVERAGED
from cdcm._movement.number_writing import pounds
from rules.axes.bill_groups import PER_CUSTOMER
from rules.axes.tariffs import DOMESTIC

SPREAD = ["10th percentile", "50th percentile", "90th percentile"]
CHANGE_HEADINGS = ["Table", "Row", "Column", "Change", "Value", "Low", "High"]
METHOD = (
    "Each scenario starts from the base. On the base's consumption, only prices move a bill. On "
    "a scenario's own volumes, a change in use moves it too. "
    f"{WHO_IS_AVERAGED} The central figure takes each line of the scenario at its value. A line "
    "with a low and a high is also drawn at random between them, from a triangular distribution, "
    "independently of other lines. Percentiles leave out the draws that fail. Each is of one "
    "figure alone, so the percentiles of several prices do not add up to that of a bill."
)
_MOST_HEADLINES = 6


def title(forecast: Forecast) -> str:
    return ": ".join(filter(None, ["Forecast of distribution charges", forecast.company[:100]]))


def _short_names(forecast: Forecast) -> ShortNames:
    return ShortNames([forecast.data, forecast.file])


def sources(forecast: Forecast) -> str:
    """Says which files, rules and seed the forecast came from."""
    year, short = f" ({forecast.year})" if forecast.year else "", _short_names(forecast)
    return (
        f"The base is {short[forecast.data]}{year}, under {forecast.rules}, "
        f"revision {forecast.tag}. "
        f"The scenarios are from {short[forecast.file]}, and the seed is {forecast.seed}."
    )


def warnings(forecast: Forecast) -> list[str]:
    """Lists the cautions about scenarios, and then the warnings about the files."""
    about_files = _short_names(forecast).of(warnings_among(forecast.warnings))
    return [
        *(capitalised(caution.message) for caution in forecast.cautions),
        *map(str, about_files),
    ]


def year_of(scenario: Scenario) -> int | None:
    """The year that a scenario was moved to, or else the one that it is named after."""
    return year_in(scenario.year or scenario.name)


def has_other_volumes(forecast: Forecast) -> bool:
    """Whether any scenario's bill differs between its own volumes and the base's volumes."""
    return any(
        abs((bill.value or 0) - (scenario.steady_bills.get(group, Estimate(0)).value or 0)) > 1e-4
        for scenario in forecast.scenarios
        for group, bills in scenario.bills.items()
        for bill in bills.values()
        if group in forecast.base.steady_bills
    )


def in_order(forecast: Forecast) -> tuple[list[int], list[Scenario]]:
    """Returns the years that form a series, and the base and scenarios in the order to show.

    Those with a year come first, by year. If two share a year, there is no series.
    """
    dated = [(year, s) for s in forecast.scenarios if (year := year_of(s))]
    if first := year_in(forecast.year):
        dated.append((first, forecast.base))
    years = sorted({year for year, _ in dated})
    # Two scenarios of one year form no series.
    series = [s for _, s in sorted(dated, key=lambda pair: pair[0])] * (len(years) == len(dated))
    every = (forecast.base, *forecast.scenarios)
    return years[: len(series)], [*series, *(s for s in every if not any(s is x for x in series))]


def headlines(forecast: Forecast) -> list[str]:
    """Returns sentences on the average household's bill, in the base and the main scenarios."""

    def bill(scenario: Scenario) -> Estimate:
        on_its_volumes = scenario.bills.get(DOMESTIC, {}).get(PER_CUSTOMER, Estimate(None))
        return scenario.steady_bills.get(DOMESTIC, on_its_volumes)

    if not (base := bill(forecast.base).value):
        return []
    priced = [scenario for scenario in forecast.scenarios if bill(scenario).value is not None]
    largest = sorted(priced, key=lambda s: -abs((bill(s).value or 0) - base))[:_MOST_HEADLINES]
    sentences = [f"In the base, the average household pays {pounds(base)} a year for distribution."]
    for scenario in (s for s in priced if s in largest):
        value, low, _, high = bill(scenario)
        change = (value or 0) - base
        move = (
            f"{pounds(abs(change))} ({abs(change / base):.1%}) {'more' if change > 0 else 'less'}"
        )
        spread = (
            f" Four draws in five give from {pounds(low)} to {pounds(high)}."
            if low and high
            else ""
        )
        named = year_in(scenario.name)
        is_its_year = named is not None and named == year_of(scenario)
        start = f"In {scenario.name}" if is_its_year else f"With “{scenario.name}”"
        compared = move if abs(change) >= 0.005 else "the same"
        start += "" if DOMESTIC in scenario.steady_bills else ", on that year's volumes,"
        sentences.append(f"{start} it pays {pounds(value or 0)}, which is {compared}.{spread}")
    if has_other_volumes(forecast):
        sentences.append("Its consumption is held at the base's, so only prices move that bill.")
    if others := len(priced) - len(largest):
        sentences.append(
            f"The table below has {counted(others, 'more scenario')}, with smaller moves."
        )
    return sentences
