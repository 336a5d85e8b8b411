"""Bills and causes are for the same customers when a tariff changes its charges or its group."""

from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import HEAD, proposal, replacing, revising, rules_with
from tests.support.bills import paid
from tests.support.books import tables_in
from tests.support.models import DAYS, as_csv, figures, model, outcome, saved
from tests.support.pages import answer, words
from tests.support.shared import data

RULES, SITE, HOME = "cdcm2026", "LV Site Specific Band 1", "Domestic Aggregated"
AGGREGATED = "kind='aggregated', customers='Small non-domestic', has_reactive_charge=False"
SITE_ONLY = "Import", "Exceeded", "Reactive"


def changing(name, fields):
    return proposal(
        revising(f"[replace(t, {fields}) if t.name == '{name}' else t for t in all]"), on=RULES
    )


def splitting(name, fields):
    copy = f"replace(t, name='New', split_from=t.name, {fields})"
    return proposal(revising(f"[*all, *[{copy} for t in all if t.name == '{name}']]"), on=RULES)


def file_of(inputs, name, growth=1):
    grown = {key: growth * x for key, x in inputs.items() if key[0] == 1053 and x}
    return saved(name, as_csv(inputs | grown))


def with_half_moved(inputs, name, lost=()):
    """The inputs with half of a tariff's customers on the tariff New, which lacks some volumes."""
    moved = {}
    for (number, row, column), x in inputs.items():
        if row.rpartition(": ")[2] == name and number != 3701:
            if number == 1053:
                x = moved[number, row, column] = (x or 0) / 2
            if not column.startswith(lost):
                moved[number, row.replace(name, "New"), column] = x
    return inputs | moved


def business_bill_before(inputs, share_of_site):
    """What businesses and that share of the site tariff's customers paid, for each customer."""
    prices, total, customers = cdcm.price(rules=RULES).prices, 0, 0
    for name in prices:
        volumes = {c: x or 0 for (n, row, c), x in inputs.items() if (n, row) == (1053, name)}
        share = share_of_site if name.endswith(SITE) else "Non-Domestic" in name
        total += share * paid(prices[name], volumes)
        customers += share * volumes.get("MPANs", 0) * ("Related" not in name)
    return total / customers


def bill_of(group, diff):
    return next(bill for bill in diff.bills if bill.tariff == group)


@pytest.mark.parametrize("growth", [1, 1.1])
@pytest.mark.parametrize("is_split", [False, True])
def test_charges_that_customers_no_longer_pay_count_in_their_earlier_bill(is_split, growth):
    inputs = figures(rules=RULES)
    if is_split:
        rules, later = splitting(SITE, AGGREGATED), with_half_moved(inputs, SITE, SITE_ONLY)
    else:
        rules = changing(SITE, AGGREGATED)
        later = {
            k: x for k, x in inputs.items() if not (SITE in k[1] and k[2].startswith(SITE_ONLY))
        }
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv", growth)
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=rules)
    bill, expected = bill_of("Business", diff), business_bill_before(inputs, 0.5 if is_split else 1)
    assert (bill.old, bill.is_estimate) == (pytest.approx(expected), growth > 1)
    assert (SITE in [average.tariff for average in diff.averages]) == is_split
    assert ("The estimates are for Business." in diff.about_bills) == (growth > 1)


def test_the_share_of_an_amendment_that_moves_customers_between_groups_ignores_growth():
    inputs, rules = figures(rules=RULES), splitting(SITE, AGGREGATED)
    old, later = file_of(inputs, "old.csv"), with_half_moved(inputs, SITE, SITE_ONLY)
    same, grown = (
        cdcm.diff(old, file_of(later, "new.csv", growth), old_rules=RULES, new_rules=rules)
        for growth in (1, 1.1)
    )
    assert [cause.name for cause in same.causes] == ["mine.py"]
    assert [b.parts[0] for b in grown.bills] == pytest.approx([b.change for b in same.bills])


