"""`verify` is right both ways: a re-save is sound, and a setting that freezes prices is not."""

import re
from contextlib import suppress

import pytest
from openpyxl.formula.translate import Translator, TranslatorError

import cdcm
from tests.support.amendments import replacing, rules_with
from tests.support.books import (
    altered,
    formula_cells,
    packed,
    parts_of,
    resaved_by_openpyxl,
    sheet_parts,
)
from tests.support.engines import resaved_by_libreoffice
from tests.support.models import PRICE, address, price_source


@pytest.fixture
def thirds():
    rules = rules_with(replacing("previous * (2 / 3)"), "thirds.py")
    return cdcm.build(rules=rules).resolve(), rules


def as_excel_saves(book):
    """Shared formulas, constants of 15 digits, and values of 17 whose last bits differ."""
    parts, count = parts_of(book), 0
    for part in sheet_parts(parts).values():
        masters = []

        def rewritten(cell, masters=masters):
            nonlocal count
            start, at, formula, value = cell.groups()
            formula = re.sub(r"\d\.\d{16,}", lambda long: f"{float(long[0]):.15g}", formula)
            value = f"{float(value) * (1 + 3e-16):.17g}"
            with suppress(ValueError, TranslatorError):
                if masters and masters[-1].translate_formula(at) == f"={formula}":
                    count += 1
                    return f'{start}<f t="shared" si="{len(masters)}"/><v>{value}</v>'
            if "&" in formula:
                return f"{start}<f>{formula}</f><v>{value}</v>"
            masters.append(Translator(f"={formula}", at))
            shared = f'<f t="shared" ref="{at}:XFD9999" si="{len(masters)}">'
            return f"{start}{shared}{formula}</f><v>{value}</v>"

        pattern = r'(<c r="(\w+)" s="\d+">)<f>([^<]*)</f><v>([^<]+)</v>'
        parts[part] = re.sub(pattern, rewritten, parts[part].decode()).encode()
    assert count > 3000
    return packed(parts, "excel.xlsx")


def test_a_resave_as_excel_makes_it(thirds):
    book, rules = thirds
    resaved = as_excel_saves(book)
    assert "0.666666666666667" in str(formula_cells(resaved))
    assert cdcm.verify(resaved, rules=rules).findings == []
    assert not cdcm.diff(book, resaved, old_rules=rules, new_rules=rules).differs


def test_a_resave_by_libreoffice_of_a_constant_with_16_digits(thirds, tmp_path):
    book, rules = thirds
    (resaved,) = resaved_by_libreoffice([book], tmp_path / "after")
    assert cdcm.verify(resaved, rules=rules).findings == []


def test_a_constant_that_differs_in_its_twelfth_digit_is_a_fault(thirds):
    book, rules = thirds
    at, (formula, value) = next(c for c in formula_cells(book).items() if "0.6666" in c[1][0])
    changed = altered(book, {at: (re.sub(r"0\.6+", "0.666666666667", formula), value)})
    assert [f.kind for f in cdcm.verify(changed, rules=rules).findings] == ["formula changed"]


def test_a_resave_by_ironcalc(book):
    import ironcalc

    model = ironcalc.load_from_xlsx(str(book), "en", "UTC")
    model.evaluate()
    model.save_to_xlsx("iron.xlsx")
    assert cdcm.verify("iron.xlsx").findings == []


@pytest.mark.parametrize(
    ("setting", "said"), [(b'calcMode="manual"', "manual"), (b'fullPrecision="0"', "digits shown")]
)
def test_a_setting_that_changes_what_is_calculated_is_a_fault(book, setting, said):
    parts = parts_of(book)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(
        b"<calcPr ", b"<calcPr %s " % setting
    )
    (finding,) = cdcm.verify(packed(parts, "set.xlsx")).findings
    assert said in finding.kind
    assert finding.can_move_price


def test_faults_that_can_move_a_price_come_first_and_it_says_when_none_can(run, book):
    def note(workbook):
        workbook["DRM"]["Z3"] = "ask Finance"

    def both(workbook):
        note(workbook)
        at = address(PRICE)
        workbook[at.sheet].cell(at.row + 1, at.column + 1, f"={price_source()}*2")

    ran = run("verify", resaved_by_openpyxl(book, note))
    assert (ran.status, "No fault can move a price" in ran.out) == (1, True)
    findings = cdcm.verify(resaved_by_openpyxl(book, both)).findings
    assert [(f.kind, f.can_move_price) for f in findings] == [
        ("formula changed", True),
        ("cell added", False),
    ]
