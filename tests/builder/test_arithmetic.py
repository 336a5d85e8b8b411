"""A formula's value and its spelling must mean the same."""

import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builder.binding.model import model_of
from builder.calculation.arithmetic import spreadsheet_round
from builder.inputs.built_in import example_source
from builder.inputs.checking import UnsoundInputsError, check_inputs
from builder.language import Amendment, greater, lesser, ratio, total, when
from builder.language.rule_sets import RuleSet
from builder.workbook.notes_sheet import UsersWork
from builder.workbook.writer import model_workbook
from tests.builder.bakery import BAKERY, BAKES
from tests.support.books import formula_cells, stored
from tests.support.engines import by_ironcalc, disagreements
from tests.support.models import saved

pytestmark = pytest.mark.quick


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
    lambda a, b: a**2 / (abs(b) + 1),
    lambda a, b: when(a > b + 0.123, a, -2 * b),
    lambda a, b: when(a > 0.123, b > 0.123, 0),
    lambda a, b: greater(a > 0.123, b) + ((a > 0.321) == 1),
]


def outcome_with(expression):
    """The toy's outcome with this expression in it, and its sum."""
    amendment = Amendment("Anything.")

    @amendment.table(2009, "Anything", rows=BAKES)
    def anything(cost, price, recipe):
        return expression(cost, price["Each"], recipe["Sugar"])

    @amendment.table(2010, "All of it")
    def added(anything):
        return total(anything, over=BAKES) + total(anything * (anything > 0.321), over=BAKES)

    model = model_of(RuleSet(BAKERY, (("any", amendment),)))
    return check_inputs(example_source(model), model).outcome


def calculated(expression):
    return saved("any.xlsx", model_workbook(outcome_with(expression), [], UsersWork()))


@settings(max_examples=60)
@given(
    st.recursive(
        st.integers(0, 2),
        lambda inner: st.tuples(st.sampled_from(OPERATORS), inner, inner),
        max_leaves=8,
    )
)
def test_another_engine_gets_the_same_from_any_expression(tree):
    def built(node, leaves):
        if isinstance(node, int):
            return leaves[node]
        return node[0](*(built(operand, leaves) for operand in node[1:]))

    book = calculated(lambda *leaves: built(tree, leaves))
    assert disagreements(stored(book), by_ironcalc(book, stored(book))) == {}


def test_a_minus_sign_is_bracketed():
    """By its spelling, since IronCalc itself loses brackets that follow a minus sign."""
    book = calculated(lambda a, *_: -(a**2) - (-a) ** -2)
    assert "-(B10^2)-(-B10)^(-2)" in [formula for formula, _ in formula_cells(book).values()]


def test_a_figure_that_overflows_is_stored_as_an_error_value():
    """A new year's workbook is written even if its inputs cannot yet be priced."""
    with pytest.raises(UnsoundInputsError, match="overflows") as refusal:
        outcome_with(lambda cost, *_: cost * 1e308 * 1e308)
    book = saved("any.xlsx", model_workbook(refusal.value.outcome, [], UsersWork()))
    cells = formula_cells(book).values()
    assert {value for formula, value in cells if "308" in formula} == {"#VALUE!"}
