"""How rules declare sheets, tables, checks and charts, before any model is put together."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, TypeVar

from builder.language.axes import Edge
from builder.language.blame import SourceLine, source_line_of
from builder.language.formula import Formula
from builder.language.quantities import Unit, UnitBy

if TYPE_CHECKING:
    from typing_extensions import Unpack

Rule = TypeVar("Rule", bound=Callable[..., Formula | float])

_RATIO = Unit("ratio")
FAILURE, WARNING, NOTE, PASSED = "FAIL", "WARNING", "NOTE", "OK"


class Reading(NamedTuple):
    """Options that say how far a data file's table may differ from the input table's layout."""

    # Match columns by heading alone, never by position, since the table's width varies.
    headings_decide: bool = False
    # Files hold workings or results in other columns, which are not inputs.
    other_columns: bool = False
    # A file that has every row of the table may have extra rows, meant for other rules.
    spare_rows: bool = False
    # For rows that users word freely after a fixed beginning: gives a row's beginning, or None.
    beginnings: Callable[[Any], str | None] | None = None
    # Rows or columns that a file may lack, each with the row to copy instead, if any.
    optional: Mapping[str, str | None] = {}
    # Files give only the cells that they have a figure for, if they have the table at all.
    is_sparse: bool = False
    # The table's figures are amounts, so when rows are merged their figures are added together.
    adds_up: bool = False


class Check(NamedTuple):
    """Marks a table as a check, and says how to report a row that fails it."""

    level: str
    # What is wrong and what is wanted. The first `{}` stands for the figure found, and later ones
    # for the check's further columns. A mapping gives a message for each row label.
    message: str | Mapping[str, str]
    # The name of the table in which the user should look, or a mapping with one for each row label.
    # `column` is the column to look in.
    about: str | Mapping[str, str]
    column: str | None = None
    # False if only the workbook shows the check, because commands test the same thing another way.
    is_reported: bool = True


class Cause(NamedTuple):
    """A group of inputs whose changes are reported together, when results move."""

    name: str
    meaning: str
    # Causes are applied in this order.
    rank: int = 99
    # True if the tables with this cause are restated together, so no one table means much alone.
    is_joint: bool = False


_OTHER_INPUTS = Cause("other inputs", "Inputs that an amendment adds.")


class Renewal(Enum):
    """What becomes of an input table's figures when the inputs move to another year."""

    # The figures are carried over, but someone must replace them with the new year's.
    YEARLY = "every year"
    # The figures are carried over, and may well still be right.
    LASTING = "when it changes"
    # The figures belong to one year only, so the table goes back to its defaults.
    ONE_OFF = "starts afresh"


class Options(TypedDict, total=False):
    """What a table may declare besides its number, title and formula. See `Definition`."""

    rows: Edge
    columns: Edge
    where: Callable[..., bool] | None
    unit: Unit | UnitBy
    cites: str
    source: str
    parts: Mapping[str, str]
    reading: Reading
    check: Check
    foot_of: str
    cause: Cause | Mapping[str, Cause]
    renewal: Renewal


