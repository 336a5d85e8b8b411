"""A rebuild never changes or guesses what a user's own formula means."""

import random
import re
import shutil
from functools import lru_cache
from pathlib import Path
from xml.etree import ElementTree

import pytest

import cdcm
from builder.files.cells import Address, ErrorText, column_letters, position_of
from builder.files.xlsx.book import open_book
from builder.stored_formulas.calculator import PLACEHOLDER
from tests.stored.books import HERE, tables_in
from tests.support.books import (
    altered,
    formatted,
    index,
    packed,
    parts_of,
    resaved_by_openpyxl,
    sheet_parts,
    stored,
    with_rows,
)
from tests.support.engines import by_ironcalc, resaved_by_libreoffice
from tests.support.notes import Typed, array, dragged, noted

OLD = HERE / "edition-3" / "cdcm2027.xlsx"


@pytest.fixture(scope="module")
def latest(tmp_path_factory):
    return cdcm.build(rules="cdcm2027", out=tmp_path_factory.mktemp("latest"))


def inputs_in(book, number):
    table = tables_in(book)[number]
    return [
        table.address(cell)
        for block in table.blocks
        if block.kind == "input"
        for cell in block.cells
    ]


def assets(book):
    """Some inputs that take any large amount, and that move prices."""
    return inputs_in(book, 1020)


def first_input(book, number):
    return inputs_in(book, number)[0]


def days(book):
    table = tables_in(book)[1010]
    return table.address(table.columns.index("Days in the charging year"))


def cells_of(book, sheet="Notes"):
    cells = open_book(Path(book)).grid(sheet).cells
    return {f"{column_letters(c)}{r + 1}": cell for (r, c), cell in cells.items()}


def held(book, at):
    return open_book(Path(book)).grid(at.sheet).cells[at[1:]][:2]


def rebuilt(run, book, *flags, out="new"):
    ran = run("build", book, "--out", out, *flags)
    assert ran.status == 0, ran.err
    new = Path(ran.out.strip())
    for name, part in parts_of(new).items():
        assert not name.endswith((".xml", ".rels")) or is_well_formed(part)
    return new, ran.err


@lru_cache(maxsize=300)
def is_well_formed(xml):
    return ElementTree.fromstring(xml) is not None


def test_a_dragged_formula_over_whole_columns(run, latest):
    figures = {"H1": "x", "I1": 1e8, "J1": 2e8, "K1": 3e8}
    cells = ["B22", "C22", "D22"]
    book = noted(latest, figures | dragged('SUMIF($H:$H,"x",I:I)', cells, [1e8, 2e8, 3e8]))
    links = {
        at: (f"Notes!{x}", n * 1e8)
        for n, (at, x) in enumerate(zip(assets(book), cells, strict=False), 1)
    }
    new, _ = rebuilt(run, altered(book, links))
    assert [cells_of(new)[at].formula[-4:-1] for at in cells] == ["I:I", "J:J", "K:K"]
    assert [held(new, at) for at in links] == [(x, f"={f}") for f, x in links.values()]


def test_a_spill_that_the_new_year_changes_is_stale_in_every_cell(run, latest):
    spill = array(f"H21:H22*{days(latest)}", ["B21", "B22"], [366e6, 732e6])
    book = noted(latest, {"H21": 1e6, "H22": 2e6} | spill)
    at = assets(book)[0]
    new, said = rebuilt(run, altered(book, {at: ("Notes!B22", 732e6)}), "--year", "2028/29")
    assert [cells_of(new)[x].value for x in spill] == [PLACEHOLDER] * 2
    assert held(new, at) == (732e6, None)
    assert re.search(f"{at}: .* may come to another figure", said)


@pytest.mark.parametrize("formula", ["Uplift(46)", "Notes!Rate"])
def test_an_input_that_uses_a_name_keeps_its_value(run, latest, formula):
    sheet = list(sheet_parts(parts_of(latest))).index("Notes")
    names = (
        '<definedName name="Uplift">_xlfn.LAMBDA(_xlpm.x,_xlpm.x*1000000)</definedName>'
        f'<definedName name="Rate" localSheetId="{sheet}">'
        "Notes!$A$1</definedName>"
    )
    at = assets(latest)[0]
    book = altered(noted(latest, {"A1": 46e6}, names=names), {at: (formula, 46e6)})
    new, said = rebuilt(run, book)
    assert held(new, at) == (46e6, None)
    assert re.search(f"{at}: .* uses a defined name", said)
    traced = cdcm.trace(book, "Notes!A1", dependents=True)
    assert any(f"{at} uses" in warning for warning in traced.warnings)


