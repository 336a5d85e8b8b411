"""When one thing alone moves, it gets the blame. That the parts add up would show nothing."""

import pytest

import cdcm
from cdcm._movement.consumption import Consumption
from cdcm._movement.one_change_at_a_time import Substitutions
from tests.support.models import example_with, figures, outcome
from tests.support.shared import data

RULES = "cdcm2022+late-adders"
LAST_RESORT = 1001, "Pass-through Supplier of Last Resort Adjustment", "Value"
BAD_DEBT = 1001, "Pass-through Eligible Bad Debt Adjustment", "Value"
CORRECTION = 1001, "Correction Factor", "Value"
HOUSEHOLD = "Domestic Aggregated"


def compared(*keys, factor=1.1):
    was = figures(rules=RULES)
    new = example_with({key: was[key] * factor for key in keys}, "new.csv", RULES)
    return cdcm.diff(example_with({}, "old.csv", RULES), new, old_rules=RULES, new_rules=RULES)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        (CORRECTION, "target revenue"),
        ((1053, HOUSEHOLD, "Rate 1 units (MWh)"), "volumes"),
        ((1041, HOUSEHOLD, "Load factor"), "load shapes"),
        ((1069, "HV", "Black peaking probabilities"), "load shapes"),
        ((1020, "HV", "Gross assets £"), "network costs"),
        ((1010, "Financial and general assumptions", "Rate of return"), "network costs"),
        ((1055, "Transmission exit charges", "Transmission exit"), "operating costs"),
        ((1059, "Other expenditure", "Direct cost (£/year)"), "operating costs"),
        ((1037, "LDNO discount", "LDNO LV: LV user"), "LDNO discounts"),
        ((1098, HOUSEHOLD, "Fixed charge p/MPAN/day"), "adders"),
        (LAST_RESORT, "adders"),
        (BAD_DEBT, "adders"),
    ],
    ids=str,
)
def test_one_input_is_one_cause(key, cause):
    diff = compared(key)
    assert [found.name for found in diff.causes] == [cause]
    assert diff.prices


def test_an_adders_amount_is_not_booked_to_the_target_that_holds_it():
    both = compared(LAST_RESORT, CORRECTION, factor=5)
    alone = [compared(key, factor=5).bills[0].change for key in (CORRECTION, LAST_RESORT)]
    assert [cause.name for cause in both.causes] == ["target revenue", "adders"]
    # Each is a sum of rounded prices, and the fixed charge moves in steps of 3.65p a year.
    assert both.bills[0].parts == pytest.approx(alone, abs=0.04)
    assert min(map(abs, alone)) > 2


BLACK = "Black peaking probabilities"


def without_black(rules):
    return example_with({k: None for k in figures(rules=rules) if k[2] == BLACK}, "old.csv", rules)


def test_no_step_prices_an_empty_black_probability_as_0():
    after = "dcp227+black-peaking"
    old, new = without_black("dcp227"), example_with({}, "new.csv", after)
    diff = cdcm.diff(old, new, old_rules="dcp227", new_rules=after)
    assert [(cause.name, cause.tables) for cause in diff.causes] == [("black-peaking", [1069])]


@pytest.mark.parametrize(("rules", "is_needed"), [("dcp227", False), ("cdcm2027", True)])
def test_empty_black_probabilities_are_warned_of_once_the_rules_need_them(run, rules, is_needed):
    ran = run("check", without_black(rules), "--rules", rules)
    said = f'table 1069, row "HV", column "{BLACK}": it is empty or 0 though red is'
    assert (said in ran.out + ran.err) == is_needed


