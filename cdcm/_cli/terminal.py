"""Prints to a console of any character set."""

import codecs
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from builder.errors import Error, InputError, Problem
from cdcm._jobs.listener import Listener

_STAND_INS = dict(
    zip("−×÷≠≤≥←→“”│├└─", [*"-*/", "<>", "<=", ">=", "<-", "->", *'""|+`-'], strict=True)
)
_STAND_INS["£"] = "GBP"
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_MESSAGES = 100


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Handles an encoding error by giving ASCII for each character, such as GBP for £."""
    assert isinstance(error, UnicodeEncodeError)
    unknown = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(c) or ascii(c)[1:-1] for c in unknown), error.end


def prepare_streams() -> None:
    """Makes the console spell out any character that it cannot show."""
    codecs.register_error("stand_in", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="stand_in")


def say(text: object) -> None:
    """Prints a result, with "?" for any control code, since the text may come from a file."""
    print(_CONTROL.sub("?", str(text)), flush=True)


def say_exactly(text: str) -> None:
    """Prints data for a file or a program, in UTF-8 whatever the console uses."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="", flush=True)


def warn(messages: Iterable[object]) -> None:
    """Prints messages on standard error."""
    lines = [_CONTROL.sub("?", str(message)) for message in messages]
    if len(lines) > _MOST_MESSAGES:
        lines[_MOST_MESSAGES:] = [
            f"... and {len(lines) - _MOST_MESSAGES:,} more: check lists them all."
        ]
    for line in lines:
        # The carriage return lets the message overwrite a progress bar.
        print(f"\r{line}" if sys.stderr.isatty() else line, file=sys.stderr)


class Terminal(Listener):
    """Prints a job's warnings and progress, and lets the job carry on past a file that fails."""

    def __init__(self) -> None:
        super().__init__()
        self.failures = 0

    def warn(self, problems: Iterable[Problem]) -> None:
        warn(problems)

    def file_failed(self, error: Error) -> None:
        self.failures += 1
        report(error)

    def wrote(self, path: Path) -> None:
        say(path)

    @contextmanager
    def progress(self, count: int, unit: str) -> Iterator[Callable[[int], object]]:
        if count < 2 or not sys.stderr.isatty():
            yield lambda _: None
            return
        from tqdm import tqdm

        with tqdm(total=count, unit=f" {unit}", leave=False, ncols=78) as bar:
            yield bar.update


def report(error: Error) -> None:
    """Prints an error, or each of the problems that make it up."""
    warn(error.problems if isinstance(error, InputError) else [f"error: {error}"])
