"""Matches files to areas by the company that each states, using file names only if in doubt."""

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

    # The same warning without file names, for use in a paper.
    for_readers: str = field(default="", kw_only=True)


def company_in(path: Path | None) -> str:
    """Returns the company that a file states, or "" if it states none or cannot be read."""
    with suppress(InputError):
        return " ".join(DataFile(path).identity[0].split())
    return ""


def area_of(path: Path | None) -> str:
    """Returns the name of a file's area: its company, or the file's name if it states none."""
    return company_in(path) or quoted(path.stem if path else "")


def files_by_area(
    old: Sequence[Path], new: Sequence[Path] | None
) -> tuple[list[list[Path]], list[Problem]]:
    """Returns a list of files for each area, and any problems in matching them.

    Each list is [old file], or [old file, new file] if `new` is given. A file with no partner gets
    an error, and is left out. An area given twice gets a warning.
    """

    company = cache(company_in)

    def has_same_company(one: Path, other: Path) -> bool:
        return bool(company(one)) and plain(company(one)) == plain(company(other))

    def has_similar_company(one: Path, other: Path) -> bool:
        return is_same_company(company(one), company(other))

    def has_same_file_name(one: Path, other: Path) -> bool:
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
        if (first := next((other for other in side[:n] if has_same_company(other, path)), None))
    ]
    if new is None:
        return [[path] for path in old], problems
    pairs: dict[Path, Path] = {}
    for tests in (
        [has_same_company, has_same_file_name],
        [has_same_company],
        [has_similar_company, has_same_file_name],
        [has_similar_company],
        [has_same_file_name],
    ):
        free = product(
            (a for a in old if a not in pairs), [b for b in new if b not in pairs.values()]
        )
        found = [(a, b) for a, b in free if all(test(a, b) for test in tests)]
        pairs.update((a, b) for a, b in found if sum(a == c or b == d for c, d in found) == 1)
    for a, b in pairs.items():
        if company(a) and company(b) and not has_similar_company(a, b):
            message = (
                f"it is for {quoted(company(b))}, but is compared with {a}, which has its name "
                f"and is for {quoted(company(a))}."
            )
            without_files = (
                f"{company(b)} is compared with {company(a)}, which may be another company."
            )
            problems.append(Mispaired(False, str(b), message, for_readers=without_files))
    message = "no one file {} has its company or its name, so it is left out. Rename one to match."
    lone = [(a, "after --after-data") for a in old if a not in pairs]
    lone += [(b, "before --after-data") for b in new if b not in pairs.values()]
    problems += [Problem(True, str(path), message.format(side)) for path, side in lone]
    return [[a, pairs[a]] for a in old if a in pairs], problems
