"""Files that look different from what they store, in every reader."""

import shutil
import warnings

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import cdcm
from tests.support.books import resaved_by_openpyxl
from tests.support.models import (
    DOMESTIC,
    LOAD_FACTOR,
    RETURN,
    address,
    as_csv,
    figures,
    model,
    saved,
)
from tests.support.shared import data

HEADER = "scenario,table,row,column,change,value"
RAISED, STRUCK = InlineFont(vertAlign="superscript"), InlineFont(strike=True)


def with_warnings(job, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return job(*arguments), " ".join(str(warning.message) for warning in caught)


def against_clean(name):
    files = (data(f"as-seen/{kind}-schedule.xlsx") for kind in ("clean", name))
    return with_warnings(cdcm.diff, *files)


def edited(book, key, edit, built=None):
    at = address(key, built)
    return resaved_by_openpyxl(book, lambda w: edit(w[at.sheet].cell(at.row + 1, at.column + 1)))


@pytest.mark.parametrize("name", ["struck", "merged-prices", "module-sheet", "two-row-header"])
def test_a_schedule_gives_the_prices_that_it_shows(name):
    diff, said = against_clean(name)
    assert (diff.prices, diff.agreeing, said) == ([], 17, "")


def test_a_hidden_sheet_is_left_out_with_its_year():
    diff, said = against_clean("hidden-sheet")
    assert (diff.prices, diff.new.year) == ([], "2022/23")
    assert '"Annex 1 old" is hidden, so it is left out' in said


def test_a_price_that_a_merge_hides_is_not_read():
    diff, said = against_clean("under-merge")
    assert [price.new for price in diff.prices] == [21.3]
    assert "99, which the merged range G3:G4 hides" in said


def test_a_footnote_mark_never_joins_a_number():
    with pytest.raises(cdcm.InputError, match=r'G5: found "250" with a raised "1"'):
        against_clean("footnote")
    (problem,) = cdcm.check(data("as-seen/footnote-inputs.xlsx"))
    assert (problem.is_error, problem.table, "Sheet!D8" in problem.message) == (True, 1001, True)


def test_marks_in_labels_and_struck_digits_are_passed_over(book):
    def edit(cell):
        cell.value = CellRichText(TextBlock(STRUCK, "0.9"), "0.43")
        cell.parent.cell(cell.row, 1).value = CellRichText(DOMESTIC, TextBlock(RAISED, "2"))

    assert figures(edited(book, LOAD_FACTOR, edit)) == figures()
    marked = as_csv(figures()).replace(f"1041,{DOMESTIC},", f"1041,{DOMESTIC}¹,")
    assert figures(saved("marked.csv", marked)) == figures()


def test_a_first_run_takes_its_strike_from_the_cell(book):
    def edit(cell):
        cell.value, cell.font = (
            CellRichText("0.9", TextBlock(InlineFont(), "0.43")),
            Font(strike=True),
        )

    assert figures(edited(book, LOAD_FACTOR, edit))[LOAD_FACTOR] == 0.43


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda cell: setattr(cell, "font", Font(strike=True)), "is struck out, but is still used"),
        (lambda cell: setattr(cell, "number_format", '"6.00%"'), "shows something else"),
        (lambda cell: setattr(cell.parent.row_dimensions[cell.row], "hidden", True), "hidden row"),
    ],
    ids=["struck", "format", "hidden"],
)
def test_an_input_that_is_not_as_it_looks_draws_a_warning(book, edit, message):
    found = cdcm.check(edited(book, RETURN, edit))
    assert (found[0].table, found[0].column, message in found[0].message) == (1010, RETURN[2], True)


@pytest.mark.parametrize(
    "key", [RETURN, (1001, "Correction Factor", "Value"), (3601, "Decimal places", "Unit rate 1")]
)
def test_verify_finds_a_format_that_misstates_an_input_or_a_constant(book, key):
    changed = edited(book, key, lambda cell: setattr(cell, "number_format", '0;0;0" 4.20%"'))
    (finding,) = cdcm.verify(changed).findings
    assert (finding.table, "misstates" in finding.kind) == (key[0], True)


def test_inputs_on_a_hidden_sheet_are_left_out_with_a_warning():
    def edit(workbook):
        sheet = workbook.create_sheet("Old")
        sheet.sheet_state = "hidden"
        for row in (["1098. Adders"], [None, "Fixed charge p/MPAN/day"], [DOMESTIC, 9]):
            sheet.append(row)

    pricing = cdcm.price(resaved_by_openpyxl(cdcm.build(), edit), rules="dcp227+late-adders")
    assert pricing.prices == cdcm.price().prices
    assert "is hidden, so it is left out" in pricing.warnings[0].message


@pytest.fixture(scope="module")
def with_adders(tmp_path_factory):
    return cdcm.build(rules="dcp227+late-adders", out=tmp_path_factory.mktemp("adders"))


