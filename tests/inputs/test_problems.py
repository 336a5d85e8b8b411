"""Bad inputs are refused, and doubtful ones reported, by file, table, row and column."""

from pathlib import Path

import pytest

import cdcm
from builder.files.cells import Address
from tests.support.books import altered, resaved_by_openpyxl
from tests.support.models import (
    CORRECTION,
    DOMESTIC,
    HV_RED,
    LLFC,
    LOAD_FACTOR,
    PRICE,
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

pytestmark = pytest.mark.quick
CLEAN = figures()
TARGET = 1001, "Latest Forecast of CDCM Revenue", "Subtotals (£/year)"


def only_problem(file, is_error=True, **options):
    """Inputs that are read, but are far out, may draw plausibility warnings as well."""
    problems = cdcm.check(file, **options)
    is_priced = not is_error or "the tariff has" in problems[0].message
    (problem,) = [p for p in problems if not (is_priced and "usual range" in p.message)]
    assert (problem.is_error, problem.file) == (is_error, str(file))
    return (problem.table, problem.row, problem.column), problem.message


def without(test):
    return saved("inputs.csv", as_csv({k: v for k, v in CLEAN.items() if not test(k)}))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (UNITS, "tbc", 'found "tbc"; wanted a number, 0 or more.'),
        (UNITS, "NaN", 'found "NaN"'),
        (UNITS, ".inf", 'found ".inf"'),
        (UNITS, "1e999", 'found "1e999"'),
        (UNITS, "12,34,56", 'found "12,34,56"'),
        (UNITS, "1,5", "could be read two ways"),
        (UNITS, -1, "found -1; wanted a number, 0 or more."),
        ((1020, "HV", "Gross assets £"), -1, "0 or more"),
        (LOAD_FACTOR, 43, "wanted a number from 0 to 1. For a percentage, write 43%."),
        (LOAD_FACTOR, None, "found none, but the tariff has 6,4"),
        ((1041, DOMESTIC, "Coincidence factor"), 1.01, "from 0 to 1"),
        (HV_RED, -0.1, "from 0 to 1"),
        ((1037, "LDNO discount", "LDNO LV: LV user"), 2, "from 0 to 1"),
        ((1060, "LV network", "Assets HV"), 2, "from 0 to 1"),
        (LLFC, "05-Aug", "what Excel makes of an entry such as 1-3"),
    ],
)
def test_a_bad_value(key, value, message):
    for file in (example_with({key: value}), saved("a.yml", as_yaml(CLEAN | {key: value}))):
        place, said = only_problem(file)
        assert place == key
        assert message in said


@pytest.mark.parametrize(
    ("held", "message"), [(("1+1", None), "no stored value"), (("1/0", "#DIV/0!"), "error #DIV/0!")]
)
def test_a_formula_with_no_usable_value(book, held, message):
    place, said = only_problem(altered(book, {address(UNITS): held}))
    assert place == UNITS
    assert message in said


@pytest.mark.parametrize(
    ("lost", "place", "what"),
    [
        (lambda key: key[0] == 1060, (1060, None, None), "table"),
        (lambda key: key[:2] == UNITS[:2], (1053, DOMESTIC, None), "row"),
        (lambda key: key == CORRECTION, (*CORRECTION[:2], None), "row"),
        (lambda key: key[0] == 1069 and key[2] == "Amber", (1069, None, "Amber"), "column"),
    ],
)
def test_something_missing(lost, place, what):
    found, said = only_problem(without(lost))
    assert found == place
    assert f"the {what} is missing" in said


def test_a_label_given_twice_is_an_error_only_with_different_values():
    again = as_csv(CLEAN) + "1041,domestic unrestricted,Load factor,{}\n"
    assert cdcm.check(saved("same.csv", again.format("43%"))) == []
    twice = as_yaml(CLEAN).replace(
        f"  {DOMESTIC}: 0.43\n", f"  {DOMESTIC}: 0.43\n  {DOMESTIC}: 0.5\n"
    )
    for file in (saved("a.csv", again.format(0.5)), saved("a.yml", twice)):
        place, said = only_problem(file)
        assert place == LOAD_FACTOR
        assert "0.43 and 0.5" in said


def test_an_unknown_label_is_an_error_only_if_it_carries_a_value():
    misspelt = 1041, "Domestic Unrestrictd", "Load factor"
    assert cdcm.check(example_with({misspelt: None})) == []
    place, said = only_problem(example_with({misspelt: 0.4}))
    assert place == misspelt
    assert f'Did you mean "{DOMESTIC}"?' in said


@pytest.mark.parametrize(
    ("header", "line", "message"),
    [
        ("value", "Value,-3,200,000", "Put quotation marks"),
        ("value,source,note", "Value,-3,200,000", "Put quotation marks"),
        ("value,note", "Value,0,5", "Put quotation marks"),
        ("value", "Value", "stops before its value"),
    ],
)
def test_a_csv_line_that_has_gained_or_lost_a_field(header, line, message):
    text = as_csv(CLEAN).replace("value", header, 1).replace("Value,-3200000.0", line)
    place, said = only_problem(saved("a.csv", text))
    assert place == CORRECTION
    assert message in said


