"""Nothing is lost, and nothing is left half written."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from tests.support.books import resaved_by_openpyxl
from tests.support.models import COMPANY, RETURN, UNITS, example_with, figures, saved


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_an_untouched_workbook_is_replaced_but_one_that_was_saved_needs_force(run):
    path = Path(run("build", example_with({})).out.strip())
    assert run("build", example_with({RETURN: 0.05})).status == 0
    assert figures(path)[RETURN] == 0.05

    resaved_by_openpyxl(path, name=path)
    before = files()
    ran = run("build", "inputs.csv")
    assert (ran.status, files()) == (2, before)
    assert "--force" in ran.err
    assert run("build", "inputs.csv", "--force").status == 0
    assert files() != before


def test_an_input_is_never_overwritten(run, book):
    shutil.copy(book, ".")
    example_with({}).write_text(Path("inputs.csv").read_text("utf-8").upper(), "utf-8")
    before = files()
    for command in (
        ["build", book.name, "--out", "."],
        ["extract", "inputs.csv", "--to", "./inputs.csv"],
        ["diff", "dcp179", book.name, "--out", book.name],
    ):
        ran = run(*command)
        assert (ran.status, files()) == (2, before)
        assert "this is an input" in ran.err


def test_two_datasets_with_one_name_are_reported(run):
    for folder, company in (("a", "First"), ("b", "Second")):
        os.mkdir(folder)
        example_with({COMPANY: company}, f"{folder}/inputs.csv")
    ran = run("build", "a/inputs.csv", "b/inputs.csv")
    assert ran.status == 2
    assert f"like that of {Path('a/inputs.csv')}" in ran.err
    assert figures(ran.out.strip())[COMPANY] == "First"


@pytest.mark.parametrize("good", [1, 4], ids=["in one process", "in several"])
def test_one_bad_file_does_not_stop_the_rest_and_wildcards_need_no_shell(run, good):
    example_with({UNITS: "x"}, "0.csv")
    for n in range(1, good + 1):
        example_with({RETURN: n / 100}, f"{n}.csv")
    ran = run("build", "*.csv")
    assert ran.status == 2
    assert f"1 of {good + 1} files could not be used" in ran.err
    assert [figures(line)[RETURN] for line in ran.out.split()] == [
        n / 100 for n in range(1, good + 1)
    ]


@pytest.mark.parametrize(
    ("failing", "error", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space"), "the disk is full"),
        ("replace", PermissionError(errno.EACCES, "Denied"), "open in Excel"),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_no_litter(
    run, monkeypatch, failing, error, message
):
    def fail(*_):
        raise error

    run("build", example_with({}))
    example_with({RETURN: 0.05})
    before = files()
    monkeypatch.setattr(os, failing, fail)
    ran = run("build", "inputs.csv")
    assert (ran.status, files()) == (2, before)
    assert message in ran.err


def test_a_workbook_that_is_open_in_excel(run):
    path = Path(run("build").out.strip())
    saved(path.with_name(f"~${path.name}"), "owner")
    assert "open in Excel" in run("build", "--force").err


def test_an_output_folder_that_is_a_file(run):
    ran = run("build", "--out", saved("taken", "x"))
    assert ran.status == 2
    assert "is a file, not a folder" in ran.err


def test_a_year_cannot_steer_where_the_file_goes(run):
    ran = run("build", example_with({(*COMPANY[:2], "Year"): "../..\\a:b"}))
    assert Path(ran.out.strip()).parent == Path("output")


@pytest.mark.parametrize(
    "command", [["diff", "dcp179", "dcp227"], ["sensitivity", "HV HH Metered, Fixed"]]
)
def test_text_is_never_saved_under_the_name_of_another_format(run, command, tmp_path):
    ran = run(*command, "--out", "x.pdf")
    assert (ran.status, "cannot be saved as .pdf" in ran.err) == (2, True)
    assert not list(tmp_path.iterdir())
