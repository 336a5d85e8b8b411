"""Expands wildcards in file names, which Windows shells leave to the program."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path

from builder.files.opening import without_lock_files


def one_file(argument: str) -> str:
    """Returns the file that a wildcard matches, if there is just one, or else the argument."""
    found = paths([argument])
    return str(found[0]) if len(found) == 1 and glob.has_magic(argument) else argument


def one_path(argument: str) -> Path:
    """Returns an argument as a path, expanding a wildcard if it matches just one file."""
    return Path(one_file(argument))


def paths(arguments: Sequence[str]) -> list[Path]:
    """Lists the files that some arguments name, expanding wildcards and dropping repeats."""
    found: dict[str, Path] = {}
    for argument in arguments:
        matches = [] if os.path.exists(argument) else _matches(argument)
        for match in without_lock_files(matches) or [argument]:
            found.setdefault(os.path.normcase(os.path.abspath(match)), Path(match))
    return list(found.values())


def _matches(pattern: str) -> list[str]:
    """Lists the paths that match a pattern. Brackets are literal if a file or folder has them."""
    found = glob.glob(pattern.replace("[", "[[]"))
    folder = os.path.dirname(pattern)
    return sorted(
        found if found or ("[" in folder and os.path.isdir(folder)) else glob.glob(pattern)
    )
