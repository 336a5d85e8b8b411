"""The study's answer in sentences. Throughout, a rise means paying more or being credited less."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from builder.labels import counted, in_sentence, listed
from cdcm._movement.areas import Area, party_of, per_customer
from cdcm._movement.cohorts import CohortBasis
from cdcm._movement.number_writing import decimals, pounds, round_pounds, split_heading
from cdcm._movement.results import Movement
from cdcm._pages.impact import movers, naming
from cdcm._pages.impact.movers import Customers, Mover, PriceMover, Transfer
from cdcm._pages.impact.tables import uses_worth_showing, which_household
from cdcm._pages.kit import fixed, signed
from rules.axes.bill_groups import LDNOS
from rules.steps.checks import ROUNDING_SHARE

_MOST_GROUPS, _MOST_PRICES = 4, 2
# A move of less than this share of the largest is left to the tables.
_WORTH_A_HEADLINE, _WORTH_A_PRICE_HEADLINE = 0.05, 0.25
_PAYERS = {
    "Domestic": "Domestic customers",
    "Business": "Business customers on aggregated tariffs",
    "Generation": "Generators",
}


def headlines(areas: Sequence[Area]) -> Iterator[str]:
    """Yields a study's main findings: the moves for groups, tariffs, prices and households."""
    groups, prices, transfers = movers.groups(areas), movers.prices(areas), movers.transfers(areas)
    sized = [
        *((g.size, _about_group(g, len(areas))) for g in groups[:_MOST_GROUPS] if g.real_moves),
        *((abs(t[0].paid.change), _about_transfer(*t)) for t in _main_transfers(transfers)),
    ]
    largest = max((size for size, _ in sized), default=0)
    if transfers and abs(transfers[0][0].paid.change) == largest:
        sized.sort(key=lambda pair: -pair[0])
    who_pays = [said for size, said in sized if size >= _WORTH_A_HEADLINE * largest]
    if transfers and (first := _about_transfer(*transfers[0])) not in who_pays:
        who_pays.append(first)
    if len(transfers) > _MOST_PRICES:
        who_pays.append("Other customers change tariff too. A table below has the largest moves.")
    prices = [price for price in prices if not price.has_other_hours]
    prices = prices[:_MOST_PRICES] if areas[0].is_one_year else []
    # If far more money moves between prices than between groups, the prices come first.
    is_minor = bool(prices) and largest < _WORTH_A_HEADLINE * prices[0].earnings.size
    if between := between_tariffs(areas, 1.25 * max(map(_largest_in, transfers), default=0)):
        yield f"Most of the money moves between tariffs: {between}."
    yield from [] if is_minor else who_pays
    yield from _about_changes_of_group(areas)
    estimated = [a.name for a in areas if any(c.basis is CohortBasis.ESTIMATED for c in a.cohorts)]
    if unplaced := [
        a.name for a in areas if any(c.basis is CohortBasis.SHARED_OUT for c in a.cohorts)
    ]:
        unknown = (
            f"In {naming.some_areas(unplaced, len(areas))}, customers change tariff, but the "
            "volumes do not show who goes where."
        )
        reach = "That affects the rows marked as estimates, but not any group's total."
        yield unknown if estimated else f"{unknown} {reach}"
    if estimated:
        where = naming.some_areas(estimated, len(areas))
        yield f"In {where}, what some customers paid before is an estimate."
    for price in prices:
        if price.earnings.size >= _WORTH_A_PRICE_HEADLINE * prices[0].earnings.size:
            yield _about_price(price)
    if households := movers.households(areas):
        who = f"a household{which_household(areas)}"
        yield _about_households(who, households, areas[0].kwh, uses_worth_showing(areas))
    yield from who_pays if is_minor else []
    yield _about_everyone(areas, groups)


def _largest_in(transfer: Transfer) -> float:
    """Returns the largest change for those who move, or for those who stay beside them."""
    return max(abs(customers.paid.change) for customers in (transfer[0], *transfer[1]))


def between_tariffs(areas: Sequence[Area], to_beat: float = 0) -> str:
    """Words the largest rise and fall among tariffs, if both dwarf every group's move.

    Pooling two bands, say, moves millions but leaves each group as it was. It returns "" if they
    do not, or if neither is more than `to_beat` pounds.
    """
    by_change = sorted(movers.tariffs(areas), key=lambda mover: mover.total.change)
    least = 2 * max((abs(group.total.change) for group in movers.groups(areas)), default=0)
    sizes = [by_change[-1].total.change, -by_change[0].total.change] if by_change else [0]
    if min(sizes) <= least or max(sizes) <= to_beat:
        return ""

    def said(row: Mover) -> str:
        first = next(area.rows[row.name][0] for area in areas if row.name in area.rows)
        is_moving = first.basis is CohortBasis.MOVED and row.name != str(first.after)
        who = f"customers {'who move from' if is_moving else 'on'} {row.name}"
        unlike = f", though it goes the other way in {listed(row.contrary)}" if row.contrary else ""
        return f"{who} pay {amount(row.total)}{unlike}"

    return f"{said(by_change[-1])}; {said(by_change[0])}"


