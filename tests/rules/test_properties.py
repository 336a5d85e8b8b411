"""What must hold for any inputs."""

import random
from functools import cache
from math import fsum

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import cdcm
from rules.axes.network import TOP_DOWN
from tests.support.models import CORRECTION, DOMESTIC, RATE_1, example_with, figures
from tests.support.shared import data

seeds, rule_sets = st.integers(0, 2**32), st.sampled_from(["dcp179", "dcp227", "cdcm2018"])
example = cache(lambda rules: (cdcm.price(rules=rules), figures(rules=rules)))


def shaken(rules, seed):
    """The example with its figures moved at random, and a tenth of its tariffs left unused."""
    (base, inputs), dice, changes = example(rules), random.Random(seed), {}
    for key, value in inputs.items():
        if key[0] == 1053 and value and key[1] != DOMESTIC:
            size = random.Random(f"{seed}{key[1]}").choice([0, *range(3, 12)]) / 7
            changes[key] = value * size * dice.uniform(0.9, 1.1)
        elif key[0] in (1017, 1020, 1022, 1023, 1055) and value:
            changes[key] = value * dice.uniform(0.7, 1.3)
        elif key[0] == 1060 and value:
            changes[key] = min(1, value * dice.uniform(0.9, 1.2))
        elif key[0] in (1018, 1037, 1061, 1062, 1064, 1069, 1092):
            changes[key] = dice.random()
        elif key[0] == 1041:
            changes[key] = min(1, value * dice.uniform(0.7, 1.3))
    return base.with_inputs(changes)


def column(pricing, table):
    return {label: next(iter(row.values())) for label, row in pricing.table(table).items()}


def aimed(pricing, share):
    """With a target of this share of revenue before matching."""
    gap = column(pricing, "revenue_gap")
    target = share * gap["Revenue before matching"]
    correction = pricing.table(1001)[CORRECTION[1]]["Value"] or 0
    change = {CORRECTION: correction + target - gap["Target revenue"]}
    lines = pricing.table("revenue_lines").values()
    at_the_floor = gap["Revenue before matching"] - fsum(line["Base revenue"] for line in lines)
    if target < at_the_floor and all(line["Gain per unit of rate"] >= 0 for line in lines):
        # The charges that matching cannot move already earn too much.
        with pytest.raises(cdcm.InputError, match="no matching rate"):
            pricing.with_inputs(change)
        reject()
    return pricing.with_inputs(change), target


def earned(pricing):
    """Revenue before rounding, worked out here so as not to trust the model's own check."""
    days = pricing.table(1010)["Financial and general assumptions"]["Days in the charging year"]
    volumes = pricing.table("volume")
    return fsum(
        price * volume * (days / 100 if heading.endswith("/day") else 10)
        for tariff, prices in pricing.table("matched_charge").items()
        for (heading, price), volume in zip(prices.items(), volumes[tariff].values(), strict=True)
        if price is not None
    )


def demand_prices(pricing):
    return [p for t, row in pricing.prices.items() if "Generation" not in t for p in row.values()]


@settings(max_examples=150)
@given(
    st.sampled_from(["dcp179", "dcp227", "dcp227+dcp228"]),
    seeds,
    st.floats(0.5, 2) | st.floats(0.98, 1),
)
def test_revenue_meets_any_target_with_no_demand_price_negative(rules, seed, share):
    pricing, target = aimed(shaken(rules, seed), share)
    assert earned(pricing) == pytest.approx(target, abs=1)
    assert min(demand_prices(pricing)) >= 0


@settings(max_examples=40)
@given(seeds, st.floats(0.5, 2))
def test_so_too_under_the_2018_rules(seed, share):
    pricing, target = aimed(shaken("cdcm2018", seed), share)
    assert earned(pricing) == pytest.approx(target, abs=1)
    assert min(demand_prices(pricing)) >= 0


@pytest.mark.parametrize("rules", ["dcp179", "dcp227", "dcp227+black-peaking"])
def test_real_datasets_meet_targets_either_side_of_their_own(rules):
    files = sorted(data("2017-02").glob("*.yml"))
    assert len(files) == 14
    for file in files:
        base = cdcm.price(file, rules=rules)
        for share in (0.5, 0.9, 0.99, 0.9999, 1.0001, 2):
            pricing, target = aimed(base, share)
            assert earned(pricing) == pytest.approx(target, abs=1), (file, share)
            assert (column(pricing, 3506)["Matching rate"] < 0) == (share < 1)
            assert min(demand_prices(pricing)) >= 0


def test_a_negative_slope_is_matched_too():
    beyond_red_and_amber = {
        (1069, "GSPs", band): x for band, x in (("Red", 0.3), ("Amber", 0.1), ("Green", 0.6))
    }
    base = cdcm.price(rules="dcp227+black-peaking").with_inputs(beyond_red_and_amber)
    assert min(column(base, "slope").values()) < -1e-3
    for share in (0.5, 1.1, 2, 5):
        pricing, target = aimed(base, share)
        assert earned(pricing) == pytest.approx(target, abs=1)
    assert 0 in demand_prices(pricing)


@settings(max_examples=25)
@given(seeds)
def test_dcp227_changes_no_price_if_every_level_peaks_only_in_red(seed):
    red = {(1069, at, b): float(b == "Red") for at in TOP_DOWN for b in ("Red", "Amber", "Green")}
    before, after = (shaken(rules, seed) for rules in ("dcp179", "dcp227"))
    assert before.prices != after.prices
    assert before.with_inputs(red).prices == after.with_inputs(red).prices


@settings(max_examples=25)
@given(rule_sets, seeds, st.floats(0.5, 2))
def test_the_breakdowns_add_up_to_the_prices_and_revenue(rules, seed, share):
    pricing, _ = aimed(shaken(rules, seed), share)

    def added(tables, label):
        by_level = [value for table in tables[1:] for value in table[label].values()]
        others = [tables[0][label][part] for part in ("Customer assets", "Matching", "Rounding")]
        return fsum(filter(None, by_level + others))

    parts = [pricing.table(number) for number in (3901, 3902, 3903)]
    revenues = [pricing.table(number) for number in (4002, 4003, 4004)]
    takings = pricing.table("takings")
    for tariff, prices in pricing.prices.items():
        assert added(revenues, tariff) == pytest.approx(
            takings[tariff]["Revenue (£/year)"], abs=1e-3
        )
        for heading, price in {} if tariff.startswith("LDNO") else prices.items():
            label = f"{tariff}, {heading.split(' p/')[0]}"
            assert added(parts, label) == pytest.approx(price, abs=1e-9)
            assert abs(parts[0][label]["Rounding"]) <= 0.005 + 1e-9


def test_an_ldno_price_on_a_tie_rounds_away_from_zero():
    base = cdcm.price()
    ties = 0
    halved = base.with_inputs({(1037, "", "LDNO LV: LV user"): 0.5}).prices
    for tariff, prices in halved.items():
        if tariff.startswith("LDNO LV") and "Generation" not in tariff:
            thousandths = round(1000 * halved[tariff.removeprefix("LDNO LV: ")][RATE_1])
            assert prices[RATE_1] == (thousandths + 1) // 2 / 1000
            ties += thousandths % 2
    assert ties > 3


def test_a_target_that_no_rate_can_meet_is_an_error(run, tmp_path):
    ran = run("build", example_with({CORRECTION: -390e6}))
    assert ran.status == 2
    assert "table 1001: no matching rate meets the target" in ran.err
    assert not (tmp_path / "output").exists()
    with pytest.raises(cdcm.InputError, match="no matching rate"):
        cdcm.price().with_inputs({CORRECTION: -390e6})
