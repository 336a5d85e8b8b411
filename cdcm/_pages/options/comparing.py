"""The sentences and tables that set options side by side, for the page and the workbook alike."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from string import ascii_uppercase
from textwrap import shorten
from typing import NamedTuple

from builder.labels import capitalised, counted, in_sentence, listed
from cdcm._movement.areas import Area
from cdcm._movement.cohorts import CohortBasis
from cdcm._movement.number_writing import pounds, round_pounds
from cdcm._movement.results import Movement
from cdcm._pages.impact import movers, naming, tables
from cdcm._pages.impact.headlines import between_tariffs, more_or_less, payers
from cdcm._pages.summary import Summary

_MOST_SAID, _WORTH_SAYING, _LONGEST_LABEL = 3, 0.05, 70


class Study(NamedTuple):
    """One option, priced in every area."""

    letter: str
    # A few words that tell this option from the others, for a heading.
    label: str
    areas: Sequence[Area]

    @property
    def heading(self) -> str:
        """The option's letter and label, cut to fit a column's heading or a chart's key."""
        return f"{self.letter}: {shorten(self.label, _LONGEST_LABEL, placeholder='…')}"


def studies_of(priced: Sequence[Sequence[Area]]) -> list[Study]:
    """Gives each option a letter, and a label from its amendments and the figures set in it."""
    studies, has_one_rule_set = [], len({id(areas[0].after) for areas in priced}) == 1
    for letter, areas in zip(ascii_uppercase, priced, strict=False):
        rules = naming.short_description(areas)
        parts = ["" if has_one_rule_set else rules, naming.figures_set(areas[0], is_short=True)]
        studies.append(Study(letter, ", ".join(filter(None, parts)), areas))
    return studies


def title(studies: Sequence[Study]) -> str:
    """Returns the paper's title, such as "3 options compared".

    If all the options share their rules, it also names the amendment or the inputs that are set.
    """
    start, areas = f"{counted(len(studies), 'option')} compared", studies[0].areas
    if len(by_rules(studies)) > 1:
        return start
    name = naming.title(areas, with_figures=False)
    if areas[0].side_names[0] == areas[0].side_names[1]:
        inputs = areas[0].outcomes[1].model.by_number
        name = capitalised(listed([*{inputs[key[0]].title: 0 for key, _ in areas[0].new.settings}]))
    values = f", at {listed([study.label for study in studies])}"
    return f"{name}: {start}{values if len(areas[0].new.settings) == 1 else ''}"


def descriptions(studies: Sequence[Study]) -> list[str]:
    """Returns a description of each option: its amendments, and any inputs that it sets."""
    if len(by_rules(studies)) == 1:
        return [f"Option {s.letter} has {naming.figures_set(s.areas[0])}." for s in studies]
    return [
        " ".join([f"Option {s.letter}.", *naming.changes(s.areas, "")[:_MOST_SAID]])
        + (f" It has {figures}." if (figures := naming.figures_set(s.areas[0])) else "")
        for s in studies
    ]


def by_rules(studies: Sequence[Study]) -> dict[str, Sequence[Area]]:
    """Returns the priced areas once for each distinct rule set, under a key such as "A and B"."""
    alike: dict[int, list[Study]] = {}
    for study in studies:
        alike.setdefault(id(study.areas[0].after), []).append(study)
    return {listed([s.letter for s in each]): each[0].areas for each in alike.values()}


