"""What a body of rules tells the builder about itself."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from builder.language.amendment import Amendment, Reports
from builder.language.definition import Definition, Sheet

# Table number, row label, column label and value.
ExampleInput = tuple[int, str, str, float | str]


class Roles(NamedTuple):
    """The names of the tables and columns that have a special meaning to commands."""

    # One row of text: who the inputs belong to, their year and their version.
    identity: str
    prices: str
    # Repeats the prices, under the same labels, in the form that users publish.
    published: str
    # The revenue from each row of prices. Description stores the two columns named next.
    takings: str
    revenue_column: str
    average_column: str


@dataclass(frozen=True, eq=False)
class Methodology:
    """A whole body of rules: its sheets of tables, amendments, reports and example."""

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
    # Returns invented inputs, given the names of a rule set's amendments. The inputs include the
    # rows of every rule set.
    example: Callable[[Collection[str]], Sequence[ExampleInput]]
    # The sheet that compares two rule sets. Its rules ask for earlier tables as `<name>_before`.
    comparison_sheet: Sheet
    # Amendments that may join any rule set, if a file has figures for the inputs that they add.
    optional_amendments: Sequence[str] = ()
    # Tables that data files hold, and that need no warning when they are not read.
    harmless_tables: Sequence[int] = ()
    # The column of the published table whose first row holds a checksum of every price.
    checksum_column: str = ""
    # A file of digests for the workbooks that were written before workbooks carried their own.
    old_digests: Path | None = None
    # A file of the seals that later releases put on those digests, for the named rule sets.
    old_seals: Path | None = None
    reports: Reports = field(default_factory=Reports)

    @cached_property
    def declared(self) -> list[Definition]:
        """Every table that any rule set or report has."""
        parts = [*self.sheets, self.comparison_sheet, *self.amendments.values(), self.reports]
        return [definition for part in parts for definition in part.definitions]

    def inputs_added_by(self, amendment: str) -> list[int]:
        """Lists the numbers of the input tables that one of the built-in amendments adds."""
        added = self.amendments[amendment].definitions
        return [table.number for table in added if table.number in self.input_sheet.numbers]
