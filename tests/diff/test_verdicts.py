"""“No difference” is said, with nothing after it, only when every figure was compared."""

import random
from pathlib import Path

import openpyxl
import pytest

import cdcm
from builder.files.cells import Address
from builder.files.xlsx.book import open_book
from cdcm._data.schedules.wording import is_in_unit
from cdcm._pages.comparison.summary import no_difference
from tests.support.books import altered, formatted, packed, parts_of, resaved_by_openpyxl
from tests.support.models import example_with, saved
from tests.support.shared import data

RESIDUALS = "Residual Charging Bands"


def annexes(name):
    return data(f"annexes/{name}.xlsx")


def verdict(ran):
    (line,) = (line for line in ran.out.splitlines() if line.startswith("No difference"))
    return line


def test_a_schedule_is_the_same_as_itself(run):
    for file in (annexes("clean"), annexes("London-2026-27")):
        ran = run("diff", file, resaved_by_openpyxl(file))
        assert (ran.status, verdict(ran), ran.err) == (0, "No difference.", "")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("prices-in-gbp", "GBP/kWh"),
        ("adder-a-month", "p/MPAN/month"),
        ("residual-a-month", "£/month"),
        ("row-twice", "the same price is also given as"),
    ],
)
def test_another_unit_or_a_figure_given_twice_is_an_error(run, name, words):
    ran = run("diff", annexes("clean"), annexes(name))
    assert (ran.status, words in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("second-annex-7", 'the sheet "Annex 7 (revised)"'),
        ("extra-column", 'the column "Storm levy p/MPAN/day"'),
        ("residual-other-way", 'the residuals under "Added to Fixed charge p/MPAN/day"'),
    ],
)
def test_what_was_left_out_is_on_the_verdicts_line_in_every_form(run, name, words):
    for sides in ((annexes("clean"), annexes(name)), (annexes(name), annexes("clean"))):
        assert f"Not compared: {words}" in verdict(run("diff", *sides))
    cdcm.diff(*sides, out="a.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook("a.xlsx").worksheets[0].values]
    assert any(str(cell).startswith("No difference") and words in cell for cell in cells)
    cdcm.diff(*sides, out="a.html")
    assert (
        "Not compared"
        in Path("a.html").read_text("utf-8").partition('"answer"><p>')[2].split("</p>")[0]
    )


@pytest.mark.parametrize("at", [Address("Annex 7", 2, 1), Address("Annex 7", 2, 2)])
def test_other_codes_are_on_the_verdicts_line(run, at):
    changed = altered(annexes("clean"), {at: "77"})
    for sides in ((annexes("clean"), changed), (changed, annexes("clean"))):
        assert " differ for 1 tariff" in verdict(run("diff", *sides))


@pytest.mark.parametrize("code", ["0", "0.00", "£0.000", '"9.99"', ";;;"])
def test_a_price_that_shows_as_another_is_on_the_verdicts_line(run, code):
    london = annexes("London-2026-27")
    sheet = open_book(london).sheet_names[0]
    cells = open_book(london).grid(sheet).cells.items()
    at = next(at for at, x in cells if isinstance(x.value, float) and x.value != round(x.value, 2))
    changed = formatted(london, {Address(sheet, *at): code})
    assert "do not show as they are stored" in verdict(run("diff", london, changed))


@pytest.mark.parametrize(
    ("at", "code", "is_bare"),
    [
        ((3, 1), ';;;"Unmetered"', False),
        ((2, 7), ';;;"Fixed charge £/day"', False),
        (None, "0", False),
        (None, '"£"#,##0.00', True),
    ],
)
def test_a_format_on_a_name_a_heading_or_a_residual(run, at, code, is_bare):
    def edit(workbook):
        residuals = (x for row in workbook[RESIDUALS] for x in row if isinstance(x.value, float))
        cell = workbook.worksheets[0].cell(*at) if at else next(residuals)
        cell.number_format = code

    ran = run("diff", annexes("clean"), resaved_by_openpyxl(annexes("clean"), edit))
    assert (verdict(ran) == "No difference.") == is_bare


def test_pence_typed_as_pounds_and_a_0_that_shows_as_a_price(run):
    clean = annexes("clean")
    fixed = Address(open_book(clean).sheet_names[0], 2, 6)
    ran = run("diff", clean, altered(clean, {fixed: "£10.29"}))
    assert (ran.status, "is in pounds" in ran.err) == (2, True)

    def edit(workbook):
        cell = workbook.worksheets[0]["G3"]
        cell.value, cell.number_format = 0, '0.00;-0.00;"1.50"'

    ran = run("diff", altered(clean, {fixed: 0}), resaved_by_openpyxl(clean, edit))
    assert "do not show as they are stored" in verdict(ran)


def test_a_renamed_copy_of_the_prices_is_on_the_verdicts_line(run):
    def copy(workbook):
        workbook.copy_worksheet(workbook.worksheets[0]).title = "Revised charges"

    london = annexes("London-2026-27")
    ran = run("diff", london, resaved_by_openpyxl(london, copy))
    assert 'Not compared: the sheet "Revised charges"' in verdict(ran)


def test_a_missing_annex_7_is_on_the_verdicts_line_even_if_its_adders_are_0(run):
    schedule = data("schedules/SEPD-2027-28.xlsx")
    parts = parts_of(schedule)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'name="Annex 7', b'name="Old')
    ran = run("diff", data("fitted/SEPD-2027-28.csv"), packed(parts, "without.xlsx"))
    assert "Not compared: Annex 7" in verdict(ran)


