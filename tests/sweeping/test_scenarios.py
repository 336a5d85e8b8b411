"""Forecasts from a file of scenarios."""

import csv
import io
import sys
from pathlib import Path

import openpyxl
import pytest

import cdcm
from builder.files.cells import Address
from tests.support.books import altered
from tests.support.browser import MARKUP, assert_tidy, measured
from tests.support.models import BASE_REVENUE, DAYS, DOMESTIC, RATE_1, RETURN, figures, saved
from tests.support.pages import charts
from tests.support.shared import data

HEADER = "scenario,table,row,column,change,value,low,high\n"
OUTLOOK = """2018/19,1001,Base Demand Revenue before inflation,Value,times,1.04,1.02,1.09
2018/19,1053,*,Rate 1 units (MWh),times,0.98,,
Dearer cables,1020,*,*,times,1.1,,
Dearer cables,1010,,Rate of return,set,4%,,
Dearer cables,1010,,Rate of return,plus,0.005,,
"""


def listed(lines, name="s.csv"):
    return saved(name, HEADER + lines)


def values(scenario):
    return {t: {c: price.value for c, price in row.items()} for t, row in scenario.prices.items()}


def test_each_scenario_starts_from_the_data_and_its_lines_act_in_order():
    base, was = cdcm.price(), figures()
    units = {k: x * 0.98 for k, x in was.items() if k[::2] == (1053, "Rate 1 units (MWh)") and x}
    cables = {key: x * 1.1 for key, x in was.items() if key[0] == 1020 and x}
    forecast = cdcm.scenarios(listed(OUTLOOK), draws=10)
    year, dearer = forecast.scenarios
    assert values(forecast.base) == base.prices
    assert (
        values(year) == base.with_inputs({BASE_REVENUE: was[BASE_REVENUE] * 1.04, **units}).prices
    )
    alone = base.with_inputs({**cables, RETURN: 0.045})
    assert values(dearer) == alone.prices
    measure = "Average £/customer"
    assert dearer.bills["HV sites"][measure] == (
        alone.table(4503)["HV sites"][measure],
        None,
        None,
        None,
    )


def test_percentiles_are_those_of_a_triangular_distribution():
    line = "a,1001,Base Demand Revenue before inflation,,times,1.04,1.02,1.09\n"
    found = cdcm.scenarios(listed(line)).scenarios[0].prices[DOMESTIC][RATE_1]
    factors = [
        1.02 + (0.1 * 0.07 * 0.02) ** 0.5,
        *(1.09 - (p * 0.07 * 0.05) ** 0.5 for p in (0.5, 0.1)),
    ]
    changes = {BASE_REVENUE: [figures()[BASE_REVENUE] * factor for factor in factors]}
    assert found[1:] == pytest.approx(
        cdcm.price().sweep(changes).prices[DOMESTIC][RATE_1], abs=0.003
    )


def test_lines_are_drawn_independently_and_a_seed_repeats():
    line = "a,1001,Correction Factor,,plus,0,-5e7,5e7\n"

    def width(lines, **options):
        price = (
            cdcm.scenarios(listed(lines), draws=2000, **options)
            .scenarios[-1]
            .prices[DOMESTIC][RATE_1]
        )
        return price.p90 - price.p10

    assert width(line * 2) / width(line) == pytest.approx(2**0.5, abs=0.1)
    assert width(line) == width(OUTLOOK + line) != width(line, seed=1)


def test_the_share_of_draws_that_fail_and_a_scenario_that_fails(run):
    file = listed(
        f"a,1041,{DOMESTIC},Coincidence factor,set,1,0.9,1.1\nb,1010,,Rate of return,set,5,,\n"
    )
    risky, wrong = cdcm.scenarios(file, draws=2000).scenarios
    assert risky.failed_share == pytest.approx(0.5, abs=0.04)
    assert (wrong.failure.table, wrong.prices[DOMESTIC][RATE_1].value) == (1010, None)
    ran = run("scenarios", file, "--draws", 2000)
    assert ran.status == 0
    assert '"b" has no prices' in ran.err
    assert f"{risky.failed_share:.1%}" in Path(ran.out.split()[0]).read_text("utf-8")


