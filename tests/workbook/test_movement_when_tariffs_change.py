"""Movement never passes one tariff's old prices off as what other customers paid."""

from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import DOUBLE, proposal, renamed, revising
from tests.support.books import index, stored
from tests.support.engines import by_ironcalc, disagreements
from tests.support.models import example_with
from tests.support.shared import data

RULES, HEIR, GONE = "cdcm2027", "LV Site Specific Band 1", "LV Site Specific Band 2"
MERGER = f"merged(all, { ({GONE: HEIR}) })"
NO_REACTIVE = f"[replace(t, has_reactive_charge=False) if t.name == '{HEIR}' else t for t in all]"
OFF_PEAK = "Domestic Aggregated (Related MPAN)"
ONE_RATE = f"[replace(t, rates=1) if t.name == '{OFF_PEAK}' else t for t in all]"
REMOVAL = f"[t for t in all if t.name != '{GONE}']"
SWAPPED = renamed({HEIR: GONE, GONE: HEIR})
LV = "LV Site Specific"
RENUMBERED = f"""[
    replace(t, name=f'{LV} Band {{n}}', variant=f'Band {{n}}', split_from=t.name) if n else t
    for t in {MERGER}
    for n in [{{'{LV} Band 3': 2, '{LV} Band 4': 3}}.get(t.name)]
]"""


def amended(tariffs):
    return proposal(revising(tariffs), on=RULES)


def built(run, *arguments):
    ran = run("build", *arguments)
    assert ran.status == 0, ran.err
    return Path(ran.out.strip()), ran.err


def about_last_year(book):
    lines = index(book)["Warnings when built"].splitlines()
    return [line for line in lines if line.startswith("Last year") and "tariff" in line]


@pytest.fixture(scope="module")
def last(tmp_path_factory):
    return cdcm.build(rules=RULES, out=tmp_path_factory.mktemp("last"))


def test_a_tariff_that_took_in_another_shows_no_move_and_nor_does_its_group(run):
    rules = amended(MERGER).replace(RULES, "cdcm2022")
    book, said = built(run, data("2022-01/ENWL.yml"), "--year", "2023/24", "--rules", rules)
    pricing = cdcm.price(book, rules=rules)
    groups, tariffs = pricing.table(4402), pricing.table(4404)
    assert (groups["LV sites"]["Change"], groups["HV sites"]["Change"] < 0) == (0, True)
    assert [set(tariffs[name].values()) for name in (HEIR, f"LDNO HV: {HEIR}")] == [{0}, {0}]
    assert pricing.table(4403)[f"{HEIR}, Fixed charge"]["Change"] == 0
    assert tariffs["LV Site Specific Band 3"]["Last year"] == pytest.approx(12_404_544, abs=1)
    assert f'took in others, which will show no move: "{HEIR}"' in said
    assert len(about_last_year(book)) == 1
    assert disagreements(stored(book), by_ironcalc(book, stored(book))) == {}


def test_the_year_after_a_merger_shows_every_move(run, last):
    rules = amended(MERGER)
    merged, _ = built(run, last, "--carry", "--rules", rules)
    book, _ = built(run, merged, "--year", "2028/29", "--rules", rules)
    group = cdcm.price(book, rules=rules).table(4402)["LV sites"]
    assert (group["Share of revenue compared"], about_last_year(book)) == (pytest.approx(1), [])


def test_bands_that_are_renumbered_show_no_move_in_that_year_alone(run, last):
    rules = amended(RENUMBERED)
    first, _ = built(run, last, "--year", "2028/29", "--rules", rules)
    moves = cdcm.price(first, rules=rules).table(4403)
    assert [moves[f"{LV} Band {n}, Fixed charge"]["Last year"] for n in (1, 2, 3)] == [0, 0, 0]
    assert f'under the names of 6 tariffs, which will show no move: "{GONE}"' in str(
        about_last_year(first)
    )
    second, _ = built(run, first, "--year", "2029/30", "--rules", rules)
    assert about_last_year(second) == []
    assert "matched by name alone" in " ".join(cdcm.diff(last, first).doubts)
    assert "matched by name alone" not in " ".join(cdcm.diff(last, first, new_rules=rules).doubts)