@pytest.mark.parametrize(
    "formula",
    [
        'IF(IFERROR(FIND("NONE",UPPER(Notes!C13)),0)=0,Notes!B13,0)',
        'IFERROR(VLOOKUP("none",Notes!C13:D13,2,0),7)',
        'IFERROR(MATCH("NONE",Notes!C13:C14,0)-1,7)',
    ],
)
def test_a_formula_that_we_cannot_work_out_is_not_accused(run, latest, formula):
    at = assets(latest)[1]
    book = altered(noted(latest, {"B13": 5.0, "C13": "none", "D13": 0.0}), {at: (formula, 0)})
    new, _ = rebuilt(run, book)
    assert held(new, at) == (0, f"={formula}")
    assert [p for file in (book, new) for p in cdcm.check(file) if "calculated" in str(p)] == []


def test_no_figure_on_notes_is_of_our_guessing(run, latest):
    formulas = {
        "B1": f"IFERROR(VLOOKUP(1,H1:I1,2,0),0)*{days(latest)}",
        "B2": f'IFERROR(MATCH("x",J1:J2,0),0)*{days(latest)}',
        "B3": f"I1*{days(latest)}",
    }
    cells = {"H1": 1.0, "I1": 1.0, "J1": "X"} | {at: Typed(f, 366) for at, f in formulas.items()}
    new, _ = rebuilt(run, noted(latest, cells), "--year", "2028/29")
    assert [cells_of(new)[at].value for at in formulas] == [PLACEHOLDER, PLACEHOLDER, 365]


def test_a_whole_column_of_an_older_layout_draws_a_warning(run):
    _, said = rebuilt(run, noted(OLD, {"A1": Typed("INDEX(Scaler!E:E,20)", 1.0)}))
    assert re.search("Notes!A1: the formula is kept, but check it", said)


def test_control_characters_errors_pictures_and_links(run, latest):
    text = "from_x000B_Word _x005F_x0041_"
    cells = {"A21": text, "B21": Typed("A21", text), "C21": Typed('"a_x0001_"&1', "a_x0001_1")}
    cells |= array("A21", ["D21"], [text]) | {"E21": Typed("_xlfn.XLOOKUP(1,1,A21)", text)}
    cells |= {"A22": "#N/A", "A23": Typed(None, "#VALUE!", of_cell='vm="1"'), "A24": "Go"}
    link = '<hyperlinks><hyperlink ref="A24" location="Input!A1"/></hyperlinks>'
    book = noted(latest, cells, after=link)
    new, said = rebuilt(run, book)
    was, now = cells_of(book), cells_of(new)
    assert {at: now[at].value for at in now} == {at: was[at].value for at in was if at != "A23"}
    assert (now["C21"].formula, type(now["A22"].value)) == (was["C21"].formula, ErrorText)
    assert re.search("(?s)Notes!A23: .*picture.*Notes!A24: .*link", said)


def test_a_spill_and_an_input_with_a_newer_function_stay_as_they_were(run, latest):
    at, lookup = assets(latest)[0], '_xlfn.XLOOKUP("x",Notes!H1:H2,Notes!I1:I2)'
    first = assets(latest)[2]
    source = f"{first}:{column_letters(first.column)}{first.row + 2}"
    spill = array(source, ["B1", "B2"], [held(latest, x)[0] for x in assets(latest)[2:4]])
    book = altered(noted(latest, {"H1": "x", "I1": 5e7} | spill), {at: (lookup, 5e7)})
    for out in ("first", "second"):
        book, said = rebuilt(run, book, out=out)
        assert "formula" not in said
    assert held(book, at) == (5e7, f"={lookup}")
    assert open_book(book).grid("Notes").spills == {(0, 1)}


def test_dependents_are_found_through_a_whole_column_and_a_spill(latest):
    cells = {"H9": 4e7} | array("H8:H9", ["B1", "B2"], [0.0, 4e7])
    for formula in ("SUM(Notes!H:H)", "Notes!B2"):
        book = altered(noted(latest, cells), {assets(latest)[3]: (formula, 4e7)})
        assert len(cdcm.trace(book, "Notes!H9", dependents=True).prices) > 2


def test_a_running_total_is_kept_and_never_shows_a_stale_figure(run, latest):
    rows = range(30, 1030)
    cells = {f"A{n}": Typed(f"{days(latest)}*1", 366) for n in rows}
    cells |= dragged("SUM(A$30:A30)", [f"B{n}" for n in rows], [366 * (n - 29) for n in rows])
    now = cells_of(rebuilt(run, noted(latest, cells), "--year", "2028/29")[0])
    assert now["B1029"].formula == "=SUM(A$30:A1029)"
    assert all(now[f"B{n}"].value in (365 * (n - 29), PLACEHOLDER) for n in rows)
    assert now["B100"].value == 365 * 71


def test_a_sum_range_that_excel_stretches_is_not_taken_at_its_word(run, latest):
    cells = {"A1": "x", "A2": "x", "B1": 1e6, "B2": Typed(f"1e6*{days(latest)}", 366e6)}
    cells |= {"C1": Typed('SUMIF(A1:A2,"x",B1)', 367e6), "C2": Typed('SUMIF(A1,"x",B1)', 1e6)}
    at = assets(latest)[0]
    book = altered(noted(latest, cells), {at: ("Notes!C1", 367e6)})
    new, said = rebuilt(run, book, "--year", "2028/29")
    assert [cells_of(new)[x].value for x in ("C1", "C2")] == [PLACEHOLDER, 1e6]
    assert (held(new, at), f"{at}: a value stands" in said) == ((367e6, None), True)
    assert "Notes!C1 uses" in cdcm.trace(book, "Notes!A2", dependents=True).warnings[0]