def test_a_scenario_that_looks_like_a_slip_draws_a_warning():
    with pytest.warns(UserWarning, match=r"0.011 is outside the usual range .* Look at table 1010"):
        cdcm.scenarios(listed("a,1010,,Rate of return,set,0.011,,\n"))


def test_csv_has_percentiles_only_where_there_are_any(run):
    rows = list(
        csv.reader(
            io.StringIO(run("scenarios", listed(OUTLOOK), "--format", "csv", "--draws", 50).out)
        )
    )
    assert rows[0] == ["scenario", "tariff", "component", "value", "p10", "p50", "p90"]
    assert {row[0]: bool(row[4]) for row in rows[1:]} == {
        "Base": False,
        "2018/19": True,
        "Dearer cables": False,
    }
    certain = run("scenarios", listed("=base,1020,*,*,times,1,,\n"), "--format", "csv").out
    assert certain.startswith("scenario,tariff,component,value\nBase,")
    assert "\n'=base," in certain
    assert not Path("output").exists()


def test_a_file_as_people_save_it_gives_the_same():
    wanted = cdcm.scenarios(listed(OUTLOOK), draws=20).scenarios
    continental = (
        (HEADER.upper() + OUTLOOK).replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    )
    workbook = openpyxl.Workbook()
    sheet = workbook.create_sheet("Ours")
    sheet.append(["Our outlook"])
    for row in csv.reader(io.StringIO(HEADER + "\n# a comment\n" + OUTLOOK)):
        sheet.append(
            [None, *(float(x) if x.replace(".", "").isdigit() else x or None for x in row)]
        )
    workbook.save("s.xlsx")
    for file in (saved("a.csv", continental.encode("utf-16")), "s.xlsx"):
        found = cdcm.scenarios(file, draws=20).scenarios
        assert [(s.name, s.prices) for s in found] == [(s.name, s.prices) for s in wanted]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (",1020,*,*,times,1,,", "no scenario's name"),
        ("a,1999,*,*,times,1,,", 'no table "1999"'),
        ("a,3602,*,*,times,1,,", "has no input"),
        ("a,1201,*,*,times,1,,", "has no input"),
        ("a,1041,Domestic Unrestrictd,*,times,1,,", f'Did you mean "{DOMESTIC}"'),
        ("a,1041,*,Lode factor,times,1,,", 'Did you mean "Load factor"'),
        ("a,1041,,Load factor,times,1,,", "several rows"),
        (f"a,1053,{DOMESTIC},Import capacity (kVA),set,1,,", "is not an input"),
        ("a,1020,*,*,double,1,,", "wanted set, times or plus"),
        ("a,1020,*,*,times,,,", "found nothing as its value"),
        ("a,1020,*,*,times,tbc,,", 'found "tbc" as its value'),
        ("a,1020,*,*,times,1,0.9,", "only one of low and high"),
        ("a,1020,*,*,times,1,1.1,1.2", "not between"),
        ("a,1020,*,*,times,1,-1e308,1e308", "too far apart"),
        ("a,1020,HV,*,plus,1,000,500", 'a stray "000"'),
        ("a,1020,HV,*,plus,4%,,", "write times 1.04"),
        ("a,1020,HV,*,times,+4%,,", "write times 1.04"),
        ("a,1020,HV,*,plus,1,0,2,5", 'a stray "5"'),
    ],
)
def test_a_mistake_is_named_by_its_line(run, line, message):
    ran = run("scenarios", listed(f"b,1020,*,*,times,1.1,,\n{line}\n"))
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("error: s.csv: line 3: ")
    assert message in ran.err


@pytest.mark.parametrize(
    ("last_columns", "ending", "stray"),
    [
        ("notes", "250,000", "000"),
        ("source,notes", "5,000,000", "000"),
        ("notes", "250,000 new homes", "000 new homes"),
        ("notes", "1,05", "05"),
        *(("notes", f"{start}50,000", "000") for start in ("+", "−", "–", "+£", "£ ", "17", "1 0")),
        ("low,high,notes", "900,0,1,050", "050"),
    ],
)
def test_a_column_of_notes_never_takes_in_part_of_a_number(run, last_columns, ending, stray):
    text = f"scenario,table,row,column,change,value,{last_columns}\na,1020,HV,*,plus,{ending}\n"
    ran = run("scenarios", saved("s.csv", text))
    assert (ran.status, f'line 2: it has a stray "{stray}"' in ran.err) == (2, True)


