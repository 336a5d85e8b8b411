from collections.abc import Sequence
from dataclasses import replace

from builder.language import OTHERWISE, Amendment, Formula, cases
from rules.amendments.dcp268 import time_band_tariffs
from rules.axes.tariffs import TARIFFS, Tariff, embedded

amendment = Amendment(
    "Storage gets site tariffs of its own, which pay no residual.", needs="dcp268"
)

STORAGE = "Storage Import"


def for_storage(site: Tariff) -> Tariff:
    return replace(site, name=f"{site.name} {STORAGE}", variant=STORAGE)


@amendment.revise(TARIFFS)
def after_the_site_tariffs(tariffs: Sequence[Tariff]) -> list[Tariff]:
    sites = [tariff for tariff in tariffs if tariff.is_site]
    end = tariffs.index(sites[-1]) + 1
    return [*tariffs[:end], *map(for_storage, sites), *tariffs[end:]]


@amendment.replace()
def slope(previous: Formula) -> Formula:
    return cases({TARIFFS.where("storage", lambda t: t.variant == STORAGE): 0, OTHERWISE: previous})


# Where a file lacks them, they are like their siblings, and have no volumes.
_SIBLINGS = {for_storage(tariff): tariff for tariff in time_band_tariffs() if tariff.is_site}
for _name in ("lv_service_use", "hv_service_use", "load_profiles"):
    amendment.optional(_name, {new.name: old.name for new, old in _SIBLINGS.items()})
amendment.optional(
    "volume_forecast", {str(t): None for new in _SIBLINGS for t in (new, *embedded(new))}
)