def with_one_rate(inputs, name=HOME):
    flat = {key: x for key, x in inputs.items() if not (key[1].endswith(name) and "Rate" in key[2])}
    for (number, row, column), x in inputs.items():
        if (number, row, column) not in flat:
            key = number, row, "Rate 1 units (MWh)"
            flat[key] = flat.get(key, 0) + x
    flat |= {(1061, name, band): x for band, x in (("Red", 0.1), ("Amber", 0.4), ("Green", 0.5))}
    return flat


def test_giving_a_tariff_its_unit_rates_back_is_no_change_of_volumes():
    inputs, rules = figures(rules=RULES), changing(HOME, "rates=1")
    old, new = file_of(with_one_rate(inputs), "old.csv"), file_of(inputs, "new.csv")
    diff = cdcm.diff(old, new, old_rules=rules, new_rules=RULES)
    assert [cause.name for cause in diff.causes] == ["without mine.py"]


@pytest.mark.parametrize("is_undone", [False, True])
def test_a_households_move_is_said_to_be_for_those_who_stay(is_undone):
    inputs = figures(rules=RULES)
    sides = [
        (file_of(inputs, "old.csv"), RULES),
        (file_of(with_half_moved(inputs, HOME), "new.csv", 1.1), splitting(HOME, "family='New'")),
    ]
    (old, before), (new, after) = reversed(sides) if is_undone else sides
    page, _ = cdcm.impact(old, after_data=new, before=before, after=after)
    assert f"a household that stays on {HOME}" in " ".join(answer(page))


def test_a_removed_tariff_with_no_heir_is_named_though_its_group_is_an_estimate():
    inputs, heir = figures(rules=RULES), "LV Site Specific Band 2"
    later = {key: x for key, x in inputs.items() if SITE not in key[1]}
    later |= {key: 1.5 * x for key, x in later.items() if key[:2] == (1053, heir)}
    rules = proposal(revising(f"[t for t in all if t.name != '{SITE}']"), on=RULES)
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=rules)
    assert bill_of("LV sites", diff).is_estimate
    assert diff.doubts[0].startswith(f'The customers of "{SITE}"')


def test_customers_who_join_another_group_unannounced_are_no_change_of_volumes():
    inputs, gone, heir = (
        figures(rules=RULES),
        "LV Sub Site Specific Band 4",
        "HV Site Specific Band 1",
    )
    later = {key: x for key, x in inputs.items() if gone not in key[1]}
    for (number, row, column), x in inputs.items():
        if number == 1053 and gone in row:
            later[number, row.replace(gone, heir), column] += x
    rules = proposal(revising(f"[t for t in all if t.name != '{gone}']"), on=RULES)
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=rules)
    assert [cause.name for cause in diff.causes] == ["mine.py"]


def test_a_volume_that_falls_to_nothing_is_not_blamed_on_an_amendment():
    inputs, rules = figures(rules=RULES), splitting(SITE, "family=t.family")
    later = with_half_moved(inputs, SITE)
    later |= {key: 0 for key in later if key[2].startswith("Reactive power units")}
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv", 1.1)
    bill = bill_of("LV sites", cdcm.diff(old, new, old_rules=RULES, new_rules=rules))
    assert bill.parts[0] == pytest.approx(0, abs=1e-6)


def test_volumes_that_were_rounded_to_whole_numbers_still_show_who_moved():
    inputs, upper = figures(rules=RULES), "LV Site Specific Band 2"
    inputs |= {key: x + 0.4 for key, x in inputs.items() if key[0] == 1053 and x}
    later = with_half_moved(inputs, upper)
    for key in [key for key in inputs if key[0] == 1053 and key[1].endswith(SITE)]:
        later[key] = inputs[key] / 2
        later[1053, key[1].replace(SITE, upper), key[2]] += later[key]
    rounded = later | {key: round(x) for key, x in later.items() if key[0] == 1053 and x}
    old, rules = file_of(inputs, "old.csv"), splitting(upper, "variant='Band 5'")
    exact, rough = (
        cdcm.diff(old, file_of(each, "new.csv"), old_rules=RULES, new_rules=rules)
        for each in (later, rounded)
    )
    assert bill_of("LV sites", rough).old == pytest.approx(bill_of("LV sites", exact).old, rel=1e-3)
    assert not bill_of("Domestic", rough).is_estimate


