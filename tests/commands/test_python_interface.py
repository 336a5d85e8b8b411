import inspect
import re

import pytest

import cdcm
from tests.support.models import HV_RED, LOAD_FACTOR, RETURN, UNITS, example_with, figures
from tests.support.shared import ROOT

pytestmark = pytest.mark.quick
PAGE = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8")


def test_the_manual_lists_every_public_name_with_its_signature():
    for name in cdcm.__all__:
        thing = getattr(cdcm, name)
        if inspect.isfunction(thing):
            bare = [
                p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()
            ]
            name += str(inspect.Signature(bare))
        assert f"`{name}`" in PAGE


def test_the_manual_lists_every_flag(run):
    usages = re.findall(r"(?m)^cdcm (\w+) (.*)", PAGE)
    assert len(usages) == 11
    for command, usage in usages:
        flags = set(re.findall(r"--[a-z-]+", run(command, "--help").out))
        assert flags - {"--help"} == set(re.findall(r"--[a-z-]+", usage))


def test_changed_inputs_price_as_a_file_of_them_would_and_leave_the_original():
    base, changes = cdcm.price(), {RETURN: 0.06, UNITS: 5_000_000}
    before = base.prices
    assert base.with_inputs(changes).prices == cdcm.price(example_with(changes)).prices != before
    assert base.prices == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({LOAD_FACTOR: 43}, "from 0 to 1"),
        ({LOAD_FACTOR: None}, "the tariff has"),
        ({UNITS: float("nan")}, "wanted a number"),
        ({UNITS: "5"}, "wanted a number"),
        ({UNITS: True}, "wanted a number"),
        ({(1069, "HV", "Rde"): 1}, 'no column "Rde"'),
        ({(2407, "HV", "Red"): 1}, "not an input"),
    ],
)
def test_changed_inputs_are_checked(changes, message):
    with pytest.raises(cdcm.InputError, match=message):
        cdcm.price().with_inputs(changes)


def test_warnings_follow_the_inputs():
    doubtful = cdcm.price(example_with({HV_RED: 0.2}))
    assert [warning.table for warning in doubtful.warnings] == [1069]
    assert doubtful.with_inputs({HV_RED: 0.58}).warnings == []
    with pytest.warns(UserWarning, match="table 1069"):
        cdcm.build("inputs.csv")


def test_inputs_given_to_price_can_mend_a_file_but_excuse_no_other_gap():
    days = *RETURN[:2], "Days in the charging year"
    peak = next(key for key in figures() if key[0] == 1019)
    assert cdcm.price(example_with({days: None}), inputs={days: 365}).prices == cdcm.price().prices
    with pytest.raises(cdcm.InputError, match=r"table 1019.*found nothing"):
        cdcm.price(example_with({days: None, peak: None}), inputs={days: 365})
