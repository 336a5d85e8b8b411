"""Which rule sets a file's tables are laid out for, judged by labels alone."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from builder.binding.shape import TableShape
from builder.errors import InputError, Problem
from builder.inputs.label_matching import RowMatcher
from builder.labels import plain
from builder.language.rule_sets import AUTO, RuleSet, typed_rules
from builder.reading.source import Source
from cdcm._data.years import rules_of_year, year_name, years_of

# A few missing or unknown rows are slips. More of both is another layout.
_SLIPS = 3


class OtherLayoutError(InputError):
    """The file is laid out for the rules of another year."""

    def __init__(self, problems: Iterable[Problem], fact: str = "") -> None:
        """`fact` is the start of the message, up to where it offers flags."""
        super().__init__(problems)
        self._fact = fact

    def advising(self, advice: str) -> InputError:
        """For a command that takes other flags than those that the message offers."""
        return InputError(replace(p, message=f"{self._fact}. {advice}") for p in self.problems)


@lru_cache(maxsize=32)
def input_shapes(rules: RuleSet) -> dict[int, tuple[TableShape, RowMatcher]]:
    """Much quicker than putting the whole model together."""
    draft = rules.draft()
    members, inputs = draft.members(), rules.methodology.input_sheet.numbers
    shapes = [
        TableShape(d, members) for d in draft.definitions.values() if d.number in inputs or d.source
    ]
    return {shape.number: (shape, RowMatcher(shape, draft.spellings)) for shape in shapes}


def _misfits(rules: RuleSet, source: Source) -> Iterator[int]:
    for number, (shape, matcher) in sorted(input_shapes(rules).items()):
        reading = shape.definition.reading
        if reading.is_sparse or number not in rules.methodology.input_sheet.numbers:
            continue
        labels = {found.row for found in source.tables.get(number, ())}
        rows = [matcher.row_of(label) for label in labels if not label.startswith(">")]
        wanted = {n for n, label in enumerate(shape.rows.labels) if label not in reading.optional}
        if min(rows.count(None), len(wanted - shape.rows.dividers - set(rows))) > _SLIPS:
            yield number


def suits(rules: RuleSet, source: Source) -> bool:
    return not any(_misfits(rules, source))


def layout_error(rules: RuleSet, source: Source, year: int | None) -> OtherLayoutError | None:
    """One message, if the file does not suit these rules but does suit those of some year."""
    method = rules.methodology
    number = next(_misfits(rules, source), None)
    if number is None or (rules.private and suits(rules.published, source)):
        return None
    every = [typed_rules(method, name) for name in method.years.values()]
    if not (suited := [other for other in every if suits(other, source)]):
        return None
    fact = f"its rows are laid out for other rules than {rules.name}. "
    if year and (own := rules_of_year(method, year)) in suited:
        fact += f"The rules of {year_name(year)} are {own.name}"
        flags = f": use --rules {own.name}, or {AUTO}"
    else:
        fact += f"Correct the year in table {method.input_sheet.numbers[0]}"
        choices = " or ".join(f"--rules {other.name} for {years_of(other)}" for other in suited)
        flags = f", or use {choices}"
    message = f"{fact}{flags}. To move it to {rules.name}, build it with --carry."
    return OtherLayoutError([Problem(True, source.file, message, number)], fact)


def in_layout_of(rules: RuleSet, other: RuleSet) -> RuleSet | None:
    """The rules with the other's amendments of layout alone, so that one file can serve both."""
    layouts = rules.methodology.layouts
    own = [pair for pair in rules.amendments if pair[0] not in layouts]
    relaid = rules.having([*own, *(pair for pair in other.amendments if pair[0] in layouts)])
    return None if relaid == rules or relaid.unmet_need() else relaid


@lru_cache(maxsize=64)
def _amendments_by_label(rules: RuleSet, number: int) -> dict[str, str]:
    def labels(other: RuleSet) -> set[str]:
        found = None if other.unmet_need() else input_shapes(other).get(number)
        return (
            set(map(plain, [*found[0].rows.labels, *found[0].columns.labels])) if found else set()
        )

    own, by_label = labels(rules), dict[str, str]()
    for name, amendment in rules.methodology.amendments.items():
        if name not in rules.names and own < (
            more := labels(rules.having([*rules.amendments, (name, amendment)]))
        ):
            by_label = dict.fromkeys(more - own, name) | by_label
    return by_label


def amendment_with_label(rules: RuleSet, number: int, label: str) -> str | None:
    """An amendment that would add this row or column to the table, and take none away."""
    return _amendments_by_label(rules.published, number).get(plain(label))
