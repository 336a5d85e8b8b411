"""The review and approval of a new year's workbook, as a spreadsheet works them out."""

import random

import pytest

import cdcm
from builder.binding.model import model_of
from builder.binding.review import (
    APPROVED_CHECKSUM,
    APPROVER,
    REASON,
    SIGNER,
    TO_DO,
    UNCHANGED,
    UNSIGNED,
    Review,
    row_for,
)
from builder.files.cells import Address
from builder.files.xlsx.book import open_book
from builder.workbook.layout import layout_of
from tests.support.books import altered, stored
from tests.support.engines import (
    Spreadsheet,
    by_ironcalc,
    disagreements,
    recalculated,
    resaved_by_libreoffice,
)
from tests.support.models import address, example_with, figures, model
from tests.support.shared import data

RULES, HOUSEHOLD = "cdcm2027", "Domestic Aggregated"
MASTER, MPANS = Address("Input", 1, 0), (1053, "HV Site Specific Band 2", "MPANs")
REVIEWED = model_of(model(RULES).rules, None, Review.SIGN_OFF | Review.LAST_YEAR)
FAST_MONEY = 1001, "Fast money", "Value"


def at(*name):
    return address(name, REVIEWED)


NAME, CHECKSUM = (at(5999, row, "Approval") for row in (APPROVER, APPROVED_CHECKSUM))
SHOWN_CHECKSUM = at(3701, HOUSEHOLD, REVIEWED.methodology.checksum_column)


@pytest.fixture(scope="module")
def rolled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rolled")
    return cdcm.build(cdcm.build(rules=RULES, out=folder), year="2028/29", out=folder)


@pytest.fixture(scope="module")
def approved(rolled):
    signed = in_every_row(SIGNER, "AB") | in_every_row(REASON, "A trial")
    approval = {NAME: "A. Buxton", CHECKSUM: stored(rolled)[SHOWN_CHECKSUM]}
    return altered(rolled, signed | approval, rolled.with_name("approved.xlsx"))


def cell(number, column):
    return at(5000, row_for(REVIEWED.by_number[number]), column)


def in_every_row(column, text):
    return {cell(table.number, column): text for table in REVIEWED.core_inputs}


def unlocked(*tables):
    """The cells of some tables that a user may type in, or with none named, of all."""
    return [
        layout_of(REVIEWED).address(table, cell)
        for table in REVIEWED.inputs
        if not tables or table.number in tables
        for cell in table.entries
    ]


def test_signatures_alone_pass_neither_last_years_figures_nor_the_prices(rolled):
    sheet, results = Spreadsheet(rolled), [cell(1053, "Result"), cell(1020, "Result")]
    assert sheet.show(*results) == [UNCHANGED, UNSIGNED]
    sheet.type(in_every_row(SIGNER, "AB"))
    assert sheet.show(*results, MASTER) == [UNCHANGED, "OK: signed off", "WARNING: see Checks"]
    sheet.type(in_every_row(REASON, "A trial"))
    assert sheet.show(results[0], MASTER) == ["OK: signed off", "WARNING: see Checks"]


def test_an_approval_gives_ok_outlasts_a_rebuild_and_is_reported(approved):
    saved = recalculated(approved)
    assert (stored(saved)[MASTER][:2], cdcm.check(saved)) == ("OK", [])
    for again in (cdcm.build(saved, out="a"), cdcm.build(cdcm.extract(saved, "a.csv"), out="b")):
        assert stored(again)[MASTER].startswith("OK")
        assert cdcm.verify(again).approved_by == "A. Buxton"


def test_a_signed_review_does_not_pass_a_higher_target(approved):
    raised = altered(approved, {at(*FAST_MONEY): figures(rules=RULES)[FAST_MONEY] + 20})
    saved = recalculated(raised)
    assert stored(saved)[MASTER].startswith("WARNING")
    assert "the prices are not those approved" in str(cdcm.check(saved)[0])
    assert cdcm.verify(saved).approved_by == ""


@pytest.mark.parametrize("column", ["Fixed charge p/MPAN/day", SHOWN_CHECKSUM])
def test_nobody_is_said_to_have_approved_a_price_or_checksum_that_was_typed_over(approved, column):
    typed = at(3701, HOUSEHOLD, column) if isinstance(column, str) else column
    result = cdcm.verify(recalculated(altered(approved, {typed: 12.49})))
    assert (result.approved_by, "Buxton" in str(result)) == ("", False)
    assert "no approval counts" in str(result)


def test_a_new_year_clears_the_approval_and_the_data_version(approved):
    cells = open_book(cdcm.build(recalculated(approved), year="2029/30")).grid
    version = at(1000, "Company, charging year, data version", "Version")
    held = [cells(a.sheet).cells.get(a[1:]) for a in (NAME, CHECKSUM, version)]
    assert [x for x in held if x and x.value] == []


def test_a_formula_is_no_approval(approved):
    follows = altered(approved, {CHECKSUM: (str(SHOWN_CHECKSUM), 0)})
    saved = recalculated(follows)
    assert "could follow the prices" in str(cdcm.check(saved)[0])
    result = cdcm.verify(saved)
    assert (result.approved_by, "counts as none" in result.verdict) == ("", True)


