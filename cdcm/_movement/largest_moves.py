"""Picks the few price moves that matter most, following customers who change tariff."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cdcm._movement.causes import AfterCause
from cdcm._movement.cohorts import Cohort
from cdcm._movement.consumption import Results
from cdcm._movement.results import Movement
from cdcm._movement.sides import Side

_MOST = 8
_LEFT_OUT = (
    "Lists of the largest price moves leave out any price that has no single earlier one, for the "
    "same customers and hours."
)


def largest_price_moves(
    prices: Sequence[Movement],
    cohorts: Sequence[Cohort],
    sides: tuple[Side, Side],
    steps: Sequence[AfterCause],
) -> list[Movement]:
    """Returns the price moves that change revenue most, largest first.

    `prices` are the moves by tariff name. Moves that earn nothing, as when neither side has
    volumes, are ranked by per cent.
    """
    old, new = sides
    old_names = set(old.tariffs)
    moves = {(p.tariff, p.measure): p for p in prices if None not in (p.old, p.new)}
    earnings = defaultdict[tuple[str, str], float](float)
    counts = Counter(str(c.after) for c in cohorts)
    for cohort in cohorts:
        name = str(cohort.after)
        is_clear = cohort.before == name or (counts[name] == 1 and name not in old_names)
        label = name if is_clear or not new.consumption else f"{cohort.before} to {name}"
        if counts[name] == 1 and label != name and any(cohort.new_volumes.values()):
            # The name now belongs to other customers, so its own move means nothing.
            moves = {key: move for key, move in moves.items() if key[0] != name}
        for measure, volume in cohort.new_volumes.items():
            key = label, measure
            if not _has_one_earlier_price(cohort, measure):
                moves.pop(key, None)
            elif volume and new.consumption and (cohort.before != name or key not in old.prices):
                was, now = cohort.old_price(measure, old.prices), new.prices.get((name, measure))
                path = [_price_after(step, cohort, measure, new.prices) for step in steps]
                moves[key] = Movement.between(was, now, key, path)
            elif volume and cohort.before != name:
                # Only the old side has volumes, so the cohort runs from the new side to the old.
                now = cohort.old_price(measure, new.prices)
                moves[key] = Movement.between(old.prices.get(key), now, key)
            earnings[key] += volume * cohort.measures[measure].weight

    def size(move: Movement) -> tuple[float, float]:
        return abs(move.change) * earnings[move.tariff, move.measure], abs(move.per_cent or 0)

    real = (move for move in moves.values() if move.figures[2])
    return sorted(real, key=size, reverse=True)[:_MOST]


def about_largest_moves(cohorts: Sequence[Cohort]) -> list[str]:
    """Returns a sentence if any price that earns something cannot be among the largest moves."""
    is_whole = all(
        _has_one_earlier_price(cohort, measure)
        for cohort in cohorts
        for measure, volume in cohort.new_volumes.items()
        if volume
    )
    return [] if is_whole else [_LEFT_OUT]


def _has_one_earlier_price(cohort: Cohort, measure: str) -> bool:
    """Whether a cohort's earlier tariff is known, and had this price for the same hours."""
    is_guessed = cohort.is_estimate and cohort.before != str(cohort.after)
    return measure in cohort.old_volumes and not (is_guessed or cohort.has_other_hours(measure))


def _price_after(step: AfterCause, cohort: Cohort, measure: str, final: Results) -> float:
    """Returns the price that a cohort pays after one cause, on whichever tariff it then has."""
    earlier, later = (cohort.before, measure), (str(cohort.after), measure)
    has_moved = later in step.prices and (earlier in final or earlier not in step.prices)
    return step.prices[later] if has_moved else cohort.old_price(measure, step.prices) or 0.0
