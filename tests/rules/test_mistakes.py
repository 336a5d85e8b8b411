"""Mistakes in a rule that would otherwise pass in silence, or blame the wrong line."""

import subprocess
import sys
from pathlib import Path

import pytest

import cdcm
from tests.support.amendments import HEAD, replacing, rules_with
from tests.support.models import model, saved
from tests.support.shared import ROOT

pytestmark = pytest.mark.quick


def revising(expression):
    return (
        "from dataclasses import replace\n"
        f"@amendment.revise(TARIFFS)\ndef revised(old):\n    return {expression}\n"
    )


BANDED = revising('[replace(t, customers="Banded sites") if t.is_site else t for t in old]')
NESTED = """@amendment.replace()
def asset_cost(previous, laf):
    for n in range(70):
        previous = when(laf > n + 2, n, previous)
    return previous
"""
LONG_TEXT = (
    f'@amendment.table(3806, "A")\ndef a(days):\n    return when(days > 0, "{"x" * 300}", "")'
)
LONG_FORMULA = """@amendment.replace()
def asset_cost(previous, laf):
    terms = [0 * laf] * 1024
    while len(terms) > 1:
        terms = [a + b for a, b in zip(terms[::2], terms[1::2])]
    return previous + terms[0]
"""


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (BANDED, 'its customer group is "Banded sites", which is not on the axis'),
        (revising('[*old, "Domestic EV"]'), "'Domestic EV' is not a Tariff"),
        (NESTED, "Excel nests functions only 64 deep"),
        (LONG_TEXT, "only 255 characters"),
        (LONG_FORMULA, "too long for Excel"),
        (replacing("previous + 'a'"), "arithmetic on text"),
    ],
    ids=lambda text: text[-20:],
)
def test_it_is_refused_at_the_authors_own_line(run, body, message):
    ran = run("build", "--rules", rules_with(body))
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("error: trial.py, line ")
    assert message in ran.err


def test_a_mistake_in_a_new_table_is_not_blamed_on_another_file():
    adds = saved("adds.py", HEAD + '@amendment.table(2390, "A")\ndef a(nothing):\n    return 1')
    with pytest.raises(cdcm.RuleError, match=r"^adds\.py, line"):
        cdcm.price(rules=f"{rules_with(replacing('previous * 2'))}+./{adds}")


def test_0_to_the_power_0_is_an_error_as_in_excel():
    with pytest.raises(cdcm.InputError, match=r"table 2105.* cannot be calculated"):
        cdcm.price(rules=rules_with(replacing("(0 * previous) ** 0")))


UNREAD = """
@amendment.replace(rows=Pairs("prices", DEMAND, COMPONENTS, lambda t, c: c.belongs_to(t)))
def slope(previous):
    return cases({UNIT_RATES: previous, "Reactive power charge": previous, OTHERWISE: 1})
"""


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (UNREAD, "nothing reads"),
        ('@amendment.table(1090, "A")\ndef a():\n    return entry(Range(), 1)', "nothing reads"),
        (replacing("cases({GENERATION: 1, OTHERWISE: previous})", name="slope"), "covers no cell"),
        (replacing("correction", "correction", "band_coefficient"), "undoes what dcp227 did"),
    ],
    ids=lambda text: text[-20:],
)
def test_it_gets_a_warning_at_the_authors_own_line(body, message):
    found = [w for w in cdcm.price(rules=rules_with(body)).warnings if "trial.py, line" in w.file]
    assert [message in warning.message for warning in found] == [True]


def test_removing_the_two_rate_tariffs_takes_their_tables_with_them():
    rules = rules_with(revising("[t for t in old if t.rates != 2]"))
    assert model().by_number.keys() - model(rules).by_number.keys() == {1062, 4109}
    assert cdcm.verify(cdcm.build(rules=rules), rules=rules).sound


@pytest.mark.parametrize("name", ["rules.py", "builder.py"])
def test_a_users_own_module_that_hides_ours_is_named(name):
    saved(name, "")
    program = f"import sys; sys.path.append({str(ROOT)!r}); import cdcm"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert f"{Path(name).resolve()} hides the package" in done.stderr
    assert f"Rename it, say to my_{name}" in done.stderr