def test_no_typing_or_deleting_gives_ok_without_an_approval(rolled):
    sheet, dice = Spreadsheet(rolled), random.Random(34)
    others = [a for a in unlocked() if a != CHECKSUM and a.sheet in ("Review", "Last year")]
    edits = [
        in_every_row(TO_DO, None) | {a: None for a in others if a.sheet == "Last year"},
        in_every_row(SIGNER, "AB") | in_every_row(REASON, "A trial") | {NAME: "AB"},
        *({CHECKSUM: x} for x in (0, 1, "OK", " ", "*", "TRUE", None)),
        *(
            {a: dice.choice([None, 0, 1, "OK"]) for a in dice.sample(unlocked(), 5)}
            for _ in range(12)
        ),
    ]
    for typed in edits:
        sheet.type(typed)
        assert not str(sheet.show(MASTER)[0]).startswith("OK"), typed


def test_after_approval_any_edit_that_moves_a_price_takes_the_ok_away(approved):
    sheet, dice, table = Spreadsheet(approved), random.Random(35), REVIEWED.by_number[3602]
    prices = [layout_of(REVIEWED).address(table, cell) for cell in table.live_cells]
    inputs = {
        at(*name): x for name, x in figures(rules=RULES).items() if isinstance(x, float) and x
    }
    before, moved = sheet.show(*prices), 0
    assert sheet.show(MASTER)[0].startswith("OK")
    for cell in dice.sample(sorted(inputs), 25):
        sheet.type({cell: inputs[cell] * dice.choice([0.9, 0.999, 0.99999])})
        if sheet.show(*prices) != before:
            moved += 1
            assert not sheet.show(MASTER)[0].startswith("OK"), cell
        sheet.type({cell: inputs[cell]})
    assert moved > 8


def test_it_counts_the_changes_names_the_largest_and_outlasts_a_rebuild(rolled):
    was, other = figures(rules=RULES), (1053, HOUSEHOLD, "MPANs")
    typed = {at(*key): was[key] * x for key, x in ((MPANS, 1.2), (other, 1.01))}
    book = altered(rolled, typed | {cell(1053, SIGNER): "AB"})
    cells = [cell(1053, x) for x in ("Result", "Figures changed", "Largest move", "Where")]
    every = sum(x or 0 for key, x in was.items() if key[::2] == (1053, "MPANs"))
    share = 0.01 * was[other] / (every + 0.01 * was[other] + 0.2 * was[MPANS])
    # Two new figures leave the table mostly last year's.
    wanted = [UNCHANGED, 2, pytest.approx(share), f"{HOUSEHOLD}, MPANs"]
    assert list(by_ironcalc(book, cells).values()) == wanted
    again = stored(cdcm.build(recalculated(book), out="again"))
    assert [again[at] for at in cells] == wanted


def test_a_small_move_in_any_unit_does_not_hide_a_large_slip(rolled):
    sheet, was = Spreadsheet(rolled), figures(rules=RULES)
    sheet.type({at(*FAST_MONEY): was[FAST_MONEY] + 52})
    for words, more in (("Ring Fence", 2), ("Legacy", 2), ("outside", 9e6)):
        item = next(k for k in was if k[0] == 1001 and k[2] == "Value" and words in k[1])
        sheet.type({at(*item): (was[item] or 0) + more})
        assert sheet.show(cell(1001, "Where"))[0].startswith("Fast money")
    sheet.type({at(*item): 90e6})
    assert "outside" in sheet.show(cell(1001, "Where"))[0]


def test_a_space_of_any_kind_is_no_name(approved):
    sheet = Spreadsheet(approved)
    sheet.type({NAME: " \xa0"})
    assert sheet.show(MASTER)[0].startswith("WARNING")


def test_a_swap_is_the_largest_move_after_saving_in_libreoffice(tmp_path):
    sepd = data("fitted/SEPD-2027-28.csv")
    was, swapped = (
        figures(sepd, RULES),
        [(1053, HOUSEHOLD, f"Rate {n} units (MWh)") for n in (2, 3)],
    )
    typed = {at(*key): was[other] for key, other in zip(swapped, swapped[::-1], strict=True)}
    book = altered(cdcm.build(sepd, year="2028/29"), typed).resolve()
    found = stored(resaved_by_libreoffice([book], tmp_path / "office")[0])
    assert found[cell(1053, "Figures changed")] == 2
    assert found[cell(1053, "Where")].startswith(f"{HOUSEHOLD}, Rate ")


def test_review_and_last_year_are_beside_input_even_with_a_schedule_as_previous():
    sepd, schedule = data("fitted/SEPD-2027-28.csv"), data("schedules/SEPD-2027-28.xlsx")
    book = open_book(cdcm.build(sepd, year="2028/29", previous=schedule))
    assert book.sheet_names[1:4] == ["Review", "Input", "Last year"]


@pytest.mark.parametrize(
    ("number", "words", "change", "warning"),
    [
        (1001, "outside CDCM", lambda x: -abs(x or 5), "type it as a positive amount"),
        (1021, "", lambda _: 0.9, "no surplus needs"),
    ],
)
def test_a_slip_that_only_looks_right_draws_a_warning(number, words, change, warning):
    was = figures(rules=RULES)
    key = next(k for k in was if k[0] == number and words in k[1] and k[2] != "Description")
    typed = {key: change(was[key])}
    assert warning in str(cdcm.check(example_with(typed, rules=RULES), rules=RULES))
    sheet = Spreadsheet(cdcm.build(rules=RULES))
    sheet.type({address(key, model(RULES)): typed[key]})
    assert sheet.show(MASTER)[0].startswith("WARNING")


def test_two_engines_agree_with_every_stored_value(approved, tmp_path):
    book = cdcm.build(recalculated(approved)).resolve()
    wanted = stored(book)
    assert disagreements(wanted, by_ironcalc(book, wanted)) == {}
    (resaved,) = resaved_by_libreoffice([book], tmp_path / "office")
    assert disagreements(wanted, stored(resaved)) == {}
    assert cdcm.verify(resaved).sound
