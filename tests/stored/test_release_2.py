"""What the second release wrote and gave. None of it is ever made again."""

import json
import runpy
from pathlib import Path

import pytest

import cdcm
from tests.stored.books import WHERE_IT_BELONGS

HERE = Path(__file__).with_name("release-2")
# Each copied amendment, with rules that have all that it needs.
COPIED = {
    "model2020": "cdcm2018",
    "dcp268": "cdcm2020",
    "pass_through": "cdcm2020+dcp268",
    "dcp341": "cdcm2020+dcp268+pass-through",
    "dcp361": "cdcm2021",
    "dcp421": "cdcm2022",
    "dcp450": "cdcm2026",
    "late_adders": "cdcm2027",
}


def test_the_later_rule_sets_keep_their_tags():
    tags = json.loads((HERE / "tags.json").read_text("utf-8"))
    assert {name: cdcm.revision_tag(name) for name in tags} == tags, WHERE_IT_BELONGS


def test_a_program_that_uses_every_public_name_gets_what_it_got():
    results = runpy.run_path(str(HERE / "program.py"))["results"]()
    assert json.loads(json.dumps(results)) == json.loads((HERE / "program.json").read_text("utf-8"))


@pytest.mark.parametrize("name", COPIED)
def test_an_amendment_copied_from_the_release_still_works(name):
    rules = f"{COPIED[name]}+{name.replace('_', '-')}"
    inputs = cdcm.extract(None, "inputs.csv", rules=rules)
    copied = cdcm.price(inputs, rules=f"{COPIED[name]}+{HERE / 'amendments' / name}.py")
    ours = cdcm.price(inputs, rules=rules)
    assert (copied.tag, copied.prices) == (ours.tag, ours.prices)


@pytest.mark.parametrize("name", ["dcp227", "late-adders", "blank"])
def test_a_workbook_is_sound_down_to_its_notes(name):
    verified = cdcm.verify(HERE / f"{name}.xlsx")
    assert (verified.sound, verified.findings, verified.edition) == (True, [], 2)
    assert not [remark for remark in verified.remarks if "wording" in remark]
