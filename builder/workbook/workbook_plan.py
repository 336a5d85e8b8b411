"""Plans a whole workbook."""

from functools import lru_cache

from builder.binding.model import Model
from builder.workbook.description import describe
from builder.workbook.formulas import FormulaWriter
from builder.workbook.index_sheet import index_sheet
from builder.workbook.layout import Layout, layout_of
from builder.workbook.sheet_plan import LABEL, SheetPlan
from builder.workbook.stored_description import DESCRIPTION, as_lines
from builder.workbook.table_sheets import table_sheet


@lru_cache(maxsize=4)
def plan_of(model: Model) -> dict[str, SheetPlan]:
    layout = layout_of(model)
    writer = FormulaWriter(layout)
    sheets = [table_sheet(sheet, layout, writer) for sheet in model.sheets]
    return {plan.name: plan for plan in [index_sheet(layout), *sheets, _description_sheet(layout)]}


def _description_sheet(layout: Layout) -> SheetPlan:
    plan = SheetPlan(DESCRIPTION, [120])
    plan.text((0, 0), DESCRIPTION, "banner", LABEL)
    reason = "Programs read this sheet to compare workbooks. No formula uses it. Leave it as it is."
    plan.text((1, 0), reason, "plain")
    lines = as_lines(describe(layout.model), layout.model.presentation.description_format)
    for row, line in enumerate(lines, start=3):
        plan.text((row, 0), line, "data")
    return plan
