"""The study against the 2015 paper that it replaces."""

import re
from pathlib import Path

import openpyxl
import pytest

import cdcm
from cdcm._data.data_file import DataFile
from cdcm._data.rule_choice import Choice, parse_rules
from cdcm._movement.areas import areas_of
from cdcm._movement.sides import sides_of_rules
from cdcm._pages.dcp227.commentary import about, features
from cdcm._pages.dcp227.ladders import Ladder, band_bars
from cdcm._pages.dcp227.profiles import profiles_in, unit_rate
from rules.steps import coincidence as steps
from tests.support.books import worksheet
from tests.support.models import BUSINESS, DOMESTIC, RATE_1, UNITS, example_with, figures
from tests.support.shared import data, expected


@pytest.fixture(scope="module")
def areas():
    choices = [Choice(parse_rules(name), []) for name in ("dcp179", "dcp227")]
    files = sorted(data("2015-03").glob("*.yml"))
    found = areas_of([sides_of_rules(DataFile(file), choices) for file in files])
    return {file.stem: area for file, area in zip(files, found, strict=True)}


@pytest.fixture(scope="module")
def profiles(areas):
    return {(name, p.tariff): p for name, area in areas.items() for p in profiles_in(area)}


def test_every_figure_that_the_paper_draws(profiles):
    rows = expected("paper-figures.csv")
    assert len(rows) == len(profiles) == 28
    for row in rows:
        dataset, profile = row["dataset"], profiles[Path(row["dataset"]).stem, row["tariff"]]
        ours = {f"unadjusted_{level.name.lower()}": level.unadjusted for level in profile.levels}
        for band, (share, load) in profile.bands.items():
            ours |= {f"time_{band.lower()}": share, f"load_{band.lower()}": load}
        ours["peak_band_coefficient"] = profile.steps[steps.RED_BAND]
        ours["load_coefficient"] = profile.steps[steps.SYSTEM_PEAK]
        ours["inverse_load_factor"] = profile.steps[steps.OWN_PEAK]
        is_scottish = dataset.endswith(("SPD.yml", "SHEPD.yml"))
        assert ("unadjusted_bsp" not in ours) == is_scottish
        if is_scottish and row["unadjusted_bsp"]:
            undrawn = cdcm.price(data(dataset)).table(4203)["132kV/EHV"]
            ours["unadjusted_bsp"] = undrawn[row["tariff"]]
        theirs = {k: float(v) for k, v in row.items() if v and k not in ("dataset", "tariff")}
        assert ours == pytest.approx(theirs, abs=1e-8)


def test_the_ratios_in_the_papers_text(profiles):
    business = {area: p.steps for (area, tariff), p in profiles.items() if tariff == BUSINESS}
    at_peak = {area: round(found[steps.SYSTEM_PEAK], 3) for area, found in business.items()}
    assert at_peak.pop("UKPN-SPN") == 1.167
    assert (min(at_peak.values()), max(at_peak.values())) == (1.307, 1.955)
    amber = [round(business[a][steps.AMBER_TO_RED], 3) for a in ("WPD-SWales", "SSEPD-SEPD")]
    assert amber == [1.427, 1.448]


def test_the_commentary_picks_out_what_the_paper_does(profiles):
    def areas(feature, tariff=BUSINESS):
        return {
            a.split("-")[-1]
            for (a, t), p in profiles.items()
            if t == tariff and feature in features(p)
        }

    assert areas("correction below 1") == {"LPN", "SPN"}
    assert areas("red below average") == {"SWales"}
    assert areas("red above amber") == {"LPN"}
    assert areas("nearly all red") == areas("nearly all red", DOMESTIC) == {"EPN", "LPN", "SPN"}
    assert areas("opposite directions") >= {"SPD", "SWest"}
    assert areas("possible overcharging") == {"SWales", "SEPD", "SWest", "Northeast", "Yorkshire"}
    assert not areas("possible overcharging", DOMESTIC)
    assert "only extends" in features(profiles["WPD-SWales", BUSINESS])["possible overcharging"]


def test_a_least_share_is_never_rounded_up(profiles):
    assert "at least 86% " in features(profiles["UKPN-LPN", BUSINESS])["nearly all red"]


