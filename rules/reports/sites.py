"""What a few sites of the user's own choosing would pay."""

from functools import reduce
from operator import add

from builder.labels import counted
from builder.language import (
    COUNT,
    DUST,
    OTHERWISE,
    SELF,
    TEXT,
    WARNING,
    Axis,
    Check,
    Declarations,
    Formula,
    Range,
    Reading,
    Table,
    UnitBy,
    as_check,
    cases,
    constants,
    is_filled,
    own,
    ratio,
    replaced,
    sparse_entry,
    tested,
    text_entry,
    tidied,
    total,
    when,
    worded,
)
from rules.axes.components import CAPACITY, FIXED, RATE_1, RATE_2, RATE_3, UNIT_RATES
from rules.axes.tariffs import ALL_TARIFFS, TARIFFS, Tariff
from rules.reports.bills import BILL, FIXED_CHARGE, KVA, KWH, SIZES, UNIT_CHARGES, WHOLE_BILL
from rules.units import MWH, PENCE_PER_KWH

tables = Declarations()
table = tables.table

_SITES = Axis("sites", [f"Site {n}" for n in range(1, 6)])
_TARIFF, _CAPACITY_CHARGE, _STATE = "Tariff", "Capacity charge £/year", "State"
_RED, _AMBER = "Of which red kWh", "Of which amber kWh"
_GIVEN = Axis("details", [_TARIFF, KWH, KVA, _RED, _AMBER])
_SIZES = SIZES | dict.fromkeys((_RED, _AMBER), SIZES[KWH])
_NAME_UNIT = TEXT._replace(width=34)


@table(
    4505,
    "Illustrative sites",
    rows=_SITES,
    columns=_GIVEN,
    unit=UnitBy(_GIVEN, lambda column: _SIZES.get(column, _NAME_UNIT)),
    source="your own choice",
    reading=Reading(headings_decide=True, is_sparse=True),
)
def sites() -> Formula:
    """Optional. Type a tariff's name, as on Tariffs or as published, with a year's kWh, and kVA
    if it has a capacity charge. Type its red and amber kWh too, if you know both, or for unmetered
    supplies its black and yellow. No price depends on these."""
    return cases({_TARIFF: text_entry(lambda *_: ""), OTHERWISE: sparse_entry(Range(0))})


_KEY, _RATE, _UNSPLIT = "Name to look for", "Average unit rate p/kWh", "Has no units (1 = yes)"
_DAILY = {FIXED_CHARGE: FIXED, _CAPACITY_CHARGE: CAPACITY}
_UNBANDED = "Has no time bands (1 = yes)"
_FIGURES = {_KEY: _NAME_UNIT, _RATE: PENCE_PER_KWH, _UNSPLIT: COUNT, _UNBANDED: COUNT}
_PER_TARIFF = Axis("figures", _FIGURES)
_SOUND = "Priced"
# Red and amber that add up to 100 or less are taken for shares, if they are this little of the kWh.
_LEAST_PEAK_SHARE = 0.05
_CHARGES = Axis("charges", [_STATE, UNIT_CHARGES, *_DAILY, WHOLE_BILL])


