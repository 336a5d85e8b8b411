"""Rewords warnings about a study's data for the paper's readers, naming areas and not files.

The warnings themselves name files and commands, so they go to the terminal and the workbook.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from builder.binding.model import Model
from builder.errors import Defaulted, Flagged, LeftOut, Problem, warnings_among
from builder.inputs.issued import ChangedSinceIssue
from builder.labels import listed
from cdcm._data.rule_choice import OtherYear
from cdcm._movement.areas import Area
from cdcm._movement.number_writing import first_sentence
from cdcm._movement.other_causes import other_causes
from cdcm._pages.impact.naming import rules_name, some_areas


class Refusal(NamedTuple):
    """An area that could not be priced, with the first error in its file."""

    area: str
    error: Problem


class Cautions(NamedTuple):
    """Sentences for the top of a paper, and lesser ones for its end."""

    first: list[str]
    last: list[str]


def cautions(
    studies: Sequence[Sequence[Area]], refusals: Sequence[Refusal] = (), more: Sequence[str] = ()
) -> Cautions:
    """Returns sentences on all that is amiss in a study, for the paper's top and its end.

    `studies` has the areas under each option. The sentences in `more` go at the top too.
    """
    first, last = dict[str, dict[str, None]](), dict[str, dict[str, None]]()
    for area in (area for areas in studies for area in areas):
        for is_grave, words in _about(area):
            (first if is_grave else last).setdefault(words, {})[area.name] = None
    every, models = len(studies[0]), [o.model for areas in studies for o in areas[0].outcomes]

    def sentences(areas_by_words: dict[str, dict[str, None]]) -> Iterator[str]:
        for words, names in areas_by_words.items():
            yield f"In {some_areas(list(names), every)}, {words}."

    notes = dict.fromkeys(side.note for a in studies[0] for side in (a.old, a.new) if side.note)
    return Cautions(
        [*_left_out(refusals, models), *more, *sentences(first)], [*notes, *sentences(last)]
    )


def _left_out(refusals: Sequence[Refusal], models: Sequence[Model]) -> Iterator[str]:
    """Yields, for each reason, sentences that name the areas that could not be priced."""
    areas_by_reason: dict[str, list[str]] = {}
    for area, error in refusals:
        reason = first_sentence(error.message)
        for rules in sorted((model.rules for model in models), key=lambda rules: -len(rules.name)):
            reason = reason.replace(rules.name, rules_name(rules))
        place = ", ".join(filter(None, [_table(error.table, models), error.row]))
        areas_by_reason.setdefault(
            f"In {place}: {reason}" if place else f"Reason: {reason}", []
        ).append(area)
    for reason, areas in areas_by_reason.items():
        verb = "is" if len(areas) == 1 else "are"
        yield f"{listed(areas)} {verb} left out of every figure. {reason}."


def _table(number: int | None, models: Sequence[Model]) -> str:
    """Names a table as "table 1053 (its title)", or returns "" if there is no number."""
    titles = [f" ({m.by_number[number].title})" for m in models if number in m.by_number]
    return f"table {number}{''.join(titles[:1])}" if number else ""


def _about(area: Area) -> Iterator[tuple[bool, str]]:
    """Yields (whether it belongs at the paper's top, its words) for each caution on an area."""
    models = [outcome.model for outcome in reversed(area.outcomes)]
    yield from ((True, words) for words in other_causes(area))
    if area.households and any(cohort.is_estimate for cohort in area.main_households):
        yield True, "a household's earlier bill is an estimate"
    about_code = {warning for model in models for warning in model.core.warnings}
    for warning in warnings_among([*area.old.warnings, *area.new.warnings]):
        table = _table(warning.table, models)
        known = [m.by_number[warning.table] for m in models if warning.table in m.by_number]
        moves_no_price = known and not any(t in m.core.behind_prices for t in known for m in models)
        if isinstance(warning, ChangedSinceIssue):
            changed = f"{table} was changed after the request was issued, which moves both sides"
            unknown = "the return has no record of the request, so other changes would not show"
            yield True, changed if table else unknown
        elif isinstance(warning, OtherYear):
            yield False, "the rules may not be those of the inputs' year"
        elif isinstance(warning, Flagged) and not _is_of_a_report(warning, models):
            yield False, f"the check “{warning.check}” gives a warning"
        elif isinstance(warning, Defaulted) or warning in about_code or moves_no_price:
            # The paper has a table of defaults, and the rest cannot change a figure in it.
            continue
        elif isinstance(warning, LeftOut):
            yield False, f"{table or 'the file'} has figures that no price uses"
        else:
            yield not table, f"{table or 'the file of inputs'} drew a warning"


def _is_of_a_report(warning: Problem, models: Sequence[Model]) -> bool:
    """Whether a warning comes from a report, which is a table that no price depends on."""
    return any(
        m.is_report(m.by_number[warning.table]) for m in models if warning.table in m.by_number
    )
