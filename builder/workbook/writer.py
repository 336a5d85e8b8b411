"""Writes a planned workbook, with the inputs and the value of every formula."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from builder.files.cells import column_letters, position_of
from builder.model.checks import FLAG
from builder.model.compiled import FORMULA, INPUT, CompiledTable
from builder.model.definition import FAILURE, PASSED, WARNING
from builder.model.outcome import Outcome
from builder.workbook import charts
from builder.workbook.description import DESCRIPTION
from builder.workbook.excel import Excel, set_up_printing, workbook_bytes
from builder.workbook.layout import BANNER_ROWS, Layout, layout_of
from builder.workbook.plan import SheetPlan
from builder.workbook.planning import plan_of
from builder.workbook.styles import AMBER, GREEN, RED
from builder.workbook.validation import validations

# Rows that fit on a page once it is scaled to the sheet's width.
_PAGE_ROWS = {True: 48, False: 100}


def file_name(stem: str, outcome: Outcome) -> str:
    """Such as ENWL-2017-18-dcp227-r1a2b3c4d.xlsx."""
    model = outcome.model
    year = re.sub(r"^(\d{4})\D+\d{2}(\d{2})$", r"\1-\2", outcome.identity[1])
    rules = model.name.replace(".py", "")
    words = [re.sub(r"[^\w+]+", "-", text).strip("-") for text in (year[:20], rules[:100])]
    return "-".join(filter(None, [stem, *words, model.tag])) + ".xlsx"


def model_workbook(outcome: Outcome) -> bytes:
    model = outcome.model

    def fill(excel: Excel) -> None:
        excel.book.set_custom_property("Revision tag", model.tag)
        excel.book.set_custom_property("Rule set", model.name[:255])
        excel.book.set_size(2400, 1400)
        excel.book.set_tab_ratio(85)
        layout, held = layout_of(model), {s.name: tables for s, tables in model.sheets.items()}
        for plan in plan_of(model).values():
            sheet, tables = excel.book.add_worksheet(plan.name), held.get(plan.name, [])
            _write_cells(excel, sheet, plan, outcome)
            _flag_results(excel, sheet, plan, tables, layout)
            _draw_charts(excel, sheet, layout)
            _set_up_view(sheet, plan, tables, layout)
            for table in tables:
                for options in validations(table, layout.of[table].first_row):
                    first = position_of(re.split("[ :]", options["multi_range"])[0]) or (0, 0)
                    sheet.data_validation(*first, *first, options)

    title = f"{model.methodology.name} model, {model.name}, {model.tag}"
    return workbook_bytes({"title": title, "subject": model.name, "keywords": model.tag}, fill)


def _write_cells(excel: Excel, sheet: Any, plan: SheetPlan, outcome: Outcome) -> None:
    for (row, column), last in plan.merges.items():
        sheet.merge_range(row, column, row, last, None)
    for (row, column), (to, tip) in plan.links.items():
        sheet.write_url(row, column, f"internal:{to}", tip=tip[:255] or None)
    write_formula, format_of = sheet.write_formula, excel.format
    for (row, column), (kind, content, style, table, cell) in plan.cells.items():
        if kind == FORMULA:
            if table and cell is not None:
                value = outcome[table.name][cell]
            else:
                value = plan.echoes[row, column](outcome)
            write_formula(row, column, content, format_of(style), value or 0)
        elif kind == INPUT and table and cell is not None:
            excel.put(sheet, row, column, outcome.inputs[table.name][cell], style)
        else:
            excel.put(sheet, row, column, content, style)


def _flag_results(
    excel: Excel, sheet: Any, plan: SheetPlan, tables: Sequence[CompiledTable], layout: Layout
) -> None:
    colour = cache(lambda n: excel.book.add_format((RED, AMBER, GREEN)[n]))
    by_column: dict[int, list[int]] = {}
    for row, column in plan.results:
        by_column.setdefault(column, []).append(row)
    for column, rows in by_column.items():
        cells = " ".join(f"{column_letters(column)}{row + 1}" for row in rows)
        for n, word in enumerate((FAILURE, WARNING, PASSED)):
            test = {"type": "text", "criteria": "begins with", "value": word}
            options = {**test, "format": colour(n), "multi_range": cells}
            sheet.conditional_format(rows[0], column, rows[0], column, options)
    for table in tables:
        if check := table.definition.check:
            _, row, column = layout.address(table, table.columns.labels.index(FLAG))
            test = {"type": "cell", "criteria": ">", "value": "0"}
            options = {**test, "format": colour(int(check.level != FAILURE))}
            sheet.conditional_format(row, column, row + len(table.rows) - 1, column, options)


def _draw_charts(excel: Excel, sheet: Any, layout: Layout) -> None:
    for row, side_by_side in layout.charts.get(sheet.name, {}).items():
        for n, spec in enumerate(side_by_side):
            table = layout.model.tables[spec.table]
            place, labels = layout.of[table], table.columns.labels
            columns = [1 + labels.index(label) for label in spec.columns or labels]
            last_row = place.first_row + len(table.rows) - 1
            extent = charts.Extent(place.sheet, place.first_row, last_row, columns)
            chart = charts.plain_chart(excel, spec.title, spec.kind, extent, spec.number_format)
            about = f"{spec.title}. The figures are in table {table.number}."
            offset = 4 + n * (charts.WIDTH + 12)
            sheet.insert_chart(row, 0, chart, {"x_offset": offset, "description": about})


def _set_up_view(
    sheet: Any, plan: SheetPlan, tables: Sequence[CompiledTable], layout: Layout
) -> None:
    model = layout.model
    for column, width in enumerate(plan.widths):
        sheet.set_column(column, column, width)
    for row, height in plan.heights.items():
        sheet.set_row(row, height)
    sheet.protect("", {"format_columns": True, "format_rows": True, "objects": True})
    is_one_long_table = len(tables) == 1 and len(tables[0].rows) > 40
    has_long_tables = sum(len(table.rows) > 50 for table in tables) > 1
    is_landscape = bool(tables) and not has_long_tables
    set_up_printing(sheet, f"{model.tag}  {model.name}", is_landscape)
    if plan.name == DESCRIPTION:
        sheet.print_area(0, 0, 1, 0)
    elif is_one_long_table:
        first_row = layout.of[tables[0]].first_row
        sheet.freeze_panes(first_row, 1)
        sheet.repeat_rows(first_row - 1)
    elif tables:
        sheet.freeze_panes(BANNER_ROWS - 1, 1)
        sheet.repeat_rows(0, 1)
        sheet.set_h_pagebreaks(_page_breaks(plan, tables, layout, _PAGE_ROWS[is_landscape]))
    if any(table.has_entries for table in tables):
        sheet.set_tab_color("#E6C84F")
        sheet.ignore_errors({"number_stored_as_text": "A1:Z2000"})


def _page_breaks(
    plan: SheetPlan, tables: Sequence[CompiledTable], layout: Layout, page_rows: int
) -> list[int]:
    """Starts a new page rather than split a table that would fit on one."""
    starts = [layout.of[table].title_row for table in tables]
    ends = [*starts[1:], max(row for row, _ in plan.cells) + 1]
    breaks, page_start = [], 0
    for start, end in zip(starts, ends, strict=True):
        if end - page_start > page_rows and start > BANNER_ROWS:
            breaks.append(page_start := start)
    return breaks
