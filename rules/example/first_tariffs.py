"""The invented DNO's network and revenue, and its customers on the tariffs before DCP 268."""

from collections.abc import Iterator, Mapping, Sequence

from builder.language import ExampleInput
from rules.axes.network import TOP_DOWN
from rules.axes.tariffs import Tariff, embedded, first_tariffs
from rules.steps.input import BLACK
from rules.years import FIRST_YEAR_WITHOUT_CONTRIBUTIONS, days_in

_BANDS, _UNMETERED_BANDS = ("Red", "Amber", "Green"), ("Black", "Yellow", "Green")
COMPANY = "Example Networks (invented)"
_TWIN = " no RP charge"

# Both forms of table 1001, which come to nearly the same target.
_REVENUE = {
    "Base Demand Revenue Before Inflation": 352_000_000,
    "Base Demand Revenue before inflation": 355_000_000,
    "Annual Iteration adjustment before inflation": -2_400_000,
    "RPI True-up before inflation": -600_000,
    "RPI Indexation Factor": 1.125,
    "Price index adjustment (RPI index)": 1.125,
    "Pass-Through Business Rates": 1_200_000,
    "Pass-Through Licence Fees": 150_000,
    "Pass-Through Transmission Exit": -900_000,
    "Pass-Through Transmission Connection Point Charges": -900_000,
    "Quality of Service Incentive Adjustment": 8_500_000,
    "Quality of Service incentive": 8_500_000,
    "Innovation Funding Incentive Adjustment": 1_750_000,
    "Network Innovation Allowance": 1_750_000,
    "Correction Factor": -3_200_000,
    "Other 2. Excluded services - Revenue protection services": 250_000,
    "1. Revenue raised outside CDCM - EDCM and Certain Interconnector Revenue": 12_500_000,
}

# In the order of the demand tariffs: coincidence and load factors, then rate 1 and rate 2 splits.
_PROFILES: list[tuple[float | None, float, Sequence[float], Sequence[float]]] = [
    (0.88, 0.43, (0.125, 0.425, 0.45), ()),
    (0.36, 0.28, (0.15, 0.5, 0.35), (0.002, 0.048, 0.95)),
    (None, 0.15, (0.005, 0.095, 0.9), ()),
    (0.66, 0.39, (0.1, 0.56, 0.34), ()),
    (0.7, 0.49, (0.115, 0.63, 0.255), (0.001, 0.039, 0.96)),
    (None, 0.17, (0.01, 0.12, 0.87), ()),
    (0.81, 0.53, (0.12, 0.62, 0.26), (0, 0.02, 0.98)),
    (0.79, 0.55, (0.118, 0.612, 0.27), (0, 0.015, 0.985)),
    (0.72, 0.48, (0.116, 0.604, 0.28), (0, 0.01, 0.99)),
    (0.87, 0.44, (), ()),
    (0.69, 0.42, (), ()),
    (0.8, 0.57, (), ()),
    (0.78, 0.6, (), ()),
    (0.83, 0.71, (), ()),
    (1, 1, (0.03, 0.45, 0.52), ()),
    (0.98, 0.47, (0.055, 0.195, 0.75), ()),
    (0.95, 0.26, (0.1, 0.35, 0.55), ()),
    (0.03, 0.52, (0.008, 0.682, 0.31), ()),
    (0.96, 0.48, (), ()),
]

