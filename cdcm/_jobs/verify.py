"""`cdcm verify`: checks a workbook against the rules that its revision tag names."""

from pathlib import Path

from builder.files.xlsx.book import open_book
from builder.verifying.findings import Verification
from builder.verifying.inspection import Inspection
from builder.verifying.verifier import Verifier
from cdcm._data.data_file import refuse_if_official
from cdcm._data.rule_choice import parse_rules
from rules.methodology import CDCM


def verify(book: Path, rules: str | None, against: str | None) -> Verification:
    """Reports each way in which a workbook departs from the rules of its revision tag."""
    return Verifier(inspect_workbook(book, rules, against)).verification()


def inspect_workbook(book: Path, rules: str | None, against: str | None) -> Inspection:
    """Opens a workbook, and lines it up with the model that its revision tag names."""
    refuse_if_official(opened := open_book(book))
    return Inspection(opened, CDCM, parse_rules(rules), parse_rules(against))
