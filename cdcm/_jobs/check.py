"""`cdcm check`: lists every problem in a file of inputs."""

from pathlib import Path

from builder.errors import InputError, Problem
from cdcm._data.loading import load_path


def check(data: Path, rules: str | None) -> list[Problem]:
    """Returns every error, warning and notice about a file, in place of raising `InputError`."""
    try:
        return load_path(data, rules).warnings
    except InputError as error:
        return list(error.problems)
