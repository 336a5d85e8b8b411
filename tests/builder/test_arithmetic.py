"""A formula's value and its spelling must mean the same."""

import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builder.audit.calculator import Calculator
from builder.files.xlsx import Book
from builder.inputs.loading import DataFile
from builder.language import Amendment, greater, lesser, ratio, when
from builder.model.operations import spreadsheet_round
from builder.model.rule_sets import RuleSet
from builder.workbook.layout import layout_of
from builder.workbook.writer import model_workbook
from tests.builder.bakery import BAKERY, BAKES


@pytest.mark.parametrize(
    ("number", "places", "wanted"),
    [
        (1.005, 2, 1.01),
        (-1.005, 2, -1.01),
        (2.5, 0, 3),
        (0.285, 2, 0.29),
        (2.675, 2, 2.68),
        (1.0049999999, 2, 1),
        (4.35 * 0.1, 2, 0.44),
        (-0.0004, 3, 0),
        (1250, -2, 1300),
    ],
)
def test_rounding_is_as_in_excel(number, places, wanted):
    assert repr(spreadsheet_round(number, places)) == repr(float(wanted))


@given(st.integers(-(10**7), 10**7), st.integers(1, 99))
def test_a_discounted_price_rounds_as_whole_numbers_would(thousandths, per_cent):
    size = (abs(thousandths) * per_cent + 50) // 100 / 1000
    wanted = size if thousandths > 0 else -size
    assert spreadsheet_round(thousandths / 1000 * (per_cent / 100), 3) == wanted


OPERATORS = [
    *(operator.add, operator.sub, operator.mul, ratio, greater, lesser),
    lambda a, b: -(a**2) - -b,
    lambda a, b: (-a) ** 2 / (abs(b) + 1),
    lambda a, b: when(a > b + 0.123, a, -2 * b),
]
trees = st.recursive(
    st.integers(0, 2),
    lambda inner: st.tuples(st.sampled_from(OPERATORS), inner, inner),
    max_leaves=8,
)


@settings(max_examples=40)
@given(trees)
def test_any_expression_is_spelt_so_that_it_calculates_to_its_value(tree):
    amendment = Amendment("Anything.")

    @amendment.table(2009, "Anything", rows=BAKES)
    def anything(cost, price, recipe):
        def built(node):
            leaves = cost, price, recipe["Sugar"]
            return leaves[node] if isinstance(node, int) else node[0](*map(built, node[1:]))

        return built(tree)

    outcome = DataFile(BAKERY, None).load(RuleSet(BAKERY, (("any", amendment),))).outcome
    calculator, table = Calculator(Book("", model_workbook(outcome))), outcome.model.table(2009)
    cells = [layout_of(outcome.model).address(table, cell) for cell in range(3)]
    assert list(map(calculator.recalculated, cells)) == pytest.approx(outcome["anything"])
