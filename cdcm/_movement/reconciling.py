"""Compares a schedule's adders, residuals, codes, company and year with those of another side."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from builder.errors import Problem, quoted
from builder.labels import counted, listed, plain
from cdcm._data.companies import is_same_company
from cdcm._data.llfcs import codes_in
from cdcm._data.schedules.parts import ADDERS, RESIDUALS
from cdcm._data.schedules.reader import Mismatch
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
    # `left_out` names figures that only one side has. `not_compared` names all else skipped.
    left_out: list[str]
    not_compared: list[str]


def reconcile_annexes(old: Side, new: Side) -> Reconciled:
    """Compares two sides' adders (Annex 7) and residuals, to the decimal places published.

    The result is empty unless at least one side is a schedule.
    """
    if old.description and new.description:
        return Reconciled([], 0, [], [])
    differences, agreeing, left_out, aside = list[Movement](), 0, list[str](), list[str]()
    for part in _TABLES:
        was, now = _figures(old, part), _figures(new, part)
        if not (was and now):
            lacking = f"{part}, for which the {'new' if was else 'old'} side has no figures"
            (left_out if was or now else aside).append(lacking)
            continue
        published = [figures for side, figures in ((old, was), (new, now)) if side.schedule]
        if part == RESIDUALS:
            # A schedule gives its residuals in one of two ways, and the model gives both.
            columns = [{column for _, column in figures} for figures in published]
            shared = set.intersection(*columns)
            left_out += [
                f"the residuals under {quoted(column)}, which only one side has"
                for column in sorted(set.union(*columns) - shared)
            ]
            was, now = ({k: x for k, x in each.items() if k[1] in shared} for each in (was, now))
        for move, is_same in _compared(was, now, published, part):
            agreeing += is_same and bool(move.old or move.new)
            differences += [] if is_same else [move]
    aside += [
        f"{heading}, which the {word} side has none of"
        for heading in (OPEN, CLOSED, CLASSES)
        for word, side in (("old", old), ("new", new))
        if not _gives(heading, _codes(side))
    ]
    return Reconciled(differences, agreeing, left_out, [*aside, *_NEVER_COMPARED])


def _figures(side: Side, part: str) -> _Figures:
    """Returns a side's adders or its residuals, as `part` says, by row and column."""
    rows: Mapping[str, Mapping[str, float | None]] = {}
    if side.schedule:
        rows = side.schedule.annexes[part]
    elif side.outcome is not None and _TABLES[part] in side.outcome.model.tables:
        rows = side.outcome.rows(_TABLES[part])
    return {(name, c): x for name, row in rows.items() for c, x in row.items() if x is not None}


def _compared(
    was: _Figures, now: _Figures, published: list[_Figures], part: str
) -> Iterator[tuple[Movement, bool]]:
    """Yields each adder's or residual's move, with whether the two sides agree on it.

    `part` says which of the two these are. `published` has the figures of each side that is a
    schedule, and the sides agree if they differ by no more than the rounding of those.
    """
    names = {plain(row): row for each in (*published, was, now) for row, _ in each}
    was, now, *published = (
        {(names[plain(row)], column): x for (row, column), x in each.items()}
        for each in (was, now, *published)
    )
    for row, column in {**now, **was}:
        places = min(_places(figures.get((row, column), 0), column) for figures in published)
        slack = 0.5000001 * 10**-places
        old, new = was.get((row, column)), now.get((row, column))
        is_same = abs((new or 0) - (old or 0)) <= slack
        if column in (LAST_RESORT, LATE) and not (was.get((row, LATE)) and now.get((row, LATE))):
            # Some schedules give the late adder as part of the last-resort adder.
            both = (sum(each.get((row, c), 0) for c in (LAST_RESORT, LATE)) for each in (was, now))
            is_same |= abs(next(both) - next(both)) <= slack
        measure = f"{column} p/MPAN/day" if part == ADDERS else f"Residual: {column}"
        yield Movement.between(old, new, (row, measure)), is_same


def _places(figure: float, column: str) -> int:
    """Returns how many decimal places a figure was rounded to, up to 4, or 2 for pounds.

    It is at least as many as the price that the column's figures are added to.
    """
    least, most = 3 if column.endswith("p/kWh") else 2, 2 if column == WHOLE_RESIDUAL else 4
    return next((n for n in range(least, most) if round(figure, n) == round(figure, 10)), most)


def _codes(side: Side, in_annex_7: bool = False) -> dict[_Key, str]:
    """Returns a side's line loss factor classes and profile classes, by tariff and heading.

    `in_annex_7` picks a schedule's codes from that annex. A model has only one set.
    """
    codes: Mapping[_Key, object]
    if side.schedule:
        codes = side.schedule.llfcs_in_annex_7 if in_annex_7 else side.schedule.llfcs
    else:
        codes = {key[1:]: x for key, x in side.inputs.items() if key[2] in (OPEN, CLOSED, CLASSES)}
    return {(plain(tariff), heading): str(x) for (tariff, heading), x in codes.items() if x}


def _gives(heading: str, codes: Mapping[_Key, str]) -> bool:
    """Whether a side's codes say anything under this heading, so that they can be compared."""
    # A side that gives its open LLFCs, but no closed ones, is saying that it has none.
    given = (heading, OPEN) if heading == CLOSED else (heading,)
    return any(key[1] in given for key in codes)


def mismatches(schedule: Side, other: Side) -> Iterator[Problem]:
    """Yields a warning if a schedule's company, year or codes differ from the other side's."""

    def warning(message: str, what: str) -> Problem:
        return Mismatch(False, schedule.data, message, what=what)

    if schedule.company and other.company and not is_same_company(schedule.company, other.company):
        published, expected = quoted(schedule.company), quoted(other.company)
        yield warning(
            f"it is for {published}, and the other side is for {expected}.", "the companies differ"
        )
    years = {year_in(schedule.year), year_in(other.year)}
    if other.description and None not in years and len(years) > 1:
        message = f"it is for {schedule.year}, and the other side is for {other.year}."
        yield warning(message, "the years differ")
    for heading in (OPEN, CLOSED, CLASSES):
        unlike = dict(_unlike_codes(schedule, other, heading, in_annex_7=True))
        unlike |= _unlike_codes(schedule, other, heading, in_annex_7=False)
        if unlike:
            what = f"{heading} differ for {counted(len(unlike), 'tariff')}"
            yield warning(f"{what}: {'; '.join(list(unlike.values())[:_MOST_NAMED])}.", what)


def _unlike_codes(
    schedule: Side, other: Side, heading: str, in_annex_7: bool
) -> Iterator[tuple[str, str]]:
    """Yields each shared tariff whose codes under `heading` differ, with words that say how."""
    sides = [_codes(side, in_annex_7) for side in (schedule, other)]
    if not all(_gives(heading, codes) for codes in sides):
        return
    for tariff in (tariff for tariff in schedule.tariffs if tariff in other.tariffs):
        published, others = (codes_in(codes.get((plain(tariff), heading), "")) for codes in sides)
        # Annex 7 lists only some tariffs, and often leaves out their codes.
        if published != others and not (in_annex_7 and not (published and others)):
            parts = ("has", published - others), ("lacks", others - published)
            how = " and ".join(f"{verb} {listed(sorted(x), 4)}" for verb, x in parts if x)
            yield tariff, f"{quoted(tariff)}{' in Annex 7' * in_annex_7} {how}"
