"""The tables and headings that the report and the workbook share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from builder.binding.model import model_of
from cdcm._pages.impact.areas import Area, Profile

SOURCE_HEADINGS = ["File", "Year", "Data version", "Before", "After"]


class Summary(NamedTuple):
    """A row for each area. `looks` has each column's decimal places, and if it is a change."""

    title: str
    headings: list[str]
    looks: list[tuple[int, bool]]
    rows: list[tuple[str, list[float | None]]]


def title(area: Area) -> str:
    return f"The impact of moving from {area.before.name} to {area.after.name}"


def changes(area: Area) -> list[str]:
    """A sentence for each amendment that only one side has."""
    before, after = dict(area.before.amendments), dict(area.after.amendments)
    added = [f"{name}: {after[name].summary}" for name in after if name not in before]
    undone = [
        f"Without {name}, which says: {before[name].summary}"
        for name in before
        if name not in after
    ]
    return [*added, *undone] or ["The two rule sets have the same amendments."]


def sources(area: Area) -> list[str]:
    sides = [f"{rules.name}, {model_of(rules).tag}" for rules in (area.before, area.after)]
    return [area.outcome.file, *area.outcome.identity[1:], *sides]


def unrestricted_summary(areas: Sequence[Area], tariff: str) -> Summary:
    headings = [
        f"{what} {when}"
        for what in ("p/kWh", "£/customer/year")
        for when in ("before", "after", "change")
    ]
    looks = [(places, is_change) for places in (3, 2) for is_change in (False, False, True)]
    rows = [(area.name, [*area.unit_rate(tariff)[:3], *area.bills[tariff][:3]]) for area in areas]
    return Summary(
        f"{tariff}: unit rate and average charge (tables 4304 and 4305)", headings, looks, rows
    )


def revenue_summary(areas: Sequence[Area]) -> Summary:
    groups, lines = list(areas[0].groups), list(areas[0].moved)
    looks = [*[(0, True)] * len(groups), (0, False), (0, False), (0, True)]
    rows = [
        (a.name, [*(change.change for change in a.groups.values()), *a.moved.values()])
        for a in areas
    ]
    return Summary(
        "Revenue moved between tariffs, £/year (tables 4301 and 4302)", groups + lines, looks, rows
    )


def matching_summary(areas: Sequence[Area]) -> Summary:
    before, after = areas[0].matching_units
    headings = [f"Before, {before}", f"After, {after}", *["Change"] * (before == after)]
    rows = [(area.name, list(area.matching[: len(headings)])) for area in areas]
    looks = [(3, heading == "Change") for heading in headings]
    return Summary("The matching rate (table 4303)", headings, looks, rows)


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
