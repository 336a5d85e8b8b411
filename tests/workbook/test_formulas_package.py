"""In a file of its own, so that the slowest engine runs beside the other tests."""

import pytest

import cdcm
from tests.support.books import altered, stored
from tests.support.engines import FormulasEngine, disagreements
from tests.support.models import PRICE, address, example_with
from tests.workbook.retyped import SPARSE, TYPED


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """The engine, loaded from a copy with a planted wrong value, and the true workbook."""
    folder = tmp_path_factory.mktemp("formulas")
    book = cdcm.build(example_with(SPARSE, folder / "sparse.csv"), out=folder)
    planted = altered(book, {address(PRICE): ("Adjust!B16", 9.999)}, folder / "planted.xlsx")
    engine = FormulasEngine(planted)
    return engine, engine.calculate(stored(book)), book, planted


def test_it_agrees_with_every_stored_value(loaded):
    _, values, book, _ = loaded
    assert len(values) > 8000
    assert disagreements(stored(book), values) == {}


def test_it_finds_a_planted_wrong_value(loaded):
    _, values, _, planted = loaded
    assert list(disagreements(stored(planted), values)) == [address(PRICE)]


def test_it_agrees_after_inputs_are_changed(loaded):
    wanted = stored(cdcm.build(example_with(SPARSE | TYPED)))
    typed = {address(key): value for key, value in TYPED.items()}
    assert disagreements(wanted, loaded[0].calculate(wanted, typed)) == {}
    assert len(disagreements(wanted, loaded[1])) > 3000
