"""Amendments that users write in files of their own."""

from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import DOUBLE, HEAD, proposal, replacing, rules_with
from tests.support.models import DOMESTIC, RATE_1, example_with, saved

UPLIFT = """
@amendment.table(1071, "Uplift")
def uplift():
    return entry(Range(0, 5), default={})

@amendment.replace()
def asset_cost(previous, uplift):
    return previous * uplift
"""
MERGE = """
@amendment.revise(TARIFFS)
def merged(tariffs):
    return [tariff for tariff in tariffs if tariff.name != "Small Non Domestic Two Rate"]
"""


def test_it_changes_the_prices_and_the_tag_but_its_wording_changes_neither():
    doubled = cdcm.price(rules=rules_with(DOUBLE))
    costs = {key: 2 * v for key, v in cdcm.price().table("asset_cost")["Asset cost"].items()}
    assert doubled.table("asset_cost")["Asset cost"] == costs
    assert doubled.tag != cdcm.price().tag
    reworded = DOUBLE.replace("    return", '    """Twice."""\n    return')
    assert cdcm.revision_tag(rules_with(reworded, "other.py")) == doubled.tag


def test_a_new_input_has_a_default_and_can_be_given():
    rules, doubled = rules_with(UPLIFT.format(1)), cdcm.price(rules=rules_with(DOUBLE, "b.py"))
    assert cdcm.price(rules=rules).prices == cdcm.price().prices
    assert cdcm.price(example_with({(1071, "", "Ratio"): 2}), rules=rules).prices == doubled.prices


def test_a_file_saved_by_notepad():
    saved("trial.py", (HEAD + "# £\n" + DOUBLE).encode("utf-16"))
    assert cdcm.price(rules=Path("trial.py")).rules == "dcp179+trial.py"


@pytest.mark.parametrize(
    ("body", "place", "message"),
    [
        (replacing(1, name="asset_cots"), "line 3: table asset_cots", 'Did you mean "asset_cost"'),
        (replacing("unit", "unit"), "line 3: table 2105", 'no table "unit"'),
        (replacing("units", "units"), "line 3: table 2105", "axes do not line up"),
        (replacing("cost['LV network']", "cost"), "line 3: table 2105", "depends on itself"),
        (replacing("previous * typo"), "line 5: table 2105", "NameError"),
        (replacing("max(previous, 0)"), "line 5: table 2105", "greater()"),
        (replacing("None"), "line 3: table 2105", "return missing"),
        (replacing("laf['EVH']", "laf"), "line 3: table 2105", 'no row or column "EVH"'),
        (replacing("cases({'HV': 1})"), "line 3: table 2105", "no case covers"),
        (replacing("cases({OTHERWISE: 1, 'HV': 2})"), "line 5: table 2105", "must come last"),
        (replacing("previous +"), "line 5", "invalid syntax"),
        ('@amendment.table(2105, "A")\ndef a():\n    return 1', "line 3: table 2105", "is taken"),
        (UPLIFT.format(9), "line 6: table 1071", "default of 9"),
        ("def asset_cost():\n    return 1", "trial.py", "changes nothing"),
    ],
)
def test_a_mistake_is_reported_with_its_table_and_line(run, body, place, message):
    ran = run("build", "--rules", rules_with(body))
    assert ran.status == 2
    assert "trial.py" in ran.err
    assert place in ran.err
    assert message in ran.err


def test_a_formula_that_cannot_be_calculated_is_an_error():
    with pytest.raises(cdcm.InputError, match=r"table 2105.* divides by 0"):
        cdcm.price(rules=rules_with(replacing("previous / 0")))


def test_changing_prices_after_matching_gets_a_warning():
    rules = rules_with(replacing("previous * 0.9", name="prices"))
    assert "miss the target by -£" in str(cdcm.price(rules=rules).warnings)
    with pytest.warns(UserWarning, match="more than rounding explains"):
        page, _ = cdcm.impact(before="dcp227", after=rules)
    assert "unchanged but for rounding" not in page.read_text("utf-8")


@pytest.mark.parametrize("order", [1, -1])
def test_a_tariff_that_only_one_side_has_is_compared_with_a_warning(order):
    before, after = ["dcp227", rules_with(MERGE)][::order]
    with pytest.warns(UserWarning, match="units billed change"):
        page, _ = cdcm.impact(before=before, after=after)
    text = page.read_text("utf-8")
    assert "MWh are on tariffs or unit rates that only the " in text
    assert ("2.228 → <b>none</b>" if order == 1 else "none → <b>2.228</b>") in text


def test_an_input_that_one_side_fixes_cannot_be_shared():
    half = "cases({'LDNO LV: LV user': 0.5, OTHERWISE: previous})"
    with pytest.raises(cdcm.RuleError, match="fill table 1037 in different ways"):
        cdcm.build(against="dcp227", rules=rules_with(replacing(half, name="ldno_discounts")))


def test_two_versions_of_one_amendment_can_be_set_side_by_side():
    first = rules_with(UPLIFT.format(2), "first.py")
    second = rules_with(UPLIFT.format(2).replace("previous * uplift", "previous / uplift"))
    page, _ = cdcm.impact(before=first, after=second)
    old, new = (cdcm.price(rules=rules).prices[DOMESTIC][RATE_1] for rules in (first, second))
    assert f"{old:.3f} → <b>{new:.3f}</b>" in page.read_text("utf-8")


def test_the_way_to_move_a_workbook_off_its_amendment_is_given_and_works(run):
    rules, home = proposal(DOUBLE), "Domestic Aggregated"
    book = cdcm.build(rules=rules)
    refused = run("build", book, "--year", "2023/24")
    assert (refused.status, "with --previous" in refused.err) == (2, True)
    plain = cdcm.build(book, rules="cdcm2022")
    moved = run("build", plain, "--year", "2023/24", "--previous", book).out.strip()
    last_prices = cdcm.price(moved).table(1201)[home]
    (last_price,) = (x for heading, x in last_prices.items() if "rate 1" in heading)
    charged, usual = (cdcm.price(rules=each).prices[home][RATE_1] for each in (rules, "cdcm2022"))
    assert last_price == charged != usual


def test_a_file_named_inside_a_workbook_is_never_run(run):
    rules = rules_with(DOUBLE + "open('ran', 'w').close()\n")
    book = cdcm.build(rules=rules)
    Path("ran").unlink()
    assert "never run" in run("build", book).err
    assert run("verify", book).status == 1
    assert run("trace", book, "Tariffs!D9").status == 0
    assert run("diff", book, book).status == 0
    assert not Path("ran").exists()
    assert run("verify", book, "--rules", rules).status == 0


def test_the_warning_that_parts_do_not_add_up_names_a_cure_that_works():
    nothing = "cases({'HV Generation Site Specific': 0, OTHERWISE: previous})"
    rules = {
        name: f"cdcm2027+./{saved(f'{name}_0.py', HEAD + replacing(nothing, name=name))}"
        for name in ("unit_charge", "unit_weight")
    }
    warned, cured = (cdcm.price(rules=each) for each in rules.values())
    assert "in unit_weight (2901) for unit_charge" in str(warned.warnings)
    assert (cured.warnings, cured.prices) == ([], warned.prices)


def test_an_axis_that_cannot_grow_says_so_at_once():
    saved("band.py", HEAD + "amendment.revise(BANDS)(lambda bands: [*bands, 'Purple'])")
    with pytest.raises(cdcm.RuleError, match=r"band\.py, line 3: the axis of time bands: nothing"):
        cdcm.price(rules="cdcm2027+./band.py")
