"""An amendment: a small overlay on a set of rules."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from builder.errors import RuleError
from builder.labels import suggestion
from builder.language.axes import Axis, Members, Revision
from builder.language.blame import SourceLine, blaming, caller, source_line_of
from builder.language.definition import Declarations, Definition, Options, Rule, Sheet, purpose_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Member = TypeVar("Member")
Reviser = Callable[[Sequence[Member]], Iterable[Member]]


@dataclass
class Draft:
    """The definitions and axes of a rule set, as amendments leave them."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    revisions: dict[Axis[Any], list[Revision]] = field(default_factory=dict)
    # Maps other labels that files give to rows to the labels that the rules use.
    spellings: dict[str, str] = field(default_factory=dict)
    # The amendment that is being applied.
    author: str = ""
    # The numbers of all the built-in tables, including those that only other rule sets have.
    reserved: Set[int] = frozenset()
    _claims: dict[int | str, Definition] = field(default_factory=dict)

    def copy(self) -> Draft:
        revisions = {axis: list(steps) for axis, steps in self.revisions.items()}
        return replace(
            self,
            definitions=dict(self.definitions),
            revisions=revisions,
            spellings=dict(self.spellings),
            _claims=dict(self._claims),
        )

    def members(self) -> Members:
        """Returns the members of every axis, under the revisions made so far."""
        return Members(self.revisions)

    def add(self, definition: Definition) -> None:
        """Adds a table, and refuses one whose number or any of whose names is taken."""
        if self.author:
            definition = replace(definition, author=self.author)
        with blaming(*definition.subject_and_line):
            if not isinstance(definition.number, int):
                raise RuleError("a table's number must be a whole number")
            claims: list[int | str] = [definition.number, definition.name, *definition.parts]
            for claim in claims:
                other = self._claims.setdefault(claim, definition)
                if other is not definition and other.name in self.definitions:
                    taken = f"{claim} is taken by table {other.number} ({other.name})"
                    raise RuleError(taken + self._free_number(claim))
                self._claims[claim] = definition
        self.definitions[definition.name] = definition

    def _free_number(self, taken: int | str) -> str:
        """Returns a hint such as ". Try 1042", with a nearby table number that no rule set uses.

        Returns "" if what is taken is a name, or if no number in the same hundred is free.
        """
        if isinstance(taken, str):
            return ""
        start = taken - taken % 100
        free = set(range(start + 1, start + 100)) - self.reserved - self._claims.keys()
        return f". Try {min(free, key=lambda n: (n < taken, abs(n - taken)))}" if free else ""

    def existing(self, name: str) -> Definition:
        """Returns the definition with this name, or raises RuleError if there is none."""
        if name not in self.definitions:
            raise RuleError(
                f"there is no such table to change.{suggestion(name, self.definitions)}"
            )
        return self.definitions[name]


class Edit(NamedTuple):
    """One change that an amendment makes, with the subject and line to blame if it goes wrong."""

    subject: str
    source_line: SourceLine
    make: Callable[[Draft], None]
    # The table that it changes, or the axis that it revises.
    table: str | None = None
    axis: Axis[Any] | None = None


