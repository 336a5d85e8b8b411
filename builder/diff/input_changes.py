"""Compares two sets of inputs by their labels, so that they may come from different models."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose

from builder.binding.shape import CellName
from builder.calculation.outcome import Outcome, Value


@dataclass(frozen=True)
class InputChange:
    """One input that differs."""

    table: int
    row: str
    column: str
    old: float | str | None
    new: float | str | None


def inputs_of(outcome: Outcome, for_reports: bool = False) -> dict[CellName, Value]:
    """Returns the values of the rules' inputs, by cell name.

    With `for_reports`, returns instead the inputs that only reports read.
    """
    return {
        table.name_of(cell): outcome.inputs[table.name][cell]
        for table in outcome.model.inputs
        if outcome.model.is_report(table) == for_reports
        for cell in table.entries
    }


def changed_inputs(
    old: Mapping[CellName, Value], new: Mapping[CellName, Value]
) -> list[InputChange]:
    """Lists the inputs that differ, by table. An empty number counts as 0."""
    return [
        InputChange(*key, old.get(key), new.get(key))
        for key in sorted({**new, **old}, key=lambda key: key[0])
        if not is_same_input(old.get(key), new.get(key))
    ]


def is_same_input(old: Value, new: Value) -> bool:
    """Whether two inputs are equal, but for the digits past 15 that re-saving a workbook loses."""
    if isinstance(old, str) or isinstance(new, str):
        return old == new
    return isclose(old or 0, new or 0, rel_tol=2e-14, abs_tol=1e-14)
