"""The tariffs, and the groups of them that the rules treat alike."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from builder.errors import RuleError
from builder.labels import listed, suggestion
from builder.language import Axis
from rules.axes.bands import BAND_SETS, METERED_SET, UNMETERED_SET
from rules.axes.network import HV, LEVELS, LOWEST_LEVEL, LV, LV_SUB, SUPPLIES, at_or_above

DOMESTIC, SMALL, MEDIUM = "Domestic", "Small non-domestic", "Medium non-domestic"
LARGE, LIGHTING, GENERATORS = "Half-hourly sites", "Unmetered", "Generation"


@dataclass(frozen=True)
class Tariff:
    name: str
    # The network level at which its customers connect.
    supply: str
    rates: int
    # unrestricted, two-rate, related, medium, aggregated, site, unmetered or generation.
    kind: str
    customers: str
    # The voltages at which an embedded network (LDNO) can take it.
    boundaries: tuple[str, ...] = ("LV", "HV")
    has_reactive_charge: bool = False
    profile_classes: str = ""
    # Set on LDNO tariffs only.
    boundary: str = ""
    # From DCP 268, the demand tariffs that share one correction factor.
    family: str = ""
    # What sets it apart from the tariff that it was made from, such as "Band 1".
    variant: str = ""
    # The name of the tariff that it was split from, whose price its customers used to pay.
    split_from: str = ""
    # The names of the tariffs that were removed, and whose customers it takes. See `merged`.
    merged_from: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.supply not in (LV, LV_SUB, HV):
            raise ValueError(f'a supply is "{LV}", "{LV_SUB}" or "{HV}", not {self.supply!r}')
        if self.rates not in (1, 2, 3):
            raise ValueError(f"a tariff has 1, 2 or 3 unit rates, not {self.rates!r}")

    def __str__(self) -> str:
        return self._in_full(self.name)

    def _in_full(self, name: str) -> str:
        """Returns the full name that a tariff has at this one's boundary, if it has one."""
        return f"LDNO {self.boundary}: {name}" if self.boundary else name

    @property
    def parent(self) -> str:
        """The full name of the tariff that it was split from, or else its own."""
        return self._in_full(self.split_from or self.name)

    @property
    def absorbed(self) -> list[str]:
        """The full names of the tariffs that were merged into it. Readers add up their volumes."""
        return list(map(self._in_full, self.merged_from))

    @property
    def is_demand(self) -> bool:
        return self.kind != "generation"

    @property
    def has_load_shape(self) -> bool:
        """Whether its own load at system peak counts. A related MPAN's does only in a family."""
        return self.kind != "related" or bool(self.family)

    @property
    def is_per_mpan(self) -> bool:
        return self.kind in ("unrestricted", "two-rate", "medium", "aggregated")

    @property
    def is_site(self) -> bool:
        return self.kind == "site"

    @property
    def pays_for_capacity(self) -> bool:
        return self.is_per_mpan or self.is_site

    @property
    def has_fixed_charge(self) -> bool:
        return self.pays_for_capacity or not self.is_demand

    def reaches(self, level: str) -> bool:
        return at_or_above(level, self.supply)

    def uses(self, level: str) -> bool:
        """Generation relieves only the levels above the one that it connects to."""
        return self.reaches(level) and (self.is_demand or level != self.supply)


def first_tariffs() -> Iterator[Tariff]:
    for prefix, customers, one, two in (
        ("Domestic", DOMESTIC, "1", "2"),
        ("Small Non Domestic", SMALL, "3", "4"),
    ):
        for ending, rates, kind, classes in (
            ("Unrestricted", 1, "unrestricted", one),
            ("Two Rate", 2, "two-rate", two),
            ("Off Peak (related MPAN)", 1, "related", two),
        ):
            yield Tariff(f"{prefix} {ending}", LV, rates, kind, customers, profile_classes=classes)
    supplies = (("LV", LV, ("LV", "HV")), ("LV Sub", LV_SUB, ("HV",)), ("HV", HV, ("HV",)))
    for prefix, level, both in supplies:
        name, boundaries = f"{prefix} Medium Non-Domestic", both if level == LV else ()
        yield Tariff(name, level, 2, "medium", MEDIUM, boundaries, profile_classes="5-8")
    yield Tariff("LV Network Domestic", LV, 3, "aggregated", DOMESTIC)
    yield Tariff("LV Network Non-Domestic Non-CT", LV, 3, "aggregated", SMALL)
    for prefix, level, boundaries in supplies:
        yield Tariff(f"{prefix} HH Metered", level, 3, "site", LARGE, boundaries, True)
    for category, classes in zip("ABCD", "8111", strict=True):
        name = f"NHH UMS category {category}"
        yield Tariff(name, LV, 1, "unmetered", LIGHTING, profile_classes=classes)
    yield Tariff("LV UMS (Pseudo HH Metered)", LV, 3, "unmetered", LIGHTING)
    small_generator = Tariff("LV Generation NHH or Aggregate HH", LV, 1, "generation", GENERATORS)
    yield replace(small_generator, profile_classes="8&0")
    yield Tariff("LV Sub Generation NHH", LV_SUB, 1, "generation", GENERATORS, ("HV",), False, "8")
    for prefix, level, boundaries in supplies:
        for ending, rates in (("Intermittent", 1), ("Non-Intermittent", 3)):
            name = f"{prefix} Generation {ending}"
            yield Tariff(name, level, rates, "generation", GENERATORS, boundaries, True)


