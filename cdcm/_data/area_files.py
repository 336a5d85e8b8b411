"""Finds each area's later file, for a study that has a file for each side."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from builder.errors import InputError, Problem
from builder.labels import plain
from cdcm._data.companies import is_same_company
from cdcm._data.data_file import DataFile


def paired_files(
    old: Sequence[Path], new: Sequence[Path]
) -> tuple[list[tuple[Path, Path]], list[Problem]]:
    """Pairs each earlier file with a later one, by file name or else by company.

    It also returns an error for each file that has no one match.
    """

    @cache
    def company(path: Path) -> str:
        with suppress(InputError):
            return DataFile(path).identity[0]
        return ""

    tests: list[Callable[[Path, Path], bool]] = [
        lambda a, b: plain(a.stem) == plain(b.stem),
        lambda a, b: bool(company(a)) and plain(company(a)) == plain(company(b)),
        lambda a, b: is_same_company(company(a), company(b)),
    ]
    pairs: dict[Path, Path] = {}
    for is_match in tests:
        unpaired = [b for b in new if b not in pairs.values()]
        matches = [(a, b) for a in old if a not in pairs for b in unpaired if is_match(a, b)]
        pairs.update((a, b) for a, b in matches if sum(a == c or b == d for c, d in matches) == 1)
    message = "no one file {} has its name or its company, so it is left out. Rename one to match."
    lone = [(a, "after --after-data") for a in old if a not in pairs]
    lone += [(b, "before --after-data") for b in new if b not in pairs.values()]
    problems = [Problem(True, str(path), message.format(side)) for path, side in lone]
    return [(a, pairs[a]) for a in old if a in pairs], problems
