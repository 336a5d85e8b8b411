"""An edition adds checks and reports, and can move neither a tag nor a price."""

from dataclasses import replace

import pytest

import cdcm
from builder.binding.model import model_of
from builder.errors import RuleError
from builder.language import Edition, Presentation
from builder.language.rule_sets import typed_rules
from rules.methodology import CDCM
from tests.support.amendments import rules_with
from tests.support.models import DOMESTIC, RATE_1, example_with, model


def with_edition(edition):
    return model_of(typed_rules(replace(CDCM, editions=[*CDCM.editions, edition]), "dcp227"))


def test_one_more_table_moves_no_tag():
    edition = Edition("A trial.", Presentation())

    @edition.table(3899, "Twice the revenue", rows=model().tables["group_revenue"].definition.rows)
    def twice(group_revenue):
        return 2 * group_revenue

    built = with_edition(edition)
    assert (built.tag, built.edition, built.by_number[3899].name) == (
        model().tag,
        CDCM.newest_edition + 1,
        "twice",
    )


def test_it_cannot_touch_what_a_price_depends_on():
    edition = Edition("A trial.", Presentation())

    @edition.replace()
    def asset_cost(previous):
        return 2 * previous

    with pytest.raises(RuleError, match="no edition may change it"):
        with_edition(edition)
    with pytest.raises(RuleError, match="cannot revise"):
        edition.revise(None)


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
    edition = Edition("A trial.", Presentation())

    @edition.replace()
    def group_revnue(previous):
        return 2 * previous

    with pytest.raises(RuleError, match=r'no such table to change\. Did you mean "group_revenue"'):
        with_edition(edition)
