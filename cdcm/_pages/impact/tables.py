"""The tables and headings that the report and the workbook share."""

from collections.abc import Iterator, Sequence

from builder.binding.core import core_of
from builder.labels import capitalised, counted, listed
from cdcm._data.years import year_in, years_for
from cdcm._movement.areas import Area
from cdcm._movement.rule_names import known_as
from cdcm._pages.impact import movers
from cdcm._pages.summary import Summary
from rules.methodology import CDCM
from rules.years import year_name

SOURCE_HEADINGS = ["File", "Year", "Data version", "Before", "After"]
_MOST_NAMED = 4


def title(areas: Sequence[Area]) -> str:
    """Gives the study a title in words: what its amendment does, or else what it compares."""
    # Areas may differ in an amendment that only adds their own late amounts.
    before, after = (min((a.side_names[n] for a in areas), key=len) for n in (0, 1))
    added, undone = _amendments(areas)
    if not areas[0].has_same_inputs or not (added or undone):
        return f"The impact of moving from {before} to {after}"
    if len(added) + len(undone) == 1:
        ((name, summary),) = (added or undone).items()
        return (
            ("Reversing " if undone else "") + _lead(name) + summary.partition(". ")[0].rstrip(".")
        )
    named = [known_as(name) for name in added if name in CDCM.amendments]
    own = len(added) - len(named)
    parts = [*named, *([counted(own, "proposed amendment")] if own else [])]
    parts += [f"reversing {listed(list(map(known_as, undone)))}"] if undone else []
    if len(parts) > _MOST_NAMED:
        return f"The impact of {counted(len(added) + len(undone), 'change')} to the rules"
    return f"The impact of {listed(parts)}"


def _lead(amendment: str) -> str:
    """Names one of our amendments. A private one has only a file's name, which is no title."""
    return f"{capitalised(known_as(amendment))}: " if amendment in CDCM.amendments else ""


def _amendments(areas: Sequence[Area]) -> tuple[dict[str, str], dict[str, str]]:
    """The summary of each amendment that is added, and of each that is undone, by name."""
    before = {name: a.summary for area in areas for name, a in area.before.amendments}
    after = {name: a.summary for area in areas for name, a in area.after.amendments}
    return (
        {name: summary for name, summary in after.items() if before.get(name) != summary},
        {name: summary for name, summary in before.items() if after.get(name) != summary},
    )


def subject(areas: Sequence[Area]) -> str:
    """Says what was compared, and on what."""
    starts = {year_in(area.new.year) for area in areas}
    years = listed([year_name(year) for year in sorted(filter(None, starts))])
    where = areas[0].name if len(areas) == 1 else f"{len(areas)} areas"
    if not areas[0].has_same_inputs:
        return f"Prices before and after, for {where}."
    rules = areas[0].before
    usual = years_for(rules)
    start = f"the rules of {usual} ({rules.name})" if usual else f"the rules {rules.name}"
    return (
        f"The effect against {start}, on the inputs of {where}{f' for {years}' if years else ''}."
    )


def changes(areas: Sequence[Area]) -> list[str]:
    """Gives a sentence for each amendment that only one side has."""
    added, undone = _amendments(areas)
    return [
        *(f"{_lead(name) or 'Proposed: '}{summary}" for name, summary in added.items()),
        *(f"Without {known_as(name)}, which says: {summary}" for name, summary in undone.items()),
    ] or ["The two sides have the same rules."]


def sources(area: Area) -> list[str]:
    """Returns an area's entry under each of `SOURCE_HEADINGS`."""
    about = [[side.data, side.year, side.version] for side in (area.old, area.new)]
    sides = [f"{rules.name}, {core_of(rules).tag}" for rules in (area.before, area.after)]
    return [*(" → ".join(dict.fromkeys(texts)) for texts in zip(*about, strict=True)), *sides]


