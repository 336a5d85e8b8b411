"""What an input table looks like under neighbouring rule sets, to explain a file that suits one."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from builder.binding.shape import TableShape
from builder.inputs.matching import RowMatcher
from builder.labels import plain
from builder.language.rule_sets import RuleSet


@lru_cache(maxsize=16)
def shapes(rules: RuleSet) -> dict[int, TableShape]:
    draft = rules.draft()
    members, inputs = draft.members(), rules.methodology.input_sheet.numbers
    wanted = [d for d in draft.definitions.values() if d.number in inputs or d.source]
    return {definition.number: TableShape(definition, members) for definition in wanted}


def _neighbours(rules: RuleSet, number: int) -> Iterator[tuple[str, TableShape]]:
    """The table with each of the methodology's amendments added or taken away."""
    known = rules.methodology.amendments
    installed = rules.having(pair for pair in rules.amendments if pair[0] in known)
    for name in known:
        if shape := shapes(installed.toggled(name)).get(number):
            yield name, shape


@lru_cache(maxsize=64)
def _amendments_by_label(rules: RuleSet, number: int) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, shape in _neighbours(rules, number):
        for label in (*shape.rows.labels, *shape.columns.labels):
            found.setdefault(plain(label), name)
    return found


def amendment_with_label(rules: RuleSet, number: int, label: str) -> str | None:
    """An amendment that decides whether the table has this row or column."""
    return _amendments_by_label(rules, number).get(plain(label))


def amendment_for_layout(rules: RuleSet, table: TableShape, labels: Iterable[str]) -> str | None:
    """An amendment that, added or taken away, lays the table out much more like the file."""
    in_file = set(labels)

    def lacking(shape: TableShape) -> int:
        return len(set(range(len(shape.rows))) - set(map(RowMatcher(shape).row_of, in_file)))

    here = lacking(table)
    others = _neighbours(rules, table.number)
    relaid = (pair for pair in others if not set(pair[1].rows.labels) <= set(table.rows.labels))
    return next((name for name, shape in relaid if lacking(shape) + 3 < here), None)
