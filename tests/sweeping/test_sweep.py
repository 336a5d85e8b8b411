"""A sweep gives what `with_inputs` gives, for every scenario."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cdcm
from rules.years import RULES_FROM
from tests.stored.test_release_1 import PRIVATE
from tests.support.models import CORRECTION, DOMESTIC, LLFC, LOAD_FACTOR, RATE_1, RETURN, figures

RULES = [*RULES_FROM.values(), "cdcm2027+late-adders", PRIVATE]


@cache
def example(rules):
    numbers = {key: x for key, x in figures(rules=rules).items() if isinstance(x, float) and x}
    return cdcm.price(rules=rules), numbers


def assert_as_one_by_one(base, changes):
    swept = base.sweep(changes)
    for n in range(len(swept)):
        found = {t: {c: prices[n] for c, prices in row.items()} for t, row in swept.prices.items()}
        try:
            alone = base.with_inputs({key: float(values[n]) for key, values in changes.items()})
        except cdcm.InputError as error:
            alone, tables = None, {problem.table for problem in error.problems}
        assert swept.ok[n] == bool(alone)
        if alone:
            assert found == alone.prices
        else:
            assert swept.reasons[n].table in tables
            assert np.isnan([price for row in found.values() for price in row.values()]).all()
    return swept


@pytest.mark.parametrize("rules", RULES, ids=lambda rules: rules[-12:])
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6))
def test_every_price_equals_that_of_with_inputs(rules, seed):
    (base, numbers), dice = example(rules), np.random.default_rng(seed)
    keys = [list(numbers)[n] for n in dice.choice(len(numbers), 25, replace=False)]
    spread = np.linspace(0, 0.6, 12)
    swept = assert_as_one_by_one(
        base, {k: numbers[k] * (1 + spread * dice.normal(size=12)) for k in keys}
    )
    assert swept.ok[0]


def test_ties_round_as_a_spreadsheet_rounds_them():
    base = cdcm.price(rules="dcp227+late-adders")
    matched = base.table("matched_charge")[DOMESTIC]
    column = next(iter(base.table(1098)[DOMESTIC]))
    fixed = next(price for name, price in matched.items() if name.startswith("Fixed"))
    ties = np.arange(100, 160) / 100 + 0.005
    swept = assert_as_one_by_one(base, {(1098, DOMESTIC, column): ties - fixed})
    assert list(swept.prices[DOMESTIC]["Fixed charge p/MPAN/day"]) == pytest.approx(ties + 0.005)


def test_a_scenario_that_fails_has_its_reason_and_stops_no_other():
    changes = {LOAD_FACTOR: [0.4, 43, np.nan, 0.4, 0.5], CORRECTION: [0, 0, 0, -390e6, 0]}
    swept = assert_as_one_by_one(cdcm.price(), changes)
    assert list(swept.ok) == [True, False, False, False, True]
    assert "from 0 to 1" in swept.reasons[1].message
    assert swept.reasons[3].table == 1001


def test_any_table_across_many_blocks():
    base, rates = cdcm.price(), np.linspace(0.03, 0.05, 450)
    swept = base.sweep({RETURN: rates, LOAD_FACTOR: 0.45})
    for n in (0, 199, 200, 449):
        alone = base.with_inputs({RETURN: rates[n], LOAD_FACTOR: 0.45})
        assert swept.prices[DOMESTIC][RATE_1][n] == alone.prices[DOMESTIC][RATE_1]
    assert {
        r: {c: x[449] for c, x in row.items()} for r, row in swept.table(3802).items()
    } == alone.table(3802)
    assert swept.table("master_check")["Master check"]["Result"][0] == "OK: all checks pass"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({RETURN: [0.1, 0.2], LOAD_FACTOR: [0.1, 0.2, 0.3]}, "2 and 3"),
        ({RETURN: ["high"]}, "needs a number"),
        ({RETURN: [[0.1], [0.2]]}, "needs a number"),
        ({LLFC: [1]}, "holds text"),
        ({RETURN: [0.1], (1010, "", "rate of return"): [0.2]}, "given twice"),
    ],
)
def test_a_mistake(changes, message):
    with pytest.raises(cdcm.Error, match=message):
        cdcm.price().sweep(changes)


def test_a_scenario_that_empties_a_block_of_needed_inputs_fails():
    hours = {key: [x, 0] for key, x in figures().items() if key[0] == 1066}
    swept = cdcm.price().sweep(hours)
    assert swept.ok.tolist() == [True, False]
    assert (swept.reasons[1].table, "at least one" in swept.reasons[1].message) == (1066, True)