def test_a_count_that_is_rounded_to_nothing_is_not_taken_for_a_lost_fixed_charge():
    ldno = f"LDNO HV: {SITE}"
    inputs = figures(rules=RULES) | {(1053, ldno, "MPANs"): 0.8}
    later = with_half_moved(inputs, SITE) | {(1053, "LDNO HV: New", "MPANs"): 0}
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=splitting(SITE, "family=t.family"))
    assert "fixed charge" not in str(diff.doubts)


def test_households_who_stop_paying_a_fixed_charge_are_said_to_be_uncounted():
    inputs, rules = figures(rules=RULES), splitting(HOME, "kind='related'")
    later = {k: x for k, x in with_half_moved(inputs, HOME).items() if k[:2] != (1025, "New")}
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    (doubt,) = cdcm.diff(old, new, old_rules=RULES, new_rules=rules).doubts
    assert "no longer pay a fixed charge" in doubt
    page, _ = cdcm.impact(old, after_data=new, before=RULES, after=rules)
    assert f"a household that stays on {HOME}" in " ".join(answer(page))


def test_a_merger_on_one_file_is_the_only_cause_either_way_and_averages_are_qualified():
    rules = proposal(
        revising(f"merged(all, { ({'Non-Domestic Aggregated Band 1': HOME}) })"), on=RULES
    )
    file = file_of(figures(rules=RULES), "both.csv")
    done, undone = cdcm.diff(RULES, rules, data=file), cdcm.diff(rules, RULES, data=file)
    assert [cause.name for cause in (*done.causes, *undone.causes)] == [
        "mine.py",
        "without mine.py",
    ]
    assert ("average p/kWh go by its name" in done.notes[0], undone.notes) == (True, [])


def test_rounding_alone_moves_nobody():
    file = data("2022-01/SSEN-SEPD.yml")
    inputs = figures(file, "cdcm2022")
    rounded = {key: round(x) for key, x in inputs.items() if key[0] == 1053 and x}
    diff = cdcm.diff(file, file_of(inputs | rounded, "new.csv"), new_rules="cdcm2022")
    assert [bill.is_estimate for bill in diff.bills] == [False] * 6


def test_a_move_to_another_group_is_followed_beside_a_move_within_one():
    inputs = figures(rules=RULES)
    later, lv_band = dict(inputs), "LV Site Specific Band {}".format
    for source, target in ((SITE, "Non-Domestic Aggregated Band 4"), (lv_band(4), lv_band(3))):
        for (number, row, column), x in inputs.items():
            if number == 1053 and row.endswith(source):
                later[number, row, column] = x / 2
                if (key := (number, row.replace(source, target), column)) in later:
                    later[key] += x / 2
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=RULES)
    assert bill_of("Business", diff).old == pytest.approx(business_bill_before(inputs, 0.5))


def test_a_group_that_customers_leave_by_unknown_routes_is_an_estimate_too():
    inputs, band = figures(rules=RULES), "Non-Domestic Aggregated Band {}".format
    later = dict(inputs)
    for source, target, share in ((band(1), HOME, 0.5), (band(2), band(1), 0.1)):
        for (number, row, column), x in inputs.items():
            if (number, row) == (1053, source):
                later[number, row, column] -= share * x
                later[number, target, column] += share * x
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    bills = cdcm.diff(old, new, old_rules=RULES, new_rules=RULES).bills
    assert [bill.tariff for bill in bills if bill.is_estimate] == ["Domestic", "Business"]


