"""Checks whether any release wrote the format and edition that a workbook states."""

import re

from builder import RELEASE
from builder.workbook.description import LATER_EDITION
from builder.workbook.stored_description import FORMAT, Stored

# The workbook format and the edition that each release wrote.
_WROTE = {
    "1.0.0": (1, 1),
    "1.1.0": (2, 2),
    "1.2.0": (2, 3),
    "1.3.0": (3, LATER_EDITION),
    RELEASE: (FORMAT, LATER_EDITION),
}


def is_later(release: str, other: str = RELEASE) -> bool:
    """Whether `release` came after `other`. False if `release` is not a number such as 1.2.0."""
    if not re.fullmatch(r"\d{1,4}(?:\.\d{1,4}){2}", release, re.ASCII):
        return False
    return tuple(map(int, release.split("."))) > tuple(map(int, other.split(".")))


def could_have_been_written(stored: Stored) -> bool:
    """Whether the release that a description names could have written its format and edition."""
    about = stored.description
    if is_later(about.release):
        return stored.format >= FORMAT
    return _WROTE.get(about.release) == (stored.format, about.edition)
