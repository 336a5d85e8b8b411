"""The examples in the manual."""

import re

from tests.support.shared import ROOT


def blocks(page):
    return re.findall(r"(?ms)^ *```(\w+)\n(.*?)^ *```", page.read_text(encoding="utf-8"))


def file_on(page, name):
    return next(text for _, text in blocks(ROOT / "docs" / page) if text.startswith(f"# {name}\n"))
