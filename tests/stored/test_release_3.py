"""What the third release wrote and gave. None of it is ever made again."""

import json
import runpy
from pathlib import Path

import pytest

import cdcm
from tests.support.books import worksheet

HERE = Path(__file__).with_name("release-3")
LEVY = f"cdcm2027+{HERE / 'amendments' / 'levy.py'}"


def test_a_program_that_uses_every_public_name_gets_what_it_got():
    results = runpy.run_path(str(HERE / "program.py"))["results"]()
    assert json.loads(json.dumps(results)) == json.loads((HERE / "program.json").read_text("utf-8"))


@pytest.mark.parametrize(
    ("name", "rules", "checksum"),
    [
        ("private.xlsx", LEVY, 9384723),
        ("private-pair.xlsx", LEVY, 9384723),
        ("rolled.xlsx", None, 7754310),
        ("rolled.csv", None, 7754310),
    ],
)
def test_a_file_gives_the_same_prices(name, rules, checksum):
    prices = cdcm.price(HERE / name, rules=rules).table(3701)
    assert prices["Domestic Aggregated"]["Table checksum 7"] == checksum


def test_a_rebuild_keeps_the_notes_with_their_formulas():
    book = cdcm.build(HERE / "rolled.xlsx")
    shown, typed = (worksheet(book, "Notes", data_only=only) for only in (True, False))
    assert [shown[at].value for at in ("A11", "B21", "B22", "C23")] == [
        "Volumes are from the autumn forecast.",
        17.318,
        0.042,
        36,
    ]
    assert [typed[at].data_type for at in ("B21", "B22", "C23")] == ["f"] * 3
