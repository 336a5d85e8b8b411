"""Picks out of one area's tables the figures that the study shows. It calculates none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from builder.calculation.outcome import Outcome
from rules.axes.bands import METERED_SET, RED
from rules.axes.components import COMPONENTS, RATE_1, Component
from rules.axes.network import BSP, GSP, HV, PRIMARY
from rules.axes.tariffs import SMALL, UNRESTRICTED
from rules.steps import coincidence
from rules.steps.impact import AFTER, BEFORE, CHANGE, PER_CENT

# The levels that stand for the rest, from the bottom up, as the working group's paper names them.
LEVEL_NAMES = {HV: "HV", PRIMARY: "primary", BSP: "BSP", GSP: "GSP"}


class Change(NamedTuple):
    before: float | None
    after: float | None
    change: float | None
    share: float | None


class Level(NamedTuple):
    name: str
    red_probability: float
    unadjusted: float
    basis: float
    effect: float


class Profile(NamedTuple):
    """What DCP 227 makes of one unrestricted tariff in one area."""

    tariff: str
    is_business: bool
    # By band: its share of the year, and its load relative to the average.
    bands: dict[str, tuple[float, float]]
    # The rows of the table of steps to the correction factor.
    steps: dict[str, float]
    levels: list[Level]

    @property
    def can_be_drawn(self) -> bool:
        """A tariff with no units has no load, and 0 has no place on a logarithmic scale."""
        return min(*self.steps.values(), *(level.unadjusted for level in self.levels)) > 0


class Area:
    def __init__(self, outcome: Outcome, name: str) -> None:
        self.outcome, self.name, self.model = outcome, name, outcome.model
        assert self.model.against
        self.before, self.after = self.model.against, self.model.rules

    @staticmethod
    def each_of(outcomes: Sequence[Outcome]) -> list[Area]:
        """Named by company, and by file too where that would not tell them apart."""
        companies = [" ".join(outcome.identity[0].split()) for outcome in outcomes]
        stems = [Path(outcome.file).stem for outcome in outcomes]
        names = [
            company
            if company and companies.count(company) == 1
            else f"{stem}: {company}".strip(": ")
            for company, stem in zip(companies, stems, strict=True)
        ]
        counts = Counter(names)
        return [
            Area(outcome, name if counts[name] == 1 else f"{n}. {name}")
            for n, (outcome, name) in enumerate(zip(outcomes, names, strict=True), start=1)
        ]

    def _changes(self, table: str) -> dict[str, Change]:
        columns = BEFORE, AFTER, CHANGE, PER_CENT
        return {
            label: Change(*map(row.get, columns)) for label, row in self.outcome.rows(table).items()
        }

    @cached_property
    def prices(self) -> dict[str, dict[Component, Change]]:
        prices: dict[str, dict[Component, Change]] = {}
        members = self.model.tables["price_change"].rows.members
        for (tariff, component), change in zip(
            members, self._changes("price_change").values(), strict=True
        ):
            prices.setdefault(str(tariff), {})[component] = change
        return prices

    @cached_property
    def components(self) -> list[Component]:
        return list(self.model.members.of(COMPONENTS))

    @property
    def keeps_revenue(self) -> bool:
        return not any(self.outcome.flagged(self.model.tables["total_check"]))

    @cached_property
    def bills(self) -> dict[str, Change]:
        return self._changes("bill_change")

    @cached_property
    def revenue(self) -> dict[str, Change]:
        return self._changes("revenue_change")

    @cached_property
    def groups(self) -> dict[str, Change]:
        return self._changes("group_change")

    @cached_property
    def moved(self) -> dict[str, float]:
        labels = self.model.tables["revenue_moved"].rows.labels
        return dict(zip(labels, self.outcome["revenue_moved"], strict=True))

    @property
    def matching(self) -> Change:
        return next(iter(self._changes("matching_change").values()))

    @property
    def matching_units(self) -> tuple[str, str]:
        tables, after = self.model.tables, self.model.tables["matching_rate"]
        return tables.get("matching_rate_before", after).unit_name, after.unit_name

    @cached_property
    def unrestricted(self) -> list[str]:
        return [tariff.name for tariff in self.model.members.of(UNRESTRICTED)]

    def unit_rate(self, tariff: str) -> Change:
        return next(c for component, c in self.prices[tariff].items() if component.name == RATE_1)

    @property
    def is_about_dcp227(self) -> bool:
        return "dcp227" in dict(self.after.amendments).keys() - dict(self.before.amendments)

    @cached_property
    def profiles(self) -> list[Profile]:
        rows = self.outcome.rows
        shares = rows("band_share")[METERED_SET].values()
        has_bsp = any(rows("gross_assets")[BSP].values())
        tariffs = self.after.draft().members().of(UNRESTRICTED) if self.is_about_dcp227 else ()
        return [
            Profile(
                tariff.name,
                tariff.customers == SMALL,
                {
                    band: (share, load[tariff.name])
                    for share, (band, load) in zip(shares, rows("band_load").items(), strict=True)
                },
                {step: row[tariff.name] for step, row in rows("correction_steps").items()},
                [
                    Level(
                        name,
                        rows("peaking")[level][RED],
                        rows("unadjusted_coefficient")[level][tariff.name],
                        rows("charging_basis")[level][f"{tariff}, {coincidence.WITH}"],
                        rows("basis_change")[level][tariff.name],
                    )
                    for level, name in LEVEL_NAMES.items()
                    if level != BSP or has_bsp
                ],
            )
            for tariff in tariffs
        ]
