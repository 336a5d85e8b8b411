"""The labelled axes that tables run over."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Generic, TypeVar

from builder.errors import RuleError

Member = TypeVar("Member")
Revision = Callable[[Sequence[Any]], Iterable[Any]]


class Divider(str):
    """A row that has a label and never a figure."""


class Axis(Generic[Member]):
    """An ordered list of members, each known by `str(member)` and shown by its caption.

    A view of an axis lines up with it by those keys. Views are worked out only when a model
    is put together, so they follow an amendment that revises the members.
    """

    def __init__(
        self, name: str, members: Iterable[Member] = (), caption: Callable[[Member], str] = str
    ) -> None:
        self.name = name
        self.caption = caption
        # If no amendment may add a member, the reason.
        self.closed = ""
        self.root: Axis[Any] = self
        self.parent: Axis[Any] | None = None
        fixed_members = tuple(members)
        self.derive: Revision = lambda _: fixed_members

    def view(
        self,
        name: str,
        derive: Callable[[Sequence[Member]], Iterable[Any]],
        caption: Callable[[Any], str] | None = None,
    ) -> Axis[Any]:
        """Returns a view of this axis, whose members `derive` may reorder, add to or leave out."""
        view: Axis[Any] = Axis(name, caption=caption or self.caption)
        view.root, view.parent, view.derive = self.root, self, derive
        return view

    def where(self, name: str, test: Callable[[Member], bool]) -> Axis[Member]:
        """Returns a view of this axis with only the members that pass a test."""
        return self.view(name, lambda members: filter(test, members))

    def captioned(self, caption: Callable[[Member], str]) -> Axis[Member]:
        """Returns a view of this axis with the same members under other headings."""
        return self.view(self.name, tuple, caption)

    def grouped(self, name: str, derive: Callable[[Sequence[Member]], Iterable[Any]]) -> Axis[Any]:
        """Returns a new axis whose members are derived from these, such as the groups they form.

        Unlike a view, the new axis does not line up with this one.
        """
        groups: Axis[Any] = Axis(name)
        groups.parent, groups.derive = self, derive
        return groups

    def link(self, words: str, target: Axis[Any], follow: Callable[[Member], object]) -> Link:
        """Returns a link from each member here to the member of `target` that `follow` gives."""
        return Link(words, self, target, lambda members: {str(m): str(follow(m)) for m in members})

    def next(self, words: str) -> Link:
        """Returns a link from each member of this axis to the member after it."""
        return Link(words, self, self, lambda members: dict(pairwise(map(str, members))))


class Link:
    """Picks a member of `target` for each member of `source`."""

    def __init__(
        self,
        words: str,
        source: Axis[Any],
        target: Axis[Any],
        keys: Callable[[Sequence[Any]], dict[str, str]],
    ) -> None:
        self.words, self.source, self.target, self.keys = words, source, target, keys


class Pairs:
    """Two axes down one side of a table: those pairs of members that pass a test."""

    def __init__(
        self,
        name: str,
        first: Axis[Any],
        second: Axis[Any],
        where: Callable[[Any, Any], bool] = lambda first, second: True,
    ) -> None:
        self.name, self.first, self.second, self.where = name, first, second, where


# A table's rows, or its columns. A plain string labels a single row or column, with no axis.
Edge = Axis[Any] | Pairs | str


class Span:
    """A table's rows, or its columns, with their members, keys and labels worked out."""

    def __init__(
        self,
        dimensions: Sequence[Axis[Any]],
        members: list[tuple[Any, ...]],
        labels: list[str],
        keys: list[tuple[str, ...]] | None = None,
    ) -> None:
        self.dimensions = tuple(dimensions)
        self.members = members
        self.labels = labels
        self.keys = keys or [tuple(map(str, member)) for member in members]
        self.positions = {key: position for position, key in enumerate(self.keys)}
        self._offsets: dict[int, dict[object, int]] = {}
        self.dividers = {i for i, m in enumerate(members) if m and isinstance(m[0], Divider)}
        for names in (labels, self.keys):
            if len(set(names)) < len(names):
                repeated = next(labels[i] for i, name in enumerate(names) if name in names[:i])
                raise RuleError(f'the label "{repeated}" is on an axis twice')

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def keys_by_dimension(self) -> list[list[str]]:
        """For each dimension, its key at every position."""
        return [[key[n] for key in self.keys] for n in range(len(self.dimensions))]

    def offsets(self, step: int) -> dict[object, int]:
        """Returns a map from each key to its position times `step`.

        If the span has one dimension, each key is plain text and not a tuple.
        """
        if step not in self._offsets:
            bare = [key[0] if len(key) == 1 else key for key in self.keys]
            self._offsets[step] = {key: n * step for n, key in enumerate(bare)}
        return self._offsets[step]


class Members:
    """The members of every axis under one rule set."""

    def __init__(self, revisions: Mapping[Axis[Any], Sequence[Revision]] | None = None) -> None:
        self._revisions = revisions or {}
        self._members: dict[Axis[Any], tuple[Any, ...]] = {}
        self._spans: dict[Edge, Span] = {}
        self._links: dict[Link, dict[str, str]] = {}
        self._revised_away: dict[Axis[Any], set[str]] = {}

    def of(self, axis: Axis[Member]) -> tuple[Member, ...]:
        """Returns an axis's members, after every amendment's revisions."""
        if axis not in self._members:
            members = tuple(axis.derive(self.of(axis.parent) if axis.parent else ()))
            for revise in self._revisions.get(axis, ()):
                self._revised_away.setdefault(axis, set()).update(map(str, members))
                members = tuple(revise(members))
            self._members[axis] = members
        return self._members[axis]

    def ever_had(self, axis: Axis[Any], key: str) -> bool:
        """Whether the axis has this member, or had it until an amendment took it away."""
        return key in map(str, self.of(axis)) or key in self._revised_away.get(axis, ())

    def follow(self, link: Link) -> dict[str, str]:
        """Returns a map from each key of a link's source to the key that the link leads to."""
        if link not in self._links:
            self._links[link] = link.keys(self.of(link.source))
        return self._links[link]

    def span(self, side: Edge) -> Span:
        """Works out the members and labels of a table's rows, or of its columns."""
        if side not in self._spans:
            self._spans[side] = self._resolve(side)
        return self._spans[side]

    def _resolve(self, side: Edge) -> Span:
        if isinstance(side, str):
            return Span((), [()], [side])
        if isinstance(side, Axis):
            members = self.of(side)
            return Span([side.root], [(m,) for m in members], [side.caption(m) for m in members])
        first, second = side.first, side.second
        outer, inner = self.span(first), self.span(second)
        pairs = [
            (m, n)
            for m, (a,) in enumerate(outer.members)
            for n, (b,) in enumerate(inner.members)
            if side.where(a, b)
        ]
        return Span(
            [first.root, second.root],
            [outer.members[m] + inner.members[n] for m, n in pairs],
            [f"{outer.labels[m]}, {inner.labels[n]}" for m, n in pairs],
            [outer.keys[m] + inner.keys[n] for m, n in pairs],
        )
