"""The review of a new year's inputs, as a spreadsheet works it out."""

import pytest

import cdcm
from builder.binding.model import model_of
from builder.binding.review import REASON, SIGNER, UNCHANGED, UNSIGNED, Review, row_for
from builder.files.cells import Address
from tests.support.books import altered, stored
from tests.support.engines import by_ironcalc, disagreements, recalculated, resaved_by_libreoffice
from tests.support.models import address, figures, model

MASTER, MPANS = Address("Input", 1, 0), (1053, "HV Site Specific Band 2", "MPANs")
REVIEWED = model_of(model("cdcm2027").rules, None, Review.WITH_LAST_YEAR)


@pytest.fixture(scope="module")
def rolled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rolled")
    return cdcm.build(cdcm.build(rules="cdcm2027", out=folder), year="2028/29", out=folder)


def cell(number, column):
    return address((5000, row_for(REVIEWED.by_number[number]), column), REVIEWED)


def in_every_row(column, text):
    return {cell(table.number, column): text for table in REVIEWED.core_inputs}


def test_signatures_alone_do_not_pass_last_years_figures(rolled):
    results = [cell(1053, "Result"), cell(1020, "Result"), MASTER]
    assert list(by_ironcalc(rolled, results).values())[:2] == [UNCHANGED, UNSIGNED]
    signed = altered(rolled, in_every_row(SIGNER, "AB"))
    assert list(by_ironcalc(signed, results).values()) == [
        UNCHANGED,
        "OK: signed off",
        "WARNING: see Checks",
    ]
    explained = altered(signed, in_every_row(REASON, "A trial"), "explained.xlsx")
    assert by_ironcalc(explained, [MASTER])[MASTER].startswith("OK")
    assert cdcm.check(recalculated(explained)) == []


def test_it_counts_the_changes_names_the_largest_and_outlasts_a_rebuild(rolled):
    was, other = figures(rules="cdcm2027"), (1053, "Domestic Aggregated", "MPANs")
    typed = {address(key, REVIEWED): was[key] * x for key, x in ((MPANS, 1.2), (other, 1.01))}
    book = altered(rolled, typed | {cell(1053, SIGNER): "AB"})
    cells = [cell(1053, x) for x in ("Result", "Figures changed", "Largest move", "Where")]
    wanted = ["OK: signed off", 2, pytest.approx(0.2), "HV Site Specific Band 2, MPANs"]
    assert list(by_ironcalc(book, cells).values()) == wanted
    again = stored(cdcm.build(recalculated(book), out="again"))
    assert [again[at] for at in cells] == wanted


def test_two_engines_agree_with_every_stored_value(rolled, tmp_path):
    wanted = stored(rolled)
    assert disagreements(wanted, by_ironcalc(rolled, wanted)) == {}
    (resaved,) = resaved_by_libreoffice([rolled], tmp_path / "office")
    assert disagreements(wanted, stored(resaved)) == {}
    assert cdcm.verify(resaved).sound