def _main_transfers(transfers: Sequence[Transfer]) -> list[Transfer]:
    """Picks the largest move between tariffs, and the largest the other way or else the next."""
    if not transfers:
        return []
    first, *others = transfers
    contrary = [each for each in others if each[0].paid.change * first[0].paid.change < 0]
    # Those who stay on a tariff that both moves share are spoken of only once.
    second = [
        (moving, [x for x in staying if x not in first[1]])
        for moving, staying in contrary or others
    ]
    return [first, *second[:1]]


def _about_changes_of_group(areas: Sequence[Area]) -> Iterator[str]:
    """Says how customers who change group are counted, and what the groups pay without them."""
    moving = (cohort for area in areas for cohort in area.cohorts if area.changes_group(cohort))
    if not (joined := dict.fromkeys(map(party_of, moving))):
        return
    said = ["Some customers change group. Before and after, they count in the one they join."]
    for group in (group for group in joined if group != LDNOS):
        paid = [
            a.paid([c for c in a.cohorts if party_of(c) == group and not a.changes_group(c)])
            for a in areas
        ]
        rest = amount(Movement.total(paid))
        said.append(f"Without them, {in_sentence(payers(group))} pay {rest}.")
    yield " ".join(said)


def about_rounding(areas: Sequence[Area]) -> str:
    """Returns a sentence that names the groups that move mostly through rounding, or ""."""
    names = [g.name for g in movers.groups(areas) if not g.real_moves and g.total.change]
    return f"For {listed(names)}, the change is mostly the rounding of prices." if names else ""


def _about_everyone(areas: Sequence[Area], groups: Sequence[Mover]) -> str:
    """Returns the closing headline, on what customers as a whole pay."""
    total = movers.everyone(areas)
    is_unchanged = areas[0].is_one_year and abs(total.per_cent or 0) <= 100 * ROUNDING_SHARE
    # A total that is small beside all revenue may still be much of what the groups gain or lose.
    if abs(total.unrounded or 0) > _WORTH_A_HEADLINE * max(group.size for group in groups):
        is_unchanged = False
    if any(group.real_moves for group in groups):
        if is_unchanged:
            return (
                "Total revenue is unchanged but for rounding, so what some groups save, others pay."
            )
        return f"Customers as a whole pay {amount(total)}, on the same consumption."
    changed = {
        (tariff, component)
        for area in areas
        for tariff, changes in area.prices.items()
        for component, change in changes.items()
        if change.old != change.new and None not in (change.old, change.new)
    }
    if (movers.tariffs(areas) and not movers.prices(areas)) or movers.transfers(areas):
        return "Total revenue is unchanged but for rounding, and so is what each group pays."
    if not changed:
        return "No price moves, so no group of customers pays more or less."
    if movers.prices(areas):
        return "No money moves between groups of customers, apart from rounding."
    return (
        f"No group of customers pays more or less, apart from rounding. {len(changed)} of the "
        "prices differ, through rounding or on tariffs that have no volume."
    )


def _about_transfer(moving: Customers, staying: Sequence[Customers]) -> str:
    """Says how much more or less those who change tariff pay, and those who stay on either one."""

    def pay(who: str, customers: Customers) -> str:
        number, paid = customers.number, customers.paid
        average = per_customer(paid, number).change
        each = f", or {more_or_less(average)} each" if number >= 0.5 else " in all"
        said = f"{who} pay {amount(paid)}{each if abs(paid.change) >= 0.005 else ''}."
        return said + _other_way(customers.contrary)

    who = f"The {moving.number:,.0f} customers" if moving.number >= 1.5 else "Customers"
    sentences = [pay(f"{who} who move from {moving.before} to {moving.after}", moving)]
    for each in staying:
        is_left = each.before == moving.before
        who = "Those who stay" if is_left else f"Those who were already on {each.before}"
        sentences.append(pay(who, each))
    return " ".join(sentences)


def amount(total: Movement) -> str:
    """Words a move in a large sum, as in "£2.0m more a year (+2.5%)"."""
    if abs(total.change) < 0.005:
        return "the same"
    share = f" ({signed(total.per_cent, 1)}%)" if total.per_cent is not None else ""
    return (
        f"{round_pounds(abs(total.change))} {'more' if total.change > 0 else 'less'} a year{share}"
    )


def payers(group: str) -> str:
    """Names a group's customers, for the start of a sentence."""
    return _PAYERS.get(group) or (group if group.endswith("s") else f"{group} customers")


def _other_way(areas: Sequence[str], start: str = "It") -> str:
    """Returns a sentence that names the areas that go against the total, or "" with none."""
    return f" {start} goes the other way in {listed(areas, 14)}." if areas else ""