@pytest.mark.parametrize("formula", ["Input!T999", "SUM(Input!T:T)", "SUM(Input!S990:U999)"])
def test_a_formula_that_reads_a_working_in_a_margin_keeps_its_value(run, latest, formula):
    cells = {"A1": Typed(formula, 5.0), "A2": Typed('INDIRECT("Input!T999")', 5.0)}
    working = b'<row r="999"><c r="T999"><v>5</v></c></row>'
    new, said = rebuilt(run, with_rows(noted(latest, cells), working))
    assert cells_of(new)["A1"][:2] == (5.0, None)
    assert re.search("(?s)Notes!A1: .*outside the tables.*Notes!A2: .*check it", said)


def test_a_formula_that_depends_on_rows_is_named_when_its_table_moves(run):
    top = tables_in(OLD)[2402].address(1)
    block = f"{top}:B{top.row + 3}"
    named = [block, f"SUM({block}*1)", f"ROW({top})", f'HYPERLINK("#{top}")']
    named += [f'CELL("row",{top})']
    safe = [f"SUM({block})", f"SUMPRODUCT(({block}>0)*{block})", f"INDEX({block},MATCH(1,{block}))"]
    safe += [f"NPV({top},{block})", f"COUNTBLANK({block})", f"LOOKUP({top},{{0,1}},{{1,2}})"]
    cells = {f"A{n}": Typed(formula, 1.0) for n, formula in enumerate([*named, *safe], 1)}
    new, said = rebuilt(run, noted(OLD, cells))
    assert tables_in(new)[2402].address(1) != top
    assert sorted(re.findall(r"Notes!A(\d)", said)) == list("12345")


def test_a_way_of_calculating_that_is_not_kept_is_named(run, latest):
    parts = parts_of(noted(latest, {"A1": Typed("1+0.1*A1", 1.11)}))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"<calcPr", b'<calcPr iterate="1"')
    _, said = rebuilt(run, packed(parts, "iterating.xlsx"))
    assert re.search("Notes!A1: .* used iterative calculation", said)


def test_nothing_is_worked_out_from_cells_that_a_spill_may_grow_into(run, latest):
    spill = array(f"_xlfn.SEQUENCE(367-{days(latest)})", ["C1"], [1.0])
    cells = spill | {"A1": Typed('IF(C2="",0,1)', 0.0), "A2": Typed("B9+1", 1.0)}
    links = dict(zip(assets(latest), [("Notes!C2", 0), ("Notes!A1", 0)], strict=False))
    new, said = rebuilt(run, altered(noted(latest, cells), links), "--year", "2028/29")
    assert [cells_of(new)[x].value for x in ("A1", "A2")] == [PLACEHOLDER, 1]
    assert all(f"{at}: a value stands" in said for at in links)


def test_empty_text_and_an_error_outlast_their_formulas(run, latest):
    cells = {"A1": Typed('IF(Rate>0,"",1)', ""), "A2": Typed("Rate*NA()", "#N/A"), "A3": ""}
    cells |= {f"B{n}": Typed(f"IFERROR(IF(A{n}=0,1,2),2)", 2.0) for n in (1, 2, 3)}
    cells |= array('IF(H1:H2=0,"","")', ["C1", "C2"], ["", ""]) | {"B4": Typed("IF(C2=0,1,2)", 2)}
    book = noted(latest, cells, names='<definedName name="Rate">Notes!$H$1</definedName>')
    for out in ("first", "second"):
        book, _ = rebuilt(run, book, out=out)
        stored = [cells_of(book)[x].value for x in ("A1", "A2", "A3", "B1", "B2", "B3", "B4")]
        assert stored == ["", "#N/A", "", 2, 2, 2, PLACEHOLDER]


def test_a_range_whose_title_has_moved_away_from_its_figures_is_named(run):
    first = tables_in(OLD)[1010].address(0)
    titles = f"Input!A{first.row - 4}:A{first.row + 1}"
    _, said = rebuilt(run, noted(OLD, {"A1": Typed(f'MATCH("1010*",{titles},0)', 1.0)}))
    assert "Notes!A1: the formula is kept, but check it" in said


def test_a_trace_shows_every_cell_that_a_dependent_array_fills(latest):
    book = noted(latest, {"H9": 4.0} | array("H8:H9", ["B1", "B2"], [0.0, 4.0]))
    children = cdcm.trace(book, "Notes!H9", dependents=True).root.children
    assert [child.address for child in children] == ["Notes!B1", "Notes!B2"]


