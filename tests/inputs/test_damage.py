"""Damage one line, cell or heading: the result is the same, or a message names that place."""

import csv
import io
import random
import re
import warnings
from itertools import chain

import pytest

import cdcm
from builder.files.cells import Address
from builder.files.xlsx.book import open_book
from builder.workbook.stored_description import read_stored
from cdcm._data.loading import load_path
from cdcm._data.schedules.reader import read_schedule
from tests.support.books import altered
from tests.support.models import as_yaml, figures, saved
from tests.support.shared import ROOT, data

SCENARIOS = """scenario,table,row,column,change,value,low,high,year
Plan,1020,HV,Gross assets £,times,1.2,1.1,1.3,2028/29
Plan,1001,Fast money,Value,plus,5,,,
Other,1059,,Direct cost,times,1.1,,,
"""
JUNK = "zzq"
LINE_DAMAGE = [
    lambda line: '"' + line.replace('"', '""') + '"',
    lambda line: line.replace(",", ";"),
    lambda line: line.replace(",", " "),
    lambda line: "," + line,
    lambda line: JUNK,
    lambda line: line.replace(",", "", 1),
]


def outcome_of(job, *arguments):
    """Returns a job's result, or None, and all that it said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result, said = job(*arguments)
        except cdcm.Error as error:
            result, said = None, str(error)
    return result, " ".join([str(said), *(str(warning.message) for warning in caught)])


def damaged_lines(text, seed, count, among=lambda line: True):
    """Yields damaged copies of CSV text, each with the words that would name the place."""
    dice, lines = random.Random(seed), text.splitlines()
    numbers = [n for n, line in enumerate(lines) if n == 0 or among(line)]
    for _ in range(count):
        n = dice.choice(numbers)
        (fields,) = csv.reader([lines[n]])
        names = [f"line {n + 1}", JUNK, *(["header"] if n == 0 else [])]
        if dice.random() < 0.5:
            line = dice.choice(LINE_DAMAGE)(lines[n])
        else:
            place = dice.choice([place for place, field in enumerate(fields) if field])
            stream, names = io.StringIO(), [*names, f'"{fields[place]}"' * (n == 0) or JUNK]
            csv.writer(stream).writerow([*fields[:place], JUNK, *fields[place + 1 :]])
            line = stream.getvalue().strip()
        yield "\n".join([*lines[:n], line, *lines[n + 1 :], ""]), names


def assert_accounted_for(job, clean, damaged):
    wanted, noise = outcome_of(job, clean)
    assert wanted is not None
    heard = 0
    for file, names in damaged:
        result, said = outcome_of(job, file)
        is_named = any(name in said and name not in noise for name in names)
        assert result == wanted or is_named, (names, said)
        heard += is_named
    assert heard > 5


def inputs_in(file):
    loaded = load_path(file, "cdcm2027+late-adders")
    outcome, problems = loaded.outcome, loaded.warnings
    numbers = {
        name: [x for x in row if isinstance(x, float)] for name, row in outcome.inputs.items()
    }
    return numbers, [str(problem) for problem in problems]


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """A workbook with figures in the tables that a file may lack, where a loss is easy to miss."""
    folder, rules = tmp_path_factory.mktemp("full"), "cdcm2027+late-adders"
    inputs = cdcm.extract(None, folder / "a.csv", rules=rules)
    return cdcm.build(
        inputs, rules=rules, previous=cdcm.build(rules="cdcm2026", out=folder), out=folder
    )


def is_optional(line):
    return line.startswith(("1021", "1073", "1098", "1201", "4501")) and not line.endswith(",")


def test_inputs_in_csv(full):
    clean = cdcm.extract(full, "clean.csv")
    text = clean.read_text("utf-8")
    copies = [*damaged_lines(text, 1, 25), *damaged_lines(text, 2, 40, is_optional)]
    assert_accounted_for(inputs_in, clean, ((saved("a.csv", x), names) for x, names in copies))


def test_inputs_in_yaml():
    text = as_yaml(figures(rules="cdcm2027+late-adders"))
    lines, dice = text.splitlines(), random.Random(3)
    keys = [n for n, line in enumerate(lines) if line[:1].isdigit() or "_column" in line]

    def copies():
        for n in [*dice.sample(keys, 40), *dice.sample(range(len(lines)), 20)]:
            table = next(line for line in lines[n::-1] if line[:1].isdigit())[:4]
            pattern = "(?<=: ).*" if "_column" in lines[n] else r"\w[^:]*"
            line = re.sub(pattern, JUNK, lines[n], count=1)
            damaged = "\n".join([*lines[:n], line, *lines[n + 1 :], ""])
            yield saved("a.yml", damaged), [JUNK, f"table {table}", f"line {n + 1}"]

    assert_accounted_for(inputs_in, saved("clean.yml", text), copies())


def damaged_cells(book, sheet, seed, count, rows=range(9999)):
    """Yields copies of a workbook with junk in one cell, as often a label as a figure."""
    cells, dice = open_book(book).grid(sheet).cells, random.Random(seed)
    filled = [at for at in sorted(cells) if at[0] in rows]
    texts = [at for at in filled if isinstance(cells[at].value, str)]
    for n in range(count):
        at = Address(sheet, *dice.choice(texts if n % 2 else filled))
        was = str(cells[at[1:]].value)
        names = [JUNK, str(at), f"table {was[:4]}", f'"{was}"', f'"{sheet}" is not read']
        yield altered(book, {at: JUNK}), names


def test_inputs_in_a_workbook(full):
    start = read_stored(open_book(full)).description.tables[1069].first_row
    copies = chain(
        damaged_cells(full, "Input", 4, 16), damaged_cells(full, "Input", 5, 24, range(start, 9999))
    )
    assert_accounted_for(inputs_in, full, copies)


def test_scenarios():
    def priced(file):
        found = cdcm.scenarios(file, rules="cdcm2027", draws=1).scenarios
        return sorted((change, s.year) for s in found for change in s.changes), [
            s.name for s in found
        ]

    copies = ((saved("s.csv", x), names) for x, names in damaged_lines(SCENARIOS, 6, 70))
    assert_accounted_for(priced, saved("clean.csv", SCENARIOS), copies)


def test_a_map():
    stored = ROOT / "tests" / "stored" / "edition-3"

    def extracted(file):
        return cdcm.extract(stored / "mapped.xlsx", "a.csv", map=file, force=True).read_bytes(), ""

    text = (stored / "map.csv").read_text("utf-8")
    copies = ((saved("m.csv", x), names) for x, names in damaged_lines(text, 7, 50))
    assert_accounted_for(extracted, stored / "map.csv", copies)


@pytest.mark.parametrize(
    ("sheet", "header"),
    [
        ("Annex 1 LV, HV and UMS charges", 12),
        ("Annex 4 LDNO charges", 12),
        ("Annex 7 Pass-Through Costs", 3),
        ("Residual Charging Bands", 3),
    ],
)
def test_a_schedule(sheet, header):
    def read(file):
        schedule = read_schedule(open_book(file))
        parts = [schedule.prices, *schedule.annexes.values()]
        figures = [{(r, c): x for r, row in p.items() for c, x in row.items() if x} for p in parts]
        return figures, [*map(list, parts), *map(str, schedule.warnings)]

    clean = data("schedules/SEPD-2027-28.xlsx")
    copies = chain(
        damaged_cells(clean, sheet, 8, 20, range(header, header + 33)),
        damaged_cells(clean, sheet, 9, 12, [header]),
    )
    assert_accounted_for(read, clean, copies)
