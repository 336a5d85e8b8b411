"""The movement note: each sentence against its figures, and the page in a browser."""

import re
from pathlib import Path

import pytest

import cdcm
from tests.support.browser import MARKUP, assert_tidy, measured, printed_pages
from tests.support.engines import resaved_by_libreoffice
from tests.support.models import COMPANY, HV_RED, RETURN, as_csv, example_with, figures, saved
from tests.support.pages import answer, charts
from tests.support.shared import data

NOTE = Path("note.html")
PAIRS = [
    ("2017-02/SSEN-SEPD.yml", "2018-02/SSEN-SEPD.yml"),
    ("2018-02/UKPN-LPN.yml", "2020-02/UKPN-LPN.yml"),
    ("2020-02/SPEN-SPD.yml", "2021-02/SPEN-SPD.yml"),
    ("2021-02/WPD-SWest.yml", "2022-charged/WPD-SWest.yml"),
]


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def moves(sentence):
    """Each amount that is more or less, with its sign."""
    found = re.findall(r"£([\d,.]+)(?: \([\d.]+%\))? (more|less)", sentence)
    return [number(amount) * (1 if way == "more" else -1) for amount, way in found]


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair[1])
def test_each_sentence_and_chart_agrees_with_the_figures(pair):
    diff = cdcm.diff(*map(data, pair), out=NOTE)
    household, causes, others, target, *on_top, demand = answer(NOTE)
    bills = diff.bills
    assert f"using {bills[0].kwh:,.0f} kWh, pays £{bills[0].new:.2f} a year" in household
    assert f"({abs(bills[0].per_cent):.1f}%)" in household
    assert moves(household) == pytest.approx([bills[0].change], abs=0.0051)
    assert moves(others) == pytest.approx([bill.change for bill in bills[1:4]], abs=0.51)
    largest = sorted(bills[0].parts, key=abs, reverse=True)
    assert moves(causes) == pytest.approx(largest[: len(moves(causes))], abs=0.0051)
    assert f"from £{diff.target.old / 1e6:.1f}m to £{diff.target.new / 1e6:.1f}m" in target
    assert ("rises" in target) == (diff.target.change > 0)
    assert target.endswith(f" of £{abs(diff.residual.new) / 1e6:.1f}m.")
    assert bool(on_top) == ("charged" in pair[1])
    was, now = (
        sum(row["Units (MWh)"] for group, row in table.items() if group != "Generation") / 1000
        for table in (cdcm.price(data(file)).table("group_bills") for file in pair)
    )
    assert f"from {was:,.0f} GWh to {now:,.0f} GWh" in demand
    assert ("rises" in demand) == (now > was)
    drawn = [bills[n] for n in (0, 1, 3)]
    for bill, words in zip(drawn, charts(NOTE).values(), strict=True):
        first, *steps, last = map(number, re.findall(r": ([-−+\d,.]+)\. ", words))
        slack = 0.5 if bill.new > 5000 else 0.005
        assert (first, last) == pytest.approx((bill.old, bill.new), abs=slack)
        assert first + sum(steps) == pytest.approx(last, abs=slack * (2 + len(steps)))
    assert all(side.tag in NOTE.read_text("utf-8") for side in (diff.old, diff.new))


def test_an_inputs_effect_is_what_putting_it_back_would_do():
    old, new = example_with({}, "old.csv"), example_with({RETURN: 0.06, HV_RED: 0.585})
    cdcm.diff(old, new, out=NOTE)
    row = re.search(r"<tr><th>Rate of return.*", NOTE.read_text("utf-8"))[0]
    cells = re.findall(r"<td[^>]*>([^<]*)", row)
    now, back = (
        pricing.table("group_bills")["Domestic"]["Average £/customer"]
        for pricing in (cdcm.price(new), cdcm.price(new).with_inputs({RETURN: 0.042}))
    )
    assert cells[:2] == ["4.20%", "6.00%"]
    assert number(cells[2]) == pytest.approx(now - back, abs=0.05)


