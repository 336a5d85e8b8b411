"""Tells the parts of a workbook that a price depends on from those that it does not."""

from collections.abc import Iterable
from functools import cached_property

from builder.files.cells import Address
from builder.files.references import CellRange, references_in
from builder.graphs import reachable
from builder.verifying.inspection import Inspection
from builder.workbook.layout import layout_of


class PriceReach:
    """The cells and sheets of a workbook in which a fault could move a price.

    They are worked out only when first needed, since most workbooks have no fault.
    """

    def __init__(self, inspection: Inspection) -> None:
        self._inspection, self.is_unknown = inspection, inspection.model is None

    def can_move_price(self, address: Address) -> bool:
        """Whether a fault in this cell could move a price. True if the rules are unknown.

        The labels of inputs and prices count too, since a wrong label misleads whoever types or
        reads the figure beside it.
        """
        return self.is_unknown or address in self._cells or address in self._labels

    @cached_property
    def sheets(self) -> set[str]:
        """The sheets that prices depend on, or every sheet if the rules are not known."""
        inspection, model = self._inspection, self._inspection.model
        if model is None:
            return {*inspection.plans, *inspection.book.sheet_names}
        homes = layout_of(model).of
        return {at.sheet for at in self._cells} | {homes[t].sheet for t in model.core.behind_prices}

    @cached_property
    def _cells(self) -> set[Address]:
        """The published cells, and every cell that they depend on through the file's formulas."""
        inspection, model = self._inspection, self._inspection.model
        assert model
        published = {table.number for table in model.published}
        starts: list[Address | CellRange] = [
            *inspection.table_cells.of(lambda table: table.number in published)
        ]

        # Many formulas read one range, so each range is a node, and is listed only once.
        def onward(node: Address | CellRange) -> Iterable[Address | CellRange]:
            if isinstance(node, CellRange):
                return inspection.calculator.cells_in(node)
            formula = inspection.calculator.cell(node).formula
            return references_in(formula, node.sheet).ranges if formula else ()

        return {node for node in reachable(starts, onward) if isinstance(node, Address)}

    @cached_property
    def _labels(self) -> set[Address]:
        """The addresses of the labels of tables that users type in, apart from reports."""
        inspection, model = self._inspection, self._inspection.model
        assert model
        return {
            Address(actual, *place)
            for sheet, actual in inspection.sheets.items()
            for place, planned in inspection.planned_cells(sheet)
            if planned.cell is None and (table := planned.table)
            if table.has_entries and not model.is_report(table)
        }
