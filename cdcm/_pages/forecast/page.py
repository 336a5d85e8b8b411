"""The forecast as one self-contained HTML page."""

from collections.abc import Iterator
from dataclasses import replace

from cdcm._forecast.results import Estimate, Forecast, has_draws
from cdcm._movement.areas import price_changes
from cdcm._movement.number_writing import decimals
from cdcm._pages.charts import Fan
from cdcm._pages.forecast import words
from cdcm._pages.kit import price_columns, render_template
from rules.axes.bill_groups import PER_CUSTOMER

# As many as have room for their names along a chart.
_MOST_DRAWN = 28


def page(forecast: Forecast) -> str:
    """Writes the forecast as HTML."""
    return render_template(
        "forecast/page.html.j2",
        title=words.title(forecast),
        forecast=forecast,
        headlines=words.headlines(forecast),
        words=words,
        warnings=words.warnings(forecast),
        measures={
            group: (measure, 2 if measure == PER_CUSTOMER else 3)
            for group, bills in forecast.base.bills.items()
            for measure in bills
        },
        fans=list(_fans(forecast)),
        is_drawn=has_draws(forecast),
        most_drawn=_MOST_DRAWN,
        places=price_columns(
            price_changes(
                {},
                {
                    (t, c): x.value or 0
                    for t, row in forecast.base.prices.items()
                    for c, x in row.items()
                },
            )
        ),
    )


def _fans(forecast: Forecast) -> Iterator[tuple[str, int, Fan]]:
    """Yields (title, decimal places, chart) for each bill per customer, and for two prices.

    Those are the first tariff's first and last. Scenarios that form a series of years come first.
    """
    base, shown = forecast.base, forecast.scenarios[:_MOST_DRAWN]
    years, order = words.in_order(replace(forecast, scenarios=shown))
    # Years far apart leave no room for their names.
    if years and years[-1] - years[0] + len(shown) - len(years) >= _MOST_DRAWN:
        years, order = [], [base, *shown]

    def fan(estimates: list[Estimate]) -> Fan:
        rows = [(s.name, _spread(e)) for s, e in zip(order, estimates, strict=True)]
        return Fan(estimates[order.index(base)].value or 0, rows, years)

    for group, bills in base.bills.items():
        for measure in bills:
            if measure == PER_CUSTOMER:
                yield (
                    f"{group}: average bill, £ a year",
                    2,
                    fan([s.steady_bills.get(group, s.bills[group][measure]) for s in order]),
                )
    tariff, prices = next(iter(base.prices.items()))
    for component in dict.fromkeys([next(iter(prices)), next(reversed(prices))]):
        yield (
            f"{tariff}: {component}",
            decimals(component),
            fan([s.prices[tariff][component] for s in order]),
        )


def _spread(estimate: Estimate) -> list[float]:
    """Returns an estimate's three percentiles, or else its value three times, or else []."""
    drawn = [figure for figure in estimate[1:] if figure is not None]
    return drawn or ([] if estimate.value is None else [estimate.value] * 3)