def test_names_that_are_swapped_are_noticed_beside_a_schedule_and_in_diff(run, last):
    rules = amended(SWAPPED)
    schedule = data("schedules/SEPD-2027-28.xlsx")
    book, said = built(run, last, "--year", "2028/29", "--rules", rules, "--previous", schedule)
    assert "other customers under the names of 6 tariffs" in said
    assert "matched by name alone" in " ".join(cdcm.diff(last, book).doubts)
    assert "rows were carried by name" in said


@pytest.mark.parametrize(("now", "warns"), [(None, True), (MERGER, True), (SWAPPED, False)])
def test_last_years_amendment_is_doubted_unless_this_year_has_it_too(run, last, now, warns):
    old, _ = built(run, last, "--carry", "--rules", amended(SWAPPED))
    _, said = built(run, "--blank", "--rules", amended(now) if now else RULES, "--previous", old)
    assert ("matched by name alone" in said, "no move" in said) == (warns, now == MERGER)


def test_an_amendment_that_takes_a_free_unit_rate_away_is_noticed_beside_a_schedule(run):
    band = "Non-Domestic Aggregated Band 4"
    rules = amended(f"[replace(t, rates=2) if t.name == '{band}' else t for t in all]")
    schedule = data("schedules/SEPD-2026-27.xlsx")
    _, said = built(run, "--blank", "--rules", rules, "--previous", schedule)
    assert f'unit rates in 3 tariffs, which will show no move: "{band}"' in said


@pytest.mark.parametrize("then", [MERGER, None])
def test_old_prices_from_another_revision_of_an_amendment_get_a_warning(run, last, then):
    first, _ = built(run, last, "--year", "2028/29", "--rules", amended(ONE_RATE))
    _, said = built(run, first, "--rules", amended(then) if then else RULES, "--out", "again")
    assert "Movement may mislead" in said


def test_the_households_move_is_for_those_whose_tariffs_are_compared():
    tariff, fixed = "Domestic Aggregated", "Fixed charge p/MPAN/day"
    prices = cdcm.price(rules=RULES).prices[tariff]
    typed = {(1201, tariff, f"Current {c}"): x - (c == fixed) for c, x in prices.items() if x}
    pricing = cdcm.price(example_with(typed, rules=RULES), rules=RULES)
    assert 0.95 < pricing.table(4402)["Domestic"]["Share of revenue compared"] < 1
    # A penny a day, in a leap year.
    assert pricing.table(3815)["Its move since last year"]["Figure"] == pytest.approx(3.66)


def test_a_workbook_whose_amendment_is_not_at_hand_still_has_its_year_checked(run, last):
    old, _ = built(run, last, "--carry", "--rules", amended(ONE_RATE))
    _, said = built(run, data("2022-01/ENWL.yml"), "--previous", old)
    assert "is for 2027/28, which is not the year before 2022/23" in said
    assert "which does not look like" in said


def test_a_unit_rate_that_was_free_is_still_a_lost_charge(run):
    two_rates = "[replace(t, rates=2) if t.name == 'Domestic Aggregated' else t for t in all]"
    rules, old = amended(two_rates).replace(RULES, "cdcm2022"), data("2021-02/UKPN-LPN.yml")
    assert cdcm.price(old, rules="auto").prices["Domestic Aggregated"]["Unit rate 3 p/kWh"] == 0
    _, said = built(run, "--blank", "--rules", rules, "--previous", old)
    assert 'unit rates in 3 tariffs, which will show no move: "Domestic Aggregated"' in said


def test_a_tariff_that_lost_a_charge_shows_no_move(run, last):
    rules = amended(NO_REACTIVE)
    book, _ = built(run, last, "--year", "2028/29", "--rules", rules)
    tariffs = cdcm.price(book, rules=rules).table(4404)
    assert (tariffs[HEIR]["Last year"], tariffs[GONE]["Last year"] > 0) == (0, True)
    (line,) = about_last_year(book)
    assert f'other charges or unit rates in 3 tariffs, which will show no move: "{HEIR}"' in line


def test_a_tariff_that_gained_a_unit_rate_shows_no_move(run, last):
    old, _ = built(run, last, "--carry", "--rules", amended(ONE_RATE))
    book, said = built(run, last, "--previous", old, "--out", "new")
    assert cdcm.price(book).table(4404)[OFF_PEAK]["Last year"] == 0
    assert f'unit rates in 3 tariffs, which will show no move: "{OFF_PEAK}"' in said