def test_its_first_sheet_stands_alone_with_a_warning_on_it(tmp_path):
    cdcm.diff(*map(data, PAIRS[0]), new_rules="cdcm2018", out=NOTE)
    text = NOTE.read_text("utf-8")
    first_sheet = text.partition('<h2 class="new-page">')[0]
    assert "0.08 is not used" in first_sheet
    assert (printed_pages(first_sheet, tmp_path), printed_pages(text, tmp_path) > 2) == (1, True)
    assert_tidy(measured(text, tmp_path))


def test_users_text_stays_text(tmp_path):
    old, new = (example_with({COMPANY: MARKUP, RETURN: x}, f"at-{x}.csv") for x in (0.04, 0.05))
    cdcm.diff(old, new, out=NOTE)
    found = measured(NOTE.read_text("utf-8"), tmp_path)
    assert found["title"] == "How distribution charges change from at-0.04 to at-0.05"
    assert_tidy(found)


def test_with_no_change_or_no_inputs_it_says_so():
    cdcm.diff("dcp227", "dcp227", out=NOTE)
    assert answer(NOTE)[0].startswith("No price changes")
    cdcm.diff(data("schedules/SEPD-2026-27.xlsx"), data("schedules/SEPD-2027-28.xlsx"), out=NOTE)
    assert "Fixed charge p/MPAN/day from 5.28 to 11.04" in answer(NOTE)[0]
    assert "The causes cannot be given" in answer(NOTE)[-1]
    cdcm.diff(data("2022-01/SSEN-SEPD.yml"), data("schedules/SEPD-2022-23.xlsx"), out=NOTE)
    annexes = "Of the adders and residuals, 69 agree and 3 differ."
    assert answer(NOTE) == [f"395 prices agree and 3 differ. {annexes}"]


@pytest.mark.parametrize(
    ("old", "new", "first"),
    [
        ("2018-02/WPD-WestM.yml", "2020-02/WPD-WestM.yml", None),
        ("2021-02/ENWL.yml", "2022-01/ENWL.yml", None),
        ("2021-02/UKPN-LPN.yml", "2022-charged/UKPN-LPN.yml", "1098"),
    ],
)
def test_no_key_input_is_an_artefact_and_an_adder_is_one(old, new, first):
    diff = cdcm.diff(data(old), data(new), out=NOTE)
    table = NOTE.read_text("utf-8").partition("mattered most")[2].partition("</table>")[0]
    rows = [re.findall(r"<td[^>]*>([^<]*)", row) for row in table.split("<tr>")[2:]]
    assert len(rows) == 6
    assert all(abs(number(row[3])) < 0.1 * diff.bills[1].new for row in rows)
    if first:
        assert first in table.split("<tr>")[2]


def test_the_target_is_split_by_its_items():
    moves = {"Fast money": 30, "Depreciation": -8, "Return": 1}
    was = figures(rules="cdcm2027")
    changes = {key: was[key] + x for row, x in moves.items() for key in [(1001, row, "Value")]}
    old, new = (
        example_with(x, name, "cdcm2027") for x, name in (({}, "a.csv"), (changes, "b.csv"))
    )
    diff = cdcm.diff(old, new, out=NOTE)
    assert [each.item for each in diff.target_items] == list(moves)
    shares = [each.change / diff.target.change for each in diff.target_items]
    assert shares == pytest.approx([x / 23 for x in moves.values()])
    assert "Its largest move is in Fast money" in " ".join(answer(NOTE))
    assert "Target: Depreciation: −" in next(iter(charts(NOTE).values()))


def test_a_surplus_that_becomes_a_shortfall_leads_and_saving_is_no_cause(tmp_path):
    sepd, rules = data("fitted/SEPD-2027-28.csv"), "cdcm2027"
    money = 1001, "Fast money", "Value"
    dearer = figures(sepd, rules)
    dearer[money] += 150
    book = cdcm.build(saved("dearer.csv", as_csv(dearer)), rules=rules).resolve()
    (resaved,) = resaved_by_libreoffice([book], tmp_path / "office")
    diff = cdcm.diff(sepd, resaved, out=NOTE)
    assert [cause.name for cause in diff.causes] == ["target revenue"]
    assert diff.residual.change == pytest.approx(diff.target.change)
    assert re.search("turns from a surplus of £.* to a shortfall of £.* jump", answer(NOTE)[0])
    assert "<td>none</td>" not in Path(NOTE).read_text("utf-8")
