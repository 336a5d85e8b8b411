"""The inputs, with the numbers and the order of rows and columns of the published models."""

from collections.abc import Iterator, Sequence
from typing import Any

from builder.language import (
    NOTHING,
    TEXT,
    Axis,
    Divider,
    Formula,
    Range,
    Reading,
    Renewal,
    Sheet,
    Unit,
    UnitBy,
    cases,
    entry,
    text_entry,
)
from rules import revenue_items as items
from rules.axes.bands import BANDS, UNMETERED_BANDS
from rules.axes.components import FIXED, VOLUME, VOLUME_COLUMNS, Component, has
from rules.axes.network import (
    ASSET_LEVELS,
    BYPASS,
    GSP,
    HV,
    LEVELS,
    LV,
    MAIN_LEVELS,
    PRIMARY,
    SUPPLIES,
    serves,
)
from rules.axes.tariffs import DEMAND, METERED_DEMAND, TARIFFS, UNMETERED, Tariff, embedded
from rules.causes import (
    LDNO_DISCOUNTS,
    LOAD_SHAPES,
    NETWORK_COSTS,
    OPERATING_COSTS,
    SERVICE_MODELS,
    TARGET_REVENUE,
    VOLUMES,
    YEAR_LENGTH,
)
from rules.units import HOURS, MW, POUNDS, POUNDS_A_YEAR, RATE, RATIO, SHARE

sheet = Sheet(
    "Input", range(1000, 2000), "Type here: every input that a price depends on.", is_workings=False
)
table = sheet.table

FRACTION, NOT_NEGATIVE = Range(0, 1), Range(0)
BLACK = "Black peaking probabilities"
DETAILS = Axis("details", ["Company", "Year", "Version"])
LV_MODELS = Axis("LV service models", [f"LV service model {n}" for n in range(1, 9)])
HV_MODELS = Axis("HV service models", [f"HV service model {n}" for n in range(1, 6)])
LV_SERVED = TARIFFS.where("LV tariffs", lambda t: t.has_fixed_charge and t.supply != HV)
HV_SERVED = TARIFFS.where("HV tariffs", lambda t: t.has_fixed_charge and t.supply == HV)
RATE_1_SPLITS = METERED_DEMAND.where("1- and 2-rate tariffs", lambda tariff: tariff.rates < 3)
RATE_2_SPLITS = METERED_DEMAND.where("2-rate tariffs", lambda tariff: tariff.rates == 2)
UNMETERED_SPLITS = UNMETERED.where("1-rate unmetered tariffs", lambda tariff: tariff.rates == 1)
DISCOUNTS = Axis(
    "discounts",
    ["No discount", "LDNO LV: LV user", *(f"LDNO HV: {at} user" for at in ("LV", "LV Sub", "HV"))],
)

_LOAD_RESEARCH, _OPERATIONS = "load research and settlement data", "records of network operation"
# The kinds of input that may last from year to year.
_NETWORK_MODEL, _SERVICE_MODELS, _SPLITS, _TIME_BANDS = (
    dict[str, Any](source=source, cause=cause, renewal=Renewal.LASTING)
    for source, cause in (
        ("the network model", NETWORK_COSTS),
        ("the service models", SERVICE_MODELS),
        (_LOAD_RESEARCH, LOAD_SHAPES),
        ("the definition of the time bands", LOAD_SHAPES),
    )
)


@table(
    1000,
    "Company, charging year, data version",
    columns=DETAILS,
    unit=TEXT._replace(width=17),
    reading=Reading(other_columns=True),
)
def identity() -> Formula:
    """Says whose figures these are. Write the year in the form 2027/28."""
    return text_entry()


_ITEM_UNITS = {items.VALUE: items.AMOUNT, items.SUBTOTAL: POUNDS_A_YEAR}


