"""Moving a workbook to other rules."""

import re
from itertools import pairwise

import pytest

import cdcm
from builder.binding.model import model_of
from builder.binding.review import SIGNER, Review, row_for
from rules.years import RULES_FROM
from tests.support.amendments import proposal, revising
from tests.support.books import altered, index, resaved_by_openpyxl, worksheet
from tests.support.models import address, example_with, figures, model
from tests.support.shared import data


@pytest.mark.parametrize(("old", "new"), [("dcp227", "cdcm2018"), ("cdcm2021", "cdcm2027")])
def test_carrying_keeps_what_has_a_place_and_guesses_nothing(run, old, new):
    book = cdcm.build(rules=old)
    assert "--carry" in run("build", book, "--rules", new).err
    ran = run("build", book, "--rules", new, "--carry")
    assert ran.status == 0
    assert all(said in ran.err for said in ("Review", "left empty", "has no place for"))
    built, was = model(new), figures(rules=old)
    names = {"Review", *(address(key, built).sheet for key in figures(rules=new))}
    sheet = {name: worksheet(ran.out.strip(), name, data_only=True) for name in names}
    folded = {tuple(str(part).casefold() for part in key): value for key, value in was.items()}
    for key in figures(rules=new):
        at = address(key, built)
        found = sheet[at.sheet].cell(at.row + 1, at.column + 1).value
        # The rules give a twin with no reactive charge its sibling's service models.
        row = key[1].removesuffix(" no RP charge") if key[0] in (1025, 1028) else key[1]
        if key[0] not in (1001, 1021, 3701):
            kept = folded.get((str(key[0]), row.casefold(), key[2].casefold()))
            assert (found or None) == (kept or None), key
    assert index(ran.out.strip())["Master check"].startswith("FAIL")
    assert re.search(r"Fill in what was left empty: \d+ inputs", str(list(sheet["Review"].values)))


@pytest.mark.parametrize(("old", "new"), list(pairwise(RULES_FROM.values())))
def test_every_move_to_the_next_rules_and_again_while_half_filled(old, new):
    first = cdcm.build(cdcm.extract(None, "a.csv", rules=old), rules=new, carry=True)
    again = cdcm.build(first, rules=new, carry=True, out="again")
    sheets = [list(worksheet(b, "Input").values) for b in (first, again)]
    assert sheets[0] == sheets[1]
    assert len(index(first)["Warnings when built"]) < 2800


def test_checks_warn_until_the_empty_inputs_are_signed_off(book):
    built = model_of(model("cdcm2018").rules, None, Review.SIGN_OFF)
    rpi = next(key for key in figures(rules="cdcm2018") if "RPI index" in key[1])
    filled = altered(cdcm.build(book, rules="cdcm2018", carry=True), {address(rpi, built): 1.1})
    assert "is not signed off" in str(cdcm.check(resaved_by_openpyxl(filled)))
    signatures = {address((5000, row_for(t), SIGNER), built): "AB" for t in built.core_inputs}
    signed = altered(filled, signatures, "b.xlsx")
    assert "is not signed off" not in str(cdcm.check(resaved_by_openpyxl(signed)))


def test_it_says_what_still_belongs_to_the_old_year(run):
    said = run("build", data("2018-02/SSEN-SEPD.yml"), "--rules", "cdcm2020", "--carry").err
    assert "it is 2018/19, and cdcm2020 is for 2020/21." in said
    assert "table 1201: it is kept, but may be for an earlier year. --previous renews it." in said


def test_pounds_are_never_carried_into_a_cell_of_millions():
    key = 1001, "Pass-through Transmission Connection Point Charges", "Value"
    book = cdcm.build(cdcm.extract(None, "a.csv", rules="cdcm2022"), rules="cdcm2026", carry=True)
    at = address(key, model("cdcm2026"))
    assert figures(rules="cdcm2022")[1001, key[1].replace("through", "Through"), "Value"] == -9e5
    assert worksheet(book, "Input").cell(at.row + 1, at.column + 1).value is None


def test_a_merged_rows_figure_is_reported_as_dropped_only_if_it_differs(run):
    heir, gone = "LV Site Specific Band 1", "LV Site Specific Band 2"
    rules = proposal(revising(f"merged(all, { ({gone: heir}) })"))
    file = example_with({(1041, gone, "Load factor"): 0.321}, rules="cdcm2022")
    said = run("build", file, "--rules", rules, "--year", "2023/24").err
    dropped = re.findall(r"table (1025|1041): .* has no place for (.*),", said)
    assert [(number, "at 0.321" in what, "inputs" in what) for number, what in dropped] == [
        ("1041", True, False)
    ]