def totals(areas: Sequence[Area]) -> Iterator[Summary]:
    """What each group pays, and then the tariffs that move most, if any do."""
    looks = [(2, False), (2, False), (2, True), (1, True)]
    for what, heading, found in (
        ("What each group pays in a year", "Group", movers.groups(areas)),
        ("The tariffs that move most", "Tariff", movers.tariffs(areas)),
    ):
        totals = [(mover.name, mover.total) for mover in found]
        rows: list[tuple[str, list[float | None]]] = [
            (name, [*((x or 0) / 1e6 for x in total.figures), total.per_cent])
            for name, total in totals
        ]
        headings = ["Before, £m", "After, £m", "Change, £m", "Change, %"]
        if rows:
            is_news = any(mover.real_moves for mover in found)
            yield Summary(
                title=what + _in_all(areas),
                headings=headings,
                looks=looks,
                rows=rows,
                first_heading=heading,
                is_news=is_news,
            )


def _in_all(areas: Sequence[Area]) -> str:
    return f", in all {len(areas)} areas" if len(areas) > 1 else ""


def price_moves(areas: Sequence[Area]) -> Iterator[Summary]:
    """The prices whose changes move the most money: the prices, or their range over the areas."""
    found = movers.prices(areas)
    figures: list[list[float | None]] = []
    if len(areas) == 1:
        headings, looks = ["Before", "After", "Change, %"], [(3, False), (3, False), (1, True)]
        figures = [[c.old, c.new, c.per_cent] for p in found for c in p.changes]
    else:
        # Not in per cent, since a price may start from 0.
        headings, looks = ["Lowest change", "Highest change"], [(3, True), (3, True)]
        changes = [[change.change for change in price.changes] for price in found]
        figures = [[min(each), max(each)] for each in changes]
    rows = [
        (price.earnings.name, [*row, price.earnings.total.change / 1e6])
        for price, row in zip(found, figures, strict=True)
    ]
    if rows:
        title = "The prices that move the most money" + _in_all(areas)
        yield Summary(title, [*headings, "Revenue change, £m"], [*looks, (2, True)], rows, "Price")


def households(areas: Sequence[Area]) -> Iterator[Summary]:
    """A household's bill in each area, at each level of use."""
    having = [area for area in areas if area.households]
    if having:
        uses = having[0].households
        headings = [f"{use} {when}" for use in uses for when in ("before", "after", "change")]
        looks = [(2, is_change) for _ in uses for is_change in (False, False, True)]
        rows = [(a.name, [x for use in uses for x in a.households[use].figures]) for a in having]
        title, is_news = "A household's bill, £ a year", bool(movers.households(areas))
        yield Summary(title, headings, looks, rows, is_news=is_news)


def groups_by_area(areas: Sequence[Area]) -> Iterator[Summary]:
    """Each group's change in each area, in £m and then in per cent."""
    groups = list(areas[0].groups)
    is_news = len(areas) > 1 and any(group.real_moves for group in movers.groups(areas))
    in_pounds: list[tuple[str, list[float | None]]] = [
        (area.name, [area.groups[group].change / 1e6 for group in groups]) for area in areas
    ]
    in_per_cent = [(a.name, [a.groups[g].per_cent for g in groups]) for a in areas]
    for unit, places, rows in (("£m a year", 2, in_pounds), ("%", 1, in_per_cent)):
        title, looks = f"Change in what each group pays, {unit}", [(places, True)] * len(groups)
        yield Summary(title, groups, looks, rows, is_news=is_news)


def levels(areas: Sequence[Area]) -> Iterator[Summary]:
    """A table for each measure of the level of prices. Some rule sets have none."""
    found = [(area.name, *level) for area in areas if (level := area.level)]
    for measure in dict.fromkeys(measure for _, measure, _ in found):
        rows = [(name, list(change)) for name, own, change in found if own == measure]
        looks = [(3, False), (3, False), (3, True)]
        is_news = any(
            round(before or 0, 3) != round(after or 0, 3) for _, (before, after, _) in rows
        )
        yield Summary(measure, ["Before", "After", "Change"], looks, rows, is_news=is_news)
