"""Reading a workbook of any layout through a map."""

import csv
import io
import random
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils import get_column_letter

import cdcm
from builder.files.cells import Address
from rules.years import RULES_FROM
from tests.support.books import altered
from tests.support.models import figures, saved
from tests.support.shared import data

HEADER = "table,row,column,sheet,cells,row labels,column labels,times\n"
TO = Path("inputs.csv")


def numbers_in(file, rules):
    return {k: x for k, x in figures(file, rules).items() if isinstance(x, float) and x}


def shared_map(*more, without=()):
    lines = data("mapped/map.csv").read_text("utf-8").splitlines()
    kept = [line for line in lines if not line.startswith(without)]
    return saved("map.csv", "\n".join([*kept, *more, ""]))


def edited(edit):
    workbook = openpyxl.load_workbook(data("mapped/SEPD-2022-23.xlsx"), data_only=True)
    edit(workbook)
    workbook.save("theirs.xlsx")
    return "theirs.xlsx"


def typing(sheet, at, value):
    return edited(lambda workbook: workbook[sheet].__setitem__(at, value))


@pytest.fixture
def extract(run):
    def extract(book=None, map_file=None):
        book, map_file = book or data("mapped/SEPD-2022-23.xlsx"), map_file or shared_map()
        ran = run("extract", book, "--map", map_file, "--to", TO)
        assert TO.exists() == (ran.status == 0)
        return ran

    return extract


def test_the_shared_pair_gives_the_inputs_that_it_was_made_from(extract):
    ran = extract()
    assert "all 398 prices agree with what its inputs give under cdcm2022." in ran.err
    assert "warning" not in ran.err
    wanted = numbers_in(data("2022-01/SSEN-SEPD.yml"), "cdcm2022")
    assert numbers_in(TO, "cdcm2022") == pytest.approx(wanted, rel=1e-14)


def test_a_layout_that_we_did_not_invent(extract):
    book = data("workbooks/LPN-2022-23.xlsx")
    assert "all 362 prices agree" in extract(book, Path(__file__).with_name("lpn_map.csv")).err
    assert figures(TO, "cdcm2022") == figures(book, "cdcm2022")


def test_a_map_may_be_a_worksheet_and_python_takes_one_too():
    workbook = openpyxl.Workbook()
    workbook.active.append(["Where things are"])
    for fields in csv.reader(io.StringIO(shared_map().read_text("utf-8").title())):
        workbook.active.append([None, *(int(x) if x.isdigit() else x for x in fields)])
    workbook.save("map.xlsx")
    cdcm.extract(data("mapped/SEPD-2022-23.xlsx"), TO, map="map.xlsx")
    assert cdcm.price(TO).prices == cdcm.price(data("2022-01/SSEN-SEPD.yml")).prices


def test_prices_that_differ_are_listed_with_the_largest_gap(extract):
    def edit(workbook):
        cell = next(c for row in workbook["Prices"]["E6:AJ12"] for c in row if c.value)
        cell.value += 0.5
        edit.at = cell.coordinate

    said = extract(edited(edit)).err
    assert "1 of 398 prices differ" in said
    assert "The largest gap is 0.5." in said
    assert f"Prices!{edit.at} has" in said


def test_with_no_prices_it_says_that_nothing_was_compared(extract):
    assert "no prices were compared" in extract(None, shared_map(without="3701")).err


FOOTNOTED = CellRichText("365", TextBlock(InlineFont(vertAlign="superscript"), "1"))


@pytest.mark.parametrize(
    ("sheet", "at", "value", "line", "words"),
    [
        ("General", "E13", "#REF!", 4, "the error #REF!"),
        ("General", "E13", "=1+1", 4, "no stored value"),
        ("General", "E13", FOOTNOTED, 4, "footnote mark"),
        ("General", "E13", "tbc", 4, 'found "tbc"'),
        ("By level", "C14", -5, 8, "0 or more"),
        ("Prices", "E6", "#N/A", 29, "wanted a price"),
    ],
)
def test_a_bad_cell_is_named_with_its_line(extract, sheet, at, value, line, words):
    said = extract(typing(sheet, at, value)).err
    assert f"{at} (line {line} of the map)" in said
    assert words in said


