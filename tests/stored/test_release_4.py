"""What release 1.3.0 wrote and gave. None of it is ever made again."""

import json
import runpy

import pytest

import cdcm
from tests.stored.books import HERE, RESILIENCE
from tests.support.books import worksheet

FOURTH = HERE / "release-4"


def test_a_program_that_uses_every_public_name_gets_what_it_got():
    results = runpy.run_path(str(FOURTH / "program.py"))["results"]()
    pinned = json.loads((FOURTH / "program.json").read_text("utf-8"))
    assert json.loads(json.dumps(results)) == pinned


@pytest.mark.parametrize(
    ("name", "rules", "checksum"),
    [
        ("signed.xlsx", None, 4900313),
        ("signed.csv", None, 4900313),
        ("return.xlsx", RESILIENCE, 6029837),
    ],
)
def test_a_file_gives_the_same_prices(name, rules, checksum):
    prices = cdcm.price(FOURTH / name, rules=rules).table(3701)
    assert prices["Domestic Aggregated"]["Table checksum 7"] == checksum


def test_a_rebuild_keeps_the_signatures_the_notes_and_the_inputs_that_are_formulas():
    book = cdcm.build(FOURTH / "signed.xlsx")
    assert {row["Signed off by"] for row in cdcm.price(book).table(5000).values()} == {"Analyst"}
    assert sorted(cdcm.verify(book).typed_formulas.values()) == ["=92+5", "=Notes!B23"]
    shown, typed = (worksheet(book, "Notes", data_only=only) for only in (True, False))
    cells = "B23", "B25", "B26", "B27"
    assert [shown[at].value for at in cells] == [34_000_000, 4.2, 17.318, 25_500_000]
    assert [typed[at].data_type for at in cells] == ["f"] * 4


def test_a_return_is_known_for_one_whether_it_is_a_workbook_or_csv():
    book = FOURTH / "return.xlsx"
    for file in (book, cdcm.extract(book, "return.csv", rules=RESILIENCE)):
        (warning,) = cdcm.check(file, rules=RESILIENCE)
        assert "no record of how 25 tables stood when the request was issued" in warning.message
