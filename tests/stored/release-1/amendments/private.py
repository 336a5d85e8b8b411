"""Uses every name in cdcm.amend, and takes away a tariff that has a capacity group of its own."""

from dataclasses import replace

from cdcm.amend import (
    ALL_TARIFFS,
    ASSET_LEVELS,
    BAND_SET,
    BANDS,
    COMPONENTS,
    DEMAND,
    END_USER,
    GENERATION,
    LEVELS,
    METERED_DEMAND,
    NOTHING,
    OTHERWISE,
    PER_MPAN,
    SELF,
    SITE,
    SUPPLY,
    TARIFFS,
    UNIT_RATES,
    UNMETERED,
    UNRESTRICTED,
    Amendment,
    Axis,
    Formula,
    Pairs,
    Range,
    Table,
    Tariff,
    Unit,
    cases,
    constants,
    entry,
    greater,
    lesser,
    ratio,
    rounded,
    total,
    when,
)

amendment = Amendment("Assets cost more, one tariff goes and another comes.")
amendment.remove("basis_change")
amendment.optional("volume_forecast", {"HV Storage Export": None})
amendment.optional("hv_service_use", {"HV Storage Export": "HV Generation Intermittent"})


@amendment.revise(TARIFFS)
def revised(tariffs):
    kept = [replace(tariff) for tariff in tariffs if tariff.name != "HV Medium Non-Domestic"]
    return [*kept, Tariff("HV Storage Export", "HV", 3, "generation", "Generation", ())]


@amendment.table(1071, "Uplift", unit=Unit("times", "0.00"))
def uplift() -> Formula:
    return entry(Range(0, 5), default=1.1)


@amendment.replace()
def asset_cost(previous: Formula, uplift: Table) -> Formula:
    return previous * greater(1, lesser(uplift, 2))


@amendment.table(3806, "Bills", rows=ALL_TARIFFS, columns=Axis("views", ["Rates", "Twice"]))
def bills(prices):
    rates = total(prices[END_USER], over=UNIT_RATES)
    return cases({"Rates": rates, OTHERWISE: rounded(2 * SELF["Rates"], 2)})


@amendment.table(4401, "Odds and ends", rows=TARIFFS)
def odds(cost, band_share, volume, laf):
    return cases(
        {
            UNRESTRICTED: total(cost[SUPPLY], over=ASSET_LEVELS),
            PER_MPAN: total(band_share[BAND_SET], over=BANDS),
            SITE: ratio(1, total(laf, over=LEVELS)),
            METERED_DEMAND: constants(lambda tariff: tariff.rates),
            UNMETERED: when(total(volume, over=Pairs("all", DEMAND, COMPONENTS)) > 0, 1, 0),
            GENERATION: NOTHING,
        }
    )