def test_a_formula_that_stores_only_a_placeholder_is_refused(extract):
    book = altered(edited(lambda _: None), {Address("General", 91, 4): ("6+6", 0)})
    said = extract(book).err
    assert "General!E92 (line 20 of the map)" in said
    assert "it stores 0 though it comes to 12" in said


def test_a_figure_in_a_hidden_row_is_used_with_a_warning(extract):
    ran = extract(edited(lambda book: setattr(book["General"].row_dimensions[92], "hidden", True)))
    assert (ran.status, "General!E92 is in a hidden row" in ran.err) == (0, True)


@pytest.mark.parametrize(("sheet", "at"), [("By customer", "D40"), ("Prices", "E4")])
def test_an_unknown_label_with_a_figure_is_one_error(extract, sheet, at):
    said = extract(typing(sheet, at, "Heat Pump Special")).err
    assert (said.count("error:"), "unknown row label" in said) == (1, True)


def test_a_figure_merged_over_two_inputs_is_refused(extract):
    said = extract(edited(lambda workbook: workbook["General"].merge_cells("E119:F119"))).err
    assert "General!F119 (line 24 of the map): it is merged with General!E119" in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1055,,,Costs,E92,,,", 'has no sheet "Costs"'),
        ("1041,*,*,By customer,D42:AA43,D40:Z40,B42:B43,", "D40:Z40, do not line up with D42:AA43"),
        ("1041,*,Load factor,By customer,D42:AA43,D40:AA40,,", "no labels to tell them apart"),
        ("1041,*,*,By customer,D42:AA43,,B42:B43,", "needs a range of row labels"),
        ("1055,,,General,E92,,,", "but General!E92 (line 20 of the map) gives"),
        ("1055,,,General,E:E,,,", "wanted a range such as"),
        ("1055,,,General,A1:Z9000,,,", "more than 100,000 cells"),
        ("#REF!,,,General,E92,,,", 'found "#REF!" as its table'),
        ("1055,,,General,E92,,,0", "found 0 as its times"),
        ("1010,,Power factor,General,E13,,B92,", "do not line up"),
        ("1010,,Power factor,General,E92,,B92,", 'wanted "Power factor"'),
        ("1010,,,General,E13,,,", "has several columns"),
    ],
)
def test_a_bad_line_is_named(extract, line, words):
    ran = extract(None, shared_map(line))
    assert (ran.status, "line 32" in ran.err, words in ran.err) == (2, True, True), ran.err


@pytest.mark.parametrize(
    ("sheet", "row"),
    [("General", 1), ("General", 140), ("By level", 45), ("By customer", 120), ("Prices", 46)],
)
def test_a_sheet_whose_rows_have_slid_is_refused(extract, sheet, row):
    ran = extract(edited(lambda workbook: workbook[sheet].insert_rows(row)))
    assert (ran.status, "have slid" in ran.err) == (2, True)


def test_a_renamed_sheet_is_one_error_that_names_each_line(extract):
    said = extract(edited(lambda workbook: setattr(workbook["General"], "title", "Main"))).err
    assert said.count("error:") == 1
    assert all(words in said for words in ("line 2: ", 'no sheet "General"', "line 20,"))


def test_a_slide_is_noticed_under_a_line_that_has_no_labels(extract):
    def edit(workbook):
        workbook.create_sheet("Exit")["B3"] = 12.5

    ran = extract(edited(edit), shared_map("1055,,,Exit,B2,,,1000000", without="1055"))
    assert "no line reads the figure in Exit!B3" in ran.err


def test_what_the_map_leaves_out_is_listed_by_table(extract):
    said = extract(None, shared_map(without=("1020", "1053,LDNO LV"))).err.splitlines()
    assert [line.split(": ")[2] for line in said] == ["table 1020", "table 1053"]
    assert 'such as "LDNO LV: Domestic Aggregated, Rate 1 units (MWh)"' in said[1]