# In the order of all the tariffs: MWh at each rate, MPANs, kVA and MVArh.
_VOLUMES: list[tuple[Sequence[float], float, float, float]] = [
    ((6_400_000,), 1_850_000, 0, 0),
    ((720_000, 640_000), 240_000, 0, 0),
    ((42_000,), 11_000, 0, 0),
    ((1_450_000,), 118_000, 0, 0),
    ((480_000, 190_000), 31_000, 0, 0),
    ((14_000,), 1_600, 0, 0),
    ((310_000, 72_000), 4_800, 0, 0),
    ((22_000, 5_500), 210, 0, 0),
    ((6_000, 1_600), 45, 0, 0),
    ((2_600, 8_400, 9_000), 5_200, 0, 0),
    ((31_000, 150_000, 112_000), 4_100, 0, 0),
    ((265_000, 1_210_000, 1_020_000), 9_600, 1_350_000, 215_000),
    ((92_000, 425_000, 390_000), 1_500, 430_000, 84_000),
    ((520_000, 2_300_000, 2_480_000), 2_300, 2_050_000, 470_000),
    ((21_000,), 620, 0, 0),
    ((17_000,), 840, 0, 0),
    ((900,), 130, 0, 0),
    ((2_400,), 25, 0, 0),
    ((11_500, 46_000, 168_000), 24, 0, 0),
    ((3_200,), 260, 0, 0),
    ((180,), 8, 0, 0),
    ((26_000,), 380, 0, 1_400),
    ((700, 3_100, 3_600), 48, 0, 420),
    ((4_800,), 26, 0, 310),
    ((450, 1_900, 2_300), 12, 0, 150),
    ((210_000,), 115, 0, 4_200),
    ((48_000, 205_000, 270_000), 135, 0, 9_800),
]
_LDNO_SHARES = {"LV": 0.004, "HV": 0.009}
_VOLUME_HEADINGS = ("MPANs", "Import capacity (kVA)", "Reactive power units (MVArh)")

# Red, amber, green and black, by level from the top.
_PEAKING = [
    (0.9, 0.07, 0.03, 0.84),
    (0.78, 0.17, 0.05, 0.7),
    (0.78, 0.17, 0.05, 0.7),
    (0.64, 0.28, 0.08, 0.55),
    (0.64, 0.28, 0.08, 0.55),
    (0.7, 0.26, 0.04, 0.6),
    *[(0.58, 0.32, 0.1, 0.5)] * 3,
]
_CONTRIBUTIONS = {
    "LV network": (0, 0, 0.05, 0.05, 0.05, 0.35, 0.7, 0.92),
    "LV substation": (0, 0, 0.05, 0.05, 0.05, 0.35, 0.75),
    "HV network": (0, 0.05, 0.25, 0.3, 0.3, 0.8),
    "HV substation": (0, 0.05, 0.25, 0.4, 0.4),
}


def along_row(
    number: int, row: str, columns: Sequence[str], values: Sequence[object]
) -> Iterator[ExampleInput]:
    for column, value in zip(columns, values, strict=False):
        if isinstance(value, str | int | float):
            yield number, row, column, value if isinstance(value, str) else float(value)


def down_column(number: int, column: str, values: Mapping[str, float]) -> Iterator[ExampleInput]:
    return ((number, row, column, float(value)) for row, value in values.items())


def _models(voltage: str) -> list[str]:
    return [f"{voltage} service model {n}" for n in range(1, 9)]


def _service_model(tariff: Tariff) -> int:
    if not tariff.is_demand:
        return 3 if tariff.supply == "HV" else 7
    if tariff.supply == "HV":
        return 2 if tariff.is_site else 1
    if tariff.kind in ("site", "medium"):
        return 3 + tariff.is_site + (tariff.supply != "LV circuits") * 2
    return 1 if tariff.customers == "Domestic" else 2


def service_use(tariff: Tariff) -> Iterator[ExampleInput]:
    if tariff.has_fixed_charge:
        number, voltage = (1028, "HV") if tariff.supply == "HV" else (1025, "LV")
        yield number, tariff.name, _models(voltage)[_service_model(tariff) - 1], 1.0