@table(
    1001,
    "CDCM target revenue",
    rows=items.ITEMS,
    columns=items.COLUMNS,
    unit=UnitBy(items.COLUMNS, lambda column: _ITEM_UNITS.get(column, TEXT), "£/year"),
    source="the forecast of allowed revenue under the licence",
    reading=Reading(other_columns=True, spare_rows=True, beginnings=lambda item: item.beginning),
    cause=TARGET_REVENUE,
)
def revenue_items() -> Formula:
    """What the tariffs must earn in the year. Enter revenue raised elsewhere as positive."""
    value, subtotal, added = items.value, items.subtotal, items.added
    subtotals = {
        "A": value(items.BASE_REVENUE) * value(items.RPI) - value(items.MERGER),
        **{letter: added(letter) for letter in "BCGI"},
        "F": subtotal("A") + subtotal("B") + subtotal("C") + added("D", "E"),
        "H": subtotal("F") + subtotal("G"),
        items.TARGET: subtotal("H") - subtotal("I"),
    }
    return items.revenue_table(items.BASE_REVENUE, items.RPI, subtotals)


_RETURN, _YEARS = "Rate of return", "Annualisation period (years)"
_POWER_FACTOR, _DAYS = "Power factor", "Days in the charging year"
_UNUSED = "Annuity proportion for customer-contributed assets"
_ASSUMPTIONS = Axis("assumptions", [_RETURN, _YEARS, _UNUSED, _POWER_FACTOR, _DAYS])
_ASSUMPTION_UNITS = {
    _RETURN: RATE,
    _YEARS: Unit("years", "General"),
    _DAYS: Unit("days", "General"),
}


@table(
    1010,
    "Financial and general assumptions",
    columns=_ASSUMPTIONS,
    unit=UnitBy(_ASSUMPTIONS, lambda column: _ASSUMPTION_UNITS.get(column, RATIO)),
    parts={
        "rate_of_return": _RETURN,
        "years": _YEARS,
        "power_factor": _POWER_FACTOR,
        "days": _DAYS,
    },
    source="the price control, the network model and the calendar",
    cause={**dict.fromkeys([_RETURN, _YEARS, _POWER_FACTOR], NETWORK_COSTS), _DAYS: YEAR_LENGTH},
    renewal=Renewal.LASTING,
)
def assumptions() -> Formula:
    """Turn asset values into annual costs, kVA into kW, and annual costs into daily charges."""
    return cases(
        {
            _RETURN: entry(FRACTION),
            _YEARS: entry(Range(0, 200, needed=True)),
            _UNUSED: NOTHING,
            _POWER_FACTOR: entry(Range(0, 1, needed=True)),
            _DAYS: entry(Range(0, 1100, needed=True)),
        }
    )


@table(
    1017,
    "Diversity allowance between top and bottom of network level",
    rows=MAIN_LEVELS,
    columns="Diversity allowance",
    where=lambda level: level != LV,
    unit=SHARE,
    source=f"{_OPERATIONS}, or the network model",
    cause=NETWORK_COSTS,
    renewal=Renewal.LASTING,
)
def level_diversity() -> Formula:
    """How far the peaks below a level add up to more than its own. Transformers are left empty."""
    return entry(Range(0, 5))


@table(
    1018,
    "Proportion of load through 132kV/HV direct transformation",
    rows=PRIMARY,
    columns=BYPASS,
    unit=SHARE,
    **_NETWORK_MODEL,
)
def direct() -> Formula:
    """The load that bypasses the 132kV/EHV, EHV and EHV/HV levels."""
    return entry(FRACTION)


@table(1019, "Network model GSP peak demand", unit=MW, **_NETWORK_MODEL)
def model_peak() -> Formula:
    """The demand that the assets in table 1020 are sized to meet."""
    return entry(Range(0, needed=True))


@table(
    1020,
    "Gross asset cost by network level",
    rows=ASSET_LEVELS,
    columns="Gross assets £",
    unit=POUNDS,
    **_NETWORK_MODEL,
)
def gross_assets() -> Formula:
    """The cost of building the model network. Leave a level empty if it is not in use."""
    return entry(Range(0, some_needed=True))


@table(1022, "LV service model asset cost", columns=LV_MODELS, unit=POUNDS, **_SERVICE_MODELS)
def lv_service_costs() -> Formula:
    """The cost of the assets that serve one LV customer alone."""
    return entry(NOT_NEGATIVE)