@pytest.mark.parametrize(
    ("remark", "rows_above"),
    [
        ("2022: per Ofgem direction", 0),
        ("2022. Per Ofgem", 1),
        ("1053: see the volumes", 0),
        ("1053: see", 1),
    ],
)
def test_a_remark_that_begins_with_a_number_is_no_title(with_adders, remark, rows_above):
    def edit(cell):
        cell.parent.insert_rows(cell.row - rows_above)
        cell.parent.cell(cell.row - rows_above - 1, 1).value = remark

    rules = "dcp227+late-adders"
    changed = edited(with_adders, (1098, DOMESTIC, "Fixed charge p/MPAN/day"), edit, model(rules))
    assert figures(changed, rules) == figures(rules=rules)


def test_a_remark_under_a_table_of_one_row_is_not_that_row(book):
    changed = edited(
        book, RETURN, lambda cell: cell.parent.cell(cell.row + 1, 1, "2022: per Ofgem")
    )
    assert figures(changed) == figures()


def test_an_emptied_cell_of_a_wide_table_stays_empty():
    source = (
        "from cdcm.amend import *\namendment = Amendment('Wide.')\n"
        "@amendment.table(1500, 'Wide', rows='Row',"
        " columns=Axis('n', [f'C{n}' for n in range(40)]))\n"
        "def wide():\n    return entry(Range(), default=7)\n"
    )
    rules, key = f"dcp227+{saved('wide.py', source)}", (1500, "Row", "C39")
    emptied = edited(
        cdcm.build(rules=rules), key, lambda cell: setattr(cell, "value", None), model(rules)
    )
    assert list(cdcm.price(emptied, rules=rules).table(1500)["Row"].values())[-2:] == [7, None]


def test_a_lock_file_that_the_shell_matched_is_passed_over(run, book):
    shutil.copy(book, "model.xlsx")
    lock = saved("~$model.xlsx", b"\x05Alice")
    assert run("check", "model.xlsx", lock) == (0, "model.xlsx: OK\n", "")
    assert run("verify", "model.xlsx", lock).status == 0
    assert "marker that Excel keeps" in run("check", lock).out


def test_a_sensitivity_label_is_named_as_a_cause():
    assert "sensitivity label" in cdcm.check(data("as-seen/encrypted-label.xlsx"))[0].message


@pytest.mark.parametrize(
    ("name", "lines", "said"),
    [("hidden-row", 2, "is hidden"), ("struck", 1, "is struck out, so it is left out")],
)
def test_a_scenarios_line_that_is_hidden_or_struck_draws_a_warning(name, lines, said):
    forecast, warned = with_warnings(cdcm.scenarios, data(f"as-seen/{name}-scenario.xlsx"))
    assert (len(forecast.scenarios[0].changes), said in warned) == (lines, True)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("minus-2-per-cent-scenario.xlsx", "For 2% less, write times 0.98"),
        ("decimal-comma-scenario.csv", "nothing else in this file shows which mark"),
        ("thousands-point-scenario.csv", "the rest of this file has decimal commas"),
    ],
)
def test_a_scenarios_unclear_number_is_refused_for_its_true_reason(name, message):
    with pytest.raises(cdcm.InputError, match=message):
        cdcm.scenarios(data(f"as-seen/{name}"))


@pytest.mark.parametrize(
    ("delimiter", "written", "wanted"),
    [
        (",", "104%", 1.04),
        (",", "25%", 0.25),
        (",", "1.025", 1.025),
        (";", "1,0250", 1.025),
        (",", "4%", None),
        (",", "+104%", None),
        (",", '"1,025"', None),
        (";", "1.025", None),
        ("\t", "1,025", None),
    ],
)
def test_a_factor_is_taken_only_if_it_is_clear(delimiter, written, wanted):
    lines = f"{HEADER}\na,1020,HV,*,times,".replace(",", delimiter) + written
    if wanted:
        assert cdcm.scenarios(saved("s.csv", lines)).scenarios[0].changes[0][4] == wanted
    else:
        with pytest.raises(cdcm.InputError, match=r"line 2: .*rite "):
            cdcm.scenarios(saved("s.csv", lines))


@pytest.mark.parametrize(
    ("line", "is_mixed"), [("1001,*,Value", True), ("1053,*,*", True), ("1020,*,*", False)]
)
def test_a_line_that_changes_unlike_units_draws_a_warning(line, is_mixed):
    _, said = with_warnings(cdcm.scenarios, saved("s.csv", f"{HEADER}\na,{line},times,1.04\n"))
    assert ("different units" in said) == is_mixed


def test_a_scenario_is_not_split_in_silence_by_how_its_name_was_typed():
    names = ["Café", "Cafe\u0301", "Café."]
    lines = "".join(f"\n{name},1020,HV,*,times,1.1" for name in names)
    forecast, said = with_warnings(cdcm.scenarios, saved("s.csv", HEADER + lines))
    assert [len(scenario.changes) for scenario in forecast.scenarios] == [2, 1]
    assert "are taken for two scenarios" in said
