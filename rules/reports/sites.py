"""What a few sites of the user's own choosing would pay."""

from builder.language import (
    COUNT,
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
from rules.axes.components import CAPACITY, FIXED, UNIT_RATES
from rules.axes.tariffs import ALL_TARIFFS, END_USER
from rules.reports.bills import BILL, FIXED_CHARGE, KVA, KWH, SIZES, UNIT_CHARGES, WHOLE_BILL
from rules.steps.summary import UNITS
from rules.units import PENCE_PER_KWH

tables = Declarations()
table = tables.table

_SITES = Axis("sites", [f"Site {n}" for n in range(1, 6)])
_TARIFF, _CAPACITY_CHARGE, _STATE = "Tariff", "Capacity charge £/year", "State"
_GIVEN = Axis("details", [_TARIFF, KWH, KVA])
_NAME_UNIT = TEXT._replace(width=34)


@table(
    4505,
    "Illustrative sites",
    rows=_SITES,
    columns=_GIVEN,
    unit=UnitBy(_GIVEN, lambda column: SIZES.get(column, _NAME_UNIT)),
    source="your own choice",
    reading=Reading(headings_decide=True, is_sparse=True),
)
def sites() -> Formula:
    """Optional. Type a tariff's name, as on Tariffs or as published, with a year's kWh, and kVA
    if it has a capacity charge. No price depends on these."""
    return cases({_TARIFF: text_entry(lambda *_: ""), OTHERWISE: sparse_entry(Range(0))})


_KEY, _RATE, _UNSPLIT = "Name to look for", "Average unit rate p/kWh", "Has no units (1 = yes)"
_DAILY = {FIXED_CHARGE: FIXED, _CAPACITY_CHARGE: CAPACITY}
_PER_TARIFF = Axis("figures", [_KEY, _RATE, _UNSPLIT])
_SOUND = "Priced"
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
    """A site's units fall between the unit rates as those of its whole tariff do. Reactive power
    and exceeded capacity are left out."""
    is_own = site_rates[_KEY] == own(site_names)

    def of_tariff(figure: Formula) -> Formula:
        return total(is_own * figure, over=ALL_TARIFFS)

    def if_sound(charge: Formula, words: str) -> Formula:
        return worded(when(SELF[_STATE] == _SOUND, charge, 0), words)

    capacity = of_tariff(prices[CAPACITY].or_zero())
    state = when((capacity != 0) * (sites[KVA] == 0) > 0, "Needs its kVA", _SOUND)
    state = when(of_tariff(site_rates[_UNSPLIT]) > 0, "Its tariff has no units in 1053", state)
    state = when(total(is_own, over=ALL_TARIFFS) == 0, "No tariff has that name", state)
    is_used = is_filled(sites[_TARIFF]) + (sites[KWH] != 0) + (sites[KVA] != 0) > 0
    return cases(
        {
            _STATE: worded(when(is_used, state, "-"), "whether it can be priced, or why not"),
            UNIT_CHARGES: if_sound(
                sites[KWH] * of_tariff(site_rates[_RATE]) / 100,
                "kWh [4505] × its tariff's average unit rate [4508] ÷ 100",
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


@table(
    4508,
    "Average unit rates",
    rows=ALL_TARIFFS,
    columns=_PER_TARIFF,
    unit=UnitBy(_PER_TARIFF, {_KEY: _NAME_UNIT, _RATE: PENCE_PER_KWH, _UNSPLIT: COUNT}.__getitem__),
)
def site_rates(prices: Table, volume_forecast: Table, takings: Table) -> Formula:
    """Workings for table 4506. An LDNO tariff takes the mix of its all-the-way tariff."""
    units = takings[END_USER, UNITS]
    return cases(
        {
            _KEY: constants(lambda tariff, _: str(tariff).upper()),
            _RATE: ratio(total(prices * volume_forecast[END_USER], over=UNIT_RATES), units),
            _UNSPLIT: when(units == 0, 1, 0),
        }
    )


_UNPRICED = Check(
    WARNING,
    "it cannot be priced. It needs a tariff's name, and kVA if that has a capacity charge. "
    "The tariff must have units in table 1053.",
    "sites",
)


@table(4159, "Illustrative sites can be priced", **as_check(_UNPRICED, COUNT, _SITES))
def sites_check(site_bills: Table) -> Formula:
    """Table 4506 says what is wrong with a site."""
    state = site_bills[_STATE]
    return tested((state != _SOUND) * (state != "-"), lambda is_wrong: is_wrong > 0)