def test_a_title_is_followed_but_a_run_of_sheets_is_not(run):
    title = "1010. Financial and general assumptions"
    (was,) = (at for at, cell in cells_of(OLD, "Input").items() if cell.value == title)
    cells = {"A1": Typed(f"Input!{was}", title), "A2": Typed("SUM(Input:LAFs!B52)", 1.0)}
    new, said = rebuilt(run, noted(OLD, cells))
    assert cells_of(new, "Input")[cells_of(new)["A1"].formula.removeprefix("=Input!")][0] == title
    assert (cells_of(new)["A2"][:2], "run of sheets" in said) == ((1.0, None), True)


def test_a_remainder_that_programs_disagree_on_is_not_known(run, latest):
    cells = {f"A{n}": Typed(f"MOD({days(latest)},{x})", 0.0) for n, x in ((1, 0.1), (2, 7))}
    now = cells_of(rebuilt(run, noted(latest, cells), "--year", "2028/29")[0])
    assert (now["A1"].value, now["A2"].value) == (PLACEHOLDER, 1)


def test_a_code_that_becomes_text_and_a_hidden_row_of_the_model_are_named(run, latest):
    code, top = tables_in(latest)[3701].address(0), assets(latest)[0]
    cells = {"A1": Typed(f"IF({code}=101,1,0)", 1.0), "A2": Typed(f"SUBTOTAL(109,{top})", 0.0)}
    parts, row = parts_of(altered(noted(latest, cells), {code: 101})), f'<row r="{top.row + 1}"'
    part = sheet_parts(parts)["Input"]
    parts[part] = parts[part].replace(row.encode(), f'{row} hidden="1"'.encode())
    _, said = rebuilt(run, packed(parts, "hidden.xlsx"))
    assert re.search("(?s)Notes!A1: [^\n]*is now text.*Notes!A2: [^\n]*hidden rows", said)


def test_a_heading_that_an_old_banner_had_is_not_read_as_0(run):
    old = HERE / "release-2" / "dcp227.xlsx"
    heading = cells_of(old, "Input")["B3"].value
    new, _ = rebuilt(run, noted(old, {"A1": Typed("Input!B3", heading)}))
    assert cells_of(new)["A1"].value == heading


@pytest.mark.parametrize("doubtful", [Typed("H1*2", 7.0), ""])
def test_a_stale_cell_or_pasted_empty_text_casts_doubt_on_what_we_cannot_check(
    run, latest, doubtful
):
    cells, at = {"H1": 1.0, "A1": doubtful, "A2": Typed("COUNTA(A1)", 5.0)}, assets(latest)[0]
    if doubtful:
        cells["A2"] = Typed("COUNTA(H1)", 5.0)
    new, said = rebuilt(run, altered(noted(latest, cells), {at: ("Notes!A2", 5.0)}))
    assert (cells_of(new)["A2"].value, held(new, at)) == (PLACEHOLDER, (5.0, None))
    assert f"{at}: a value stands" in said


@pytest.mark.parametrize(
    "formula",
    [
        'IFERROR(_xlfn.XLOOKUP("b",H1:H2,H1:H2),1)*I1:I2',
        "IFERROR(SORT(1),1)*I1:I2",
        'LEN("<&>#0</f>_x0001_")*0+I1:I2',
    ],
)
def test_a_formula_keeps_its_text_and_is_an_array_or_a_spill_only_if_it_was(run, latest, formula):
    cells, at = {"I1": 8e7, "I2": 9e7, "A2": Typed(formula, 9e7)}, assets(latest)[0]
    cells |= array(formula, ["B1"], [8e7], spills=False) | array(formula, ["C1", "C2"], [8e7, 9e7])
    book = altered(noted(latest, cells), {at: ("Notes!A2", 9e7)})
    new, said = rebuilt(run, book)
    assert open_book(new).grid("Notes")[:8] == open_book(book).grid("Notes")[:8]
    assert (held(new, at), "formula" in said) == ((9e7, "=Notes!A2"), False)


def test_a_carriage_return_a_date_as_text_and_odd_results_keep_their_meaning(run, latest):
    cells = {"A1": "a_x000D_\nb", "A2": Typed(None, "2027-04-01T00:00:00", of_cell='t="d"')}
    cells |= {"A3": Typed('"#N/"&"A"', "#N/A", of_cell='t="str"'), "A4": Typed("Z1:Z2", "#SPILL!")}
    cells |= {"B1": Typed("LEN(A1)", None), "B2": Typed("A2+1", None)}
    now = cells_of(rebuilt(run, noted(latest, cells))[0])
    wanted = ["a\r\nb", 46478, PLACEHOLDER, PLACEHOLDER, 4, 46479]
    assert [now[at].value for at in cells] == wanted


