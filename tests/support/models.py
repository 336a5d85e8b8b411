"""Models and inputs for tests, and the data files that hold them."""

import csv
import io
from functools import cache
from pathlib import Path

import yaml

from builder.binding.model import model_of
from builder.diff.input_changes import inputs_of
from builder.language.rule_sets import typed_rules
from builder.workbook.layout import layout_of
from cdcm._data.loading import load_path
from rules.methodology import CDCM
from rules.steps.summary import REVENUE

DOMESTIC, BUSINESS = "Domestic Unrestricted", "Small Non Domestic Unrestricted"
RATE_1 = "Unit rate 1 p/kWh"
# Inputs by table, row and column.
COMPANY = 1000, "Company, charging year, data version", "Company"
BASE_REVENUE = 1001, "Base Demand Revenue Before Inflation", "Value"
CORRECTION = 1001, "Correction Factor", "Value"
RETURN = 1010, "Financial and general assumptions", "Rate of return"
DAYS = 1010, "Financial and general assumptions", "Days in the charging year"
YEAR = 1000, "Company, charging year, data version", "Year"
BYPASS = 1018, "EHV/HV", "132kV/HV"
LOAD_FACTOR = 1041, DOMESTIC, "Load factor"
UNITS = 1053, DOMESTIC, "Rate 1 units (MWh)"
HV_RED, HV_AMBER = (1069, "HV", "Red"), (1069, "HV", "Amber")
LLFC = 3701, DOMESTIC, "Open LLFCs"
PRICE = 3701, DOMESTIC, RATE_1


def model(rules="dcp227", against=None):
    return model_of(typed_rules(CDCM, rules), against and typed_rules(CDCM, against))


def outcome(path=None, rules="dcp227"):
    return load_path(path and Path(path), rules).outcome


def figures(path=None, rules="dcp227"):
    """Every input of a file, or of the example, by table, row and column."""
    is_fixed = path is None and ".py" not in str(rules)
    return dict(_examples_figures(rules)) if is_fixed else inputs_of(outcome(path, rules))


@cache
def _examples_figures(rules):
    return inputs_of(outcome(None, rules))


def address(key, built=None):
    built = built or model()
    table = built.by_number[key[0]]
    cell = table.rows.labels.index(key[1]) * table.width + table.columns.labels.index(key[2])
    return layout_of(built).address(table, cell)


def as_csv(inputs, **dialect):
    text = io.StringIO()
    rows = [("table", "row", "column", "value"), *((*key, v) for key, v in inputs.items())]
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def as_yaml(inputs):
    tables = {}
    for (number, row, column), value in inputs.items():
        columns = tables.setdefault(number, {})
        columns.setdefault(column, {"_column": column})[row] = "" if value is None else value
    listed = {n: [{"_table": f"{n}."}, *columns.values()] for n, columns in tables.items()}
    return yaml.safe_dump(listed, allow_unicode=True, sort_keys=False)


def saved(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def example_with(changes, name="inputs.csv", rules="dcp227"):
    return saved(name, as_csv(figures(rules=rules) | changes))


def price_source(built=None):
    """The cell that the first published price repeats."""
    return str(address((3602, DOMESTIC, RATE_1), built))


def all_the_way_revenue(file, rules, group):
    """What the workbook says that a group of sites pays, without its LDNO tariffs."""
    starts = {
        "LV sites": ("LV Site", "LV Sub Site", "LV HH", "LV Sub HH"),
        "HV sites": ("HV Site", "HV HH"),
    }
    rows = outcome(file, rules).rows("takings").items()
    return sum(row[REVENUE] for tariff, row in rows if tariff.startswith(starts[group]))
