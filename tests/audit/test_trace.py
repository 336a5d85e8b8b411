import json
import re

import pytest
from openpyxl.formula import Tokenizer
from openpyxl.utils import rows_from_range

import cdcm
from builder.files.xlsx.book import open_book
from builder.tracing.tracer import Tracer
from builder.verifying.inspection import Inspection
from rules.methodology import CDCM
from tests.support.books import altered, formula_cells, resaved_by_openpyxl
from tests.support.models import DOMESTIC, HV_RED, PRICE, RATE_1, address, figures

pytestmark = pytest.mark.quick


def nodes(node):
    yield node
    for child in node.children:
        yield from nodes(child)


def references(formula, sheet):
    """By openpyxl's tokenizer, which owes nothing to ours."""
    for token in Tokenizer(f"={formula}").items:
        if token.subtype == "RANGE":
            named, _, area = token.value.replace("$", "").rpartition("!")
            prefix = named or (sheet if sheet.isalpha() else f"'{sheet}'")
            yield from (f"{prefix}!{cell}" for row in rows_from_range(area) for cell in row)


def test_the_precedents_of_every_cell_are_the_references_in_its_formula(book):
    opened = open_book(book)
    tracer = Tracer(Inspection(opened, CDCM))
    cells = formula_cells(book)
    assert len(cells) > 8000
    for at, (formula, _) in cells.items():
        root = tracer.trace(at, 0, dependents=False).root
        assert set(root.precedents) == set(references(formula, at.sheet)), at


def test_a_node_by_name_in_json(run, book):
    ran = run(
        "trace",
        book,
        "yardstick unit rate",
        DOMESTIC.lower(),
        "unit rate 1",
        "--format",
        "json",
        "--depth",
        1,
    )
    root = json.loads(ran.out)["root"]
    assert (root["table"], root["row"], root["unit"]) == (2902, DOMESTIC, "p/kWh")
    assert root["formula"].startswith("=SUMPRODUCT(")
    assert "unit rate weight [2901]" in root["words"]
    assert root["paragraph"] == "Schedule 16, paragraphs 67, 68, 69, 71"
    terms = [child["term"] for child in root["children"] if child["table"] == 2901]
    assert terms == sorted(terms, reverse=True)
    assert sum(terms) == pytest.approx(root["value"])


def test_full_depth_reaches_1069_through_69a_and_expands_each_cell_once(book):
    tree = list(nodes(cdcm.trace(book, "Tariffs!D9", depth=99).root))
    expanded = [node.address for node in tree if node.children]
    assert len(expanded) == len(set(expanded))
    assert not any(node.left_out for node in tree)
    assert any("69A" in (n.paragraph or "") and 1069 in {c.table for c in n.children} for n in tree)


def test_the_default_depth_fits_two_screens(book):
    assert 50 < len(str(cdcm.trace(book, "Tariffs!D9")).splitlines()) <= 100


def test_dependents_take_in_every_price_that_an_input_moves(book):
    key = 1037, "LDNO discount", "LDNO LV: LV user"
    base = cdcm.price()
    moved = base.with_inputs({key: figures()[key] / 2}).prices
    touched = cdcm.trace(book, str(address(key)), dependents=True).prices
    changed = {(t, c) for t, row in moved.items() for c in row if row[c] != base.prices[t][c]}
    assert changed <= {(tariff, c) for c, tariffs in touched.items() for tariff in tariffs}
    llfc = cdcm.trace(book, f"3701, {DOMESTIC}, Open LLFCs", dependents=True)
    assert llfc.prices == {}


def test_an_altered_cell_is_marked_and_not_given_the_rules_words(book):
    at = address((3602, DOMESTIC, RATE_1))
    trace = cdcm.trace(altered(book, {at: ("Aggreg!B10+0.925712", 2.156)}), "Tariffs!D9", depth=2)
    (node,) = trace.root.children
    assert (node.words, node.precedents) == (None, ["Aggreg!B10"])
    assert "!! ALTERED: formula changed" in str(trace)


def test_an_alteration_beyond_the_depth_is_still_announced(book):
    trace = cdcm.trace(altered(book, {address((2407, *HV_RED[1:])): 0.58}), "Tariffs!D9", depth=1)
    assert "1 altered cell" in trace.warnings[0]


def test_formulas_that_read_the_wrong_cells_are_named_in_the_workbooks_order(book):
    moved = resaved_by_openpyxl(book, lambda workbook: workbook["Multi"].insert_rows(40, 2))
    (warning,) = (text for text in cdcm.trace(moved, "Tariffs!D9").warnings if "altered" in text)
    named = re.findall(r"Multi!([A-Z]+)(\d+)", warning)
    assert len(named) > 3
    assert named == sorted(named, key=lambda cell: (int(cell[1]), cell[0]))


def test_a_file_with_no_stored_values(book):
    trace = cdcm.trace(resaved_by_openpyxl(book), ", ".join(map(str, PRICE)))
    assert trace.root.value == 2.156
    assert "stores no values" in trace.warnings[0]


def test_a_comparison_workbook():
    trace = cdcm.trace(
        cdcm.build(against="dcp179"), f"4304, {DOMESTIC}, Unit rate 1, Change", depth=2
    )
    assert trace.root.value == pytest.approx(2.156 - 2.244)
    assert {3602, 8602} <= {node.table for node in nodes(trace.root)}


@pytest.mark.parametrize(
    ("cell", "offer"),
    [
        ("Tarifs!D9", '"Tariffs"'),
        ("Tariffs!E9", "Tariffs!D9 (Domestic Unrestricted"),
        ("3701, Domestic Unrestrcted, Unit rate 1", f'"3701, {DOMESTIC}, {RATE_1}"'),
        ("Tarrifs, a, b", '"tariffs"'),
    ],
)
def test_a_wrong_address_or_name_gets_suggestions(run, book, cell, offer):
    ran = run("trace", book, cell)
    assert ran.status == 2
    assert offer.lower() in ran.err.lower()
