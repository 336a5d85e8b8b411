"""A model described as plain data, so that any release can say what a workbook holds."""

from functools import lru_cache
from typing import NamedTuple

from builder import RELEASE
from builder.binding.bound_table import CONSTANT, BoundTable
from builder.binding.model import Model
from builder.binding.shape import CellName, cell_with_labels
from builder.binding.wording import words_of
from builder.files.cells import Address
from builder.language.methodology import Roles
from builder.workbook.layout import layout_of

LATER_EDITION = 4


class BlockDescription(NamedTuple):
    """A block as plain data: its kind, its formula in words, its cells and any constants."""

    kind: str
    words: str
    cells: list[int]
    constants: list[float | str]


class TableDescription(NamedTuple):
    """A table as plain data: its labels, its blocks and its place in the workbook."""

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
    # False for a table that the reports add or change.
    is_tagged: bool = True

    def labels_at(self, cell: int) -> tuple[str, str]:
        row, column = divmod(cell, len(self.columns))
        return self.rows[row], self.columns[column]

    def name_of(self, cell: int) -> CellName:
        """Returns the table's number, with the labels of a cell's row and column."""
        return CellName(self.number, *self.labels_at(cell))

    def cell_at(self, row: str, column: str) -> int | None:
        """Returns the cell that has exactly these labels, or None if there is none."""
        return cell_with_labels(self.rows, self.columns, row, column)

    def address(self, cell: int) -> Address:
        row, column = divmod(cell, len(self.columns))
        return Address(self.sheet, self.first_row + row, column + 1)


class Description(NamedTuple):
    """A model as plain data: its release, rules, revision tag and tables."""

    release: str
    rules: str
    against: str | None
    tag: str
    # Each amendment's name and summary.
    amendments: dict[str, str]
    roles: Roles
    tables: dict[int, TableDescription]
    # Releases up to 1.2.0 had layouts numbered 1 to 3. Every later workbook counts as the fourth.
    edition: int = LATER_EDITION

    @property
    def name(self) -> str:
        """The rule set's name, or "NEW against OLD" if the model compares two rule sets."""
        return " against ".join(filter(None, [self.rules, self.against]))

    def named(self, name: str) -> TableDescription | None:
        """Returns the table with this name, or None."""
        return next((table for table in self.tables.values() if table.name == name), None)


@lru_cache(maxsize=32)
def describe(model: Model) -> Description:
    """Describes a model, with the place of each table in its workbook."""
    layout = layout_of(model)
    return Description(
        RELEASE,
        model.rules.name,
        model.against and model.against.name,
        model.tag,
        {name: amendment.summary for name, amendment in model.rules.amendments},
        model.methodology.roles,
        {
            n: describe_table(t, layout.address(t), model.is_tagged(t))
            for n, t in model.by_number.items()
        },
    )


def describe_table(table: BoundTable, first_cell: Address, is_tagged: bool) -> TableDescription:
    """Returns what a workbook records of one table: its labels, place, formulas and digest.

    Its figures start at `first_cell`. `is_tagged` says whether the revision tag covers it.
    """
    blocks = [
        BlockDescription(
            block.kind,
            words,
            block.cells,
            [table.initial[cell] for cell in block.cells] if block.kind == CONSTANT else [],
        )
        for block, words in zip(table.blocks, words_of(table).of_blocks, strict=True)
    ]
    return TableDescription(
        number=table.number,
        name=table.name,
        title=table.title,
        unit=table.unit_name,
        cites=table.definition.cites,
        sheet=first_cell.sheet,
        first_row=first_cell.row,
        rows=table.rows.labels,
        columns=table.columns.labels,
        blocks=blocks,
        sources=[source.number for source in table.sources],
        digest=table.digest,
        is_tagged=is_tagged,
    )
