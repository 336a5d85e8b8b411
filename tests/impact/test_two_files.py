"""A paper on two files bills one set of volumes, and says what else differs between them."""

from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import proposal, renamed, replacing, revising, rules_with
from tests.support.bills import paid
from tests.support.books import tables_in
from tests.support.models import as_csv, figures, saved
from tests.support.pages import answer, words
from tests.support.shared import data

RULES, BAND = "cdcm2026", "HV Site Specific Band {}".format
LDNO = f"LDNO HV: {BAND(4)}"


def paper(earlier, later, rules=RULES):
    """Returns the earlier prices, the words at the top of the paper, and its workbook."""
    old, new = saved("old.csv", as_csv(earlier)), saved("new.csv", as_csv(later))
    page, book = cdcm.impact(old, after_data=new, before=RULES, after=rules)
    top = " ".join([words(page).partition("Who pays more")[0], *answer(page)])
    return cdcm.price(old, rules=RULES).prices, top, book


def volumes_of(inputs, tariff):
    return {c: x or 0 for (number, row, c), x in inputs.items() if (number, row) == (1053, tariff)}


def with_band_4_renamed(inputs):
    later = {(n, row.replace(BAND(4), BAND(9)), c): x for (n, row, c), x in inputs.items()}
    return later, proposal(revising(renamed({BAND(4): BAND(9)})), on=RULES)


def with_moved(inputs, source, target, share, column=""):
    later = dict(inputs)
    for c, x in volumes_of(inputs, source).items():
        if c.startswith(column):
            later[1053, source, c] = x * (1 - share)
            later[1053, target, c] = (later[1053, target, c] or 0) + x * share
    return later


def test_those_who_change_tariff_are_billed_on_the_later_volumes_both_times():
    inputs = figures(rules=RULES)
    later, rules = with_band_4_renamed(inputs | {(1053, LDNO, "MPANs"): 1})
    prices, top, book = paper(inputs | {(1053, LDNO, "MPANs"): 0.56}, later, rules)
    row = LDNO.replace(BAND(4), BAND(9))
    before = tables_in(book, "Bills")["Area"][row][4]
    assert before == pytest.approx(paid(prices[LDNO], volumes_of(later, row)))
    assert ("different inputs in table 1053" in top, "do not add up" in top) == (True, False)


@pytest.mark.parametrize("more", [0, 6])
def test_a_few_more_sites_are_named_though_the_area_has_millions_of_customers(more):
    inputs, count = figures(rules=RULES), (1053, BAND(4), "MPANs")
    _, top, _ = paper(inputs, *with_band_4_renamed(inputs | {count: inputs[count] + more}))
    assert ["different inputs in table 1053" in top, "do not add up" in top] == [more > 0] * 2


def test_a_lost_charge_counts_once_where_some_move_to_a_tariff_that_keeps_it():
    inputs = figures(rules=RULES)
    moved = with_moved(inputs, BAND(1), BAND(2), 0.5)
    later = {k: x for k, x in moved.items() if not (BAND(1) in k[1] and "Reactive" in k[2])}
    lost = f"[replace(t, has_reactive_charge=False) if t.name == '{BAND(1)}' else t for t in all]"
    prices, _, book = paper(inputs, later, proposal(revising(lost), on=RULES))
    sites = [name for name in prices if name.startswith("HV Site")]
    expected = sum(paid(prices[name], volumes_of(inputs, name)) for name in sites)
    assert tables_in(book, "Who pays")["Group"]["HV sites"][0] == pytest.approx(expected / 1e6)


def test_those_who_move_paid_for_exceeded_capacity_before_it_had_a_price():
    source, inputs = "LV HH Metered", figures(rules="dcp227")
    code = "from dataclasses import replace\n" + revising(renamed({source: "New"}))
    after = rules_with(code).replace("dcp227", "dcp227+dcp161")
    later = dict.fromkeys(figures(rules="dcp227+dcp161"), 0) | inputs
    later[1053, source, "Exceeded capacity (kVA)"] = 1000
    later = {(n, row.replace(source, "New"), c): x for (n, row, c), x in later.items()}
    old, new = saved("old.csv", as_csv(inputs)), saved("new.csv", as_csv(later))
    _, book = cdcm.impact(old, after_data=new, before="dcp227", after=after)
    prices = cdcm.price(old, rules="dcp227").prices[source]
    exceeded = 1000 * 3.65 * prices["Capacity charge p/kVA/day"]
    expected = paid(prices, volumes_of(inputs, source)) + exceeded
    assert tables_in(book, "Bills")["Area"]["New"][4] == pytest.approx(expected)


def test_a_move_that_only_the_volumes_show_is_called_a_net_one():
    inputs = figures(rules=RULES)
    _, top, _ = paper(inputs, with_moved(inputs, BAND(2), BAND(1), 0.1))
    assert f'leaving "{BAND(2)}" for other tariffs. Those are net moves' in top


