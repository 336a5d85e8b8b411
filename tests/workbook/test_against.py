"""The sheet Impact sets the same customers, and the same volumes, under both rule sets."""

import warnings
from pathlib import Path

import pytest

import cdcm
from rules.amendments import dcp161
from tests.support.amendments import proposal, renamed, replacing, revising, rules_with
from tests.support.books import index, stored
from tests.support.engines import by_ironcalc
from tests.support.models import DAYS, address, example_with, figures, model, saved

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


def before_and_warnings(rules, against, kva=50_000):
    """What Impact says that the site's tariff earned before, with the build's warnings."""
    file = example_with({EXCEEDED: kva}, rules=WITH_PRICE)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        book = cdcm.build(file, rules=rules, against=against, force=True)
    at = address((4306, SITE, "Before"), model(rules, against))
    return stored(book)[at], " ".join(str(each.message) for each in caught)


def test_the_later_rules_weights_do_not_move_what_the_earlier_rules_earn():
    less = 'cases({"Capacity charge": 0.8 * previous, OTHERWISE: previous})'
    rules = rules_with(replacing(less, name="weight")).replace(WITHOUT, WITH_PRICE, 1)
    assert before_and_warnings(rules, WITHOUT)[0] == before_and_warnings(WITH_PRICE, WITHOUT)[0]


def test_what_is_billed_over_the_target_is_not_taken_for_a_change_of_target():
    assert "total revenue changes" not in before_and_warnings(WITH_PRICE, WITHOUT, 500_000)[1]


def like_dcp161(edits):
    """The rules with a private copy of DCP 161, in which some pieces of text are replaced."""
    code = Path(dcp161.__file__).read_text()
    for old, new in edits.items():
        assert old in code
        code = code.replace(old, new)
    return f"{WITHOUT}+{saved('mine.py', code).resolve()}"


def test_a_tariff_that_the_earlier_rules_leave_without_the_price_pays_the_capacity_rate():
    only_lv = "lambda t: t.is_site and t.supply != 'HV'"
    edits = {
        "volume=_VOLUME)": f"volume=_VOLUME, belongs_to={only_lv})",
        "amendment = ": f"SITE = SITE.where('LV sites', {only_lv})\namendment = ",
    }
    earned, _ = before_and_warnings(WITH_PRICE, rules := like_dcp161(edits))
    alone = cdcm.price(example_with({}, "plain.csv", rules=WITH_PRICE), rules=rules)
    exceeded = alone.prices[SITE]["Capacity charge p/kVA/day"] * 50_000 * figures()[DAYS] / 100
    assert earned == pytest.approx(alone.table(3804)[SITE]["Revenue (£/year)"] + exceeded)


def test_diff_bills_exceeded_capacity_once_if_it_had_a_price_under_another_name():
    rules = like_dcp161({'"Exceeded capacity charge"': '"Excess capacity charge"'})
    file = example_with({EXCEEDED: 50_000}, rules=WITH_PRICE)
    bills = cdcm.diff(rules, WITH_PRICE, data=file).bills
    assert [bill.new for bill in bills] == pytest.approx([bill.old for bill in bills])


def test_an_amendments_own_price_for_exceeded_capacity_counts_whatever_its_workings_are_called():
    rules = like_dcp161({"exceeded_rate": "overrun_rate"})
    for wanted, found in (
        ((WITH_PRICE, WITHOUT), (rules, WITHOUT)),
        ((WITHOUT, WITH_PRICE), (WITH_PRICE, rules)),
    ):
        assert before_and_warnings(*found)[0] == before_and_warnings(*wanted)[0]
