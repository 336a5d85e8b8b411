"""Words a paper's title, rules and sources. A private amendment is named by its summary."""

from collections.abc import Sequence

from builder.binding.core import core_of
from builder.labels import capitalised, counted, listed
from builder.language.rule_sets import RuleSet
from cdcm._data.years import year_in, years_for
from cdcm._movement.areas import Area
from cdcm._movement.number_writing import first_sentence, known_as
from rules.methodology import CDCM
from rules.years import year_name

SOURCE_HEADINGS = ["File", "Year", "Data version", "Before", "After"]
_MOST_NAMED, _MOST_AREAS = 4, 14


def rules_name(rules: RuleSet) -> str:
    """Names a rule set, counting its private amendments, as in "cdcm2027 with 1 proposal"."""
    private = len(rules.private)
    return rules.without_private.name + (f" with {counted(private, 'proposal')}" if private else "")


def title(areas: Sequence[Area], with_figures: bool = True) -> str:
    """Gives the study a title in words: what its amendment does, or else what it compares."""
    # Only some areas may have late adders, so take the shortest name for each side.
    before, after = (min((_side_names(a)[n] for a in areas), key=len) for n in (0, 1))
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
        is_one_move = before != after and not mixed_years(areas)
        moving = f"moving from {before} to {after}" if is_one_move else "new inputs"
        return f"The impact of {moving}"
    return _title_of(added, undone if areas[0].is_one_year else {})


def mixed_years(areas: Sequence[Area]) -> str:
    """Says which years each area compares, if some change year and not all alike, or returns ""."""
    names: dict[str, list[str]] = {}
    for area in areas:
        years = "no change of year" if area.is_one_year else " to ".join(area.side_names)
        names.setdefault(years, []).append(area.name)
    each = [f"{years} in {listed(having, _MOST_AREAS)}" for years, having in names.items()]
    return f"The areas do not all compare the same years: {'; '.join(each)}." if each[1:] else ""


def _side_names(area: Area) -> tuple[str, str]:
    """Returns names for an area's two sides: their rules, or their years if those differ."""
    return (
        (rules_name(area.before), rules_name(area.after)) if area.is_one_year else area.side_names
    )


def figures_set(area: Area, is_short: bool = False) -> str:
    """Lists the inputs that --set gave, with their values, or returns "" if there are none.

    With `is_short`, it lists only the values.
    """
    model, phrases = area.outcomes[1].model, []
    for (number, row, column), value in area.new.settings:
        table = model.by_number[number]
        cell = table.cell_at(row, column) or 0
        labels = list(filter(None, table.needed_labels_at(cell))) if len(table.entries) > 1 else []
        figure = (
            f"{100 * value:.10g}%" if "%" in table.units[cell].number_format else f"{value:,.12g}"
        )
        figure = (
            f"£{figure}" if table.units[cell].name in ("£", "£/year") and value >= 0 else figure
        )
        name = f"“{', '.join([table.title, *labels])}” (table {number})"
        phrases.append(figure if is_short else f"{name} at {figure}")
    return listed(phrases) if phrases else ""


def _revision(added: dict[str, str], undone: dict[str, str]) -> tuple[str, str] | None:
    """Returns the old and new summaries if one private amendment replaces another, or None."""
    if len(added) == len(undone) == 1 and not CDCM.amendments.keys() & {*added, *undone}:
        return next(iter(undone.values())), next(iter(added.values()))
    return None


def _title_of(added: dict[str, str], undone: dict[str, str]) -> str:
    """Returns a title for a study that adds and undoes these amendments."""
    if revision := _revision(added, undone):
        was, now = map(first_sentence, revision)
        return f"{now}: one revision against another" if was == now else f"“{now}” against “{was}”"
    if len(added) + len(undone) == 1:
        ((name, summary),) = (added or undone).items()
        start = "" if added else "Reversing " if _lead(name) else "Reversing this: "
        return start + _lead(name) + first_sentence(summary)

    def named(amendments: dict[str, str]) -> list[str]:
        built_in = [known_as(name) for name in amendments if name in CDCM.amendments]
        private = len(amendments) - len(built_in)
        return [*built_in, *([counted(private, "proposed amendment")] if private else [])]

    parts = [*named(added), *([f"reversing {listed(named(undone))}"] if undone else [])]
    if len(parts) > _MOST_NAMED:
        return f"The impact of {counted(len(added) + len(undone), 'change')} to the rules"
    return f"The impact of {listed(parts)}"