def differences(studies: Sequence[Study]) -> Iterator[str]:
    """Yields sentences on where the options differ most, and which give the same prices."""
    groups = _by_name(studies, movers.groups)
    gaps = {name: _gap(each) for name, each in groups.items() if any(m.real_moves for m in each)}
    widest = sorted(gaps, key=lambda name: -gaps[name])[:_MOST_SAID]
    within = {s.letter: said for s in studies if (said := between_tariffs(s.areas))}
    for letter, said in within.items():
        yield f"Under {letter}, most of the money moves between tariffs: {said}."
    if widest and gaps[widest[0]] >= 1:
        start = "Among whole groups, the" if within else "The"
        gap = f"{round_pounds(gaps[widest[0]])} a year"
        yield f"{start} options differ most for {widest[0]}, by {gap} from lowest to highest."
    elif widest:
        yield "Every option has the same effect on each group of customers."
    else:
        yield "No option moves money between groups of customers, apart from rounding."
    for name in (name for name in widest if gaps[name] >= _WORTH_SAYING * gaps[widest[0]]):
        yield f"In a year, {in_sentence(payers(name))} pay {_under(studies, groups[name])}."
    if not widest:
        prices = _by_name(studies, _earnings(studies))
        for name in sorted(prices, key=lambda name: -_gap(prices[name]))[:2]:
            yield f"On {name}, customers pay {_under(studies, prices[name])} in a year."
    count, uses = len(studies[0].areas), _by_name(studies, _households)
    start = "A" if count == 1 else f"As a simple average of the {count} areas, a"
    for use in _uses_worth_showing(studies):
        kwh = f"{use.lower()} ({studies[0].areas[0].kwh[use]:,.0f} kWh)"
        yield f"{start} household at {kwh} pays {_under(studies, uses[use], count)}."
        start = "A"
    for study in studies if _uses_worth_showing(studies) else ():
        if which := tables.which_household(study.areas):
            yield f"Under {study.letter}, that is a household{which}."
    for one, other in combinations(studies, 2):
        if all(a.new.prices == b.new.prices for a, b in zip(one.areas, other.areas, strict=True)):
            yield f"Options {one.letter} and {other.letter} give the same prices."


_Find = Callable[[Sequence[Area]], list[movers.Mover]]


def _by_name(studies: Sequence[Study], find: _Find) -> dict[str, list[movers.Mover]]:
    """Returns what `find` gives under each option, as a list of movers for each name.

    An option that lacks a name gets a mover with no moves.
    """
    found = [{mover.name: mover for mover in find(study.areas)} for study in studies]
    names = dict.fromkeys(name for each in found for name in each)
    return {name: [each.get(name, movers.Mover(name, [])) for each in found] for name in names}


def _households(areas: Sequence[Area]) -> list[movers.Mover]:
    return movers.movers_by_name(areas, lambda area: area.households)


def _among(names: Sequence[str], of: Callable[[Area], Mapping[str, Movement]]) -> _Find:
    """Returns a function that takes all the areas, and gives a `Mover` for each of these names.

    `of` gives one area's movements by name. A name that no area has is left out.
    """
    return lambda areas: movers.movers_by_name(
        areas, lambda a: {n: m for n, m in of(a).items() if n in names}
    )


def _earnings(studies: Sequence[Study]) -> _Find:
    """Returns a function that finds what each price earns, for any option's main price moves."""
    names = [price.earnings.name for study in studies for price in movers.prices(study.areas)]
    return _among(names, lambda area: {": ".join(key): m for key, m in area.earnings.items()})


def _revenues(studies: Sequence[Study]) -> _Find:
    """Returns a function that finds each tariff's revenue, for any option's main tariff moves."""
    names = [tariff.name for study in studies for tariff in movers.tariffs(study.areas)]
    old_names = [
        old
        for s in studies
        for a in s.areas
        for row, old in _merged_rows(a).items()
        if row in names
    ]

    def revenue(area: Area) -> dict[str, Movement]:
        merged = _merged_rows(area)
        return {merged.get(row, row): move for row, move in area.revenue.items()}

    return _among([*names, *old_names], revenue)


def _merged_rows(area: Area) -> dict[str, str]:
    """Maps each row that holds all of a removed tariff's customers to that tariff's name.

    Those customers then share a row with the same ones under the options that keep their tariff.
    """
    counts, later = Counter(cohort.before for cohort in area.cohorts), area.new.tariffs
    return {
        row: first.before
        for row, (first, *_) in area.rows.items()
        if first.basis is CohortBasis.MOVED
        and counts[first.before] == 1
        and first.before not in later
    }


def _uses_worth_showing(studies: Sequence[Study]) -> list[str]:
    """Lists the levels of household use worth showing, or [] if no option moves a household."""
    moving = [study.areas for study in studies if movers.households(study.areas)]
    return max(map(tables.uses_worth_showing, moving), key=len, default=[])


