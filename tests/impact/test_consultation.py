"""A whole consultation: options, values, a request for data, split tariffs and the returns."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

import cdcm
from cdcm.amend import Tariff
from tests.support.amendments import HEAD, replacing
from tests.support.books import altered, worksheet
from tests.support.browser import assert_tidy, measured
from tests.support.models import address, all_the_way_revenue, as_csv, figures, model, saved
from tests.support.pages import answer, charts, words
from tests.support.shared import ROOT, data

BEFORE, FIXED = "cdcm2022", "Fixed charge p/MPAN/day"
HOUSEHOLD, SHARE = "Domestic Aggregated", (1080, "", "")


def proposal(name):
    return f"{BEFORE}+{data(f'proposals/{name}.py')}"


def areas():
    return [data(f"2022-01/{name}.yml") for name in ("ENWL", "UKPN-EPN", "UKPN-LPN")]


def price_row(book, tariff=HOUSEHOLD):
    rows = worksheet(book, "Prices").iter_rows(values_only=True)
    return next(row[3:] for row in rows if row[1:3] == (tariff, FIXED))


def fixed(rules, inputs=None):
    return cdcm.price(areas()[0], rules=rules, inputs=inputs).prices[HOUSEHOLD][FIXED]


def test_each_option_has_its_own_column_and_series(tmp_path):
    options = [proposal("smaller_credits"), proposal("share"), BEFORE]
    page, book = cdcm.impact(areas(), before=BEFORE, after=options)
    assert price_row(book)[:4] == tuple(map(fixed, [BEFORE, *options]))
    alone = answer(cdcm.impact(areas(), before=BEFORE, after=options[0])[0])[0]
    amount = re.search(r"£\S+ more", alone)[0]
    assert f"generators pay {amount} under A, the same under B and the same" in answer(page)[1]
    (chart,) = charts(page).values()
    assert re.match(r"Generation: \+\d\.\d\d, 0.00, 0.00\. ", chart)
    assert_tidy(measured(page.read_text("utf-8"), tmp_path))


def test_each_value_is_an_option_and_is_in_the_name(run):
    rules, values = proposal("share"), [0.25, 0.5, 0.75]
    page, book = cdcm.impact(areas(), before=BEFORE, after=rules, set={1080: values})
    assert page.name.endswith("+share-1080-at-0.25_0.5_0.75.html")
    assert price_row(book)[1:4] == tuple(fixed(rules, {SHARE: value}) for value in values)
    assert "at 25%, 50% and 75%" in words(page)
    assert "warning" not in words(page)
    run(
        "impact",
        *areas(),
        "--before",
        BEFORE,
        "--after",
        rules,
        "--set",
        "1080=25%,.5,0.75",
        "--out",
        "x",
    )
    assert Path("x", page.name).read_bytes() == page.read_bytes()


def test_a_figure_can_be_set_with_no_change_of_rules():
    page, book = cdcm.impact(areas()[0], set="1020, HV=2e8")
    assert price_row(book)[:2] == (fixed(BEFORE), fixed(BEFORE, {(1020, "HV", ""): 2e8}))
    assert "at £200,000,000" in words(page)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1080", "is not understood"),
        ("1080=", "is not understood"),
        ("1080=half", "wanted a number"),
        ("1080=1.5", "wanted a number from 0 to 1"),
        ("1080=0.5,0.5", "a value twice"),
        ("1020, HV=1,500", "thousands or values"),
        ("1020, HV=£200,000", "thousands or values"),
        ("1020, HV=1,500, 2,600", "thousands or values"),
        ("1020, HV=+10%", "reads as a rise"),
        ("1080=+10%", "reads as a rise"),
        ("1020, HV=10%", "a percentage is unclear"),
        ("1020=5", "has several rows"),
        ("2001, HV=1", "not a number that users type"),
        ("4501, Low use=1", "no price depends"),
        ("1080=" + ",".join(f"0.{n}" for n in range(1, 10)), "can compare 8"),
    ],
)
def test_a_bad_setting_is_refused(text, said):
    with pytest.raises(cdcm.Error, match=said):
        cdcm.impact(areas()[0], before=BEFORE, after=proposal("share"), set=text)
    assert not Path("output").exists()


def test_too_many_options_are_counted_without_being_listed():
    values = ", ".join(map(str, range(1, 201)))
    with pytest.raises(cdcm.Error, match="1,600,000,000 options"):
        cdcm.impact(set=[f"1020, {level}={values}" for level in ("HV", "EHV", "132kV", "HV/LV")])


@pytest.mark.parametrize(("name", "number"), [("spare_capacity", 1024), ("share", 1080)])
def test_a_request_is_no_answer_until_it_is_filled_in(name, number):
    rules = proposal(name)
    request = cdcm.build(areas()[0], rules=rules, carry=True)
    index = worksheet(request, "Index").iter_rows(values_only=True)
    assert any(f"Wanted: table {number}" in str(row) for row in index)
    with pytest.raises(cdcm.InputError, match=f"table {number}"):
        cdcm.impact(request, before=BEFORE, after=rules)
    assert f"\n{number}," in cdcm.extract(areas()[0], "a.csv", rules=rules).read_text("utf-8")
    assert "2023-24" in cdcm.build(areas()[0], rules=rules, year="2023/24").name
    built = cdcm.verify(request, rules=rules)
    table = (own := model(rules)).by_number[number]
    cells = [address((number, *table.labels_at(cell)), own) for cell in table.entries]
    returned = altered(request, dict.fromkeys(cells, 0.125))
    page, _ = cdcm.impact(returned, before=BEFORE, after=rules)
    assert built.sound
    assert "not used" not in words(page)
    if cells[1:]:
        with pytest.raises(cdcm.InputError, match="is still empty"):
            cdcm.price(altered(request, {cells[0]: 0.1}, "part.xlsx"), rules=rules)
    assert re.search(r"used for table \d+.*Electricity North West +12\.5", words(page), re.DOTALL)


def test_a_default_is_shown_as_one_and_its_advice_stays_in_the_terminal():
    with pytest.warns(UserWarning, match="put it in the file"):
        page, _ = cdcm.impact(areas(), before=BEFORE, after=proposal("share"))
    assert words(page).count("(not supplied: the default)") == 3
    assert "put it in the file" not in words(page)
    assert "in London Power Networks" in answer(page)[0]
    assert "Before:  0 if earning [3512] = 0; otherwise" in words(page)
    assert "The domestic fixed charge recovers what is not left for unit rates." in words(page)


@pytest.mark.parametrize("field", ["", ", split_from=LIKE"])
def test_a_split_moves_money_between_its_parts_and_none_in_all(field):
    code = data("proposals/fifth_band.py").read_text("utf-8")
    rules = f"{BEFORE}+./" + str(saved("band.py", code.replace('"Band 5")', f'"Band 5"{field})')))
    later = data("proposals/fifth-band-ENWL.csv")
    page, _ = cdcm.impact(areas()[0], after_data=later, before=BEFORE, after=rules)
    movers, *_, total = answer(page)
    assert "pay £4.1m more a year (+31.6%)" in movers
    assert "Those who stay pay £4.1m less" in movers
    assert total.startswith("Total revenue is unchanged")
    assert "<h1>HV sites get a fifth residual band</h1>" in page.read_text("utf-8")
    assert not re.search("Both years|estimate", words(page))
    bills = cdcm.diff(areas()[0], later, old_rules=BEFORE, new_rules=rules).bills
    assert max(abs(bill.per_cent) for bill in bills) < 0.001


def test_a_credit_falls_and_equal_households_are_one():
    page, _ = cdcm.impact(areas(), before=BEFORE, after=proposal("smaller_credits"))
    said = " ".join(answer(page))
    assert "the credit falls by 40.0% in 3 areas" in said
    assert "less, whatever it uses" in said
    assert "Low use" not in words(page)


def test_one_warning_serves_every_area():
    page, book = cdcm.impact(
        areas(), before="cdcm2022", after="cdcm2022+./" + str(saved("x.py", HEAD + NEGATIVE))
    )
    assert re.findall("In .*Luck.*?warning", words(page)) == [
        "In every area, the check “Luck” gives a warning"
    ]
    assert "ENWL.yml, UKPN-EPN.yml and UKPN-LPN.yml: table 1000: no such luck" in str(
        list(worksheet(book, "Sources").values)
    )


NEGATIVE = """
UNLUCKY = Check(WARNING, "no such luck.", "identity")
@amendment.table(4190, "Luck", **as_check(UNLUCKY, Unit("days"), "Luck"))
def luck_check(days):
    return tested(days, lambda x: x > 0)
