"""Works out which rule sets a file's tables are laid out for, from their labels alone."""

from functools import lru_cache

from builder.binding.shape import TableShape
from builder.inputs.label_matching import RowMatcher
from builder.labels import plain
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, typed_rules
from builder.reading.source import Source

# A table is for other rules if its missing rows and its unknown rows both exceed this number.
_SLIPS = 3


@lru_cache(maxsize=32)
def input_shapes(rules: RuleSet) -> dict[int, tuple[TableShape, RowMatcher]]:
    """Returns each input table's shape and row matcher, by table number. It binds no formula."""
    draft = rules.draft()
    members, inputs = draft.members(), rules.methodology.input_sheet.numbers
    shapes = [
        TableShape(d, members) for d in draft.definitions.values() if d.number in inputs or d.source
    ]
    return {shape.number: (shape, RowMatcher(shape, draft.spellings)) for shape in shapes}


def first_misfit(rules: RuleSet, source: Source) -> int | None:
    """Returns the number of a file's first table whose rows do not fit these rules, or None.

    A table does not fit if it both lacks several rows and has several unknown rows.
    """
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
    """Maps each plain label that a further amendment would add to a table to that amendment.

    An amendment that would also take a label away is left out.
    """

    def labels(other: RuleSet) -> set[str]:
        found = None if other.unmet_need() else input_shapes(other).get(number)
        return (
            set(map(plain, [*found[0].rows.labels, *found[0].columns.labels])) if found else set()
        )

    current, by_label = labels(rules), dict[str, str]()
    for name, amendment in rules.methodology.amendments.items():
        if name in rules.names:
            continue
        more = labels(rules.having([*rules.amendments, (name, amendment)]))
        if current < more:
            by_label = dict.fromkeys(more - current, name) | by_label
    return by_label


def amendment_with_label(rules: RuleSet, number: int, label: str) -> str | None:
    """Names an amendment that would add this row or column to table `number`, or returns None.

    An amendment that would also take a row or column away does not count.
    """
    return _amendments_by_label(rules.without_private, number).get(plain(label))


def is_row_of_named_rules(rules: RuleSet, number: int, label: str) -> bool:
    """Whether a row label fits table `number` once the rules' private amendments are taken off.

    It is False if the rules have no private amendment.
    """
    found = input_shapes(rules.without_private).get(number) if rules.private else None
    return found is not None and found[1].row_of(label) is not None


@lru_cache(maxsize=4)
def rows_in_any_rules(methodology: Methodology, number: int) -> set[str]:
    """Returns the plain labels of a report table's rows, across all the named rule sets."""
    definition = next((d for d in methodology.reports.definitions if d.number == number), None)
    labels: set[str] = set()
    for name in (methodology.base, *methodology.bundles) if definition else ():
        draft = typed_rules(methodology, name).draft()
        assert definition
        labels.update(map(plain, [*draft.members().span(definition.rows).labels, *draft.spellings]))
    return labels