def test_what_was_not_kept_stays_on_index_until_a_new_year(run, latest):
    cells = {"A1": Typed("Gone!A1", 5.0), "A6": "Prepared by", "B6": "Finance"}
    first, _ = rebuilt(run, noted(latest, cells), out="first")
    assert "Notes!A1: a value stands" in index(first)["Warnings when built"]
    assert rebuilt(run, first, out="second")[0].read_bytes() == first.read_bytes()
    later, said = rebuilt(run, first, "--year", "2028/29")
    assert "Notes!A1" not in index(later)["Warnings when built"]
    assert "the sign-off is emptied for the new year, in Notes!B6." in said


def test_a_warning_about_last_years_prices_stays_until_they_are_replaced(run, latest):
    first, _ = rebuilt(run, OLD, "--year", "2028/29", "--previous", HERE / "format-1.xlsx")
    (line,) = (x for x in index(first)["Warnings when built"].splitlines() if "2017/18" in x)
    assert line.startswith("Last year: ")
    assert line in index(rebuilt(run, first, out="second")[0])["Warnings when built"]
    replaced, _ = rebuilt(run, first, "--previous", latest, out="third")
    assert line not in index(replaced)["Warnings when built"]


def test_an_input_is_named_at_both_its_addresses_and_manual_calculation_is_blamed(run):
    old = HERE / "edition-2" / "cdcm2027.xlsx"
    was, cells = assets(old)[0], {"A1": Typed("COUNTA(H1)", 1.0), "H1": 1.0}
    parts = parts_of(altered(noted(old, cells), {was: ("Notes!A1", 1.0)}))
    manual = b'<calcPr calcMode="manual"'
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"<calcPr", manual)
    new, said = rebuilt(run, packed(parts, "manual.xlsx"))
    assert re.search(rf"{was} \(now {assets(new)[0]}\): .* calculation to automatic", said)


def test_a_reader_of_a_spill_that_is_now_only_values_is_named(run, latest):
    cells, at = array("H1:H2*Gone!A1", ["B1", "B2"], [1e6, 2e6]), assets(latest)[0]
    cells |= {"D1": Typed("IFERROR(SUM(_xlfn.ANCHORARRAY(B1)),0)", 3e6), "D2": Typed("B2", 2e6)}
    book = altered(noted(latest, cells), {at: ("Notes!D1", 3e6)})
    new, said = rebuilt(run, book)
    assert [cells_of(new)[x].value for x in ("D1", "D2")] == [PLACEHOLDER, 2e6]
    assert held(new, at) == (3e6, None)
    assert re.search("Notes!D1: the formula is kept, but check it: .* spill", said)
    assert "Notes!D1 uses" in cdcm.trace(book, "Notes!B2", dependents=True).warnings[0]


@pytest.mark.parametrize(("tab", "is_kept"), [("NOTES", True), ("Workings", False)])
def test_an_input_never_reads_a_new_and_empty_notes(run, latest, tab, is_kept):
    at, formula = assets(latest)[0], 'SUMIF(Notes!A1:A2,"x",Notes!B1:B2)'
    parts = parts_of(altered(noted(latest, {"A1": "x", "B1": 5e6}), {at: (formula, 5e6)}))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'"Notes"', f'"{tab}"'.encode())
    new, said = rebuilt(run, packed(parts, "renamed.xlsx"))
    assert held(new, at) == (5e6, f"={formula}" if is_kept else None)
    assert ("B1" in cells_of(new), f"{at}: a value stands" in said) == (is_kept, not is_kept)


def test_text_and_errors_that_a_spill_has_filled_in_do_not_block_it(run, latest):
    cells = {"H1": "a", "H2": "b", "H3": "#N/A"}
    cells |= array("H1:H3", ["B1", "B2", "B3"], list(cells.values()))
    new, _ = rebuilt(run, noted(latest, cells))
    assert {at: cell[:2] for at, cell in cells_of(new).items()} == {
        at: cell[:2] for at, cell in cells_of("noted.xlsx").items()
    }
    assert list(by_ironcalc(new, [Address("Notes", n, 1) for n in (0, 1)]).values()) == ["a", "b"]


def test_a_formula_that_reads_the_sign_off_casts_no_doubt_on_the_rest(run, latest):
    cells = {"A6": "Prepared by", "B6": "Finance", "D6": Typed('IF(B6="",0,1)', 1.0)}
    cells, at = cells | {"A1": Typed("COUNTA(A6)", 1.0)}, assets(latest)[0]
    book = altered(noted(latest, cells), {at: ("Notes!A1", 1.0)})
    new, _ = rebuilt(run, book, "--year", "2028/29")
    assert (cells_of(new)["D6"].value, held(new, at)) == (0, (1.0, "=Notes!A1"))


def test_a_warning_names_every_cell_however_many(run, latest):
    scattered = [f"C{n}" for n in range(1, 200, 2)]
    cells = dict.fromkeys([*(f"A{n}" for n in range(1, 200)), *scattered], Typed("Gone!A1", 1.0))
    new, said = rebuilt(run, noted(latest, cells))
    assert re.findall(r"Notes!([\w:]*\d)", said) == ["A1:A199", *scattered]
    assert "the build printed: a value stands" in index(new)["Warnings when built"]


