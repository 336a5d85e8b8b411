"""Files, folders and commands in which something could be passed over, and must not be."""

import os
import sys
from pathlib import Path

import pytest

import cdcm
from builder.files.opening import decode_text
from builder.files.xlsx.book import open_book
from builder.reading.account import Harmless
from cdcm._data.area_files import files_by_area
from cdcm._data.schedules.reader import read_schedule
from tests.support.models import COMPANY, as_csv, as_yaml, example_with, figures, saved
from tests.support.shared import ROOT, data

pytestmark = pytest.mark.quick
NEWEST, HOUSEHOLD = "cdcm2027", "Domestic Aggregated"
HEAD_LINE = "scenario,table,row,column,change,value\n"


def forecast(run, file, *more):
    return run("scenarios", file, "--rules", NEWEST, "--format", "csv", *more)


def all_but_one_cost():
    return {key: x for key, x in figures().items() if key[:2] != (1020, "132kV")}


def said_of_notes(ending):
    """What `check` says of inputs with a column of notes, whose last line ends like this."""
    text = as_csv(all_but_one_cost()).replace("value\n", "value,Notes\n", 1)
    file = saved("a.csv", f"{text}1020,132kV,,{ending}\n")
    return [problem.message for problem in cdcm.check(file, rules="dcp227")]


def red_rate(ran):
    return float(
        next(x for x in ran.out.splitlines() if x.startswith(f"Plan,{HOUSEHOLD},")).split(",")[3]
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("quoted-line-scenario.csv", "line 2: the whole of"),
        ("line-in-one-cell-scenario.xlsx", "is in one field"),
        ("all-quoted-scenario.csv", "line 3: the whole of"),
        ("merge-conflict-scenario.csv", "line 2 marks a merge conflict"),
        ("literal-percent-scenario.xlsx", "For 4% more, write times 1.04"),
        ("row-wildcard-scenario.csv", '"132kV*" could mean several'),
        ("two-tables-scenario.csv", 'found "1022-1023" as its table'),
    ],
)
def test_a_scenario_that_could_be_misread_is_refused(run, name, said):
    ran = forecast(run, data(f"passed-over/{name}"))
    assert (ran.status, said in ran.err, ran.out) == (2, True, "")


def test_the_clean_scenario_is_quiet_and_an_unknown_column_is_named(run):
    clean = forecast(run, data("passed-over/clean-scenario.csv"))
    assert (red_rate(clean), clean.err) == (9.881, "")
    ran = forecast(run, data("passed-over/year-heading-scenario.csv"))
    assert (red_rate(ran), 'under "Charging year", is not used' in ran.err) == (9.881, True)


def test_a_date_in_march_ends_a_year_and_one_in_february_is_refused(run):
    (scenario,) = cdcm.scenarios(
        data("passed-over/march-date-scenario.xlsx"), rules=NEWEST
    ).scenarios
    assert scenario.year == "2027/28"
    assert run("build", "--year", "15/02/2028").status == 2


def test_a_price_in_another_unit_is_refused(run):
    ran = run(
        "diff", data("as-seen/clean-schedule.xlsx"), data("passed-over/other-units-schedule.xlsx")
    )
    assert (ran.status, "is in p/kVA/month" in ran.err) == (2, True)


def test_an_amendment_that_is_made_twice_is_refused():
    with pytest.raises(cdcm.RuleError, match=r"twice\.py, line 11: .* after that of line 3"):
        cdcm.revision_tag(str(data("passed-over/twice.py")))


@pytest.mark.parametrize(
    "line", ["1022,,LV service model 1-2", "1020,HV,Gross assets £m", "1020*,*,*"]
)
def test_a_range_a_unit_or_a_wildcard_is_never_ignored(run, line):
    ran = forecast(run, saved("s.csv", f"{HEAD_LINE}Plan,{line},times,1.2\n"))
    assert (ran.status, "line 2" in ran.err) == (2, True)


def test_a_heading_in_another_scale_is_named():
    inputs = {
        (n, row, "Assets £m" if n == 1020 else column): x
        for (n, row, column), x in figures().items()
    }
    assert "its heading says £m" in str(cdcm.check(saved("a.yml", as_yaml(inputs))))


def test_a_column_of_remarks_gets_a_warning_at_most(run):
    for heading, is_quiet in (("Notes", True), ("Asked for by", False)):
        text = f"{HEAD_LINE.strip()},{heading}\nPlan,1020,*,*,times,1.2,Finance\n"
        ran = forecast(run, saved("s.csv", text))
        assert (ran.status, not ran.err) == (0, is_quiet)


def test_the_manual_states_every_harmless_kind_of_cell():
    manual = " ".join((ROOT / "docs" / "inputs.md").read_text("utf-8").casefold().split())
    assert [rule for rule in Harmless if rule.value not in manual] == []


@pytest.mark.parametrize(
    ("value", "note", "is_named"),
    [("", 12, True), ("", "£12m", True), (0, 12, False), ("", "see page 12", False)],
)
def test_a_figure_under_notes_is_named_if_its_line_has_no_value(value, note, is_named):
    said = said_of_notes(f"{value},{note}")
    assert any('under "Notes", is not used' in message for message in said) == is_named


@pytest.mark.parametrize(
    ("ending", "is_doubted"),
    [
        ("21,691 MWh", True),
        ("21,691.5*", True),
        ("209,56m", True),
        ("+21,691 MWh", True),
        ("1,25 per Ofgem", True),
        ("1,1025 compounded", True),
        ("21,14-Feb-26", False),
        ("21,2026 forecast", False),
        ("21,14/02/2026", False),
        ("21.5,132 kV works", False),
    ],
)
def test_a_note_that_could_be_the_rest_of_its_number_is_doubted(ending, is_doubted):
    said = said_of_notes(ending)
    assert any("If it is the rest of the number" in message for message in said) == is_doubted


