"""The same customers on the tariffs of DCP 268 and DCP 361, and the inputs added since 2020."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from builder.language import ExampleInput
from rules.amendments.dcp222 import with_twins
from rules.amendments.dcp268 import time_band_tariffs
from rules.amendments.dcp341 import for_storage
from rules.axes.residual import in_bands, is_shared_out
from rules.axes.tariffs import DOMESTIC, MEDIUM, SMALL, Tariff, embedded, first_tariffs
from rules.example.first_tariffs import along_row, down_column, service_use

# Both forms of table 1001 come to one target.
_REVENUE = {
    "Pass-through Supplier of Last Resort Adjustment": 1_400_000,
    "Pass-through Eligible Bad Debt Adjustment": 350_000,
    "Fast money": 92,
    "Depreciation": 108,
    "Return": 66,
    "Licence Fee Payments": 1.4,
    "Prescribed Rates": 22,
    "Pass-through Transmission Connection Point Charges": 10.8,
    "Smart Meter Communication Licensee Costs": 2.4,
    "Smart Meter Information Technology Costs": 0.6,
    "Ring Fence Costs": 0.1,
    "Supplier of Last Resort Net Costs": 1.12,
    "Valid Bad Debt Claims": 0.28,
    "Pension Scheme Established Deficit repair expenditure": 1.5,
    "Failed Supplier Recovered Costs": 0.4,
    "Output delivery incentive": 6.8,
    "Tax allowance": 14.4,
    "Real to nominal prices conversion factor (splice index for RIIO-2)": 1.25,
    "Correction term": -3.25,
    "Revenue raised outside CDCM - EDCM and Certain Interconnector Revenue": 12_500_000,
}
# In the order of the demand tariffs: coincidence and load factors.
_PROFILES = [
    (0.84, 0.43), (0, 0.15), (0.69, 0.42), (0, 0.17), (0.8, 0.57), (0.78, 0.6), (0.83, 0.71),
    (0.94, 0.49),
]  # fmt: skip
_RATES = [f"Rate {n} units (MWh)" for n in (1, 2, 3)]
_HOURLY = (0.09, 0.39, 0.52)
_BAND_VOLUMES, _BAND_MPANS = (0.01, 0.06, 0.18, 0.22, 0.53), (0.01, 0.4, 0.3, 0.15, 0.14)
_RELATED_SHARES, _STORAGE_SHARES = (0, 0.05, 0.15, 0.2, 0.6), (0.99, 0.01)

# By the heading of table 1053.
_Volumes = Counter[str]


def _parted(whole: float, shares: Sequence[float]) -> list[int]:
    """Whole numbers that add up exactly, so that every rule set bills the same units."""
    ends = [round(whole * share) for share in accumulate(shares, initial=0.0)]
    return [end - start for start, end in pairwise(ends)]


def _role(tariff: Tariff) -> tuple[object, ...]:
    """What an old tariff and the one that takes its place have in common."""
    customers = SMALL if tariff.customers == MEDIUM else tariff.customers
    supply = None if tariff.is_per_mpan else tariff.supply
    is_twin = not tariff.is_demand and not tariff.boundaries
    return (
        customers,
        supply,
        tariff.kind == "related",
        tariff.has_reactive_charge,
        is_twin,
        tariff.boundary,
    )


def _merged_volumes(figures: Sequence[ExampleInput]) -> Mapping[tuple[object, ...], _Volumes]:
    rows: dict[tuple[int, str], dict[str, float]] = defaultdict(dict)
    for number, row, column, value in figures:
        if isinstance(value, float):
            rows[number, row][column] = value
    merged: dict[tuple[object, ...], _Volumes] = defaultdict(Counter)
    for tariff in with_twins(list(first_tariffs())):
        splits = [rows[1061, tariff.name] or rows[1064, tariff.name], rows[1062, tariff.name]]
        for form in (tariff, *embedded(tariff)):
            for column, volume in rows[1053, str(form)].items():
                if column in _RATES and tariff.rates < 3:
                    shares = list(splits[_RATES.index(column)].values()) or _HOURLY
                    merged[_role(form)].update(
                        dict(zip(_RATES, _parted(volume, shares), strict=True))
                    )
                else:
                    merged[_role(form)][column] += round(volume)
    return merged


def _shared(
    volumes: _Volumes, forms: Sequence[Tariff], shares: Sequence[float], of_mpans: Sequence[float]
) -> Iterator[ExampleInput]:
    for column, volume in volumes.items():
        parts = _parted(volume, of_mpans if column == "MPANs" else shares)
        yield from down_column(1053, column, dict(zip(map(str, forms), parts, strict=True)))


def _by_tariff(figures: Sequence[ExampleInput], has_storage: bool) -> Iterator[ExampleInput]:
    merged = _merged_volumes(figures)
    for n, tariff in enumerate(with_twins(list(time_band_tariffs()))):
        is_banded = tariff.pays_for_capacity and tariff.customers != DOMESTIC
        variants = [tariff, *(in_bands(tariff) if is_banded else [])]
        variants += [for_storage(tariff)] if tariff.is_site else []
        for v, variant in enumerate(variants):
            yield from service_use(variant)
            profile = _PROFILES[n] if tariff.is_demand else ()
            yield from along_row(1041, variant.name, ["Coincidence factor", "Load factor"], profile)
            for k, form in enumerate([variant, *embedded(variant)]):
                yield 3701, str(form), "Open LLFCs", f"{'ALH'[k]}{'ABCDEFGHJKLMNPQR'[n]}{v}"
        for form in (tariff, *embedded(tariff)):
            volumes = merged[_role(form)]
            if has_storage and tariff.is_site:
                yield from _shared(
                    volumes, [form, for_storage(form)], _STORAGE_SHARES, _STORAGE_SHARES
                )
            else:
                yield from _shared(volumes, [form], [1], [1])
            if is_banded:
                yield from _shared(volumes, in_bands(form), _BAND_VOLUMES, _BAND_MPANS)
            for band, share in zip(in_bands(form), _RELATED_SHARES, strict=True):
                yield from along_row(
                    1072, str(band), _RATES, [share] * 3 if is_shared_out(form) else []
                )


def later_figures(first: Sequence[ExampleInput], has_storage: bool) -> list[ExampleInput]:
    households = [
        str(form)
        for tariff in (*first_tariffs(), *time_band_tariffs())
        if tariff.customers == DOMESTIC and tariff.has_fixed_charge
        for form in (tariff, *embedded(tariff))
    ]
    return [
        *down_column(1001, "Value", _REVENUE),
        *along_row(1073, "", ["Domestic", "Non-domestic"], [2_400, 150]),
        *down_column(1098, "Fixed charge p/MPAN/day", dict.fromkeys(households, 0.75)),
        *_by_tariff(first, has_storage),
    ]