def test_an_input_that_the_new_year_empties_loses_a_formula_that_gave_0(run):
    old = HERE / "release-2" / "late-adders.xlsx"
    was = first_input(old, 1098)
    book = noted(old, {"A1": 0.0, "B1": Typed(f'IF({was}="",7,{was})', 0.0)})
    book = altered(book, {was: ("Notes!A1", 0.0)})
    flags = "--rules", "cdcm2022+late-adders"
    same_year, _ = rebuilt(run, book, *flags, out="same")
    at = first_input(same_year, 1098)
    assert (held(same_year, at), cells_of(same_year)["B1"].value) == ((0, "=Notes!A1"), 0)
    new, said = rebuilt(run, book, *flags, "--year", "2023/24")
    assert re.search(f"{was} .*: the formula is dropped, since .* leaves that input empty", said)
    reader = Address("Notes", 0, 1)
    assert cells_of(new)["B1"].value == by_ironcalc(new, [reader])[reader] == 7


@pytest.mark.parametrize(
    ("formula", "kept"), [('IF(Notes!A1="","",Notes!A1)', None), ('IFERROR(Gone!A1,"")', '""')]
)
def test_a_text_input_that_gives_empty_text_is_not_taken_for_empty(run, latest, formula, kept):
    at = first_input(latest, 3701)
    book = noted(latest, {"B1": Typed(f"IF({at}=0,1,2)", 2.0), "B2": Typed(f"COUNTA({at})", 1.0)})
    new, said = rebuilt(run, altered(book, {at: (formula, "")}))
    assert held(new, at) == ("", f"={kept or formula}")
    assert [cells_of(new)[x].value for x in ("B1", "B2")] == [2, 1]
    assert ("Notes!B" in said, f"{at}: a value stands" in said) == (False, bool(kept))


@pytest.mark.parametrize(
    ("column", "text", "flags", "is_named"),
    [
        ("Year", "2027/2028", ["--year", "2028/29"], True),
        ("Year", "2027/28", ["--year", "2028/29"], False),
        ("Company", "Northern Wires ", [], True),
        ("Company", "Northern Wires", [], False),
        ("Version", "", [], True),
    ],
)
def test_a_reader_of_text_that_is_now_in_another_form_is_named(
    run, latest, column, text, flags, is_named
):
    table = tables_in(latest)[1000]
    at = table.address(table.columns.index(column))
    book = noted(latest, {"A1": Typed(f"LEN({at})+COUNTA({at})", len(text) + 1.0)})
    new, said = rebuilt(run, altered(book, {at: text}), *flags)
    reason = "text that is now worded or spelt differently" if text else "an input that had blank"
    assert ("Notes!A1" in said) == is_named
    assert bool(re.search(f"Notes!A1: .* it reads {reason}", said)) == is_named
    assert cells_of(new)["A1"].value == (PLACEHOLDER if is_named or flags else len(text) + 1)


@pytest.mark.parametrize("has_values", [True, False])
def test_a_reader_of_calculated_text_that_the_new_year_renames_is_named(run, has_values):
    old = cdcm.build(rules="cdcm2022", year="2024/25")
    at, name = next(x for x in stored(old).items() if x[1] == "Domestic Aggregated with Residual")
    cells = {"A1": Typed(f'IF({at}="{name}",1,0)', 1.0), "A2": Typed("Index!B4", "2024/25")}
    book = noted(old, cells)
    book = book if has_values else resaved_by_openpyxl(book)
    new, said = rebuilt(run, book, "--year", "2025/26")
    assert [cells_of(new)[x].value for x in cells] == [0, "2025/26"]
    assert re.findall(r"Notes!A\d.*?text", said) == [
        "Notes!A1: the formula is kept, but check it: it reads text"
    ]


def test_a_heading_stays_a_heading_when_its_table_gains_a_first_row(run):
    cells = {"A1": Typed("Checks!D56", "Highest allowed"), "A2": Typed("SUM(Checks!D56:D57)", 10.0)}
    new, said = rebuilt(run, noted(HERE / "release-3" / "rolled.xlsx", cells))
    assert cells_of(new)["A1"][:2] == ("Highest allowed", "=Checks!D68")
    assert re.search("Notes!A2: a value stands .* no longer in one block", said)


def test_a_row_inserted_in_a_table_is_not_taken_for_its_headings(run, latest):
    at = first_input(latest, 1053)

    def edit(workbook):
        workbook["Input"].insert_rows(at.row + 2)
        workbook["Notes"]["A30"] = f"=Input!B{at.row + 2}"

    _, said = rebuilt(run, resaved_by_openpyxl(latest, edit))
    assert re.search("Notes!A30: .* cannot be found", said)


