"""Gives input cells Excel's data validation, from the range that each input declares."""

from collections.abc import Iterator, Sequence
from typing import Any

from builder.binding.bound_table import BoundTable
from builder.files import limits
from builder.files.cells import column_letters, consecutive_runs
from builder.language.quantities import DUST, Range
from builder.workbook.excel import Excel

_LONGEST_TITLE, _LONGEST_MESSAGE, _LONGEST_LABEL = 32, 255, 80
# Excel's "between" includes both ends, so this stands for a minimum of "above 0".
_JUST_ABOVE_ZERO = 1e-9


def guard_inputs(
    excel: Excel, sheet: Any, table: BoundTable, first_row: int, is_report: bool
) -> None:
    """Gives a table's inputs their validation and prompts.

    Pasting gets past validation, so a cell that breaks its rule also turns red.
    """

    def position(cell: int) -> tuple[int, int]:
        return first_row + cell // table.width, 1 + cell % table.width

    for cells, options in _validations(table):
        first, ranges = position(cells[0]), _ranges(cells, table.width, first_row)
        # Separate prompts are slow to write, so only inputs that affect prices get one each.
        if "input_message" in options and not is_report:
            for cell in cells:
                prompt = f"{_cell_name(table, cell)}\n{options['input_message']}"[:_LONGEST_MESSAGE]
                sheet.data_validation(
                    *position(cell), *position(cell), {**options, "input_message": prompt}
                )
        else:
            sheet.data_validation(*first, *first, {**options, "multi_range": ranges})
        if options["validate"] == "decimal":
            # As in Checks, allow a rounding error past a limit, unless the figure must be above 0.
            low, high = options.get("minimum", 0), options.get("maximum", 0)
            ends = {
                "minimum": low if low == _JUST_ABOVE_ZERO else low - DUST,
                "maximum": high + DUST,
            }
            test = {"type": "cell", "criteria": "not between", **ends, "multi_range": ranges}
            sheet.conditional_format(*first, *first, {**test, "format": excel.highlight("red")})


def _cell_name(table: BoundTable, cell: int) -> str:
    row, column = table.labels_at(cell)
    return f"Row: {row[:_LONGEST_LABEL]}\nColumn: {column[:_LONGEST_LABEL]}"


def _validations(table: BoundTable) -> Iterator[tuple[list[int], dict[str, Any]]]:
    """Yields groups of a table's cells, each with XlsxWriter's options for validating them.

    Inputs are grouped by range and unit. The cells that do not apply come last.
    """
    title, source = f"Table {table.number}", table.definition.source
    alike: dict[tuple[Range | None, str], list[int]] = {}
    for cell, entry in table.entries.items():
        alike.setdefault((entry.allowed, table.units[cell].name), []).append(cell)
    for (allowed, unit), cells in alike.items():
        wanted = f"Enter {allowed}. Unit: {unit}." if allowed else "Enter text."
        prompt = f"{wanted}\nSource: {source}." if source else wanted
        yield (
            cells,
            {
                **_criteria(allowed),
                "input_title": title,
                "input_message": prompt[:_LONGEST_MESSAGE],
                "error_title": f"Not valid in table {table.number}"[:_LONGEST_TITLE],
                "error_message": wanted[:_LONGEST_MESSAGE],
            },
        )
    if unused := sorted(table.unused_inputs):
        yield (
            unused,
            {
                "validate": "decimal",
                "criteria": "==",
                "value": 0,
                "error_title": title,
                "error_message": "This cell does not apply, and nothing uses it. Leave it empty.",
            },
        )


def _criteria(allowed: Range | None) -> dict[str, Any]:
    """Returns XlsxWriter's validation criteria for a range of numbers, or with None for text."""
    if allowed is None:
        return {"validate": "length", "criteria": "<=", "value": limits.TEXT_LENGTH}
    low = _JUST_ABOVE_ZERO if allowed.needed and allowed.low == 0 else allowed.low
    return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": allowed.high}


def _ranges(cells: Sequence[int], width: int, first_row: int) -> str:
    """Returns a table's cells as ranges down each column, such as "B5:B9 C5"."""
    ranges = []
    for column in range(width):
        letters = column_letters(column + 1)
        for rows in consecutive_runs(
            sorted(first_row + c // width + 1 for c in cells if c % width == column)
        ):
            end = f":{letters}{rows[-1]}" if len(rows) > 1 else ""
            ranges.append(f"{letters}{rows[0]}{end}")
    return " ".join(ranges)
