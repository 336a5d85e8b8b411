"""The route to a cell, table by table, and the whole method of a rule set."""

import re
from pathlib import Path

import pytest

import cdcm
from builder.binding.wording import words_of
from tests.support.amendments import HEAD, replacing
from tests.support.books import altered
from tests.support.browser import assert_tidy, measured
from tests.support.models import address, model, saved

NEWEST = "cdcm2027"
BANDED = "3701, LV Site Specific Band 2, Fixed charge"


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    return cdcm.build(rules=NEWEST, out=tmp_path_factory.mktemp("newest"))


def assert_links_land(text):
    assert set(re.findall(r'href="#(\w+)"', text)) <= set(re.findall(r'id="(\w+)"', text))


def test_the_route_has_each_table_once_and_ends_with_the_inputs(newest):
    route = cdcm.trace(newest, BANDED, by_table=True)
    numbers, kinds = [t.table for t in route.tables], [t.is_input for t in route.tables]
    assert (numbers[0], len(numbers)) == (3701, len(set(numbers)))
    assert kinds == sorted(kinds)
    assert {3511, 1001, 1053} <= set(numbers)
    assert len(str(route).splitlines()) <= 400
    assert next(t for t in route.tables if t.table == 3511).written_by == ["dcp361"]


def test_a_node_names_the_amendment_that_wrote_it_and_cites_only_what_we_have_seen(newest):
    text = str(cdcm.trace(newest, "3511, Domestic", depth=1))
    assert "dcp361" in text
    assert "paragraph" not in text.partition("├")[0]


def test_an_altered_cell_stays_marked_on_the_page(newest, tmp_path):
    at = address((3511, "LV Site Specific Band 2", "£/year"), model(NEWEST))
    cdcm.trace(altered(newest, {at: 5.0}), BANDED, out="trace.html")
    text = Path("trace.html").read_text("utf-8")
    assert re.search(rf'<p class="altered">{at} \(LV Site Specific Band 2', text)
    assert_links_land(text)
    assert_tidy(measured(text, tmp_path))


def test_the_method_has_every_table_as_all_amendments_leave_it(tmp_path):
    rules = f"{NEWEST}+./{saved('mine.py', HEAD + replacing('2 * previous'))}"
    cdcm.rules(rules, out="method.html")
    text = Path("method.html").read_text("utf-8")
    entries = dict(re.findall(r'(?s)id="table(\d+)">(.*?)</section>', text))
    assert set(map(int, entries)) == set(model(NEWEST).by_number)
    assert "pass-through charge" in entries["3513"]
    assert "mine.py" in entries["2105"]
    assert 'Used by <a href="#table3514"' in entries["3513"]
    assert 'href="#table3513"' in entries["3514"]
    assert_links_land(text)
    assert_tidy(measured(text, tmp_path))


def test_formulas_in_words_have_one_sign_for_division_and_no_twins():
    built = model(NEWEST)
    lines = [
        re.sub("“.*?”", "", line)
        for w in map(words_of, built.tables.values())
        for line in w.lines()
    ]
    assert [line for line in lines if " / " in line] == []
    (line,) = words_of(built.by_number[3515]).lines()
    assert "lowest charge for this cell [3513] and lowest charge for each term [3513]" in line
