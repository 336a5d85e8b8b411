from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from builder.language import Amendment
from rules.axes.tariffs import TARIFFS, Tariff, first_tariffs

amendment = Amendment("Each generation tariff with a reactive charge gets a twin that has none.")

_ENDING = " no RP charge"


def _has_twin(tariff: Tariff) -> bool:
    return tariff.has_reactive_charge and not tariff.is_demand


@amendment.revise(TARIFFS)
def with_twins(tariffs: Sequence[Tariff]) -> Iterator[Tariff]:
    for tariff in tariffs:
        yield tariff
        if _has_twin(tariff):
            name = tariff.name + _ENDING
            yield replace(
                tariff, name=name, has_reactive_charge=False, boundaries=(), split_from=tariff.name
            )


def allow_files_without_twins(changing: Amendment, tariffs: Iterable[Tariff]) -> None:
    """A twin that a file lacks has its sibling's service models, and no volumes."""
    siblings = {tariff.name + _ENDING: tariff.name for tariff in tariffs if _has_twin(tariff)}
    changing.optional("lv_service_use", siblings)
    changing.optional("hv_service_use", siblings)
    changing.optional("volume_forecast", dict.fromkeys(siblings))


allow_files_without_twins(amendment, first_tariffs())