def test_counts_that_change_with_no_units_are_not_taken_for_known_movers():
    inputs = figures(rules=RULES)
    _, top, book = paper(inputs, with_moved(inputs, BAND(1), BAND(4), 0.1, "MPANs"))
    assert ("who move from" in top, "do not show who goes where" in top) == (False, True)
    assert f"{BAND(4)} (estimate)" in tables_in(book, "Bills")["Area"]


def test_credits_that_turn_into_charges_are_not_said_to_fall():
    formula = "cases({GENERATION: -0.5 * previous, OTHERWISE: previous})"
    rules = proposal(replacing(formula, name="unit_weight"), on=RULES)
    assert "credits become charges" in words(cdcm.impact(before=RULES, after=rules)[0])


def test_a_renamed_tariff_whose_customers_have_no_units_is_no_estimate():
    inputs = figures(rules=RULES)
    inputs |= {(1053, LDNO, column): 0 for column in volumes_of(inputs, LDNO) if "MWh" in column}
    _, top, _ = paper(inputs, *with_band_4_renamed(inputs))
    assert "who goes where" not in top


def test_revenue_that_is_made_up_for_withdrawn_tariffs_is_not_called_unchanged():
    withdrawn = (
        "[replace(t, boundaries=()) if t.name == 'LV Site Specific Band 1' else t for t in all]"
    )
    page, _ = cdcm.impact(before=RULES, after=proposal(revising(withdrawn), on=RULES))
    assert answer(page)[-1].startswith("Customers as a whole pay £")


@pytest.mark.parametrize("share", [0.31, 0.32])
def test_half_a_penny_is_rounded_the_same_way_in_a_headline_and_its_table(share):
    # The movers' fixed charge is 0.1p a day more, which is 36.5p a year.
    source, target = BAND(1), BAND(2)
    inputs = figures(rules=RULES)
    fixed = cdcm.price(rules=RULES).prices[source]["Fixed charge p/MPAN/day"]
    formula = f"cases({{('{target}', FIXED): {fixed + 0.1:.2f}, OTHERWISE: previous}})"
    rules = proposal(replacing(formula, name="prices"), on=RULES)
    _, top, book = paper(inputs, with_moved(inputs, source, target, share), rules)
    change = tables_in(book, "Bills")["Area"][f"{source} to {target}"][2]
    assert f"or £{change:.2f} more each" in top


@pytest.mark.parametrize(("last", "is_mixed"), [("2022-01", False), ("2021-02", True)])
def test_areas_that_compare_other_years_are_named(run, last, is_mixed):
    old = data("2021-02/ENWL.yml"), data("2021-02/WPD-SWest.yml")
    ran = run(
        "impact", *old, "--after-data", data("2022-01/ENWL.yml"), data(f"{last}/WPD-SWest.yml")
    )
    top = words(Path(ran.out.split()[0])).partition("Who pays more")[0]
    assert ["; no change of year in " in text for text in (top, ran.err)] == [is_mixed] * 2
    assert ("moving from 2021/22 to 2022/23" in top) != is_mixed


def test_a_household_whose_tariff_is_new_is_billed_before_at_what_its_customers_paid():
    old, new = data("2020-02/UKPN-EPN.yml"), data("2021-02/UKPN-EPN.yml")
    page, book = cdcm.impact(old, after_data=new)
    inputs, prices = figures(old, "cdcm2020"), cdcm.price(old).prices
    tariffs = "Domestic Unrestricted", "Domestic Two Rate", "LV Network Domestic"

    def average(start):
        volumes = {
            t: {c: x for c, x in volumes_of(inputs, t).items() if c.startswith(start)}
            for t in tariffs
        }
        whole = sum(x for each in volumes.values() for x in each.values())
        return sum(paid(prices[t], volumes[t]) for t in tariffs) / whole

    ((low, *_),) = tables_in(book, "Households")["Area"].values()
    assert low == pytest.approx(1.8 * average("Rate") + average("MPANs"), abs=0.006)
    assert "a household's earlier bill is an estimate" in words(page)


def test_every_areas_household_uses_the_kwh_that_the_paper_states():
    inputs, low = figures(rules=RULES), (4501, "Low use", "kWh a year")
    files = saved("a.csv", as_csv(inputs)), saved("b.csv", as_csv(inputs | {low: 1000}))
    assert cdcm.price(files[1], rules=RULES).table(4501)["Low use"]["kWh a year"] == 1000
    rules = proposal(replacing("0.9 * previous"), on=RULES)
    page, book = cdcm.impact(files, before=RULES, after=rules)
    first, second = tables_in(book, "Households")["Area"].values()
    assert (second, "low use (1,800 kWh)" in words(page)) == (first, True)


def test_an_ldno_tariff_with_no_earlier_volume_is_billed_at_its_earlier_discount():
    old, new = data("2020-02/SSEN-SHEPD.yml"), data("2021-02/SSEN-SHEPD.yml")
    _, book = cdcm.impact(old, after_data=new)
    tariff, prices = "LDNO HV: HV Site Specific", cdcm.price(old).prices["LDNO HV: HV HH Metered"]
    before = tables_in(book, "Bills")["Area"][f"{tariff} (estimate)"][4]
    assert before == pytest.approx(paid(prices, volumes_of(figures(new, "cdcm2021"), tariff)))
