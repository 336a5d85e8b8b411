"""What the first release wrote and gave. None of it is ever made again."""

import json
import runpy
from pathlib import Path

import pytest

import cdcm
from builder.language.rule_sets import typed_rules
from rules.methodology import CDCM
from tests.stored.books import WHERE_IT_BELONGS

HERE = Path(__file__).with_name("release-1")
TAGS = json.loads((HERE / "tags.json").read_text("utf-8"))
PRIVATE = f"dcp227+{HERE / 'amendments' / 'private.py'}"
BOOKS = {
    "dcp179": ("dcp179", None),
    "cdcm2018": ("cdcm2018", None),
    "against": ("cdcm2018", "dcp179"),
    "private": (PRIVATE, None),
}


def test_all_64_rule_sets_keep_their_names_and_tags():
    found = {typed_rules(CDCM, name).name: cdcm.revision_tag(name) for name in TAGS}
    assert found == TAGS, WHERE_IT_BELONGS
    assert len(TAGS) == 64


@pytest.mark.parametrize("name", BOOKS)
def test_a_workbook_is_sound_traceable_readable_and_the_same_as_a_new_one(name):
    book, (rules, against) = HERE / f"{name}.xlsx", BOOKS[name]
    named = rules if name == "private" else None
    verified = cdcm.verify(book, rules=named)
    assert (verified.sound, verified.findings, verified.edition) == (True, [], 1)

    prices = cdcm.price(rules=rules).prices
    assert cdcm.price(book, rules=named).prices == prices
    trace = cdcm.trace(book, "3701, HV HH Metered, Unit rate 1", depth=3, rules=named)
    assert (trace.root.value, trace.warnings) == (prices["HV HH Metered"]["Unit rate 1 p/kWh"], [])

    fresh = cdcm.build(rules=rules, against=against)
    assert fresh.stem.endswith(verified.tag)
    assert not cdcm.diff(book, fresh, old_rules=named, new_rules=named).differs


def test_a_program_that_uses_every_public_name_gets_what_it_got():
    results = runpy.run_path(str(HERE / "program.py"))["results"]()
    assert json.loads(json.dumps(results)) == json.loads((HERE / "program.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name", ["dcp227", "dcp161", "dcp222", "dcp228", "dcp249", "black_peaking"]
)
def test_an_amendment_copied_from_the_release_still_works(name):
    copied = cdcm.price(rules=str(HERE / "amendments" / f"{name}.py"))
    ours = cdcm.price(rules=name.replace("_", "-"))
    assert (copied.tag, copied.prices, copied.warnings) == (ours.tag, ours.prices, [])
