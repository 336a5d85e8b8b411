"""A rule set: the base rules plus amendments, named as users name them."""

from __future__ import annotations

import ast
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from builder.errors import RuleError
from builder.graphs import reachable
from builder.labels import listed, suggestion
from builder.language.amendment import Amendment, Draft
from builder.language.axes import Axis
from builder.language.blame import blaming, rule_error
from builder.language.methodology import Methodology

AUTO, _PRIVATE = "auto", ".py"


# The names of the amendments in a rule set, for a check that depends on which those are.
AMENDMENTS: Axis[str] = Axis("amendments")


class RuleSet(NamedTuple):
    """A methodology's base rules, with some amendments."""

    methodology: Methodology
    # Named amendments, in the order applied: the built-in ones, then those from users' files.
    amendments: tuple[tuple[str, Amendment], ...]
    # True if the user asked for "auto", and the amendments for the file's year are not yet added.
    is_auto: bool = False

    @property
    def names(self) -> list[str]:
        """The names of its amendments, in the order applied."""
        return [name for name, _ in self.amendments]

    @property
    def name(self) -> str:
        """The shortest name for these rules: a base or a bundle, with any others joined by +."""
        method, names = self.methodology, self.names
        spellings = [
            [start, *(name for name in names if name not in covered)]
            for start in (method.base, method.default, *method.bundles)
            if (covered := set(_amendment_names(method, start))) <= set(names)
        ]
        shortest = min(spellings, key=len)
        return "+".join(shortest)

    @property
    def private(self) -> list[tuple[str, Amendment]]:
        """The amendments from users' own files."""
        return [pair for pair in self.amendments if pair[0] not in self.methodology.amendments]

    @property
    def private_summaries(self) -> dict[str, str]:
        """The summary of each amendment from a user's own file, by the file's name."""
        return {name: amendment.summary for name, amendment in self.private}

    @property
    def without_private(self) -> RuleSet:
        """The same rules without the amendments from users' own files."""
        return self.having(pair for pair in self.amendments if pair not in self.private)

    def needed_by(self, amendment: Amendment) -> set[str]:
        """Returns the names of all the amendments that an amendment builds on, directly or not."""
        known = {**self.methodology.amendments, **dict(self.amendments)}

        def needs(other: Amendment | None) -> list[str]:
            named = other.needs if other else ()
            return [name for need in named for name in _amendment_names(self.methodology, need)]

        return reachable(needs(amendment), lambda name: needs(known.get(name)))

    def unmet_need(self) -> str | None:
        """Returns a message if an amendment needs another that does not come before it, or None."""
        known = self.methodology.amendments
        for n, (name, amendment) in enumerate(self.amendments):
            lacking = self.needed_by(amendment) - set(self.names[:n])
            if unknown := sorted(lacking - known.keys()):
                return f"{name} needs {listed(unknown)}, which is neither ours nor named before it."
            if lacking:
                wanted = {need for _, other in self.amendments for need in self.needed_by(other)}
                whole = self.having(
                    [*self.amendments, *(p for p in known.items() if p[0] in wanted)]
                )
                missing = listed([other for other in known if other in lacking])
                return f"{name} needs {missing}, which {self.name} lacks. Try {whole.name}."
        return None

    def having(self, amendments: Iterable[tuple[str, Amendment]]) -> RuleSet:
        """Returns a rule set with just these amendments, put in the order in which they apply."""
        order = list(self.methodology.amendments)
        chosen = dict(amendments)
        names = sorted(chosen, key=lambda name: order.index(name) if name in order else len(order))
        return self._replace(amendments=tuple((name, chosen[name]) for name in names))

    def draft(self) -> Draft:
        """Applies the amendments to the base rules, and returns the definitions that result."""
        if self.is_auto:
            raise RuleError(
                f"{AUTO} takes the rules of a data file's year, and here there is none."
            )
        if unmet := self.unmet_need():
            raise RuleError(unmet)
        reserved = {definition.number for definition in self.methodology.declared}
        draft = Draft(revisions={AMENDMENTS: [lambda _: self.names]}, reserved=reserved)
        for sheet in self.methodology.sheets:
            for definition in sheet.definitions:
                draft.add(definition)
        for name, amendment in self.amendments:
            draft.author = name
            amendment.apply(draft)
        return draft


