"""A forced recalculation in LibreOffice, and what our commands make of the files that it saves."""

import pytest

import cdcm
from tests.support.books import altered, stored
from tests.support.engines import disagreements, resaved_by_libreoffice
from tests.support.models import (
    COMPANY,
    HV_AMBER,
    HV_RED,
    LLFC,
    LOAD_FACTOR,
    PRICE,
    UNITS,
    address,
    example_with,
    figures,
    model,
    price_source,
)
from tests.support.shared import data
from tests.workbook.retyped import NEWEST, SPARSE, TYPED

PEAKING = {HV_RED: 0.85, HV_AMBER: 0.05}
# Text that must stay text, and shares that add up to the very edge of their check.
AWKWARD = {COMPANY: "=1+1", LLFC: "1-3"} | {
    (1069, "HV/LV", b): 0.33 for b in ("Red", "Amber", "Green")
}


@pytest.fixture(scope="module")
def books(tmp_path_factory, book):
    """Each workbook before and after. One run converts them all, since starting is slow."""
    folder = tmp_path_factory.mktemp("libreoffice")

    def built(name, changes=(), **options):
        inputs = example_with(dict(changes), folder / f"{name}.csv", options.get("rules", "dcp227"))
        return cdcm.build(inputs, out=folder, **options)

    def typed(name, first, changes, built=None):
        cells = {address(key, built): value for key, value in changes.items()}
        return altered(first, cells, folder / f"{name}.xlsx")

    text, against = built("text", AWKWARD), built("against", against="dcp179")
    before = {
        "dcp227": text,
        "cdcm2018": built("2018", rules="cdcm2018"),
        NEWEST: built("new", rules=NEWEST),
        "blank": cdcm.build(blank=True, out=folder),
        "typed": typed("typed", built("sparse", SPARSE), TYPED),
        "peaking": typed("peaking", against, PEAKING, model("dcp227", "dcp179")),
        "planted": typed(
            "planted", text, {PRICE: (price_source(), 9.999), UNITS: ("6e6+4e5", 6.4e6)}
        ),
        "spoilt": typed("spoilt", book, {LOAD_FACTOR: 43, UNITS: "tbc"}),
    }
    after = resaved_by_libreoffice(list(before.values()), folder / "after")
    return {name: (before[name], path) for name, path in zip(before, after, strict=True)}


@pytest.mark.parametrize("name", ["dcp227", "cdcm2018", NEWEST, "blank"])
def test_it_agrees_with_every_stored_value_and_its_copy_is_the_same_model(books, name):
    before, after = books[name]
    assert disagreements(stored(before), stored(after)) == {}
    assert cdcm.verify(after).findings == []
    assert not cdcm.diff(before, after).differs


def test_it_finds_a_planted_wrong_value(books):
    before, after = map(stored, books["planted"])
    assert disagreements(before, after) == {
        address(PRICE): (9.999, stored(books["dcp227"][0])[address(PRICE)])
    }


def test_it_agrees_on_real_and_stressed_inputs(tmp_path):
    chosen = {
        "2018-02/SSEN-SEPD.yml": "cdcm2018",
        "stress/low-revenue.yml": "dcp179",
        "2017-02/WPD-EastM.yml": "dcp227+black-peaking",
        "2022-charged/UKPN-LPN.yml": "auto",
    }
    before = [cdcm.build(data(name), rules=rules).resolve() for name, rules in chosen.items()]
    for ours, theirs in zip(
        before, resaved_by_libreoffice(before, tmp_path / "after"), strict=True
    ):
        assert disagreements(stored(ours), stored(theirs)) == {}, ours
        assert cdcm.verify(theirs).findings == []


def test_typing_over_inputs_gives_what_a_fresh_build_would(books):
    after = books["typed"][1]
    assert disagreements(stored(cdcm.build(example_with(SPARSE | TYPED))), stored(after)) == {}
    assert cdcm.verify(after).sound
    assert figures(after) == figures() | SPARSE | TYPED


def test_the_live_comparison_moves_with_a_peaking_probability(books):
    change = 4304, "Domestic Unrestricted, Unit rate 1", "Change"
    at, inputs = address(change, model("dcp227", "dcp179")), example_with(PEAKING)
    old, new = (
        cdcm.price(inputs, rules=r).prices[PRICE[1]][PRICE[2]] for r in ("dcp179", "dcp227")
    )
    as_built, recalculated = (stored(path)[at] for path in books["peaking"])
    assert recalculated == pytest.approx(new - old)
    assert abs(recalculated - as_built) > 0.01
    assert cdcm.verify(books["peaking"][1]).findings == []


def test_spoilt_inputs_fail_the_checks(books):
    values = stored(books["spoilt"][1])
    assert values[address((4101, "Master check", "Result"))] == "FAIL: do not use"
    for table in (model().by_number[key[0]] for key in (LOAD_FACTOR, UNITS)):
        row = f"Table {table.number}: {table.title}"
        assert values[address((4103, row, "Result"))] == "FAIL: range"


def test_its_copies_can_be_read_and_traced(books):
    assert figures(books["dcp227"][1]) == figures() | AWKWARD
    assert figures(books["planted"][1])[UNITS] == 6_400_000
    trace = cdcm.trace(books["dcp227"][1], "Tariffs!D9", depth=3)
    assert (trace.root.value, trace.warnings) == (stored(books["dcp227"][0])[address(PRICE)], [])