def test_a_reader_of_a_fixed_code_whose_number_changes_is_named(run):
    old = cdcm.build(rules="cdcm2020")
    at = next(at for at, cell in cells_of(old, "Input").items() if cell.value == "B7")
    new, said = rebuilt(run, noted(old, {"A1": Typed(f"Input!{at}", "B7")}), "--year", "2021/22")
    assert cells_of(new)["A1"].value == "B9"
    assert re.search("Notes!A1: .* it reads text", said)


def test_a_total_over_a_table_that_has_grown_is_named(run):
    """Table 4136 has gained a third row, and table 4505 a fourth and a fifth column."""
    ranges = "Checks!B565:B566", "Bills!B105:D105", "Bills!B105:C105"
    cells = {f"A{n}": Typed(f"SUM({each})", 1.0) for n, each in enumerate(ranges, 1)}
    _, said = rebuilt(run, noted(HERE / "format-3" / "reviewed.xlsx", cells))
    assert re.findall(r"Notes!A\d", said) == ["Notes!A1", "Notes!A2"]
    assert "took in a whole table, which now has more" in said


def test_only_the_form_on_notes_is_taken_for_the_sign_off(run, latest):
    cells = {"A6": "Approved by", "B6": "Board", "A7": "Approved by", "B7": "Audit"}
    cells |= {"A20": "Workings", "A21": "Approved by", "B21": 13.5e6}
    now = cells_of(rebuilt(run, noted(latest, cells), "--year", "2028/29")[0])
    assert [at for at in cells if at not in now] == ["B6", "B7"]


@pytest.mark.parametrize("date", [46346.0, ("46345+1", 46346.0)])
def test_a_date_in_an_input_that_takes_text_was_a_number(run, latest, date):
    at = first_input(latest, 1000)
    book = altered(noted(latest, {"A1": Typed(f"IF({at}>46400,1,2)", 2.0)}), {at: date})
    new, said = rebuilt(run, formatted(book, {at: "dd/mm/yyyy"}))
    assert held(new, at) == ("2026-11-20", None)
    assert re.search("Notes!A1: .* was a number and is now text", said)
    assert ("takes text" in said) == isinstance(date, tuple)


def test_a_reader_of_a_figure_that_the_new_year_blanks_is_named(run):
    old = cdcm.build(rules="cdcm2022")
    cell = Typed("'Annex 7'!E65", cells_of(old, "Annex 7")["E65"].value)
    new, said = rebuilt(run, noted(old, {"A1": cell}), "--year", "2026/27")
    assert (cell.value > 0, cells_of(new)["A1"].value) == (True, "")
    assert re.search("Notes!A1: .* now blank or text", said)


def test_a_code_that_a_formula_gives_as_a_number_is_kept_as_text(run, latest):
    at = first_input(latest, 3701)
    new, said = rebuilt(run, altered(latest, {at: ("100+1", 101.0)}))
    assert held(new, at) == ("101", None)
    assert re.search(f"{at}: a value stands .* takes text", said)


def drawn_notes(book, dice):
    """Draws a sheet of constants, and of formulas that read those, the model and each other."""
    cells = {f"H{n}": dice.choice(["x", "X", "y", "3", "a_x000B_b"]) for n in range(1, 7)}
    cells |= {f"{c}{n}": float(dice.randrange(9)) for c in "IJK" for n in range(1, 7)}
    cells |= {"L1": "#N/A", "L2": True}
    table, numbers = tables_in(book)[2402], [f"I{n}" for n in range(1, 7)]
    in_model = [days(book), table.address(1), tables_in(book)[1059].address(0)]
    top = table.address(0)

    def value():
        one, other = dice.choice(numbers), dice.choice([*numbers, *map(str, in_model), "H1", "L1"])
        word = dice.choice(['"x"', '"X"', '"z"', "H2"])
        return dice.choice(
            [
                f"{one}+{other}",
                f"{one}*{dice.choice(in_model)}",
                f"SUM(I$1:{dice.choice(['I3', 'K6'])})+{other}",
                f"SUMIF($H:$H,{word},I:I)+{one}",
                f"SUMIF($H$1:$H$99,{word},I1)+{one}",
                f"SUM(2:2)+{one}",
                f"IFERROR(VLOOKUP({word},$H$1:$K$6,2,0),{other})",
                f"IFERROR(MATCH({word},$H$1:$H$6,0),9)*{other}",
                f"IFERROR({one}/{other},5)",
                f"IFERROR(_xlfn.XLOOKUP({word},$H$1:$H$6,$I$1:$I$6),2)*$J$1:$J$99",
                f"IF({one}>4,{other})",
                f"IF({first_input(book, 3701)}=0,{one},{one}+1)",
                f'LEN(H3&{other}&"a""b")',
                f"INDEX({top.sheet}!B:B,{top.row + 2})",
                f"SUM({top}:B{top.row + 3})",
                f'INDIRECT("{dice.choice(in_model)}")',
                f"SUM(I1:INDEX(I1:I6,3))+{other}",
                f"{dice.choice(['Wide', 'Notes!Near', 'Near'])}*{one}",
                f"MAX(L2,{one})+ROW({dice.choice(in_model)})",
            ]
        )

    for group, row in enumerate(range(10, 100, 3)):
        kind, across = dice.random(), [f"{c}{row}" for c in "BCD"]
        if kind < 0.25:
            new = dragged(
                re.sub(r"!([A-Z])(\d+)\b(?!\"|:)", r"!$\1$\2", value()), across, group=group
            )
        elif kind < 0.45:
            formula = f"I1:I2*{dice.choice([*numbers, *in_model])}"
            new = array(formula, [f"B{row}", f"B{row + 1}"], spills=dice.random() < 0.5)
        else:
            new = {f"B{row}": Typed(value())}
        cells |= new
        numbers += new
    return cells, numbers[6:]


