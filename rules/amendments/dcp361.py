"""Banded residual charges, solved exactly.

What a group's unit rates earn is a broken line in the adder, with a corner at each rate's floor.
A rate is above its floor just when the revenue at its own corner is short of what is wanted. With
those rates known, the adder is one division.
"""

from collections.abc import Iterator, Sequence

from builder.language import (
    COUNT,
    FAILURE,
    OTHERWISE,
    WARNING,
    Amendment,
    Check,
    Formula,
    Has,
    Pairs,
    Range,
    Table,
    as_check,
    cases,
    constants,
    entry,
    greater,
    least,
    lesser,
    own,
    ratio,
    tested,
    total,
    when,
)
from rules.amendments.dcp268 import time_band_tariffs
from rules.amendments.dcp341 import STORAGE
from rules.axes.components import (
    FIXED,
    PRICE_COLUMNS,
    UNIT_RATES,
    UNROUNDED,
    VOLUME_COLUMNS,
)
from rules.axes.residual import (
    COUNTED,
    GROUP,
    GROUPS,
    MEMBERS,
    PAYING_SHARES,
    RESIDUAL_BANDS,
    SHARE_GROUP,
    SHARE_ROWS,
    SHARED_OUT,
    SHARES,
    WHOLE,
    Group,
    bears_residual,
    group_of,
    in_bands,
    is_shared_out,
)
from rules.axes.tariffs import DOMESTIC, TARIFFS, Tariff, embedded
from rules.causes import VOLUMES
from rules.steps.m_atw import MATCHING, PARTS
from rules.steps.m_rev import earned
from rules.steps.scaler import SLOPED
from rules.units import MWH, PENCE_PER_KWH, POUNDS_A_YEAR, POUNDS_PER_PENNY, SHARE

amendment = Amendment(
    "The residual is shared between bands of customers, and falls on fixed charges first.",
    needs="dcp268",
)
table = amendment.table


@amendment.revise(TARIFFS)
def banded(tariffs: Sequence[Tariff]) -> Iterator[Tariff]:
    for tariff in tariffs:
        if tariff.variant != STORAGE:
            has_bands = tariff.pays_for_capacity and tariff.customers != DOMESTIC
            yield from in_bands(tariff) if has_bands else [tariff]


# Real files treat the non-domestic related tariff as five, though it has one price.
amendment.spellings(
    {
        f"{form} {band}": str(form)
        for tariff in filter(is_shared_out, time_band_tariffs())
        for form in (tariff, *embedded(tariff))
        for band in RESIDUAL_BANDS
    }
)

# The matching rate goes, and with it every table about the prices that it moved.
amendment.revise(SLOPED)(lambda _: [])
amendment.remove("sloped_target")
amendment.remove("matching_rate")

_FIRST_NUMBERS = {"Non-Domestic Aggregated": 5, "LV Site Specific": 9, "HV Site Specific": 13}
_GROUP_NUMBERS = {"Domestic": 1, "Unmetered": 17} | {
    f"{name} {band}": first + n
    for name, first in _FIRST_NUMBERS.items()
    for n, band in enumerate(RESIDUAL_BANDS[1:])
}
_AS_IN_FILES = TARIFFS.view(
    "tariffs",
    lambda tariffs: [row for t in tariffs for row in (in_bands(t) if is_shared_out(t) else [t])],
)


@table(1071, "TCR group allocation", rows=_AS_IN_FILES, columns="Group", unit=COUNT)
def group_numbers() -> Formula:
    """The group that each tariff's units count towards. A file may repeat these, but not differ."""
    return constants(lambda tariff: _GROUP_NUMBERS.get(group_of(tariff) or "", 0))


@table(
    1072,
    "Volume allocation by band for related MPANs",
    rows=SHARE_ROWS,
    columns=VOLUME_COLUMNS.where("unit rates and MPANs", bears_residual),
    unit=SHARE,
    source="your forecast",
    cause=VOLUMES,
)
def band_shares() -> Formula:
    """How the non-domestic related tariff's units fall between bands. MPANs move no price."""
    return cases({UNIT_RATES: entry(Range(0, 1)), FIXED: entry(Range(), default=0)})


@table(3509, "Related units by band", rows=PAYING_SHARES, unit=MWH)
def related_units(volume_forecast: Table, band_shares: Table, discount: Table) -> Formula:
    """Each band's share of the non-domestic related tariff, less what an LDNO keeps."""
    in_full = total(volume_forecast[WHOLE] * band_shares, over=UNIT_RATES)
    net = total(volume_forecast[WHOLE] * band_shares * (1 - discount[WHOLE]), over=UNIT_RATES)
    through_ldnos = SHARES.where("LDNO tariffs", lambda share: bool(share.boundary))
    return cases({through_ldnos: net, OTHERWISE: in_full})


@table(3510, "Residual units", rows=GROUPS, unit=MWH)
def residual_units(units: Table, related_units: Table) -> Formula:
    """The units by which the residual is shared, with those of related MPANs."""
    related = total(related_units, over=PAYING_SHARES, within=SHARE_GROUP)
    return total(units, over=COUNTED, within=GROUP) + related


@table(3511, "Residual", rows=GROUPS, unit=POUNDS_A_YEAR)
def residual(shortfall: Table, residual_units: Table) -> Formula:
    """Each group's share of the shortfall. Below 0 it is a surplus, to be given back."""
    return shortfall * ratio(residual_units, total(residual_units, over=GROUPS))


_CHARGES = PRICE_COLUMNS.where("unit rates and the fixed charge", bears_residual)