def merged(tariffs: Sequence[Tariff], moves: Mapping[str, str]) -> list[Tariff]:
    """Removes some tariffs, and records which of the others takes each one's customers.

    `moves` maps the name of each tariff that goes to the name of one that stays. A file's volumes
    for the two are then added together, and so are those of their LDNO tariffs.
    """
    by_name = {tariff.name: tariff for tariff in tariffs}
    for name in (name for move in moves.items() for name in move if name not in by_name):
        raise RuleError(f'there is no tariff "{name}".{suggestion(name, by_name)}')
    for name, heir_name in moves.items():
        gone, heir = by_name[name], by_name[heir_name]
        if heir_name in moves:
            raise RuleError(f'"{heir_name}" is removed too, so name the tariff that stays')
        has = {
            "unit rates": gone.rates == heir.rates,
            "LDNO tariffs": set(gone.boundaries) <= set(heir.boundaries),
        }
        lacking = [what for what in has if not has[what]]
        if lacking or gone.kind != heir.kind:
            why = f'"{heir_name}" is among the {heir.kind} tariffs, and "{name}" is not'
            if gone.kind == heir.kind:
                why = f'"{heir_name}" lacks the {listed(lacking)} of "{name}"'
            raise RuleError(
                f"{why}, so their volumes cannot be added. Remove the tariff, and give each side "
                "its own file"
            )
        taken = *heir.merged_from, name, *gone.merged_from
        by_name[heir_name] = replace(heir, merged_from=taken)
    return [tariff for name, tariff in by_name.items() if name not in moves]


def embedded(tariff: Tariff) -> list[Tariff]:
    """The LDNO tariffs of an all-the-way tariff."""
    return [replace(tariff, boundary=boundary) for boundary in tariff.boundaries]


def _with_ldno_tariffs(tariffs: Sequence[Tariff]) -> list[Tariff]:
    ldno = [ldno for tariff in tariffs for ldno in embedded(tariff)]
    return [*tariffs, *sorted(ldno, key=lambda tariff: tariff.boundary != "LV")]


def band_set(tariff: Tariff) -> str:
    """Names the set of time bands that a tariff's unit rates follow."""
    return UNMETERED_SET if tariff.kind == "unmetered" else METERED_SET


def _of_kind(name: str, *kinds: str) -> Axis[Tariff]:
    return TARIFFS.where(name, lambda tariff: tariff.kind in kinds)


TARIFFS = Axis("all-the-way tariffs", first_tariffs())
ALL_TARIFFS: Axis[Tariff] = TARIFFS.view("tariffs", _with_ldno_tariffs)
LDNO_TARIFFS = ALL_TARIFFS.where("LDNO tariffs", lambda tariff: bool(tariff.boundary))

UNRESTRICTED = _of_kind("unrestricted tariffs", "unrestricted")
RELATED = _of_kind("related MPAN tariffs", "related")
AGGREGATED = _of_kind("aggregated tariffs", "aggregated")
SITE = _of_kind("site tariffs", "site")
UNMETERED = _of_kind("unmetered tariffs", "unmetered")
GENERATION = _of_kind("generation", "generation")
DEMAND = TARIFFS.where("demand tariffs", lambda tariff: tariff.is_demand)
METERED_DEMAND = DEMAND.where("metered demand", lambda tariff: tariff.kind != "unmetered")
PER_MPAN = TARIFFS.where("per-MPAN tariffs", lambda tariff: tariff.is_per_mpan)
CAPACITY_PAYERS = TARIFFS.where("per-MPAN and site tariffs", lambda t: t.pays_for_capacity)
CUSTOMER_GROUPS = Axis("customer groups", [DOMESTIC, SMALL, MEDIUM, LARGE, LIGHTING, GENERATORS])

_SUPPLY_AT = {level: supply for supply, level in LOWEST_LEVEL.items()}
END_USER = ALL_TARIFFS.link("all-the-way tariff", TARIFFS, lambda tariff: tariff.name)
SUPPLY_LEVEL = TARIFFS.link("supply level", LEVELS, lambda tariff: tariff.supply)
SUPPLY = TARIFFS.link("kind of supply", SUPPLIES, lambda tariff: _SUPPLY_AT[tariff.supply])
CUSTOMER_GROUP = ALL_TARIFFS.link("customer group", CUSTOMER_GROUPS, lambda t: t.customers)
BAND_SET = TARIFFS.link("set of bands", BAND_SETS, band_set)


# Users' copies of our amendments import it by this name.
published_tariffs = first_tariffs
