import pytest

import cdcm
from builder.binding.terms import Lookup
from builder.graphs import reachable
from builder.language.rule_sets import typed_rules
from rules.methodology import CDCM
from rules.years import RULES_FROM
from tests.support.models import model, outcome
from tests.support.shared import data

# Stored workbooks name these. A change that moves one must be an amendment instead.
RELEASED = {"dcp179": "r7c6d974c", "dcp227": "ra995bf3a", "cdcm2018": "r4d4aa5e4"}
RELEASED |= {
    "cdcm2020": "r007caf05",
    "cdcm2021": "r1f1b3fa8",
    "cdcm2022": "rd0a4f151",
    "cdcm2026": "re10068c4",
    "cdcm2027": "r14264197",
    "dcp179+late-adders": "r8a356711",
    "cdcm2018+late-adders": "re6632c30",
    "cdcm2022+late-adders": "re533f299",
    "cdcm2027+late-adders": "rac2840ed",
}


@pytest.mark.parametrize("rules", RELEASED)
def test_released_tags_never_move(rules):
    assert cdcm.revision_tag(rules) == RELEASED[rules]


def with_needs(name):
    return "+".join([*sorted(typed_rules(CDCM, CDCM.base).needed_by(CDCM.amendments[name])), name])


def all_but(name):
    rules = typed_rules(CDCM, "cdcm2027+late-adders")
    kept = [(n, a) for n, a in rules.amendments if name not in {n, *rules.needed_by(a)}]
    return rules.having(kept).name


def test_each_amendment_works_with_only_its_needs_and_can_be_left_out():
    names = {
        *RULES_FROM.values(),
        *map(with_needs, CDCM.amendments),
        *map(all_but, CDCM.amendments),
    }
    numbers, tags = {}, {}
    for name in sorted(names):
        result = outcome(rules=name)
        assert result["master_check"] == ["OK: all checks pass"], name
        assert abs(result["revenue_check"][0]) < 1e-3
        assert result.model.notes == []
        for table in result.model.tables.values():
            assert numbers.setdefault(table.name, table.number) == table.number
        assert tags.setdefault(result.model.tag, result.model.name) == result.model.name


def test_a_rule_set_takes_its_shortest_name_whatever_the_order_and_spelling():
    assert model("+".join(reversed(CDCM.amendments))).name == "cdcm2027+late-adders"
    assert model("dcp361+cdcm2021").name == "cdcm2022"
    assert cdcm.revision_tag(" DCP227 + dcp179") == RELEASED["dcp227"]


def test_an_amendment_says_what_it_needs(run):
    ran = run("build", "--rules", "dcp227+dcp361")
    assert ran.status == 2
    assert "dcp361 needs dcp161, dcp222, dcp228, dcp249, black-peaking and dcp268" in ran.err
    assert "Try cdcm2018+dcp268+dcp361." in ran.err


def test_tables_left_with_no_rows_vanish():
    gone = model("cdcm2020").by_number.keys() - model("cdcm2021").by_number.keys()
    assert gone == {1061, 1062, 1064, *range(2411, 2419), 4108, 4109, 4110, *range(4201, 4206)}


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(cdcm.RuleError, match='Did you mean "black-peaking"'):
        cdcm.revision_tag("dcp227+blackpeak")


@pytest.mark.parametrize("rules", RELEASED)
def test_every_input_and_step_leads_to_the_tariffs(rules):
    built = model(rules)
    needed = reachable([built.by_number[3701]], lambda table: table.sources)
    idle = {number for number, t in built.by_number.items() if number < 3701 and t not in needed}
    # Table 1071 is there to hold files to: the groups themselves are an axis.
    idle.discard(1071)
    assert {n for n in idle if not built.is_report(built.by_number[n])} == {1000, 3508}, (
        "only the company's name, and the figure that Checks tests"
    )


@pytest.mark.parametrize("rules", RELEASED)
def test_every_table_says_what_it_is_for_and_none_is_a_mere_copy(rules):
    for table in model(rules).tables.values():
        assert table.definition.purpose, table.number
        is_copy = len(table.sources) == 1 and all(isinstance(b.term, Lookup) for b in table.blocks)
        # These two pick out and spread figures, so that later tables need not know where from.
        # The annexes and the sheet EDCM set figures out for others to take.
        is_handed_on = 4600 < table.number < 4800
        assert not is_copy or is_handed_on or table.number in (3404, 3406), table.number


def test_only_paragraphs_67_to_72_are_cited():
    cited = {p[:2] for t in model("dcp179").tables.values() for p in t.definition.cites.split(", ")}
    assert cited == {"", *map(str, range(67, 73))}


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2018", "cdcm2021", "cdcm2027"])
def test_the_example_is_labelled_as_invented_and_uses_every_tariff(rules):
    result = outcome(rules=rules)
    assert "invented" in result.identity[0]
    assert all(row["Units (MWh)"] > 0 for row in result.rows("takings").values())


def test_twins_that_a_file_lacks_take_their_siblings_service_models():
    prices = cdcm.price(data("2017-02/ENWL.yml"), rules="dcp227+dcp222").prices
    sibling = prices["HV Generation Intermittent"]
    assert sibling.pop("Reactive power charge p/kVArh") > 0
    assert prices["HV Generation Intermittent no RP charge"] == sibling
