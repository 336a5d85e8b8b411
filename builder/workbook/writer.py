"""Writes a planned workbook, with the inputs and the value of every formula."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import Any

from builder.binding.bound_table import FORMULA, INPUT, BoundTable
from builder.calculation.outcome import Outcome
from builder.files.cells import column_letters
from builder.language.checks import FLAG
from builder.language.definition import FAILURE, PASSED, WARNING
from builder.workbook import charts
from builder.workbook.excel import Excel, workbook_bytes
from builder.workbook.layout import Layout, layout_of
from builder.workbook.notes_sheet import UsersWork, write_notes
from builder.workbook.page_setup import set_up_view
from builder.workbook.sheet_plan import BUILD_WARNINGS, EMPTY, ROW_HEIGHT, SheetPlan, height_for
from builder.workbook.stored_description import DESCRIPTION, INDEX, NO_WARNINGS
from builder.workbook.styles import Style
from builder.workbook.validation import guard_inputs
from builder.workbook.workbook_plan import plan_of

_MOST_LINES = 14


def file_name(stem: str, outcome: Outcome) -> str:
    """Names a workbook after its data file, year, rule set and revision tag."""
    model = outcome.model
    year = re.sub(r"^(\d{4})\D+\d{2}(\d{2})$", r"\1-\2", outcome.identity[1])
    # A workbook that we named would otherwise gain another year, rule set and tag each time.
    stem = re.sub(r"(?:-\d{4}-\d{2}-.+|(?<=^blank)-.+)-r[0-9a-f]{8}$", "", stem)
    parts = [stem, name_part(year[:20]), name_part(model.name), model.tag]
    return "-".join(filter(None, parts)) + ".xlsx"


def name_part(text: str) -> str:
    """Returns text in a form that is safe within a file name on any system."""
    return re.sub(r"[^\w+]+", "-", text.replace(".py", "")[:100]).strip("-")


def model_workbook(outcome: Outcome, build_warnings: Sequence[str], kept: UsersWork) -> bytes:
    """Returns the bytes of the workbook for an outcome.

    `build_warnings` go on Index. `kept` is the user's notes and formulas from an earlier workbook.
    """
    model = outcome.model

    def fill(excel: Excel) -> None:
        excel.book.set_custom_property("Revision tag", model.tag)
        excel.book.set_custom_property("Rule set", model.name[:255])
        excel.book.set_tab_ratio(85)
        layout, held = layout_of(model), {s.name: tables for s, tables in model.sheets.items()}
        for plan in plan_of(model).values():
            if plan.name == DESCRIPTION:
                write_notes(excel, kept, f"{model.tag}  {model.name}")
            sheet, tables = excel.book.add_worksheet(plan.name), held.get(plan.name, [])
            _write_cells(excel, sheet, plan, outcome)
            for at, (formula, value, spills) in kept.formulas.items():
                if at.sheet == plan.name:
                    style = plan.cells[at[1:]].style
                    excel.put_users_formula(sheet, at[1:], formula, value, style, spills=spills)
            _flag_results(excel, sheet, plan, tables, layout)
            _draw_charts(excel, sheet, layout)
            _set_up_sheet(sheet, plan, tables, outcome)
            _write_build_warnings(excel, sheet, plan, build_warnings)
            set_up_view(sheet, plan, tables, layout)
            for table in tables:
                guard_inputs(
                    excel, sheet, table, layout.of[table].first_row, model.is_report(table)
                )

    title = f"{model.methodology.name} model, {model.name}, {model.tag}"
    return workbook_bytes({"title": title, "subject": model.name, "keywords": model.tag}, fill)


def _write_cells(excel: Excel, sheet: Any, plan: SheetPlan, outcome: Outcome) -> None:
    for (row, column), last in plan.merges.items():
        sheet.merge_range(row, column, row, last, None)
    for (row, column), (to, tip) in plan.links.items():
        # Without this text, XlsxWriter would store the link's address as an unused string.
        text = plan.cells[row, column].content
        sheet.write_url(row, column, f"internal:{to}", string=text, tip=tip[:255] or None)
    write_formula, format_of = sheet.write_formula, excel.format
    for (row, column), (kind, content, style, table, cell) in plan.cells.items():
        if kind == FORMULA:
            if table and cell is not None:
                value = outcome[table.name][cell]
            else:
                value = plan.echoes[row, column](outcome)
            # Most of a workbook's cells hold ordinary numbers, which need no care.
            if type(value) is float and isfinite(value):
                write_formula(row, column, content, format_of(style), value or 0)
            else:
                excel.put_formula(sheet, row, column, content, value, style)
        elif kind == EMPTY:
            sheet.write_blank(row, column, None, format_of(style))
        elif kind == INPUT and table and cell is not None:
            excel.put(sheet, row, column, outcome.inputs[table.name][cell], style)
        else:
            excel.put(sheet, row, column, content, style)


def _write_build_warnings(
    excel: Excel, sheet: Any, plan: SheetPlan, build_warnings: Sequence[str]
) -> None:
    if plan.name != INDEX:
        return
    lines = list(build_warnings)
    if more := len(lines[_MOST_LINES:]):
        lines[_MOST_LINES:] = [f"... and {more:,} more, which the build printed."]
    for (row, column), planned in plan.cells.items():
        if planned.kind == BUILD_WARNINGS:
            text = "\n".join(lines) or NO_WARNINGS
            style = Style("warnings") if lines else planned.style
            excel.put(sheet, row, column, text, style)
            sheet.set_row(row, height_for(text, sum(plan.widths[column:]) - 2))


def _flag_results(
    excel: Excel, sheet: Any, plan: SheetPlan, tables: Sequence[BoundTable], layout: Layout
) -> None:
    """Adds the conditional formats that colour the results of checks red, amber or green."""
    by_column: dict[int, list[int]] = {}
    for row, column in plan.results:
        by_column.setdefault(column, []).append(row)
    for column, rows in by_column.items():
        cells = " ".join(f"{column_letters(column)}{row + 1}" for row in rows)
        for word, colour in ((FAILURE, "red"), (WARNING, "amber"), (PASSED, "green")):
            test = {"type": "text", "criteria": "begins with", "value": word}
            options = {**test, "format": excel.highlight(colour), "multi_range": cells}
            sheet.conditional_format(rows[0], column, rows[0], column, options)
    for table in tables:
        if check := table.definition.check:
            _, row, column = layout.address(table, table.columns.labels.index(FLAG))
            test = {"type": "cell", "criteria": ">", "value": "0"}
            options = {
                **test,
                "format": excel.highlight("red" if check.level == FAILURE else "amber"),
            }
            sheet.conditional_format(row, column, row + len(table.rows) - 1, column, options)


def _draw_charts(excel: Excel, sheet: Any, layout: Layout) -> None:
    for row, side_by_side in layout.charts.get(sheet.name, {}).items():
        for n, spec in enumerate(side_by_side):
            table = layout.model.tables[spec.table]
            place, labels = layout.of[table], table.columns.labels
            columns = [1 + labels.index(label) for label in spec.columns or labels]
            last_row = place.first_row + len(table.rows) - 1
            extent = charts.Extent(place.sheet, place.first_row, last_row, columns)
            # Columns show sizes, and bars show amounts that may be negative.
            lowest = 0 if spec.kind == "column" else None
            chart = charts.plain_chart(
                excel, spec.title, spec.kind, extent, spec.number_format, lowest
            )
            about = f"{spec.title}. The figures are in table {table.number}."
            offset = 4 + n * (charts.WIDTH + charts.GAP)
            # Clear of its row's top, where a page may break.
            options = {"x_offset": offset, "y_offset": 4, "description": about}
            sheet.insert_chart(row, 0, chart, options)


def _set_up_sheet(
    sheet: Any, plan: SheetPlan, tables: Sequence[BoundTable], outcome: Outcome
) -> None:
    """Sets a sheet's column widths, row heights, protection and tab colour."""
    heights, layout = dict(plan.heights), layout_of(outcome.model)
    for table in tables:
        # Published tables repeat typed text, such as long lists of codes, which must show in full.
        for cell in table.live_cells if table in outcome.model.published else table.entries:
            if isinstance(text := outcome[table.name][cell], str):
                _, row, column = layout.address(table, cell)
                heights[row] = max(heights.get(row, 0), height_for(text, plan.widths[column] - 2))
    for column, width in enumerate(plan.widths):
        sheet.set_column(column, column, width)
    for row, height in heights.items():
        if height != ROW_HEIGHT:
            sheet.set_row(row, height)
    sheet.protect("", {"format_columns": True, "format_rows": True, "objects": True})
    if any(table.has_entries for table in tables):
        sheet.set_tab_color("#E6C84F")
        sheet.ignore_errors({"number_stored_as_text": "A1:Z2000"})
