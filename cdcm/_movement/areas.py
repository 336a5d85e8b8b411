"""One area's prices and bills, before and after a change of rules or of year."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import fsum
from pathlib import Path

from builder.calculation.outcome import Outcome
from builder.diff.input_changes import changed_inputs
from cdcm._data.years import year_in
from cdcm._movement.bills import caveats, price_split_tariffs
from cdcm._movement.cohorts import Cohort, CohortBasis, cohorts_of
from cdcm._movement.consumption import Results
from cdcm._movement.households import household_bills, levels_of_use, main_households
from cdcm._movement.lineage import Lineage
from cdcm._movement.number_writing import decimals
from cdcm._movement.results import Movement
from cdcm._movement.sides import Side
from cdcm._movement.target import Target
from rules.axes.bill_groups import EVERY_GROUP, LDNOS, bill_group
from rules.years import year_name


def price_changes(
    old: Mapping[tuple[str, str], float], new: Mapping[tuple[str, str], float]
) -> dict[str, dict[str, Movement]]:
    """Pairs each old price with the new one. Returns the moves by tariff, then by component."""
    changes: dict[str, dict[str, Movement]] = {}
    for tariff, component in {**new, **old}:
        key = tariff, component
        changes.setdefault(tariff, {})[component] = Movement.between(
            old.get(key), new.get(key), key
        )
    return changes


def party_of(cohort: Cohort) -> str:
    """Returns who pays a cohort's charges: "LDNOs" on an LDNO tariff, or else its bill group."""
    return LDNOS if cohort.after.boundary else bill_group(cohort.after)


class Area:
    """One distribution area in an impact study, with its prices and bills before and after.

    Each amount is a sum over the area's cohorts, in £ a year.
    """

    def __init__(self, old: Side, new: Side, name: str, kwh: dict[str, float]) -> None:
        assert old.outcome is not None
        assert new.outcome is not None
        assert old.model
        assert new.model
        assert old.consumption
        assert new.consumption
        self.name, self.old, self.new = name, old, new
        self.outcomes = old.outcome, new.outcome
        self.before, self.after = old.model.rules, new.model.rules
        self._lineage = Lineage(self.before, self.after)
        self.has_same_inputs = have_same_inputs(old, new)
        self.consumptions = old.consumption, new.consumption
        self._prices = [
            (old.prices, new.prices),
            (_unrounded(old.outcome), _unrounded(new.outcome)),
        ]
        self.cohorts = cohorts_of(new.consumption, old.consumption)
        # A row is one line of a report's table of tariffs. This has each row's cohorts.
        self.rows = _rows_of(self.cohorts)
        self.prices = price_changes(self._inherited(old.prices, new.prices), new.prices)
        self.about_bills = caveats(self.cohorts, old)
        # A household's kWh a year, by level of use.
        self.kwh = kwh
        self.groups = {
            party: self.paid([cohort for cohort in self.cohorts if party_of(cohort) == party])
            for party in (*EVERY_GROUP, LDNOS)
        }
        self.revenue = {row: self.paid(cohorts) for row, cohorts in self.rows.items()}
        # What each price earns, by row and measure. A row of estimates has no single old price.
        self.earnings = {
            (row, measure): self.paid([first], measure)
            for row, (first, *others) in self.rows.items()
            if not (others or first.is_estimate)
            for measure in first.new_volumes | first.old_volumes
        }
        self.main_households = main_households(self.rows.values())
        self.households = self._households() if self.main_households else {}

    def paid(self, cohorts: Sequence[Cohort], measure: str | None = None) -> Movement:
        """Returns the £ a year that the cohorts pay, before and after.

        With a `measure`, such as "Unit rate 1 p/kWh", only that price is counted.
        """

        def total(each: Iterable[dict[str, float]]) -> float:
            return fsum(x for paid in each for m, x in paid.items() if measure in (None, m))

        rounded, unrounded = (
            Movement.between(
                total(cohort.paid_before(old) for cohort in cohorts),
                total(cohort.paid_after(new) for cohort in cohorts),
            )
            for old, new in self._prices
        )
        return replace(rounded, unrounded=unrounded.change)

    def price_paid(self, row: str, measure: str) -> Movement:
        """Returns the move in one price for the customers in a row, which must be one cohort."""
        (cohort,), key = self.rows[row], (row, measure)
        now = self.new.prices.get((str(cohort.after), measure))
        return Movement.between(cohort.old_price(measure, self.old.prices), now, key)

    def customers(self, row: str) -> float:
        """Counts the customers in a row."""
        return fsum(cohort.customers for cohort in self.rows[row])

    def _inherited(self, old: Results, new: Results) -> Results:
        """Returns the old prices, with old prices filled in for new tariffs where possible.

        A new tariff takes the prices of the tariff that it was split from, or that all its
        customers were on.
        """
        sources = {row: first.before for row, (first, *_) in self.rows.items()}
        taken = {(t, m): old[sources[t], m] for t, m in new if (sources.get(t, ""), m) in old}
        return taken | price_split_tariffs(old, new, self._lineage)

    @property
    def is_one_year(self) -> bool:
        """Whether both sides are for the same charging year. True if either gives no year."""
        return len({year_in(self.old.year), year_in(self.new.year)} - {None}) < 2

    @property
    def mwh_on_one_side_only(self) -> float:
        """How many more MWh the later rules bill than the earlier, from the same file.

        It is 0 if the sides have different files, or if the study sets any input.
        """
        was, now = (side.kwh(side.tariffs) / 1000 for side in self.consumptions)
        is_one_file = self.old.data == self.new.data and not self.new.settings
        return now - was if is_one_file and abs(now - was) > 0.001 else 0.0

    @property
    def has_transfers(self) -> bool:
        """Whether the volumes show that some customers change tariff."""
        return any(
            cohort.basis in (CohortBasis.MOVED, CohortBasis.SHARED_OUT) for cohort in self.cohorts
        )

    def changes_group(self, cohort: Cohort) -> bool:
        """Whether a cohort's later tariff is in another customer group than its earlier one."""
        earlier = self.consumptions[0].tariffs.get(cohort.before, cohort.after)
        return bill_group(earlier) != bill_group(cohort.after)

    @cached_property
    def bills(self) -> dict[str, Movement]:
        """The £ a year that the average customer pays, before and after, by row of tariffs."""
        return {row: per_customer(move, self.customers(row)) for row, move in self.revenue.items()}

    @property
    def moved_prices(self) -> dict[str, dict[str, Movement]]:
        """All the prices of each tariff in which at least one price changes."""
        return {
            tariff: changes
            for tariff, changes in self.prices.items()
            if any(change.old != change.new for change in changes.values())
        }

    def _households(self) -> dict[str, Movement]:
        """Returns a household's yearly bill before and after, by level of use."""
        rounded, unrounded = (
            household_bills(self.main_households, old, new, self.kwh) for old, new in self._prices
        )
        return {use: replace(x, unrounded=unrounded[use].change) for use, x in rounded.items()}

    @property
    def side_names(self) -> tuple[str, str]:
        """What to call the two sides: their years if those differ, or else their rule sets."""
        old, new = year_in(self.old.year), year_in(self.new.year)
        if old and new and old != new:
            return year_name(old), year_name(new)
        return self.before.name, self.after.name

    @property
    def level(self) -> tuple[str, Sequence[float | None]] | None:
        """The figure that sets the general level of prices, as (title, (old, new, change)).

        That is target revenue if the sides' inputs differ, and otherwise the matching rate. It is
        None if the matching rate is wanted and either side's rules lack it.
        """
        if not self.has_same_inputs:
            old, new = (Target.of(outcome).whole / 1e6 for outcome in self.outcomes)
            return "Target revenue, £m", Movement.between(old, new).figures
        if any("matching_rate" not in outcome.model.tables for outcome in self.outcomes):
            return None
        units = dict.fromkeys(o.model.tables["matching_rate"].unit_name for o in self.outcomes)
        old, new = (outcome["matching_rate"][0] for outcome in self.outcomes)
        change = new - old if len(units) == 1 else None
        return f"The matching rate, {' and then '.join(units)}", (old, new, change)