class Amendment(Declarations):
    """Adds, replaces or removes tables by name, and revises the members of axes.

    `needs` names the amendments or rule sets that it builds on.
    """

    def __init__(self, summary: str, needs: str | Iterable[str] = ()) -> None:
        super().__init__()
        self.summary, self.source_line = summary, caller()
        self.needs = tuple(map(str.strip, needs.split("+") if isinstance(needs, str) else needs))
        self.edits: list[Edit] = []
        # For a private amendment, the content of its file.
        self.code = b""

    def is_same_as(self, other: Amendment) -> bool:
        """Whether two amendments are the same object, or came from files with the same content."""
        return self is other or bool(self.code and self.code == other.code)

    def replace(
        self, title: str | None = None, **options: Unpack[Options]
    ) -> Callable[[Rule], Rule]:
        """Returns a decorator that makes a function the new rule of the table with its name.

        The table keeps its number, and whatever else is not given here. A parameter called
        `previous` gets the formula being replaced.
        """
        if callable(title):
            raise RuleError("write @amendment.replace() with its brackets")

        def declare(rule: Rule) -> Rule:
            def change(draft: Draft) -> None:
                old = draft.existing(rule.__name__)
                draft.definitions[old.name] = replace(
                    old,
                    rule=rule,
                    title=title or old.title,
                    purpose=purpose_of(rule) or old.purpose,
                    previous=old,
                    author=draft.author,
                    is_as_cited="cites" in options,
                    **options,
                )

            self.edits.append(
                Edit(f"table {rule.__name__}", source_line_of(rule), change, rule.__name__)
            )
            return rule

        return declare

    def remove(self, name: str) -> None:
        """Takes out a table that nothing uses any more."""

        def change(draft: Draft) -> None:
            del draft.definitions[draft.existing(name).name]

        self.edits.append(Edit(f"table {name}", caller(), change, name))

    def revise(self, axis: Axis[Member]) -> Callable[[Reviser[Member]], Reviser[Member]]:
        """Returns a decorator for a function that takes an axis's members and returns new ones.

        Every view of the axis, and every table that runs over it, gets the new members.
        """

        def declare(reviser: Reviser[Member]) -> Reviser[Member]:
            subject, source_line = f"the axis of {axis.name}", source_line_of(reviser)

            def revise(members: Sequence[Member]) -> list[Member]:
                with blaming(subject, source_line):
                    revised = list(reviser(members))
                    if axis.root.closed and set(map(str, revised)) - set(map(str, members)):
                        raise RuleError(f"nothing can be added to it, since {axis.root.closed}")
                    _refuse_bare_labels(members, revised)
                    if len(set(map(str, revised))) < len(revised):
                        raise RuleError("a label is on it twice")
                    return revised

            def change(draft: Draft) -> None:
                draft.revisions.setdefault(axis, []).append(revise)
                if axis.root.closed:
                    # Revise the axis now, to refuse a new member before a table fails on it.
                    draft.members().of(axis)

            self.edits.append(Edit(subject, source_line, change, axis=axis))
            return reviser

        return declare

    def optional(self, name: str, labels: Mapping[str, str | None]) -> None:
        """Lets data files lack rows or columns of an input table.

        Each label maps to the row whose figures it then takes, or to None to stay empty.
        """

        def change(draft: Draft) -> None:
            old = draft.existing(name)
            reading = old.reading._replace(optional={**old.reading.optional, **labels})
            draft.definitions[name] = replace(old, reading=reading)

        self.edits.append(Edit(f"table {name}", caller(), change, name))

    def spellings(self, labels: Mapping[str, str]) -> None:
        """Lets data files give rows other labels, in any table. Each maps to the rules' label."""
        self.edits.append(Edit("", caller(), lambda draft: draft.spellings.update(labels)))

    @property
    def is_empty(self) -> bool:
        return not (self.edits or self.definitions)

    def apply(self, draft: Draft) -> None:
        """Makes this amendment's edits to a draft, and then adds its new tables."""
        for change in self.edits:
            with blaming(change.subject, change.source_line):
                change.make(draft)
        for definition in self.definitions:
            draft.add(definition)


def _refuse_bare_labels(members: Sequence[object], revised: Sequence[object]) -> None:
    """Refuses a plain label or number on an axis whose members are objects.

    The rules ask each member what it is, which a name alone cannot say.
    """
    if members and not any(isinstance(member, str) for member in members):
        kind = type(members[0]).__name__
        for member in revised:
            if isinstance(member, str | int | float | tuple | list | dict | None) and not (
                isinstance(member, type(members[0]))
            ):
                raise RuleError(
                    f"{member!r} is not a {kind}, as the others are. Make it from one that it "
                    "is like, with dataclasses.replace(other, name=...)"
                )


class Texts(NamedTuple):
    """Wording that depends on which tables a model has."""

    # The purpose of each sheet and of each table, by name.
    sheets: Mapping[str, str] = {}
    tables: Mapping[str, str] = {}
    # By a table's name and then a column's label: a few words to go above that heading.
    captions: Mapping[str, Mapping[str, str]] = {}


class Reports(Amendment):
    """The amendment that adds the reports. It comes after the revision tag, and moves no price."""

    def __init__(
        self,
        sheets: Sequence[Sheet] = (),
        headlines: str = "",
        main_sheets: Sequence[str] = (),
        texts: Callable[[Collection[str], Members], Texts] = lambda *_: Texts(),
        published: Collection[str] = (),
        superseded: Mapping[str, Declarations] | None = None,
    ) -> None:
        """Makes the reports, whose sheets come after the methodology's sheets.

        Index repeats the table named by `headlines`, and links first to the `main_sheets`.
        `published` names the reports that users publish from, where any fault is serious.
        `superseded` holds old forms of published tables, by the last release that wrote each form.
        """
        super().__init__("Checks and reports.")
        self.sheets, self.headlines, self.main_sheets = sheets, headlines, main_sheets
        self.texts, self.published, self.superseded = texts, published, superseded or {}
        self.definitions += [definition for sheet in sheets for definition in sheet.definitions]

    def revise(self, axis: object) -> NoReturn:
        """Refuses to revise any axis, since that could move a price."""
        raise RuleError("a report cannot revise an axis, since prices run over them")
