"""What every page is made with: the templates, and how figures are written."""

from collections.abc import Mapping, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from builder.labels import capitalised, counted, formatted, readable
from cdcm._movement.number_writing import decimals
from cdcm._movement.results import PER_KWH, Bill

HOW_TO_READ_FORMULAS = (
    "In a formula, [1041] is a table's number, and tables line up by their row and column labels. "
    "a ÷ b is 0 where b is 0, while “divided by” is a plain division. "
    "Where a table has several lines, a cell takes the first that fits "
    "it. Paragraphs are cited only where we have seen the legal text."
)


def price_columns(
    tariffs: Mapping[str, Mapping[str, Sequence[float | None]]], shown: int = 2
) -> dict[str, int]:
    """Each component in order, with the decimal places that its first few figures need."""
    rows = sorted(tariffs.values(), key=len, reverse=True)
    return {
        name: decimals(name, (x for row in rows if name in row for x in row[name][:shown]))
        for name in dict.fromkeys(name for row in rows for name in row)
    }


def fixed(value: float | None, places: int, sign: str = "") -> str:
    """Writes a figure to so many decimal places, with a true minus sign, or else "none"."""
    if value is None:
        return "none"
    shown = round(value, places) + 0.0
    return format(shown, f"{sign if shown else ''},.{places}f").replace("-", "−")


def signed(value: float | None, places: int) -> str:
    """Writes a figure as `fixed` does, with a plus sign if it is above 0."""
    return fixed(value, places, "+")


def per_cent(share: float | None) -> str:
    """Writes a share with its sign, so that 0.012 is +1.2%."""
    return "" if share is None else signed(100 * share, 1) + "%"


def bill_places(bill: Bill) -> int:
    """The decimal places for a bill: 3 in p/kWh, and 2 in pounds."""
    return 3 if bill.measure == PER_KWH else 2


def _direction(value: float | None, places: int) -> str:
    shown = round(value or 0, places)
    return "up" if shown > 0 else "down" if shown < 0 else ""


def rendered(template: str, **context: Any) -> str:
    """Fills in one of this package's templates, with the filters that all pages share."""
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
    return environment.get_template(template).render(context)
