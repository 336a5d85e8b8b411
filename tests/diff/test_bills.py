"""Bills are what was charged, and what is sent out gives nothing else away."""

import re
import shutil
from pathlib import Path

import openpyxl

import cdcm
from tests.support.amendments import proposal, renamed, revising, rules_with
from tests.support.books import parts_of
from tests.support.models import DOMESTIC, RETURN, as_csv, example_with, figures, saved
from tests.support.shared import data


def test_exceeded_capacity_was_charged_at_the_capacity_rate():
    diff = cdcm.diff(data("2017-02/UKPN-EPN.yml"), data("2018-02/UKPN-EPN.yml"), out="note.html")
    moves = {bill.tariff: round(bill.change) for bill in diff.bills}
    assert (moves["LV sites"], moves["HV sites"]) == (-36, 198)
    assert not any(bill.is_estimate for bill in diff.bills)
    text = Path("note.html").read_text("utf-8")
    assert "charged at the capacity rate" in text
    assert "include customers on LDNO tariffs" in text


def test_a_bill_on_tariffs_that_the_old_side_lacks_is_called_an_estimate(run):
    files = [example_with({}, f"{rules}.csv", rules) for rules in ("cdcm2020", "cdcm2021")]
    assert not cdcm.diff(*files).bills[0].is_estimate, "the same customers' old bill is known"
    files[1] = example_with({(1053, "Domestic Aggregated", "MPANs"): 2e6}, "more.csv", "cdcm2021")
    assert cdcm.diff(*files).bills[0].is_estimate
    assert "estimates" in run("diff", *files, "--brief").out
    assert "estimates" in cdcm.impact(files[0], after_data=files[1])[0].read_text("utf-8")


def test_no_page_or_workbook_gives_a_folder_that_it_need_not(tmp_path):
    old, new = (tmp_path / "secret" / year / "a.csv" for year in ("first", "second"))
    for path, rate in ((old, 0.011), (new, 0.05)):
        path.parent.mkdir(parents=True)
        example_with({RETURN: rate}, path)
    outlook = saved(
        old.with_name("s.csv"),
        "scenario,table,row,column,change,value\na,1001,*,Value,times,1.01\n",
    )
    for name in ("d.html", "d.xlsx"):
        cdcm.diff(old, new, out=f"output/{name}")
    cdcm.impact(old, after_data=new)
    cdcm.scenarios(outlook, old, out="output")
    cdcm.sensitivity(f"{DOMESTIC}, Fixed", old, out="output/t.html")
    cdcm.build(new, previous=shutil.copy(old, old.with_name("last.csv")))
    made = list(Path("output").iterdir())
    assert len(made) == 8
    for file in made:
        content = b"".join(parts_of(file).values()) if file.suffix == ".xlsx" else file.read_bytes()
        assert b"secret" not in content, file
    assert "From first/a.csv" in Path("output/d.html").read_text("utf-8")


def test_each_price_has_its_own_decimals(run):
    files = example_with({}, "old.csv"), example_with({RETURN: 0.06})
    fixed = cdcm.price(files[1]).prices[DOMESTIC]["Fixed charge p/MPAN/day"]
    assert f" {fixed:.2f} " in run("diff", *files).out
    cdcm.diff(*files, out="d.xlsx")
    rows = openpyxl.load_workbook("d.xlsx")["Prices"].iter_rows()
    shown = {row[1].value: row[3].number_format for row in rows if row[0].value == DOMESTIC}
    assert shown == {"Unit rate 1 p/kWh": "#,##0.000", "Fixed charge p/MPAN/day": "#,##0.00"}


def test_a_private_default_is_warned_of_and_shows_in_diff(run):
    text = (
        "@amendment.table(1500, 'Uplift')\ndef uplift():\n"
        "    return entry(Range(0, 9), default={})\n"
        "@amendment.replace()\ndef asset_cost(previous, uplift):\n    return previous * uplift\n"
    )
    one, two = (rules_with(text.format(n), f"by{n}.py") for n in (1, 2))
    assert cdcm.revision_tag(one) == cdcm.revision_tag(two)
    (warning,) = cdcm.check(example_with({}), rules=one)
    assert (warning.table, "the default in by1.py is used: 1." in warning.message) == (1500, True)
    given = example_with({(1500, "Uplift", "Ratio"): 1})
    assert cdcm.check(given, rules=two) == []
    ran = run("diff", one, two, "--data", given)
    assert (ran.status, "was 1 and is 2" in ran.out) == (1, True)