def test_a_line_of_inputs_that_was_not_read_is_on_the_verdicts_line(run):
    clean = example_with({})
    spoilt = saved("spoilt.csv", clean.read_text("utf-8") + "1999,Storms,Cost,5\n")
    assert "Not compared: part of table 1999" in verdict(run("diff", clean, spoilt))


def test_londons_residuals_are_compared():
    london = annexes("London-2026-27")
    (move,) = cdcm.diff(london, altered(london, {Address(RESIDUALS, 4, 6): -0.3})).annexes
    assert (move.tariff, move.measure) == ("Domestic", "Residual: Added to Unit rate 1 p/kWh")


@pytest.mark.parametrize("how", [lambda x: None, lambda x: round(x, 2)])
def test_a_small_residual_that_is_lost_or_cut_to_two_places_differs(how):
    small = {Address(RESIDUALS, row, 6): x for row, x in ((4, -0.0012337), (5, -0.017564))}
    london = altered(annexes("London-2026-27"), small, "london.xlsx")
    changed = altered(london, {at: how(x) for at, x in small.items()})
    assert len(cdcm.diff(london, changed).annexes) == 2


@pytest.mark.parametrize("is_hidden", [True, False])
def test_a_hidden_column_or_a_paste_that_is_too_wide_is_on_the_verdicts_line(run, is_hidden):
    def edit(workbook):
        sheet = workbook.worksheets[0] if is_hidden else workbook[RESIDUALS]
        sheet.column_dimensions["G"].hidden = is_hidden
        sheet.cell(sheet.max_row, sheet.max_column + 1, None if is_hidden else 1.5)

    ran = run("diff", annexes("clean"), resaved_by_openpyxl(annexes("clean"), edit))
    assert verdict(ran) != "No difference."


def test_table_4601_has_its_adders_in_londons_order():
    headings = [
        c.value
        for at, c in open_book(annexes("London-2026-27")).grid(RESIDUALS).cells.items()
        if at[0] == 3
    ][5:]
    ours = list(cdcm.price(rules="cdcm2026").table(4601)["Domestic"])[1:]
    assert [x.split()[2:5] for x in ours][1:] == [
        x.replace("*", "").split()[3:6] for x in headings
    ][1:]
    assert ("Fixed" in ours[0], "Fixed" in headings[0]) == (True, True)


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        *((x, True) for x in ("", "p/day", "(pence per site per day)", "2027/28, P / MPAN / DAY")),
        *((x, False) for x in ("£", "GBP/day", "pounds", "p/MPAN", "(monthly)", "p pa", "p/wk")),
        *((x, False) for x in ("p/MPAN/day x100", "ｐ／month", "cents", "p/kVA/day", "p/flat/day")),
        ("p/day inc VAT", False),
        ("in quid", None),
    ],
)
def test_a_unit_is_ours_or_not_however_it_is_spelt(words, wanted):
    assert is_in_unit(f"Fixed charge {words}", "p/MPAN/day") is wanted


@pytest.mark.parametrize("name", ["clean", "London-2026-27"])
def test_no_change_to_a_figure_or_its_heading_leaves_the_verdict_clean(name):
    clean, dice = annexes(name), random.Random(name)
    book = open_book(clean)
    columns = {
        (sheet, column): (top, cell.value)
        for sheet in book.sheet_names
        for (top, column), cell in book.grid(sheet).cells.items()
        if column and isinstance(cell.value, str) and ("p/" in cell.value or "£" in cell.value)
    }
    for _ in range(30):
        sheet, column = dice.choice(sorted(columns))
        top, heading = columns[sheet, column]
        cells = book.grid(sheet).cells
        rows = [r for r in range(top + 1, top + 13) if (x := cells.get((r, column))) and x.value]
        if not rows:
            continue
        row = dice.choice(rows)
        changes = {Address(sheet, row, column): cells[row, column].value + 1}
        if dice.random() < 0.6:
            others = [None, "Other", "Sum", heading.replace("p/", "£/").replace("£)", "£k)")]
            changes[Address(sheet, top, column)] = dice.choice(others)
        try:
            found = cdcm.diff(clean, altered(clean, changes))
        except cdcm.InputError:
            continue
        assert found.differs or no_difference(found) != "No difference.", changes


def test_closed_llfcs_are_named_as_not_compared_if_a_side_has_no_llfcs_at_all():
    schedule = data("schedules/SEPD-2022-23.xlsx")
    without_codes = cdcm.diff(data("2022-charged/SSEN-SEPD.yml"), schedule, old_rules="auto")
    assert "Closed LLFCs, which the old side has none of" in without_codes.not_compared
    assert "LLFCs" not in str(cdcm.diff(schedule, schedule).not_compared)
