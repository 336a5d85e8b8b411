"""What every page is made with: the templates, and how figures are written."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from builder.labels import capitalised, counted, formatted, readable
from cdcm._movement.results import PENCE_A_UNIT, Bill, Movement

HOW_TO_READ_FORMULAS = (
    "In a formula, [1041] is a table's number, and tables line up by their row and column labels. "
    "a ÷ b is 0 where b is 0, while “divided by” is a plain division. "
    "Where a table has several lines, a cell takes the first that fits "
    "it. Paragraphs are cited only where we have seen the legal text."
)


def price_columns(tariffs: Mapping[str, Mapping[str, Movement]]) -> dict[str, int]:
    """Returns each price component's heading, in order, with the decimal places it needs."""
    rows = sorted(tariffs.values(), key=len, reverse=True)
    return {
        name: max(row[name].decimals for row in rows if name in row)
        for name in dict.fromkeys(name for row in rows for name in row)
    }


def fixed(value: float | None, places: int, sign: str = "") -> str:
    """Writes a figure to `places` decimal places, with a true minus sign. None is "none"."""
    if value is None:
        return "none"
    shown = round(value, places) + 0.0
    return format(shown, f"{sign if shown else ''},.{places}f").replace("-", "−")


def signed(value: float | None, places: int) -> str:
    """Writes a figure as `fixed` does, with a plus sign if it is above 0."""
    return fixed(value, places, "+")


def bill_places(bill: Bill) -> int:
    """The decimal places for a bill: 3 in p/kWh, and 2 in pounds."""
    return 3 if bill.measure == PENCE_A_UNIT else 2


def _direction(value: float | None, places: int) -> str:
    """Returns "up" or "down" for a change, or "" if it rounds to 0."""
    shown = round(value or 0, places)
    return "up" if shown > 0 else "down" if shown < 0 else ""


def render_template(template: str, **context: Any) -> str:
    """Fills in one of this package's templates."""
    return _environment().get_template(template).render(context)


@cache
def _environment() -> Environment:
    """Returns the templates, with the filters that all pages share. Each is compiled only once."""
    environment = Environment(
        loader=PackageLoader("cdcm._pages", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for function in (
        bill_places,
        capitalised,
        counted,
        fixed,
        formatted,
        price_columns,
        readable,
        signed,
    ):
        environment.filters[function.__name__] = function
    environment.filters |= {"direction": _direction, "share": "{:.1%}".format}
    environment.filters["map_with"] = lambda items, function: list(map(function, items))
    return environment