def test_a_blank_map_has_every_table_and_can_be_filled_in_bit_by_bit(run, extract):
    run("extract", "--blank-map", "--rules", "cdcm2022", "--to", "blank.csv")
    header, *lines = csv.reader(io.StringIO(Path("blank.csv").read_text("utf-8")))
    assert {int(line[0]) for line in lines} == {key[0] for key in figures(rules="cdcm2022")}
    assert "no line of the map" in extract(None, "blank.csv").err
    lines[0][3:7] = "General", "E6:G6", "", "E4:G4"
    with open("begun.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *lines])
    assert "table 1053: the map leaves out" in extract(None, "begun.csv").err


@pytest.mark.parametrize(
    "command",
    [
        "build X",
        "check X",
        "show 3701 X",
        "extract X --to a.csv",
        "verify X",
        "trace X A1",
        "diff X X",
        "impact X",
        "scenarios s.csv X",
        "sensitivity price X",
        "build --previous X",
    ],
)
def test_every_command_knows_the_official_workbook(run, command):
    workbook = openpyxl.Workbook()
    for name in ("Cover", "Version control", "Model map", "Fixed inputs", "General inputs"):
        workbook.create_sheet(name)
    workbook.save("official.xlsx")
    saved("s.csv", "scenario,table,row,column,change,value\na,1055,,,times,2\n")
    ran = run(*command.replace("X", "official.xlsx").split())
    assert (ran.status, "official CDCM workbook" in ran.out + ran.err) == (2, True)
    assert "--blank-map" in ran.out + ran.err


def scattered(values, chance):
    """Puts each table anywhere, either way round and in any order, and returns the map."""
    workbook, lines, tables = openpyxl.Workbook(), [], {}
    sheets = [workbook.create_sheet(name) for name in ("A", "Bob's inputs", "2")]
    for (number, row, column), value in values.items():
        tables.setdefault(number, {})[row, column] = value
    for number, cells in chance.sample(list(tables.items()), len(tables)):
        sheet, is_turned = chance.choice(sheets), chance.random() < 0.5
        times = 1 if number in (1000, 3701) else chance.choice([1, 1000])
        down, along = (
            list(dict.fromkeys(key[n] for key in cells)) for n in (is_turned, not is_turned)
        )
        chance.shuffle(down), chance.shuffle(along)
        top, left = sheet.max_row + chance.randint(4, 7), chance.randint(3, 30)
        beside, above = left - chance.randint(1, 2), top - chance.randint(1, 2)
        for r, a in enumerate(down, top):
            for c, b in enumerate(along, left):
                sheet.cell(r, beside, a.upper()), sheet.cell(above, c, f" {b} ")
                value = cells.get((b, a) if is_turned else (a, b))
                sheet.cell(r, c, value / times if isinstance(value, float) else value)
        first, last, side = map(get_column_letter, (left, left + len(along) - 1, beside))
        bottom = top + len(down) - 1
        labels = [f"{side}{top}:{side}{bottom}", f"{first}{above}:{last}{above}"]
        block = f"{first}{top}:{last}{bottom}"
        lines.append(
            [number, "*", "*", sheet.title, block, *labels[:: -1 if is_turned else 1], times]
        )
    workbook.save("theirs.xlsx")
    return saved("map.csv", HEADER + "".join(",".join(map(str, line)) + "\n" for line in lines))


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES_FROM.values())))
def test_any_layout_gives_back_what_went_in(run, seed, rules):
    prices = cdcm.price(rules=rules).prices
    shown = {(3701, t, c): price for t, row in prices.items() for c, price in row.items()}
    map_file = scattered(figures(rules=rules) | shown, random.Random(seed))
    ran = run("extract", "theirs.xlsx", "--map", map_file, "--rules", rules, "--to", TO)
    assert f"all {sum(map(bool, shown.values()))} prices agree" in ran.err, ran.err
    assert numbers_in(TO, rules) == pytest.approx(numbers_in(None, rules), rel=1e-14)