def test_the_largest_price_moves_follow_a_tariff_that_was_split():
    diff = cdcm.diff(data("2021-02/ENWL.yml"), data("2022-01/ENWL.yml"))
    third, fourth = diff.largest[2:4]
    assert (third.tariff, third.old, third.new) == ("HV Site Specific Band 4", 120.65, 15818.55)
    assert (fourth.tariff, fourth.old, fourth.new) == (
        "Non-Domestic Aggregated Band 4",
        4.3,
        121.47,
    )
    assert (len(third.parts), round(sum(third.parts), 6)) == (len(diff.causes), third.change)
    assert diff.causes[third.parts.index(max(third.parts))].name == "dcp361"


def test_the_largest_price_moves_follow_a_merger():
    gone, heir = "HV Site Specific Band 4", "HV Site Specific Band 3"
    rules = proposal(revising(f"merged(all, { ({gone: heir}) })"))
    diff = cdcm.diff("cdcm2022", rules, data=data("2022-01/ENWL.yml"))
    moves = {price.tariff: round(price.per_cent, 1) for price in diff.largest[:2]}
    assert moves == {heir: 58.7, f"{gone} to {heir}": -31.2}
    assert "largest price moves" not in str(diff.about_bills)


def test_a_report_says_when_its_largest_price_moves_leave_some_out():
    diff = cdcm.diff(data("2020-02/ENWL.yml"), data("2021-02/ENWL.yml"))
    assert "largest price moves" in str(diff.about_bills)


def test_the_largest_price_moves_set_exceeded_capacity_against_the_capacity_rate():
    name, rules = "HV HH Metered", "dcp227+dcp161"
    file = example_with({(1053, name, "Exceeded capacity (kVA)"): 50_000}, rules=rules)
    moves = cdcm.diff(
        example_with({}, "old.csv"), file, old_rules="dcp227", new_rules=rules
    ).largest
    (exceeded,) = (p for p in moves if p.tariff == name and p.measure.startswith("Exceeded"))
    assert exceeded.old == cdcm.price(rules="dcp227").prices[name]["Capacity charge p/kVA/day"]


def test_the_largest_price_moves_name_both_tariffs_when_a_name_is_reused():
    one, other = "HV Site Specific Band 1", "HV Site Specific Band 4"
    swap, rules = {one: other, other: one}, proposal(revising(renamed({one: other, other: one})))
    inputs = figures(data("2022-01/ENWL.yml"), "cdcm2022")
    later = {
        (n, re.sub(f"{one}|{other}", lambda m: swap[m[0]], row), column): x
        for (n, row, column), x in inputs.items()
    }
    later[1001, "Base Demand Revenue before inflation", "Value"] *= 1.1
    old, new = saved("old.csv", as_csv(inputs)), saved("new.csv", as_csv(later))
    moves = {p.tariff: p.old for p in cdcm.diff(old, new, new_rules=rules).largest}
    assert (moves[f"{other} to {one}"], one in moves) == (15818.55, False)


def test_a_ranking_by_per_cent_says_how_many_prices_were_zero(run):
    years = [data(f"schedules/SEPD-{year}.xlsx") for year in ("2026-27", "2027-28")]
    run("diff", *years, "--out", "note.html")
    reports = run("diff", *years, "--brief").out, Path("note.html").read_text("utf-8")
    assert ["puts last the 59 that were 0" in report for report in reports] == [True, True]


def test_the_largest_price_moves_follow_a_renamed_tariff_into_a_schedule():
    name, schedule = "Domestic Aggregated", data("schedules/SEPD-2022-23.xlsx")
    inputs = figures(data("2022-01/SSEN-SEPD.yml"), "cdcm2022").items()
    earlier = {(n, re.sub(f"(^|: ){name}$", r"\1Home", row), c): x for (n, row, c), x in inputs}
    rules = proposal(revising(renamed({name: "Home"})))
    first = cdcm.diff(saved("old.csv", as_csv(earlier)), schedule, old_rules=rules).largest[0]
    was = cdcm.price(data("2022-01/SSEN-SEPD.yml")).prices[name]["Fixed charge p/MPAN/day"]
    assert (first.tariff, first.old, first.new) == ("Home", was, 21.32)
