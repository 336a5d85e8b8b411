"""Movement never passes one tariff's old prices off as what other customers paid."""

from pathlib import Path

import pytest

import cdcm
from tests.support.books import index, stored
from tests.support.engines import by_ironcalc, disagreements
from tests.support.models import example_with, figures, saved
from tests.support.shared import data

RULES, HEIR, GONE = "cdcm2027", "LV Site Specific Band 1", "LV Site Specific Band 2"
HEAD = """from dataclasses import replace
from cdcm.amend import *
amendment = Amendment("A proposal.", needs="dcp361")
"""
MERGER = f"merged(all, { ({GONE: HEIR}) })"
NO_REACTIVE = f"[replace(t, has_reactive_charge=False) if t.name == '{HEIR}' else t for t in all]"
OFF_PEAK = "Domestic Aggregated (Related MPAN)"
ONE_RATE = f"[replace(t, rates=1) if t.name == '{OFF_PEAK}' else t for t in all]"
REMOVAL = f"[t for t in all if t.name != '{GONE}']"


def amended(tariffs):
    code = f"{HEAD}amendment.revise(TARIFFS)(lambda all: {tariffs})"
    return f"{RULES}+./{saved('mine.py', code)}"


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


def test_that_holds_for_old_prices_that_were_typed_in():
    typed = {(1201, tariff, "Current Fixed charge p/MPAN/day"): 100 for tariff in (HEIR, GONE)}
    file = example_with(typed, rules=RULES)
    before, after = (cdcm.price(file, rules=x).table(4404)[HEIR] for x in (RULES, amended(MERGER)))
    assert before["Last year"] == pytest.approx(366 * figures(rules=RULES)[1053, HEIR, "MPANs"])
    assert set(after.values()) == {0}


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


def test_a_removed_tariff_with_no_heir_is_named(run, last):
    book, _ = built(run, last, "--year", "2028/29", "--rules", amended(REMOVAL))
    (line,) = about_last_year(book)
    assert f'3 tariffs that this year lacks: "{GONE}"' in line
    assert "Movement misstates" in line


def test_removed_tariffs_are_not_named_if_all_their_groups_tariffs_are_new():
    old, new = (data(f"{year}/SSEN-SEPD.yml") for year in ("2021-02", "2022-01"))
    (line,) = about_last_year(cdcm.build(new, previous=old))
    assert "lacks 50 tariffs of this year's" in line


@pytest.mark.parametrize(
    ("tariffs", "warns"), [(REMOVAL, True), (NO_REACTIVE, True), (ONE_RATE, True), ("all", False)]
)
def test_old_prices_that_are_carried_to_other_tariffs_get_a_warning(run, tariffs, warns):
    file = example_with({(1201, HEIR, "Current Fixed charge p/MPAN/day"): 100}, rules=RULES)
    _, said = built(run, file, "--carry", "--rules", amended(tariffs))
    assert ("so Movement may mislead" in said) == warns


def test_a_unit_rate_of_0_in_a_schedule_is_not_taken_for_a_new_rate():
    book = cdcm.build(rules=RULES, previous=data("schedules/SEPD-2026-27.xlsx"))
    moves = cdcm.price(book).table(4403)
    rates = [moves[f"Non-Domestic Aggregated Band 4, Unit rate {n}"]["Last year"] for n in (1, 3)]
    assert (rates[0] > 0, rates[1], about_last_year(book)) == (True, 0, [])