def _gap(each: Sequence[movers.Mover]) -> float:
    """Returns the highest total change among the movers, less the lowest."""
    changes = [mover.total.change for mover in each]
    return max(changes) - min(changes)


def _under(studies: Sequence[Study], each: Sequence[movers.Mover], count: int = 0) -> str:
    """Words a move under each option, as in "£2.0m more under A and the same under B".

    With `count`, each total is averaged over that many areas.
    """
    written = pounds if count else round_pounds

    def said(study: Study, mover: movers.Mover) -> str:
        change = mover.total.change / (count or 1)
        if round(change, 2) and not mover.real_moves:
            return f"the same under {study.letter} (but for rounding)"
        return f"{more_or_less(change, written)} under {study.letter}"

    return listed([said(study, mover) for study, mover in zip(studies, each, strict=True)])


def summaries(studies: Sequence[Study]) -> Iterator[Summary]:
    """Yields tables with a column for each option. The first two are of the customer groups."""
    headings, areas = [study.heading for study in studies], studies[0].areas
    where = tables.in_all(areas)

    def table(
        title: str, places: int, rows: Mapping[str, Sequence[float | None]], first: str
    ) -> Summary:
        looks, figures = [(places, True)] * len(studies), [(n, list(x)) for n, x in rows.items()]
        has_real_moves = any(round(x or 0, places) for _, row in figures for x in row)
        return Summary(title, headings, looks, figures, first, has_real_moves)

    def millions(found: dict[str, list[movers.Mover]]) -> dict[str, list[float | None]]:
        return {
            n: [m.total.change / 1e6 if m.moves else None for m in each]
            for n, each in found.items()
        }

    groups = _by_name(studies, movers.groups)
    has_news = any(mover.real_moves for each in groups.values() for mover in each)
    shares = {name: [m.total.per_cent for m in each] for name, each in groups.items()}
    for unit, places, rows in (("£m a year", 2, millions(groups)), ("%", 1, shares)):
        made = table(f"Change in what each group pays, {unit}{where}", places, rows, "Group")
        yield made._replace(has_real_moves=has_news)
    for what, find in (("Tariff", _revenues(studies)), ("Price", _earnings(studies))):
        title = f"The {what.lower()}s that move the most money, £m a year{where}"
        rows = millions(_by_name(studies, find))
        rest = [
            movers.everyone(study.areas).change / 1e6 - sum(row[n] or 0 for row in rows.values())
            for n, study in enumerate(studies)
        ]
        yield table(title, 2, {**rows, f"All other {what.lower()}s": rest} if rows else {}, what)
    together = list(zip(*(study.areas for study in studies), strict=True))
    for use in _uses_worth_showing(studies):
        bills = {
            each[0].name: [a.households[use].change if a.households else None for a in each]
            for each in together
        }
        yield table(f"Change in a household's bill at {use.lower()}, £ a year", 2, bills, "Area")
    for name in (
        n for n, each in groups.items() if len(areas) > 1 and any(m.real_moves for m in each)
    ):
        moves = {each[0].name: [a.groups[name].change / 1e6 for a in each] for each in together}
        yield table(f"Change in what is paid by {name}, £m a year", 2, moves, "Area")


def prices(together: Sequence[Area]) -> dict[tuple[str, str], list[Movement]]:
    """Returns each price's move under each option. `together` is one area under each option."""
    keys = {(t, c): None for area in together for t, row in area.prices.items() for c in row}
    return {
        (t, c): [
            a.prices.get(t, {}).get(c) or Movement.between(None, None, (t, c)) for a in together
        ]
        for t, c in keys
    }


def old_figure(moves: Sequence[Movement]) -> float | None:
    """Returns the first old figure among the moves, or None if none has one."""
    return next((move.old for move in moves if move.old is not None), None)


def supplied(studies: Sequence[Study]) -> Iterator[Summary]:
    """Yields each table of the inputs that the options' proposals add, without repeats."""
    found = (table for areas in by_rules(studies).values() for table in tables.supplied(areas))
    return iter({repr(table): table for table in found}.values())
