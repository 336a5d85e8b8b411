"""An amendment: a small overlay on a set of rules."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from typing_extensions import Unpack

from builder.errors import RuleError
from builder.labels import suggestion
from builder.language.axes import Axis, Members, Revision
from builder.language.blame import blaming, place_of
from builder.language.definition import Declarations, Definition, Options, Rule, purpose_of

Member = TypeVar("Member")
Reviser = Callable[[Sequence[Member]], Iterable[Member]]


@dataclass
class Draft:
    """The definitions and axes of a rule set, as amendments leave them."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    revisions: dict[Axis[Any], list[Revision]] = field(default_factory=dict)
    _claims: dict[int | str, Definition] = field(default_factory=dict)

    def members(self) -> Members:
        return Members(self.revisions)

    def add(self, definition: Definition) -> None:
        with blaming(*definition.culprit):
            if not isinstance(definition.number, int):
                raise RuleError("a table's number must be a whole number")
            claims: list[int | str] = [definition.number, definition.name, *definition.parts]
            for claim in claims:
                other = self._claims.setdefault(claim, definition)
                if other is not definition and other.name in self.definitions:
                    raise RuleError(f"{claim} is taken by table {other.number} ({other.name})")
                self._claims[claim] = definition
        self.definitions[definition.name] = definition

    def existing(self, name: str) -> Definition:
        if name not in self.definitions:
            raise RuleError(
                f"there is no such table to change.{suggestion(name, self.definitions)}"
            )
        return self.definitions[name]


class Amendment(Declarations):
    """Adds, replaces or removes tables by name, and revises the members of axes."""

    def __init__(self, summary: str) -> None:
        super().__init__()
        self.summary = summary
        self._changes: list[tuple[str, tuple[str, int], Callable[[Draft], None]]] = []

    def replace(
        self, title: str | None = None, **options: Unpack[Options]
    ) -> Callable[[Rule], Rule]:
        """Gives a new formula to the table that the function is named after.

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
                    **options,
                )

            self._changes.append((f"table {rule.__name__}", place_of(rule), change))
            return rule

        return declare

    def remove(self, name: str) -> None:
        """Takes out a table that nothing uses any more."""

        def change(draft: Draft) -> None:
            del draft.definitions[draft.existing(name).name]

        self._changes.append((f"table {name}", _caller(), change))

    def revise(self, axis: Axis[Member]) -> Callable[[Reviser[Member]], Reviser[Member]]:
        """Passes an axis's members through the function. Every view and table follows."""

        def declare(reviser: Reviser[Member]) -> Reviser[Member]:
            subject, place = f"the axis of {axis.name}", place_of(reviser)

            def revise(members: Sequence[Member]) -> list[Member]:
                with blaming(subject, place):
                    revised = list(reviser(members))
                    if len(set(map(str, revised))) < len(revised):
                        raise RuleError("a label is on it twice")
                    return revised

            self._changes.append(
                (subject, place, lambda draft: draft.revisions.setdefault(axis, []).append(revise))
            )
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

        self._changes.append((f"table {name}", _caller(), change))

    @property
    def is_empty(self) -> bool:
        return not (self._changes or self.definitions)

    def apply(self, draft: Draft) -> None:
        for subject, place, change in self._changes:
            with blaming(subject, place):
                change(draft)
        for definition in self.definitions:
            draft.add(definition)


def _caller() -> tuple[str, int]:
    shape = sys._getframe(2)
    return shape.f_code.co_filename, shape.f_lineno
