"""One area's figures before and after, whether from one file under two rule sets or from two."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from builder.language.rule_sets import RuleSet
from cdcm._jobs.impact import Case
from cdcm._movement.bills import Consumption, inherited
from cdcm._movement.sides import results_of
from cdcm._movement.target import Target
from cdcm._pages.impact.profiles import Profile, profiles_in
from cdcm._pages.kit import Change, PriceChanges, price_changes
from rules.axes.components import COMPONENTS, RATE_1
from rules.steps.impact import AFTER, BEFORE, CHANGE, PER_CENT


class Area(ABC):
    before: RuleSet
    prices: PriceChanges
    # By tariff: what its average customer pays, and what it earns.
    bills: dict[str, Change]
    revenue: dict[str, Change]
    # What each group of customers pays.
    groups: dict[str, Change]

    def __init__(self, case: Case, name: str) -> None:
        self.name, self.side_names = name, case.side_names
        self.outcome, self.after = case.after, case.after.model.rules
        self.outcomes = [outcome for outcome in (case.before, case.after) if outcome is not None]
        self.profiles: list[Profile] = []

    @property
    @abstractmethod
    def level(self) -> tuple[str, Change] | None:
        """What sets the level of all prices, with its name."""


class OneFileArea(Area):
    """Every figure is read from the tables that compare two rule sets in a workbook."""

    def __init__(self, case: Case, name: str) -> None:
        super().__init__(case, name)
        model = self.outcome.model
        assert model.against
        self.before, self.prices = model.against, {}
        members = model.tables["price_change"].rows.members
        changes = self._changes("price_change").values()
        for (tariff, component), change in zip(members, changes, strict=True):
            self.prices.setdefault(str(tariff), {})[component.heading] = change
        self.bills, self.revenue = self._changes("bill_change"), self._changes("revenue_change")
        self.groups = self._changes("group_change")
        is_dcp227 = "dcp227" in self.after.names and "dcp227" not in self.before.names
        if is_dcp227 and "band_load" in model.tables:
            self.profiles = profiles_in(self.outcome)

    def _changes(self, table: str) -> dict[str, Change]:
        columns = BEFORE, AFTER, CHANGE, PER_CENT
        return {
            label: Change(*map(row.get, columns)) for label, row in self.outcome.rows(table).items()
        }

    @property
    def level(self) -> tuple[str, Change] | None:
        tables = self.outcome.model.tables
        if "matching_change" not in tables:
            return None
        after = tables["matching_rate"]
        units = dict.fromkeys(
            t.unit_name for t in (tables.get("matching_rate_before", after), after)
        )
        change = next(iter(self._changes("matching_change").values()))
        return f"The matching rate, {' and then '.join(units)}", change

    @cached_property
    def _rate_1(self) -> str:
        return next(
            c.heading for c in self.outcome.model.members.of(COMPONENTS) if c.name == RATE_1
        )

    def unit_rate(self, tariff: str) -> Change:
        return self.prices[tariff][self._rate_1]

    def unit_rate_before_matching(self, tariff: str) -> Change:
        earlier = "charge_before" if "charge_before" in self.outcome.model.tables else "charge"
        old, new = (self.outcome.rows(name).get(tariff, {}) for name in (earlier, "charge"))
        return Change.between(old.get(self._rate_1), new.get(self._rate_1))


class TwoFileArea(Area):
    """Both sides' prices are applied to the later volumes, as they are by `diff`."""

    def __init__(self, case: Case, name: str) -> None:
        super().__init__(case, name)
        earlier, later = self.outcomes
        self.before = earlier.model.rules
        old, new = (results_of(outcome)[0] for outcome in self.outcomes)
        theirs, ours = Consumption(earlier), Consumption(later)
        comparable = inherited(old, new, ours.parent_of)
        self.prices, self.bills, self.revenue = price_changes(comparable, new), {}, {}
        priced = {tariff for tariff, _ in comparable}
        for tariff in ours.uses:
            earned = ours.earned(tariff, comparable) if tariff in priced else None
            revenue = self.revenue[tariff] = Change.between(earned, ours.earned(tariff, new))
            count = ours.customers([tariff])
            each = [total / count if count and total is not None else None for total in revenue[:2]]
            self.bills[tariff] = Change.between(*each)
        self.groups = {
            group: Change.between(ours.revenue(group, old, theirs), ours.revenue(group, new))
            for group in ours.groups
        }

    @property
    def level(self) -> tuple[str, Change]:
        old, new = (Target.of(outcome).whole / 1e6 for outcome in self.outcomes)
        return "Target revenue, £m", Change.between(old, new)


def areas_of(cases: Sequence[Case]) -> list[Area]:
    """Named by company, and by file too where that would not tell them apart."""
    companies = [" ".join(case.after.identity[0].split()) for case in cases]
    stems = [Path(case.after.file).stem for case in cases]
    names = [
        company if company and companies.count(company) == 1 else f"{stem}: {company}".strip(": ")
        for company, stem in zip(companies, stems, strict=True)
    ]
    counts = Counter(names)
    return [
        (OneFileArea if case.before is None else TwoFileArea)(
            case, name if counts[name] == 1 else f"{n}. {name}"
        )
        for n, (case, name) in enumerate(zip(cases, names, strict=True), start=1)
    ]


def with_ladders(areas: Sequence[Area]) -> list[OneFileArea]:
    """All of them in a study of DCP 227, and otherwise none."""
    return [area for area in areas if isinstance(area, OneFileArea) and area.profiles]


def laddered_tariffs(laddered: Sequence[OneFileArea]) -> list[str]:
    """Every area has the same ones."""
    return [profile.tariff for profile in laddered[0].profiles] if laddered else []
