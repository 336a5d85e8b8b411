"""The forecast as a workbook of tables and native charts."""

from collections.abc import Iterator

from builder.workbook.report import (
    DIGITS,
    FAN,
    Column,
    ReportChart,
    ReportSheet,
    ReportTable,
    report_workbook,
)
from cdcm._forecast.results import Forecast
from cdcm._movement.number_writing import decimals
from cdcm._pages.forecast import words
from rules.axes.bill_groups import PER_CUSTOMER

_SCENARIO = Column("Scenario", width=30)


def _bills(forecast: Forecast) -> Iterator[ReportTable]:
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
    base, scenarios = forecast.base, forecast.scenarios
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
    prices = ReportTable(
        "Every price",
        [
            _SCENARIO,
            Column("Tariff", width=52),
            Column("Component", width=34),
            *(Column(heading, DIGITS) for heading in ["Base", "Value", *words.SPREAD]),
        ],
        [
            [scenario.name, tariff, component, base.prices[tariff][component].value, *estimate]
            for scenario in scenarios
            for tariff, row in scenario.prices.items()
            for component, estimate in row.items()
        ],
        decimals=[
            decimals(name, [base.prices[tariff][name].value])
            for s in scenarios
            for tariff, row in s.prices.items()
            for name in row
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
        ReportSheet("Forecast", about, [failures]),
        ReportSheet("Bills", [], list(_bills(forecast))),
        ReportSheet("Prices", [], [prices]),
        ReportSheet("Changes", [], [lines]),
    ]
    return report_workbook(words.title(forecast), sheets)
