"""The bands and groups among which DCP 361 shares the residual."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from builder.language import Divider
from rules.axes.components import FIXED, Component, has
from rules.axes.network import HV
from rules.axes.tariffs import ALL_TARIFFS, DOMESTIC, LIGHTING, TARIFFS, Tariff

NO_RESIDUAL = "No Residual"
RESIDUAL_BANDS = (NO_RESIDUAL, *(f"Band {n}" for n in range(1, 5)))


def in_bands(tariff: Tariff) -> list[Tariff]:
    return [
        replace(tariff, name=f"{tariff.name} {band}", variant=band, split_from=tariff.name)
        for band in RESIDUAL_BANDS
    ]


def is_shared_out(tariff: Tariff) -> bool:
    """A non-domestic related tariff has one price, but its units count towards several bands."""
    return tariff.kind == "related" and tariff.customers != DOMESTIC


def group_of(tariff: Tariff) -> str | None:
    """The group that its units count towards. LV Sub sites go with LV sites."""
    if not tariff.is_demand or tariff.variant == NO_RESIDUAL:
        return None
    if tariff.customers in (DOMESTIC, LIGHTING):
        return tariff.customers
    if tariff.is_site:
        return f"{'HV' if tariff.supply == HV else 'LV'} Site Specific {tariff.variant}".strip()
    return f"Non-Domestic Aggregated {tariff.variant}".strip()


@dataclass(frozen=True)
class Group:
    name: str
    members: tuple[Tariff, ...]

    def __str__(self) -> str:
        return self.name

    def pays_on(self, component: Component) -> bool:
        return any(has(tariff, component) for tariff in self.members)


def _groups(tariffs: Sequence[Tariff]) -> Iterator[Group]:
    for name in dict.fromkeys(map(group_of, tariffs)):
        yield Group(str(name), tuple(tariff for tariff in tariffs if group_of(tariff) == name))


COUNTED = TARIFFS.where("counted tariffs", lambda t: bool(group_of(t)) and not is_shared_out(t))
MEMBERS = COUNTED.where("tariffs that pay residual", lambda tariff: tariff.kind != "related")
GROUPS = MEMBERS.grouped("residual groups", _groups)
GROUP = COUNTED.link("group", GROUPS, group_of)


def bears_residual(component: Component) -> bool:
    return component.is_unit_rate or component.name == FIXED


def _shares(tariffs: Sequence[Tariff]) -> Iterator[Tariff | Divider]:
    """Yields the bands of each related tariff. Each counts wherever its main tariff's band does."""
    main = [t for t in tariffs if t.is_per_mpan and t.customers != DOMESTIC]
    variants = {name: t.variant for t in main for name in (t.name, *t.merged_from)}
    for tariff in filter(is_shared_out, tariffs):
        yield Divider(f"> {tariff}")
        for share in in_bands(tariff):
            if share.variant in variants.values():
                yield share
            elif variant := variants.get(f"{tariff.family} {share.variant}"):
                yield replace(share, variant=variant)
            elif share.variant == NO_RESIDUAL:
                yield share


SHARED_OUT = ALL_TARIFFS.where("non-domestic related tariffs", is_shared_out)
SHARE_ROWS = ALL_TARIFFS.grouped("bands of related tariffs", _shares)
SHARES = SHARE_ROWS.where("bands of related tariffs", lambda row: isinstance(row, Tariff))
PAYING_SHARES = SHARES.where("bands that pay residual", lambda share: share.variant != NO_RESIDUAL)
WHOLE = SHARES.link("tariff", ALL_TARIFFS, lambda share: share.parent)
SHARE_GROUP = PAYING_SHARES.link("group", GROUPS, group_of)
