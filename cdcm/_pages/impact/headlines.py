"""The study's answer in sentences. Throughout, a rise means paying more or being credited less."""

from collections.abc import Iterator, Sequence

from builder.labels import counted, listed
from cdcm._movement.areas import Area
from cdcm._movement.number_writing import decimals, pounds, split_heading
from cdcm._movement.results import Movement
from cdcm._pages.impact import movers
from cdcm._pages.impact.movers import Mover, PriceMover
from cdcm._pages.kit import fixed, signed
from rules.steps.checks import ROUNDING_SHARE

_MOST_GROUPS, _MOST_PRICES = 4, 2
# A move of less than this share of the largest is left to the tables.
_WORTH_A_HEADLINE, _WORTH_A_PRICE_HEADLINE = 0.05, 0.25
_PAYERS = {
    "Domestic": "Domestic customers",
    "Business": "Business customers",
    "Generation": "Generators",
}


def headlines(areas: Sequence[Area]) -> Iterator[str]:
    """Says what really moves: between groups, between households, and among prices."""
    groups, prices = movers.groups(areas), movers.prices(areas)
    moving = [group for group in groups if group.real_moves][:_MOST_GROUPS]
    for group in moving:
        if group.size >= _WORTH_A_HEADLINE * moving[0].size:
            yield _about_group(group, len(areas))
    for price in prices[:_MOST_PRICES]:
        is_large = price.earnings.size >= _WORTH_A_PRICE_HEADLINE * prices[0].earnings.size
        if is_large and areas[0].has_same_inputs:
            yield _about_price(price)
    others = [*(g.size for g in groups), *(_WORTH_A_HEADLINE * p.earnings.size for p in prices)]
    if (ldnos := movers.ldnos(areas)).size > max(others):
        yield f"LDNOs pay {_amount(ldnos.total)}. They count in the groups that they serve."
    if households := movers.households(areas):
        yield _about_households(households, areas[0].kwh)
    yield _about_everyone(areas, groups)


def about_rounding(areas: Sequence[Area]) -> str:
    """Names the groups that move only because prices are rounded."""
    names = [g.name for g in movers.groups(areas) if not g.real_moves and g.total.change]
    return f"For {listed(names)}, the change is mostly the rounding of prices." if names else ""


def _about_everyone(areas: Sequence[Area], groups: Sequence[Mover]) -> str:
    if any(group.real_moves for group in groups):
        total = Movement.total([group.total for group in groups])
        if areas[0].has_same_inputs and abs(total.per_cent or 0) <= 100 * ROUNDING_SHARE:
            return (
                "Total revenue is unchanged but for rounding, so what some groups save, others pay."
            )
        return f"Customers as a whole pay {_amount(total)}, on the same consumption."
    changed = {
        (tariff, component)
        for area in areas
        for tariff, changes in area.prices.items()
        for component, change in changes.items()
        if change.old != change.new and None not in (change.old, change.new)
    }
    if not changed:
        return "No price moves, so no group of customers pays more or less."
    if movers.prices(areas):
        return "No money moves between groups of customers, apart from rounding."
    return (
        f"No group of customers pays more or less, apart from rounding. {len(changed)} of the "
        "prices differ, through rounding or on tariffs that have no volume."
    )


def _amount(total: Movement) -> str:
    share = f" ({signed(total.per_cent, 1)}%)" if total.per_cent is not None else ""
    return f"{pounds(abs(total.change))} {'more' if total.change > 0 else 'less'} a year{share}"


def _about_group(group: Mover, areas: int) -> str:
    name, total = group.name, group.total
    payers = _PAYERS.get(name) or (name if name.endswith("s") else f"{name} customers")
    said = f"{payers} pay {_amount(total)}{' in all' if areas > 1 else ''}"
    if (total.old or 0) < 0:
        said += f", as their credits {'fall' if total.change > 0 else 'grow'}"
    if areas == 1:
        return said + "."
    more = sum(move.change > 0 for move in group.real_moves)
    ways = {"more": more, "less": len(group.real_moves) - more}
    ways["the same"] = areas - len(group.real_moves)
    where = [f"{way} in {counted(n, 'area')}" for way, n in ways.items() if n]
    return f"{said}: {listed(where)}."


def _about_price(price: PriceMover) -> str:
    name, unit = split_heading(price.component)
    is_credit = all((change.old or 0) < 0 for change in price.changes)
    aside = ", a credit," if is_credit else ""
    subject = f"{price.tariff}: {'' if name[-1].isdigit() else 'the '}{name.lower()}{aside}"
    places = decimals(price.component, (x for change in price.changes for x in change.figures[:2]))
    if len(price.changes) == 1:
        (change,) = price.changes
        if change.new is None:
            return f"{subject} of {fixed(change.old, places)} {unit} is abolished."
        way = "rises" if change.change > 0 else "falls"
        share = f" ({signed(change.per_cent, 1)}%)" if change.per_cent is not None else ""
        ends = f"from {fixed(change.old, places)} to {fixed(change.new, places)}"
        return f"{subject} {way} {ends} {unit}{share}."
    # A price that was next to nothing may rise by thousands of per cent, which tells nobody much.
    if all(change.per_cent is not None and abs(change.per_cent) <= 100 for change in price.changes):
        return f"{subject} {_by_area([c.per_cent or 0 for c in price.changes], '{:.1f}%', '')}."
    amounts = [change.change for change in price.changes]
    return f"{subject} {_by_area(amounts, f'{{:,.{places}f}}', f' {unit}')}."


def _by_area(changes: Sequence[float], form: str, unit: str) -> str:
    """Says in how many areas a price rises and falls, and by how much."""

    def said(way: str, sizes: Sequence[float]) -> str:
        least, most = form.format(min(sizes)), form.format(max(sizes))
        size = least if least == most else f"between {least} and {most}"
        return f"{way} in {counted(len(sizes), 'area')}, by {size}{unit}"

    ways = {"rises": [x for x in changes if x > 0], "falls": [-x for x in changes if x < 0]}
    commonest_first = sorted(ways, key=lambda way: -len(ways[way]))
    return ", and ".join(said(way, ways[way]) for way in commonest_first if ways[way])


def _about_households(uses: Sequence[Mover], kwh: dict[str, float]) -> str:
    areas, parts = len(uses[0].moves), []
    for use in uses:
        mean = use.total.change / areas if use.real_moves else 0
        pays = (
            f"{pounds(abs(mean))} {'more' if mean > 0 else 'less'}"
            if round(mean, 2)
            else "the same"
        )
        parts.append(f"{pays} at {use.name.lower()} ({kwh[use.name]:,.0f} kWh)")
    if areas == 1:
        return f"In a year, a household pays {listed(parts)}."
    is_mixed = any(len({move.change > 0 for move in use.real_moves}) > 1 for use in uses)
    return (
        f"As a simple average of the {areas} areas, a household pays {listed(parts)} in a year."
        + (" Some areas move the other way." if is_mixed else "")
    )
