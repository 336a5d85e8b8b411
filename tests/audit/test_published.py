"""Either no published figure looks different, or the workbook is not sound."""

import hashlib
import json
import random
import re

import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

import cdcm
from builder.files.cells import Address, column_letters
from builder.files.xlsx.book import open_book
from builder.verifying.expected import old_seals
from builder.verifying.releases import could_have_been_written
from builder.workbook.digests import pack_digests, unpack_digests
from builder.workbook.sheet_plan import FORMULA, Planned
from builder.workbook.stored_description import as_lines, read_stored
from tests.stored.books import BOOKS, HERE, LEVY, first_formula, tables_in
from tests.support.books import altered, formatted, formula_cells, merged, resaved_by_openpyxl
from tests.support.engines import recalculated, resaved_by_libreoffice
from tests.support.models import model
from tests.support.shared import data

HOUSEHOLD, FIXED = "Domestic Aggregated", "Fixed charge p/MPAN/day"
MASTER = Address("Input", 1, 0)


@pytest.fixture(scope="module")
def latest(tmp_path_factory):
    return cdcm.build(rules="cdcm2027", out=tmp_path_factory.mktemp("latest"))


def place(book, number, row=HOUSEHOLD, column=FIXED):
    table = tables_in(book)[number]
    return table.address(table.cell_at(row, column))


def dearer(book, at, how="({})+1"):
    formula, value = formula_cells(book)[at]
    return altered(book, {at: (how.format(formula), value)}, "dearer.xlsx")


def description_of(book):
    cells = open_book(book).grid("Description").cells
    return {
        Address("Description", *at): cell.value
        for at, cell in sorted(cells.items())
        if str(cell.value).startswith(("{", "~"))
    }


def redescribed(book, *swaps):
    """Makes each regular expression's swap in Description, and leaves the rest as it was."""
    lines = description_of(book)
    for pattern, new in swaps:
        at = next(at for at, line in lines.items() if re.search(pattern, line))
        lines[at] = re.sub(pattern, new, lines[at], count=1)
    return altered(book, {at: line or None for at, line in lines.items()}, "redescribed.xlsx")


def covered_up(book, release):
    """Makes the digests and the seal agree with the published formulas, as a forger would."""
    stored, formulas = read_stored(open_book(book)), formula_cells(book)
    digests = dict(stored.digests)
    for sheet in {
        stored.description.tables[t.number].sheet for t in model("cdcm2027").published[1:]
    }:
        cells, kept = open_book(book).grid(sheet).cells, unpack_digests(digests[sheet])
        planned = {
            at: Planned(FORMULA if (sheet, *at) in formulas else d.kind, c.formula or c.value, None)
            for at, d in kept.items()
            if (c := cells.get(at))
        }
        digests[sheet] = pack_digests(planned, sheet)
    lines = as_lines(stored.description._replace(release=release), digests)
    changes = dict(zip(description_of(book), lines, strict=True))
    index = open_book(book).grid("Index").cells
    row = next(at[0] for at, cell in index.items() if cell.value == "Release")
    return altered(book, changes | {Address("Index", row, 1): release}, "covered.xlsx")


def kinds(book, **rules):
    result = cdcm.verify(book, **rules)
    assert result.sound == (not result.findings)
    return [finding.kind for finding in result.findings]


def test_claiming_an_earlier_format_turns_no_check_off(latest):
    check, _, _ = first_formula(latest, 4152)
    book = altered(dearer(latest, place(latest, 4661)), {check: ("0", 0)})
    book = redescribed(
        book,
        ('description":3', 'description":2,"edition":4'),
        ('^{"seal".*', ""),
        (r'("number":4661.*"digest":")\w+', r"\g<1>0"),
    )
    assert any("wrote format 2, edition 4" in kind for kind in kinds(recalculated(book)))


@pytest.mark.parametrize("release", ["1.3.0", "1.4.0", "9.0.0"])
def test_digests_and_a_seal_that_are_made_to_agree_do_not_help(latest, release):
    at = place(latest, 4661)
    result = cdcm.verify(recalculated(covered_up(dearer(latest, at), release)))
    assert not result.sound
    assert release != "9.0.0" or str(at) in [finding.address for finding in result.findings]


def test_a_later_release_is_sound_only_as_far_as_checked(latest, run):
    book = covered_up(latest, "9.0.0")
    assert cdcm.verify(book).sound
    for others in ([], [latest]):
        ran = run("verify", book, *others)
        assert ran.status == 0
        assert "covered.xlsx: sound as far as checked. NOT CHECKED: its notes" in ran.out


