"""Tests where a workbook's description says that its tables are, before that is trusted."""

import re
from collections.abc import Iterator

from builder.binding.model import Model
from builder.files.cells import Address
from builder.files.xlsx.book import Book
from builder.reading.cell_values import label_of
from builder.verifying.findings import Finding
from builder.workbook.description import Description, describe
from builder.workbook.layout import layout_of
from builder.workbook.stored_description import DESCRIPTION

_TITLE = re.compile(r"\W*\d{4}\. ")


def misplaced_tables(
    book: Book, description: Description, model: Model, checks_titles: bool
) -> Iterator[Finding]:
    """Yields each way in which the tables are not, or not only, where the description says."""
    tables, homes = description.tables, layout_of(model).of
    for number, home in sorted((t.number, homes[t].sheet) for t in model.core.behind_prices):
        if number not in tables or tables[number].sheet != home:
            yield Finding(f"it does not put this table on {home}", DESCRIPTION, number)
    in_order = sorted(tables.values(), key=lambda table: table.address(0))
    published_on = homes[model.tables[model.methodology.roles.published]].sheet
    own = {table.number for table in model.core.tables}
    for above, table in zip([None, *in_order], in_order, strict=False):
        top = above.first_row + len(above.rows) if above and above.sheet == table.sheet else 0
        at = str(Address(table.sheet, table.first_row, 0))
        is_foot = table.first_row == top and table.number not in own
        if table.first_row < top:
            yield Finding("it puts one table over another", DESCRIPTION, table.number, found=at)
        elif table.sheet == published_on and table.number not in own:
            yield Finding("table added beside the published prices", at, table.number)
        elif checks_titles and not is_foot:
            wanted = f"{table.number}. {table.title}"
            titles = _titles(book, table.sheet, range(top, table.first_row))
            if titles != [wanted]:
                found = "; ".join(titles) or "nothing"
                yield Finding("title changed", at, table.number, expected=wanted, found=found)


def _titles(book: Book, sheet: str, rows: range) -> list[str]:
    cells = book.grid(sheet).cells
    texts = (label_of(cells[row, 0]) for row in rows if (row, 0) in cells)
    return list(filter(_TITLE.match, texts))


def found_by_titles(book: Book, model: Model) -> Description:
    """Finds the tagged tables by their titles and labels, in a workbook with no description."""
    ours, tables = describe(model), {}
    for number, table in ours.tables.items():
        if table.is_tagged and table.sheet in book.sheet_names:
            cells = book.grid(table.sheet).cells
            labels = sorted((row, label_of(cell)) for (row, n), cell in cells.items() if n == 0)
            tops = [row for row, label in labels if label == f"{number}. {table.title}"]
            firsts = [row for row, label in labels if label == table.rows[0] and [row] > tops]
            if tops and firsts:
                tables[number] = table._replace(first_row=firsts[0])
    return ours._replace(tables=tables)
