"""Finds sheets, rows and columns that were inserted, deleted, renamed or hidden."""

import re
from collections.abc import Iterator
from dataclasses import replace

from builder.binding.model import Model
from builder.files.cells import Address, column_letters, consecutive_runs, sheet_prefix
from builder.files.xlsx.book import Book
from builder.labels import listed, plural, readable
from builder.reading.cell_values import label_of
from builder.verifying.expected import Basis, has_old_digests, old_seals
from builder.verifying.findings import Finding
from builder.verifying.inspection import Inspection
from builder.verifying.price_reach import PriceReach
from builder.verifying.releases import could_have_been_written
from builder.workbook.description import Description
from builder.workbook.digests import Digest
from builder.workbook.layout import layout_of
from builder.workbook.sheet_plan import LABEL
from builder.workbook.stored_description import DESCRIPTION, FORMAT, INDEX, NOTES

_TITLE = re.compile(r"\W*\d{4}\. ")


def structural_findings(inspection: Inspection, reach: PriceReach) -> Iterator[Finding]:
    """Yields each change to the workbook's sheets, rows, columns or calculation settings."""
    book, sheets = inspection.book, inspection.sheets
    for planned in inspection.plans:
        if planned not in sheets:
            yield Finding("sheet deleted", planned, can_move_price=planned in reach.sheets)
            continue
        if sheets[planned] != planned:
            yield Finding(
                "sheet renamed",
                sheets[planned],
                expected=planned,
                found=sheets[planned],
                can_move_price=reach.is_unknown,
            )
        for finding in _row_and_column_findings(inspection, planned):
            yield replace(finding, can_move_price=planned in reach.sheets)
    for name in book.sheet_names:
        is_expected = name in (*sheets.values(), INDEX, NOTES, DESCRIPTION)
        if not is_expected and inspection.basis is not Basis.NOTHING:
            yield Finding("sheet inserted", name, can_move_price=name in reach.sheets)
        if name in book.hidden_sheets:
            yield Finding("sheet hidden", name, can_move_price=name in reach.sheets)
    if fault := _fault_in_description(inspection):
        yield Finding(fault, DESCRIPTION, can_move_price=False)
    if book.rounds_as_shown:
        yield Finding("every figure is rounded to the digits shown", "Precision as displayed")
    if book.is_manual:
        kind = "calculation is manual, so prices and the master check do not follow the inputs"
        yield Finding(kind, "Calculation options")


def _fault_in_description(inspection: Inspection) -> str | None:
    """Returns why the Description sheet cannot be genuine, or None if no fault is found."""
    stored, model, basis = inspection.identity.stored, inspection.model, inspection.basis
    if basis is Basis.RELEASE:
        # The full plan covers Description, so its cells are checked like any others.
        return None
    if not (stored and stored.is_intact):
        return "it is missing or has been changed"
    about = stored.description
    if not could_have_been_written(stored):
        return f"no release {about.release} wrote format {stored.format}, edition {about.edition}"
    if basis is Basis.OWN_DIGESTS and model and old_seals(model, about.release):
        return f"it is not what release {about.release} wrote for these rules"
    if stored.format == FORMAT:
        sheets = {INDEX, DESCRIPTION, *(table.sheet for table in about.tables.values())}
        return None if sheets == set(stored.digests) else "its digests are missing"
    if stored.format < FORMAT and basis is Basis.DESCRIPTION and model and has_old_digests(model):
        return f"release {about.release} wrote no workbook of these rules"
    return None


def _row_and_column_findings(inspection: Inspection, sheet: str) -> Iterator[Finding]:
    """Yields a finding for each run of rows or columns that was inserted, deleted or hidden."""
    actual, plan = inspection.sheets[sheet], inspection.plans[sheet]
    alignment, grid = inspection.alignment(sheet), inspection.book.grid(actual)
    prefix = sheet_prefix(actual)
    for axis, noun in enumerate(("row", "column")):
        lines, hidden = alignment[axis], (grid.hidden_rows, grid.hidden_columns)[axis]
        in_use = max((position[axis] for position in grid.cells), default=0) if hidden else 0
        for what, numbers in (
            ("inserted", lines.inserted),
            ("deleted", lines.deleted),
            ("hidden", [line for line in hidden if line <= in_use]),
        ):
            for run in consecutive_runs(sorted(numbers)):
                names = [column_letters(n) if axis else str(n + 1) for n in (run[0], run[-1])]
                kind, address = f"{plural(noun, len(run))} {what}", prefix + ":".join(names)
                if what == "deleted":
                    lost = [p for at, p in plan.items() if at[axis] in run and p.kind == LABEL]
                    table = next((p.table.number for p in lost if p.table), None)
                    known = [str(p.content) for p in lost if not isinstance(p.content, Digest)]
                    labels = listed(known, 4)
                    yield Finding(kind, address, table, expected=labels or None)
                else:
                    held = [c for at, c in grid.cells.items() if run[0] <= at[axis] <= run[-1]]
                    values = listed(
                        [readable(cell.formula or cell.value)[:60] for cell in held[:50]], 2
                    )
                    yield Finding(kind, address, found=values or None)


def misplaced_tables(
    book: Book, description: Description, model: Model, checks_titles: bool
) -> Iterator[Finding]:
    """Yields a finding for each table that is missing, misplaced, overlapping or retitled."""
    tables, homes = description.tables, layout_of(model).of
    for number, home in sorted((t.number, homes[t].sheet) for t in model.core.behind_prices):
        if number not in tables or tables[number].sheet != home:
            yield Finding(f"it does not put this table on {home}", DESCRIPTION, number)
    in_order = sorted(tables.values(), key=lambda table: table.address(0))
    published_on = homes[model.tables[model.methodology.roles.published]].sheet
    core_numbers = {table.number for table in model.core.tables}
    for above, table in zip([None, *in_order], in_order, strict=False):
        top = above.first_row + len(above.rows) if above and above.sheet == table.sheet else 0
        at = str(Address(table.sheet, table.first_row, 0))
        is_foot = table.first_row == top and table.number not in core_numbers
        if table.first_row < top:
            yield Finding("it puts one table over another", DESCRIPTION, table.number, found=at)
        elif table.sheet == published_on and table.number not in core_numbers:
            yield Finding("table added beside the published prices", at, table.number)
        elif checks_titles and not is_foot:
            wanted = f"{table.number}. {table.title}"
            titles = _titles(book, table.sheet, range(top, table.first_row))
            if titles != [wanted]:
                found = "; ".join(titles) or "nothing"
                yield Finding("title changed", at, table.number, expected=wanted, found=found)


def _titles(book: Book, sheet: str, rows: range) -> list[str]:
    """Lists the table titles, such as "1234. Costs", in the first column of these rows."""
    cells = book.grid(sheet).cells
    texts = (label_of(cells[row, 0]) for row in rows if (row, 0) in cells)
    return list(filter(_TITLE.match, texts))
