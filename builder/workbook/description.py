"""A model described as plain data, so that any release can say what a workbook holds."""

from functools import lru_cache
from typing import NamedTuple

from builder import RELEASE
from builder.binding.bound_table import CONSTANT, BoundTable
from builder.binding.model import Model
from builder.files.cells import Address
from builder.language.methodology import Roles
from builder.workbook.layout import Layout, layout_of


class BlockDescription(NamedTuple):
    kind: str
    words: str
    cells: list[int]
    constants: list[float | str]


class TableDescription(NamedTuple):
    number: int
    name: str
    title: str
    unit: str
    cites: str
    sheet: str
    first_row: int
    rows: list[str]
    columns: list[str]
    blocks: list[BlockDescription]
    sources: list[int]
    digest: str
    # The tag covers the tables of edition 1, and none that a later edition adds or changes.
    is_tagged: bool = True

    def labels_at(self, cell: int) -> tuple[str, str]:
        row, column = divmod(cell, len(self.columns))
        return self.rows[row], self.columns[column]

    def address(self, cell: int) -> Address:
        row, column = divmod(cell, len(self.columns))
        return Address(self.sheet, self.first_row + row, column + 1)


class Description(NamedTuple):
    release: str
    rules: str
    against: str | None
    tag: str
    # Each amendment's name and summary.
    amendments: dict[str, str]
    roles: Roles
    tables: dict[int, TableDescription]
    edition: int = 1

    def named(self, name: str) -> TableDescription | None:
        return next((table for table in self.tables.values() if table.name == name), None)


@lru_cache(maxsize=4)
def describe(model: Model) -> Description:
    """Describes a model, with the place of each table in its workbook."""
    layout = layout_of(model)
    return Description(
        model.presentation.fixed_in or RELEASE,
        model.rules.name,
        model.against and model.against.name,
        model.tag,
        {name: amendment.summary for name, amendment in model.rules.amendments},
        model.methodology.roles,
        {number: _described(table, layout) for number, table in model.by_number.items()},
        model.edition,
    )


def _described(table: BoundTable, layout: Layout) -> TableDescription:
    blocks = [
        BlockDescription(
            block.kind,
            words,
            block.cells,
            [table.initial[cell] for cell in block.cells] if block.kind == CONSTANT else [],
        )
        for block, words in zip(table.blocks, layout.model.words[table].of_blocks, strict=True)
    ]
    return TableDescription(
        number=table.number,
        name=table.name,
        title=table.title,
        unit=table.unit_name,
        cites=table.definition.cites,
        sheet=layout.of[table].sheet,
        first_row=layout.of[table].first_row,
        rows=table.rows.labels,
        columns=table.columns.labels,
        blocks=blocks,
        sources=[source.number for source in table.sources],
        digest=table.digest,
        is_tagged=layout.model.is_tagged(table),
    )
