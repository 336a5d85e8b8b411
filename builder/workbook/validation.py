"""Excel's data validation, from the range that each input declares."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from builder.binding.bound_table import INPUT, BoundTable
from builder.files import limits
from builder.files.cells import column_letters, position_of, runs
from builder.language.quantities import DUST, Range
from builder.workbook.excel import Excel

_LONGEST_TITLE, _LONGEST_MESSAGE = 32, 255
# Validation has "between", but not "above one figure and up to another".
_JUST_ABOVE_ZERO = 1e-9


def guard_inputs(excel: Excel, sheet: Any, table: BoundTable, first_row: int) -> None:
    """Pasting gets past validation, so a cell that breaks its rule also turns red."""
    for options in _validations(table, first_row):
        cells = options["multi_range"]
        first = position_of(re.split("[ :]", cells)[0]) or (0, 0)
        sheet.data_validation(*first, *first, options)
        if options["validate"] == "decimal":
            # As in Checks, dust past a limit is no fault, unless it stands for a needed figure.
            low, high = options.get("minimum", 0), options.get("maximum", 0)
            ends = {
                "minimum": low if low == _JUST_ABOVE_ZERO else low - DUST,
                "maximum": high + DUST,
            }
            test = {"type": "cell", "criteria": "not between", **ends, "multi_range": cells}
            sheet.conditional_format(*first, *first, {**test, "format": excel.highlight("red")})


def _validations(table: BoundTable, first_row: int) -> Iterator[dict[str, Any]]:
    """Options for XlsxWriter: one set for each block of inputs, and one for the unused cells."""
    title, source = f"Table {table.number}", table.definition.source
    for block in table.blocks:
        if block.kind == INPUT:
            allowed = table.entries[block.cells[0]].allowed
            units = {table.units[cell].name for cell in block.cells}
            unit = f" Unit: {units.pop()}." if len(units) == 1 and allowed else ""
            wanted = f"Enter {allowed or 'text'}.{unit}"
            yield {
                **_test(allowed),
                "multi_range": _ranges(block.cells, table.width, first_row),
                "input_title": title,
                "input_message": (wanted + (f" Source: {source}." if source else ""))[
                    :_LONGEST_MESSAGE
                ],
                "error_title": f"Not valid in table {table.number}"[:_LONGEST_TITLE],
                "error_message": wanted[:_LONGEST_MESSAGE],
            }
    if unused := sorted(table.unused_inputs):
        yield {
            "validate": "decimal",
            "criteria": "==",
            "value": 0,
            "multi_range": _ranges(unused, table.width, first_row),
            "error_title": title,
            "error_message": "This cell does not apply, and nothing uses it. Leave it empty.",
        }


def _test(allowed: Range | None) -> dict[str, Any]:
    if allowed is None:
        return {"validate": "length", "criteria": "<=", "value": limits.TEXT_LENGTH}
    low = _JUST_ABOVE_ZERO if allowed.needed and allowed.low == 0 else allowed.low
    return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": allowed.high}


def _ranges(cells: Sequence[int], width: int, first_row: int) -> str:
    """The cells as runs down each column."""
    ranges = []
    for column in range(width):
        letters = column_letters(column + 1)
        for rows in runs(sorted(first_row + c // width + 1 for c in cells if c % width == column)):
            end = f":{letters}{rows[-1]}" if len(rows) > 1 else ""
            ranges.append(f"{letters}{rows[0]}{end}")
    return " ".join(ranges)