def typed_rules(methodology: Methodology, text: str) -> RuleSet:
    """Returns the rule set that a user typed, as names and paths joined by +.

    Any Python file that the text names is run, to get its amendment.
    """
    chosen: dict[str, Amendment] = {}
    pieces = list(_pieces(text))
    for piece in pieces:
        if piece.lower().endswith(_PRIVATE):
            name = Path(piece).name
            if name in chosen:
                raise RuleError(f'"{text}" names two files called {name}. Rename one.')
            chosen[name] = _amendment_in(Path(os.path.expanduser(piece)))
        elif piece.lower() != AUTO:
            chosen.update(_amendments_named(methodology, piece))
    return RuleSet(methodology, (), AUTO in map(str.lower, pieces)).having(chosen.items())


def recorded_rules(methodology: Methodology, text: str) -> RuleSet | None:
    """Returns the rule set that a data file names, or None unless it is all built in and complete.

    Unlike `typed_rules`, this never runs a Python file that the text names.
    """
    try:
        pairs = [
            pair for piece in text.split("+") for pair in _amendments_named(methodology, piece)
        ]
    except RuleError:
        return None
    rules = RuleSet(methodology, ()).having(pairs)
    return None if rules.unmet_need() else rules


def _pieces(text: str) -> Iterator[str]:
    """Yields the names and paths that are joined by + in the text."""
    pieces = [piece.strip() for piece in text.split("+")]
    while pieces:
        # A path may have a plus sign in it.
        runs = ("+".join(pieces[:n]) for n in range(1, len(pieces) + 1))
        path = next((r for r in runs if r.endswith(_PRIVATE) and Path(r).is_file()), pieces[0])
        del pieces[: path.count("+") + 1]
        yield path


def _amendments_named(methodology: Methodology, piece: str) -> list[tuple[str, Amendment]]:
    """Returns the amendments that a built-in name stands for, or raises RuleError if unknown."""
    meanings = [methodology.base, *methodology.amendments, *methodology.bundles]
    if piece.lower() not in meanings:
        raise RuleError(
            f'There are no rules called "{piece}".{suggestion(piece, meanings)} '
            f"Join any of {listed(meanings)} with +, or add the path of a {_PRIVATE} file."
        )
    return [
        (name, methodology.amendments[name])
        for name in _amendment_names(methodology, piece.lower())
    ]


def _amendment_names(methodology: Methodology, name: str) -> list[str]:
    """Returns the names of the amendments that a name stands for, with bundles expanded."""
    if name in methodology.bundles:
        return [
            a for part in methodology.bundles[name] for a in _amendment_names(methodology, part)
        ]
    return [] if name == methodology.base else [name]


def _amendment_in(path: Path) -> Amendment:
    """Runs a user's Python file, and returns the one amendment that it defines."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise RuleError(f"{path}: cannot read this amendment: {error.strerror}.") from error
    names: dict[str, object] = {"__name__": "__amendment__", "__file__": str(path)}
    with blaming("", (str(path), 1)):
        tree = ast.parse(_decoded(source), str(path))
        exec(compile(tree, str(path), "exec"), names)
    _refuse_second_amendment(tree, path)
    found = {value for value in names.values() if isinstance(value, Amendment)}
    if len(found) != 1:
        raise RuleError(
            f"{path}: found {len(found)} amendments. The file must have one line like "
            'amendment = Amendment("What it does, in a sentence.")'
        )
    if (amendment := found.pop()).is_empty:
        raise RuleError(
            f"{path}: it changes nothing. Put @amendment.replace() or @amendment.table(...) "
            "above each function."
        )
    amendment.code = source
    return amendment


def _refuse_second_amendment(tree: ast.Module, path: Path) -> None:
    """Refuses a file that makes a second amendment, which could take the first one's place."""
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    lines = sorted(c.lineno for c in calls if ast.unparse(c.func).rpartition(".")[2] == "Amendment")
    if len(lines) > 1:
        message = (
            f"it makes a second amendment, after that of line {lines[0]}. "
            "Keep one, or give each a file of its own"
        )
        raise rule_error("", (str(path), lines[1]), message)


def _decoded(source: bytes) -> str:
    """Decodes an amendment's file, which Notepad may have saved as UTF-16 or Windows-1252."""
    try:
        return source.decode("utf-16" if source[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return source.decode("cp1252")
