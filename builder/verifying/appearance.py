"""Finds number formats and merged cells that hide or misstate what a workbook's cells hold."""

from collections.abc import Iterator

from builder.files.cells import Address
from builder.files.xlsx.sheet import USUAL_WIDTH
from builder.reading.as_seen import Merge
from builder.reading.number_formats import shows_figure_in_full, shows_text_as_it_is, without_pounds
from builder.verifying.inspection import Inspection
from builder.verifying.published import Published

MISSTATED = "number format hides or misstates the figure"
# What is wrong, where, what was expected and what was found.
Fault = tuple[str, Address, str, str]


def misstated_published_figures(inspection: Inspection, published: Published) -> Iterator[Fault]:
    """Yields a fault for each published figure that its number format cuts short or misstates."""
    calculator = inspection.calculator
    for at, table, cell in published.cells:
        planned, found = table.units[cell].number_format, calculator.cell(at).number_format
        if found == planned or cell not in table.formula_cells:
            continue
        if not isinstance(value := calculator.value(at), float):
            continue
        width = inspection.book.grid(at.sheet).widths.get(at.column, USUAL_WIDTH)
        code = without_pounds(found) if table.units[cell].name.startswith("£") else found
        if not shows_figure_in_full(value, code, planned, width):
            yield MISSTATED, at, planned, found


def conditional_number_formats(inspection: Inspection) -> Iterator[Fault]:
    """Yields a fault for each range that a conditional format may show in another number format."""
    for sheet in inspection.sheets.values():
        for position in inspection.book.grid(sheet).reformatted:
            kind = "conditional format can show another figure"
            yield kind, Address(sheet, *position), "colours alone", "a number format"


def misstated_texts(inspection: Inspection) -> Iterator[Fault]:
    """Yields a fault for each cell whose number format hides or rewords its text."""
    for sheet in inspection.sheets.values():
        cells = inspection.book.grid(sheet).cells
        formats = {cell.number_format for cell in cells.values()}
        suspect = {found for found in formats if not shows_text_as_it_is(found)}
        for position, (_, _, found, _) in cells.items() if suspect else ():
            if found not in suspect or _is_format_allowed(
                inspection, at := Address(sheet, *position), found
            ):
                continue
            if isinstance(inspection.calculator.value(at), str):
                yield "number format hides or rewords the text", at, "General", found


def _is_format_allowed(inspection: Inspection, at: Address, number_format: str) -> bool:
    """Whether a number format that hides text is allowed at this address.

    It is allowed in a table's unused cells, and where the rules give the table that format. If the
    rules are unknown, it is allowed in any table that the revision tag does not cover.
    """
    if (place := inspection.table_cells.get(at)) is None:
        return False
    if not any(place.cell in block.cells for block in place.table.blocks):
        return True
    if inspection.model is None:
        return not place.table.is_tagged
    table = inspection.model.by_number.get(place.table.number)
    return table is not None and any(unit.number_format == number_format for unit in table.units)


def misleading_merges(inspection: Inspection, published: Published | None) -> Iterator[Fault]:
    """Yields a fault for each merge that covers a published cell, or hides an input or a value."""
    guarded = (
        {*(cell.address for cell in published.cells), *published.labels} if published else set()
    )
    # The columns of the cells that a merge must not cover, by sheet and row.
    by_sheet: dict[str, dict[int, list[int]]] = {}
    for sheet, row, column in (*guarded, *inspection.typed_inputs):
        by_sheet.setdefault(sheet, {}).setdefault(row, []).append(column)
    for sheet in inspection.sheets.values():
        grid, watched = inspection.book.grid(sheet), by_sheet.get(sheet, {})
        if not grid.merges:
            continue
        for (row, column), cell in grid.cells.items():
            # Some programs leave merges behind when rows move, and that move is already a fault.
            if cell.formula or inspection.is_unmoved:
                watched.setdefault(row, []).append(column)
        for merge in map(Merge._make, grid.merges):
            (top, left), (bottom, right) = merge
            rows = [top] if top == bottom else [row for row in watched if top <= row <= bottom]
            covered = [
                Address(sheet, r, c) for r in rows for c in watched.get(r, ()) if left <= c <= right
            ]
            is_empty = not any(at[1:] in grid.cells for at in covered)
            if not is_empty and any(at in guarded or at[1:] != merge.first for at in covered):
                yield "cells merged", Address(sheet, top, left), "no merge", str(merge)
