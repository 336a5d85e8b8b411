"""Names files on pages and in workbooks, which go to other companies."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from builder.errors import Problem


class ShortNames(dict[str, str]):
    """Maps each file's path to as little of its ending as tells it from the others."""

    def __init__(self, paths: Iterable[str]) -> None:
        parts = {path: PurePath(path).parts for path in paths}
        for path, own in parts.items():
            others = [theirs for theirs in parts.values() if theirs != own]
            lengths = range(1, len(own))
            enough = next((n for n in lengths if all(x[-n:] != own[-n:] for x in others)), len(own))
            self[path] = PurePath(*own[-enough:]).as_posix()

    def __missing__(self, name: str) -> str:
        return name

    def of(self, problems: Iterable[Problem]) -> list[Problem]:
        """The same problems, with each file by its short name."""
        return [replace(problem, file=self[problem.file]) for problem in problems]
