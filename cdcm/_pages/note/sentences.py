"""The note's plain sentences, chosen by the figures alone."""

from collections.abc import Iterator

from builder.commands.diffing import Comparison
from builder.diff.changes import Bill, Cause, Diff
from builder.labels import counted, listed, pounds
from cdcm._pages.kit import known_as
from rules.axes.bill_groups import BUSINESS, HV_SITES, LV_SITES
from rules.axes.tariffs import DOMESTIC, GENERATORS

CUSTOMERS = {
    DOMESTIC: "household",
    BUSINESS: "small or medium business",
    LV_SITES: "large low-voltage site",
    HV_SITES: "high-voltage site",
}
_MEANINGS = {
    "target revenue": "The total that these charges are set to recover.",
    "volumes": "Forecast units and customers. The more there are, the less each one pays.",
    "load shapes": "When each kind of customer uses power, and when the network peaks.",
    "network costs": "The assets in the network model, their losses and the return on them.",
    "operating costs": "Running the network, and connecting it to the transmission system.",
    "LDNO discounts": "What independent networks keep, for the part of the network that they run.",
    "adders": "Amounts added at the end, such as the costs of failed suppliers.",
}
_RULES = {
    "model2020": "2020 model rebuild",
    "pass-through": "pass-through rule",
    "black-peaking": "black peaking rule",
}
_MOST_REASONS = 3


def cause_name(cause: Cause) -> str:
    name = cause.name
    for ours, theirs in _RULES.items():
        name = name.replace(ours, theirs)
    return known_as(name)


def meaning(cause: Cause) -> str:
    """For a rule, the first sentence of its detail, which says what it does."""
    return _MEANINGS.get(cause.name) or cause.detail.partition(". ")[0].rstrip(".") + "."


def sentences(comparison: Comparison, earlier: str) -> Iterator[str]:
    diff = comparison.result
    if not diff.prices:
        yield f"No price changes: all {counted(diff.agreeing, 'price')} other than 0 agree."
        return
    bills = {bill.tariff: bill for bill in diff.bills if bill.tariff in CUSTOMERS}
    if household := bills.pop(DOMESTIC, None):
        yield (
            f"The average household, using {household.kwh:,.0f} kWh, pays "
            f"{pounds(household.new or 0)} a year for distribution. That is {_move(household)} "
            f"{'than' if abs(household.change) >= 0.005 else 'as'} with {earlier} prices."
        )
        yield from _reasons(household, diff)
    if bills:
        others = [f"the average {CUSTOMERS[group]} pays {_move(b)}" for group, b in bills.items()]
        yield known_as(listed(others)) + "."
    if (target := diff.target) and abs(target.change) >= 1:
        yield (
            f"Target revenue {'rises' if target.change > 0 else 'falls'} by "
            f"{abs(target.per_cent or 0):.1f}%, from {pounds(target.old or 0)} to "
            f"{pounds(target.new or 0)}."
        )
    elif target:
        yield f"Target revenue stays at {pounds(target.new or 0)}."
    yield from _units(comparison)
    if diff.why_missing:
        yield (
            f"{counted(len(diff.prices), 'price')} changed. "
            f"The causes cannot be given, since {diff.why_missing}."
        )


def _units(comparison: Comparison) -> Iterator[str]:
    sides = [side.consumption for side in (comparison.old, comparison.new) if side.consumption]
    units = [c.kwh(t for t in c.uses if c.group_of[t] != GENERATORS) / 1e6 for c in sides]
    if len(units) == 2 and units[0] and abs(share := units[1] / units[0] - 1) >= 0.0005:
        yield (
            f"Forecast demand {'rises' if share > 0 else 'falls'} by {abs(share):.1%}, "
            f"from {units[0]:,.0f} GWh to {units[1]:,.0f} GWh."
        )


def _move(bill: Bill) -> str:
    if abs(bill.change) < 0.005:
        return "the same"
    share = "" if bill.per_cent is None else f" ({abs(bill.per_cent):.1f}%)"
    return f"{pounds(abs(bill.change))}{share} {'more' if bill.change > 0 else 'less'}"


def _reasons(bill: Bill, diff: Diff) -> Iterator[str]:
    parts = sorted(zip(bill.parts, diff.causes, strict=True), key=lambda pair: -abs(pair[0]))
    said = [
        f"{_in_sentence(cause)} ({pounds(abs(part))} {'more' if part > 0 else 'less'})"
        for part, cause in parts[:_MOST_REASONS]
        if abs(part) >= max(0.005, abs(parts[0][0]) / 20)
    ]
    if said:
        yield f"The main {'causes are' if len(said) > 1 else 'cause is'} {listed(said)}."


def _in_sentence(cause: Cause) -> str:
    return cause.name if cause.name in _MEANINGS else cause_name(cause)
