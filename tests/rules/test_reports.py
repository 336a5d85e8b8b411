"""The reports can move neither a tag nor a price."""

from dataclasses import replace

import pytest

import cdcm
from builder.binding.model import model_of
from builder.errors import RuleError
from builder.language.amendment import Reports
from builder.language.rule_sets import typed_rules
from rules.methodology import CDCM
from tests.support.amendments import replacing, rules_with
from tests.support.models import DOMESTIC, RATE_1, example_with, model

pytestmark = pytest.mark.quick


def with_reports(reports):
    return model_of(typed_rules(replace(CDCM, reports=reports), "dcp227"))


def test_one_more_table_moves_no_tag():
    reports = Reports()

    @reports.table(3899, "Twice the revenue", rows=model().tables["group_revenue"].definition.rows)
    def twice(group_revenue):
        return 2 * group_revenue

    built = with_reports(reports)
    assert (built.tag, built.by_number[3899].name) == (model().tag, "twice")


def test_it_cannot_touch_what_a_price_depends_on():
    reports = Reports()

    @reports.replace()
    def asset_cost(previous):
        return 2 * previous

    with pytest.raises(RuleError, match="no report may change it"):
        with_reports(reports)
    with pytest.raises(RuleError, match="cannot revise"):
        reports.revise(None)


def test_an_input_that_only_a_report_reads_is_no_difference():
    last = example_with({(1201, DOMESTIC, f"Current {RATE_1}"): 2.0}, "last.csv")
    diff = cdcm.diff(example_with({}), last)
    assert not diff.differs
    assert "table 1201" in diff.notes[0]


def test_it_gives_way_to_an_older_private_amendment_and_says_so():
    text = "@amendment.table(4503, 'Mine', rows=TARIFFS)\ndef mine(units):\n    return 2 * units\n"
    built = model(rules_with(text, "mine.py"))
    assert built.by_number[4503].name == "mine"
    assert "4130 (Volumes are plausible)" in built.notes[0]


def test_a_misspelt_table_is_refused():
    reports = Reports()

    @reports.replace()
    def group_revnue(previous):
        return 2 * previous

    with pytest.raises(RuleError, match=r'no such table to change\. Did you mean "group_revenue"'):
        with_reports(reports)


def test_a_number_that_is_taken_gets_a_suggestion_that_no_rule_set_uses():
    text = "@amendment.table(1020, 'Mine')\ndef mine():\n    return entry(Range())\n"
    with pytest.raises(RuleError, match=r"1020 is taken by .*\. Try 1024\."):
        model(rules_with(text))


@pytest.mark.parametrize(
    ("declared", "cause"), [("", "other inputs"), (", cause=OPERATING_COSTS", "operating costs")]
)
def test_a_new_input_has_the_cause_that_it_declares_whatever_its_number(declared, cause):
    text = f"@amendment.table(1024, 'Uplift'{declared})\n"
    text += "def uplift():\n    return entry(Range(), default=1)\n"
    rules = rules_with(text + replacing("previous * uplift", "previous, uplift"))
    old, new = (example_with({(1024, "Uplift", "Ratio"): x}, f"{x}.csv", rules) for x in (1, 2))
    assert [c.name for c in cdcm.diff(old, new, old_rules=rules, new_rules=rules).causes] == [cause]