@pytest.mark.parametrize(
    ("before", "after", "cause", "grown"),
    [
        ("dcp227", "cdcm2018", "dcp222", "LV Generation Intermittent"),
        ("cdcm2018", "dcp227", "without dcp222", "LV Generation Intermittent"),
        ("cdcm2020", "cdcm2021", "dcp268", "LDNO HV: Domestic Aggregated"),
        ("cdcm2021", "cdcm2022", "dcp361", "LV Sub Site Specific "),
    ],
)
def test_a_rule_that_brings_new_tariffs_is_not_blamed_for_one_tariffs_growth(
    before, after, cause, grown
):
    def share(factor):
        volumes = {
            key: x * factor
            for key, x in figures(rules=after).items()
            if key[0] == 1053 and key[1].startswith(grown) and x
        }
        assert volumes
        old, new = example_with({}, "old.csv", before), example_with(volumes, "new.csv", after)
        diff = cdcm.diff(old, new, old_rules=before, new_rules=after)
        place = [found.name for found in diff.causes].index(cause)
        return {(p.tariff, p.measure): p.parts[place] for p in diff.prices if p.parts}

    usual, with_growth = share(2), share(20)
    both = usual.keys() & with_growth.keys()
    assert len(both) > 30
    assert {k: with_growth[k] for k in both} == pytest.approx({k: usual[k] for k in both})


def with_volumes(rules, name, change):
    """Saves the example with each volume replaced by `change(column, volume, tariff's volumes)`."""
    inputs = figures(rules=rules)
    volumes = {key: x or 0 for key, x in inputs.items() if key[0] == 1053}
    changed = {
        key: change(key[2], x, {c: y for (_, row, c), y in volumes.items() if row == key[1]})
        for key, x in volumes.items()
    }
    return example_with(changed, name, rules)


@pytest.mark.parametrize("is_undone", [False, True])
def test_capacity_that_is_now_called_exceeded_is_no_change_of_volumes(is_undone):
    capacity, exceeded = "Import capacity (kVA)", "Exceeded capacity (kVA)"

    def a_tenth_exceeded(column, volume, tariffs):
        shares = {capacity: 0.9, exceeded: 0.1}
        return shares[column] * tariffs[capacity] if column in shares else volume

    later = "dcp227+dcp161"
    sides = [
        (example_with({}, "old.csv"), "dcp227"),
        (with_volumes(later, "new.csv", a_tenth_exceeded), later),
    ]
    (old, before), (new, after) = reversed(sides) if is_undone else sides
    diff = cdcm.diff(old, new, old_rules=before, new_rules=after)
    assert [cause.name for cause in diff.causes] == ["without " * is_undone + "dcp161"]
    back = cdcm.diff(new, old, old_rules=after, new_rules=before)
    assert [(b.old, b.is_estimate) for b in diff.bills] == [
        (pytest.approx(b.new), False) for b in back.bills
    ]


def test_tariffs_that_are_pooled_are_priced_on_the_new_tariffs_split_of_units():
    old, new = (outcome(data(f"{y}-02/UKPN-LPN.yml"), f"cdcm{y}") for y in (2020, 2021))
    step = next(each for each in Substitutions(old, new) if each.cause == "dcp268")

    def red_share(side):
        red, amber, green, _ = Consumption(side).volumes["Non-Domestic Aggregated"].values()
        return red / (red + amber + green)

    assert red_share(step.outcome) == pytest.approx(red_share(new))


def test_the_share_of_exceeded_capacity_does_not_turn_on_the_count_of_sites():
    later, old = "dcp227+dcp161", example_with({}, "old.csv")

    def share(more_sites):
        def change(column, volume, tariffs):
            if column.startswith("Exceeded"):
                return 0.1 * tariffs["Import capacity (kVA)"]
            return volume + more_sites * (column == "MPANs" and volume > 0)

        new = with_volumes(later, "new.csv", change)
        diff = cdcm.diff(old, new, old_rules="dcp227", new_rules=later)
        return next(bill.parts[0] for bill in diff.bills if bill.tariff == "HV sites")

    assert share(0.01) == pytest.approx(share(0), rel=0.01)


def test_an_abolished_exceeded_charge_is_an_estimate_if_the_total_capacity_differs():
    rules = "dcp227+dcp161"
    old = with_volumes(rules, "old.csv", lambda column, x, _: 50 if "Exceeded" in column else x)
    diff = cdcm.diff(old, example_with({}, "new.csv"), old_rules=rules, new_rules="dcp227")
    assert [bill.tariff for bill in diff.bills if bill.is_estimate] == ["LV sites", "HV sites"]
