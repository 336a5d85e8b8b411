"""One area's prices and bills, before and after a change of rules or of year."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cdcm._data.years import year_in
from cdcm._movement.bills import Consumption, inherited
from cdcm._movement.sides import Side
from cdcm._movement.target import Target
from rules.axes.bill_groups import EVERY_GROUP
from rules.years import year_name


class Change(NamedTuple):
    """A figure before and after. A side that lacks the figure has None."""

    before: float | None
    after: float | None
    change: float | None
    share: float | None

    @staticmethod
    def between(before: float | None, after: float | None) -> Change:
        change = (after or 0) - (before or 0)
        return Change(before, after, change, change / abs(before) if before else None)


def price_changes(
    old: Mapping[tuple[str, str], float], new: Mapping[tuple[str, str], float]
) -> dict[str, dict[str, Change]]:
    """Sets two sides' prices together, by tariff and then by component."""
    changes: dict[str, dict[str, Change]] = {}
    for tariff, component in {**new, **old}:
        change = Change.between(old.get((tariff, component)), new.get((tariff, component)))
        changes.setdefault(tariff, {})[component] = change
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
        self.has_one_file = old.data == new.data
        theirs, ours = map(Consumption, self.outcomes)
        comparable = inherited(old.prices, new.prices, self.after)
        self.prices = price_changes(comparable, new.prices)
        # By tariff: what it earns, and what its average customer pays.
        self.revenue: dict[str, Change] = {}
        self.bills: dict[str, Change] = {}
        self.about_bills = ours.caveats(old.prices)
        for tariff in ours.uses:
            earned = ours.earned(tariff, comparable) if ours.priced_as(tariff, comparable) else None
            revenue = self.revenue[tariff] = Change.between(earned, ours.earned(tariff, new.prices))
            count = ours.customers([tariff])
            each = [total / count if count and total is not None else None for total in revenue[:2]]
            self.bills[tariff] = Change.between(*each)
        # What each customer group pays.
        self.groups = {
            group: Change.between(
                ours.revenue(group, old.prices, theirs), ours.revenue(group, new.prices)
            )
            for group in EVERY_GROUP
        }

    @property
    def side_names(self) -> tuple[str, str]:
        """The two years if those differ, and otherwise the two rule sets."""
        old, new = year_in(self.old.year), year_in(self.new.year)
        if old and new and old != new:
            return year_name(old), year_name(new)
        return self.before.name, self.after.name

    @property
    def level(self) -> tuple[str, Change] | None:
        """What sets the level of all prices, with its name. Some changes of rules have none."""
        if not self.has_one_file:
            old, new = (Target.of(outcome).whole / 1e6 for outcome in self.outcomes)
            return "Target revenue, £m", Change.between(old, new)
        if any("matching_rate" not in outcome.model.tables for outcome in self.outcomes):
            return None
        units = dict.fromkeys(o.model.tables["matching_rate"].unit_name for o in self.outcomes)
        change = Change.between(*(outcome["matching_rate"][0] for outcome in self.outcomes))
        if len(units) > 1:
            change = change._replace(change=None, share=None)
        return f"The matching rate, {' and then '.join(units)}", change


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
