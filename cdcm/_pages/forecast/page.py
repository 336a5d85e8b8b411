"""The forecast as one HTML page that needs nothing else."""

from collections.abc import Iterator

from cdcm._data.years import year_in
from cdcm._forecast.results import Estimate, Forecast, Scenario
from cdcm._movement.figures import decimals
from cdcm._pages.charts import Fan
from cdcm._pages.forecast import words
from cdcm._pages.kit import price_columns, rendered
from rules.axes.bill_groups import PER_CUSTOMER

# As many as have room for their names along a chart.
_MOST_DRAWN = 28


def page(forecast: Forecast) -> str:
    return rendered(
        "forecast/page.html.j2",
        title=words.title(forecast),
        forecast=forecast,
        words=words,
        warnings=words.warnings(forecast),
        measures={
            group: (measure, 2 if measure == PER_CUSTOMER else 3)
            for group, bills in forecast.base.bills.items()
            for measure in bills
        },
        fans=list(_fans(forecast)),
        most_drawn=_MOST_DRAWN,
        places=price_columns(forecast.base.prices, shown=1),
    )


def _fans(forecast: Forecast) -> Iterator[tuple[str, int, Fan]]:
    """Years are joined up. Other scenarios stand alone after them, since they form no series."""
    base, shown = forecast.base, forecast.scenarios[:_MOST_DRAWN]
    years = [scenario for scenario in shown if _year(scenario)]
    years = sorted(years, key=_year) if len(set(map(_year, years))) == len(years) else []
    order = [base, *years, *(scenario for scenario in shown if scenario not in years)]

    def fan(estimates: list[Estimate]) -> Fan:
        rows = [(s.name, _spread(e)) for s, e in zip(order, estimates, strict=True)]
        return Fan(estimates[0].value or 0, rows, joined=1 + len(years))

    for group, bills in base.bills.items():
        for measure in bills:
            if measure == PER_CUSTOMER:
                yield (
                    f"{group}: average bill, £ a year",
                    2,
                    fan([s.bills[group][measure] for s in order]),
                )
    tariff, prices = next(iter(base.prices.items()))
    for component in dict.fromkeys([next(iter(prices)), next(reversed(prices))]):
        yield (
            f"{tariff}: {component}",
            decimals(component),
            fan([s.prices[tariff][component] for s in order]),
        )


def _year(scenario: Scenario) -> int:
    return year_in(scenario.name) or 0


def _spread(estimate: Estimate) -> list[float]:
    drawn = [figure for figure in estimate[1:] if figure is not None]
    return drawn or ([] if estimate.value is None else [estimate.value] * 3)