def test_a_paper_claims_exact_totals_only_if_no_groups_total_is_an_estimate():
    inputs, band = figures(rules=RULES), "HV Site Specific Band {}".format
    later = dict(inputs)
    for source, target, share in ((band(1), band(2), 0.5), (band(2), band(3), 0.1)):
        for (number, row, column), x in inputs.items():
            if (number, row) == (1053, source):
                later[number, row, column] -= share * x
                later[number, target, column] += share * x
    old, said = file_of(inputs, "old.csv"), []
    # Where a tariff loses a charge and its volumes grow too, its earlier bill is an estimate.
    grown = {k: 1.1 * x for k, x in later.items() if k[:2] == (1053, SITE)}
    reshaped = {
        k: x for k, x in (later | grown).items() if not (SITE in k[1] and "Reactive" in k[2])
    }
    for each, rules in ((later, RULES), (reshaped, changing(SITE, "has_reactive_charge=False"))):
        new = file_of(each, "new.csv")
        page, _ = cdcm.impact(old, after_data=new, before=RULES, after=rules, force=True)
        said.append(" ".join(answer(page)))
    assert all("do not show who goes where" in each for each in said)
    assert ["not any group's total" in each for each in said] == [True, False]


def test_a_paper_speaks_of_other_movers_only_after_it_has_named_some():
    inputs = figures(rules=RULES)
    later = with_half_moved(inputs, HOME, lost=("Rate 2", "Rate 3"))
    for (number, row, column), x in inputs.items():
        if number == 1053 and row.endswith(HOME) and column.startswith(("Rate 2", "Rate 3")):
            later[number, row.replace(HOME, "New"), "Rate 1 units (MWh)"] += x / 2
    mwh = [inputs[1053, HOME, f"Rate {n} units (MWh)"] for n in (1, 2, 3)]
    for band, x in zip(("Red", "Amber", "Green"), mwh, strict=True):
        later[1061, "New", band] = x / sum(mwh)
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    page, _ = cdcm.impact(old, after_data=new, before=RULES, after=splitting(HOME, "rates=1"))
    before, others, _ = " ".join(answer(page)).partition("Other customers change tariff too")
    assert others
    assert "who move from" in before


def without_site(inputs, heir_growth, growth):
    """Compares the inputs with later ones in which SITE is gone, and Band 4 has grown."""
    later = {key: x for key, x in inputs.items() if SITE not in key[1]}
    heir = 1053, "LV Site Specific Band 4"
    later |= {key: heir_growth * x for key, x in later.items() if key[:2] == heir}
    rules = proposal(revising(f"[t for t in all if t.name != '{SITE}']"), on=RULES)
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv", growth)
    return cdcm.diff(old, new, old_rules=RULES, new_rules=rules)


@pytest.mark.parametrize(("heir_growth", "growth"), [(1.001, 1), (1, 1.01), (1.001, 1.1)])
def test_a_tariff_takes_in_no_more_than_it_grew_by(heir_growth, growth):
    inputs = figures(rules=RULES)
    expected = bill_of("LV sites", without_site(inputs, 1, 1)).old
    bill = bill_of("LV sites", without_site(inputs, heir_growth, growth))
    assert bill.old == pytest.approx(expected, rel=0.002)
    assert bill.is_estimate == (heir_growth > 1)


@pytest.mark.parametrize("heir_growth", [1, 1.2])
def test_a_guess_at_where_customers_went_is_not_put_down_to_the_rules(heir_growth):
    doubts = " ".join(without_site(figures(rules=RULES), heir_growth, 1.01).doubts)
    is_guess = heir_growth > 1
    assert ("is a guess" in doubts, "only as the rules say" in doubts) == (is_guess, not is_guess)


def households_in(book):
    """The old and the new bill at low use, which is 1,800 kWh."""
    ((old, new, *_),) = tables_in(book, "Households")["Area"].values()
    return old, new


@pytest.mark.parametrize(
    ("share", "which"), [(0.1, f"that stays on {HOME}"), (0.9, f"that moves from {HOME} to New")]
)
def test_a_household_is_on_the_largest_domestic_tariff_wherever_that_is_listed(share, which):
    inputs = figures(rules=RULES)
    later = with_half_moved(inputs, HOME) | {(1041, "New", "Load factor"): 0.3}
    for (number, row, column), x in inputs.items():
        if number == 1053 and row.endswith(HOME):
            later[number, row, column] = (x or 0) * (1 - share)
            later[number, row.replace(HOME, "New"), column] = (x or 0) * share
    new = "[replace(t, name='New', family='New', split_from=t.name) for t in all[:1]]"
    rules = proposal(revising(f"[*{new}, *all]"), on=RULES)
    files = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    page, book = cdcm.impact(files[0], after_data=files[1], before=RULES, after=rules)
    volumes = {c: x for (n, row, c), x in inputs.items() if (n, row) == (1053, HOME)}
    del volumes["MPANs"]
    use = {c: 1.8 * x / sum(volumes.values()) for c, x in volumes.items()} | {"MPANs": 1}
    prices = cdcm.price(files[1], rules=rules).prices["New" if share > 0.5 else HOME]
    assert households_in(book)[1] == pytest.approx(paid(prices, use), abs=0.005)
    assert f"a household {which} pays" in " ".join(answer(page))
    options, _ = cdcm.impact(
        files[0], after_data=files[1], before=RULES, after=[rules, rules + "+late-adders"]
    )
    assert f"Under B, that is a household {which}." in answer(options)


