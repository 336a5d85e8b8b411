"""The sheet Impact sets the same customers, and the same volumes, under both rule sets."""

import pytest

import cdcm
from tests.support.amendments import proposal, renamed, revising
from tests.support.books import index, stored
from tests.support.engines import by_ironcalc
from tests.support.models import DAYS, address, example_with, figures, model

SITE, WITH_PRICE, WITHOUT = "HV HH Metered", "dcp227+dcp161", "dcp227"
EXCEEDED = 1053, SITE, "Exceeded capacity (kVA)"


@pytest.mark.parametrize(
    ("rules", "against", "side"), [(WITH_PRICE, WITHOUT, "Before"), (WITHOUT, WITH_PRICE, "After")]
)
def test_rules_with_no_price_for_exceeded_capacity_bill_the_capacity_rate(rules, against, side):
    file = example_with({EXCEEDED: 50_000}, rules=WITH_PRICE)
    book, built = cdcm.build(file, rules=rules, against=against), model(rules, against)
    alone, inputs = cdcm.price(example_with({}, "plain.csv"), rules=WITHOUT), figures()
    rate = alone.prices[SITE]["Capacity charge p/kVA/day"]
    earned = sum(alone.table(3805)[SITE].values()) + rate * 50_000 * inputs[DAYS] / 100
    keys = (4304, f"{SITE}, Exceeded capacity charge"), (4306, SITE), (4305, SITE)
    cells = [address((*key, side), built) for key in keys]
    wanted = pytest.approx([rate, earned, earned / inputs[1053, SITE, "MPANs"]])
    assert [stored(book)[cell] for cell in cells] == wanted
    assert list(by_ironcalc(book, cells).values()) == wanted
    assert cdcm.verify(book).sound


@pytest.mark.parametrize("is_swapped", [True, False])
def test_a_name_that_goes_to_other_customers_is_warned_of(run, is_swapped):
    one, other = "HV Site Specific Band 1", "HV Site Specific Band 4"
    names = {one: other, other: one} if is_swapped else {}
    rules = proposal(revising(renamed(names)))
    ran = run("build", "--rules", rules, "--against", "cdcm2022")
    reports = ran.err, index(ran.out.strip()).get("Warnings when built") or ""
    assert ["sets their bills side by side" in report for report in reports] == [is_swapped] * 2