@dataclass(frozen=True, eq=False)
class Definition:
    """A table as a rule declares it. The rule's parameters name the tables that it uses."""

    name: str
    number: int
    title: str
    rule: Callable[..., Formula | float]
    purpose: str
    rows: Edge = ""
    columns: Edge = ""
    # Which cells apply, given their row and column members. The rest stay empty.
    where: Callable[..., bool] | None = None
    unit: Unit | UnitBy = _RATIO
    # Paragraphs of the legal text, separated by commas.
    cites: str = ""
    # Where users get an input from.
    source: str = ""
    # Names by which rules may ask for one row or column: name to label.
    parts: Mapping[str, str] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    check: Check | None = None
    # The name of a table that a workbook shows this table under, as its last row (a total, say).
    # Everywhere else they are two tables.
    foot_of: str = ""
    # For an input: the cause that its changes count towards, which may differ by column.
    cause: Cause | Mapping[str, Cause] = _OTHER_INPUTS
    renewal: Renewal = Renewal.YEARLY
    # The definition that this one replaced. The rule may ask for its formula as `previous`.
    previous: Definition | None = None
    # Tables that a generated rule names without having parameters for them.
    also_uses: tuple[str, ...] = ()
    # The amendment that last wrote this definition. For the base rules it is "".
    author: str = ""
    # False if an amendment replaced the rule and gave no `cites`: the old ones may no longer fit.
    is_as_cited: bool = True

    @property
    def authors(self) -> list[str]:
        """The amendments that wrote this table's formula, earliest first. "" is the base rules."""
        earlier = self.previous.authors if self.previous and "previous" in self.parameters else []
        return [*earlier, self.author]

    def cause_of(self, column: str) -> Cause:
        """Returns the cause that changes in one column of this input count towards."""
        cause = self.cause
        return cause if isinstance(cause, Cause) else cause.get(column, _OTHER_INPUTS)

    @property
    def subject_and_line(self) -> tuple[str, SourceLine]:
        """The table's name and its rule's source line, for a message about a mistake in it."""
        return f"table {self.number} ({self.name})", source_line_of(self.rule)

    @property
    def can_fail(self) -> bool:
        """Whether the table is a check that can stop the work, and not just warn."""
        return self.check is not None and self.check.level == FAILURE

    @property
    def stops_commands(self) -> bool:
        """Whether the table is a check whose failure stops a command.

        Some other checks can fail too, but show that only in the workbook.
        """
        return self.can_fail and self.check is not None and self.check.is_reported

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the rule's parameters."""
        code = self.rule.__code__
        return code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]

    @property
    def optional_parameters(self) -> tuple[str, ...]:
        """The rule's parameters that have a default, for rule sets that lack the table named."""
        names = self.parameters[: self.rule.__code__.co_argcount]
        return names[len(names) - len(self.rule.__defaults__ or ()) :]

    @property
    def uses(self) -> list[str]:
        """The names of the tables that this table's rule reads.

        If the rule builds on the one that it replaced, through `previous`, that one's count too.
        """
        names = [name for name in self.parameters if name != "previous"]
        if self.previous and "previous" in self.parameters:
            names += self.previous.uses
        return [*names, *self.also_uses]


def purpose_of(rule: Callable[..., object]) -> str:
    """Returns a rule's docstring on one line."""
    return " ".join((rule.__doc__ or "").split())


class Declarations:
    """Collects the tables that a module declares."""

    def __init__(self) -> None:
        self.definitions: list[Definition] = []

    def table(self, number: int, title: str, **options: Unpack[Options]) -> Callable[[Rule], Rule]:
        """Returns a decorator that declares a function as the rule of a table.

        The table takes the function's name, and the function's docstring says what the table is
        for.
        """

        def declare(rule: Rule) -> Rule:
            definition = Definition(rule.__name__, number, title, rule, purpose_of(rule), **options)
            self.definitions.append(definition)
            return rule

        return declare


class Chart(NamedTuple):
    """An Excel chart of a table's columns, drawn after the table numbered `after`."""

    title: str
    kind: str
    table: str
    after: int
    # The columns to draw as series; all of them if empty.
    columns: tuple[str, ...] = ()
    number_format: str = "0.00"


class Sheet(Declarations):
    """A worksheet. It holds the tables whose numbers lie in its range."""

    def __init__(
        self, name: str, numbers: range, purpose: str, is_workings: bool = True, margin: int = 0
    ) -> None:
        """Makes a sheet for the tables with these numbers.

        With `is_workings`, each table's explanation goes above its figures, and otherwise below.
        `margin` is the number of thin, empty rows above the first table.
        """
        super().__init__()
        self.is_workings, self.margin = is_workings, margin
        self.name, self.numbers, self.purpose = name, numbers, purpose
        self.charts: list[Chart] = []
