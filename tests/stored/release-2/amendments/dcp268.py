from collections.abc import Iterator, Sequence
from dataclasses import replace

from builder.language import OTHERWISE, Amendment, Formula, Table, cases, ratio, total
from rules.amendments.dcp222 import allow_files_without_twins, with_twins
from rules.axes.network import HV, LV, LV_SUB
from rules.axes.tariffs import (
    CUSTOMER_GROUPS,
    DOMESTIC,
    GENERATORS,
    LARGE,
    LIGHTING,
    MEDIUM,
    METERED_DEMAND,
    SMALL,
    TARIFFS,
    Tariff,
)
from rules.steps.aggcap import CAPACITY_GROUPS, POOL
from rules.steps.multi import EQUALISED

amendment = Amendment(
    "Every tariff has three time bands, and 16 tariffs replace the old ones.", needs="cdcm2018"
)

_SUPPLIES = (("LV", LV, ("LV", "HV")), ("LV Sub", LV_SUB, ("HV",)), ("HV", HV, ("HV",)))


def time_band_tariffs() -> Iterator[Tariff]:
    for name, customers, classes, related_class in (
        ("Domestic Aggregated", DOMESTIC, "0, 1, 2", "2"),
        ("Non-Domestic Aggregated", SMALL, "0, 3, 4, 5-8", "4"),
    ):
        main = Tariff(name, LV, 3, "aggregated", customers, profile_classes=classes, family=name)
        yield main
        yield replace(
            main, name=f"{name} (Related MPAN)", kind="related", profile_classes=related_class
        )
    for prefix, level, boundaries in _SUPPLIES:
        name = f"{prefix} Site Specific"
        yield Tariff(name, level, 3, "site", LARGE, boundaries, True, "0", family=name)
    name = "Unmetered Supplies"
    yield Tariff(name, LV, 3, "unmetered", LIGHTING, profile_classes="0, 1 or 8", family=name)
    for prefix, level, boundaries in _SUPPLIES[:2]:
        name = f"{prefix} Generation Aggregated"
        yield Tariff(name, level, 3, "generation", GENERATORS, boundaries, False, "0 or 8")
    for prefix, level, boundaries in _SUPPLIES:
        name = f"{prefix} Generation Site Specific"
        yield Tariff(name, level, 3, "generation", GENERATORS, boundaries, True, "0")


@amendment.revise(TARIFFS)
def new_tariffs(_: Sequence[Tariff]) -> list[Tariff]:
    return list(with_twins(list(time_band_tariffs())))


allow_files_without_twins(amendment, time_band_tariffs())


@amendment.revise(EQUALISED)
def no_equalisation(_: Sequence[Tariff]) -> list[Tariff]:
    return []


@amendment.revise(CAPACITY_GROUPS)
def one_capacity_group(_: Sequence[str]) -> list[str]:
    return [POOL]


@amendment.revise(CUSTOMER_GROUPS)
def no_medium_tariffs(groups: Sequence[str]) -> list[str]:
    return [group for group in groups if group != MEDIUM]


def _family(tariff: Tariff) -> str:
    return tariff.family or tariff.name


_FAMILIES = METERED_DEMAND.grouped("families", lambda tariffs: dict.fromkeys(map(_family, tariffs)))
_FAMILY = METERED_DEMAND.link("family", _FAMILIES, _family)


@amendment.table(2420, "Family correction factor", rows=_FAMILIES)
def family_correction(
    load_coefficient: Table, peak_band_coefficient: Table, units: Table
) -> Formula:
    """One factor for each family of metered tariffs, taken together."""
    at_system_peak = total(load_coefficient * units, over=METERED_DEMAND, within=_FAMILY)
    in_peak_band = total(peak_band_coefficient * units, over=METERED_DEMAND, within=_FAMILY)
    return ratio(at_system_peak, in_peak_band, otherwise=1)


@amendment.replace()
def correction(previous: Formula, family_correction: Table) -> Formula:
    return cases({METERED_DEMAND: family_correction[_FAMILY], OTHERWISE: previous})