@table(1023, "HV service model asset cost", columns=HV_MODELS, unit=POUNDS, **_SERVICE_MODELS)
def hv_service_costs() -> Formula:
    """The cost of the assets that serve one HV customer alone."""
    return entry(NOT_NEGATIVE)


@table(1025, "Use of LV service models", rows=LV_SERVED, columns=LV_MODELS, **_SERVICE_MODELS)
def lv_service_use() -> Formula:
    """How much of each model one customer of a tariff uses."""
    return entry(NOT_NEGATIVE)


@table(
    1026,
    "Use of LV service models by unmetered load",
    rows="All LV unmetered tariffs",
    columns=LV_MODELS,
    unit=Unit("per MWh/year"),
    **_SERVICE_MODELS,
)
def unmetered_service_use() -> Formula:
    """How much of each model it takes to connect 1 MWh a year of unmetered load."""
    return entry(NOT_NEGATIVE)


@table(1028, "Use of HV service models", rows=HV_SERVED, columns=HV_MODELS, **_SERVICE_MODELS)
def hv_service_use() -> Formula:
    """How much of each model one customer of a tariff uses."""
    return entry(NOT_NEGATIVE)


@table(
    1032,
    "Loss adjustment factors to transmission",
    rows="Loss adjustment factor",
    columns=MAIN_LEVELS.where("levels", lambda level: level != GSP),
    source="the losses model, at the time of system peak",
    cause=NETWORK_COSTS,
    renewal=Renewal.LASTING,
)
def loss_factors() -> Formula:
    """The kW taken from transmission for each kW delivered at a level."""
    return entry(Range(0.5, 2, needed=True))


@table(
    1037,
    "Embedded network (LDNO) discounts",
    rows="LDNO discount",
    columns=DISCOUNTS,
    where=lambda column: column != "No discount",
    unit=SHARE,
    source="the price control disaggregation model",
    cause=LDNO_DISCOUNTS,
)
def ldno_discounts() -> Formula:
    """The share of a price that an LDNO keeps, by its boundary and its customer's supply."""
    return entry(FRACTION)


@table(
    1041,
    "Load profile data for demand users",
    rows=DEMAND,
    columns=Axis("factors", ["Coincidence factor", "Load factor"]),
    where=lambda tariff, column: tariff.has_load_shape or column == "Load factor",
    parts={"coincidence_factor": "Coincidence factor", "load_factor": "Load factor"},
    source=_LOAD_RESEARCH,
    cause=LOAD_SHAPES,
)
def load_profiles() -> Formula:
    """A tariff's load at system peak, and its average load, each as a share of its own peak."""
    return entry(FRACTION)


def _grouped(tariffs: Sequence[Tariff]) -> Iterator[Tariff | Divider]:
    for tariff in tariffs:
        yield Divider(f"> {tariff}")
        yield from (tariff, *embedded(tariff))


def has_volume(row: Tariff | Divider, component: Component) -> bool:
    return isinstance(row, Tariff) and (has(row, component) or component.name == FIXED)


VOLUME_ROWS = TARIFFS.view("tariffs", _grouped)


@table(
    1053,
    "Volume forecasts for the charging year",
    rows=VOLUME_ROWS,
    columns=VOLUME_COLUMNS,
    where=has_volume,
    unit=VOLUME,
    source="your forecast",
    reading=Reading(headings_decide=True, adds_up=True),
    cause=VOLUMES,
)
def volume_forecast() -> Formula:
    """What each tariff will be billed on. MPANs with no fixed charge count only in averages."""
    return entry(Range(0, some_needed=True))


@table(
    1055,
    "Transmission exit charges",
    columns="Transmission exit",
    unit=POUNDS_A_YEAR,
    source="your forecast",
    cause=OPERATING_COSTS,
)
def exit_charges() -> Formula:
    """What the DNO pays for its connections to the transmission network."""
    return entry(NOT_NEGATIVE)