@pytest.mark.parametrize(
    ("name", "swaps"),
    [
        ("edition-3/cdcm2027.xlsx", [('"edition":3', '"edition":4')]),
        ("release-3/private.xlsx", []),
    ],
)
def test_a_residual_of_1_2_0_is_held_to_the_calculation(name, swaps):
    at, _, _ = first_formula(HERE / name, 4601)
    book = redescribed(dearer(HERE / name, at, "({})*1.1"), *swaps)
    assert kinds(recalculated(book), **BOOKS[name])
    assert kinds(book, **BOOKS[name])


def test_an_honest_private_workbook_of_1_2_0_says_what_was_not_checked():
    result = cdcm.verify(HERE / "release-3/private.xlsx", rules=LEVY)
    assert result.sound
    assert re.search(r"NOT CHECKED: its notes; the formulas of \d+ report tables", result.verdict)


def test_an_honest_surplus_of_1_2_0_is_sound_but_its_residuals_are_not_to_be_published():
    result = cdcm.verify(HERE / "release-3/surplus.xlsx")
    assert ": sound. But DO NOT PUBLISH table 4601" in result.in_brief
    assert "a later release corrected table 4601, so do not publish" in str(result)


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("release-1/against.xlsx", [4301, 4302, 4304, 4305, 4306]), ("edition-3/against.xlsx", [])],
)
def test_an_old_impact_is_not_to_be_published_if_it_left_exceeded_capacity_out(name, wanted):
    result = cdcm.verify(HERE / name)
    assert (result.sound, result.corrected_tables) == (True, wanted)
    assert cdcm.verify(cdcm.build(HERE / name, against="dcp179")).corrected_tables == []


def test_an_old_index_is_not_to_be_published_if_it_counted_households_with_no_move(tmp_path):
    book = HERE / "release-4/signed.xlsx"
    as_signed = cdcm.verify(book)
    assert as_signed.corrected_tables == []
    assert any("other figures in tables 4508, 5000" in remark for remark in as_signed.remarks)
    last_prices = tables_in(book)[1201]
    row, width = last_prices.rows.index("LDNO LV: Domestic Aggregated"), len(last_prices.columns)
    typed = altered(book, {last_prices.address(row * width + n): None for n in range(width)})
    (resaved,) = resaved_by_libreoffice([typed], tmp_path / "after")
    assert cdcm.verify(resaved).corrected_tables == [3815]


def test_an_error_from_a_text_input_is_not_blamed_on_an_old_release(tmp_path):
    book = HERE / "edition-3/against.xlsx"
    typed = altered(book, {tables_in(book)[1020].address(0): "many"})
    (resaved,) = resaved_by_libreoffice([typed], tmp_path / "after")
    result = cdcm.verify(resaved)
    assert (result.master_check[:4], result.corrected_tables) == ("FAIL", [])


@pytest.mark.parametrize("name", BOOKS)
def test_what_each_release_says_of_itself_is_known(name):
    stored = read_stored(open_book(HERE / name))
    assert could_have_been_written(stored)
    if stored.format == 3 and not BOOKS[name]:
        assert stored.seal in old_seals(model(stored.description.rules), "1.3.0")


@pytest.mark.parametrize(
    ("number", "row", "code"),
    [
        (4661, HOUSEHOLD, "0"),
        (4671, f"LDNO HV: {HOUSEHOLD}", "0"),
        (3701, HOUSEHOLD, '0.000,"p"'),
        (3701, HOUSEHOLD, "[<0]0.00;-0.00"),
    ],
)
def test_a_format_that_misstates_a_price(latest, number, row, code):
    book = formatted(latest, {place(latest, number, row): code})
    assert kinds(book) == ["number format hides or misstates the figure"]


def test_a_format_that_rewords_a_name_or_the_master_check(latest):
    names = [place(latest, number)._replace(column=0) for number in (3701, 4661)]
    book = formatted(latest, dict.fromkeys([*names, MASTER], ';;;"other words"'))
    assert kinds(book) == ["number format hides or rewords the text"] * 3


@pytest.mark.parametrize(
    "code",
    [r'_-* #,##0.00_-;\-* #,##0.00_-;_-* "-"??_-;_-@_-', r"0.00_ ;[Red]\-0.00\ ;", "General"],
)
def test_a_format_that_shows_the_same_price_is_no_fault(latest, code):
    assert kinds(formatted(latest, {place(latest, 4661): code})) == []


def test_a_pound_sign_is_a_fault_only_on_pence(latest):
    residual, price = tables_in(latest)[4601].address(0), place(latest, 4661)
    book = formatted(latest, dict.fromkeys([residual, price], '"£"#,##0.00;[Red]-"£"#,##0.00'))
    assert [finding.address for finding in cdcm.verify(book).findings] == [str(price)]


