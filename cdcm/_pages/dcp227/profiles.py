"""Reads each unrestricted tariff's load, and DCP 227's effect on it, from the model's tables."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from builder.labels import capitalised
from cdcm._movement.areas import Area
from cdcm._movement.results import Movement
from cdcm._pages.summary import Summary
from rules.axes.bands import METERED_SET, RED
from rules.axes.network import BSP, GSP, HV, PRIMARY
from rules.axes.tariffs import SMALL, UNRESTRICTED
from rules.steps import coincidence

# The network levels that are shown, lowest first, named as in the working group's paper.
LEVEL_NAMES = {HV: "HV", PRIMARY: "primary", BSP: "BSP", GSP: "GSP"}


class Level(NamedTuple):
    """A tariff's load coefficients at one network level, with DCP 227's effect on its basis."""

    name: str
    # By band, the chance that the level peaks in it.
    peaking: dict[str, float]
    unadjusted: float
    basis: float
    effect: float

    @property
    def red_probability(self) -> float:
        """The chance that the level peaks in the red band."""
        return self.peaking[RED]


class Profile(NamedTuple):
    """One unrestricted tariff in an area: its load by time band, and DCP 227's coefficients."""

    tariff: str
    is_business: bool
    # By band: its share of the year, and its load relative to the average.
    bands: dict[str, tuple[float, float]]
    # Each step in working out the correction factor, by its row's label.
    steps: dict[str, float]
    levels: list[Level]

    @property
    def can_be_drawn(self) -> bool:
        """Whether every figure is above 0, as a logarithmic scale needs."""
        return min(*self.steps.values(), *(level.unadjusted for level in self.levels)) > 0


@lru_cache(maxsize=32)
def profiles_in(area: Area) -> list[Profile]:
    """Returns a profile for each unrestricted tariff, if DCP 227 is among the changes studied."""
    outcome = area.outcomes[1]
    is_dcp227 = "dcp227" in area.after.names and "dcp227" not in area.before.names
    if not (is_dcp227 and area.has_same_inputs and "band_load" in outcome.model.tables):
        return []
    rows, tariffs = outcome.rows, outcome.model.rules.draft().members().of(UNRESTRICTED)
    shares = rows("band_share")[METERED_SET].values()
    has_bsp = any(rows("gross_assets")[BSP].values())
    return [
        Profile(
            tariff.name,
            tariff.customers == SMALL,
            {
                band: (share, load[tariff.name])
                for share, (band, load) in zip(shares, rows("band_load").items(), strict=True)
            },
            {step: row[tariff.name] for step, row in rows("correction_steps").items()},
            [
                Level(
                    name,
                    rows("peaking")[level],
                    rows("unadjusted_coefficient")[level][tariff.name],
                    rows("charging_basis")[level][f"{tariff}, {coincidence.WITH}"],
                    rows("basis_change")[level][tariff.name],
                )
                for level, name in LEVEL_NAMES.items()
                if level != BSP or has_bsp
            ],
        )
        for tariff in tariffs
    ]


def with_ladders(areas: Sequence[Area]) -> list[Area]:
    """Returns the areas in which DCP 227 is added on unchanged inputs, and so has profiles."""
    return [area for area in areas if profiles_in(area)]


def laddered_tariffs(laddered: Sequence[Area]) -> list[str]:
    """Lists the tariffs that have profiles, which are the same in every area."""
    return [profile.tariff for profile in profiles_in(laddered[0])] if laddered else []


def unit_rate(area: Area, tariff: str) -> Movement:
    """The tariff's first unit rate, before and after."""
    return next(iter(area.prices[tariff].values()))


def unit_rate_before_matching(area: Area, tariff: str) -> Movement:
    """The tariff's first unit rate without revenue matching, before and after."""
    heading = next(iter(area.prices[tariff]))
    old, new = (o.rows("charge").get(tariff, {}).get(heading) for o in area.outcomes)
    return Movement.between(old, new)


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
    """Yields a label and each profile's value, for every figure that the charts draw."""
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
