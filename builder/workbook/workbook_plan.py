"""Plans a whole workbook."""

from collections.abc import Sequence
from functools import lru_cache

from builder.binding.model import Model
from builder.workbook.description import describe
from builder.workbook.digests import pack_digests
from builder.workbook.formulas import FormulaWriter
from builder.workbook.index_sheet import index_sheet
from builder.workbook.layout import layout_of
from builder.workbook.sheet_plan import LABEL, SheetPlan
from builder.workbook.stored_description import DESCRIPTION, FIRST_LINE, as_lines
from builder.workbook.table_sheets import table_sheet


@lru_cache(maxsize=8)
def plan_of(model: Model) -> dict[str, SheetPlan]:
    """Returns the plan of every sheet of a model's workbook but Notes, by name and in order."""
    layout = layout_of(model)
    writer = FormulaWriter({n: layout.address(t) for n, t in model.by_number.items()})
    plans = [index_sheet(layout), *(table_sheet(sheet, layout, writer) for sheet in model.sheets)]
    return {plan.name: plan for plan in [*plans, _description_sheet(model, plans)]}


def _description_sheet(model: Model, others: Sequence[SheetPlan]) -> SheetPlan:
    """Returns the plan of the Description sheet, which holds digests of the `others` sheets."""
    plan = SheetPlan(DESCRIPTION, [120])
    plan.text((0, 0), DESCRIPTION, "banner", LABEL)
    reason = "Programs read this sheet to compare workbooks. No formula uses it. Leave it as it is."
    plan.text((1, 0), reason, "plain")
    # A tagged table's cells can always be made again from the rules, so they need no digests.
    tagged = set(filter(model.is_tagged, model.tables.values()))
    digests = {each.name: pack_digests(each.cells, each.name, tagged) for each in [*others, plan]}
    for row, line in enumerate(as_lines(describe(model), digests), start=FIRST_LINE):
        plan.text((row, 0), line, "data")
    return plan
