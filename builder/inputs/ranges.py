"""Tests inputs against the ranges that also drive a workbook's validation and checks."""

from collections.abc import Iterable, Sequence

from builder.binding.bound_table import INPUT, BoundTable
from builder.calculation.outcome import Value
from builder.errors import Problem
from builder.language.quantities import LARGEST
from builder.reading.cell_values import shown


def out_of_range(
    table: BoundTable, values: Sequence[Value], cells: Iterable[int], file: str
) -> list[Problem]:
    """Returns an error for each of these cells that is outside its range.

    A block that needs at least one figure gets an error if it has none.
    """
    problems, tested = [], set(cells)
    for cell in sorted(tested):
        allowed, value = table.entries[cell].allowed, values[cell]
        if allowed and not allowed.admits(float(value or 0)):
            message = f"found {shown(value)}; wanted {allowed}."
            if allowed.high <= 1 < float(value or 0) <= 100:
                message += f" For a percentage, write {shown(value)}%."
            elif abs(float(value or 0)) > LARGEST:
                message += f" No input may be larger than {LARGEST:,.0f}, so check its unit."
            problems.append(Problem(True, file, message, table.number, *table.labels_at(cell)))
    for block in table.blocks:
        allowed = table.entries[block.cells[0]].allowed if block.kind == INPUT else None
        is_needed = allowed and allowed.some_needed
        if is_needed and tested & set(block.cells) and not any(values[c] for c in block.cells):
            message = "found only empty cells or 0; wanted at least one number above 0."
            problems.append(Problem(True, file, message, table.number))
    return problems
