"""The real inputs and right answers, which are read in place and never committed."""

import csv
import os
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
YEARS = ["2015-03", "2017-02", "2018-02", "2020-02", "2021-02", "2022-01"]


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


def both(name):
    """Results under the first rules, and then under the later ones."""
    return expected(name) + expected(f"later-{name}")


def pairs():
    """Every dataset, with each rule set for which its results are known."""
    return [(row["dataset"], row["rules"]) for row in both("checksums.csv")]


def real_files():
    """Every file that a DNO published."""
    folders = [*YEARS, "2022-charged", "awkward", "workbooks"]
    return [file for folder in folders for file in sorted(data(folder).iterdir())]
