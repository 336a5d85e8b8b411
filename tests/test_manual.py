"""Runs what the manual shows, and keeps what is generated from going stale."""

import doctest
import os
import re
import runpy
import shlex
import textwrap

import pytest

import cdcm
from tests import generated
from tests.support.books import parts_of
from tests.support.manual import blocks, file_on
from tests.support.models import DOMESTIC, saved
from tests.support.shared import ROOT, data

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"console", "pycon"} & dict(blocks(page)).keys()],
    ids=lambda p: p.name,
)
def test_commands_and_code_give_what_the_page_shows(run, page):
    for language, text in blocks(page):
        if named := re.match(r"# (\w+\.(?:py|csv))\n", text):
            saved(named[1], text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif language == "console":
            for command, wanted in re.findall(r"(?m)^\$ cdcm (.*)\n((?:[^$].*\n)*)", text):
                ran = run(*shlex.split(command))
                found = ran.out.replace(f"output{os.sep}", "output/")
                assert (ran.status < 2, ran.err) == (True, ""), command
                assert doctest.OutputChecker().check_output(wanted, found, doctest.ELLIPSIS), found


def test_the_tutorials_amendment_corrects_the_red_band_only():
    saved("red_only.py", file_on("working-groups.md", "red_only.py"))
    old, new = (cdcm.price(rules=rules) for rules in ("dcp227", "dcp227+./red_only.py"))
    factor = old.table("correction")[DOMESTIC]["Ratio"]
    for band, scale in (("Red or black", 1), ("Amber or yellow", factor), ("Green", factor)):
        was, now = (side.table(2410)[f"{DOMESTIC}, {band}"]["HV"] for side in (old, new))
        assert now == pytest.approx(was / scale)


def test_the_tariff_that_the_manual_adds_is_priced_like_its_twin_with_its_ldno_rows():
    rules = f"cdcm2027+./{saved('ev.py', file_on('working-groups.md', 'ev.py'))}"
    prices = cdcm.price(rules=rules).prices
    for start in ("", "LDNO LV: ", "LDNO HV: "):
        assert prices[f"{start}Domestic EV"] == prices[f"{start}Domestic Aggregated"]


def test_the_search_for_the_highest_scaling_that_lets_a_surplus_be_priced():
    search = runpy.run_path(str(saved("scaling.py", file_on("forecasts.md", "scaling.py"))))
    assert search["highest_scaling"](None) == 100
    assert search["highest_scaling"](data("stress/case-29.yml")) == 69


def test_the_step_that_the_architecture_page_adds():
    step = textwrap.dedent(dict(blocks(ROOT / "docs" / "architecture.md"))["python"])
    start = "from cdcm.amend import *\namendment = Amendment('A step.')\ntable = amendment.table\n"
    pricing = cdcm.price(rules=str(saved("step.py", start + step)))
    units = pricing.table("units")[DOMESTIC]["MWh/year"]
    assert pricing.table(2306)[DOMESTIC]["kW"] == pytest.approx(units / 8.76)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_tags_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert all((page.parent / image).exists() for image in re.findall(r'src="([^"]+)"', text))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target).read_text("utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert set(re.findall(r"\br[0-9a-f]{8}\b", text)) <= set(
        map(cdcm.revision_tag, generated.EXAMPLES)
    )


def test_generated_pages_are_not_stale():
    for page, text in generated.pages():
        assert page.read_text(encoding="utf-8") == text, "run: python run.py refresh"


@pytest.mark.parametrize("rules", generated.EXAMPLES)
def test_the_committed_workbooks_are_not_stale(rules):
    """Unpacked, since zlib's bytes may differ between machines."""
    fresh = cdcm.build(rules=rules)
    assert parts_of(ROOT / "output" / fresh.name) == parts_of(fresh), "run: python run.py refresh"
