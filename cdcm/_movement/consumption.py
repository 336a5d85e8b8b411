"""One side's volumes, by tariff and price, with what each penny of a price earns on them."""

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from math import fsum, isclose
from typing import Any, NamedTuple

from builder.calculation.outcome import Outcome
from builder.labels import listed
from cdcm._movement.number_writing import split_heading
from rules.amendments.dcp161 import EXCEEDED
from rules.axes.components import CAPACITY, FIXED
from rules.axes.tariffs import Tariff

# Figures by tariff and measure. A price's measure is its heading, such as "Unit rate 1 p/kWh".
Results = dict[tuple[str, str], float]
# Prices may be arrays, with a figure for each scenario.
Prices = Mapping[tuple[str, str], Any]
# A volume for each measure: MWh, MPANs, kVA or MVArh.
Volumes = dict[str, float]
_BY_THE_CALENDAR = 1, 366 / 365, 365 / 366


class Measure(NamedTuple):
    """One kind of price, such as the fixed charge."""

    # The pounds a year that a price of 1p earns on one unit of volume.
    weight: float
    is_energy: bool
    counts_customers: bool
    # The heading of the column of volumes that it is charged on.
    volume: str
    # The measure whose price applied before this one had a price: capacity, for exceeded capacity.
    formerly: str | None = None


def total_mwh(volumes: Volumes, measures: Mapping[str, Measure]) -> float:
    """Adds up the MWh of all the unit rates in some volumes."""
    return fsum(x for measure, x in volumes.items() if measures[measure].is_energy)


class Consumption:
    """The volumes of one set of inputs, ready to bill at any prices."""

    def __init__(self, outcome: Outcome) -> None:
        prices = outcome.model.tables["prices"]
        volumes, weights = (_by_keys(outcome, name) for name in ("volume_forecast", "weight"))
        self.rules = outcome.model.rules
        self.tariffs: dict[str, Tariff] = {}
        self.measures: dict[str, Measure] = {}
        # Each tariff has a volume for each of its prices, even if that is 0.
        self.volumes: dict[str, Volumes] = {}
        for cell in prices.live_cells:
            tariff, component = prices.members_at(cell)
            name, measure = str(tariff), component.heading
            self.tariffs[name] = tariff
            self.volumes.setdefault(name, {})[measure] = volumes.get((name, component.name), 0.0)
            self.measures[measure] = Measure(
                weights[component.name,],
                is_energy=component.is_unit_rate,
                counts_customers=component.name == FIXED,
                volume=component.volume,
                formerly=prices.caption(CAPACITY) if component.name == EXCEEDED else None,
            )

    def with_new_keys(self, names: Collection[str]) -> "Consumption":
        """Returns a copy that holds the named tariffs under keys that match no earlier tariff."""
        keys = {name: f"{name}\0" if name in names else name for name in self.tariffs}
        rekeyed = copy(self)
        rekeyed.tariffs = {keys[name]: tariff for name, tariff in self.tariffs.items()}
        rekeyed.volumes = {keys[name]: volumes for name, volumes in self.volumes.items()}
        return rekeyed

    def kwh(self, tariffs: Iterable[str]) -> float:
        """Adds up the kWh a year on some tariffs."""
        return 1000 * fsum(total_mwh(self.volumes[tariff], self.measures) for tariff in tariffs)

    def earnings(self, tariff: str) -> dict[str, float]:
        """Returns the £ a year that each 1p of a tariff's prices earns, by measure."""
        return {m: x * self.measures[m].weight for m, x in self.volumes.get(tariff, {}).items()}


def about_other_weights(old: Consumption, new: Consumption) -> str:
    """Returns a clause that names the prices of which 1p earns another amount now, or else "".

    A leap year does not count, since both sides are rightly billed for the later year's days.
    """
    names = [
        split_heading(name)[0].lower()
        for name, was in old.measures.items()
        if name in new.measures
        if not any(isclose(new.measures[name].weight, was.weight * x) for x in _BY_THE_CALENDAR)
    ]
    return f"rules bill another share of the volumes for {listed(names)}" if names else ""


def _by_keys(outcome: Outcome, name: str) -> dict[tuple[str, ...], float]:
    """Returns the values of the named table, each under its row's key plus its column's key."""
    table = outcome.model.tables[name]
    keys = (row + column for row in table.rows.keys for column in table.columns.keys)
    return dict(zip(keys, outcome[name], strict=True))
