"""A forger who rewrites the description, its digests and its seal still cannot reach a price."""

from pathlib import Path

import openpyxl
import pytest

import cdcm
from builder.files.xlsx.book import open_book
from builder.workbook.formulas import FormulaWriter
from builder.workbook.stored_description import FIRST_LINE, as_lines, read_stored
from tests.old_digests import digests_of
from tests.support.amendments import DOUBLE, replacing, rules_with
from tests.support.books import resaved_by_openpyxl
from tests.support.models import model

PRICES = model().by_number[3701]


def forged(book, edit=lambda workbook, tables: None, **heading):
    """Edits cells and their description, and then makes every digest and the seal agree."""
    description = read_stored(open_book(book)).description._replace(
        **{"release": "9.0.0", **heading}
    )
    workbook, tables = openpyxl.load_workbook(book), dict(description.tables)
    edit(workbook, tables)
    for label, cell in workbook["Index"].iter_rows(max_col=2, max_row=12):
        given = {"Release": description.release, "Revision tag": description.tag}
        cell.value = given.get(label.value, cell.value)
    digests = {}
    for _ in range(2):
        workbook["Description"].delete_rows(FIRST_LINE + 1, 9999)
        lines = as_lines(description._replace(tables=tables), digests)
        for row, line in enumerate(lines, start=FIRST_LINE + 1):
            workbook["Description"].cell(row, 1, line)
        workbook.save("forged.xlsx")
        digests = digests_of(Path("forged.xlsx"))[1]
    return Path("forged.xlsx")


def cell_at(workbook, at):
    return workbook[at.sheet].cell(at.row + 1, at.column + 1)


def dearer(workbook, tables):
    cell_at(workbook, tables[2105].address(3)).value += "*1.01"


def called_a_report(workbook, tables):
    dearer(workbook, tables)
    tables[2105] = tables[2105]._replace(is_tagged=False, digest="0")


def called_an_input(workbook, tables):
    cell_at(workbook, tables[2105].address(3)).value = 9.99
    blocks = [block._replace(kind="input") for block in tables[2105].blocks]
    tables[2105] = tables[2105]._replace(blocks=blocks)


def left_out(workbook, tables):
    dearer(workbook, tables)
    del tables[2105]


def point_elsewhere(workbook, tables, swaps):
    """Describes input tables as being in others' places, with formulas that read those."""
    tables |= {
        n: tables[n]._replace(first_row=tables[other].first_row) for n, other in swaps.items()
    }
    writer = FormulaWriter({number: table.address(0) for number, table in tables.items()})
    for table in model().tables.values():
        for block in (block for block in table.blocks if block.term):
            for cell, formula in zip(block.cells, writer.formulas(table, block), strict=True):
                cell_at(workbook, tables[table.number].address(cell)).value = formula


def swapped(workbook, tables):
    for one, other in ((1066, 1068), (1068, 1066)):
        for n, label in enumerate(tables[one].columns):
            workbook["Input"].cell(tables[other].first_row, n + 2, label)
    point_elsewhere(workbook, tables, {1066: 1068, 1068: 1066})


def overlapping(workbook, tables):
    point_elsewhere(workbook, tables, {1066: 1068})


def decoy(title):
    def edit(workbook, tables):
        """The true table goes far down the sheet, and false prices take its place."""
        sheet, table = workbook["Tariffs"], tables[3701]
        for row in list(sheet.iter_rows(min_row=4, max_row=sheet.max_row)):
            for cell in (cell for cell in row if cell.value is not None):
                sheet.cell(cell.row + 500, cell.column, cell.value)
        sheet["A4"] = title
        tables[3701] = table._replace(first_row=table.first_row + 500)
        point_elsewhere(workbook, tables, {})
        if title.startswith("3702"):
            tables[3702] = table._replace(number=3702, is_tagged=False)
        else:
            for cell in range(PRICES.size):
                cell_at(workbook, table.address(cell)).value = None
            cell_at(workbook, table.address(2)).value = "1.999"

    return edit


def with_description_edited(book, old, new):
    def edit(workbook):
        for (cell,) in workbook["Description"]:
            cell.value = cell.value and cell.value.replace(old, new)

    return resaved_by_openpyxl(book, edit)


def test_the_forging_alone_leaves_a_workbook_sound_and_says_what_it_was_held_to(book):
    result = cdcm.verify(forged(book))
    assert (result.findings, result.release) == ([], "9.0.0")
    assert "own digests, which catch an accident but not a forger" in result.checked[1]


@pytest.mark.parametrize(
    ("edit", "kind"),
    [
        (dearer, "formula changed"),
        (called_a_report, "formula changed"),
        (called_an_input, "formula typed over"),
        (left_out, "it does not put this table on DRM"),
        (swapped, "title changed"),
        (overlapping, "it puts one table over another"),
        (decoy("3701. Tariffs"), "title changed"),
        (decoy("Tariffs"), "note changed"),
        (decoy("3702. Tariffs"), "table added beside the published prices"),
    ],
)
def test_a_forgery_is_found(book, edit, kind):
    result = cdcm.verify(forged(book, edit))
    assert not result.sound
    assert kind in [finding.kind for finding in result.findings]


def test_a_private_workbook_that_claims_to_be_of_our_rules(book):
    private = cdcm.build(rules=rules_with(DOUBLE))
    result = cdcm.verify(forged(private, rules="dcp227", tag=model().tag))
    assert {f.table for f in result.findings if f.can_move_price} == {2105}


def test_a_later_format_with_a_known_tag_has_its_prices_verified(book):
    later = with_description_edited(forged(book, dearer), 'description":3', 'description":9')
    result = cdcm.verify(later)
    assert (result.tag_is_known, [finding.table for finding in result.findings]) == (True, [2105])
    assert result.not_checked[0].startswith("the notes")


def test_a_description_that_no_longer_fits_its_seal_is_a_fault(book):
    cited = with_description_edited(forged(book), '"cites":"67"', '"cites":"68"')
    assert [finding.address for finding in cdcm.verify(cited).findings] == ["Description"]


def test_renaming_or_rewording_a_private_amendment_leaves_its_workbook_sound():
    text = replacing("2 * previous").replace("    return", '    """Twice as dear."""\n    return')
    book = cdcm.build(rules=rules_with(text))
    for rules in (rules_with(text, "renamed.py"), rules_with(text.replace("Twice", "Double"))):
        assert cdcm.verify(book, rules=rules).findings == []