def per_customer(total: Movement, customers: float) -> Movement:
    """Returns a total's move per customer. With no customers, its old and new are None."""
    old, new = (x / customers if customers and x is not None else None for x in total.figures[:2])
    return Movement.between(old, new)


def _rows_of(cohorts: Sequence[Cohort]) -> dict[str, list[Cohort]]:
    """Groups cohorts into the rows of a report's table, by the name of each row.

    A row is named after the new tariff, or "A to B" if that tariff has several cohorts. If any
    cohort on a tariff is an estimate, they all share one row, "B (estimate)".
    """
    counts, rows = Counter(str(cohort.after) for cohort in cohorts), dict[str, list[Cohort]]()
    estimated = {str(cohort.after) for cohort in cohorts if cohort.is_estimate}
    for cohort in cohorts:
        name = str(cohort.after)
        if name in estimated:
            name += " (estimate)"
        elif counts[name] > 1 and cohort.before != name:
            name = f"{cohort.before} to {name}"
        rows.setdefault(name, []).append(cohort)
    return rows


def have_same_inputs(old: Side, new: Side) -> bool:
    """Whether two sides agree on every input that both have.

    Two sides from one file always count as agreeing, unless the study sets an input.
    """
    shared = old.inputs.keys() & new.inputs.keys()
    return (old.data == new.data and not new.settings) or not changed_inputs(
        *({key: side.inputs[key] for key in shared} for side in (old, new))
    )


def _unrounded(outcome: Outcome) -> Results:
    """Returns an outcome's prices before their usual rounding, by tariff and measure.

    A measure that the rules round more coarsely stays rounded, since that moves real money.
    """
    table = outcome.model.tables["prices"]
    rounded, unrounded = (
        {table.labels_at(cell): prices[cell] for cell in table.live_cells}
        for prices in (outcome["prices"], outcome.unrounded(table))
    )
    # An LDNO's price may be rounded twice, which together can move it by 1 in the last place.
    coarse = {
        measure
        for (tariff, measure), price in rounded.items()
        if abs(price - unrounded[tariff, measure]) > 1.5 * 10 ** -decimals(measure)
    }
    return unrounded | {key: price for key, price in rounded.items() if key[1] in coarse}


def areas_of(pairs: Sequence[Sequence[Side]]) -> list[Area]:
    """Makes an `Area` of each (old, new) pair of sides, with a unique name.

    The name is the company's. The file's name is added if the company is blank or repeated.
    """
    companies = [" ".join(new.company.split()) for _, new in pairs]
    stems = [Path(new.data).stem for _, new in pairs]
    names = [
        company if company and companies.count(company) == 1 else f"{stem}: {company}".strip(": ")
        for company, stem in zip(companies, stems, strict=True)
    ]
    counts = Counter(names)
    # Areas are averaged, so the households of all must use the same kWh.
    kwh = next((levels_of_use(new.outcome) for _, new in pairs if new.outcome is not None), {})
    return [
        Area(old, new, name if counts[name] == 1 else f"{n}. {name}", kwh)
        for n, ((old, new), name) in enumerate(zip(pairs, names, strict=True), start=1)
    ]
