"""The note's plain sentences, chosen by the figures alone."""

from collections.abc import Iterator

from builder.labels import capitalised, counted, listed
from cdcm._data.years import year_in
from cdcm._movement.cohorts import cohorts_of
from cdcm._movement.comparison import Comparison
from cdcm._movement.number_writing import pounds, residual_amount
from cdcm._movement.results import Bill, Diff, Movement, MovementCause
from cdcm._pages.comparison.summary import about_annexes, agreement, reservations, target_causes
from rules.axes.bill_groups import BUSINESS, HV_SITES, LV_SITES
from rules.axes.tariffs import DOMESTIC
from rules.years import LATE_ADDERS

CUSTOMERS = {
    DOMESTIC: "household",
    BUSINESS: "small or medium business",
    LV_SITES: "large low-voltage site",
    HV_SITES: "high-voltage site",
}
_MOST_REASONS = 3
_RESIDUAL = "The residual, which is the target less what cost-based prices earn,"


def is_reconciliation(diff: Diff) -> bool:
    """Whether exactly one side is a schedule, and the two do not give different years."""
    sides = diff.old, diff.new
    years = {year_in(side.year) for side in sides} - {None}
    return sum(side.is_schedule for side in sides) == 1 and len(years) < 2


def sentences(comparison: Comparison, earlier: str) -> Iterator[str]:
    """Yields the note's opening sentences. `earlier` is what to call the old side."""
    diff = comparison.result
    if is_reconciliation(diff):
        yield " ".join([agreement(diff), *about_annexes(diff), *reservations(diff)])
        return
    if not diff.prices:
        still = f"No price changes: all {counted(diff.agreeing, 'price')} other than 0 agree."
        yield " ".join([still, *about_annexes(diff), *reservations(diff)])
        return
    residual = diff.residual
    has_turned = bool(residual and residual.changes_sign)
    if residual and has_turned:
        yield _turn_of(residual, comparison)
    bills = {bill.tariff: bill for bill in diff.bills if bill.tariff in CUSTOMERS}
    if household := bills.pop(DOMESTIC, None):
        yield (
            f"The average household, using {household.kwh:,.0f} kWh, pays "
            f"{pounds(household.new or 0)} a year for distribution. That is {_move(household)} "
            f"{'than' if abs(household.change) >= 0.005 else 'as'} with {earlier} prices."
        ) + " That comparison is an estimate." * household.is_estimate
        yield from _reasons(household, diff)
    if bills:
        others = [f"the average {CUSTOMERS[group]} pays {_move(b)}" for group, b in bills.items()]
        has_estimates = any(bill.is_estimate for bill in bills.values())
        yield f"{capitalised(listed(others))}." + " Those moves include estimates." * has_estimates
    if diff.target and residual:
        yield " ".join(
            [*_move_of_target(diff, diff.target), *([] if has_turned else [_level_of(residual)])]
        )
    yield from _on_top(comparison)
    yield from _units(comparison)
    if diff.why_missing:
        if not household:
            yield from _first_tariff(diff)
        yield f"{agreement(diff)} The causes cannot be given without both sides' inputs and rules."


def _move_of_target(diff: Diff, target: Movement) -> Iterator[str]:
    """Yields a sentence on how target revenue moves, and one on the item that moves it most."""
    if abs(target.change) < 1:
        yield f"Target revenue stays at {pounds(target.new or 0)}."
        return
    yield (
        f"Target revenue {'rises' if target.change > 0 else 'falls'} by "
        f"{abs(target.per_cent or 0):.1f}%, from {pounds(target.old or 0)} to "
        f"{pounds(target.new or 0)}."
    )
    yield from target_causes(diff, 1)


def _level_of(residual: Movement) -> str:
    """Returns a sentence that gives the residual before and after."""
    move = (
        f"goes from {residual_amount(residual.old)} to" if abs(residual.change) >= 1 else "stays at"
    )
    return f"{_RESIDUAL} {move} {residual_amount(residual.new)}."


def _turn_of(residual: Movement, comparison: Comparison) -> str:
    """Says that a surplus has become a shortfall, or the reverse, and what that does to prices."""
    was, now = map(residual_amount, (residual.old, residual.new))
    turn = f"{_RESIDUAL} turns from {was} to {now}."
    model = comparison.new.model
    if not (model and "residual" in model.tables):
        return turn
    if residual.change > 0:
        return f"{turn} A shortfall is collected through fixed charges, so it makes them jump."
    return f"{turn} A surplus is given back through fixed charges first, so it makes them fall."


def _first_tariff(diff: Diff) -> Iterator[str]:
    """Yields a sentence on the price changes of the first tariff that has any."""
    both = [price for price in diff.prices if price.old is not None and price.new is not None]
    changes = [
        f"{p.measure} from {p.old:.{p.decimals}f} to {p.new:.{p.decimals}f}"
        for p in both
        if p.tariff == both[0].tariff
    ]
    if changes:
        yield f"{both[0].tariff} changes: {listed(changes)}."


def _on_top(comparison: Comparison) -> Iterator[str]:
    """Yields a sentence on how much late adders collect on top of target revenue, if any do.

    Late adders are outside the target, so bills can rise while the target falls.
    """
    consumption, target = comparison.new.consumption, comparison.result.target
    model = comparison.new.model
    if consumption and target and target.new:
        paid = (cohort.paid_after(comparison.new.prices) for cohort in cohorts_of(consumption))
        earned = sum(sum(each.values()) for each in paid)
        if earned > 1.005 * target.new and model and LATE_ADDERS in model.rules.names:
            yield f"Adders collect about {pounds(earned - target.new)} on top of that target."


def _units(comparison: Comparison) -> Iterator[str]:
    """Yields a sentence on the change in forecast demand, if that is 0.05% or more."""
    sides = [side.consumption for side in (comparison.old, comparison.new) if side.consumption]
    units = [c.kwh(t for t in c.tariffs if c.tariffs[t].is_demand) / 1e6 for c in sides]
    if len(units) == 2 and units[0] and abs(share := units[1] / units[0] - 1) >= 0.0005:
        yield (
            f"Forecast demand {'rises' if share > 0 else 'falls'} by {abs(share):.1%}, "
            f"from {units[0]:,.0f} GWh to {units[1]:,.0f} GWh."
        )


def _move(bill: Bill) -> str:
    """Words a bill's change, as in "£2.10 (1.5%) more" or "the same"."""
    if abs(bill.change) < 0.005:
        return "the same"
    share = "" if bill.per_cent is None else f" ({abs(bill.per_cent):.1f}%)"
    return f"{pounds(abs(bill.change))}{share} {'more' if bill.change > 0 else 'less'}"


def _reasons(bill: Bill, diff: Diff) -> Iterator[str]:
    """Yields a sentence that names the main causes of a bill's move, if it has any."""
    parts = sorted(zip(bill.parts, diff.causes, strict=True), key=lambda pair: -abs(pair[0]))
    phrases = [
        f"{_in_sentence(cause)} ({pounds(abs(part))} {'more' if part > 0 else 'less'})"
        for part, cause in parts[:_MOST_REASONS]
        if abs(part) >= max(0.005, abs(parts[0][0]) / 20)
    ]
    if phrases:
        yield f"The main {'causes are' if len(phrases) > 1 else 'cause is'} {listed(phrases)}."


def _in_sentence(cause: MovementCause) -> str:
    """Names a cause in words that fit in the middle of a sentence."""
    return f"the rule change {cause.description}" if cause.is_one_rule else cause.description
