"""Matches files to areas, by the company that each states. Names of files only settle a doubt."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path

from builder.errors import InputError, Problem, quoted
from builder.labels import plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile


@dataclass(frozen=True)
class Mispaired(Problem):
    """A warning that an area is given twice, or is compared with another company."""

    # The same without the names of files, for a paper.
    for_readers: str = field(default="", kw_only=True)


def company_in(path: Path | None) -> str:
    """Returns the company that a file states, or "" if it states none or cannot be read."""
    with suppress(InputError):
        return " ".join(DataFile(path).identity[0].split())
    return ""


def area_of(path: Path | None) -> str:
    """Names a file's area by its company. Only a file that states none goes by its own name."""
    return company_in(path) or quoted(path.stem if path else "")


def files_by_area(
    old: Sequence[Path], new: Sequence[Path] | None
) -> tuple[list[list[Path]], list[Problem]]:
    """Gives each area's file, or with `new` its earlier and later ones, and what is amiss.

    A file with no partner gets an error, and is left out. One area given twice gets a warning.
    """

    company = cache(company_in)

    def is_alike(one: Path, other: Path) -> bool:
        return bool(company(one)) and plain(company(one)) == plain(company(other))

    def is_akin(one: Path, other: Path) -> bool:
        return is_same_company(company(one), company(other))

    def has_its_name(one: Path, other: Path) -> bool:
        return plain(one.stem) == plain(other.stem)

    problems: list[Problem] = [
        Mispaired(
            False,
            str(path),
            f"it is for {quoted(company(path))}, as {first} is, so that area counts twice.",
            for_readers=f"{company(path)} is given twice, and so counts twice.",
        )
        for side in (old, new or ())
        for n, path in enumerate(side)
        if (first := next((other for other in side[:n] if is_alike(other, path)), None))
    ]
    if new is None:
        return [[path] for path in old], problems
    pairs: dict[Path, Path] = {}
    for tests in (
        [is_alike, has_its_name],
        [is_alike],
        [is_akin, has_its_name],
        [is_akin],
        [has_its_name],
    ):
        free = product(
            (a for a in old if a not in pairs), [b for b in new if b not in pairs.values()]
        )
        found = [(a, b) for a, b in free if all(test(a, b) for test in tests)]
        pairs.update((a, b) for a, b in found if sum(a == c or b == d for c, d in found) == 1)
    for a, b in pairs.items():
        if company(a) and company(b) and not is_akin(a, b):
            message = (
                f"it is for {quoted(company(b))}, but is compared with {a}, which has its name "
                f"and is for {quoted(company(a))}."
            )
            said = f"{company(b)} is compared with {company(a)}, which may be another company."
            problems.append(Mispaired(False, str(b), message, for_readers=said))
    message = "no one file {} has its company or its name, so it is left out. Rename one to match."
    lone = [(a, "after --after-data") for a in old if a not in pairs]
    lone += [(b, "before --after-data") for b in new if b not in pairs.values()]
    problems += [Problem(True, str(path), message.format(side)) for path, side in lone]
    return [[a, pairs[a]] for a in old if a in pairs], problems
