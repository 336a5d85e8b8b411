"""`cdcm scenarios`: prices a file of scenarios, with their uncertainty."""

from pathlib import Path

from builder.errors import Error, Problem
from builder.files.csv_text import as_csv
from builder.files.saving import sealed_page
from builder.labels import counted
from builder.workbook.writer import name_part
from cdcm._data.data_file import DataFile
from cdcm._data.loading import load
from cdcm._data.rule_choice import choose_rules, parse_rules
from cdcm._forecast.results import PERCENTILES, Forecast, has_draws
from cdcm._forecast.scenario_file import ScenarioLines, read_scenarios
from cdcm._forecast.scenario_pricing import is_uncertain, priced_scenarios
from cdcm._forecast.starting_points import StartingPoints
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import save

# Percentiles need every draw of a scenario in memory, at about 4 kB each.
_MOST_DRAWS = 200_000
# About ten minutes' work.
_MOST_PRICINGS = 5_000_000
# Each adds several hundred prices to the results, and several sheets of paper to a page.
_MOST_SCENARIOS, _MOST_ON_A_PAGE = 5000, 100


def scenarios(
    file: Path,
    data: Path | None,
    *,
    rules: str | None,
    draws: int,
    seed: int,
    out: Path | None,
    force: bool,
    listener: Listener,
) -> Forecast:
    """Prices the base and each scenario. With `out`, it writes a page and a workbook there."""
    for name, number, least in (("draws", draws, 1), ("seed", seed, 0)):
        if type(number) is not int or number < least:
            raise Error(f"The {name} must be a whole number, {least} or more.")
    named, base_file = parse_rules(rules), DataFile(data)
    loaded = load(base_file, choose_rules(base_file, named))
    starts = StartingPoints(base_file, loaded.outcome, are_rules_named=named is not None)
    base, (listed, doubts) = starts.base, read_scenarios(file, starts)
    drawn = draws * sum(is_uncertain(scenario.lines) for scenario in listed.values())
    _refuse_if_too_large(file, len(listed), draws if drawn else 0, drawn, out is not None)
    base_name = "Base"
    while base_name.casefold() in map(str.casefold, listed):
        base_name += "*"
    if base_name != "Base":
        doubts.append(
            Problem(False, str(file), f'a scenario is called "Base", so the base is "{base_name}".')
        )
    with listener.progress(1 + len(listed) + drawn, "scenarios") as advance:
        first, *others = priced_scenarios(
            {base_name: ScenarioLines(base, None, []), **listed}, draws, seed, advance
        )
    result = Forecast(
        file=str(file),
        data=base.file,
        company=base.identity[0],
        year=base.identity[1],
        rules=base.model.name,
        tag=base.model.tag,
        seed=seed,
        base=first,
        scenarios=others,
        warnings=[*loaded.warnings, *doubts],
    )
    listener.warn([*result.warnings, *result.cautions])
    if out:
        save(_page_and_workbook(result, out), [file, data], force, listener)
    return result


def _page_and_workbook(result: Forecast, folder: Path) -> dict[Path, bytes]:
    from cdcm._pages.forecast.page import page
    from cdcm._pages.forecast.workbook import workbook

    stem = "-".join(name_part(Path(name).stem) for name in ("forecast", result.data, result.file))
    return {
        folder / f"{stem}.html": sealed_page(page(result)),
        folder / f"{stem}.xlsx": workbook(result),
    }


def _refuse_if_too_large(file: Path, count: int, draws: int, drawn: int, is_for_page: bool) -> None:
    """Raises `Error` if there are too many scenarios or draws.

    `count` is the number of scenarios, `draws` is the draws for each, and `drawn` is their total.
    """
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
    """Writes every price as CSV, with percentiles if any scenario was drawn."""
    width = 1 + len(PERCENTILES) if has_draws(result) else 1
    header = ["scenario", "tariff", "component", "value", *(f"p{n}" for n in PERCENTILES)]
    lines = [
        [scenario.name, tariff, component, *estimate[:width]]
        for scenario in (result.base, *result.scenarios)
        for tariff, prices in scenario.prices.items()
        for component, estimate in prices.items()
    ]
    return as_csv([header[: 3 + width], *lines])
