"""What must hold of banded residual charges and the adders, for any inputs."""

import random
from functools import cache
from math import fsum

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cdcm
from tests.support.models import example_with, figures
from tests.support.shared import data

pytestmark = pytest.mark.quick
RULES, FIXED = "cdcm2027", "Fixed charge p/MPAN/day"
RATES = [f"Unit rate {n} p/kWh" for n in (1, 2, 3)]
CORRECTION = 1001, "Correction term", "Value"
example = cache(lambda: (cdcm.price(rules=RULES), figures(rules=RULES)))


def shaken(seed, millions):
    """Changes that move volumes, costs and load shapes at random, and the target by so much."""
    inputs, dice, changes = example()[1], random.Random(seed), {CORRECTION: millions}
    for key, value in inputs.items():
        if key[0] in (1020, 1022, 1023, 1053, 1055) and value:
            changes[key] = value * dice.uniform(0.7, 1.3)
        elif key[0] == 1041:
            changes[key] = min(1, value * dice.uniform(0.8, 1.2))
    return changes


def group_of(tariff):
    if "No Residual" in tariff or "Related" in tariff or "Generation" in tariff:
        return None
    return tariff.replace("LV Sub", "LV") if "Band" in tariff else tariff.split()[0]


def earned_by_group(pricing):
    """Worked out here, so as not to trust the model's own check."""
    before, after, volumes = map(pricing.table, ("charge", "matched_charge", "volume"))
    days = pricing.table(1010)["Financial and general assumptions"]["Days in the charging year"]
    earned = {}
    for tariff, prices in after.items():
        for (heading, price), volume in zip(prices.items(), volumes[tariff].values(), strict=True):
            if price is not None:
                weight = days / 100 if heading.endswith("/day") else 10
                amount = (price - before[tariff][heading]) * volume * weight
                earned.setdefault(group_of(tariff), []).append(amount)
    return {group: fsum(amounts) for group, amounts in earned.items()}


def assert_bands_differ_only_as_allowed(pricing):
    """Capacity and reactive never differ. Unit rates fall only once the fixed charge is 0."""
    charges, matched = pricing.table("charge"), pricing.table("matched_charge")
    adders = pricing.table("residual_adder")
    for tariff in (tariff for tariff in matched if "Band" in tariff):
        moved = {c: x - charges[tariff][c] for c, x in matched[tariff].items() if x is not None}
        twin = pricing.prices[tariff.split("Band")[0] + "No Residual"]
        assert all(moved[c] == 0 for c in moved.keys() - {*RATES, FIXED})
        if exceeded := twin.get("Exceeded capacity charge p/kVA/day"):
            assert pricing.prices[tariff]["Exceeded capacity charge p/kVA/day"] == exceeded
        assert moved[FIXED] == pytest.approx(adders[group_of(tariff)][FIXED])
        assert all(moved[rate] <= 1e-12 for rate in RATES)
        if any(moved[rate] < -1e-9 for rate in RATES):
            members = [t for t in matched if group_of(t) == group_of(tariff)]
            assert min(pricing.prices[member][FIXED] for member in members) == 0


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.floats(-330, 300) | st.floats(-280, -160))
def test_each_group_earns_its_residual_or_the_model_fails_aloud(seed, millions):
    try:
        pricing = example()[0].with_inputs(shaken(seed, millions))
    except cdcm.InputError as error:
        failures = [problem for problem in error.problems if problem.table == 3511]
        pricing = None
    if pricing is None:
        assert failures
        assert all("more than its residual. See table 1021" in p.message for p in failures)
        return
    wanted = {group: row["£/year"] for group, row in pricing.table("residual").items()}
    assert earned_by_group(pricing) == pytest.approx({**wanted, None: 0}, abs=1)
    assert min(p for t, row in pricing.prices.items() if "Gen" not in t for p in row.values()) >= 0
    assert_bands_differ_only_as_allowed(pricing)


def test_a_surplus_takes_the_fixed_charge_to_0_and_then_cuts_unit_rates():
    base = example()[0]
    shortfall = base.table("revenue_gap")["Shortfall"]["£/year"]
    was = figures(rules=RULES)[CORRECTION] or 0
    prices = base.with_inputs({CORRECTION: was - (shortfall + 30e6) / 1e6}).prices
    band, twin = (prices[f"HV Site Specific {name}"] for name in ("Band 4", "No Residual"))
    assert band[FIXED] == 0
    assert band[RATES[0]] < twin[RATES[0]]


def test_a_surplus_too_big_to_give_back_is_one_error_with_the_highest_scaling_that_works(run):
    file = data("stress/case-29.yml")
    ran = run("build", file, "--rules", "cdcm2026")
    assert (ran.status, ran.out, ran.err.count("error:")) == (2, "", 1)
    assert "8 groups would still pay £32,080,065 too much" in ran.err
    assert "works in table 1021 is 69.67%" in ran.err
    assert "For 2026/27 this needed a derogation" in ran.err
    assert "derogation" not in run("check", file, "--rules", "cdcm2027").out
    scaling = 1021, "Scaling", "Share of table 1020"
    assert cdcm.price(file, rules="cdcm2027", inputs={scaling: 0.6967}).prices
    with pytest.raises(cdcm.InputError, match="too big to give back"):
        cdcm.price(file, rules="cdcm2027", inputs={scaling: 0.6968})


def test_an_adder_that_nobody_pays_is_a_failure():
    nobody = {
        k: 0
        for k in figures(rules=RULES)
        if k[0] == 1073 or (k[0] == 1053 and "Domestic Agg" in k[1] and "Non" not in k[1])
    }
    with pytest.raises(cdcm.InputError, match="nobody pays this £"):
        example()[0].with_inputs(nobody)


def test_an_empty_table_1021_is_an_error_but_a_missing_one_is_100_per_cent():
    key = 1021, "Scaling", "Share of table 1020"
    assert cdcm.check(example_with({key: None}, rules=RULES))[0].table == 1021
    assert figures(example_with({}, rules="cdcm2026"), RULES)[key] == 1


@pytest.mark.parametrize(
    ("table", "row"), [(3901, "Domestic Aggregated, Fixed charge"), (4002, "Domestic Aggregated")]
)
def test_the_residual_and_each_adder_are_parts_of_their_own(table, row):
    parts = cdcm.price(rules=f"{RULES}+late-adders").table(table)[row]
    names = ["Residual", "Last-resort supply adder", "Bad debt adder", "Late adders"]
    assert all(parts[name] > 0 for name in names)
    assert abs(parts["Rounding"]) < 1e-3 * parts["Total"]
    assert parts["Not explained"] == pytest.approx(0, abs=1e-6)