@table(3512, "Earning", rows=GROUPS, columns=_CHARGES, where=Group.pays_on, unit=POUNDS_PER_PENNY)
def earning(volume: Table, weight: Table) -> Formula:
    """What 1p on a component earns from the whole group."""
    return total(volume, over=MEMBERS, within=GROUP) * weight


@table(3513, "Lowest charge", rows=GROUPS, columns=_CHARGES, where=Group.pays_on, unit=UNROUNDED)
def lowest(charge: Table, pass_through: Table | None = None) -> Formula:
    """How far a component can fall before any member's price is below 0."""
    fixed = charge if pass_through is None else charge + pass_through
    return cases({FIXED: least(fixed, MEMBERS, GROUP), OTHERWISE: least(charge, MEMBERS, GROUP)})


@table(3514, "Residual left for unit rates", rows=GROUPS, unit=POUNDS_A_YEAR)
def left_over(residual: Table, earning: Table, lowest: Table) -> Formula:
    """The fixed charge goes first: it takes any shortfall, and a surplus down to its floor."""
    beyond_floor = lesser(0, residual + lowest[FIXED] * earning[FIXED])
    with_fixed_charge = when(earning[FIXED] == 0, residual, beyond_floor)
    return cases({Has(earning[FIXED]): with_fixed_charge, OTHERWISE: residual})


@table(
    3515, "Rates above the floor", rows=GROUPS, columns=UNIT_RATES, where=Group.pays_on, unit=COUNT
)
def is_free(earning: Table, lowest: Table, left_over: Table) -> Formula:
    """1 if an adder that took just this rate to its floor would earn less than is left."""
    return when(-total(earning * lesser(own(lowest), lowest), over=UNIT_RATES) < left_over, 1, 0)


@table(3516, "Unit rate adder", rows=GROUPS, unit=PENCE_PER_KWH._replace(number_format="0.0000"))
def unit_adder(left_over: Table, is_free: Table, earning: Table, lowest: Table) -> Formula:
    """The one adder with which the rates above their floors earn the rest."""
    at_floors = total((1 - is_free) * earning * lowest, over=UNIT_RATES)
    return ratio(left_over + at_floors, total(is_free * earning, over=UNIT_RATES))


@table(3517, "Residual adder", rows=GROUPS, columns=_CHARGES, where=Group.pays_on, unit=UNROUNDED)
def residual_adder(
    residual: Table, earning: Table, lowest: Table, is_free: Table, unit_adder: Table
) -> Formula:
    """What the residual adds to each member's prices. A group with no volume gets nothing."""
    on_a_rate = when(is_free == 1, unit_adder, -lowest)
    return cases(
        {
            FIXED: when(earning == 0, 0, greater(residual / earning, -lowest)),
            UNIT_RATES: when(total(earning, over=UNIT_RATES) == 0, 0, on_a_rate),
        }
    )


@amendment.replace()
def matched_charge(charge: Table, residual_adder: Table) -> Formula:
    """The prices before rounding. A fixed charge may be below 0 until its adders join it."""
    return cases({(MEMBERS, _CHARGES): charge + residual_adder[GROUP], OTHERWISE: charge})


_RESIDUAL = "Residual"
amendment.revise(PARTS)(lambda parts: [_RESIDUAL if part == MATCHING else part for part in parts])


@amendment.replace()
def price_parts(previous: Formula, charge: Table, matched_charge: Table) -> Formula:
    return cases({_RESIDUAL: matched_charge - charge, OTHERWISE: previous})


@amendment.replace()
def revenue_parts(previous: Formula, price_parts: Table, earnings: Table) -> Formula:
    return cases({_RESIDUAL: earned(price_parts, earnings), OTHERWISE: previous})


_TOO_BIG = (
    "A surplus that is too big to give back can be cut by scaling the assets down in table 1021, "
    "which dcp450 adds."
)
_MISSED = (
    "revenue less the target is £{}, since the groups in table 3511 cannot take all the residual. "
    f"Look at the target, and at the volumes in table 1053. {_TOO_BIG}"
)


@amendment.replace(check=Check(FAILURE, _MISSED, "revenue_items"))
def revenue_check(previous: Formula) -> Formula:
    return previous


_GROUP_MISSED = Check(FAILURE, "it earns £{} more than its residual. See table 1021.", "residual")


@table(4125, "Each group earns its residual", **as_check(_GROUP_MISSED, POUNDS_A_YEAR, GROUPS))
def residual_check(matched_revenue: Table, unmatched_revenue: Table, residual: Table) -> Formula:
    """What a group's adders earn, less its residual. It must be within £1. If a surplus is too
    big to give back, scale the assets down in table 1021, which dcp450 adds."""
    from_adders = total(matched_revenue - unmatched_revenue, over=MEMBERS, within=GROUP)
    return tested(from_adders - residual, lambda gap: abs(gap) > 1)


_NOT_ONE = Check(WARNING, "adds up to {}, not about 1. It is used as it stands.", "band_shares")
_SETS_OF_FIVE = Pairs("unit rates", SHARED_OUT, UNIT_RATES)


@table(4126, "Related MPANs' bands add up to 1", **as_check(_NOT_ONE, SHARE, _SETS_OF_FIVE))
def shares_check(band_shares: Table, volume_forecast: Table) -> Formula:
    """To within 1%, wherever there are units to share."""
    in_all = total(band_shares, over=SHARES, within=WHOLE)
    return tested(in_all, lambda x: (abs(x - 1) > 0.010001) * (volume_forecast > 0) > 0)
