"""Runs what the manual shows, and keeps what is generated from going stale."""

import doctest
import os
import re
import shlex
import shutil
import textwrap
from functools import cache

import pytest

import cdcm
from builder.inputs.overrides import replace_inputs
from cdcm import amend
from tests import generated
from tests.amend_reference import TOPICS
from tests.support.books import formula_cells, parts_of
from tests.support.manual import blocks, file_on
from tests.support.models import DOMESTIC, address, outcome, saved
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
                found = (ran.err + ran.out).replace(f"output{os.sep}", "output/")
                is_quiet = not wanted.startswith(("warning: ", "note: "))
                assert (ran.status < 2, not ran.err) == (True, is_quiet), (command, ran.err)
                assert doctest.OutputChecker().check_output(wanted, found, doctest.ELLIPSIS), found


def test_the_tutorials_amendment_corrects_the_red_band_only():
    saved("red_only.py", file_on("working-groups.md", "red_only.py"))
    old, new = (cdcm.price(rules=rules) for rules in ("dcp227", "dcp227+./red_only.py"))
    factor = old.table("correction")[DOMESTIC]["Ratio"]
    for band, scale in (("Red or black", 1), ("Amber or yellow", factor), ("Green", factor)):
        was, now = (side.table(2410)[f"{DOMESTIC}, {band}"]["HV"] for side in (old, new))
        assert now == pytest.approx(was / scale)


def test_the_tariff_that_the_manual_adds_is_priced_like_its_twin_until_it_has_its_own_family():
    parted, new, like = file_on("working-groups.md", "ev.py"), "Domestic EV", "Domestic Aggregated"
    own = {(1041, new, "Load factor"): 0.3, (1053, new, "MPANs"): 10_000}
    own |= {(1053, new, f"Rate {n} units (MWh)"): 10_000 * n for n in (1, 2, 3)}
    for name, text in (("parted.py", parted), ("joined.py", parted.replace(", family=NEW", ""))):
        prices = cdcm.price(rules=f"cdcm2027+./{saved(name, text)}", inputs=own).prices
        for start in ("", "LDNO LV: ", "LDNO HV: "):
            assert (prices[start + new] == prices[start + like]) == (name == "joined.py")


def test_the_room_for_a_surplus_runs_out_just_at_the_highest_scaling_that_works():
    scaling, file = (1021, "", ""), data("stress/case-29.yml")
    base = cdcm.price(file, rules="cdcm2027", inputs={scaling: 0.5})
    rooms = [
        min(
            replace_inputs(outcome(data("stress/case-31.yml"), "cdcm2027"), {scaling: x})[
                "surplus_room"
            ]
        )
        for x in (0.6967, 0.6968)
    ]
    assert rooms[0] >= 0 > rooms[1]
    assert base.sweep({scaling: [0.6967, 0.6968]}).ok.tolist() == [True, False]


def test_the_readme_shows_a_real_rule_beside_its_real_formula(book):
    shown = dict(blocks(ROOT / "README.md"))
    assert shown["python"] in (ROOT / "rules/amendments/dcp227.py").read_text("utf-8")
    at = address((2410, f"{DOMESTIC}, Red or black", "HV"))
    assert shown["text"].startswith(f"{at}    ={formula_cells(book)[at][0]} ")


def test_the_readmes_command_for_each_user_works_in_a_fresh_copy(run):
    shutil.copytree(ROOT / "output", "output")
    commands = re.findall(
        r"`python run.py ([a-z][^`]*)` \|", (ROOT / "README.md").read_text("utf-8")
    )
    assert [run(*command.split())[::2] for command in commands] == [(0, "")] * 3


def test_the_household_bills_of_2022_are_as_the_manual_says():
    for folder, said in (("2022-01", "£99, up 8.8%"), ("2022-charged", "£133, up 46.1%")):
        bill = cdcm.diff(data("2021-02/SSEN-SEPD.yml"), data(f"{folder}/SSEN-SEPD.yml")).bills[0]
        assert f"£{bill.new:.0f}, up {bill.new / bill.old - 1:.1%}" == said
        assert said in (ROOT / "docs/evidence.md").read_text("utf-8")


def test_every_name_for_amendments_is_explained_and_is_in_its_example():
    explained = [(name, topic) for topic in TOPICS for name in topic.meanings]
    assert sorted(name for name, _ in explained) == sorted(amend.__all__)
    for name, topic in explained:
        assert re.search(rf"\b{name}\b", topic.amendment.partition("amendment =")[2]), name


def test_the_step_that_the_architecture_page_adds():
    step = textwrap.dedent(dict(blocks(ROOT / "docs" / "architecture.md"))["python"])
    start = "from cdcm.amend import *\namendment = Amendment('A step.')\ntable = amendment.table\n"
    pricing = cdcm.price(rules=str(saved("step.py", start + step)))
    units = pricing.table("units")[DOMESTIC]["MWh/year"]
    assert pricing.table(2306)[DOMESTIC]["kW"] == pytest.approx(units / 8.76)


@cache
def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_tags_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert all((page.parent / image).exists() for image in re.findall(r'src="([^"]+)"', text))
    for target, anchor in set(re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors_of(linked), anchor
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
    old, new = parts_of(ROOT / "output" / fresh.name), parts_of(fresh)
    stale = [name for name in old | new if old.get(name) != new.get(name)]
    assert stale == [], "run: python run.py refresh"
