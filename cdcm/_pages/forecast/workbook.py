"""The forecast as a workbook of tables and native charts."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from builder.workbook.report import (
    DIGITS,
    FAN,
    Column,
    ReportChart,
    ReportSheet,
    ReportTable,
    report_workbook,
)
from cdcm._data.years import year_in
from cdcm._forecast.results import Estimate, Forecast, Scenario, has_draws
from cdcm._movement.number_writing import decimals
from cdcm._movement.results import Movement
from cdcm._pages.forecast import words
from rules.axes.bill_groups import PER_CUSTOMER
from rules.years import year_name

_SCENARIO = Column("Scenario", width=30)


class _Line(NamedTuple):
    """One row of a table that has the scenarios across its columns."""

    labels: tuple[str, str]
    places: int
    # By the scenario's name.
    figures: dict[str, Estimate]


_LABELS = Column("Tariff or group", width=46), Column("Measure", width=34)
_NONE = Estimate(None)


def _main(forecast: Forecast) -> Iterator[_Line]:
    """Yields a line for target revenue, and one for each group's bill on the base's volumes."""
    every = forecast.base, *forecast.scenarios
    yield _Line(("Target revenue", "£ a year"), 0, {s.name: s.target for s in every})
    for group, bills in forecast.base.bills.items():
        for measure in bills:
            steady = {s.name: s.steady_bills.get(group, _NONE) for s in every}
            labels = f"{group}, on the base's consumption", measure
            yield _Line(labels, 2 if measure == PER_CUSTOMER else 3, steady)


def _prices(forecast: Forecast) -> Iterator[_Line]:
    """Yields a line for each price that the base or any scenario has."""
    every = forecast.base, *forecast.scenarios
    for tariff, name in {(t, c): None for s in every for t, row in s.prices.items() for c in row}:
        figures = {s.name: s.prices.get(tariff, {}).get(name, _NONE) for s in every}
        yield _Line((tariff, name), decimals(name, [x.value for x in figures.values()]), figures)


def _side_by_side(title: str, lines: Iterable[_Line], forecast: Forecast) -> ReportTable:
    """Makes a table with a column for each scenario, and then a column for each one's change.

    The change is from the previous year in a series of years, and otherwise from the base.
    """
    years, order = words.in_order(forecast)
    base, year, listed = forecast.base, year_in(forecast.year), list(lines)
    names = {s.name: s.name for s in order} | {
        base.name: f"{base.name} {year_name(year) if year else ''}".strip()
    }
    pairs = [
        *pairwise(order[: len(years)]),
        *((base, s) for s in order[len(years) :] if s is not base),
    ]

    def move(line: _Line, old: Scenario, new: Scenario) -> float | None:
        return Movement.between(line.figures[old.name].value, line.figures[new.name].value).figures[
            2
        ]

    columns = [
        *_LABELS,
        *(Column(names[s.name], DIGITS) for s in order),
        *(
            Column(f"{names[new.name]}, less {names[old.name]}", f"+{DIGITS};-{DIGITS};", 16, True)
            for old, new in pairs
        ),
    ]
    rows = [
        [
            *line.labels,
            *(line.figures[s.name].value for s in order),
            *(move(line, *pair) for pair in pairs),
        ]
        for line in listed
    ]
    return ReportTable(title, columns, rows, decimals=[line.places for line in listed])


def _spread(forecast: Forecast) -> ReportTable:
    """Makes the table of percentiles, for the scenarios that were drawn at random."""
    drawn = [scenario.name for scenario in words.in_order(forecast)[1] if scenario.draws]
    lines = [*_main(forecast), *_prices(forecast)]
    columns = [Column(f"{name}: {heading}", DIGITS) for name in drawn for heading in words.SPREAD]
    rows = [
        [*line.labels, *(x for name in drawn for x in line.figures[name][1:])] for line in lines
    ]
    return ReportTable(
        "Percentiles", [*_LABELS, *columns], rows, decimals=[x.places for x in lines]
    )


def _bills(forecast: Forecast) -> Iterator[ReportTable]:
    """Yields a table for each group's bill, with a row for each scenario on its own volumes."""
    for group, bills in forecast.base.bills.items():
        for measure, base in bills.items():
            digits = "#,##0.00" if measure == PER_CUSTOMER else "0.000"
            rows = []
            for scenario in (forecast.base, *forecast.scenarios):
                value, *spread = scenario.bills[group][measure]
                change = None if value is None else value - (base.value or 0)
                rows.append(
                    [scenario.name, value, change, *(spread if scenario.draws else [value] * 3)]
                )
            columns = [
                Column("Value", digits),
                Column("Change from the base", f"+{digits};-{digits};", is_change=True),
                *(Column(heading, digits) for heading in words.SPREAD),
            ]
            title = f"{group}: {measure}"
            charts = [ReportChart(title, FAN, [3, 4, 5], digits)] if measure == PER_CUSTOMER else []
            yield ReportTable(title, [_SCENARIO, *columns], rows, charts)


def workbook(forecast: Forecast) -> bytes:
    """Writes the forecast as an xlsx file."""
    scenarios = forecast.scenarios
    failures = ReportTable(
        "Scenarios",
        [
            _SCENARIO,
            Column("Moved to"),
            Column("Rules", width=30),
            Column("Draws", "#,##0"),
            Column("Share that fail", "0.00%", is_change=True),
        ],
        [
            [s.name, s.year, s.rules, s.draws or None, s.failed_share if s.draws else None]
            for s in scenarios
        ],
    )
    table, row, column, change, *figures = words.CHANGE_HEADINGS
    lines = ReportTable(
        "What each scenario changes",
        [
            *(_SCENARIO, Column(table, "0", 8), Column(row, width=52), Column(column, width=30)),
            *(Column(change), *(Column(heading, "General") for heading in figures)),
        ],
        [[scenario.name, *line] for scenario in scenarios for line in scenario.changes],
    )
    about = [
        words.title(forecast),
        *words.headlines(forecast),
        words.sources(forecast),
        words.METHOD,
        *words.warnings(forecast),
    ]
    sheets = [
        ReportSheet(
            "Forecast", about, [_side_by_side("Revenue and bills", _main(forecast), forecast)]
        ),
        ReportSheet("Prices", [], [_side_by_side("Every price", _prices(forecast), forecast)]),
        ReportSheet("Bills", ["Each is on its scenario's own volumes."], list(_bills(forecast))),
        *([ReportSheet("Spread", [], [_spread(forecast)])] if has_draws(forecast) else []),
        ReportSheet("Changes", [], [failures, lines]),
    ]
    return report_workbook(words.title(forecast), sheets)
