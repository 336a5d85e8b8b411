"""Seeded alterations of one cell at a time, on every sheet."""

import random

import pytest

import cdcm
from builder.files.cells import Address
from builder.workbook.sheet_plan import BUILD_WARNINGS
from builder.workbook.workbook_plan import plan_of
from tests.support.books import altered, stored
from tests.support.models import model

PLANS = plan_of(model())
EACH_SHEET = 200 // len(PLANS) + 1


def alterations(planned, value):
    """Each way to alter a cell, with what verify should call it. The stored value is kept."""
    if planned.kind == "formula":
        formula = planned.content[1:]
        ways = [
            ("formula typed over", value or 1),
            ("formula deleted", None),
            ("formula changed", (f"({formula})*1.0001", value)),
            ("formula changed", (formula[:-1] + "9" + formula[-1], value)),
        ]
        if isinstance(value, float):
            ways.append(("stored value does not follow", (formula, value * 1.001 + 0.01)))
        return ways
    if planned.kind == "constant":
        return [("constant changed", 0.123), ("constant changed", None)]
    if planned.kind == "empty":
        return [("cell added", 5)]
    return [
        (f"{planned.kind} changed", planned.content + " (revised)"),
        (f"{planned.kind} changed", None),
    ]


@pytest.mark.parametrize("sheet", PLANS)
def test_each_is_found_at_its_cell_and_nothing_else_is_blamed(book, values, sheet):
    dice, by_kind = random.Random(sheet), {}
    for position, planned in PLANS[sheet].cells.items():
        if planned.kind not in ("input", BUILD_WARNINGS) and planned.style.look != "unused input":
            by_kind.setdefault(planned.kind, []).append(position)
    kinds = [kind for kind in ["formula"] * 3 + sorted(by_kind) if kind in by_kind]
    for n in range(EACH_SHEET):
        position = dice.choice(by_kind[kinds[n % len(kinds)]])
        at, planned = Address(sheet, *position), PLANS[sheet].cells[position]
        kind, change = dice.choice(alterations(planned, values.get(at)))
        findings = cdcm.verify(altered(book, {at: change})).findings
        assert [f.kind[: len(kind)] for f in findings if f.address == str(at)] == [kind], (
            at,
            change,
        )
        # Cells that read an altered value keep their old ones, as after manual calculation.
        others = {f.kind for f in findings if f.address != str(at)}
        assert others <= {"stored value does not follow from the inputs"}, (at, change)
        assert not others or kind != "formula changed"


@pytest.fixture(scope="module")
def values(book):
    return stored(book)
