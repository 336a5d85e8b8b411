"""The builder from end to end, on the toy."""

import pytest

from builder.binding.model import model_of
from builder.binding.wording import words_of
from builder.diff.input_changes import InputChange, changed_inputs, inputs_of
from builder.diff.table_changes import changed_tables
from builder.errors import RuleError
from builder.files.xlsx.book import open_book
from builder.inputs.checking import check_inputs
from builder.inputs.input_file import InputFile
from builder.inputs.overrides import replace_and_check_inputs
from builder.language import Amendment, Axis
from builder.language.rule_sets import RuleSet, typed_rules
from builder.tracing.starting_cell import cell_named
from builder.tracing.tracer import Tracer
from builder.verifying.inspection import Inspection
from builder.verifying.verifier import Verifier
from builder.workbook.description import describe
from builder.workbook.notes_sheet import UsersWork
from builder.workbook.writer import model_workbook
from tests.builder.bakery import BAKERY, BAKES
from tests.support.books import formula_cells

pytestmark = pytest.mark.quick


def amended(amendment):
    return RuleSet(BAKERY, (("trial", amendment),))


def baked(rules="plain", against=None, path=None):
    model = model_of(typed_rules(BAKERY, rules), against and typed_rules(BAKERY, against))
    return check_inputs(InputFile(BAKERY, path).source_for(model), model).outcome


def written(path, rules="plain"):
    path.write_bytes(model_workbook(baked(rules), [], UsersWork()))
    return path


def test_one_rule_gives_values_words_a_formula_and_links(tmp_path):
    outcome = baked()
    cost = outcome.model.table("cost")
    assert outcome["price"] == [1.01, 0.2, 1.5]
    assert words_of(cost).lines() == [
        "= recipe [1001] × stock price [1002], added up over ingredients"
    ]
    assert [source.number for source in cost.sources] == [1001, 1002]
    formulas = [formula for formula, _ in formula_cells(written(tmp_path / "a.xlsx")).values()]
    assert "SUMPRODUCT(Input!B16:C16,Input!B$25:C$25)" in formulas


def test_a_check_reports_the_row_to_look_at():
    outcome = replace_and_check_inputs(baked(), {(1001, "Bun", "Flour"): 0})
    assert list(map(str, outcome.problems())) == [
        'warning: example: table 1001, row "Bun": costs 0.'
    ]
    assert outcome["master_check"] == ["WARNING: see Checks"]


def test_verify_trace_and_diff(tmp_path):
    book = written(tmp_path / "b.xlsx", "tax")
    inspection = Inspection(open_book(book), BAKERY)
    assert Verifier(inspection).verification().sound
    trace = Tracer(inspection).trace(cell_named("cost, Cake", inspection), 1, False)
    assert trace.root.paragraph == "The cookbook, paragraph 1"
    assert trace.root.children[0].column == "Sugar"
    old, new = (
        baked(),
        replace_and_check_inputs(baked("tax", path=book), {(1001, "Bun", "Flour"): 0.2}),
    )
    (change,) = changed_tables(describe(old.model), describe(new.model))
    assert (change.table, [f.rows for f in change.formulas]) == (2002, [["Cake"], ["Loaf", "Bun"]])
    assert new["price"][2] - old["price"][2] == pytest.approx(0.3)
    assert changed_inputs(inputs_of(old), inputs_of(new)) == [
        InputChange(1001, "Bun", "Flour", 0.1, 0.2)
    ]


def test_a_comparison_shares_the_tables_that_do_not_differ():
    outcome = baked("tax", "plain")
    assert [name for name in outcome.model.tables if name.endswith("_before")] == ["price_before"]
    assert outcome["rise"] == pytest.approx([0, 0, 0.3])


def test_revising_an_axis_reaches_every_table_and_moves_the_tag():
    amendment = Amendment("Scones.")
    amendment.revise(BAKES)(lambda bakes: [*bakes, "Scone"])
    model = model_of(amended(amendment))
    assert model.table("takings").rows.labels[-1] == "Scone"
    assert model.tag != model_of(RuleSet(BAKERY, ())).tag


def test_a_table_that_is_still_used_cannot_be_removed():
    amendment = Amendment("No costs.")
    amendment.remove("cost")
    with pytest.raises(RuleError, match=r'table 2002 \(price\): there is no table "cost"'):
        model_of(amended(amendment))


@pytest.mark.parametrize(
    ("number", "rows", "message"),
    [
        (2002, BAKES, "2002 is taken"),
        (9000, BAKES, "its number must be from"),
        (2004, "", "axes do not line up"),
        (2004, Axis("days", ["Monday", "Monday"]), "on an axis twice"),
    ],
)
def test_mistakes_are_refused_when_the_model_is_put_together(number, rows, message):
    amendment = Amendment("A mistake.")

    @amendment.table(number, "Extra", rows=rows)
    def extra(cost):
        return cost + 1

    with pytest.raises(RuleError, match=rf"table {number} \(extra\): .*{message}"):
        model_of(amended(amendment))
