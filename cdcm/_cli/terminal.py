"""Talks to a console of any character set, and takes arguments from a shell of any kind."""

import codecs
import glob
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")

_STAND_INS = dict(
    zip("−×÷≠≤≥←→“”│├└─", [*"-*/", "<>", "<=", ">=", "<-", "->", *'""|+`-'], strict=True)
)
_STAND_INS["£"] = "GBP"
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")
_MOST_MESSAGES = 100


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    unknown = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(c) or ascii(c)[1:-1] for c in unknown), error.end


def prepare_streams() -> None:
    codecs.register_error("stand_in", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="stand_in")


def say(text: object) -> None:
    """A result. Text from a file could hold codes that would take over the terminal."""
    print(_CONTROL.sub("?", str(text)), flush=True)


def say_exactly(text: str) -> None:
    """Data for a file or a program, in UTF-8 whatever the console uses."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="", flush=True)


def warn(messages: Iterable[object]) -> None:
    lines = [_CONTROL.sub("?", str(message)) for message in messages]
    if len(lines) > _MOST_MESSAGES:
        lines[_MOST_MESSAGES:] = [
            f"... and {len(lines) - _MOST_MESSAGES:,} more: check lists them all."
        ]
    for line in lines:
        # The carriage return takes the line back from a progress bar.
        print("\r" * sys.stderr.isatty() + line, file=sys.stderr)


@contextmanager
def progress_bar(
    count: int, unit: str, is_wanted: bool = True
) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with how many more are done. Only a terminal shows anything."""
    if count < 2 or not (is_wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=count, unit=f" {unit}", leave=False, ncols=78) as bar:
        yield bar.update


def progress(files: Iterable[Item], count: int) -> Iterator[Item]:
    with progress_bar(count, "files") as advance:
        for file in files:
            yield file
            advance(1)


def one_file(argument: str) -> str:
    """Where one file is wanted, a wildcard that fits only one stands for it."""
    found = paths([argument])
    return str(found[0]) if len(found) == 1 and glob.has_magic(argument) else argument


def one_path(argument: str) -> Path:
    return Path(one_file(argument))


def paths(arguments: Sequence[str]) -> list[Path]:
    """Windows shells leave wildcards to the program. A file named twice counts once."""
    found: dict[str, Path] = {}
    for argument in arguments:
        matches = [] if os.path.exists(argument) else sorted(glob.glob(argument))
        # Excel keeps such a file beside each workbook that is open.
        for match in [m for m in matches if not Path(m).name.startswith("~$")] or [argument]:
            found.setdefault(os.path.normcase(os.path.abspath(match)), Path(match))
    return list(found.values())
