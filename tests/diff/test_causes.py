"""Causes as a supplier knows them, on bills for the same consumption."""

import re
from itertools import pairwise

import pytest

import cdcm
from tests.support.manual import file_on
from tests.support.models import BASE_REVENUE, DOMESTIC, as_csv, example_with, figures, saved
from tests.support.shared import YEARS, data

INPUT_CAUSES = {"target revenue", "volumes", "load shapes", "network costs", "operating costs"}
INPUT_CAUSES |= {"LDNO discounts", "adders", "length of the year"}


def parts(diff, group):
    bill = next(bill for bill in diff.bills if bill.tariff == group)
    return dict(zip((cause.name for cause in diff.causes), bill.parts, strict=True))


@pytest.mark.parametrize("years", [*pairwise(YEARS), ("2022-01", "2022-charged")], ids=str)
def test_the_parts_add_up_in_every_area_from_each_year_to_the_next(years):
    old, new = (sorted(data(year).glob("*.yml")) for year in years)
    assert len(old) == len(new) == 14
    for earlier, later in zip(old, new, strict=True):
        diff = cdcm.diff(earlier, later, old_rules="auto", new_rules="auto")
        assert len(diff.bills) == 6
        for move in diff.bills + diff.prices + diff.averages + diff.revenue:
            assert sum(move.parts) == pytest.approx((move.new or 0) - (move.old or 0), abs=1e-5)
        pricing = cdcm.price(later, rules="auto")
        prices = pricing.prices
        assert diff.prices
        assert all(m.new == prices.get(m.tariff, {}).get(m.measure) for m in diff.prices)
        assert diff.bills[0].new == pytest.approx(
            pricing.table("group_bills")["Domestic"]["Average £/customer"]
        )
        assert {name for name in parts(diff, "Domestic") if " " in name} <= INPUT_CAUSES
        assert parts(diff, "Domestic").get("dcp249", 0) == pytest.approx(0, abs=1e-9)


def test_target_revenue_is_a_cause_of_its_own_across_layouts(run):
    old, new = data("2017-02/SSEN-SEPD.yml"), data("2018-02/SSEN-SEPD.yml")
    assert parts(cdcm.diff(old, new), "Domestic")["target revenue"] == pytest.approx(1.2, abs=0.01)
    brief, whole = (run("diff", old, new, *flags).out for flags in (["--brief"], []))
    assert "Target revenue: £527.5m to £535.4m (+1.5%)." in brief
    assert len(brief.splitlines()) <= 60
    assert whole.startswith(brief)


def test_the_layout_of_2026_moves_nothing():
    old, new = (example_with({}, f"{rules}.csv", rules) for rules in ("cdcm2022", "cdcm2026"))
    found = parts(cdcm.diff(old, new, old_rules="cdcm2022", new_rules="cdcm2026"), "Domestic")
    assert found["dcp421"] == 0


def test_a_change_of_target_alone_is_all_put_down_to_it():
    diff = cdcm.diff(example_with({}, "old.csv"), example_with({BASE_REVENUE: 4e8}))
    assert [cause.name for cause in diff.causes] == ["target revenue"]
    assert diff.target.change == pytest.approx((4e8 - figures()[BASE_REVENUE]) * 1.125)


def test_a_tariff_that_gains_its_first_customers_shows_no_false_rise():
    tariff = "LV Network Domestic"
    unused = {key: 0 for key in figures() if key[0] == 1053 and key[1].endswith(tariff)}
    diff = cdcm.diff(example_with(unused, "old.csv"), example_with({}))
    average = next(move for move in diff.averages if move.tariff == tariff)
    assert abs(average.per_cent) < 5
    assert DOMESTIC in {move.tariff for move in diff.prices}


def test_a_rule_that_merges_tariffs_is_not_blamed_for_a_fall_in_volumes():
    diff = cdcm.diff(data("2020-02/SSEN-SEPD.yml"), data("2021-02/SSEN-SEPD.yml"))
    found = parts(diff, "Domestic")
    assert abs(found["dcp268"]) < 1 < 4 < found["volumes"]


@pytest.mark.parametrize("years", [("2020-02", "2021-02"), ("2021-02", "2022-01")])
def test_restating_the_service_models_changes_no_cause(years):
    old, new = (data(f"{year}/ENWL.yml") for year in years)
    was, factors = figures(old, "auto"), {1022: 0.125, 1025: 8, 1026: 8}
    restated = saved(
        "a.csv",
        as_csv({k: x and x * factors[k[0]] if k[0] in factors else x for k, x in was.items()}),
    )
    assert parts(cdcm.diff(restated, new), "Business") == pytest.approx(
        parts(cdcm.diff(old, new), "Business")
    )


def test_a_band_is_compared_with_the_tariff_that_it_was_split_from():
    old, new = (data(f"{year}/SPEN-SPD.yml") for year in ("2021-02", "2022-01"))
    prices, later, paid = cdcm.price(old).prices, cdcm.price(new), 0
    for tariff, volumes in later.table(1053).items():
        if re.match(r"(LDNO .V: )?HV Site Specific Band", tariff):
            pairs = zip(prices[tariff[:-7]].items(), volumes.values(), strict=True)
            paid += sum(x * (n or 0) * (3.65 if "/day" in name else 10) for (name, x), n in pairs)
    bill = next(bill for bill in cdcm.diff(old, new).bills if bill.tariff == "HV sites")
    assert bill.old == pytest.approx(paid / later.table(4503)["HV sites"]["Customers"], rel=1e-3)


def test_moving_customers_to_a_new_tariff_at_the_same_prices_moves_no_bill():
    in_the_same_family = file_on("working-groups.md", "ev.py").replace(", family=NEW", "")
    rules = f"cdcm2027+./{saved('ev.py', in_the_same_family)}"
    moved = {}
    for (number, row, column), x in figures(rules=rules).items():
        if (number, row) == (1053, "Domestic Aggregated"):
            moved |= {(number, row, column): 0.875 * x, (number, "Domestic EV", column): 0.125 * x}
    old, new = example_with({}, "old.csv", "cdcm2027"), example_with(moved, "new.csv", rules)
    for bill in cdcm.diff(old, new, old_rules="cdcm2027", new_rules=rules).bills:
        assert [bill.change, *bill.parts] == pytest.approx([0] * (1 + len(bill.parts)), abs=1e-6)


def test_many_rules_that_cannot_be_priced_apart_get_a_short_name():
    diff = cdcm.diff(data("2017-02/ENWL.yml"), data("2022-01/ENWL.yml"))
    assert "4 rule changes" in [cause.name for cause in diff.causes]


def test_two_rule_sets_get_the_same_example():
    assert cdcm.diff("cdcm2026", "cdcm2027").prices == []
    assert cdcm.diff("dcp179", "dcp227").notes == []


def test_blank_workbooks_are_compared_by_their_rules():
    diff = cdcm.diff(*(cdcm.build(blank=True, rules=rules) for rules in ("cdcm2026", "cdcm2027")))
    assert "is blank" in diff.why_missing
    assert 1021 in [change.table for change in diff.rules]
