"""Finds the installed rules that a workbook's revision tag names."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from builder.binding.core import Core, core_of
from builder.binding.model import Model, model_of
from builder.binding.review import Review
from builder.errors import RuleError, unreadable
from builder.files.xlsx.book import Book
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, recorded_rules
from builder.workbook.description import LATER_EDITION
from builder.workbook.stored_description import (
    RELEASE_LABEL,
    RULES_LABEL,
    TAG_LABEL,
    Stored,
    beside_label,
    read_stored,
    refuse_if_later,
)

_EDITIONS = {"2": 2, "3": 3}


class Identity(NamedTuple):
    """The tag, rules and release that a workbook states, and any model that has that tag."""

    tag: str
    rules: str
    release: str
    edition: int
    stored: Stored | None
    model: Model | None
    # The rules that the user named, if the workbook was built with different ones.
    mismatch: Core | None


def identify(
    book: Book, methodology: Methodology, named: RuleSet | None, against: RuleSet | None
) -> Identity:
    """Reads a workbook's tag, rules and release, and finds the model that has that tag.

    The stated name of the rules only guides the search, since it is the tag that must match. Raises
    `InputError` if the file is not one of our workbooks.
    """
    tag, name, release, edition = (
        beside_label(book, label) or ""
        for label in (TAG_LABEL, RULES_LABEL, RELEASE_LABEL, "Edition")
    )
    tags, names, number = [tag], [name], LATER_EDITION if release else _EDITIONS.get(edition, 1)
    if stored := read_stored(book):
        about = stored.description
        tags, names = [*tags, about.tag], [*names, about.name]
        release, number = about.release, about.edition
    elif not (tag and name):
        refuse_if_later(book)
        raise unreadable(
            book.file, "it is not one of our workbooks: it has no revision tag and no description."
        )
    tags, names = list(filter(None, tags)), list(filter(None, names))
    cores = (c for t in tags for c in _candidates(methodology, names, named, against) if c.tag == t)
    core = next(cores, None)
    sides = [recorded_rules(methodology, side) for side in names[0].split(" against ")]
    # With a private amendment on each side, one file alone cannot give the tag.
    lacks_a_side = core is None and sides == [None, None] and not (named and against)
    return Identity(
        tag=core.tag if core else tags[0],
        rules=core.name if core else names[0],
        release=release,
        edition=number,
        stored=stored,
        model=model_of(core.rules, core.against, Review.among(book.sheet_names)) if core else None,
        mismatch=None if lacks_a_side else _mismatch(core, named, against),
    )


def _mismatch(core: Core | None, named: RuleSet | None, against: RuleSet | None) -> Core | None:
    """Returns the core of any rules that the user named but the workbook lacks, or else None."""
    tags = [core_of(side).tag for side in (core.rules, core.against) if side] if core else []
    if named and core_of(named).tag not in (tags[:1] if against else tags):
        return core_of(named)
    return core_of(against) if against and core_of(against).tag not in tags[1:] else None


def _candidates(
    methodology: Methodology, names: list[str], named: RuleSet | None, against: RuleSet | None
) -> Iterator[Core]:
    """Yields each core that might have a workbook's tag, starting with the stated `names`."""
    for name in [*names, methodology.default, methodology.base, *methodology.bundles]:
        first, _, second = name.partition(" against ")
        # Rules that the user named stand in for a side that has a private amendment.
        later = recorded_rules(methodology, first) or named
        earlier = (recorded_rules(methodology, second) or against or named) if second else None
        if later and (earlier or not second):
            with suppress(RuleError):
                yield core_of(later, earlier)
    if named:
        with suppress(RuleError):
            yield core_of(named, against)
