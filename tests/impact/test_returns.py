"""A DNO's return answers what was asked, and anything else that it changes is named."""

import re
from pathlib import Path

import pytest

import cdcm
from builder.files.cells import Address
from tests.stored.books import tables_in
from tests.support.amendments import HEAD
from tests.support.books import altered, stored
from tests.support.engines import recalculated
from tests.support.models import saved
from tests.support.pages import words
from tests.support.shared import data

BEFORE = "cdcm2022"


def asking():
    return f"{BEFORE}+{data('proposals/spare_capacity.py')}"


def answered(area, more=(), name="return.xlsx"):
    request = cdcm.build(data(f"2022-01/{area}.yml"), rules=asking(), carry=True, force=True)
    tables = tables_in(request)
    typed = dict.fromkeys(map(tables[1024].address, tables[1024].blocks[0].cells), 0.1)
    if more:
        (period,) = (n for n, x in enumerate(tables[1010].columns) if "period" in x.lower())
        typed[tables[1010].address(period)] = 45
    return request, recalculated(altered(request, typed), name)


def test_a_return_needs_no_sign_off_beyond_its_answer():
    request, book = answered("ENWL")
    master = Address("Input", 1, 0)
    assert (stored(request)[master][:2], stored(book)[master][:2]) == ("WA", "OK")
    assert cdcm.check(book, rules=asking()) == []
    assert cdcm.verify(book, rules=asking()).changed_tables == []


def test_another_table_that_changed_and_a_refused_area_are_named_at_the_top(run):
    _, book = answered("ENWL", more=True)
    empty, _ = answered("UKPN-LPN", name="other.xlsx")
    assert [problem.table for problem in cdcm.check(book, rules=asking())] == [1010]
    assert (
        "Changed since the request: table 1010."
        in run("verify", book, empty, "--rules", asking()).out
    )
    ran = run("impact", book, empty, "--before", BEFORE, "--after", asking())
    top = " ".join(words(Path(ran.out.split()[0])).split()).partition("Who pays more")[0]
    assert (
        "In Electricity North West, table 1010 (Financial and general assumptions) was changed"
        in top
    )
    assert re.search(
        "London Power Networks is left out of every figure. In table 1024 .* empty", top
    )
    assert (ran.status, "not used" in ran.err) == (2, False)


def test_an_empty_input_that_a_rule_divides_by_is_named():
    code = """
@amendment.table(1500, "Life", rows=ASSET_LEVELS)
def life():
    return entry(Range(0, 9))
@amendment.replace()
def asset_cost(previous, life):
    return previous / life
"""
    rules = f"{BEFORE}+./{saved('x.py', HEAD + code)}"
    lines = cdcm.extract(data("2022-01/ENWL.yml"), "a.csv", rules=rules).read_text("utf-8")
    file = saved("b.csv", re.sub(r"(?m)^(1500,(?!HV,).*),$", r"\1,2", lines))
    with pytest.raises(cdcm.InputError, match=r'table 1500, row "HV", .*it is empty'):
        cdcm.price(file, rules=rules)
