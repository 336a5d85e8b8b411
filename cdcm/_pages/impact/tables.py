"""The tables and headings that the report and the workbook share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from builder.binding.core import core_of
from builder.labels import capitalised
from cdcm._movement.areas import Area
from cdcm._movement.rule_names import known_as
from cdcm._pages.impact import movers
from cdcm._pages.impact.profiles import Profile, profiles_in, unit_rate

SOURCE_HEADINGS = ["File", "Year", "Data version", "Before", "After"]


class Summary(NamedTuple):
    """`looks` has each column's decimal places, and whether it is a change."""

    title: str
    headings: list[str]
    looks: list[tuple[int, bool]]
    rows: list[tuple[str, list[float | None]]]
    first_heading: str = "Area"


def title(areas: Sequence[Area]) -> str:
    """Areas may differ in an amendment that only adds their own late amounts."""
    before, after = (min((a.side_names[n] for a in areas), key=len) for n in (0, 1))
    return f"The impact of moving from {before} to {after}"


def changes(areas: Sequence[Area]) -> list[str]:
    """A sentence for each amendment that only one side has."""
    before = {name: a for area in areas for name, a in area.before.amendments}
    after = {name: a for area in areas for name, a in area.after.amendments}
    added = [
        f"{capitalised(known_as(name))}: {after[name].summary}"
        for name in after
        if name not in before
    ]
    undone = [
        f"Without {name}, which says: {before[name].summary}"
        for name in before
        if name not in after
    ]
    return [*added, *undone] or ["The two sides have the same rules."]


def sources(area: Area) -> list[str]:
    about = [[side.data, side.year, side.version] for side in (area.old, area.new)]
    sides = [f"{rules.name}, {core_of(rules).tag}" for rules in (area.before, area.after)]
    return [*(" → ".join(dict.fromkeys(texts)) for texts in zip(*about, strict=True)), *sides]


def totals(areas: Sequence[Area]) -> Iterator[Summary]:
    looks = [(2, False), (2, False), (2, True), (1, True)]
    for what, heading, found in (
        ("What each group pays in a year", "Group", movers.groups(areas)),
        ("The tariffs that move most", "Tariff", movers.tariffs(areas)),
    ):
        rows: list[tuple[str, list[float | None]]] = [
            (name, [*((x or 0) / 1e6 for x in total[:3]), total.share and 100 * total.share])
            for name, total, _, _ in found
        ]
        where = f", in all {len(areas)} areas" if len(areas) > 1 else ""
        headings = ["Before, £m", "After, £m", "Change, £m", "Change, %"]
        if rows:
            yield Summary(what + where, headings, looks, rows, heading)


def unrestricted_summary(areas: Sequence[Area], tariff: str) -> Summary:
    headings = [
        f"{what} {when}"
        for what in ("p/kWh", "£/customer/year")
        for when in ("before", "after", "change")
    ]
    looks = [(places, is_change) for places in (3, 2) for is_change in (False, False, True)]
    rows = [(area.name, [*unit_rate(area, tariff)[:3], *area.bills[tariff][:3]]) for area in areas]
    return Summary(f"{tariff}: unit rate and average charge", headings, looks, rows)


def groups_by_area(areas: Sequence[Area]) -> Iterator[Summary]:
    groups = list(dict.fromkeys(group for area in areas for group in area.groups))
    for unit, places, field, scale in (("£m a year", 2, 2, 1e-6), ("%", 1, 3, 100)):
        figures = [
            (a.name, [a.groups[g][field] if g in a.groups else None for g in groups]) for a in areas
        ]
        rows = [(name, [x and x * scale for x in row]) for name, row in figures]
        looks = [(places, True)] * len(groups)
        yield Summary(f"Change in what each group pays, {unit}", groups, looks, rows)


def levels(areas: Sequence[Area]) -> Iterator[Summary]:
    """A table for each measure of the level of prices. Some rule sets have none."""
    found = [(area.name, *level) for area in areas if (level := area.level)]
    for measure in dict.fromkeys(measure for _, measure, _ in found):
        rows = [(name, list(change[:3])) for name, own, change in found if own == measure]
        looks = [(3, False), (3, False), (3, True)]
        yield Summary(measure, ["Before", "After", "Change"], looks, rows)


def peaking(area: Area) -> Summary:
    found = profiles_in(area)[0].levels
    rows: list[tuple[str, list[float | None]]] = [
        (capitalised(level.name), [100 * chance for chance in level.peaking.values()])
        for level in found
    ]
    bands = list(found[0].peaking)
    title = "Peaking probabilities: the chance that each level peaks in each band, %"
    return Summary(title, bands, [(1, False)] * len(bands), rows, "Level")


def profile_rows(profiles: Sequence[Profile]) -> Iterator[tuple[str, list[float]]]:
    """Everything that the two kinds of figure draw, with a column for each tariff."""
    for band in profiles[0].bands:
        yield f"{band} share of the year", [p.bands[band][0] for p in profiles]
    for band in profiles[0].bands:
        yield f"{band} load relative to average", [p.bands[band][1] for p in profiles]
    for step in profiles[0].steps:
        yield step, [p.steps[step] for p in profiles]
    for n, level in enumerate(profiles[0].levels):
        yield (
            f"Unadjusted coefficient at {level.name} level",
            [p.levels[n].unadjusted for p in profiles],
        )
    for n, level in enumerate(profiles[0].levels):
        yield f"Basis with DCP 227 at {level.name} level", [p.levels[n].basis for p in profiles]