def test_why_a_rate_rises_though_its_basis_falls(areas, profiles):
    said = {key: about(areas[key[0]], profile) for key, profile in profiles.items()}
    assert [key for key, text in said.items() if "rises though" in text] == [("SPEN-SPD", BUSINESS)]
    why = said["SPEN-SPD", BUSINESS].partition("rises though")[2]
    assert "matching adds" in why
    assert "up at GSP level" in why
    parts = map(float, re.findall(r"\d\.\d{3}", why))
    assert sum(parts) == pytest.approx(unit_rate(areas["SPEN-SPD"], BUSINESS).change, abs=0.0011)


def test_the_report_tabulates_peaking_and_carries_the_warnings_about_adders():
    page, book = cdcm.impact(sorted(data("2015-03").glob("*.yml")))
    text, sources = page.read_text("utf-8"), worksheet(book, "Sources").values
    assert text.count("Peaking probabilities:") == 14
    about_adders = [row[0] for row in sources if ": table 1098" in str(row[0])]
    assert len(set(re.findall(r"([\w-]+)\.yml", str(about_adders)))) == 6
    assert re.search("In ([^,]+, ){4}[^,]+ and [^,]+, table 1098 has figures that no price", text)


def test_the_figures_are_to_scale(profiles):
    profile = profiles["SSEPD-SEPD", DOMESTIC]
    ladder = Ladder(profile)
    assert ladder.x(4) - ladder.x(2) == pytest.approx(ladder.x(2) - ladder.x(1), abs=0.2)
    bars, average = band_bars(profile, 1000, 1000)
    assert sum(bar.width * bar.height for bar in bars) == pytest.approx(1000 * average, rel=1e-3)


def test_the_workbook_has_each_sides_prices_and_native_charts():
    page, path = cdcm.impact()
    workbook = openpyxl.load_workbook(path)
    rows = [row for row in workbook["Prices"].values if isinstance(row[3], float | int)]
    for n, rules in ((3, "dcp179"), (4, "dcp227")):
        prices = cdcm.price(rules=rules).prices
        assert {row[1:3]: row[n] for row in rows} == {
            (t, c): p[c] for t, p in prices.items() for c in p
        }
        assert cdcm.revision_tag(rules) in page.read_text("utf-8")
    assert len(workbook["Who pays"]._charts) == 6


@pytest.mark.parametrize(("before", "after"), [("dcp227", "cdcm2018"), ("cdcm2018", "dcp179")])
def test_any_two_rule_sets(before, after):
    text = cdcm.impact(before=before, after=after)[0].read_text("utf-8")
    assert "Exceeded capacity charge" in text
    assert "no RP charge" in text
    assert 'class="ladder"' not in text


def test_the_answer_is_in_pounds_per_customer():
    old, new = (cdcm.price(rules=r).prices[DOMESTIC] for r in ("dcp179", "dcp227"))
    fixed = "Fixed charge p/MPAN/day"
    kwh = 1000 * figures()[UNITS] / figures()[1053, DOMESTIC, "MPANs"]
    saving = ((old[RATE_1] - new[RATE_1]) * kwh + (old[fixed] - new[fixed]) * 365) / 100
    assert f"pay £{saving:.2f} less a year" in cdcm.impact()[0].read_text("utf-8")


def test_a_tariff_with_no_units_and_a_file_with_errors(run):
    unused = {key: 0 for key in figures() if key[0] == 1053 and key[1].endswith(BUSINESS)}
    ran = run("impact", example_with(unused, "a.csv"), example_with({UNITS: -1}, "b.csv"))
    text = Path(ran.out.split()[0]).read_text("utf-8")
    assert ran.status == 2
    assert "nothing to draw" in text
    assert re.search("is left out of every figure. In table 1053 .* found -1", text)
    assert not re.search(r"\b(nan|inf)\b", text)


def test_an_empty_list_of_files_is_not_taken_for_the_example():
    with pytest.raises(cdcm.Error, match="empty"):
        cdcm.impact([])


def test_a_file_that_has_only_one_sides_table_1001_serves_both():
    page, _ = cdcm.impact(example_with({}), before="dcp227", after="cdcm2018")
    assert "laid out for only one side of dcp249" in page.read_text("utf-8")
