"""Files that cannot be read at all, and the limits on those that can."""

import os
import zipfile

import openpyxl
import pytest

import cdcm
from builder.files import limits
from tests.support.books import INPUT_SHEET, packed, with_rows
from tests.support.models import as_csv, as_yaml, figures, saved
from tests.support.shared import ROOT

OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


def refusal(file):
    problems = cdcm.check(file)
    assert problems[0].is_error
    return str(problems[0])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.yml", "", "empty"),
        ("a.xlsx", "", "empty"),
        ("a.xls", OLD_OFFICE, "old .xls"),
        ("a.xlsx", OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "password-protected"),
        ("a.xlsx", "table,row", "not an .xlsx"),
        ("a.yml", "shopping: [eggs]", "no CDCM inputs"),
        ("a.csv", "name,age\n", "no header"),
        ("a.yml", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        ("a.yml", as_yaml(figures())[:9000], "missing"),
        ("a.csv", as_csv(figures())[:9000], "missing"),
        ("a.yml", "a: " + "[" * 50 + "]" * 50, "nests past the limit of 20"),
        ("a.yml", LAUGHS, "too large"),
        ("a.yml", "a: &a x\nb: [" + "*a, " * 2000 + "]", "1,000 aliases"),
        ("a.csv", "x" * (limits.TEXT_FILE_BYTES + 1), "too large"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_clear_message(name, content, message):
    saved(name, content)
    assert all(str(problem).split(": ")[1] == name for problem in cdcm.check(name))
    assert message in "\n".join(map(str, cdcm.check(name)))


def test_workbooks_that_are_cut_off_or_not_the_model(book):
    assert "cut off" in refusal(saved("cut.xlsx", book.read_bytes()[:100_000]))
    assert "not an Excel workbook" in refusal(packed({"word/document.xml": "<a/>"}, "a.xlsx"))
    openpyxl.Workbook().save("other.xlsx")
    assert "no CDCM inputs" in refusal("other.xlsx")
    with pytest.raises(cdcm.InputError, match="not one of our workbooks"):
        cdcm.verify("other.xlsx")


def test_things_that_are_not_files(tmp_path):
    assert "no such file" in refusal("absent.yml")
    assert "a folder" in refusal(tmp_path)
    if hasattr(os, "mkfifo"):
        os.mkfifo("pipe.yml")
        assert "pipe" in refusal("pipe.yml")


def test_a_workbook_that_unpacks_past_the_limit():
    with (
        zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(INPUT_SHEET, "w") as part,
    ):
        for _ in range(limits.UNPACKED_BYTES // limits.MB + 1):
            part.write(bytes(limits.MB))
    assert "once unpacked" in refusal("a.xlsx")


def test_formatted_rows_are_free_but_filled_cells_are_limited(book):
    empty = b"".join(b'<row r="%d" s="1" customFormat="1"/>' % n for n in range(999, 1_048_577))
    assert figures(with_rows(book, empty)) == figures()
    assert "filled cells" in refusal(with_rows(book, b"<c><v>1</v></c>" * limits.FILLED_CELLS))


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "inputs.md").read_text(encoding="utf-8")
    for name, limit in vars(limits).items():
        if name.isupper() and name != "MB":
            assert (f"| {limit // limits.MB} MB" if "BYTES" in name else f"| {limit:,} ") in page