def test_a_households_bill_includes_a_capacity_charge():
    inputs, rules = figures(rules=RULES), changing(HOME, "kind='site'")
    counts = {
        k[1]: x for k, x in inputs.items() if k[1].endswith(HOME) and k[::2] == (1053, "MPANs")
    }
    later = inputs | {(1053, row, "Import capacity (kVA)"): 2 * x for row, x in counts.items()}
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    _, book = cdcm.impact(old, after_data=new, before=RULES, after=rules)
    units = {c: x for (n, row, c), x in inputs.items() if (n, row) == (1053, HOME) and "Rate" in c}
    use = {c: 1.8 * x / sum(units.values()) for c, x in units.items()}
    use |= {"MPANs": 1, "Import capacity (kVA)": 2}
    prices = cdcm.price(new, rules=rules).prices[HOME]
    assert households_in(book)[1] == pytest.approx(paid(prices, use), abs=0.005)
    assert "household_bill" not in model(rules).tables
    groups = [bill.tariff for bill in cdcm.diff(old, new, old_rules=RULES, new_rules=rules).bills]
    assert "Domestic" in groups


@pytest.mark.parametrize("rules", ["dcp227", RULES])
def test_the_paper_and_the_workbook_give_a_household_the_same_bill(rules):
    _, book = cdcm.impact(
        before=rules, after=f"{rules}+./{saved('x.py', HEAD + replacing('0.9 * previous'))}"
    )
    low, *_ = outcome(rules=rules).rows("household_bill").values()
    assert households_in(book)[0] == round(low["Total £/year"], 2)


@pytest.mark.parametrize("is_undone", [False, True])
def test_one_sides_units_are_not_billed_at_the_other_sides_unit_rates(is_undone):
    inputs = figures(rules=RULES)
    sides = [
        (file_of(inputs, "old.csv"), RULES),
        (file_of(with_one_rate(inputs), "new.csv", 1.1), changing(HOME, "rates=1")),
    ]
    (old, before), (new, after) = reversed(sides) if is_undone else sides
    diff = cdcm.diff(old, new, old_rules=before, new_rules=after)
    averaged = [average.tariff for average in diff.averages]
    assert (SITE in averaged, HOME in averaged) == (True, False)
    assert f'No average p/kWh is given for "{HOME}"' in str(diff.notes)
    for said in ("may be for different hours", "priced on the later split"):
        assert said in str(diff.about_bills)


def test_a_new_tariffs_price_is_not_shown_as_a_bare_move(run):
    inputs, rules = figures(rules=RULES), splitting(HOME, "family='New'")
    old, new = file_of(inputs, "old.csv"), file_of(with_half_moved(inputs, HOME), "new.csv")
    ran = run("diff", old, new, "--old-rules", RULES, "--new-rules", rules)
    assert "\nNew, Average p/kWh (new): +" in ran.out
    assert "unit rates" not in ran.out.partition("1. Rules")[0]


