"""What moved between two sides, and how much of each move is due to each cause."""

from collections.abc import Sequence
from dataclasses import asdict
from math import isclose

from cdcm._movement.bills import Consumption, Results, averages
from cdcm._movement.causes import AfterCause
from cdcm._movement.results import PENCE_A_UNIT, POUNDS_EACH, Bill, Movement
from cdcm._movement.sides import Side
from cdcm._movement.target import Target
from rules.axes.bill_groups import METERED

_MOST_LARGEST = 8


def is_same(was: float | None, now: float | None) -> bool:
    """Whether both sides have a figure, and the two differ by no more than binary noise."""
    return was is not None and now is not None and isclose(was, now, rel_tol=1e-11, abs_tol=1e-9)


def movements(old: Results, new: Results, steps: Sequence[Results]) -> list[Movement]:
    """Lists the figures that differ between two sides."""
    return [
        Movement.between(old.get(key), new.get(key), key, [step.get(key, 0) for step in steps])
        for key in {**new, **old}
        if not is_same(old.get(key), new.get(key))
    ]


def target_movement(old: Side, new: Side) -> Movement | None:
    """Returns the move in target revenue, or None unless both sides could be priced."""
    if old.outcome is None or new.outcome is None:
        return None
    was, now = (Target.of(outcome).whole for outcome in (old.outcome, new.outcome))
    return Movement.between(was, now, ("Target revenue", POUNDS_EACH))


def average_movements(
    old: Side, new: Side, steps: Sequence[AfterCause], measure: str
) -> list[Movement]:
    """Lists the moves in each tariff's average p/kWh, on one set of volumes."""
    choices = [side.consumption for side in (new, old) if side.consumption]
    every = [old.prices, new.prices, *(step.prices for step in steps)]
    was, now, *between = (
        {(tariff, measure): average for tariff, average in averages(prices, choices).items()}
        for prices in every
    )
    return movements(was, now, between)


def bill_movements(old: Side, new: Side, steps: Sequence[AfterCause]) -> list[Bill]:
    """Lists each customer group's average bill on both sides, on the new side's volumes."""
    if (consumption := new.consumption or old.consumption) is None:
        return []
    was, now = (consumption.bills(side.prices, side.consumption) for side in (old, new))
    bills = []
    for group in (group for group in now if group in was):
        tariffs, is_billed = consumption.tariffs_in(group), group in METERED
        key = group, POUNDS_EACH if is_billed else PENCE_A_UNIT
        moved = Movement.between(was[group], now[group], key, [step.bills[group] for step in steps])
        kwh = consumption.kwh(tariffs) / consumption.customers(tariffs) if is_billed else None
        is_estimate = any(
            consumption.is_estimate(group, side.prices, side.consumption) for side in (old, new)
        )
        bills.append(Bill(**asdict(moved), kwh=kwh, is_estimate=is_estimate))
    return bills


def largest(prices: Sequence[Movement], consumption: Consumption | None) -> list[Movement]:
    """Picks the price moves that earn most. With no volumes, it goes by per cent."""

    def size(price: Movement) -> tuple[float, float]:
        use = consumption.uses.get(price.tariff, {}).get(price.measure) if consumption else None
        return abs(price.change) * (use.earnings if use else 0), abs(price.per_cent or 0)

    on_both = [price for price in prices if price.old is not None and price.new is not None]
    return sorted(on_both, key=size, reverse=True)[:_MOST_LARGEST]