def test_a_narrow_column_a_conditional_format_and_words_in_an_empty_cell(latest):
    price, codes = place(latest, 4661), place(latest, 4661, column="Closed LLFCs")

    def edit(workbook):
        sheet, style = workbook[price.sheet], DifferentialStyle(numFmt=NumberFormat(200, '"12.04"'))
        cell = sheet.cell(price.row + 1, price.column + 1)
        cell.number_format, sheet.column_dimensions[cell.column_letter].width = "General", 3.5
        sheet.cell(codes.row + 1, codes.column + 1).number_format = ';;;"999"'
        sheet.conditional_formatting.add("E9:E10", Rule("expression", dxf=style, formula=["1"]))

    found = cdcm.verify(resaved_by_openpyxl(latest, edit)).findings
    assert {f.address for f in found} == {str(price), str(codes), "'Annex 1'!E9"}


def test_two_prices_that_are_merged(latest):
    at = place(latest, 4661)
    cells = f"{column_letters(at.column)}{at.row + 1}:{column_letters(at.column)}{at.row + 2}"
    assert kinds(merged(latest, at.sheet, cells)) == ["cells merged"]


def test_the_report_names_what_it_is_about():
    book = cdcm.build(data("fitted/SEPD-2027-28.csv"))
    checksum = cdcm.price(book).table(3701)[HOUSEHOLD]["Table checksum 7"]
    text = str(cdcm.verify(book))
    assert f"The checksum of its prices is {checksum:.0f}, and nobody has approved" in text
    assert hashlib.sha256(book.read_bytes()).hexdigest() in text
    assert all(words in text for words in ("SEPD", "2027/28"))


def test_the_steps_that_test_a_spreadsheet_program(latest, tmp_path):
    """Open, recalculate in full, save and verify. One wrong value of the program's then shows."""
    (saved,) = resaved_by_libreoffice([latest], tmp_path / "office")
    result = cdcm.verify(saved)
    assert result.verdict.endswith(": sound.")
    assert f"{len(formula_cells(latest)):,} stored values against the inputs" in result.checked
    at, formula, value = first_formula(saved, 2105)
    assert kinds(altered(saved, {at: (formula, value * 1.0001)}))


FORMATS = ["0", "0.0", "0%", ";;;", '"9.99"', "0.000,", "-0.000", "[White]0.000", "0.0E+0", "d/m/y"]


def spoil_a_published_cell(book, dice):
    tables = tables_in(book)
    table = tables[dice.choice([n for n in (3701, 4601, 4602, 4661, 4671, 4682) if n in tables])]
    formulas = formula_cells(book)
    cells = (table.address(cell) for block in table.blocks for cell in block.cells)
    at = dice.choice(
        [a for a in cells if isinstance(x := formulas.get(a, (0, ""))[1], float) and x]
    )
    formula, value = formulas[at]
    match dice.randrange(4):
        case 0:
            return formatted(book, {at: dice.choice(FORMATS if value % 0.1 else FORMATS[2:])})
        case 1:
            return altered(book, {at: dice.choice([value + 1, None, "9.99"])})
        case 2:
            return altered(book, {at: (formula, value + 1)})
    return altered(book, {at: (f"({formula})+1", value + 1)})


def spoil_a_line_of_description(book, dice):
    lines = description_of(book)
    about_published = [at for at, line in lines.items() if re.search('"number":(3701|46)', line)]
    at = dice.choice(dice.choice([[min(lines)], [max(lines)], about_published, list(lines)]))
    try:
        record = json.loads(lines[at])
    except ValueError:
        return altered(book, {at: None}, "described.xlsx")
    key = dice.choice([*record, "edition", "is_tagged"])
    record[key] = dice.choice([0, 1, 2, 4, 9, "", "0", "1.2.0", "9.0.0", False, [], None])
    line = json.dumps(record, separators=(",", ":"), ensure_ascii=False)
    return altered(book, {at: line if dice.random() < 0.9 else None}, "described.xlsx")


@pytest.mark.parametrize("name", ["", "release-3/private.xlsx", "release-4/signed.xlsx"])
def test_no_edit_to_description_lets_a_spoilt_figure_pass(latest, name):
    dice = random.Random(name)
    for _ in range(8):
        book = spoil_a_published_cell(HERE / name if name else latest, dice)
        if name.startswith("release-3") or dice.random() < 0.7:
            for _ in range(dice.randrange(3)):
                book = spoil_a_line_of_description(book, dice)
        else:
            book = covered_up(book, dice.choice(["1.3.0", "1.3.1", "9.0.0"]))
        try:
            result = cdcm.verify(book, **BOOKS.get(name, {}))
        except cdcm.Error:
            continue
        assert not result.sound, str(result)