def test_the_split_of_a_unit_rate_whose_hours_change_goes_with_the_rule():
    inputs = figures(rules=RULES)
    flat = with_one_rate(inputs)
    two = flat | {(1061, HOME, band): x for band, x in (("Red", 0.2), ("Amber", 0.8), ("Green", 0))}
    two |= {(1062, HOME, band): x for band, x in (("Red", 0), ("Amber", 0), ("Green", 1))}
    for (number, row, column), x in flat.items():
        if row.endswith(HOME) and column == "Rate 1 units (MWh)":
            two[number, row, column] = two[number, row, "Rate 2 units (MWh)"] = x / 2
    before = changing(HOME, "rates=1")
    tariffs = f"[replace(t, rates=2) if t.name == '{HOME}' else t for t in all]"
    after = proposal(revising(tariffs), name="two.py", on=RULES)
    old, new = file_of(flat, "old.csv"), file_of(two, "new.csv")
    diff = cdcm.diff(old, new, old_rules=before, new_rules=after)
    assert [cause.name for cause in diff.causes] == ["revision of two.py"]


def with_a_flat_tariff_for(inputs, shares):
    """The inputs with these shares of households' red, amber and green units on a 1-rate tariff."""
    later = with_half_moved(inputs, HOME, "Rate")
    for row in {row for number, row, _ in inputs if number == 1053 and row.endswith(HOME)}:
        keys = [(1053, row, f"Rate {n} units (MWh)") for n in (1, 2, 3)]
        moved = [share * inputs[key] for share, key in zip(shares, keys, strict=True)]
        later |= {key: inputs[key] - x for key, x in zip(keys, moved, strict=True)}
        later[1053, row.replace(HOME, "New"), keys[0][2]] = sum(moved)
    return later | {(1061, "New", b): x for b, x in (("Red", 0.2), ("Amber", 0.4), ("Green", 0.4))}


def test_growth_does_not_change_the_share_of_a_split_with_other_unit_rates():
    inputs, rules = figures(rules=RULES), splitting(HOME, "family='New', rates=1")
    old, later = file_of(inputs, "old.csv"), with_a_flat_tariff_for(inputs, (0.7, 0.65, 0.5))
    same, grown = (
        cdcm.diff(old, file_of(later, "new.csv", growth), old_rules=RULES, new_rules=rules)
        for growth in (1, 1.001)
    )
    assert bill_of("HV sites", grown).parts[0] == pytest.approx(bill_of("HV sites", same).change)
    note = Path("note.html")
    cdcm.diff(old, "new.csv", old_rules=RULES, new_rules=rules, out=note)
    assert "That comparison is an estimate" in answer(note)[0]


def test_an_emptied_tariff_with_other_unit_rates_gets_no_average():
    inputs = figures(rules=RULES)
    later = with_one_rate(inputs) | {
        key: 0 for key in with_one_rate(inputs) if key[:2] == (1053, HOME)
    }
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=changing(HOME, "rates=1"))
    averaged = [average.tariff for average in diff.averages]
    assert (SITE in averaged, HOME in averaged) == (True, False)


@pytest.mark.parametrize("was_split", [False, True])
def test_uniform_growth_leaves_the_bills_of_a_split_to_a_flat_tariff_near_the_truth(was_split):
    inputs, rules = figures(rules=RULES), splitting(HOME, "family='New', rates=1")
    later, before = with_a_flat_tariff_for(inputs, (0.7, 0.65, 0.5)), RULES
    if was_split:
        copy = "[replace(t, name='EV', family='EV', split_from=t.name) for t in all[:1]]"
        before = proposal(revising(f"[*all, *{copy}]"), name="ev.py", on=RULES)
        halved = with_half_moved(inputs, HOME).items()
        inputs = {(n, row.replace("New", "EV"), c): x for (n, row, c), x in halved}
    old = file_of(inputs, "old.csv")
    same, grown = (
        cdcm.diff(old, file_of(later, "new.csv", growth), old_rules=before, new_rules=rules)
        for growth in (1, 1.001)
    )
    assert bill_of("HV sites", grown).parts[0] == pytest.approx(bill_of("HV sites", same).change)
    assert bill_of("Domestic", grown).old == pytest.approx(bill_of("Domestic", same).old, rel=0.001)