"""


def test_a_renaming_is_no_change_of_rule():
    body = replacing("previous").replace("replace()", 'replace("Cost of assets")')
    page, _ = cdcm.impact(before=BEFORE, after=f"{BEFORE}+./{saved('x.py', HEAD + body)}")
    assert "changed rule" not in words(page)


def test_many_workbooks_get_a_line_each(book, run):
    typed = altered(
        book, {address((1055, "Transmission exit charges", "Transmission exit")): ("1+1", 2)}
    )
    files = [book, typed, saved("bad.xlsx", "x")]
    status, out, _ = run("verify", *files)
    lines = out.splitlines()
    assert (status, len(lines)) == (2, 3)
    assert [line.partition(": ")[2][:9] for line in lines] == [
        "sound. dc",
        "NOT SOUND",
        "NOT VERIF",
    ]
    assert "1 input typed as a formula: Input!" in lines[1]
    assert [result.sound for result in cdcm.verify(files[:2])] == [True, False]


def test_a_route_starts_from_the_parts_and_shows_this_prices_figures():
    book = cdcm.build(areas()[0])
    red = cdcm.trace(book, f"3701, {HOUSEHOLD}, Unit rate 1", by_table=True)
    assert sum(red.parts.values()) == pytest.approx(red.root.value)
    assert list(red.parts) == ["Network assets", "Exit and operating cost", "Rounding", "Residual"]
    assert 2902 in [table.table for table in red.tables[:8]]
    assert [line[:4] for line in str(red).splitlines() if line.startswith("351")] == ["3517"]
    band = cdcm.trace(book, "3701, LDNO LV: LV Site Specific Band 2, Fixed", by_table=True)
    assert sum(band.parts.values()) == pytest.approx(band.root.value)
    shown = {table.table: table.cells[0].row for table in band.tables}
    assert shown[3510] == shown[3511] == "LV Site Specific Band 2"
    assert list(shown).index(3510) < list(shown).index(3301)


def test_an_alteration_shows_even_in_a_part_that_is_closed():
    book = cdcm.build(areas()[0])
    at = address((3510, "Domestic", "MWh/year"), model(BEFORE))
    traced = cdcm.trace(altered(book, {at: 7e6}), f"3701, {HOUSEHOLD}, Unit rate 1", by_table=True)
    assert f"!! {at}" in str(traced)


def moved(*moves):
    """ENWL's inputs, with a fifth of each first tariff's volumes moved to the second."""
    was = figures(areas()[0], BEFORE)
    now = dict(was)
    for source, target in moves:
        for key in (key for key in was if key[:2] == (1053, source)):
            part = (was[key] or 0) * (0.2 if key[2] == "MPANs" else 0.1)
            now[key] = (now[key] or 0) - part
            now[1053, target, key[2]] = (now[1053, target, key[2]] or 0) + part
    return saved("moved.csv", as_csv(now))


LV = "LV Site Specific Band "


@pytest.mark.parametrize(
    ("moves", "said"),
    [
        ([(LV + "4", "HV Site Specific Band 1")], "Some customers change group"),
        ([(LV + "2", LV + "1"), (LV + "3", LV + "2")], "do not show who goes where"),
    ],
)
def test_any_move_of_the_same_customers_has_true_totals(moves, said):
    later = moved(*moves)
    page, book = cdcm.impact(areas()[0], after_data=later, before=BEFORE, after=BEFORE)
    assert said in " ".join(answer(page))
    rows = worksheet(book, "Who pays").iter_rows(values_only=True)
    shown = {row[0]: row[1:3] for row in rows if row[0] in ("LV sites", "HV sites")}
    # Those who change group count in their new one on both sides, so only the sum is as it was.
    paid = [
        [all_the_way_revenue(x, BEFORE, group) / 1e6 for x in (areas()[0], later)]
        for group in shown
    ]
    assert [row[1] for row in shown.values()] == pytest.approx([row[1] for row in paid])
    assert sum(row[0] for row in shown.values()) == pytest.approx(sum(row[0] for row in paid))


def test_the_guide_explains_every_field_of_a_tariff():
    guide = (ROOT / "docs" / "working-groups.md").read_text("utf-8")
    assert [field.name for field in fields(Tariff) if f"| `{field.name}` |" not in guide] == []


def test_an_option_that_moves_a_group_only_by_rounding_says_so():
    slight = f"{BEFORE}+{saved('slight.py', HEAD + replacing('1.00002 * previous'))}"
    page, _ = cdcm.impact(areas(), before=BEFORE, after=[proposal("smaller_credits"), slight])
    assert "less under A and the same under B (but for rounding)." in answer(page)[2]
