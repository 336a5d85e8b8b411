import json

import pytest

import cdcm
from builder.reading.number_formats import format_misleads, shows_figure_in_full
from tests.support.amendments import DOUBLE, rules_with
from tests.support.books import altered, packed, parts_of, resaved_by_openpyxl, stored
from tests.support.models import (
    DOMESTIC,
    PRICE,
    RATE_1,
    RETURN,
    UNITS,
    address,
    model,
    price_source,
)


def kinds(book, edit):
    return [(f.kind, f.address) for f in cdcm.verify(resaved_by_openpyxl(book, edit)).findings]


def with_text_replaced(book, old, new):
    parts = parts_of(book)
    parts["xl/sharedStrings.xml"] = parts["xl/sharedStrings.xml"].replace(
        old.encode(), new.encode()
    )
    return packed(parts, "reworded.xlsx")


def test_a_sound_workbook(run, book):
    ran = run("verify", book)
    assert ran.status == 0
    assert ": sound." in ran.out


def test_a_fault_is_given_with_its_labels_expected_and_found(run, book):
    ran = run("verify", altered(book, {address(PRICE): 2.156}), "--format", "json")
    assert ran.status == 1
    assert json.loads(ran.out)["findings"] == [
        {
            "kind": "formula typed over",
            "address": "Tariffs!D9",
            "table": 3701,
            "row": DOMESTIC,
            "column": RATE_1,
            "expected": f"={price_source()}",
            "found": "2.156",
            "can_move_price": True,
        }
    ]


def test_a_resave_with_changed_inputs_and_no_values_is_sound(book):
    def edit(workbook):
        at = address(RETURN)
        workbook["Input"].cell(at.row + 1, at.column + 1, "=AVERAGE(0.04,0.05)")
        workbook["Tariffs"]["D9"] = "= +" + price_source().replace("Adjust!B", "'Adjust'!$B$")

    result = cdcm.verify(resaved_by_openpyxl(book, edit))
    assert (result.sound, result.remarks) == (True, [])
    assert "does not store" in result.not_checked[-1]


def test_an_input_changed_under_manual_calculation(book):
    findings = cdcm.verify(altered(book, {address(RETURN): 0.06})).findings
    assert {finding.kind for finding in findings} == {
        "stored value does not follow from the inputs"
    }
    assert {finding.table for finding in findings} == {2101, 4113, 4133}


def test_a_failed_master_check_is_noted(book):
    assert "FAIL" in cdcm.verify(altered(book, {address(UNITS): -1})).remarks[-1]


@pytest.mark.parametrize(
    ("edit", "wanted"),
    [
        (lambda w: w["Multi"].insert_rows(40, 2), ("rows inserted", "Multi!40:41")),
        (lambda w: w["Multi"].delete_rows(40), ("row deleted", "Multi!40:40")),
        (lambda w: w["Yard"].insert_cols(4), ("column inserted", "Yard!D:D")),
        (lambda w: w["Yard"].delete_cols(4), ("column deleted", "Yard!D:D")),
        (lambda w: w.remove(w["SM"]), ("sheet deleted", "SM")),
        (lambda w: setattr(w["SM"], "title", "Mine"), ("sheet renamed", "Mine")),
    ],
)
def test_a_change_of_layout_is_reported_as_such_and_not_as_shifted_cells(book, edit, wanted):
    found = kinds(book, edit)
    # What can move a price comes first, and a new name alone cannot.
    assert found.pop(1 if wanted[0] == "sheet renamed" else 0) == wanted
    assert ["read the wrong cells" in kind for kind, _ in found] == [True]


def test_additions_and_things_hidden(book):
    def edit(workbook):
        workbook.create_sheet("Mine")
        workbook["Scaler"].sheet_state = "veryHidden"
        workbook["Tariffs"].row_dimensions[12].hidden = True
        workbook["Tariffs"].column_dimensions["G"].hidden = True
        workbook["Tariffs"]["D9"].number_format = ";;;"
        workbook["DRM"]["Z3"] = 5

    assert {kind for kind, _ in kinds(book, edit)} == {
        "sheet inserted",
        "sheet hidden",
        "row hidden",
        "column hidden",
        "cell added",
        "number format hides or misstates the figure",
    }


@pytest.mark.parametrize(
    "shown_as", [";;;", '"2.5"', "0.000;0.000", "0.000;", '"1.99"0', "0.000,", "[<=-100]0;0.000"]
)
def test_formats_that_mislead(shown_as):
    assert format_misleads(shown_as, "0.000")


def test_a_published_price_must_show_as_it_is():
    formats = "0", "0.000%", "-0.000", "0.0000", "General"
    shown = [shows_figure_in_full(1.234, found, "0.000", width=12) for found in formats]
    assert shown == [False, False, False, True, True]


@pytest.mark.parametrize(
    "shown_as",
    [
        "General",
        "0.0",
        "#,##0.00;[Red]\\(#,##0.00\\)",
        '#,##0,"k"',
        "[>=100]#,##0;[<=-100]-#,##0;General",
        '_-[$£-809]* #,##0_-;\\-[$£-809]* #,##0_-;_-* "-"??_-',
    ],
)
def test_formats_that_only_restyle(shown_as):
    assert not format_misleads(shown_as, "0.000")


def test_a_workbook_that_claims_another_rule_sets_tag(book):
    forged = with_text_replaced(book, model().tag, model("dcp179").tag)
    result = cdcm.verify(forged)
    assert (result.rules, result.sound) == ("dcp179", False)
    assert 2410 in {finding.table for finding in result.findings}


def test_an_unknown_tag_says_what_could_not_be_checked():
    book = cdcm.build(rules=rules_with(DOUBLE))
    result = cdcm.verify(altered(book, {address(PRICE): stored(book)[address(PRICE)]}))
    assert (result.tag_is_known, result.sound) == (False, False)
    assert [finding.address for finding in result.findings] == ["Tariffs!D9"]
    assert "NOT VERIFIED" in str(result)
    assert "Not checked: that any formula" in str(result)


def test_rules_that_were_named_must_be_the_workbooks(book):
    assert cdcm.verify(book, rules="dcp227").sound
    assert [f.kind for f in cdcm.verify(book, rules="dcp179").findings] == [
        "not the rules that you named"
    ]


def test_a_comparison_workbook_is_verified_too():
    both = cdcm.build(against="dcp179")
    assert cdcm.verify(both).sound
    at = address((7410, f"{DOMESTIC}, Red or black", "HV"), model("dcp227", "dcp179"))
    findings = cdcm.verify(altered(both, {at: 2})).findings
    assert [f.table for f in findings if f.kind == "formula typed over"] == [7410]


def test_true_is_not_the_constant_1(book):
    built = model()
    table, cell = next(
        (table, cell)
        for table in built.tables.values()
        for cell in table.live_cells
        if table.initial[cell] == 1
    )
    at = address((table.number, *table.labels_at(cell)))

    def edit(workbook):
        workbook[at.sheet].cell(at.row + 1, at.column + 1, True)

    assert [kind for kind, _ in kinds(book, edit)] == ["constant changed"]
