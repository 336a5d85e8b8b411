from itertools import combinations

import pytest

import cdcm
from builder.binding.terms import Lookup
from builder.graphs import reachable
from rules.methodology import CDCM
from tests.support.models import model, outcome
from tests.support.shared import data

# Stored workbooks name these. A change that moves one must be an amendment instead.
RELEASED = {"dcp179": "r7c6d974c", "dcp227": "ra995bf3a", "cdcm2018": "r4d4aa5e4"}


@pytest.mark.parametrize("rules", RELEASED)
def test_released_tags_never_move(rules):
    assert cdcm.revision_tag(rules) == RELEASED[rules]


def test_every_combination_meets_its_target_and_keeps_its_table_numbers():
    numbers, tags = {}, set()
    for size in range(len(CDCM.amendments) + 1):
        for names in combinations(CDCM.amendments, size):
            result = outcome(rules="+".join(["dcp179", *names]))
            assert result["master_check"] == ["OK: all checks pass"], names
            assert abs(result["revenue_check"][0]) < 1e-3
            for table in result.model.tables.values():
                assert numbers.setdefault(table.name, table.number) == table.number
            tags.add(result.model.tag)
    assert len(tags) == 64


def test_the_order_and_spelling_of_names_do_not_matter():
    every = "+".join(reversed(CDCM.amendments))
    assert model(every).name == "cdcm2018"
    assert cdcm.revision_tag(" DCP227 + dcp179") == RELEASED["dcp227"]


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(cdcm.RuleError, match='Did you mean "black-peaking"'):
        cdcm.revision_tag("dcp227+blackpeak")


@pytest.mark.parametrize("rules", RELEASED)
def test_every_input_and_step_leads_to_the_tariffs(rules):
    built = model(rules)
    needed = reachable([built.by_number[3701]], lambda table: table.sources)
    idle = {number for number, t in built.by_number.items() if number < 3701 and t not in needed}
    assert idle == {1000, 3508}, "only the company's name, and the figure that Checks tests"


@pytest.mark.parametrize("rules", RELEASED)
def test_every_table_says_what_it_is_for_and_none_is_a_mere_copy(rules):
    for table in model(rules).tables.values():
        assert table.definition.purpose, table.number
        is_copy = len(table.sources) == 1 and all(isinstance(b.term, Lookup) for b in table.blocks)
        assert not is_copy, table.number


def test_only_paragraphs_67_to_72_are_cited():
    cited = {p[:2] for t in model("dcp179").tables.values() for p in t.definition.cites.split(", ")}
    assert cited == {"", *map(str, range(67, 73))}


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2018"])
def test_the_example_is_labelled_as_invented_and_uses_every_tariff(rules):
    result = outcome(rules=rules)
    assert "invented" in result.identity[0]
    assert all(row["Units (MWh)"] > 0 for row in result.rows("takings").values())


def test_twins_that_a_file_lacks_take_their_siblings_service_models():
    prices = cdcm.price(data("2017-02/ENWL.yml"), rules="dcp227+dcp222").prices
    sibling = prices["HV Generation Intermittent"]
    assert sibling.pop("Reactive power charge p/kVArh") > 0
    assert prices["HV Generation Intermittent no RP charge"] == sibling
