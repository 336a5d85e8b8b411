"""What a body of rules tells the builder about itself."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from builder.language.amendment import Amendment
from builder.language.definition import Sheet
from builder.language.edition import Edition
from builder.language.presentation import Presentation

# Table number, row label, column label and value.
ExampleInput = tuple[int, str, str, float | str]


class Roles(NamedTuple):
    """The tables that commands treat as results, by name."""

    # One row of text: who the inputs belong to, their year and their version.
    identity: str
    prices: str
    # Repeats the prices, under the same labels, in the form that users publish.
    published: str
    # Has a row for each row of prices, and the two columns named next, which Description stores.
    takings: str
    revenue_column: str
    average_column: str


@dataclass(frozen=True, eq=False)
class Methodology:
    """A whole body of rules: its sheets of tables, amendments, editions and example."""

    name: str
    # What a rule's `cites` refers to, such as the name of a statute.
    legal_text: str
    input_sheet: Sheet
    # Every sheet in order, with the input and checks sheets among them.
    sheets: Sequence[Sheet]
    checks_sheet: Sheet
    roles: Roles
    # What the published table lists, in the plural, such as "bakes".
    products: str
    # The name of the rules with no amendment.
    base: str
    # The rule set to use when none is named.
    default: str
    amendments: Mapping[str, Amendment]
    # Names that stand for several amendments, or other bundles.
    bundles: Mapping[str, Sequence[str]]
    # Invented inputs, given the names of a rule set's amendments. They have every set's rows.
    example: Callable[[Collection[str]], Sequence[ExampleInput]]
    # Its rules may ask for any table of the earlier rules, as `<name>_before`.
    comparison_sheet: Sheet
    # Amendments that go with any rule set, each with the input tables whose figures call for it.
    optional_amendments: Mapping[str, Sequence[int]] = field(default_factory=dict)
    # Tables that data files hold, and that need no warning when they are not read.
    harmless_tables: Sequence[int] = ()
    # The second edition, and any after it. The first is the rules as they stand.
    editions: Sequence[Edition] = ()

    @property
    def newest_edition(self) -> int:
        return 1 + len(self.editions)

    def presentation(self, edition: int) -> Presentation:
        """How the workbooks of an edition are laid out and worded."""
        return self.editions[edition - 2].presentation if edition > 1 else Presentation()
