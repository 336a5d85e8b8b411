"""Matches files to areas, by the company that each states. Names of files only settle a doubt."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path

from builder.errors import InputError, Problem, quoted
from builder.labels import plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile


def files_by_area(
    old: Sequence[Path], new: Sequence[Path] | None
) -> tuple[list[list[Path]], list[Problem]]:
    """Gives each area's file, or with `new` its earlier and later ones, and what is amiss.

    A file with no partner gets an error, and is left out. One area given twice gets a warning.
    """

    @cache
    def identity(path: Path) -> tuple[str, ...]:
        with suppress(InputError):
            return DataFile(path).identity
        return "", ""

    def is_alike(one: Path, other: Path) -> bool:
        return bool(identity(one)[0]) and plain(identity(one)[0]) == plain(identity(other)[0])

    def is_akin(one: Path, other: Path) -> bool:
        return is_same_company(identity(one)[0], identity(other)[0])

    def has_its_name(one: Path, other: Path) -> bool:
        return plain(one.stem) == plain(other.stem)

    problems = [
        Problem(
            False,
            str(path),
            f"it is for {quoted(identity(path)[0])}, as {first} is, so that area counts twice.",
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
        if identity(a)[0] and identity(b)[0] and not is_akin(a, b):
            message = (
                f"it is for {quoted(identity(b)[0])}, but is compared with {a}, which has its name "
                f"and is for {quoted(identity(a)[0])}."
            )
            problems.append(Problem(False, str(b), message))
    message = "no one file {} has its company or its name, so it is left out. Rename one to match."
    lone = [(a, "after --after-data") for a in old if a not in pairs]
    lone += [(b, "before --after-data") for b in new if b not in pairs.values()]
    problems += [Problem(True, str(path), message.format(side)) for path, side in lone]
    return [[a, pairs[a]] for a in old if a in pairs], problems
