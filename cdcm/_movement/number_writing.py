"""How amounts and prices are written in every report."""

from collections.abc import Iterable

from builder.language.axes import Members
from rules.axes.components import COMPONENTS

_PLACES = {component.unit: component.places for component in Members().of(COMPONENTS)}
_TITLES = {
    "model2020": "2020 model rebuild",
    "pass-through": "pass-through rule",
    "black-peaking": "black peaking rule",
    "late-adders": "late adders",
}


def pounds(amount: float) -> str:
    """Writes an amount as £535.4m, £12,346 or £74.21."""
    size, sign = abs(amount), "−" if round(amount, 2) < 0 else ""
    if size >= 1e6:
        return f"{sign}£{size / 1e6:,.1f}m"
    return f"{sign}£{size:,.0f}" if size >= 1000 else f"{sign}£{size:.2f}"


def round_pounds(amount: float) -> str:
    """Writes an amount as `pounds` does, but rounds thousands to three figures: £684,000."""
    return pounds(float(f"{amount:.3g}") if 1000 <= abs(amount) < 1e6 else amount)


def first_sentence(text: str) -> str:
    """Returns the first sentence of some text, without its full stop."""
    return text.partition(". ")[0].rstrip(".")


def decimals(component: str, prices: Iterable[float | None] = ()) -> int:
    """Returns the decimal places to show for a price component, given its heading.

    That is the number that it is published to, or up to 6 if any of `prices` needs more.
    """
    least = next((places for unit, places in _PLACES.items() if component.endswith(unit)), 2)
    figures = [price for price in prices if price]
    return next((n for n in range(least, 6) if all(round(x, n) == round(x, 9) for x in figures)), 6)


def split_heading(component: str) -> tuple[str, str]:
    """Splits a component's heading into its name and its unit."""
    name, _, unit = component.rpartition(" ")
    return name, unit


def known_as(name: str) -> str:
    """Writes the name of an amendment or a rule set as the industry does: dcp227 is DCP 227."""
    if name.startswith("dcp") and name[3:].isdecimal():
        return f"DCP {name[3:]}"
    return _TITLES.get(name, name)


def residual_amount(residual: float | None) -> str:
    """Words a residual, as in "a surplus of £2.0m" or "a shortfall of £2.0m"."""
    return f"a {'surplus' if (residual or 0) < 0 else 'shortfall'} of {pounds(abs(residual or 0))}"
