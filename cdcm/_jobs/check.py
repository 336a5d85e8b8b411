"""`cdcm check`: lists every problem in a file of inputs."""

from dataclasses import replace
from pathlib import Path

from builder.errors import InputError, Problem
from builder.workbook.stored_results import Unfit
from cdcm._data.loading import load_path


def check(data: Path, rules: str | None) -> list[Problem]:
    """Returns every error, warning and notice about a file, in place of raising `InputError`."""
    try:
        warnings = load_path(data, rules).warnings
    except InputError as error:
        return list(error.problems)

    # Other commands recalculate, so only warn of an unfit workbook. Here that is an error.
    return [replace(p, is_error=True) if isinstance(p, Unfit) else p for p in warnings]
