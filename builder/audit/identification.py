"""Finds the installed rules that a workbook's revision tag names."""

from collections.abc import Iterator
from typing import NamedTuple

from builder.binding.core import Core, core_of
from builder.binding.model import Model, model_of
from builder.errors import unreadable
from builder.files.xlsx.book import Book
from builder.language.methodology import Methodology
from builder.language.rule_sets import RuleSet, recorded_rules
from builder.workbook.description import Description
from builder.workbook.stored_description import (
    EDITION_LABEL,
    RULES_LABEL,
    TAG_LABEL,
    beside_label,
    read_description,
)


class Identity(NamedTuple):
    """What a workbook says that it is, and the model with that tag if there is one at hand."""

    tag: str
    rules: str
    edition: int
    description: Description | None
    model: Model | None
    # The model of the rules that the user named, if the workbook is not of those.
    mismatch: Model | None


def identify(book: Book, methodology: Methodology, typed: RuleSet | None = None) -> Identity:
    """Reads what a workbook says that it is, and finds the model that has its revision tag.

    The name of its rules only says where to look. It is the tag that has to match.
    """
    description = read_description(book)
    tags, names = [beside_label(book, TAG_LABEL)], [beside_label(book, RULES_LABEL)]
    if description:
        tags.append(description.tag)
        names.append(" against ".join(filter(None, [description.rules, description.against])))
    if not (description or all([*tags, *names])):
        raise unreadable(
            book.file, "it is not one of our workbooks: it has no revision tag and no description."
        )
    named = typed and model_of(typed)
    edition = description.edition if description else _edition_on_index(book)
    is_known = 1 <= edition <= methodology.newest_edition
    for tag in filter(None, tags if is_known else ()):
        for core in _candidates(methodology, list(filter(None, names)), typed):
            if core.tag == tag:
                model = model_of(core.rules, core.against, edition)
                return Identity(
                    tag=tag,
                    rules=model.name,
                    edition=edition,
                    description=description,
                    model=model,
                    mismatch=_unless_a_side(named, model),
                )
    tag, name = next(filter(None, tags)), next(filter(None, names))
    return Identity(
        tag=tag,
        rules=name,
        edition=edition,
        description=description,
        model=None,
        mismatch=named if is_known else None,
    )


def _edition_on_index(book: Book) -> int:
    stated = (beside_label(book, EDITION_LABEL) or "").removesuffix(".0")
    return int(stated) if stated.isdecimal() and len(stated) < 5 else 1


def _unless_a_side(named: Model | None, model: Model) -> Model | None:
    """The named model, unless it is this one or either side of this comparison."""
    tags = (core_of(rules).tag for rules in (model.rules, model.against) if rules)
    return named if named and named.tag not in tags else None


def _candidates(
    methodology: Methodology, names: list[str], typed: RuleSet | None
) -> Iterator[Core]:
    for name in [*names, methodology.default, methodology.base, *methodology.bundles]:
        first, _, second = name.partition(" against ")
        rules, against = (recorded_rules(methodology, side) for side in (first, second))
        # Rules that the user typed stand in for a side that has a private amendment.
        rules, against = rules or typed, (against or typed) if second else None
        if rules and (against or not second):
            yield core_of(rules, against)
    if typed:
        yield core_of(typed)
