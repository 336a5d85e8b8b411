"""Compares what a schedule says besides its prices with the other side of a comparison."""

from collections.abc import Iterator
from typing import NamedTuple

from builder.errors import Problem, quoted
from builder.labels import counted, listed, plain
from cdcm._data.companies import is_same_company
from cdcm._data.llfcs import codes_in
from cdcm._data.schedules.annexes import ADDERS, RESIDUALS
from cdcm._data.years import year_in
from cdcm._movement.results import Movement
from cdcm._movement.sides import Side
from rules.reports.annexes import LATE, WHOLE_RESIDUAL
from rules.revenue_items import LAST_RESORT
from rules.steps.tariffs import CLASSES, CLOSED, OPEN

_TABLES = {ADDERS: "published_adders", RESIDUALS: "residual_per_mpan"}
_NEVER_COMPARED = ["time bands", "band thresholds", "what comes from the EDCM", "all other sheets"]
_MOST_NAMED = 6
_Key = tuple[str, str]
_Figures = dict[_Key, float]


class Reconciled(NamedTuple):
    """The adders and residuals that differ, how many agree, and what was left aside."""

    differences: list[Movement]
    agreeing: int
    not_compared: list[str]


def reconcile_annexes(old: Side, new: Side) -> Reconciled:
    """Compares Annex 7 and the residuals, each to the places that were published."""
    if old.description and new.description:
        return Reconciled([], 0, [])
    differences, agreeing, left = list[Movement](), 0, []
    for part in _TABLES:
        was, now = _figures(old, part), _figures(new, part)
        if not (was and now):
            left.append(f"{part}, for which the {'new' if was else 'old'} side has no figures")
            continue
        published = [figures for side, figures in ((old, was), (new, now)) if side.annexes]
        for move, is_same in _compared(was, now, published, part):
            agreeing += is_same and bool(move.old or move.new)
            differences += [] if is_same else [move]
    left += [
        f"{heading}, which the {word} side has none of"
        for heading in (OPEN, CLOSED, CLASSES)
        for word, side in (("old", old), ("new", new))
        if not any(key[1] == heading for key in _codes(side))
    ]
    return Reconciled(differences, agreeing, [*left, *_NEVER_COMPARED])


def _figures(side: Side, part: str) -> _Figures:
    if side.annexes:
        return side.annexes.figures.get(part, {})
    if side.outcome is None or _TABLES[part] not in side.outcome.model.tables:
        return {}
    rows = side.outcome.rows(_TABLES[part]).items()
    return {(name, column): x for name, row in rows for column, x in row.items() if x is not None}


def _compared(
    was: _Figures, now: _Figures, published: list[_Figures], part: str
) -> Iterator[tuple[Movement, bool]]:
    names = {plain(row): row for row, _ in (*was, *now)}
    was, now, *published = (
        {(names[plain(row)], column): x for (row, column), x in each.items()}
        for each in (was, now, *published)
    )
    columns = [{column for _, column in figures} for figures in published]
    for row, column in {**now, **was}:
        if part == RESIDUALS and not all(column in each for each in columns):
            # A schedule gives its residuals in one of two ways.
            continue
        most = 2 if column == WHOLE_RESIDUAL else 4
        places = min(_places(figures.get((row, column), 0), most) for figures in published)
        slack = 0.5000001 * 10**-places
        old, new = was.get((row, column)), now.get((row, column))
        is_same = abs((new or 0) - (old or 0)) <= slack
        if column in (LAST_RESORT, LATE) and not (was.get((row, LATE)) and now.get((row, LATE))):
            # Some schedules give the late adder as part of the last-resort adder.
            both = (sum(each.get((row, c), 0) for c in (LAST_RESORT, LATE)) for each in (was, now))
            is_same |= abs(next(both) - next(both)) <= slack
        measure = f"{column} p/MPAN/day" if part == ADDERS else f"Residual: {column}"
        yield Movement.between(old, new, (row, measure)), is_same


def _places(figure: float, most: int) -> int:
    """Returns how many decimal places a figure was rounded to, from 2 up to `most`."""
    return next((n for n in range(2, most) if round(figure, n) == round(figure, 10)), most)


def _codes(side: Side) -> dict[_Key, str]:
    typed = {key[1:]: x for key, x in side.inputs.items() if key[2] in (OPEN, CLOSED, CLASSES)}
    codes = {**typed, **side.llfcs}.items()
    return {(plain(tariff), heading): str(x) for (tariff, heading), x in codes if x}


def doubts(schedule: Side, other: Side) -> Iterator[Problem]:
    """Warns if a schedule is of another company or year than the other side, or has other codes."""

    def warning(message: str) -> Problem:
        return Problem(False, schedule.data, message)

    if schedule.company and other.company and not is_same_company(schedule.company, other.company):
        theirs, ours = quoted(schedule.company), quoted(other.company)
        yield warning(f"it is for {theirs}, and the other side is for {ours}.")
    years = {year_in(schedule.year), year_in(other.year)}
    if other.description and None not in years and len(years) > 1:
        yield warning(f"it is for {schedule.year}, and the other side is for {other.year}.")
    ours_by_key = _codes(other)
    in_annex_7 = schedule.annexes.codes if schedule.annexes else {}
    for heading in (OPEN, CLOSED, CLASSES):
        if not all(any(key[1] == heading for key in _codes(side)) for side in (schedule, other)):
            continue
        given = {plain(tariff) for tariff, kind in schedule.llfcs if kind == heading}
        blank = {
            (t, heading): ""
            for t in schedule.tariffs
            if t in other.tariffs and plain(t) not in given
        }
        unlike = {
            plain(tariff): f"{quoted(tariff)}{where} {_difference(codes_in(text), own)}"
            for where, codes in ((" in Annex 7", in_annex_7), ("", blank | schedule.llfcs))
            for (tariff, kind), text in codes.items()
            if kind == heading and (not where or (text and (plain(tariff), kind) in ours_by_key))
            if codes_in(text) != (own := codes_in(ours_by_key.get((plain(tariff), kind), "")))
        }
        if unlike:
            some = "; ".join(list(unlike.values())[:_MOST_NAMED])
            yield warning(f"{heading} differ for {counted(len(unlike), 'tariff')}: {some}.")


def _difference(theirs: set[str], ours: set[str]) -> str:
    parts = (("has", theirs - ours), ("lacks", ours - theirs))
    return " and ".join(f"{verb} {listed(sorted(codes), 4)}" for verb, codes in parts if codes)
