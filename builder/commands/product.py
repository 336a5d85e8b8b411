"""What the commands need from a body of rules."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from builder.calculation.outcome import Outcome
    from builder.language.methodology import Methodology
    from builder.language.rule_sets import RuleSet


class Product(NamedTuple):
    """Its parts are functions, so that they load only when wanted and can go to other processes."""

    methodology: Callable[[], "Methodology"]
    # Gives the report and the workbook for outcomes of paired models, with notes to print in them.
    impact_study: Callable[[Sequence["Outcome"], Sequence[str]], tuple[str, bytes]]

    def rules(self, typed: str | None) -> "RuleSet | None":
        """The rule set that the user typed, if any, put together so that its mistakes show now."""
        from builder.binding.core import core_of
        from builder.language.rule_sets import typed_rules

        if typed is None:
            return None
        rules = typed_rules(self.methodology(), str(typed))
        return rules if rules.is_auto else core_of(rules).rules
