"""In a file of its own, so that the slowest engine runs beside the other tests."""

import pytest

import cdcm
from tests.support.books import altered, stored
from tests.support.engines import by_formulas, disagreements
from tests.support.models import RATE_1, address, example_with, model
from tests.workbook.retyped import NEWEST, SURPLUS

PRICE, SOURCE = (address((n, "Domestic Aggregated", RATE_1), model(NEWEST)) for n in (3701, 3602))


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """The engine's values for a copy with a planted wrong value, and after a surplus is typed."""
    folder = tmp_path_factory.mktemp("formulas")
    book = cdcm.build(rules=NEWEST, out=folder)
    planted = altered(book, {PRICE: (str(SOURCE), 9.999)}, folder / "planted.xlsx")
    typed = {address(key, model(NEWEST)): value for key, value in SURPLUS.items()}
    return *by_formulas(planted, stored(book), typed), book, planted


def test_it_agrees_with_every_stored_value(loaded):
    values, _, book, _ = loaded
    assert len(values) > 8000
    assert disagreements(stored(book), values) == {}


def test_it_finds_a_planted_wrong_value(loaded):
    values, _, _, planted = loaded
    assert list(disagreements(stored(planted), values)) == [PRICE]


def test_it_agrees_after_a_surplus_is_typed_over_a_shortfall(loaded):
    fresh = example_with(SURPLUS, rules=NEWEST)
    assert cdcm.price(fresh).prices["HV Site Specific Band 4"]["Fixed charge p/MPAN/day"] == 0
    wanted = stored(cdcm.build(fresh))
    as_built, with_surplus, _, _ = loaded
    assert disagreements(wanted, with_surplus) == {}
    assert len(disagreements(wanted, as_built)) > 3000
