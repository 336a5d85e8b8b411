"""Runs a file of scenarios, and prints or saves what they come to."""

from pathlib import Path

from builder.errors import Error
from builder.files.csv_text import as_csv
from builder.files.saving import save_unless_precious, sealed_page
from builder.inputs.input_file import DataFile
from builder.labels import counted
from builder.workbook.writer import name_part
from cdcm._cli import terminal
from cdcm._forecast.results import PERCENTILES, Forecast
from cdcm._forecast.scenario_file import read_scenarios
from cdcm._forecast.scenario_pricing import Forecaster, is_uncertain
from cdcm._jobs.product import Product

# Percentiles need every draw of a scenario in memory, at about 4 kB each.
_MOST_DRAWS = 200_000
# About ten minutes' work.
_MOST_PRICINGS = 5_000_000
# Each adds several hundred prices to the results, and several sheets of paper to a page.
_MOST_SCENARIOS, _MOST_ON_A_PAGE = 5000, 100


def forecast(
    product: Product,
    file: Path,
    data: Path | None,
    rules: str | None,
    draws: int,
    seed: int,
    is_for_page: bool,
    shows_progress: bool = False,
) -> Forecast:
    for name, number, least in (("draws", draws, 1), ("seed", seed, 0)):
        if type(number) is not int or number < least:
            raise Error(f"The {name} must be a whole number, {least} or more.")
    base, warnings = DataFile(product.methodology(), data).load(product.rules(rules))
    scenarios = read_scenarios(file, base.model)
    drawn = draws * sum(map(is_uncertain, scenarios.values()))
    _refuse_if_too_large(file, len(scenarios), draws if drawn else 0, drawn, is_for_page)
    taken = {name.casefold() for name in scenarios}
    base_name = "Base"
    while base_name.casefold() in taken:
        base_name += "*"
    with terminal.progress_bar(1 + len(scenarios) + drawn, "scenarios", shows_progress) as advance:
        first, *results = Forecaster(base, scenarios).results(base_name, draws, seed, advance)
    company, year = base.identity[:2]
    about = company, year, base.model.name, base.model.tag, seed
    return Forecast(str(file), base.file, *about, first, results, warnings)


def _refuse_if_too_large(file: Path, count: int, draws: int, drawn: int, is_for_page: bool) -> None:
    if draws > _MOST_DRAWS:
        raise Error(f"{draws:,} draws are too many: the limit is {_MOST_DRAWS:,}.")
    if drawn > _MOST_PRICINGS:
        raise Error(
            f"{file}: it would take {drawn:,} draws in all, and the limit is {_MOST_PRICINGS:,}. "
            "Lower --draws, or split the file."
        )
    if count > (most := _MOST_ON_A_PAGE if is_for_page else _MOST_SCENARIOS):
        advice = "Use --format csv, or split the file." if is_for_page else "Split the file."
        raise Error(
            f"{file}: it has {counted(count, 'scenario')}, and the limit is {most:,}. {advice}"
        )


def forecast_csv(result: Forecast) -> str:
    width = 1 + len(PERCENTILES) * any(scenario.draws for scenario in result.scenarios)
    header = ["scenario", "tariff", "component", "value", *(f"p{n}" for n in PERCENTILES)]
    lines = [
        [scenario.name, tariff, component, *estimate[:width]]
        for scenario in (result.base, *result.scenarios)
        for tariff, prices in scenario.prices.items()
        for component, estimate in prices.items()
    ]
    return as_csv([header[: 3 + width], *lines])


def save(product: Product, result: Forecast, folder: Path, force: bool) -> tuple[Path, Path]:
    page, workbook = product.pages().forecast(result)
    inputs = [Path(result.file), Path(result.data)]
    stem = "-".join(name_part(path.stem) for path in reversed(inputs))
    paths = folder / f"forecast-{stem}.html", folder / f"forecast-{stem}.xlsx"
    save_unless_precious({paths[0]: sealed_page(page), paths[1]: workbook}, inputs, force)
    return paths
