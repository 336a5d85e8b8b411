"""The impact study as a working group's paper: its title, redline and headline."""

import html
import re
from pathlib import Path

import pytest

import cdcm
from cdcm._movement.number_writing import round_pounds
from tests.support.amendments import HEAD, replacing
from tests.support.bills import paid
from tests.support.browser import assert_tidy, measured
from tests.support.manual import file_on
from tests.support.models import all_the_way_revenue, example_with, figures, saved
from tests.support.pages import answer, charts, words
from tests.support.shared import data


def paper(amendment, file=None, before="cdcm2022"):
    after = f"{before}+./{saved('mine.py', amendment)}"
    return cdcm.impact(file, before=before, after=after)[0]


def formulas(page, side):
    found = re.findall(rf"<b>{side}:</b> (.*?)</p>", page.read_text("utf-8"))
    return [html.unescape(text) for text in found]


def test_money_that_moves_within_a_group_leads_and_rounding_is_not_drawn(tmp_path):
    page = paper(file_on("working-groups.md", "half.py"), data("2022-01/SSEN-SEPD.yml"))
    text, (fixed, _, households, *groups, _) = page.read_text("utf-8"), answer(page)
    assert "<h1>Half of the domestic residual is recovered through unit rates</h1>" in text
    assert fixed.endswith("the fixed charge falls by 33.8%, from 12.00 to 7.95 p/MPAN/day.")
    assert "£7.54 less at low use (1,800 kWh)" in households
    assert "£2.54 more at high use (4,300 kWh)" in households
    # LDNOs' households use less than others, so a little moves between the two.
    assert sorted(sentence.split()[0] for sentence in groups) == ["Domestic", "LDNOs"]
    assert re.findall(r"(\w+): [-−+]", charts(page)["Change in £m, by group"]) == [
        x.split()[0] for x in groups
    ]
    assert "HV Site Specific" not in text
    assert formulas(page, "After")[0].startswith("residual [3511] ÷ 2")
    assert_tidy(measured(text, tmp_path))


def test_dcp_227_has_both_formulas_beside_its_paragraphs():
    page, _ = cdcm.impact()
    assert formulas(page, "Before") == ["load coefficient [2302]"]
    (inserted,) = formulas(page, "After")
    assert inserted.startswith("coincidence correction factor [2406] × peaking weight")
    assert "paragraphs 68, 69A(c), <del>72</del>" in page.read_text("utf-8")
    assert "For Domestic Unrestricted and Small Non Domestic Unrestricted:" in page.read_text(
        "utf-8"
    )


def test_households_are_those_of_the_workbook():
    was, now = (cdcm.price(rules=rules).table(4502) for rules in ("dcp179", "dcp227"))
    sentence = next(s for s in answer(cdcm.impact()[0]) if "household" in s)
    for row, use in zip(was, ("low", "medium", "high"), strict=True):
        saving = round(was[row]["Total £/year"], 2) - round(now[row]["Total £/year"], 2)
        assert f"£{saving:.2f} less at {use} use" in sentence


def test_a_cut_in_credits_is_a_rise_everywhere():
    cut = replacing("cases({GENERATION: previous / 4, OTHERWISE: previous})", name="unit_weight")
    page = paper(HEAD + cut)
    share = re.match(
        r"Generators pay .* more a year \((\+[\d.]+)%\), as their credits fall", answer(page)[0]
    )[1]
    assert f"Generation: {share}." in charts(page)["Change in per cent, by group"]
    assert f'<td class="up">{share}</td>' in page.read_text("utf-8")


def test_tariffs_and_tables_that_come_and_go_are_listed():
    text = cdcm.impact(before="cdcm2021", after="cdcm2022")[0].read_text("utf-8")
    assert re.search(r"Tariffs added.*<ins>Non-Domestic Aggregated No Residual; ", text)
    assert re.search(r"Tariffs removed.*<del>Non-Domestic Aggregated; ", text)
    assert "Table 3511. Residual (added)" in text
    assert "Matching rate (removed)" in text


def test_a_change_that_moves_nothing_has_no_table_of_zeros():
    page = paper(file_on("working-groups.md", "ev.py").replace(", split_from=LIKE", ""))
    assert answer(page) == ["No price moves, so no group of customers pays more or less."]
    assert "Nothing moves" in page.read_text("utf-8")


@pytest.mark.parametrize("places", [1, 2])
def test_coarser_prices_move_real_money(places):
    page = paper(HEAD + replacing(f"constants(lambda component: {places})", "", "places"))
    inputs = figures(rules="cdcm2022")
    before, after = (
        sum(
            paid(prices, {c: x or 0 for (n, row, c), x in inputs.items() if (n, row) == (1053, t)})
            for t, prices in cdcm.price(rules=rules).prices.items()
            if t.startswith("Domestic")
        )
        for rules in ("cdcm2022", "cdcm2022+./mine.py")
    )
    assert f"Domestic customers pay {round_pounds(abs(after - before))} " in words(page)
    assert "Nothing moves" not in words(page)


def test_a_change_of_rounding_alone_is_called_that():
    page = paper(HEAD + replacing("constants(lambda component: 4)", "", "places"))
    assert answer(page)[0].startswith(
        "No group of customers pays more or less, apart from rounding"
    )
    assert not charts(page)


@pytest.mark.parametrize("new", ["dcp227", "dcp227+dcp228"])
def test_diff_writes_the_same_paper_for_a_change_of_rules(new):
    file = example_with({})
    cdcm.diff("dcp179", new, data=file, out="paper.html")
    assert answer(Path("paper.html")) == answer(cdcm.impact(file, before="dcp179", after=new)[0])
    assert ("what each cause adds" in Path("paper.html").read_text("utf-8")) == ("+" in new)


def revising(tariffs):
    return (
        f"from dataclasses import replace\n{HEAD}amendment.revise(TARIFFS)(lambda all: {tariffs})"
    )


def test_a_charge_that_is_abolished_is_a_saving_for_those_who_paid_it():
    change = "replace(t, has_reactive_charge=False) if t.name.startswith('LV Site') else t"
    page = paper(revising(f"[{change} for t in all]"))
    was, now = (
        cdcm.price(rules=rules).table(4503)["LV sites"]
        for rules in ("cdcm2022", "cdcm2022+./mine.py")
    )
    saving = sum(
        sign * all_the_way_revenue(None, rules, "LV sites")
        for sign, rules in ((1, "cdcm2022"), (-1, "cdcm2022+./mine.py"))
    )
    assert answer(page)[0].startswith(f"LV sites pay £{round(saving, -3):,.0f} less")
    said = page.read_text("utf-8")
    assert said.count("it no longer has a reactive power charge") == 1
    assert ("are not rewritten" in said, "Before:" in said) == (True, False)
    bill = next(
        b for b in cdcm.diff("cdcm2022", "cdcm2022+./mine.py").bills if b.tariff == "LV sites"
    )
    assert (bill.old, bill.new) == pytest.approx([x["Average £/customer"] for x in (was, now)])


def test_rows_of_tariffs_that_an_amendment_removes_are_left_out_with_a_warning():
    fewer = revising("[t for t in all if 'no RP' not in t.name]")
    with pytest.warns(UserWarning, match="has no such row"):
        page = paper(fewer, data("2022-01/ENWL.yml"))
    assert "<del>LV Generation Site Specific no RP charge; " in page.read_text("utf-8")


def test_a_change_that_is_mainly_for_ldnos_says_what_they_pay():
    page = paper(HEAD + replacing("previous * 1.1", name="discount"))
    assert any(re.match("LDNOs pay £.* less a year", sentence) for sentence in answer(page))
