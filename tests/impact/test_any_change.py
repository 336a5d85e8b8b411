"""The study of a change other than DCP 227, and of one year against the next."""

import shutil
from pathlib import Path

import pytest

import cdcm
from tests.support.books import worksheet
from tests.support.browser import assert_tidy, measured
from tests.support.models import BASE_REVENUE, COMPANY, all_the_way_revenue, example_with
from tests.support.pages import answer
from tests.support.shared import data


def test_it_leads_with_the_largest_movers_in_all_the_areas():
    files = sorted(data("2017-02").glob("*.yml"))
    page, _ = cdcm.impact(files, before="dcp227", after="dcp227+dcp228")
    old, new = (
        sum(all_the_way_revenue(file, rules, "HV sites") for file in files)
        for rules in ("dcp227", "dcp227+dcp228")
    )
    first, second, *rest = answer(page)
    assert first.startswith("Domestic customers pay £109.8m less")
    assert second == (
        f"HV sites pay £{(new - old) / 1e6:.1f}m more a year (+{new / old - 1:.1%}) "
        "in all: more in 14 areas."
    )
    assert any(sentence.startswith("Total revenue is unchanged") for sentence in rest)
    assert "unrestricted tariffs" not in page.read_text("utf-8")


def test_a_year_in_which_tariffs_are_split_agrees_with_each_areas_diff(tmp_path):
    old, new = (sorted(data(year).glob("SS*.yml")) for year in ("2021-02", "2022-charged"))
    page, book = cdcm.impact(old, after_data=reversed(new))
    rise = 0
    for earlier, later in zip(old, new, strict=True):
        customers = cdcm.price(later).table("group_bills")["HV sites"]["Customers"]
        rise += customers * next(
            b.change for b in cdcm.diff(earlier, later).bills if b.tariff == "HV sites"
        )
    # A diff's average bill takes in the customers of LDNOs, whom the paper shows apart.
    rows = [r for r in worksheet(book, "Bills").values if "HV Site Sp" in str(r[1])]
    assert sum(row[8] for row in rows) == pytest.approx(rise)
    assert "HV Site Specific Band" in str(list(worksheet(book, "Who pays").values))
    assert page.name == "impact-2021-22-to-2022-23.html"
    assert cdcm.revision_tag("cdcm2021") in page.read_text("utf-8")
    assert_tidy(measured(page.read_text("utf-8"), tmp_path))


def test_each_side_takes_the_rules_of_its_year_and_files_pair_by_initials():
    page, _ = cdcm.impact(data("2015-03/SSEPD-SEPD.yml"), after_data=data("2017-02/SSEN-SEPD.yml"))
    assert f"dcp179, {cdcm.revision_tag('dcp179')}" in page.read_text("utf-8")


def test_files_pair_by_name_or_else_company_and_any_left_over_is_named(run):
    Path("new").mkdir()
    old = [example_with({COMPANY: name}, f"{name}.csv") for name in ("North", "South", "West")]
    example_with({COMPANY: "Renamed", BASE_REVENUE: 4e8}, "new/north.csv")
    example_with({COMPANY: "SOUTH plc"}, "new/other.csv")
    ran = run("impact", *old, "--after-data", "new/*.csv")
    assert ran.status == 2
    assert "error: West.csv: no one file after --after-data" in ran.err
    page = Path(ran.out.split()[0])
    assert "West is left out of every figure" in page.read_text("utf-8")
    assert answer(page)[0].endswith("more in 1 area and the same in 1 area.")


def test_two_files_that_could_each_be_the_partner_are_refused():
    old = example_with({}, "old.csv")
    with pytest.raises(cdcm.InputError, match=r"old\.csv: no one file"):
        cdcm.impact(old, after_data=[shutil.copy(old, name) for name in ("a.csv", "b.csv")])
    with pytest.raises(cdcm.Error, match="both sides"):
        cdcm.impact(after_data=old)


def test_advice_offers_only_flags_that_it_has(run):
    said = run("impact", example_with({}, rules="cdcm2022")).err
    assert "are cdcm2022: use --before cdcm2022, or auto. Or give each side" in said
    assert "--rules" not in said
    assert "--carry" not in said


@pytest.mark.parametrize(("before", "after"), [("cdcm2022", "cdcm2027"), ("dcp179", "cdcm2022")])
def test_rules_with_no_matching_rate(before, after):
    assert answer(cdcm.impact(before=before, after=after)[0])