@pytest.mark.parametrize("note", ["", ",", ",2024 forecast"])
def test_a_number_in_quotation_marks_is_whole_whatever_note_follows(note):
    text = f'scenario,table,row,column,change,value,notes\na,1020,HV,*,plus,"250,000"{note}\n'
    (scenario,) = cdcm.scenarios(saved("s.csv", text)).scenarios
    (clean,) = cdcm.scenarios(listed("a,1020,HV,*,plus,250000,,\n")).scenarios
    assert scenario.changes == clean.changes


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (HEADER + OUTLOOK, ["--draws", 10**9], "too many"),
        (HEADER + OUTLOOK, ["--draws", 0], "1 or more"),
        (HEADER + OUTLOOK, ["--seed", -1], "0 or more"),
        (
            HEADER + "".join(f"{n},1020,*,*,times,1,0.9,1.1\n" for n in range(60)),
            ["--draws", 10**5],
            "Lower --draws",
        ),
        (HEADER + "".join(f"{n},1020,*,*,times,1,,\n" for n in range(101)), [], "Use --format csv"),
        (HEADER, [], "no scenarios"),
        (HEADER.replace("low,high", "Min,Max") + OUTLOOK, [], 'under "min", which is not read'),
        (OUTLOOK, [], "no header"),
        (HEADER.replace("low", "lowest") + OUTLOOK, [], 'Did you mean "low"'),
        (HEADER.replace("low", "value") + OUTLOOK, [], "twice"),
    ],
    ids=range(10),
)
def test_a_request_that_cannot_be_met_is_refused_at_once(run, text, flags, message):
    ran = run("scenarios", saved("s.csv", text), *flags)
    assert ran.status == 2
    assert message in ran.err


def test_what_only_a_worksheet_can_hold():
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in (
        HEADER.split(","),
        ["a", 1020, "HV", "*", "times", 2],
        [None, 1020, "EHV", "*", "times", 2],
    ):
        sheet.append(row)
    sheet.merge_cells("A2:A3")
    workbook.save("s.xlsx")
    assert len(cdcm.scenarios("s.xlsx").scenarios[0].changes) == 2
    with pytest.raises(cdcm.InputError, match=r'line 2 of "Sheet": .* has not been calculated'):
        cdcm.scenarios(altered("s.xlsx", {Address("Sheet", 1, 5): ("1+1", 0)}))
    workbook.copy_worksheet(sheet)
    workbook.save("s.xlsx")
    with pytest.raises(cdcm.InputError, match="Keep it on one sheet"):
        cdcm.scenarios("s.xlsx")


def test_the_page_and_the_workbook(run, tmp_path, monkeypatch):
    name = MARKUP.replace('"', "'")
    file = listed(OUTLOOK + f'"{name}",1020,*,*,times,1,0.8,1.2\n=1+1,1020,*,*,times,1,,\n')
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda _: True)
    ran = run("scenarios", file, "--draws", 300)
    page, book = map(Path, ran.out.split())
    assert "0/605" in ran.err
    first = cdcm.scenarios(file, draws=300).scenarios[0]
    bill, steady = first.bills["Domestic"]["Average £/customer"], first.steady_bills["Domestic"]
    assert f"2018/19: {steady.p10:.2f}, {steady.p50:.2f}, {steady.p90:.2f}." in next(
        iter(charts(page).values())
    )
    assert_tidy(measured(page.read_text("utf-8"), tmp_path))
    sheet = openpyxl.load_workbook(book)["Bills"]
    row = next(row for row in sheet.values if row[0] == "2018/19")
    assert (row[1], *row[3:6]) == pytest.approx(bill)
    assert len(sheet._charts) == 4
    assert {cell.data_type for cell in sheet["A"] if cell.value == "=1+1"} == {"s"}