@table(
    4506,
    "Illustrative sites' bills",
    rows=_SITES,
    columns=_CHARGES,
    unit=UnitBy(
        _CHARGES,
        lambda c: (
            _NAME_UNIT
            if c == _STATE
            else BILL._replace(number_format='#,##0.00;-#,##0.00;"-"', width=13)
        ),
    ),
)
def site_bills(
    sites: Table, site_names: Table, site_rates: Table, prices: Table, weight: Table
) -> Formula:
    """Unless its red and amber kWh are typed, a site's units fall between the unit rates as those
    of all tariffs with its unit rates do. Reactive power and exceeded capacity are left out."""
    is_own = site_rates[_KEY] == own(site_names)

    def of_tariff(figure: Formula) -> Formula:
        return total(is_own * figure, over=ALL_TARIFFS)

    def if_sound(charge: Formula, words: str) -> Formula:
        return worded(when(SELF[_STATE] == _SOUND, charge, 0), words)

    capacity = of_tariff(prices[CAPACITY].or_zero())
    state = when((capacity != 0) * (sites[KVA] == 0) > 0, "Needs its kVA", _SOUND)
    typed, green = (
        is_filled(sites[_RED]) + is_filled(sites[_AMBER]),
        sites[KWH] - sites[_RED] - sites[_AMBER],
    )
    is_unsplit = (typed == 0) * of_tariff(site_rates[_UNSPLIT]) > 0
    state = when(is_unsplit, "Its tariff has no units in 1053", state)
    peak = sites[_RED] + sites[_AMBER]
    are_shares = (peak > 0) * (peak <= 100) * (peak < _LEAST_PEAK_SHARE * sites[KWH]) > 0
    state = when(are_shares, "Red and amber must be kWh, not %", state)
    state = when(green < -DUST, "Red and amber exceed its kWh", state)
    state = when(is_filled(sites[KWH]) * (sites[KWH] >= 0) == 0, "Needs its kWh, 0 or more", state)
    state = when(typed == 1, "Needs both red and amber kWh", state)
    has_no_bands = of_tariff(site_rates[_UNBANDED]) * typed > 0
    state = when(has_no_bands, "Its tariff has no time bands", state)
    by_band = zip((sites[_RED], sites[_AMBER], green), (RATE_1, RATE_2, RATE_3), strict=True)
    own_split = reduce(add, (kwh * of_tariff(prices[rate].or_zero()) for kwh, rate in by_band))
    state = when(total(is_own, over=ALL_TARIFFS) == 0, "No tariff has that name", state)
    is_used = is_filled(sites[_TARIFF]) + (sites[KWH] != 0) + (sites[KVA] != 0) > 0
    return cases(
        {
            _STATE: worded(when(is_used, state, "-"), "whether it can be priced, or why not"),
            UNIT_CHARGES: if_sound(
                when(typed > 0, own_split, sites[KWH] * of_tariff(site_rates[_RATE])) / 100,
                "kWh [4505] × each band's unit rate [3602], or else the average [4508], ÷ 100",
            ),
            FIXED_CHARGE: if_sound(
                of_tariff(prices[FIXED].or_zero()) * weight[FIXED],
                "its tariff's fixed charge [3602] for the year",
            ),
            _CAPACITY_CHARGE: if_sound(
                sites[KVA] * capacity * weight[CAPACITY],
                "kVA [4505] × its tariff's capacity charge [3602] for the year",
            ),
            WHOLE_BILL: SELF[UNIT_CHARGES] + SELF[FIXED_CHARGE] + SELF[_CAPACITY_CHARGE],
        }
    )


@table(4507, "Illustrative sites' tariffs", rows=_SITES, columns=_KEY, unit=_NAME_UNIT)
def site_names(sites: Table) -> Formula:
    """Workings for table 4506."""
    name = replaced(replaced(tidied(sites[_TARIFF]), " WITH RESIDUAL", ""), " OR CT", "")
    return worded(name, "the name typed [4505] in capitals, less the words that schedules add")


def _priced_like(tariff: Tariff) -> str:
    """Names the tariffs whose unit rates are the same, but for any surplus or LDNO discount.

    A related MPAN stands alone, since its off-peak load is like no whole site's.
    """
    if tariff.kind == "related":
        return tariff.name
    if tariff.is_demand:
        return tariff.family or tariff.name
    return f"Generation at {tariff.supply}, with {counted(tariff.rates, 'rate')}"


_ALIKE = TARIFFS.grouped(
    "tariffs with the same unit rates", lambda every: dict.fromkeys(map(_priced_like, every))
)
_ITS_LIKE = ALL_TARIFFS.link("set of unit rates", _ALIKE, _priced_like)


@table(4509, "Units of tariffs with the same unit rates", rows=_ALIKE, columns=UNIT_RATES, unit=MWH)
def shared_units(volume_forecast: Table) -> Formula:
    """Workings for table 4508. LDNO tariffs are left out. A related MPAN has a row of its own,
    since its off-peak load is like no whole site's."""
    return total(volume_forecast, over=TARIFFS, within=_ITS_LIKE)


@table(
    4508,
    "Average unit rates",
    rows=ALL_TARIFFS,
    columns=_PER_TARIFF,
    unit=UnitBy(_PER_TARIFF, _FIGURES.__getitem__),
)
def site_rates(prices: Table, shared_units: Table) -> Formula:
    """Workings for table 4506. Tariffs with the same unit rates take one mix of them."""
    units = total(shared_units[_ITS_LIKE], over=UNIT_RATES)
    return cases(
        {
            _KEY: constants(lambda tariff, _: str(tariff).upper()),
            _RATE: ratio(total(prices * shared_units[_ITS_LIKE], over=UNIT_RATES), units),
            _UNSPLIT: when(units == 0, 1, 0),
            _UNBANDED: constants(lambda tariff, _: float(tariff.rates < 3)),
        }
    )


_UNPRICED = Check(
    WARNING,
    "it cannot be priced. Table 4506 says why.",
    "sites",
)


@table(4159, "Illustrative sites can be priced", **as_check(_UNPRICED, COUNT, _SITES))
def sites_check(site_bills: Table) -> Formula:
    """Table 4506 says what is wrong with a site."""
    state = site_bills[_STATE]
    return tested((state != _SOUND) * (state != "-"), lambda is_wrong: is_wrong > 0)
