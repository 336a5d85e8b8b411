"""A rule set: the base rules plus amendments, named as users name them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from builder.errors import RuleError
from builder.labels import listed, suggestion
from builder.language.amendment import Amendment, Draft
from builder.language.blame import blaming
from builder.language.methodology import Methodology

_PRIVATE = ".py"


class RuleSet(NamedTuple):
    methodology: Methodology
    # In the order applied: the methodology's own in its order, then those from users' files.
    amendments: tuple[tuple[str, Amendment], ...]

    @property
    def name(self) -> str:
        method, names = self.methodology, [name for name, _ in self.amendments]
        for bundle, bundled in method.bundles.items():
            if set(bundled) <= set(names):
                return "+".join([bundle, *(name for name in names if name not in bundled)])
        return "+".join(names if names[:1] == [method.default] else [method.base, *names])

    def having(self, amendments: Iterable[tuple[str, Amendment]]) -> RuleSet:
        """The base rules with just these amendments."""
        order = list(self.methodology.amendments)
        chosen = dict(amendments)
        names = sorted(chosen, key=lambda name: order.index(name) if name in order else len(order))
        return self._replace(amendments=tuple((name, chosen[name]) for name in names))

    def toggled(self, name: str) -> RuleSet:
        """The same rules with one of the methodology's amendments added, or taken away."""
        others = [pair for pair in self.amendments if pair[0] != name]
        added = [(name, self.methodology.amendments[name])]
        return self.having(others if len(others) < len(self.amendments) else others + added)

    def draft(self) -> Draft:
        draft = Draft()
        for sheet in self.methodology.sheets:
            for definition in sheet.definitions:
                draft.add(definition)
        for _, amendment in self.amendments:
            amendment.apply(draft)
        return draft


def typed_rules(methodology: Methodology, text: str) -> RuleSet:
    """The rule set that a user typed. Any file that it names is run."""
    chosen: dict[str, Amendment] = {}
    for piece in _pieces(text):
        if piece.lower().endswith(_PRIVATE):
            name = Path(piece).name
            if name in chosen:
                raise RuleError(f'"{text}" names two files called {name}. Rename one.')
            chosen[name] = _amendment_in(Path(piece).expanduser())
        else:
            chosen.update(_named(methodology, piece))
    return RuleSet(methodology, ()).having(chosen.items())


def recorded_rules(methodology: Methodology, text: str) -> RuleSet | None:
    """The rule set that a file names, if all of it is installed. Nothing is ever run."""
    try:
        pairs = [pair for piece in text.split("+") for pair in _named(methodology, piece)]
    except RuleError:
        return None
    return RuleSet(methodology, ()).having(pairs)


def _pieces(text: str) -> Iterator[str]:
    pieces = [piece.strip() for piece in text.split("+")]
    while pieces:
        # A path may have a plus sign in it.
        runs = ("+".join(pieces[:n]) for n in range(1, len(pieces) + 1))
        path = next((r for r in runs if r.endswith(_PRIVATE) and Path(r).is_file()), pieces[0])
        del pieces[: path.count("+") + 1]
        yield path


def _named(methodology: Methodology, piece: str) -> list[tuple[str, Amendment]]:
    known = {methodology.base: (), **{n: (n,) for n in methodology.amendments}}
    meanings = {**known, **methodology.bundles}
    if piece.lower() not in meanings:
        raise RuleError(
            f'There are no rules called "{piece}".{suggestion(piece, meanings)} '
            f"Join any of {listed(list(meanings))} with +, or add the path of a {_PRIVATE} file."
        )
    return [(name, methodology.amendments[name]) for name in meanings[piece.lower()]]


def _amendment_in(path: Path) -> Amendment:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise RuleError(f"{path}: cannot read this amendment: {error.strerror}.") from error
    names: dict[str, object] = {"__name__": "__amendment__", "__file__": str(path)}
    with blaming("", (str(path), 1)):
        exec(compile(_decoded(source), str(path), "exec"), names)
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
    return amendment


def _decoded(source: bytes) -> str:
    """Notepad may save a file as UTF-16 or Windows-1252, which Python would refuse."""
    try:
        return source.decode("utf-16" if source[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return source.decode("cp1252")
