"""How a job tells whoever asked for it what is happening."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from builder.errors import Error, Problem


class Listener:
    """Keeps a job's warnings, and stops it at the first file that fails.

    That is what the Python functions want. The command line prints instead, and carries on.
    """

    def __init__(self) -> None:
        self.warnings: list[Problem] = []

    def warn(self, problems: Iterable[Problem]) -> None:
        """Hears of warnings and notices."""
        self.warnings += problems

    def file_failed(self, error: Error) -> None:
        """Hears that one of several files cannot be used."""
        raise error

    def wrote(self, path: Path) -> None:
        """Hears that a file has been saved."""

    @contextmanager
    def progress(self, count: int, unit: str) -> Iterator[Callable[[int], object]]:
        """Gives the job a function to call with how many more of its `count` steps are done."""
        yield lambda _: None
