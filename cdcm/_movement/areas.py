"""One area's prices and bills, before and after a change of rules or of year."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from builder.calculation.outcome import Outcome
from builder.diff.input_changes import changed_inputs
from cdcm._data.years import year_in
from cdcm._movement.bills import Consumption, Results, inherited
from cdcm._movement.results import Movement
from cdcm._movement.sides import Side
from cdcm._movement.target import Target
from cdcm._movement.transfers import transfers
from rules.axes.bill_groups import EVERY_GROUP
from rules.reports.bills import WHOLE_BILL
from rules.years import year_name

Key = TypeVar("Key")
_USE, _BILL = "household_use", "household_bill"


def price_changes(
    old: Mapping[tuple[str, str], float], new: Mapping[tuple[str, str], float]
) -> dict[str, dict[str, Movement]]:
    """Sets two sides' prices together, by tariff and then by component."""
    changes: dict[str, dict[str, Movement]] = {}
    for tariff, component in {**new, **old}:
        key = tariff, component
        changes.setdefault(tariff, {})[component] = Movement.between(
            old.get(key), new.get(key), key
        )
    return changes


class Area:
    """An area in an impact study. Both sides' prices are applied to the later volumes."""

    def __init__(self, old: Side, new: Side, name: str) -> None:
        assert old.outcome is not None
        assert new.outcome is not None
        assert old.model
        assert new.model
        self.name, self.old, self.new = name, old, new
        self.outcomes = old.outcome, new.outcome
        self.before, self.after = old.model.rules, new.model.rules
        self.has_same_inputs = have_same_inputs(old, new)
        self._theirs, self._ours = map(Consumption, self.outcomes)
        self._rounded = old.prices, new.prices
        self._unrounded = _unrounded(old.outcome), _unrounded(new.outcome)
        # Both sides have the same customers, but not all on the same tariffs.
        self.is_reshuffled = self._ours.is_reshuffled(self._theirs, *EVERY_GROUP)
        self.transfers = transfers(self._theirs, self._ours) if self.is_reshuffled else []
        self.prices = price_changes(self._inherited(old.prices, new.prices), new.prices)
        earlier = new.prices if self.is_reshuffled else old.prices
        self.about_bills = self._ours.caveats(earlier, theirs=self._theirs)
        self.kwh = levels_of_use(new.outcome) if levels_of_use(old.outcome) else {}
        # £ a year: by customer group, by tariff, by tariff and component, and by level of use.
        self.groups = self._moves(self._paid_by_groups)
        self.revenue = self._moves(self._earned_by_tariffs)
        self.earnings = self._moves(self._earned_by_prices)
        self.households = self._moves(self._paid_by_households) if self.kwh else {}

    def _inherited(self, old: Results, new: Results) -> Results:
        """The old prices, where a new tariff has those that its customers used to pay."""
        sources = {transfer.target: transfer.source for transfer in self.transfers}
        taken = {(t, m): old[sources[t], m] for t, m in new if (sources.get(t, ""), m) in old}
        return taken | inherited(old, new, self.after)

    @property
    def is_one_year(self) -> bool:
        """Whether the two sides are of one charging year, as far as they say."""
        return len({year_in(self.old.year), year_in(self.new.year)} - {None}) < 2

    @property
    def is_untraced(self) -> bool:
        """Whether customers change tariff, but the files do not show who goes where."""
        return self.is_reshuffled and not self.transfers

    @property
    def has_group_leavers(self) -> bool:
        """Whether some of the same customers are in another group afterwards."""
        counts = [
            [side.customers(side.tariffs_in(group)) for group in EVERY_GROUP]
            for side in (self._theirs, self._ours)
        ]
        return self.is_reshuffled and any(abs(a - b) > 0.5 for a, b in zip(*counts, strict=True))

    @cached_property
    def bills(self) -> dict[str, Movement]:
        """What each tariff's average customer pays."""
        bills = {}
        for tariff, revenue in self.revenue.items():
            sides = self._theirs if self.is_untraced else self._ours, self._ours
            counts = (side.customers([tariff]) if tariff in side.uses else 0 for side in sides)
            old, new = (
                x / count if count and x is not None else None
                for x, count in zip(revenue.figures, counts, strict=False)
            )
            bills[tariff] = Movement.between(old, new)
        return bills

    @property
    def paid_by_ldnos(self) -> Movement:
        """What the LDNO tariffs that both sides have earn, taken together."""
        tariffs = self._theirs.tariffs | self._ours.tariffs
        return Movement.total(
            [
                move
                for tariff, move in self.revenue.items()
                if tariffs[tariff].boundary and move.old is not None
            ]
        )

    @property
    def moved_prices(self) -> dict[str, dict[str, Movement]]:
        """The prices of the tariffs that have any change."""
        return {
            tariff: changes
            for tariff, changes in self.prices.items()
            if any(change.old != change.new for change in changes.values())
        }

    def _moves(
        self, measure: Callable[[Results, Results], dict[Key, Movement]]
    ) -> dict[Key, Movement]:
        unrounded = measure(*self._unrounded)
        return {
            key: replace(change, unrounded=unrounded[key].change)
            for key, change in measure(*self._rounded).items()
        }

    def _paid_by_groups(self, old: Results, new: Results) -> dict[str, Movement]:
        earlier = self._theirs if self.is_reshuffled else self._ours
        return {
            group: Movement.between(
                earlier.revenue(group, old, self._theirs), self._ours.revenue(group, new)
            )
            for group in EVERY_GROUP
        }

    def _earned_by_tariffs(self, old: Results, new: Results) -> dict[str, Movement]:
        """What each tariff's later customers pay, and what those same customers paid before.

        If that cannot be told, it is what the tariff earns on each side.
        """
        ours, theirs, known = self._ours, self._theirs, self._inherited(old, new)
        if self.is_untraced:
            was, now = (
                {t: side.earned(t, prices) for t in side.uses}
                for side, prices in ((theirs, old), (ours, new))
            )
            return {t: Movement.between(was.get(t, 0.0), now.get(t, 0.0)) for t in now | was}
        elsewhere = {
            t.target: t.paid(t.source, old) - t.paid(t.target, known) for t in self.transfers
        }

        def before(tariff: str) -> float | None:
            if not ours.priced_as(tariff, known):
                return None
            abolished = sum(ours.abolished(tariff, known, self._theirs).values())
            return float(ours.earned(tariff, known) + abolished + elsewhere.get(tariff, 0))

        return {t: Movement.between(before(t), ours.earned(t, new)) for t in ours.uses}

    def _earned_by_prices(self, old: Results, new: Results) -> dict[tuple[str, str], Movement]:
        ours, old = self._ours, self._inherited(old, new)
        abolished = {
            (tariff, measure): Movement.between(earned, 0.0)
            for tariff in ours.uses
            for measure, earned in ours.abolished(tariff, old, self._theirs).items()
        }
        return abolished | {
            key: Movement.between(old[key] * use.earnings, new[key] * use.earnings)
            for tariff, uses in ours.uses.items()
            for measure, use in uses.items()
            if (key := (tariff, measure)) in old and ours.priced_as(tariff, old)
        }

    def _paid_by_households(self, old: Results, new: Results) -> dict[str, Movement]:
        earlier, later = self.outcomes
        old = inherited(old, new, self.after) | old
        has_our_tariff = self._ours.priced_as(household_tariff(later), old)
        before = household_bills(later if has_our_tariff else earlier, old, self.kwh)
        after = household_bills(later, new, self.kwh)
        return {use: Movement.between(before[use], after[use]) for use in self.kwh}

    @property
    def side_names(self) -> tuple[str, str]:
        """The two years if those differ, and otherwise the two rule sets."""
        old, new = year_in(self.old.year), year_in(self.new.year)
        if old and new and old != new:
            return year_name(old), year_name(new)
        return self.before.name, self.after.name

    @property
    def level(self) -> tuple[str, Sequence[float | None]] | None:
        """What sets the level of all prices, with its `figures`. Some rules have none."""
        if not self.has_same_inputs:
            old, new = (Target.of(outcome).whole / 1e6 for outcome in self.outcomes)
            return "Target revenue, £m", Movement.between(old, new).figures
        if any("matching_rate" not in outcome.model.tables for outcome in self.outcomes):
            return None
        units = dict.fromkeys(o.model.tables["matching_rate"].unit_name for o in self.outcomes)
        old, new = (outcome["matching_rate"][0] for outcome in self.outcomes)
        change = new - old if len(units) == 1 else None
        return f"The matching rate, {' and then '.join(units)}", (old, new, change)