def test_draws_that_fail_are_not_counted_as_zero():
    scenario = cdcm.scenarios(
        listed("a,1010,,Rate of return,set,0.04,-0.2,0.05\n"), draws=400
    ).scenarios[0]
    lowest, highest = sorted(
        cdcm.price().with_inputs({RETURN: rate}).prices[DOMESTIC][RATE_1] for rate in (0, 0.05)
    )
    found = scenario.prices[DOMESTIC][RATE_1]
    assert scenario.failed_share > 0.5
    assert lowest <= found.p10 <= found.p50 <= found.p90 <= highest


WITH_YEAR = "scenario,table,row,column,change,value,low,high,year\n"


def test_a_scenario_with_a_year_has_its_days_and_rules_and_no_late_adders():
    file = saved("s.csv", WITH_YEAR + "Later,1055,,,times,1.1,,,2027/28\n")
    (later,) = cdcm.scenarios(file, data("2022-charged/SSEN-SEPD.yml")).scenarios
    without_adders = cdcm.price(data("2022-01/SSEN-SEPD.yml"), rules="cdcm2022+dcp450")
    exit_charges = next(key for key in figures(rules="cdcm2022") if key[0] == 1055)
    was = figures(data("2022-01/SSEN-SEPD.yml"), "cdcm2022")[exit_charges]
    assert values(later) == without_adders.with_inputs({DAYS: 366, exit_charges: 1.1 * was}).prices


def test_a_year_with_other_tariffs_is_refused(run):
    ran = run("scenarios", saved("s.csv", WITH_YEAR + "Later,1055,,,times,1.1,,,2022/23\n"))
    assert (ran.status, "line 2: 2022/23 has other tariffs" in ran.err) == (2, True)


def test_a_name_that_is_a_year_draws_a_warning_only_where_that_would_matter(run):
    file = listed("2023/24,1055,,,times,1.1,,\n2024/25,1055,,,times,1.1,,\n")
    said = run("scenarios", file, data("2022-01/SSEN-SEPD.yml"), "--format", "csv").err
    assert ("2023/24 has 366 days" in said, "2024/25" in said) == (True, False)


def test_a_column_of_figures_beyond_high_is_still_the_users_own():
    file = saved("s.csv", HEADER.replace("high", "high,ref") + "a,1055,,,times,1.1,,,17\n")
    assert [scenario.name for scenario in cdcm.scenarios(file).scenarios] == ["a"]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("2024/25,1055,,,times,1.1,,,2023/24\n", '"2024/25" is priced as 2023/24'),
        (
            "Later,1055,,,times,1.1,,,2024/25\n",
            "were not carried, since they belong to their own year",
        ),
        (
            "A,1001,2. Voluntary under-recovery,Value,times,2,,,\n",
            "line 2: it multiplies only inputs",
        ),
    ],
)
def test_a_scenario_that_may_not_do_what_it_seems_to_draws_a_warning(lines, words):
    forecast = cdcm.scenarios(saved("s.csv", WITH_YEAR + lines), data("2022-charged/SSEN-SEPD.yml"))
    assert [w for w in (*forecast.warnings, *forecast.cautions) if words in w.message]


def test_multiplying_what_an_earlier_line_set_draws_no_warning():
    lines = (f"A,1001,Merger Adjustment,Value,{change},,\n" for change in ("set,1e6", "times,2"))
    assert cdcm.scenarios(listed("".join(lines))).warnings == []


def test_the_headline_owns_up_to_the_scenarios_that_it_leaves_out(tmp_path):
    lines = "".join(f"S{n},1055,,,times,{n},,\n" for n in range(2, 10))
    cdcm.scenarios(listed(lines), out=tmp_path)
    page = next(tmp_path.glob("*.html")).read_text("utf-8")
    assert "has 2 more scenarios, with smaller moves" in page


def test_lines_that_were_pasted_twice_draw_a_warning():
    lines = "scenario,table,row,column,change,value\na,1020,HV,,times,1.1\na,1059,,Direct,set,3e7\n"
    (warning,) = cdcm.scenarios(saved("twice.csv", lines * 2), draws=1).warnings
    assert warning.message.startswith("line 5: it repeats an earlier line")