def _about_group(group: Mover, areas: int) -> str:
    """Says how much more or less a group pays, and in how many of the areas."""
    name, total = group.name, group.total
    text = f"{payers(name)} pay {amount(total)}{' in all' if areas > 1 else ''}"
    if (total.old or 0) < 0:
        way = "fall" if total.change > 0 else "grow"
        text += f", as their credits {'become charges' if (total.new or 0) > 0 else way}"
    if areas == 1:
        return text + "."
    more = sum(move.change > 0 for move in group.real_moves)
    ways = {"more": more, "less": len(group.real_moves) - more}
    is_rounded = any(move.change and not move.is_real for move in group.moves)
    ways["the same" + ", but for rounding," * is_rounded] = areas - len(group.real_moves)
    where = [f"{way} in {counted(n, 'area')}" for way, n in ways.items() if n]
    return f"{text}: {listed(where)}.{_other_way(group.contrary)}"


def _about_price(price: PriceMover) -> str:
    """Returns a sentence on how one price moves, in one area or across several."""
    name, unit = split_heading(price.component)
    is_credit = all((c.old or 0) < 0 and (c.new or 0) <= 0 for c in price.changes)
    what = f"{'' if name[-1].isdigit() else 'the '}{name.lower()}"
    subject = f"{price.tariff}: {f'on {what}, the credit' if is_credit else what}"
    places = decimals(price.component, (x for change in price.changes for x in change.figures[:2]))
    # A credit is a negative price. Flip its sign, so that a larger credit "rises".
    changes = [
        Movement.between(-(c.old or 0), c.new and -c.new) if is_credit else c for c in price.changes
    ]
    if len(changes) == 1:
        (change,) = changes
        if change.new is None:
            return f"{subject} of {fixed(change.old, places)} {unit} is abolished."
        if change.old is None:
            return f"{subject} is new, at {fixed(change.new, places)} {unit}."
        way = "rises" if change.change > 0 else "falls"
        share = f" by {abs(change.per_cent):.1f}%," if change.per_cent is not None else ""
        ends = f"from {fixed(change.old, places)} to {fixed(change.new, places)}"
        return f"{subject} {way}{share} {ends} {unit}."
    # A price that was next to nothing may rise by thousands of per cent, which tells nobody much.
    if all(change.per_cent is not None and abs(change.per_cent) <= 100 for change in changes):
        sizes, form, unit = [c.per_cent or 0 for c in changes], "{:.1f}%", ""
    else:
        sizes, form, unit = [c.change for c in changes], f"{{:,.{places}f}}", f" {unit}"
    return f"{subject} {_by_area(dict(zip(price.earnings.areas, sizes, strict=True)), form, unit)}."


def _by_area(changes: Mapping[str, float], form: str, unit: str) -> str:
    """Says by how much a price rises and falls, and names the areas where it goes the rarer way."""

    def phrase(way: str, where: str) -> str:
        sizes = [abs(changes[area]) for area in ways[way]]
        least, most = form.format(min(sizes)), form.format(max(sizes))
        size = least if least == most else f"between {least} and {most}"
        return f"{way} by {size}{unit} in {where}"

    ways = {
        way: [area for area, change in changes.items() if sign * change > 0]
        for way, sign in (("rises", 1), ("falls", -1))
    }
    usual, rarer = sorted(ways, key=lambda way: -len(ways[way]))
    ending = f", and {phrase(rarer, listed(ways[rarer], 14))}" if ways[rarer] else ""
    where = ways[usual][0] if len(ways[usual]) == 1 else counted(len(ways[usual]), "area")
    return phrase(usual, where) + ending if ways[usual] else "stays"


def _about_households(
    who: str, uses: Sequence[Mover], kwh: dict[str, float], telling: list[str]
) -> str:
    """Says how much more or less a household pays at each level of use.

    If `telling` has only one level, that one move is given for all.
    """
    areas = len(uses[0].moves)
    pays = {use.name: more_or_less(use.total.change / areas) for use in uses}
    parts = [f"{said} at {use.lower()} ({kwh[use]:,.0f} kWh)" for use, said in pays.items()]
    if len(telling) == 1 < len(uses):
        parts = [f"{pays[telling[0]]}, whatever it uses"]
    if areas == 1:
        return f"In a year, {who} pays {listed(parts)}."
    contrary = list(dict.fromkeys(area for use in uses for area in use.contrary))
    is_alike = all(use.contrary == contrary for use in uses)
    others = [_other_way(use.contrary, f"At {use.name.lower()}, it") for use in uses]
    return (
        f"As a simple average of the {areas} areas, with each counting once, in a year {who} "
        f"pays {listed(parts)}.{_other_way(contrary) if is_alike else ''.join(others)}"
    )


def more_or_less(change: float, written: Callable[[float], str] = pounds) -> str:
    """Words a change in pounds, as in "£2.10 less"."""
    way = "more" if change > 0 else "less"
    return f"{written(abs(change))} {way}" if round(change, 2) else "the same"
