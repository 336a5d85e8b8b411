"""Whichever release wrote it, a workbook is sound and traces, and an alteration in it is found."""

import shutil
from pathlib import Path

import pytest

import cdcm
from builder.files.xlsx.book import open_book
from builder.workbook.stored_description import read_stored
from tests.stored.books import (
    BOOKS,
    DEARER,
    HERE,
    LEVY,
    WHERE_IT_BELONGS,
    first_formula,
    tables_in,
    unfound,
)
from tests.support.books import altered, resaved_by_openpyxl
from tests.support.engines import resaved_by_libreoffice
from tests.support.models import model

NAMED = [name for name, rules in BOOKS.items() if not rules]
ONE_OF_EACH = ["format-1.xlsx", "edition-2/cdcm2027.xlsx", "edition-3/cdcm2027.xlsx"]


@pytest.mark.parametrize("name", BOOKS)
def test_it_is_sound_and_traces(name):
    verified = cdcm.verify(HERE / name, **BOOKS[name])
    assert (verified.sound, verified.findings) == (True, [])
    at, _, value = first_formula(HERE / name, 3602)
    root = cdcm.trace(HERE / name, str(at), depth=2, **BOOKS[name]).root
    assert (root.table, root.value, root.alteration) == (3602, value, None)


@pytest.mark.parametrize("name", [name for name in NAMED if "blank" not in name])
def test_an_alteration_in_each_part_is_found_at_its_cell(name):
    assert unfound(name) == set()


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_every_other_kind_of_alteration_is_found(name):
    tables = tables_in(HERE / name)
    typed_over, deleted, hidden = (first_formula(HERE / name, n)[0] for n in (4103, 3802, 4102))
    constant = tables[3601].address(0)

    def edit(workbook):
        def cell(at):
            return workbook[at.sheet].cell(at.row + 1, at.column + 1)

        cell(typed_over).value, cell(deleted).value, cell(constant).value = 0, None, 2
        cell(tables[3701].address(2)).number_format = ";;;"
        workbook["Index"]["H3"] = "Approved"
        workbook[hidden.sheet].row_dimensions[hidden.row + 1].hidden = True
        workbook.create_sheet("Mine")

    findings = cdcm.verify(resaved_by_openpyxl(HERE / name, edit)).findings
    assert sorted(finding.kind for finding in findings) == [
        "cell added",
        "constant changed",
        "formula deleted",
        "formula typed over",
        "number format hides or misstates the figure",
        "row hidden",
        "sheet inserted",
    ]
    moved = resaved_by_openpyxl(HERE / name, lambda book: book["Multi"].insert_rows(40, 2))
    first = cdcm.verify(moved).findings[0]
    assert (first.kind, first.address) == ("rows inserted", "Multi!40:41")


def test_saving_again_in_libreoffice_disturbs_no_digest(tmp_path):
    copies = [
        Path(shutil.copy(HERE / name, f"{n}.xlsx")).resolve() for n, name in enumerate(ONE_OF_EACH)
    ]
    for resaved in resaved_by_libreoffice(copies, tmp_path / "after"):
        assert cdcm.verify(resaved).findings == []


def test_an_old_private_workbook_says_which_parts_could_not_be_checked():
    name = "release-3/private.xlsx"
    at, formula, value = first_formula(HERE / name, 2105)
    result = cdcm.verify(altered(HERE / name, {at: (f"{formula}*1.01", value)}), rules=LEVY)
    assert [finding.address for finding in result.findings] == [str(at)]
    assert result.not_checked[0].startswith("the notes")


def test_a_pair_that_is_private_on_both_sides_is_never_accused_for_want_of_one(run):
    pair = HERE / "release-3" / "private-pair.xlsx"
    half = cdcm.verify(pair, rules=LEVY)
    assert (half.tag_is_known, half.findings) == (False, [])
    assert "--against" in half.not_checked[0]
    assert run("verify", pair, "--rules", LEVY, "--against", DEARER).status == 0
    assert run("trace", pair, "4302, Net change", "--rules", LEVY, "--against", DEARER).status == 0
    wrong = cdcm.verify(pair, rules=LEVY, against="cdcm2027")
    assert [finding.kind for finding in wrong.findings] == ["not the rules that you named"]


def test_an_old_workbook_with_no_description_still_has_its_prices_checked():
    name = "edition-2/cdcm2027.xlsx"
    at, formula, _ = first_formula(HERE / name, 2105)

    def edit(workbook):
        workbook.remove(workbook["Description"])
        workbook[at.sheet].cell(at.row + 1, at.column + 1, f"={formula}*1.01")

    findings = cdcm.verify(resaved_by_openpyxl(HERE / name, edit)).findings
    assert [finding.address for finding in findings] == [str(at), "Description"]


@pytest.mark.parametrize("name", NAMED)
def test_no_tagged_table_has_been_edited(name):
    stored = read_stored(open_book(HERE / name)).description
    now = model(stored.rules, stored.against).core
    ours = {t.number: (t.title, t.digest, t.rows.labels, t.columns.labels) for t in now.tagged}
    edited = [
        number
        for number, t in stored.tables.items()
        if t.is_tagged and ours.get(number) != (t.title, t.digest, t.rows, t.columns)
    ]
    assert (edited, now.tag) == ([], stored.tag), WHERE_IT_BELONGS