@pytest.mark.parametrize("gone", [GONE, "Unmetered Supplies"])
def test_a_removed_tariff_with_no_heir_is_named(run, last, gone):
    rules = amended(REMOVAL.replace(GONE, gone))
    book, _ = built(run, last, "--year", "2028/29", "--rules", rules)
    (line,) = about_last_year(book)
    assert f'3 tariffs that this year lacks: "{gone}"' in line
    assert "Movement misstates" in line


def test_removed_tariffs_are_not_named_if_all_their_groups_tariffs_are_new():
    old, new = (data(f"{year}/SSEN-SEPD.yml") for year in ("2021-02", "2022-01"))
    (line,) = about_last_year(cdcm.build(new, previous=old))
    assert "lacks 50 tariffs of this year's" in line


@pytest.mark.parametrize(
    ("tariffs", "flags", "warns"),
    [(MERGER, [], 1), (NO_REACTIVE, ["--carry"], 1), (ONE_RATE, ["--carry"], 1), ("all", [], 0)],
)
def test_old_prices_that_are_kept_for_other_tariffs_get_a_warning(run, tariffs, flags, warns):
    file = example_with({(1201, HEIR, "Current Fixed charge p/MPAN/day"): 100}, rules=RULES)
    book, said = built(run, file, *flags, "--rules", amended(tariffs))
    assert said.count("Movement may mislead") == len(about_last_year(book)) == warns


def test_that_warning_lasts_through_a_rebuild_and_is_not_raised_again(run):
    file = example_with({(1201, HEIR, "Current Fixed charge p/MPAN/day"): 100}, rules=RULES)
    book, _ = built(run, file, "--rules", amended(MERGER))
    again, said = built(run, book, "--rules", amended(MERGER), "--out", "again")
    assert ("Movement may mislead" in said, len(about_last_year(again))) == (False, 1)


def test_a_unit_rate_of_0_in_a_schedule_is_not_taken_for_a_new_rate():
    book = cdcm.build(rules=RULES, previous=data("schedules/SEPD-2026-27.xlsx"))
    moves = cdcm.price(book).table(4403)
    rates = [moves[f"Non-Domestic Aggregated Band 4, Unit rate {n}"]["Last year"] for n in (1, 3)]
    assert (rates[0] > 0, rates[1], about_last_year(book)) == (True, 0, [])


def test_another_merger_with_the_same_tag_is_not_taken_for_last_years(run, last):
    top = proposal(
        revising(f"merged(all, { ({f'{LV} Band 4': f'{LV} Band 3'}) })"), name="top.py", on=RULES
    )
    old, _ = built(run, last, "--carry", "--rules", top)
    book, said = built(run, "--blank", "--rules", amended(RENUMBERED), "--previous", old)
    assert old.stem[-9:] == book.stem[-9:]
    assert ("other customers under the names" in said, "by name alone" in said) == (True, True)


def test_a_revision_that_leaves_the_tariffs_as_they_were_shows_every_move(run, last):
    old, _ = built(run, last, "--carry", "--rules", amended(SWAPPED))
    revised = proposal(revising(SWAPPED), DOUBLE, on=RULES)
    book, _ = built(run, "--blank", "--rules", revised, "--previous", old)
    assert (about_last_year(book), "by name" in index(book)["Warnings when built"]) == ([], False)


def test_a_file_of_inputs_is_said_to_be_priced_without_this_years_amendment(run, last):
    rules, file = proposal(DOUBLE, on=RULES), example_with({}, rules=RULES)
    for old, warns in ((file, True), (last, False)):
        book, _ = built(run, old, "--year", "2028/29", "--rules", rules, "--out", str(warns))
        assert ("If last year had mine.py too" in index(book)["Warnings when built"]) == warns


def test_a_build_says_when_last_years_inputs_cannot_be_compared(run, last):
    rules, said = amended(NO_REACTIVE), "so only its prices are taken"
    private = cdcm.build(rules=rules, out="private")
    assert said in built(run, "--rules", rules, "--previous", private, "--out", "one")[1]
    assert said not in built(run, "--rules", RULES, "--previous", last, "--out", "two")[1]
    assert said not in built(run, private, "--rules", rules, "--year", "2028/29")[1]
