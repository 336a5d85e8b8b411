"""Files as people save them give the same inputs as clean ones."""

import random
import re
import shutil

import openpyxl
import pytest

import cdcm
from tests.support.books import altered, resaved_by_openpyxl, worksheet
from tests.support.models import (
    COMPANY,
    CORRECTION,
    LLFC,
    RETURN,
    UNITS,
    address,
    as_csv,
    as_yaml,
    example_with,
    figures,
    saved,
)
from tests.support.shared import data

CLEAN = figures() | {COMPANY: "Réseau £ & Co"}
WRITERS = {"inputs.csv": as_csv, "inputs.yml": as_yaml}


def shuffled(inputs):
    return dict(random.Random(1).sample(list(inputs.items()), len(inputs)))


def relabelled(change):
    return {(n, change(row), change(column)): value for (n, row, column), value in CLEAN.items()}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-le", "\n"),
        ("utf-16-be", "\n"),
        ("cp1252", "\r"),
        ("utf-8", "\r\r\n"),
    ],
)
def test_encodings_and_line_ends(name, encoding, line_end):
    text = WRITERS[name](CLEAN).replace("\n", line_end)
    assert figures(saved(name, text.encode(encoding))) == CLEAN


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        str.lower,
        lambda s: f" {s}\u00a0",
        lambda s: re.sub(r"\W+", " ", s),
        lambda s: s.replace("£", "Â£"),
    ],
)
def test_case_spaces_and_punctuation_in_labels(name, change):
    assert figures(saved(name, WRITERS[name](relabelled(change)))) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        as_csv(CLEAN, delimiter=";"),
        as_csv(CLEAN, delimiter="\t"),
        as_csv(CLEAN, quoting=1),
        as_csv(shuffled(CLEAN)),
        as_csv(CLEAN).rstrip(),
        re.sub(r"(?m)^(\d)(\d{3})", r"\1.\2E+03", as_csv(CLEAN)),
        "Our inputs, 2017\n\n" + as_csv(CLEAN).replace("\n", "\n,,,\n\n"),
        "sep=;\n" + re.sub(r"(\d)\.(\d)", r"\1,\2", as_csv(CLEAN, delimiter=";")),
        as_csv(CLEAN).replace("value\n", "Value,Notes\n").replace("0.042\n", "0.042,4.2% agreed\n"),
    ],
    ids=[
        "semicolons",
        "tabs",
        "quoted",
        "shuffled",
        "no last line end",
        "exponents",
        "title",
        "commas",
        "notes",
    ],
)
def test_csv_layouts(text):
    assert figures(saved("inputs.csv", text)) == CLEAN
    assert cdcm.check("inputs.csv") == []


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        (RETURN, "5.6%", 0.056),
        (RETURN, " 5.6 % ", 0.056),
        (RETURN, ".056", 0.056),
        (CORRECTION, "£1,234,567", 1_234_567),
        (CORRECTION, "(1,234)", -1234),
        (CORRECTION, "-£1,234.50", -1234.5),
        (CORRECTION, "−1 234", -1234),
        (CORRECTION, "1.2E+06", 1_200_000),
        (CORRECTION, " - ", 0),
        (LLFC, "001", "001"),
        (LLFC, "1-3", "1-3"),
    ],
)
def test_values_as_typed_in_any_format(book, key, typed, meant):
    files = [saved(name, write(CLEAN | {key: typed})) for name, write in WRITERS.items()]
    for file in [*files, altered(book, {address(key): typed})]:
        assert figures(file)[key] == meant, file


def test_yaml_does_not_reinterpret_an_unquoted_llfc():
    text = as_yaml(CLEAN).replace("'001'", "001").replace("'010'", "010")
    assert ": 010\n" in text
    assert figures(saved("inputs.yml", text)) == CLEAN


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+44", "-", "@SUM(A1)", "'=x", '"a", b', "<r>b</r>", "a\nb", "{=1}", "http://a.b"],
)
def test_text_stays_text_and_a_round_trip_loses_nothing(text):
    inputs = figures() | {COMPANY: text, LLFC: text, RETURN: 0.1 + 0.2, UNITS: 6400000.000000001}
    workbook = cdcm.build(saved("inputs.yml", as_yaml(inputs)))
    extracted = cdcm.extract(workbook, "out.csv")
    assert figures(extracted) == figures(workbook) == inputs
    assert not re.search(r'(Company|LLFCs),"?[-=+@]', extracted.read_text(encoding="utf-8"))
    at = address(LLFC)
    sheet = worksheet(workbook, at.sheet)
    assert sheet.cell(at.row + 1, at.column + 1).data_type == "s"


@pytest.mark.parametrize(
    ("name", "rules"),
    [("2017-02/SPEN-SPM.yml", "dcp227"), ("workbooks/LPN-2018-19.xlsx", "cdcm2018")],
)
def test_real_files_survive_a_round_trip(name, rules):
    workbook = cdcm.build(cdcm.extract(data(name), "out.csv", rules=rules), rules=rules)
    assert figures(workbook, rules) == figures(data(name), rules)


def test_a_workbook_carries_its_rules_and_its_inputs_into_a_new_revision(run):
    old = cdcm.build(example_with({LLFC: "007"}), rules="dcp179")
    assert cdcm.price(old).rules == "dcp179"
    assert "--rules dcp179" in run("extract", old, "--to", "old.csv").err
    new = cdcm.build(old, rules="dcp227+dcp222")
    assert new.name.startswith("inputs-2017-18-dcp227+dcp222-r")
    assert figures(new, "dcp227+dcp222").items() >= figures(old).items()


def test_a_blank_workbook_once_filled_in_gets_a_name_with_one_tag(book):
    filled = shutil.copy(book, f"blank-dcp227-{cdcm.revision_tag('dcp227')}.xlsx")
    assert cdcm.build(filled).name == book.name.replace("example", "blank")


def test_a_workbook_typed_in_with_openpyxl_or_named_xlsm(book):
    def edit(workbook):
        at = address(RETURN)
        workbook["Input"].cell(at.row + 1, at.column + 1, 0.05)
        workbook["Input"].insert_rows(5, 3)

    typed = resaved_by_openpyxl(book, edit)
    assert figures(shutil.copy(typed, "typed.xlsm")) == figures() | {RETURN: 0.05}


def test_an_input_typed_as_a_formula_counts_by_its_stored_value(book):
    assert figures(altered(book, {address(RETURN): ("0.02*3", 0.06)}))[RETURN] == 0.06


def test_our_csv_saved_as_a_workbook():
    workbook = openpyxl.Workbook()
    for row in [("table", "row", "column", "value"), *((*key, v) for key, v in CLEAN.items())]:
        workbook.active.append(row)
    workbook.save("listing.xlsx")
    assert figures("listing.xlsx") == CLEAN


def test_a_published_workbook_is_read_by_label_and_not_by_address():
    def edit(workbook):
        for row in range(1, 320):
            workbook["Input"].cell(row, 14, "checked")
        workbook["Input"].insert_rows(3, 4)
        workbook["Input"].insert_cols(1)
        workbook["Input"].title = "Our figures"

    original = data("workbooks/SPM-2017-18.xlsx")
    assert not cdcm.diff(original, resaved_by_openpyxl(original, edit)).differs


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_list_with_two_columns_of_values_is_refused(kind):
    rows = [["table", "row", "column", "value", "value"], [1020, "HV", "", 1, 2]]
    saved("twice.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save("twice.xlsx")
    (error,) = cdcm.check(f"twice.{kind}")
    assert (error.is_error, 'the header has "value" twice' in error.message) == (True, True)
