"""Each command once, a reference price of each year, and one live recalculation."""

import pytest

import cdcm
from cdcm._cli.commands import _COMMANDS
from rules.years import RULES_FROM
from tests.support.books import stored
from tests.support.engines import by_ironcalc, disagreements
from tests.support.models import DOMESTIC, RATE_1, RETURN, example_with, saved
from tests.support.shared import both, data

pytestmark = pytest.mark.quick
SCENARIOS = "scenario,table,row,column,change,value\nDearer,1020,*,*,times,1.1\n"
# The arguments after each command, with its exit status and something that it must print.
RUNS = {
    "build": (["inputs.csv"], 0, "inputs-2017-18-dcp227-r"),
    "show": ([3701], 0, DOMESTIC),
    "rules": (["dcp227"], 0, "band_coefficient"),
    "check": (["inputs.csv"], 0, "inputs.csv: OK"),
    "extract": (["BOOK", "--to", "out.csv"], 0, "out.csv"),
    "trace": (["BOOK", "Tariffs!D9"], 0, f"3701. Tariffs | {DOMESTIC}"),
    "verify": (["BOOK"], 0, ": sound."),
    "diff": (["BOOK", "inputs.csv", "--brief"], 1, "Main causes"),
    "impact": ([], 0, "impact-dcp179-to-dcp227.html"),
    "scenarios": (["s.csv", "--format", "csv"], 0, f"Dearer,{DOMESTIC}"),
    "sensitivity": ([f"{DOMESTIC}, Unit rate 1"], 0, "before rounding"),
}


@pytest.mark.parametrize("command", _COMMANDS)
def test_it_runs(run, book, command):
    arguments, status, printed = RUNS[command]
    example_with({RETURN: 0.05})
    saved("s.csv", SCENARIOS)
    ran = run(command, *(book if argument == "BOOK" else argument for argument in arguments))
    assert (ran.status, ran.err) == (status, "")
    assert printed in ran.out


@pytest.mark.parametrize("rules", RULES_FROM.values())
def test_each_years_rules_give_a_reference_price(rules):
    wanted = next(row for row in both("tariffs.csv") if row["rules"] == rules)
    prices = cdcm.price(data(wanted["dataset"]), rules=rules).prices
    assert prices[wanted["tariff"]][RATE_1] == float(wanted["unit_rate_1"])


def test_a_spreadsheet_engine_recalculates_the_example_to_its_stored_values(book):
    values = stored(book)
    assert disagreements(values, by_ironcalc(book, values)) == {}
