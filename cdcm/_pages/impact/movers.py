"""What moves most, in all the areas together: groups, tariffs, prices and households."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cdcm._movement.areas import Area
from cdcm._movement.results import Movement

_MOST_LISTED = 8


class Mover(NamedTuple):
    """Something that is paid for, with its move in each area that has it."""

    name: str
    moves: list[Movement]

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


def _movers(by_area: Sequence[Mapping[str, Movement]]) -> list[Mover]:
    names = dict.fromkeys(name for moves in by_area for name in moves)
    return [Mover(name, [moves[name] for moves in by_area if name in moves]) for name in names]


def groups(areas: Sequence[Area]) -> list[Mover]:
    """Every customer group, the largest move first."""
    found = _movers([area.groups for area in areas])
    return sorted(found, key=lambda mover: (not mover.real_moves, -abs(mover.total.change)))


def tariffs(areas: Sequence[Area]) -> list[Mover]:
    """The tariffs whose revenue moves most. One that is new or gone has not moved."""
    kept = [{t: m for t, m in a.revenue.items() if m.old is not None} for a in areas]
    moving = [mover for mover in _movers(kept) if mover.real_moves]
    return sorted(moving, key=lambda mover: -abs(mover.total.change))[:_MOST_LISTED]


def ldnos(areas: Sequence[Area]) -> Mover:
    """All the LDNO tariffs that both sides have, taken together."""
    return Mover("LDNOs", [area.paid_by_ldnos for area in areas])


def prices(areas: Sequence[Area]) -> list[PriceMover]:
    """The prices whose changes move the most money."""
    found = []
    for key in dict.fromkeys(key for area in areas for key in area.earnings):
        having, (tariff, component) = [area for area in areas if key in area.earnings], key
        earnings = Mover(f"{tariff}: {component}", [area.earnings[key] for area in having])
        if earnings.real_moves:
            changes = [area.prices[tariff][component] for area in having]
            found.append(PriceMover(tariff, component, changes, earnings))
    return sorted(found, key=lambda price: -price.earnings.size)[:_MOST_LISTED]


def households(areas: Sequence[Area]) -> list[Mover]:
    """Each level of use, or none if no household's bill really moves."""
    found = _movers([area.households for area in areas])
    return found if any(mover.real_moves for mover in found) else []