def test_no_average_is_given_for_other_unit_rates_in_a_workbook_whose_rules_are_unknown():
    inputs = figures(rules=RULES)
    book = cdcm.build(file_of(with_one_rate(inputs), "new.csv"), rules=changing(HOME, "rates=1"))
    diff = cdcm.diff(file_of(inputs, "old.csv"), book, old_rules=RULES)
    assert HOME not in [average.tariff for average in diff.averages]
    assert f'No average p/kWh is given for "{HOME}"' in str(diff.notes)


def test_similar_tariffs_that_all_get_one_unit_rate_keep_their_own_customers():
    inputs, bands = figures(rules=RULES), [f"Non-Domestic Aggregated Band {n}" for n in (1, 4)]
    later = with_one_rate(with_one_rate(inputs, bands[0]), bands[1])
    rules = proposal(
        revising(f"[replace(t, rates=1) if t.name in {bands} else t for t in all]"), on=RULES
    )
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    _, book = cdcm.impact(old, after_data=new, before=RULES, after=rules)
    volumes = {c: x for (n, row, c), x in inputs.items() if (n, row) == (1053, bands[0])}
    before = paid(cdcm.price(rules=RULES).prices[bands[0]], volumes)
    assert tables_in(book, "Bills")["Area"][bands[0]][4] == pytest.approx(before)


def test_no_average_is_given_when_the_unit_rate_that_goes_was_free():
    name, old = "Non-Domestic Aggregated Band 4", data("2022-01/UKPN-LPN.yml")
    assert cdcm.price(old).prices[name]["Unit rate 3 p/kWh"] == 0
    later = with_one_rate(figures(old, "cdcm2022"), name)
    later |= {(1062, name, band): float(band == "Green") for band in ("Red", "Amber", "Green")}
    for number, row, column in list(later):
        if row.endswith(name) and column == "Rate 1 units (MWh)":
            later[number, row, "Rate 2 units (MWh)"] = later[number, row, column]
    tariffs = f"[replace(t, rates=2) if t.name == '{name}' else t for t in all]"
    diff = cdcm.diff(old, file_of(later, "new.csv"), new_rules=proposal(revising(tariffs)))
    assert f'No average p/kWh is given for "{name}"' in str(diff.notes)


def with_its_true_split(inputs, red_to_green=0):
    """The inputs with households on one rate, whose split between bands is that of their units."""
    red, amber, green = (
        sum(x for (n, row, c), x in inputs.items() if n == 1053 and row.endswith(HOME) and c == key)
        for key in (f"Rate {rate} units (MWh)" for rate in (1, 2, 3))
    )
    mwh = {"Red": red * (1 - red_to_green), "Amber": amber, "Green": green + red * red_to_green}
    split = {(1061, HOME, band): round(x / sum(mwh.values()), 3) for band, x in mwh.items()}
    return with_one_rate(inputs) | split


@pytest.mark.parametrize("is_undone", [False, True])
@pytest.mark.parametrize("red_to_green", [0, 0.02])
def test_other_unit_rates_with_another_split_of_the_same_units_are_doubted(red_to_green, is_undone):
    inputs = figures(rules=RULES)
    sides = [
        (file_of(inputs, "old.csv"), RULES),
        (file_of(with_its_true_split(inputs, red_to_green), "new.csv"), changing(HOME, "rates=1")),
    ]
    (old, before), (new, after) = reversed(sides) if is_undone else sides
    reports = [
        str(cdcm.diff(old, new, old_rules=before, new_rules=after).doubts),
        words(cdcm.impact(old, after_data=new, before=before, after=after)[0]),
    ]
    said = "split the units of Domestic between time bands differently"
    assert [said in report for report in reports] == [bool(red_to_green)] * 2


def test_no_report_sets_a_flat_rate_against_a_red_one():
    inputs, rules = figures(rules=RULES), changing(HOME, "rates=1")
    old, new = file_of(inputs, "old.csv"), file_of(with_its_true_split(inputs), "new.csv")
    page, _ = cdcm.impact(old, after_data=new, before=RULES, after=rules)
    assert f"{HOME}: unit rate" not in " ".join(answer(page))
    red, flat = (
        cdcm.price(file, rules=each).prices[HOME]["Unit rate 1 p/kWh"]
        for file, each in ((old, RULES), (new, rules))
    )
    table = (
        words(page).partition("The prices that move the most money")[2].partition("All other")[0]
    )
    assert (f"{red:.3f}" in table, f"{flat:.3f}" in table) == (False, True)
    largest = cdcm.diff(old, new, old_rules=RULES, new_rules=rules).largest
    assert (HOME, "Unit rate 1 p/kWh") not in [(price.tariff, price.measure) for price in largest]