def short_description(areas: Sequence[Area]) -> str:
    """Says in a few words how the later rules differ from the earlier ones."""
    added, undone = _amendments(areas)
    names = [known_as(n) if n in CDCM.amendments else first_sentence(x) for n, x in added.items()]
    if len(names) > _MOST_NAMED or (undone and not _revision(added, undone)):
        return rules_name(areas[0].after)
    return "; ".join(names) or "no change of rules"


def _lead(amendment: str) -> str:
    """Returns a prefix such as "DCP 227: " for a built-in amendment, or "" for a private one."""
    return f"{capitalised(known_as(amendment))}: " if amendment in CDCM.amendments else ""


def _amendments(areas: Sequence[Area]) -> tuple[dict[str, str], dict[str, str]]:
    """Returns the amendments that the later side adds, and those it undoes, as {name: summary}."""
    before = {name: a for area in areas for name, a in area.before.amendments}
    after = {name: a for area in areas for name, a in area.after.amendments}
    added, undone = (
        {name: a.summary for name, a in one.items() if not any(map(a.is_same_as, other.values()))}
        for one, other in ((after, before), (before, after))
    )
    return added, undone


def subject(areas: Sequence[Area]) -> str:
    """Returns a sentence that says which rules a study starts from, and which areas it covers.

    A study of two different years names only the areas.
    """
    starts = {year_in(area.new.year) for area in areas}
    years = listed([year_name(year) for year in sorted(filter(None, starts))])
    where = areas[0].name if len(areas) == 1 else f"{len(areas)} areas"
    if not areas[0].is_one_year:
        return f"Prices before and after, for {where}."
    rules = areas[0].before
    usual, name = years_for(rules.without_private), rules_name(rules)
    start = f"the rules of {usual} ({name})" if usual else f"the rules {name}"
    if _revision(*_amendments(areas)):
        start = "the earlier revision"
    return (
        f"The effect against {start}, on the inputs of {where}{f' for {years}' if years else ''}."
    )


def changes(areas: Sequence[Area], before_a_proposal: str = "Proposed: ") -> list[str]:
    """Gives a sentence for each amendment that only one side has."""
    added, undone = _amendments(areas)
    if revision := _revision(added, undone):
        return [f"The earlier revision: {revision[0]}", f"The later revision: {revision[1]}"]
    return [
        *(f"{_lead(name) or before_a_proposal}{summary}" for name, summary in added.items()),
        *(
            f"Without {known_as(name) if _lead(name) else 'a proposal'}, which says: {summary}"
            for name, summary in undone.items()
        ),
    ] or ["The two sides have the same rules."]


def sources(area: Area) -> list[str]:
    """Returns an area's row in the table of sources, with a text for each of `SOURCE_HEADINGS`."""
    about = [[side.data, side.year, side.version] for side in (area.old, area.new)]
    sides = [f"{rules_name(rules)}, {core_of(rules).tag}" for rules in (area.before, area.after)]
    return [*(" → ".join(dict.fromkeys(texts)) for texts in zip(*about, strict=True)), *sides]


def later_rules(areas: Sequence[Area]) -> str:
    """Names the later side's rules and tag, with the areas that have each if those differ."""
    having: dict[str, list[str]] = {}
    for area in areas:
        having.setdefault(sources(area)[-1], []).append(area.name)
    if len(having) == 1:
        return next(iter(having))
    return "; ".join(f"{rules} in {listed(names)}" for rules, names in having.items())


def some_areas(names: Sequence[str], out_of: int) -> str:
    """Lists some of a study's areas, or says "every area" if they are all of several."""
    return "every area" if len(names) == out_of > 1 else listed(names, _MOST_AREAS)
