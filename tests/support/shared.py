"""The real inputs and right answers, which are read in place and never committed."""

import csv
import os
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def need(is_there, what):
    """Skips a test that lacks something, except in CI, where nothing may go untested."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def data(name):
    need(SHARED.is_dir(), "the real inputs and results, in a folder called shared beside this one")
    return SHARED / "data" / name


@cache
def expected(name):
    with (data("").parent / "expected" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def pairs():
    """Every dataset, with each rule set for which its results are known."""
    return [(row["dataset"], row["rules"]) for row in expected("checksums.csv")]