def test_no_rule_is_blamed_when_customers_move_to_other_unit_rates_under_the_same_rules():
    inputs, rules = figures(rules=RULES), splitting(HOME, "family='New', rates=1")
    old, new = (
        file_of(with_a_flat_tariff_for(inputs, [share] * 3) | {DAYS: days}, f"{days}.csv")
        for share, days in ((0.5, 365), (0.2, 366))
    )
    diff = cdcm.diff(old, new, old_rules=rules, new_rules=rules)
    assert len(diff.causes) > 1
    assert "may be for different hours" in str(diff.about_bills)
    assert "towards the rule" not in str(diff.about_bills)


def test_a_shift_of_consumption_is_named_though_the_units_grow_too():
    inputs = figures(rules=RULES)
    old, new = file_of(inputs, "old.csv"), file_of(with_its_true_split(inputs, 0.2), "new.csv", 1.1)
    diff = cdcm.diff(old, new, old_rules=RULES, new_rules=changing(HOME, "rates=1"))
    assert "split the units of Domestic between time bands differently" in str(diff.doubts)


def paper_on_a_flat_tariff_folded_back(shares):
    inputs, rules = figures(rules=RULES), splitting(HOME, "family='New', rates=1")
    earlier = with_a_flat_tariff_for(inputs, shares)
    homes = inputs[1053, HOME, "MPANs"]
    earlier |= {(1053, "New", "MPANs"): shares[1] * homes}
    earlier |= {(1053, HOME, "MPANs"): (1 - shares[1]) * homes}
    old, new = file_of(earlier, "old.csv"), file_of(inputs, "new.csv", 1.05)
    page, _ = cdcm.impact(old, after_data=new, before=rules, after=RULES)
    return earlier, cdcm.price(old, rules=rules), cdcm.price(new, rules=RULES), answer(page)


def test_a_household_that_stays_has_one_split_of_its_units_when_a_flat_tariff_joins_it():
    earlier, *sides, said = paper_on_a_flat_tariff_folded_back((0.7, 0.6, 0.5))
    mwh = [earlier[1053, HOME, f"Rate {n} units (MWh)"] for n in (1, 2, 3)]
    kwh = {f"Rate {n} units (MWh)": 1.8 * x / sum(mwh) for n, x in enumerate(mwh, start=1)}
    was, now = (round(paid(side.prices[HOME], kwh | {"MPANs": 1}), 2) for side in sides)
    assert f"that stays on {HOME} pays £{was - now:.2f} less at low use" in " ".join(said)


def test_a_few_households_who_stay_do_not_stand_for_the_many_who_join_them():
    *_, said = paper_on_a_flat_tariff_folded_back((0.99, 0.99, 0.99))
    assert f"a household on {HOME} pays" in " ".join(said)


def test_the_split_of_a_tariff_that_takes_in_other_unit_rates_goes_with_the_rule():
    inputs, gone, heir = figures(), "Domestic Two Rate", "Domestic Unrestricted"
    later = {key: x for key, x in inputs.items() if key[1].split(": ")[-1] != gone}
    for (number, row, column), x in inputs.items():
        if number == 1053 and (number, row, column) not in later:
            later[number, row.replace(gone, heir), column.replace("Rate 2", "Rate 1")] += x or 0
    later |= {(1061, heir, band): x for band, x in (("Red", 0.1), ("Amber", 0.4), ("Green", 0.5))}
    rules = rules_with(revising(f"[t for t in all if t.name != '{gone}']"))
    old, new = file_of(inputs, "old.csv"), file_of(later, "new.csv")
    diff = cdcm.diff(old, new, old_rules="dcp227", new_rules=rules)
    assert [cause.name for cause in diff.causes] == ["trial.py"]
