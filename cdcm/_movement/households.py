"""Works out a household's bill before and after, from the cohorts of the main domestic tariff."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import fsum

from builder.calculation.outcome import Outcome
from cdcm._movement.cohorts import Cohort
from cdcm._movement.consumption import Results
from cdcm._movement.results import Movement
from rules.axes.tariffs import DOMESTIC

_USE = "household_use"


def levels_of_use(outcome: Outcome) -> dict[str, float]:
    """Returns a household's kWh a year by level of use, or {} if the rules have no such table."""
    if _USE not in outcome.model.tables:
        return {}
    return dict(zip(outcome.model.tables[_USE].rows.labels, outcome[_USE], strict=True))


def main_households(rows: Iterable[Sequence[Cohort]]) -> Sequence[Cohort]:
    """Picks the row of cohorts with the most households, or returns [] if none can be billed.

    If a quarter or more kept their tariff, it returns those alone. Rows on LDNO tariffs are passed
    over, since households do not pay those prices.
    """
    domestic = [
        row
        for row in rows
        if all(c.before and c.after.customers == DOMESTIC and not c.after.boundary for c in row)
        if any(cohort.kwh for cohort in row) and any(cohort.customers for cohort in row)
    ]
    row = max(domestic, key=_customers, default=[])
    staying = [c for c in row if c.before == str(c.after) and c.kwh]
    return (
        list(map(_with_its_own_split, staying))
        if 4 * _customers(staying) >= _customers(row)
        else row
    )


def _customers(cohorts: Sequence[Cohort]) -> float:
    return fsum(cohort.customers for cohort in cohorts)


def _with_its_own_split(cohort: Cohort) -> Cohort:
    """Returns a cohort that keeps its unit rates, with its earlier units on both sides.

    An estimate gives it the later split of its whole tariff, which includes customers who joined.
    """
    units = {m: x for m, x in cohort.old_volumes.items() if cohort.measures[m].is_energy}
    is_same = not cohort.changes_unit_rates
    return cohort._replace(new_volumes=cohort.new_volumes | units) if is_same else cohort


def household_bills(
    cohorts: Sequence[Cohort], old: Results, new: Results, kwh: Mapping[str, float]
) -> dict[str, Movement]:
    """Returns a household's £ a year at the old and the new prices, by level of use.

    Each kWh costs what the cohorts' average kWh does. All other charges are their average
    customer's.
    """
    units, customers = fsum(c.kwh for c in cohorts), _customers(cohorts)

    def bill(use: float, paid: Callable[[Cohort], dict[str, float]]) -> float:
        shares = (
            amount * (use / units if cohort.measures[measure].is_energy else 1 / customers)
            for cohort in cohorts
            for measure, amount in paid(cohort).items()
        )
        return round(fsum(shares), 2)

    return {
        level: Movement.between(
            bill(use, lambda c: c.paid_before(old)), bill(use, lambda c: c.paid_after(new))
        )
        for level, use in kwh.items()
    }
