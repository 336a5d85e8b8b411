"""The workbook and the commands agree about whether it is fit to use."""

import random

import pytest

import cdcm
from builder.files.cells import Address
from builder.workbook.layout import layout_of
from tests.support.books import altered, index
from tests.support.engines import by_ironcalc, recalculated
from tests.support.models import RATE_1, address, figures, model, saved

NEWEST, MASTER_CHECK = "cdcm2027", Address("Index", 7, 1)
BUILT = model(NEWEST)
ASSETS, MONEY = (1020, "132kV", "Gross assets £"), (1001, "Fast money", "Value")
VOLUME = 1053, "Domestic Aggregated", "Rate 1 units (MWh)"


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("newest")
    return cdcm.build(rules=NEWEST, out=folder)


def typed_in(book, changes):
    """Types in a workbook, and recalculates it as a spreadsheet would."""
    return recalculated(altered(book, {address(key, BUILT): x for key, x in changes.items()}))


def test_the_master_check_and_the_command_agree_on_any_slip(newest):
    dice = random.Random(28)
    tables = [*BUILT.inputs, *(BUILT.by_number[n] for n in (1201, 4501) for _ in range(3))]
    for table in tables:
        cell, entry = dice.choice(list(table.entries.items()))
        slips = [("NA()", "#N/A"), ("1/0", "#DIV/0!"), " ", "", "abc"]
        slips += ["12.5", entry.allowed.low - 1, entry.allowed.high * 2] if entry.allowed else []
        at, slip = layout_of(BUILT).address(table, cell), dice.choice(slips)
        typed = altered(newest, {at: slip})
        master = by_ironcalc(typed, [MASTER_CHECK])[MASTER_CHECK]
        problems = cdcm.check(altered(typed, {MASTER_CHECK: ("Checks!B6", master)}, "saved.xlsx"))
        own = [p for p in problems if "master check" not in p.message]
        assert master.startswith("OK") == (not own), (table.number, at, slip, master, own)
        assert master.startswith("FAIL") <= any(p.is_error for p in problems), (at, slip)


@pytest.mark.parametrize(
    ("key", "text"),
    [(ASSETS, " "), ((1053, "LV Site Specific Band 1", "MPANs"), ""), (VOLUME, "4,796.74")],
)
def test_text_is_named_by_every_command_and_no_formula_is_blamed(run, newest, key, text):
    book, at = typed_in(newest, {key: text}), str(address(key, BUILT))
    checked, shown, verified = run("check", book), run("show", "3701", book), cdcm.verify(book)
    assert (checked.status, f"{at} holds text" in checked.out) == (2, True)
    assert "master check reads" in shown.err.splitlines()[0]
    assert at in shown.err
    assert (verified.findings, at in str(verified.remarks)) == ([], True)


def test_text_among_last_years_prices_is_not_ok(newest):
    book = typed_in(newest, {(1201, "Domestic Aggregated", f"Current {RATE_1}"): "8.1"})
    assert index(book)["Master check"].startswith("WARNING")


def test_prices_that_are_errors_draw_a_warning(newest):
    cut = altered(
        newest, {address((2104, "Network model load", "132kV"), BUILT): ("#REF!", "#REF!")}
    )
    assert "its own prices are errors" in str(cdcm.check(recalculated(cut)))


def test_every_command_that_shows_a_figure_says_first_that_the_workbook_fails(run, newest):
    book = typed_in(newest, {MONEY: "92"})
    lines = saved("s.csv", "scenario,table,row,column,change,value\na,1020,*,*,times,1.1\n")
    traced = run("trace", book, "3701, Domestic Aggregated, Fixed charge")
    assert "master check reads" in traced.out.splitlines()[0]
    for command in (
        ["diff", book, newest],
        ["impact", book, "--before", NEWEST, "--after", NEWEST],
        ["scenarios", lines, book, "--format", "csv"],
        ["sensitivity", "Domestic Aggregated, Fixed charge", book],
        ["trace", book, "3701, Domestic Aggregated, Fixed charge", "--out", "t.html"],
    ):
        assert "master check reads" in run(*command).err.splitlines()[0], command


def test_a_sum_that_nearly_cancels_is_0(newest):
    key = 1001, "Correction term", "Value"
    book = altered(newest, {address(key, BUILT): ("100000000.1+200000000.2-300000000.3", 0)})
    assert figures(book, NEWEST)[key] == 0


def test_index_says_never_to_cut_or_drag(newest):
    assert any("Never cut or drag" in str(label) for label in index(newest))
