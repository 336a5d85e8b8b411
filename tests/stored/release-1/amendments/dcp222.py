from collections.abc import Iterator, Sequence
from dataclasses import replace

from builder.language import Amendment
from rules.axes.tariffs import TARIFFS, Tariff

amendment = Amendment("Each generation tariff with a reactive charge gets a twin that has none.")

_ENDING = " no RP charge"


@amendment.revise(TARIFFS)
def with_twins(tariffs: Sequence[Tariff]) -> Iterator[Tariff]:
    for tariff in tariffs:
        yield tariff
        if tariff.has_reactive_charge and not tariff.is_demand:
            name = tariff.name + _ENDING
            yield replace(tariff, name=name, has_reactive_charge=False, boundaries=())


_SIBLINGS = {
    f"{supply} Generation {kind}{_ENDING}": f"{supply} Generation {kind}"
    for supply in ("LV", "LV Sub", "HV")
    for kind in ("Intermittent", "Non-Intermittent")
}
amendment.optional("lv_service_use", _SIBLINGS)
amendment.optional("hv_service_use", _SIBLINGS)
amendment.optional("volume_forecast", dict.fromkeys(_SIBLINGS))