_SPENDING = {
    "direct_cost": "Direct cost (£/year)",
    "indirect_cost": "Indirect cost (£/year)",
    "indirect_share": "Indirect cost proportion",
    "network_rates": "Network rates (£/year)",
}
_SPENDING_COLUMNS = Axis("kinds of expenditure", _SPENDING.values())


@table(
    1059,
    "Other expenditure",
    columns=_SPENDING_COLUMNS,
    unit=UnitBy(_SPENDING_COLUMNS, lambda column: POUNDS_A_YEAR if "£" in column else SHARE),
    parts=_SPENDING,
    source="your forecast",
    cause=OPERATING_COSTS,
)
def expenditure() -> Formula:
    """The cost of running the network, with the share of indirect cost that the model allocates."""
    costs = _SPENDING_COLUMNS.where("costs", lambda column: "£" in column)
    return cases(
        {costs: entry(Range(0, some_needed=True)), "Indirect cost proportion": entry(FRACTION)}
    )


@table(
    1060,
    "Customer contributions",
    rows=SUPPLIES,
    columns=ASSET_LEVELS.captioned(lambda level: f"Assets {level}"),
    where=serves,
    unit=SHARE,
    source="a survey of connection schemes under today's charging policy",
    cause=NETWORK_COSTS,
    renewal=Renewal.LASTING,
)
def contribution() -> Formula:
    """The share of each level's assets paid for on connection. No tariff uses the last row.
    From 2025/26, published prices imply that DNOs enter 0 throughout: see table 4140."""
    return entry(FRACTION)


@table(
    1061,
    "Split of rate 1 units by time band",
    rows=RATE_1_SPLITS,
    columns=BANDS,
    unit=SHARE,
    **_SPLITS,
)
def rate_1_split() -> Formula:
    """When in the day each tariff's rate 1 units are used. A row should add up to 100%."""
    return entry(FRACTION)


@table(
    1062,
    "Split of rate 2 units by time band",
    rows=RATE_2_SPLITS,
    columns=BANDS,
    unit=SHARE,
    **_SPLITS,
)
def rate_2_split() -> Formula:
    """When in the day each tariff's rate 2 units are used. A row should add up to 100%."""
    return entry(FRACTION)


@table(
    1064,
    "Split of unmetered units by time band",
    rows=UNMETERED_SPLITS,
    columns=UNMETERED_BANDS,
    unit=SHARE,
    source="the switching regimes of unmetered equipment",
    cause=LOAD_SHAPES,
    renewal=Renewal.LASTING,
)
def unmetered_split() -> Formula:
    """When each category of unmetered load is on. A row should add up to 100%."""
    return entry(FRACTION)


@table(
    1066,
    "Annual hours by unmetered time band",
    rows="Annual hours",
    columns=UNMETERED_BANDS,
    unit=HOURS,
    **_TIME_BANDS,
)
def unmetered_hours() -> Formula:
    """The length of each band. Only their shares of the total matter."""
    return entry(Range(0, some_needed=True))


@table(
    1068, "Annual hours by time band", rows="Annual hours", columns=BANDS, unit=HOURS, **_TIME_BANDS
)
def band_hours() -> Formula:
    """The length of each band. Only their shares of the total matter."""
    return entry(Range(0, some_needed=True))


@table(
    1069,
    "Peaking probabilities by network level",
    rows=LEVELS,
    columns=BANDS.view("time bands", lambda bands: [*bands, BLACK]),
    unit=SHARE,
    parts={"black_probability": BLACK},
    source=_OPERATIONS,
    cause=LOAD_SHAPES,
)
def peaking_probabilities() -> Formula:
    """The chance that a level peaks in each band. Red, amber and green should add up to 100%."""
    return entry(FRACTION)


@table(
    1092,
    "Average kVAr by kVA, by network level",
    columns=LEVELS,
    source=_OPERATIONS,
    cause=LOAD_SHAPES,
    renewal=Renewal.LASTING,
)
def reactive_share() -> Formula:
    """How much of the load on each level is reactive power."""
    return entry(FRACTION)