def test_a_split_number_is_doubted_among_sources_that_start_with_a_year():
    inputs = all_but_one_cost()
    header, *lines = as_csv(inputs).splitlines()
    sourced = [f"{header},source", *(f"{line},2026 return" for line in lines), "1020,132kV,,1,150"]
    said = cdcm.check(saved("a.csv", "\n".join(sourced) + "\n"), rules="dcp227")
    (doubt,) = (p.message for p in said if "the rest of the number" in p.message)
    assert doubt.startswith(f"line {len(sourced)}: 150")


@pytest.mark.parametrize(
    ("columns", "ending"),
    [
        ("notes,low,high", "-45,500,,,"),
        ("notes,year", "21,691"),
        ("low,high,notes,year", "0,0,21,691"),
    ],
)
def test_a_split_number_is_doubted_wherever_the_notes_are(columns, ending):
    file = saved("s.csv", f"{HEAD_LINE.strip()},{columns}\na,1020,HV,*,plus,{ending}\n")
    assert "If it is the rest of the number" in str(cdcm.scenarios(file, draws=1).warnings)


def test_a_column_of_figures_draws_one_doubt_though_its_first_line_has_no_value():
    inputs = {(1020, "132kV", ""): ""} | all_but_one_cost()
    header, *lines = as_csv(inputs).splitlines()
    file = saved("a.csv", "\n".join([f"{header},source", *(f"{x},4.2" for x in lines), ""]))
    said = [problem.message for problem in cdcm.check(file, rules="dcp227")]
    assert sum("the rest of the number" in message for message in said) == 1


def test_a_line_above_the_header_is_said_to_be_there():
    file = saved("a.csv", "1020,132kV,,5\n" + as_csv(figures()))
    (warning,) = cdcm.check(file, rules="dcp227")
    assert warning.message.startswith("line 1, above the header: 1020 is not used")


def test_no_real_schedule_draws_a_warning():
    for file in sorted(data("schedules").iterdir()):
        assert read_schedule(open_book(file)).warnings == [], file.name


def test_one_area_given_twice(run):
    ran = run("impact", example_with({}, "a.csv"), example_with({}, "a (conflicted copy).csv"))
    assert "so that area counts twice" in ran.err


def test_files_are_paired_by_company_before_name_and_two_companies_are_both_named(run):
    for folder, companies in (("old", ("North", "South")), ("new", ("South", "North"))):
        Path(folder).mkdir()
        for name, company in zip("ab", companies, strict=True):
            example_with({COMPANY: company}, f"{folder}/{name}.csv")
    old, new = (sorted(Path(folder).iterdir()) for folder in ("old", "new"))
    assert files_by_area(old, new) == ([[old[0], new[1]], [old[1], new[0]]], [])
    said = run("impact", old[0], "--after-data", new[0]).err
    assert ('"North"' in said, '"South"' in said) == (True, True)


def test_brackets_in_a_folders_name_are_part_of_it(run):
    for folder in ("run[2]", "run2"):
        Path(folder).mkdir()
        example_with({}, f"{folder}/a.csv")
    assert run("check", "run[2]/*.csv").out == f"{Path('run[2]/a.csv')}: OK\n"


def test_an_option_given_twice(run):
    ran = run("show", "3701", "--rules", "dcp179", "--rules", "dcp227")
    assert "--rules is given twice, so dcp227 is used, and not dcp179" in ran.err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such a name")
def test_a_file_whose_name_is_not_utf_8():
    odd = example_with({COMPANY: ""}, os.fsdecode(b"caf\xe9.csv"))
    lines = saved(os.fsdecode(b"pl\xe9n.csv"), f"{HEAD_LINE}Plan,1020,*,*,times,1.2\n")
    assert all(path.exists() for path in [*cdcm.impact(odd), cdcm.build(odd)])
    cdcm.scenarios(lines, odd, out="forecast")
    cdcm.diff(odd, example_with({}), out="diff.xlsx")
    assert len(list(Path("forecast").iterdir())) == 2


def test_csv_saved_for_ms_dos():
    text = as_csv(figures())
    dos = saved("dos.csv", text.encode("cp850"))
    assert ("£" in text, cdcm.check(dos), cdcm.price(dos).prices) == (True, [], cdcm.price().prices)


def test_a_curly_quote_in_utf_8_is_no_sign_of_ms_dos():
    assert decode_text("“a”\n".encode() + "café –\n".encode("cp1252"), "f") == "“a”\ncafé –\n"


def test_a_map_of_huge_ranges_is_refused_before_any_is_read(run, book):
    line = "1053,*,*,Input,B2:Z3000,A2:A3000,B1:Z1\n"
    text = "table,row,column,sheet,cells,row labels,column labels\n" + 50 * line
    ran = run("extract", book, "--map", saved("map.csv", text), "--to", "a.csv")
    assert (ran.status, "the limit is 100,000" in ran.err) == (2, True)


def test_a_line_that_ditto_marks_swallow_is_named():
    lines = [f'A,1059,,{cost} cost,times,1.1,,,"' for cost in ("Direct", "Indirect")]
    file = saved(
        "s.csv", "\n".join(["scenario,table,row,column,change,value,low,high,notes", *lines])
    )
    assert any("Indirect" in warning.message for warning in cdcm.scenarios(file).warnings)


def test_a_scenario_that_takes_the_bases_name_draws_a_warning():
    file = saved("s.csv", "scenario,table,row,column,change,value\nbase,1055,,,times,1.1\n")
    assert '"Base*"' in cdcm.scenarios(file).warnings[0].message
