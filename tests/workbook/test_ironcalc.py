"""The fast engine, on every dataset and on what an analyst might type."""

import pytest

import cdcm
from tests.support.books import altered, stored
from tests.support.engines import by_ironcalc, disagreements
from tests.support.models import (
    BASE_REVENUE,
    CORRECTION,
    DOMESTIC,
    HV_RED,
    LOAD_FACTOR,
    PRICE,
    UNITS,
    address,
    example_with,
    figures,
    model,
    price_source,
)
from tests.support.shared import data, expected, pairs
from tests.workbook.retyped import NEWEST, SPARSE, SURPLUS, TYPED

MASTER = address((4101, "Master check", "Result"))


def test_real_and_stressed_datasets_recalculate_to_their_stored_values():
    """Every file with results under the first rules. Later, each stress file and two real ones."""
    first = [(row["dataset"], row["rules"]) for row in expected("checksums.csv")]
    chosen = {*dict(first).items(), *(pair for pair in first if "stress" in pair[0])}
    chosen |= {("2015-03/SSEPD-SEPD.yml", "dcp179"), ("2017-02/SPEN-SPD.yml", "dcp179")}
    real = {}
    for dataset, rules in pairs():
        if "stress" not in dataset:
            real.setdefault(rules, []).append(dataset)
    chosen |= {(files[n], rules) for rules, files in real.items() for n in (0, -1)}
    chosen |= set(dict(pair for pair in pairs() if "stress" in pair[0]).items())
    for rules, dataset in sorted(pair[::-1] for pair in chosen):
        book = cdcm.build(data(dataset), rules=rules)
        values = stored(book)
        assert disagreements(values, by_ironcalc(book, values)) == {}, (dataset, rules)


def test_it_finds_a_planted_wrong_value(book):
    planted = altered(book, {address(PRICE): (price_source(), 9.999)})
    values = stored(planted)
    assert list(disagreements(values, by_ironcalc(planted, values))) == [address(PRICE)]


@pytest.mark.parametrize(
    ("rules", "against"),
    [
        ("dcp179", None),
        ("dcp227", None),
        ("cdcm2018", None),
        ("dcp227", "dcp179"),
        ("cdcm2018", "dcp179"),
        ("dcp179", "dcp227+dcp161+dcp222+dcp228"),
    ],
)
def test_typing_over_inputs_gives_what_a_fresh_build_would(rules, against):
    layout = "cdcm2018" if rules == "cdcm2018" else "dcp227"
    first, fresh = (
        cdcm.build(example_with(changes, name, layout), rules=rules, against=against)
        for name, changes in (("first.csv", SPARSE), ("fresh.csv", SPARSE | TYPED))
    )
    built, wanted = model(rules, against), stored(fresh)
    typed = altered(first, {address(key, built): value for key, value in TYPED.items()})
    assert disagreements(wanted, by_ironcalc(typed, wanted)) == {}
    assert (
        wanted[address((4102, "Table 4123: Prices at the zero floor", "Result"), built)] == "NOTE"
    )


@pytest.mark.parametrize(("millions", "fails"), [(-100.0, False), (-140.0, True)])
def test_typing_a_surplus_over_a_shortfall_under_the_newest_rules(millions, fails):
    built, book = model(NEWEST), cdcm.build(rules=NEWEST)
    changes = SURPLUS | {(1001, "Correction term", "Value"): millions}
    typed = altered(book, {address(key, built): value for key, value in changes.items()})
    found = by_ironcalc(typed, stored(book))
    assert found[address((4101, "Master check", "Result"), built)].startswith("FAIL") == fails
    if not fails:
        assert disagreements(stored(cdcm.build(example_with(changes, rules=NEWEST))), found) == {}


def test_a_blank_workbook_under_the_newest_rules_fails_with_no_error():
    blank = cdcm.build(blank=True, rules=NEWEST)
    values = stored(blank)
    assert disagreements(values, by_ironcalc(blank, values)) == {}
    assert not [value for value in values.values() if str(value).startswith("#")]
    assert values[address((4101, "Master check", "Result"), model(NEWEST))] == "FAIL: do not use"


def test_a_blank_workbook_has_no_error_and_can_be_filled_in(book):
    blank = cdcm.build(blank=True)
    values = stored(blank)
    assert disagreements(values, by_ironcalc(blank, values)) == {}
    assert not [value for value in values.values() if str(value).startswith("#")]
    assert values[MASTER] == "FAIL: do not use"
    missing = "Table 1053: Volume forecasts for the charging year"
    assert values[address((4103, missing, "Result"))] == "FAIL: missing"

    filled = altered(blank, {address(key): value for key, value in figures().items() if value})
    assert disagreements(stored(book), by_ironcalc(filled, values)) == {}


@pytest.mark.parametrize(
    ("key", "value", "verdict"),
    [
        (LOAD_FACTOR, 43, "FAIL"),
        (LOAD_FACTOR, None, "FAIL"),
        (UNITS, -5, "FAIL"),
        (UNITS, "tbc", "FAIL"),
        (UNITS, "6400000", "FAIL"),
        (UNITS, ("1/0", None), "FAIL"),
        (BASE_REVENUE, None, "FAIL"),
        (CORRECTION, -390e6, "FAIL"),
        (HV_RED, 0.3, "WARNING"),
        ((1061, DOMESTIC, "Green"), 0.9, "WARNING"),
        ((1068, "Annual hours", "Green"), 100, "WARNING"),
        (UNITS, None, "WARNING"),
        ((1053, DOMESTIC, "Import capacity (kVA)"), 500, "WARNING"),
        ((1053, "> HV HH Metered", "MPANs"), 500, "WARNING"),
        (UNITS, 7e6, "OK"),
    ],
)
def test_the_master_check_follows_the_inputs_on_every_sheet(book, key, value, verdict):
    echoes = [at for at, shown in stored(book).items() if shown == "OK: all checks pass"]
    assert {"Index", "Tariffs", "Checks"} <= {at.sheet for at in echoes}
    found = by_ironcalc(altered(book, {address(key): value}), echoes)
    assert {result.split(":")[0] for result in found.values()} == {verdict}
