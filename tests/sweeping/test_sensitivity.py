"""What drives a price."""

import json
from pathlib import Path

import pytest

import cdcm
from tests.support.browser import assert_tidy, measured
from tests.support.models import BASE_REVENUE, DOMESTIC, RATE_1, figures

PRICE = f"{DOMESTIC}, Unit rate 1"


def unrounded(changes):
    return cdcm.price().with_inputs(changes).table("matched_charge")[DOMESTIC][RATE_1]


def test_each_effect_is_that_of_pricing_again_before_rounding():
    result, was = cdcm.sensitivity(PRICE), figures()
    assert (result.price, result.unrounded) == (2.156, unrounded({}))
    assert len(result.inputs) == sum(isinstance(x, float) and x != 0 for x in was.values())
    for effects in (result.inputs, result.tables):
        sizes = [abs(effect.up) for effect in effects]
        assert sizes == sorted(sizes, reverse=True)
    assert (result.inputs[0].table, result.inputs[0].row) in (
        BASE_REVENUE[:2],
        (1001, "RPI Indexation Factor"),
    )
    for effect in result.inputs[:40:8]:
        key = effect.table, effect.row, effect.column
        moved = [
            unrounded({key: effect.value * factor}) - result.unrounded for factor in (1.01, 0.99)
        ]
        assert [effect.up, effect.down] == pytest.approx(moved, abs=1e-12)
    whole = next(effect for effect in result.tables if effect.table == 1053)
    volumes = {key: x * 1.01 for key, x in was.items() if key[0] == 1053 and x}
    assert whole.up == pytest.approx(unrounded(volumes) - result.unrounded, abs=1e-12)


def test_an_input_at_the_end_of_its_range_still_has_an_effect():
    result = cdcm.sensitivity("domestic aggregated, fixed", rules="cdcm2027")
    scaling = next(effect for effect in result.inputs if effect.table == 1021)
    assert scaling.value == 1
    assert scaling.up == pytest.approx(-scaling.down, rel=0.05) != 0


def test_as_text_json_and_a_chart(run, tmp_path):
    assert "1001 Base Demand Revenue Before Inflation" in run("sensitivity", PRICE).out
    shown = json.loads(run("sensitivity", PRICE, "--format", "json").out)
    assert shown["inputs"][0]["up"] == cdcm.sensitivity(PRICE).inputs[0].up
    assert run("sensitivity", PRICE, "--out", "t.html").out == "t.html\n"
    found = measured(Path("t.html").read_text("utf-8"), tmp_path)
    assert found["figures"] == 2
    assert_tidy(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([DOMESTIC], "Name a tariff and a component"),
        (["Domestic Unrestrictd, Unit rate 1"], f'Did you mean "{DOMESTIC}"'),
        ([f"{DOMESTIC}, Unit rate 2"], f"which has {RATE_1} and Fixed"),
        ([f"{DOMESTIC}, red"], f'Name one of "{RATE_1}" or "Fixed charge p/MPAN/day".'),
        (["HV HH Metered, Unit rate"], "is not one price"),
        ([PRICE, "--out", "t.xlsx"], "only as .html"),
    ],
)
def test_a_mistake(run, arguments, message):
    ran = run("sensitivity", *arguments)
    assert ran.status == 2
    assert message in ran.err
