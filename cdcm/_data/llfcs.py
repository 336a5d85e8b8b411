"""Reads lists of LLFCs and profile classes, and finds an LLFC that is on two tariffs."""

import re
from collections.abc import Iterator

from builder.calculation.outcome import Outcome
from builder.errors import Problem, quoted
from builder.labels import listed
from rules.reports.before_publishing import NO_CODES
from rules.steps.tariffs import OPEN

_RANGE = re.compile(r"\b([A-Z]{0,2})(\d{1,3}) ?(?:-|–|TO) ?\1(\d{1,3})\b")
_NO_CODES = {*NO_CODES, "AND", "OR", "TO"}


def codes_in(text: str) -> set[str]:
    """Returns the codes in a list such as "001, 100-103 or H05", with no leading zeros."""

    def spelt_out(found: re.Match[str]) -> str:
        prefix, first, last = found.groups()
        return " ".join(f"{prefix}{n:0{len(first)}}" for n in range(int(first), int(last) + 1))

    words = set(
        re.findall(r"N/A|[A-Z\d]+", _RANGE.sub(lambda m: spelt_out(m) or m[0], text.upper()))
    )
    codes = (word for word in words - _NO_CODES if len(word) <= 3)
    return {str(int(code)) if code.isdecimal() else code for code in codes}


def shared_llfcs(outcome: Outcome) -> Iterator[Problem]:
    """Yields a warning for each tariff that shares an open LLFC with an earlier tariff."""
    llfc_table, published = outcome.model.tables.get("llfc_words"), outcome.model.tables["tariffs"]
    if llfc_table is None:
        return
    typed, owners = outcome.inputs[published.name], dict[str, str]()
    texts = {published.labels_at(cell): typed[cell] for cell in published.entries}
    for tariff in llfc_table.rows.labels:
        shared: dict[str, list[str]] = {}
        for code in sorted(codes_in(str(texts.get((tariff, OPEN)) or ""))):
            if owners.setdefault(code, tariff) != tariff:
                shared.setdefault(owners[code], []).append(code)
        for other, codes in shared.items():
            message = f"{quoted(other)} has {listed(codes, 5)} too. An LLFC belongs to one tariff."
            yield Problem(False, outcome.file, message, published.number, tariff, OPEN)