def _by_tariff() -> Iterator[ExampleInput]:
    tariffs: list[Tariff] = list(first_tariffs())
    for tariff, (coincidence, load, first, second) in zip(tariffs, _PROFILES, strict=False):
        yield from along_row(
            1041, tariff.name, ["Coincidence factor", "Load factor"], [coincidence, load]
        )
        is_metered = tariff.kind != "unmetered"
        yield from along_row(
            1061 if is_metered else 1064,
            tariff.name,
            _BANDS if is_metered else _UNMETERED_BANDS,
            first,
        )
        yield from along_row(1062, tariff.name, _BANDS, second)
    for n, (tariff, (units, *others)) in enumerate(zip(tariffs, _VOLUMES, strict=True)):
        yield from service_use(tariff)
        volumes = {f"Rate {rate} units (MWh)": mwh for rate, mwh in enumerate(units, start=1)}
        volumes |= dict(zip(_VOLUME_HEADINGS, others, strict=True))
        volumes["Exceeded capacity (kVA)"] = 0.015 * others[1]
        shares = {str(ldno): _LDNO_SHARES[ldno.boundary] for ldno in embedded(tariff)}
        for k, (label, share) in enumerate({tariff.name: 1, **shares}.items()):
            yield from along_row(
                1053, label, list(volumes), [max(1, round(v * share)) for v in volumes.values()]
            )
            yield 3701, label, "Open LLFCs", f"{k}{n + 1:02}"
        yield 3701, tariff.name + _TWIN, "Open LLFCs", f"9{n + 1:02}"
        yield from along_row(
            1053,
            tariff.name + _TWIN,
            list(volumes),
            [round(v * 0.05) or 1 for v in volumes.values()],
        )


def first_figures(year: int) -> list[ExampleInput]:
    """A row label of "" stands for a table's only row."""
    main_levels = [level for level in TOP_DOWN[1:] if level != "132kV/HV"]
    assets = (61e6, 24e6, 48e6, 39e6, 3.2e6, 142e6, 76e6, 128e6)
    spending = ["Direct cost (£/year)", "Indirect cost (£/year)", "Indirect cost proportion"]
    discounts = ["LDNO LV: LV user", *(f"LDNO HV: {at} user" for at in ("LV", "LV Sub", "HV"))]
    assumptions = ["Rate of return", "Annualisation period (years)", "Power factor"]
    identity = [COMPANY, f"{year}/{year + 1}", "Made-up figures"]
    days = days_in(year)
    green_hours = 24 * days - 4_176
    figures = [
        *along_row(1000, "", ["Company", "Year", "Version"], identity),
        *down_column(1001, "Value", _REVENUE),
        *along_row(1010, "", [*assumptions, "Days in the charging year"], [0.042, 40, 0.95, days]),
        *down_column(
            1017, "Diversity allowance", {"GSPs": 0.04, "132kV": 0.06, "EHV": 0.09, "HV": 0.33}
        ),
        (1018, "", "132kV/HV", 0.06),
        (1019, "", "MW", 500.0),
        *down_column(1020, "Gross assets £", dict(zip(TOP_DOWN[1:], assets, strict=True))),
        *along_row(1022, "", _models("LV"), [520, 760, 1_150, 1_900, 3_400, 4_600, 90, 640]),
        *along_row(1023, "", _models("HV"), [10_500, 14_800, 5_200]),
        (1026, "", "LV service model 8", 0.45),
        *along_row(1032, "", main_levels, [1.004, 1.008, 1.015, 1.022, 1.036, 1.052, 1.085]),
        *along_row(1037, "", discounts, [0.33, 0.56, 0.34, 0.22]),
        (1055, "", "Transmission exit", 13_500_000.0),
        *along_row(1059, "", [*spending, "Network rates (£/year)"], [34e6, 104e6, 0.6, 24e6]),
        *along_row(1066, "", _UNMETERED_BANDS, [258, 3_918, green_hours]),
        *along_row(1068, "", _BANDS, [780, 3_396, green_hours]),
        *along_row(1092, "", TOP_DOWN, [0.24, 0.24, 0.25, 0.25, 0.27, 0.27, 0.29, 0.29, 0.3]),
        *_by_tariff(),
    ]
    for supply, usual in _CONTRIBUTIONS.items():
        shares = usual if year < FIRST_YEAR_WITHOUT_CONTRIBUTIONS else [0] * len(usual)
        figures += along_row(1060, supply, [f"Assets {level}" for level in TOP_DOWN[1:]], shares)
    for level, probabilities in zip(TOP_DOWN, _PEAKING, strict=True):
        figures += along_row(1069, level, [*_BANDS, BLACK], probabilities)
    return figures
