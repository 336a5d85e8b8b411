"""What moves most, in all the areas together: groups, tariffs, prices and households."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from cdcm._movement.areas import Area
from cdcm._movement.results import Movement

_MOST_LISTED = 8


class Mover(NamedTuple):
    """Something that is paid for, with its move in each area that has it."""

    name: str
    moves: list[Movement]
    # The names of those areas.
    areas: Sequence[str] = ()

    @property
    def contrary(self) -> list[str]:
        """The areas where it really moves against its total."""
        way, each = self.total.change, zip(self.areas, self.moves, strict=True)
        return [area for area, move in each if move.is_real and move.change * way < 0]

    @property
    def total(self) -> Movement:
        """Its move in all the areas together."""
        return Movement.total(self.moves)

    @property
    def real_moves(self) -> list[Movement]:
        """Its moves that are more than the rounding of prices."""
        return [move for move in self.moves if move.is_real]

    @property
    def size(self) -> float:
        """How much money really moves, whichever way it goes in each area."""
        return sum(abs(move.change) for move in self.real_moves)


class PriceMover(NamedTuple):
    """One price, with its change in each area and the move in what it earns."""

    tariff: str
    component: str
    changes: list[Movement]
    earnings: Mover


def among(areas: Sequence[Area], of: Callable[[Area], Mapping[str, Movement]]) -> list[Mover]:
    """Gathers each named thing's moves from the areas that have it."""
    by_area = {area.name: of(area) for area in areas}
    found = []
    for name in dict.fromkeys(name for moves in by_area.values() for name in moves):
        having = {area: moves[name] for area, moves in by_area.items() if name in moves}
        found.append(Mover(name, list(having.values()), list(having)))
    return found


def groups(areas: Sequence[Area]) -> list[Mover]:
    """Every customer group, the largest move first."""
    found = among(areas, lambda area: area.groups)
    return sorted(found, key=lambda mover: (not mover.real_moves, -abs(mover.total.change)))


def tariffs(areas: Sequence[Area]) -> list[Mover]:
    """The tariffs whose revenue moves most. One that is new or gone has not moved."""
    kept = among(areas, lambda a: {t: m for t, m in a.revenue.items() if m.old is not None})
    moving = [mover for mover in kept if mover.real_moves]
    return sorted(moving, key=lambda mover: -abs(mover.total.change))[:_MOST_LISTED]


def ldnos(areas: Sequence[Area]) -> Mover:
    """All the LDNO tariffs that both sides have, taken together."""
    return Mover("LDNOs", [area.paid_by_ldnos for area in areas])


def prices(areas: Sequence[Area]) -> list[PriceMover]:
    """The prices whose changes move the most money."""
    found = []
    for key in dict.fromkeys(key for area in areas for key in area.earnings):
        having, (tariff, component) = [area for area in areas if key in area.earnings], key
        moves, names = [area.earnings[key] for area in having], [area.name for area in having]
        earnings = Mover(f"{tariff}: {component}", moves, names)
        if earnings.real_moves:
            changes = [area.prices[tariff][component] for area in having]
            found.append(PriceMover(tariff, component, changes, earnings))
    return sorted(found, key=lambda price: -price.earnings.size)[:_MOST_LISTED]


def households(areas: Sequence[Area]) -> list[Mover]:
    """Each level of use, or none if no household's bill really moves."""
    found = among(areas, lambda area: area.households)
    return found if any(mover.real_moves for mover in found) else []


def transfers(areas: Sequence[Area]) -> list[tuple[str, str, float, Movement]]:
    """Each pair of tariffs that customers move between, with how many do and what they all pay."""
    found: dict[tuple[str, str], list[tuple[float, Movement]]] = {}
    for area in areas:
        for each in area.transfers:
            move = each.move(area.old.prices, area.new.prices)
            found.setdefault((each.source, each.target), []).append((each.customers, move))
    totals = [
        (*pair, sum(count for count, _ in moves), Movement.total([move for _, move in moves]))
        for pair, moves in found.items()
    ]
    return sorted(totals, key=lambda total: -abs(total[3].change))[:_MOST_LISTED]
