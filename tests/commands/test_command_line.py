import csv
import io
import json
import os
import subprocess
import sys

import pytest

import cdcm
from tests.support.models import COMPANY, DOMESTIC, LLFC, RATE_1, example_with, model
from tests.support.shared import ROOT, data

COMMANDS = ["build", "show", "rules", "check", "extract", "trace", "verify", "diff", "impact"]
COMMANDS += ["scenarios", "sensitivity"]


def python(*arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True)


def test_all_14_areas_build(run):
    ran = run("build", data("2017-02") / "*.yml")
    assert ran.status == 0
    assert len(ran.out.split()) == 14
    assert ran.out.split()[0] == os.path.join("output", f"ENWL-2017-18-dcp227-{model().tag}.xlsx")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"example:\n  cdcm {command} " in run(command, "--help").out


def test_version(run):
    assert run("--version") == (0, f"cdcm {cdcm.__version__}\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "required"),
        (["build", "--rules", "dcp272"], 'Did you mean "dcp2'),
        (["build", "--blank", "a.yml"], "takes no data"),
        (["build", "--rule", "dcp179"], "unrecognized"),
        (["show", "9999"], "no table"),
        (["show", "corection"], 'Did you mean "correction"'),
        (["extract", "--to", "a.xlsx"], "must end in .csv"),
        (["diff", "dcp179", "absent.yml"], "no such file"),
    ],
)
def test_bad_usage(run, arguments, message):
    ran = run(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_show_in_each_format(run):
    file = example_with({LLFC: "=1+1"})
    assert "2.244" in run("show", "Tariffs", "--rules", "dcp179", file).out
    headings, first, *rest = csv.reader(io.StringIO(run("show", 3701, file, "--format", "csv").out))
    assert headings[1:4] == ["Open LLFCs", "PCs", RATE_1]
    assert (first[:5], len(rest)) == ([DOMESTIC, "'=1+1", "1", "2.156", ""], 69)
    shown = json.loads(run("show", "tariffs", file, "--format", "json").out)
    assert (shown["rows"][0], shown["values"][0][:4]) == (DOMESTIC, ["=1+1", "1", 2.156, None])


def test_rules_lists_amendments_or_tables(run):
    assert "black-peaking" in run("rules").out
    listing = run("rules", "dcp227+dcp161").out
    assert model("dcp227+dcp161").tag in listing
    assert "Exceeded capacity rate" in listing


@pytest.mark.parametrize("encoding", ["ascii", "cp850"])
def test_a_console_of_any_character_set(book, encoding):
    file = example_with({COMPANY: "Łódź 電"})
    for arguments in (["trace", book, "Tariffs!D9"], ["show", "1000", file]):
        done = python("-m", "cdcm", *arguments, PYTHONIOENCODING=encoding)
        assert (done.returncode, done.stderr) == (0, b"")


def test_no_command_relies_on_the_default_encoding():
    strict = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning", "-m", "cdcm"]
    for command in ("build", "impact"):
        done = python(*strict, command, example_with({COMPANY: "Łódź"}))
        assert (done.returncode, done.stderr) == (0, b"")


def test_show_loads_no_spreadsheet_library():
    imports = python("-X", "importtime", "-m", "cdcm", "show", "3701").stderr
    assert b"builder.binding" in imports
    assert not [name for name in (b"openpyxl", b"xlsxwriter", b"jinja2") if name in imports]


@pytest.mark.parametrize("command", ["build", "show 3701", "diff dcp179 dcp227", "impact"])
def test_a_command_that_prices_once_does_not_load_numpy(command):
    imports = python("-X", "importtime", "-m", "cdcm", *command.split()).stderr
    assert b"builder.calculation" in imports
    assert b"numpy" not in imports


def test_progress_shows_on_a_terminal(run, monkeypatch):
    files = [example_with({COMPANY: name}, f"{name}.csv") for name in ("North", "South")]
    assert run("impact", *files).err == ""
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda _: True)
    assert "0/2" in run("impact", *files).err