def is_same(a, b):
    if isinstance(a, ErrorText) or isinstance(b, ErrorText):
        return type(a) is type(b)
    return a == b or (
        not isinstance(a, str) and not isinstance(b, str) and a == pytest.approx(b, rel=1e-9)
    )


def recalculate(books, folder):
    named = [Path(shutil.copy(book, f"{folder}{n}.xlsx")).resolve() for n, book in enumerate(books)]
    return resaved_by_libreoffice(named, Path(folder).resolve())


def as_excel_would_save(books, seed):
    """Gives each book drawn Notes, and inputs that read them, with the values that they come to."""
    dice, drafts, plans = random.Random(seed), [], []
    for n, book in enumerate(books):
        cells, readable = drawn_notes(book, dice)
        sheet = list(sheet_parts(parts_of(book))).index("Notes")
        names = (
            f'<definedName name="Near" localSheetId="{sheet}">Notes!$J$2</definedName>'
            '<definedName name="Wide">Notes!$J$1</definedName>'
        )
        links = {
            at: f"{held(book, at)[0]}+IFERROR(MIN(ABS(SUM(Notes!{dice.choice(readable)})),1E6),0)"
            for at in assets(book)
            if at[1:] in open_book(book).grid(at.sheet).cells
        }
        links[first_input(book, 3701)] = 'IF(Notes!Z99="","",Notes!Z99)'
        typed = altered(
            book, {at: (formula, None) for at, formula in links.items()}, f"typed{n}.xlsx"
        )
        drafts.append(noted(typed, cells, f"draft{n}.xlsx", names))
        plans.append((typed, cells, names, links))
    for n, (done, (typed, cells, names, links)) in enumerate(
        zip(recalculate(drafts, "drafts"), plans, strict=True)
    ):
        values = {at: cell.value for at, cell in cells_of(done).items()}
        for at, cell in cells.items():
            if isinstance(cell, Typed):
                value = values[at]
                is_text = type(value) is str
                cells[at] = cell._replace(
                    value=value.replace("\x0b", "_x000B_") if is_text else value
                )
        typed = altered(typed, {at: (formula, held(done, at)[0]) for at, formula in links.items()})
        yield noted(typed, cells, f"saved{n}.xlsx", names), values


@pytest.mark.parametrize("seed", [35])
def test_what_a_rebuild_stores_is_what_a_spreadsheet_makes_of_it(run, latest, seed):
    flags = [[], ["--year", "2028/29"], [], ["--year", "2028/29"]]
    saved = list(
        as_excel_would_save([latest, latest, OLD, HERE / "format-3" / "reviewed.xlsx"], seed)
    )
    built = [rebuilt(run, book, *flags[n], out=f"new{n}") for n, (book, _) in enumerate(saved)]
    kept = 0
    for n, done in enumerate(recalculate([book for book, _ in built], "done")):
        new, said = built[n]
        for sheet in ("Input", "Tariffs", "Notes"):
            in_file, fresh = cells_of(new, sheet), cells_of(done, sheet)
            wrong = {
                at: (cell, fresh.get(at))
                for at, cell in in_file.items()
                if cell.value != PLACEHOLDER
                and not is_same(cell.value, fresh[at].value if at in fresh else "")
            }
            assert wrong == {}
        kept += sum(
            held(new, at)[1] is not None
            for at in assets(new)
            if at[1:] in open_book(new).grid(at.sheet).cells
        )
        if not flags[n]:
            named = {position_of(at) for at in re.findall(r"Notes!([A-Z]+\d+)", said)}
            moved = [at for at, x in saved[n][1].items() if not is_same(x, fresh[at].value)]
            # Whatever else has moved must be below a cell that a warning names, or count its rows.
            first = min(map(position_of, moved), default=None)
            assert first is None or first in named or "ROW(" in in_file[moved[0]].formula, said
        again, said = rebuilt(run, new, out=f"again{n}")
        assert [cells_of(again, x) for x in ("Input", "Notes")] == [
            cells_of(new, x) for x in ("Input", "Notes")
        ]
        on_index = (index(x)["Warnings when built"].splitlines() for x in (new, again))
        assert {x for x in next(on_index) if x.startswith("Carried")} <= set(next(on_index))
        assert "in place of the formula" not in said
    assert kept > 5
