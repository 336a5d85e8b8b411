"""What moves most, in all the areas together: groups, tariffs, prices and households."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from cdcm._movement.areas import Area
from cdcm._movement.cohorts import CohortBasis
from cdcm._movement.results import Movement

_MOST_LISTED = 8


class Mover(NamedTuple):
    """A group, tariff, price or household, with the move in what it pays or earns by area."""

    name: str
    moves: list[Movement]
    # The name of the area that each move is in.
    areas: Sequence[str] = ()

    @property
    def contrary(self) -> list[str]:
        """The areas that move the opposite way to the total, by more than rounding."""
        way, each = self.total.change, zip(self.areas, self.moves, strict=True)
        return [area for area, move in each if move.is_real and move.change * way < 0]

    @property
    def total(self) -> Movement:
        """The sum of the moves in all the areas."""
        return Movement.total(self.moves)

    @property
    def real_moves(self) -> list[Movement]:
        """The moves that are due to more than the rounding of prices."""
        return [move for move in self.moves if move.is_real]

    @property
    def size(self) -> float:
        """The sum of the real moves in pounds, ignoring their signs."""
        return sum(abs(move.change) for move in self.real_moves)


class PriceMover(NamedTuple):
    """One price, with its change in each area and the move in what it earns."""

    tariff: str
    component: str
    changes: list[Movement]
    earnings: Mover
    # True for a unit rate whose customers get more or fewer, so that its old price is no guide.
    has_other_hours: bool


def movers_by_name(
    areas: Sequence[Area], of: Callable[[Area], Mapping[str, Movement]]
) -> list[Mover]:
    """Returns a `Mover` for each name in `of(area)`, with its move in every area that has it."""
    by_area = {area.name: of(area) for area in areas}
    found = []
    for name in dict.fromkeys(name for moves in by_area.values() for name in moves):
        having = {area: moves[name] for area, moves in by_area.items() if name in moves}
        found.append(Mover(name, list(having.values()), list(having)))
    return found


def groups(areas: Sequence[Area]) -> list[Mover]:
    """Returns every customer group, largest move first. Those with no real move come last."""
    found = movers_by_name(areas, lambda area: area.groups)
    return sorted(found, key=lambda mover: (not mover.real_moves, -abs(mover.total.change)))


def tariffs(areas: Sequence[Area]) -> list[Mover]:
    """Lists the rows of tariffs whose revenue moves most."""
    moving = [
        mover for mover in movers_by_name(areas, lambda area: area.revenue) if mover.real_moves
    ]
    return sorted(moving, key=lambda mover: -abs(mover.total.change))[:_MOST_LISTED]


def everyone(areas: Sequence[Area]) -> Movement:
    """Adds up what all customers pay, in all the areas."""
    return Movement.total([move for area in areas for move in area.groups.values()])


def prices(areas: Sequence[Area]) -> list[PriceMover]:
    """The prices whose changes move the most money."""
    found = []
    for key in dict.fromkeys(key for area in areas for key in area.earnings):
        having, (tariff, component) = [area for area in areas if key in area.earnings], key
        moves, names = [area.earnings[key] for area in having], [area.name for area in having]
        earnings = Mover(f"{tariff}: {component}", moves, names)
        if earnings.real_moves:
            changes = [area.price_paid(*key) for area in having]
            cohorts = (cohort for area in having for cohort in area.rows[tariff])
            has_other_hours = any(cohort.has_other_hours(component) for cohort in cohorts)
            found.append(PriceMover(tariff, component, changes, earnings, has_other_hours))
    return sorted(found, key=lambda price: -price.earnings.size)[:_MOST_LISTED]


def households(areas: Sequence[Area]) -> list[Mover]:
    """Returns a household's move at each level of use, or [] if none is more than rounding."""
    found = movers_by_name(areas, lambda area: area.households)
    return found if any(mover.real_moves for mover in found) else []


class Customers(NamedTuple):
    """The customers who were on one tariff and are now on another, or the same, in all areas."""

    before: str
    after: str
    number: float
    paid: Movement
    # The areas where the move goes against the total.
    contrary: list[str]


# Customers who change tariff, with those who stay on their old tariff and on their new one.
Transfer = tuple[Customers, list[Customers]]


def transfers(areas: Sequence[Area]) -> list[Transfer]:
    """Lists the main sets of customers who change tariff, largest move in money first.

    Each is paired with the customers who stay on its old tariff or its new one.
    """
    found: dict[tuple[str, str], list[tuple[float, Movement, str]]] = {}
    moves = {
        (c.before, str(c.after)): None
        for a in areas
        for c in a.cohorts
        if c.basis is CohortBasis.MOVED
    }
    wanted = {*moves, *((tariff, tariff) for move in moves for tariff in move)}
    for area in areas:
        for cohort in area.cohorts:
            if (pair := (cohort.before, str(cohort.after))) in wanted and not cohort.is_estimate:
                found.setdefault(pair, []).append(
                    (cohort.customers, area.paid([cohort]), area.name)
                )
    totals = {}
    for pair, each in found.items():
        numbers, paid, names = zip(*each, strict=True)
        if any(move.old or move.new for move in paid):
            by_area = Mover("", list(paid), names)
            totals[pair] = Customers(*pair, sum(numbers), by_area.total, by_area.contrary)
    movers = sorted((totals[x] for x in moves if x in totals), key=lambda x: -abs(x.paid.change))
    return [
        (each, [totals[t, t] for t in each[:2] if (t, t) in totals and each.before != each.after])
        for each in movers[:_MOST_LISTED]
    ]
