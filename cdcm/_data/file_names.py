"""Shortens file paths for pages and workbooks, since those are sent to other companies."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from builder.errors import Problem


class ShortNames(dict[str, str]):
    """Maps each file's path to its name, with just enough folders to tell it from the others."""

    def __init__(self, paths: Iterable[str]) -> None:
        parts = {path: PurePath(path).parts for path in paths}
        for path, path_parts in parts.items():
            others = [other_parts for other_parts in parts.values() if other_parts != path_parts]
            lengths = range(1, len(path_parts))
            enough = next(
                (n for n in lengths if all(x[-n:] != path_parts[-n:] for x in others)),
                len(path_parts),
            )
            self[path] = PurePath(*path_parts[-enough:]).as_posix()

    def __missing__(self, name: str) -> str:
        return name

    def of(self, problems: Iterable[Problem]) -> list[Problem]:
        """Returns copies of the problems, with each file's path replaced by its short name."""
        return [replace(problem, file=self[problem.file]) for problem in problems]
