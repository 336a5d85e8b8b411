"""The tables and headings that the report and the workbook share."""

from collections.abc import Iterator, Sequence

from builder.binding.core import core_of
from builder.errors import Defaulted
from builder.labels import capitalised, counted, listed
from cdcm._data.years import year_in, years_for
from cdcm._movement.areas import Area
from cdcm._movement.number_writing import known_as
from cdcm._movement.volumes import numeric_cells
from cdcm._pages.impact import movers
from cdcm._pages.summary import Summary
from rules.methodology import CDCM
from rules.years import year_name

SOURCE_HEADINGS = ["File", "Year", "Data version", "Before", "After"]
_MOST_NAMED, _MOST_COLUMNS = 4, 12


def title(areas: Sequence[Area], with_figures: bool = True) -> str:
    """Gives the study a title in words: what its amendment does, or else what it compares."""
    # Areas may differ in an amendment that only adds their own late amounts.
    before, after = (min((a.side_names[n] for a in areas), key=len) for n in (0, 1))
    added, undone = _amendments(areas)
    if with_figures and (figures := figures_set(areas[0])):
        return (
            f"{_title_of(added, undone)}, with {figures}"
            if added or undone
            else f"The impact of setting {figures}"
        )
    if not areas[0].is_one_year and not (
        added := {n: x for n, x in added.items() if n not in CDCM.amendments}
    ):
        undone = {}
    if not (added or undone):
        moving = f"moving from {before} to {after}" if before != after else "new inputs"
        return f"The impact of {moving}"
    return _title_of(added, undone if areas[0].is_one_year else {})


def figures_set(area: Area, is_short: bool = False) -> str:
    """Says which inputs a study has set, and to what."""
    model, said = area.outcomes[1].model, []
    for (number, row, column), value in area.new.settings:
        table = model.by_number[number]
        cell = table.cell_at(row, column) or 0
        labels = list(filter(None, table.telling_labels_at(cell))) if len(table.entries) > 1 else []
        figure = (
            f"{100 * value:.10g}%" if "%" in table.units[cell].number_format else f"{value:,.12g}"
        )
        figure = (
            f"£{figure}" if table.units[cell].name in ("£", "£/year") and value >= 0 else figure
        )
        name = f"“{', '.join([table.title, *labels])}” (table {number})"
        said.append(figure if is_short else f"{name} at {figure}")
    return listed(said) if said else ""


def _title_of(added: dict[str, str], undone: dict[str, str]) -> str:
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
    if not areas[0].is_one_year:
        return f"Prices before and after, for {where}."
    rules = areas[0].before
    usual = years_for(rules)
    start = f"the rules of {usual} ({rules.name})" if usual else f"the rules {rules.name}"
    return (
        f"The effect against {start}, on the inputs of {where}{f' for {years}' if years else ''}."
    )


def changes(areas: Sequence[Area], before_a_proposal: str = "Proposed: ") -> list[str]:
    """Gives a sentence for each amendment that only one side has."""
    added, undone = _amendments(areas)
    return [
        *(f"{_lead(name) or before_a_proposal}{summary}" for name, summary in added.items()),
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


def transfers(areas: Sequence[Area]) -> Iterator[Summary]:
    """What the customers who change tariff pay, before and after."""
    rows: list[tuple[str, list[float | None]]] = [
        (name, [count, *((x or 0) / count for x in move.figures), move.change / 1e6])
        for name, count, move in ((f"{s} to {t}", n, m) for s, t, n, m in movers.transfers(areas))
    ]
    headings = ["Customers", "£ each, before", "£ each, after", "Change, £ each", "Change, £m"]
    looks = [(0, False), (0, False), (0, False), (0, True), (2, True)]
    if rows:
        title = "What the customers who change tariff pay in a year" + _in_all(areas)
        yield Summary(title, headings, looks, rows, "Move")


def supplied(areas: Sequence[Area]) -> Iterator[Summary]:
    """Each area's figures for the inputs that a proposal adds, but for any that the study set."""
    first, are_set = areas[0].outcomes[1].model, {key for key, _ in areas[0].new.settings}
    for table in first.core.proposed_inputs:
        keys = {k: c for k, c in numeric_cells(table).items() if k not in are_set}
        if not keys:
            continue
        is_share = all("%" in table.units[cell].number_format for cell in keys.values())
        names = [
            ", ".join(filter(None, table.telling_labels_at(c))) or "Value" for c in keys.values()
        ]
        rows: list[tuple[str, list[float | None]]] = []
        for area in areas:
            is_default = any(
                isinstance(w, Defaulted) and w.table == table.number for w in area.new.warnings
            )
            figures = [
                float(area.new.inputs.get(key) or 0) * (100 if is_share else 1) for key in keys
            ]
            rows.append((area.name + " (not supplied: the default)" * is_default, [*figures]))
        every = [x or 0 for _, row in rows for x in row]
        places = next((n for n in range(6) if all(abs(round(x, n) - x) < 1e-9 for x in every)), 6)
        unit = "%" if is_share else table.unit_name
        title = f"The figures used for table {table.number}: {table.title}, {unit}"
        if len(names) <= _MOST_COLUMNS:
            yield Summary(title, names, [(places, False)] * len(names), rows)
        else:
            turned = [(name, [row[n] for _, row in rows]) for n, name in enumerate(names)]
            yield Summary(
                title, [name for name, _ in rows], [(places, False)] * len(rows), turned, "Input"
            )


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


def telling_uses(areas: Sequence[Area]) -> list[str]:
    """Lists the levels of use, or only the middle one if every area's move is the same at each."""
    having = [area.households for area in areas if area.households]
    uses = list(having[0]) if having else []
    # Each bill is rounded, so moves that are alike may differ by a penny.
    moves = ([move.change for move in each.values()] for each in having)
    is_flat = all(max(each) - min(each) < 0.015 for each in moves)
    return uses[len(uses) // 2 :][:1] if is_flat else uses


def households(areas: Sequence[Area]) -> Iterator[Summary]:
    """A household's bill in each area, at each level of use."""
    having = [area for area in areas if area.households]
    if having:
        uses = telling_uses(areas)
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
