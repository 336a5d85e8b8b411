"""What the commands need from a body of rules."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from builder.language.methodology import Methodology
    from builder.language.rule_sets import RuleSet
    from cdcm._forecast.results import Forecast
    from cdcm._forecast.sensitivity import Sensitivity
    from cdcm._jobs.diff import Comparison
    from cdcm._jobs.impact import Case


class Pages(Protocol):
    """What people read: each is an HTML page, and two come with a workbook."""

    def impact_study(self, cases: Sequence[Case], notes: Sequence[str]) -> tuple[str, bytes]: ...

    def movement_note(self, comparison: Comparison) -> str: ...

    def forecast(self, forecast: Forecast) -> tuple[str, bytes]: ...

    def tornado(self, sensitivity: Sensitivity) -> str: ...


class Product(NamedTuple):
    """Its parts are functions, so that they load only when wanted and can go to other processes."""

    methodology: Callable[[], Methodology]
    pages: Callable[[], Pages]

    def rules(self, typed: str | None) -> RuleSet | None:
        """The rule set that the user typed, if any, put together so that its mistakes show now."""
        from builder.binding.core import core_of
        from builder.language.rule_sets import typed_rules

        if typed is None:
            return None
        rules = typed_rules(self.methodology(), str(typed))
        return rules if rules.is_auto else core_of(rules).rules
