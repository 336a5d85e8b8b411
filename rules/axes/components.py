"""The components that make up a tariff's price."""

from collections.abc import Callable
from dataclasses import dataclass

from builder.language import Axis, Pairs, Unit, UnitBy
from rules.axes.tariffs import TARIFFS, Tariff

RATE_1, RATE_2, RATE_3 = "Unit rate 1", "Unit rate 2", "Unit rate 3"
FIXED, CAPACITY, REACTIVE = "Fixed charge", "Capacity charge", "Reactive power charge"


@dataclass(frozen=True)
class Component:
    name: str
    unit: str
    places: int
    # The heading of its volume in table 1053, and that volume's unit.
    volume: str
    volume_unit: str
    belongs_to: Callable[[Tariff], bool]

    def __str__(self) -> str:
        return self.name

    @property
    def heading(self) -> str:
        return f"{self.name} {self.unit}"

    @property
    def is_unit_rate(self) -> bool:
        return self.unit == "p/kWh"

    @property
    def rounded_unit(self) -> Unit:
        return Unit(self.unit, "0." + "0" * self.places)


def _unit_rate(name: str, n: int) -> Component:
    return Component(name, "p/kWh", 3, f"Rate {n} units (MWh)", "MWh", lambda t: t.rates >= n)


COMPONENTS = Axis(
    "components",
    [
        *(_unit_rate(name, n) for n, name in enumerate([RATE_1, RATE_2, RATE_3], start=1)),
        Component(FIXED, "p/MPAN/day", 2, "MPANs", "MPANs", lambda t: t.has_fixed_charge),
        Component(CAPACITY, "p/kVA/day", 2, "Import capacity (kVA)", "kVA", lambda t: t.is_site),
        Component(
            REACTIVE,
            "p/kVArh",
            3,
            "Reactive power units (MVArh)",
            "MVArh",
            lambda tariff: tariff.has_reactive_charge,
        ),
    ],
)
PRICE_COLUMNS = COMPONENTS.captioned(lambda component: component.heading)
VOLUME_COLUMNS = COMPONENTS.captioned(lambda component: component.volume)
UNIT_RATES = COMPONENTS.where("unit rates", lambda component: component.is_unit_rate)
DAILY = COMPONENTS.where("daily charges", lambda component: component.unit.endswith("/day"))

UNROUNDED = UnitBy(COMPONENTS, lambda component: Unit(component.unit, "#,##0.0000"))
ROUNDED = UnitBy(COMPONENTS, lambda component: component.rounded_unit)
VOLUME = UnitBy(COMPONENTS, lambda component: Unit(component.volume_unit, "#,##0"))


def has(tariff: Tariff, component: Component) -> bool:
    return component.belongs_to(tariff)


PRICES = Pairs("prices", TARIFFS, COMPONENTS, has)
RATES = Pairs("unit rates", TARIFFS, UNIT_RATES, has)