def have_same_inputs(old: Side, new: Side) -> bool:
    """Whether they are of one file, or every input that both have is the same on each."""
    shared = old.inputs.keys() & new.inputs.keys()
    return (old.data == new.data and not new.settings) or not changed_inputs(
        *({key: side.inputs[key] for key in shared} for side in (old, new))
    )


def _unrounded(outcome: Outcome) -> Results:
    table = outcome.model.tables["prices"]
    prices = outcome.unrounded(table)
    return {table.labels_at(cell): prices[cell] for cell in table.live_cells}


def areas_of(pairs: Sequence[Sequence[Side]]) -> list[Area]:
    """Names each pair of sides by its company, and by its file too if two would be alike."""
    companies = [" ".join(new.company.split()) for _, new in pairs]
    stems = [Path(new.data).stem for _, new in pairs]
    names = [
        company if company and companies.count(company) == 1 else f"{stem}: {company}".strip(": ")
        for company, stem in zip(companies, stems, strict=True)
    ]
    counts = Counter(names)
    return [
        Area(old, new, name if counts[name] == 1 else f"{n}. {name}")
        for n, ((old, new), name) in enumerate(zip(pairs, names, strict=True), start=1)
    ]


def levels_of_use(outcome: Outcome) -> dict[str, float]:
    """Gives the kWh a year of each level of use, if these rules have a household tariff."""
    if _BILL not in outcome.model.tables:
        return {}
    return dict(zip(outcome.model.tables[_USE].rows.labels, outcome[_USE], strict=True))


def household_tariff(outcome: Outcome) -> str:
    """Names the main domestic tariff."""
    return str(outcome.model.tables[_BILL].members_at(0)[0])


def household_bills(outcome: Outcome, prices: Results, kwh: dict[str, float]) -> dict[str, float]:
    """Works table 4502 out again with other prices and use. Gives £ a year by level of use."""
    table = outcome.model.tables["prices"]
    repriced = Outcome(outcome.model, outcome.inputs)
    repriced["prices"] = [prices.get(table.labels_at(cell), 0.0) for cell in range(table.size)]
    repriced[_USE] = list(kwh.values())
    bills = [round(row[WHOLE_BILL], 2) for row in repriced.rows(_BILL).values()]
    return dict(zip(kwh, bills, strict=True))
