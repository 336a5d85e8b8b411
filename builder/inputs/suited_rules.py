"""Which rule sets a file's tables are laid out for, judged by labels alone."""

from functools import lru_cache

from builder.binding.shape import TableShape
from builder.inputs.label_matching import RowMatcher
from builder.labels import plain
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, typed_rules
from builder.reading.source import Source

# A few missing or unknown rows are slips. More of both means other rules.
_SLIPS = 3


@lru_cache(maxsize=32)
def input_shapes(rules: RuleSet) -> dict[int, tuple[TableShape, RowMatcher]]:
    """Works out the rows and columns of each input table, without binding any formula."""
    draft = rules.draft()
    members, inputs = draft.members(), rules.methodology.input_sheet.numbers
    shapes = [
        TableShape(d, members) for d in draft.definitions.values() if d.number in inputs or d.source
    ]
    return {shape.number: (shape, RowMatcher(shape, draft.spellings)) for shape in shapes}


def first_misfit(rules: RuleSet, source: Source) -> int | None:
    """The number of the first table whose rows are those of other rules, if there is one."""
    for number, (shape, matcher) in sorted(input_shapes(rules).items()):
        reading = shape.definition.reading
        if reading.is_sparse or number not in rules.methodology.input_sheet.numbers:
            continue
        labels = {found.row for found in source.tables.get(number, ())}
        rows = [matcher.row_of(label) for label in labels if not label.startswith(">")]
        wanted = {n for n, label in enumerate(shape.rows.labels) if label not in reading.optional}
        if min(rows.count(None), len(wanted - shape.rows.dividers - set(rows))) > _SLIPS:
            return number
    return None


@lru_cache(maxsize=64)
def _amendments_by_label(rules: RuleSet, number: int) -> dict[str, str]:
    def labels(other: RuleSet) -> set[str]:
        found = None if other.unmet_need() else input_shapes(other).get(number)
        return (
            set(map(plain, [*found[0].rows.labels, *found[0].columns.labels])) if found else set()
        )

    own, by_label = labels(rules), dict[str, str]()
    for name, amendment in rules.methodology.amendments.items():
        if name in rules.names:
            continue
        more = labels(rules.having([*rules.amendments, (name, amendment)]))
        if own < more:
            by_label = dict.fromkeys(more - own, name) | by_label
    return by_label


def amendment_with_label(rules: RuleSet, number: int, label: str) -> str | None:
    """An amendment that would add this row or column to the table, and take none away."""
    return _amendments_by_label(rules.without_private, number).get(plain(label))


def is_removed_privately(rules: RuleSet, number: int, label: str) -> bool:
    """Whether a table would have a row with this label, but for a private amendment."""
    found = input_shapes(rules.without_private).get(number) if rules.private else None
    return found is not None and found[1].row_of(label) is not None


@lru_cache(maxsize=4)
def rows_in_any_rules(methodology: Methodology, number: int) -> set[str]:
    """Gives the plain labels that a report's rows have under any named rule set."""
    definition = next((d for d in methodology.reports.definitions if d.number == number), None)
    labels: set[str] = set()
    for name in (methodology.base, *methodology.bundles) if definition else ():
        draft = typed_rules(methodology, name).draft()
        assert definition
        labels.update(map(plain, [*draft.members().span(definition.rows).labels, *draft.spellings]))
    return labels
