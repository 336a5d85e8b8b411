"""The tables of figures behind the ladders."""

from collections.abc import Iterator, Sequence

from builder.labels import capitalised
from cdcm._movement.areas import Area
from cdcm._pages.dcp227.profiles import Profile, profiles_in, unit_rate
from cdcm._pages.summary import Summary


def unrestricted_summary(areas: Sequence[Area], tariff: str) -> Summary:
    """Tabulates one tariff's unit rate and average bill in each area, before and after."""
    headings = [
        f"{what} {when}"
        for what in ("p/kWh", "£/customer/year")
        for when in ("before", "after", "change")
    ]
    looks = [(places, is_change) for places in (3, 2) for is_change in (False, False, True)]
    rows = [
        (area.name, [*unit_rate(area, tariff).figures, *area.bills[tariff].figures])
        for area in areas
    ]
    return Summary(f"{tariff}: unit rate and average charge", headings, looks, rows)


def peaking(area: Area) -> Summary:
    """Tabulates the chance that each network level peaks in each time band."""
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
