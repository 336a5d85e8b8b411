"""The builder knows nothing of electricity, down to its names and comments."""

import re

import pytest

from tests.support.shared import ROOT

pytestmark = pytest.mark.quick
ELECTRICITY = re.compile(
    r"tariff|(?<![a-z])(?:bill|adder|l?dno|mpan|llfc|cdcm|dcp|residual|schedule|customer|network)"
    r"|[km]wh|kva|charging.year",
    re.IGNORECASE,
)


def test_no_file_of_the_builder_speaks_of_it():
    files = sorted((ROOT / "builder").rglob("*.py"))
    found = [
        f"{file.relative_to(ROOT)}, line {n}: {line.strip()}"
        for file in files
        for n, line in enumerate(file.read_text("utf-8").splitlines(), start=1)
        if ELECTRICITY.search(line)
    ]
    assert len(files) > 80
    assert found == []
