"""How a job reports its warnings, failures and progress to its caller."""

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
        """Records warnings and notices."""
        self.warnings += problems

    def file_failed(self, error: Error) -> None:
        """Handles the error of one file among several. This class raises it."""
        raise error

    def wrote(self, path: Path) -> None:
        """Is called after each file is saved. This class does nothing."""

    @contextmanager
    def progress(self, count: int, unit: str) -> Iterator[Callable[[int], object]]:
        """Yields a function that the job calls with the number of steps it has just finished.

        The job has `count` steps in all. This class shows no progress.
        """
        yield lambda _: None
