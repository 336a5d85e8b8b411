"""Explains a surplus that is too big to give back, and finds the scaling that would cure it."""

from collections.abc import Sequence

from builder.binding.model import model_for_pricing
from builder.calculation.outcome import Outcome
from builder.errors import Problem
from builder.inputs.carrying import carry_inputs
from builder.inputs.overrides import replace_inputs
from builder.labels import counted, listed
from builder.language import FIGURE, FLAG
from cdcm._data.years import year_in
from rules.steps.revenue import SHORTFALL
from rules.years import years_of

_SCALING_TABLE, _SCALING_RULE, _DEROGATION_YEAR = 1021, "dcp450", 2026
# The answer is in hundredths of a per cent.
_STEPS = 10_000


def residual(outcome: Outcome) -> float:
    """Returns the pounds a year that revenue matching must add. In a surplus it is below 0."""
    (amount,) = outcome.rows("revenue_gap")[SHORTFALL].values()
    return float(amount)


def with_surplus_explained(problems: Sequence[Problem], outcome: Outcome) -> list[Problem]:
    """Returns the problems, with those caused by too big a surplus replaced by one error.

    That error names the groups that would overpay, and suggests a cure.
    """
    tables = outcome.model.tables
    if "residual_check" not in tables:
        return list(problems)
    echoes = [
        p for name in ("residual_check", "revenue_check") for p in outcome.flagged(tables[name])
    ]
    if not set(echoes) & set(problems) or residual(outcome) >= 0:
        return list(problems)
    over = {
        group: row[FIGURE] for group, row in outcome.rows("residual_check").items() if row[FLAG]
    }
    if not over or min(over.values()) < 0:
        return list(problems)
    message = (
        f"the surplus is too big to give back. With all their fixed charges and unit rates at 0, "
        f"{counted(len(over), 'group')} would still pay £{sum(over.values()):,.0f} too much: "
        f"{listed(list(over))}. {_cure(outcome)}"
    )
    explained = Problem(True, outcome.file, message, tables["residual"].number)
    return [explained, *(problem for problem in problems if problem not in echoes)]


def _cure(outcome: Outcome) -> str:
    """Returns advice on curing too big a surplus, with the highest asset scaling that works."""
    highest = _highest_scaling(outcome)
    if highest is None:
        return "Look at the target in table 1001, and at the volumes in table 1053."
    figure = f"The highest figure that works in table {_SCALING_TABLE} is {highest:.2%}."
    if _SCALING_TABLE in outcome.model.by_number:
        return f"If the target is right, scale the network model's assets down. {figure}"
    cure = (
        f"From 2027/28, {_SCALING_RULE} lets a DNO scale the network model's assets down. {figure}"
    )
    if _DEROGATION_YEAR in (year_in(outcome.identity[1]), *years_of(outcome.model.rules.names)):
        cure += " For 2026/27 this needed a derogation from Ofgem, whose terms we have not seen."
    return f"{cure} To try it, add +{_SCALING_RULE} to the rules."


def _highest_scaling(outcome: Outcome) -> float | None:
    """Returns the highest scaling of assets at which no check fails, or None if there is none."""
    rules = outcome.model.rules
    if _SCALING_TABLE not in outcome.model.by_number:
        rules = rules.having(
            [*rules.amendments, (_SCALING_RULE, rules.methodology.amendments[_SCALING_RULE])]
        )
    if rules.unmet_need():
        return None
    base = carry_inputs(outcome, model_for_pricing(rules)).outcome
    works, fails = 0, _STEPS + 1
    while fails - works > 1:
        trial = (works + fails) // 2
        if replace_inputs(base, {(_SCALING_TABLE, "", ""): trial / _STEPS}).errors():
            fails = trial
        else:
            works = trial
    return works / _STEPS if works else None