def test_yaml_that_is_not_valid_is_quoted():
    text = as_yaml(CLEAN).replace("Correction Factor: ", "Correction Factor:")
    assert '"Correction Factor:-3200000.0"' in only_problem(saved("a.yml", text))[1]


def test_a_renamed_input_sheet_is_found_and_checks_is_not_taken_for_it(book):
    def edit(workbook):
        workbook["Input"].title = "Figures"

    assert figures(resaved_by_openpyxl(book, edit)) == CLEAN


def test_two_input_sheets_that_disagree(book):
    def edit(workbook):
        at, copy = address(RETURN), workbook.copy_worksheet(workbook["Input"])
        workbook["Input"].title = "Input old"
        copy.cell(at.row + 1, at.column + 1, 0.05)

    assert only_problem(resaved_by_openpyxl(book, edit))[0] == RETURN


def test_position_does_not_choose_between_two_headed_columns():
    inputs = {k: v for k, v in CLEAN.items() if k[0] != 1019}
    inputs |= {(1019, "Peak", "Last year"): 400, (1019, "Peak", "Peak demand"): 500}
    problems = cdcm.check(saved("a.yml", as_yaml(inputs)))
    assert {(problem.is_error, problem.table) for problem in problems} == {(True, 1019)}


def emptied(number):
    return {key: None for key in CLEAN if key[0] == number}


@pytest.mark.parametrize(
    ("changes", "table", "message"),
    [
        ({HV_RED: 0.3}, 1069, "adds up to 0.72"),
        ({(1098, DOMESTIC, "Unit rate 1"): 0.1}, 1098, "--rules dcp227+late-adders"),
        ({(1001, "Network Innovation Allowance", "Value"): 5}, 1001, "lacks none"),
        ({(1001, "1. EDCM", "Value"): 12_500_000}, 1001, "both are added"),
        ({(1053, "HV HH Metered", "Exceeded capacity (kVA)"): 5}, 1053, "See dcp161"),
        ({(1053, DOMESTIC, "Rate 2 units (MWh)"): 5}, 1053, "does not apply"),
        ({(1053, f"> {DOMESTIC}", "MPANs"): 5}, 1053, "does not apply"),
        ({UNITS: None}, 1053, "lacks 1 of these"),
        ({(1053, "HV HH Metered", "Import capacity (kVA)"): 0}, 1053, "lacks 1 of these"),
        ({(1032, "Loss adjustment factor", "HV"): 0.87}, 1032, "below 1"),
        (
            {(1068, "Annual hours", "Red"): 0, (1068, "Annual hours", "Amber"): 4176},
            1068,
            "no hours",
        ),
        *((emptied(n), n, "all empty") for n in (1017, 1022, 1023, 1025, 1028, 1055, 1060, 1092)),
    ],
)
def test_a_warning(changes, table, message):
    place, said = only_problem(example_with(changes), is_error=False)
    assert place[0] == table
    assert message in said


def test_a_csv_file_that_stops_within_a_figure():
    text = (
        without(lambda key: key == CORRECTION).read_text("utf-8")
        + "1001,Correction Factor,Value,-3200"
    )
    assert only_problem(saved("cut.csv", text), is_error=False)[0] == CORRECTION


def test_what_would_make_a_workbooks_own_prices_differ_from_ours(book):
    assert "Retype it" in only_problem(altered(book, {address(UNITS): "6,400,000"}), False)[1]
    assert only_problem(altered(book, {address(TARGET): 3e8}), False)[0] == TARGET
    assert only_problem(altered(book, {address(PRICE): 9.999}), False)[0] == PRICE
    published = altered(data("workbooks/SPM-2017-18.xlsx"), {Address("Input", 49, 5): 3e8})
    assert only_problem(published, False)[0] == TARGET


def test_check_lists_everything_at_once_and_other_commands_refuse_alike(run):
    file = example_with({UNITS: "x", LOAD_FACTOR: 7, RETURN: -1, (1061, DOMESTIC, "Red"): 0.2})
    checked = run("check", file)
    assert checked.status == 2
    assert checked.out.endswith("inputs.csv: 3 errors, 1 warning\n")
    wanted = f'error: inputs.csv: table 1041, row "{DOMESTIC}", column "Load factor": found 7;'
    assert wanted in checked.out
    for command in (
        ["build"],
        ["show", "3701"],
        ["extract", "--to", "out.csv"],
        ["impact"],
        ["diff", "dcp179"],
    ):
        ran = run(*command, file)
        assert (ran.status, ran.out) == (2, "")
        assert wanted in ran.err
    assert list(Path().iterdir()) == [file]


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
def test_an_error_value_where_the_table_should_be_is_no_comment(error):
    lines = f"# checked,by,us,1\n{error},Domestic Unrestricted,Fixed charge p/MPAN/day,9.3\n"
    assert f'"{error}" where a table' in only_problem(saved("a.csv", as_csv(CLEAN) + lines))[1]


def test_a_figure_that_is_too_large_is_called_so():
    assert "No input may be larger" in only_problem(example_with({UNITS: 2e13}))[1]
