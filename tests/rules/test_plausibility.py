"""Warnings for slips of the finger: loud on slips, and quiet on every real file."""

import pytest

import cdcm
from rules.years import RULES_FROM
from tests.support.models import BASE_REVENUE, DOMESTIC, LOAD_FACTOR, RETURN, figures
from tests.support.shared import YEARS, data, real_files
from tests.support.slips import slips

COINCIDENCE, MPANS = (1041, DOMESTIC, "Coincidence factor"), (1053, DOMESTIC, "MPANs")


def unusual(pricing):
    return [w.placed_message for w in pricing.warnings if 4130 <= w.table < 4140 or w.table == 1201]


def test_four_slips_that_once_passed():
    file = data("2017-02/SSEN-SEPD.yml")
    base, was = cdcm.price(file), figures(file)
    for changes, table in (
        ({COINCIDENCE: was[LOAD_FACTOR], LOAD_FACTOR: was[COINCIDENCE]}, "1041"),
        ({RETURN: 0.417}, "1010"),
        ({BASE_REVENUE: 10 * was[BASE_REVENUE]}, "1001"),
        ({MPANS: was[MPANS] // 10}, "1053"),
    ):
        said = unusual(base.with_inputs(changes))
        assert [
            text
            for text in said
            if "usual range of" in text and table in text.partition("Look at")[2]
        ]


def test_no_real_file_and_no_example_draws_one():
    files = real_files()
    assert len(files) > 100
    rules = {"SEPD-2016-17-impact.xlsx": "dcp227+dcp161"}
    pricings = [cdcm.price(file, rules=rules.get(file.name, "auto")) for file in files]
    pricings += [cdcm.price(rules=name) for name in RULES_FROM.values()]
    assert [text for pricing in pricings for text in unusual(pricing)] == []


@pytest.mark.parametrize("year", YEARS)
def test_four_slips_in_five_are_caught(year):
    caught = [is_caught for file in sorted(data(year).iterdir()) for _, is_caught in slips(file)]
    assert len(caught) > 800
    assert sum(caught) / len(caught) >= 0.8


@pytest.mark.parametrize("rules", RULES_FROM.values())
def test_they_are_there_under_every_years_rules(rules):
    assert "Rate of return" in str(unusual(cdcm.price(rules=rules).with_inputs({RETURN: 0.011})))
