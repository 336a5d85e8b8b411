"""Finds the cell that a user means, by address or by table, row and column."""

import re
from collections.abc import Iterable

from builder.errors import Error
from builder.files.cells import Address, position_of
from builder.labels import listed, plain, suggestion
from builder.verifying.inspection import Inspection
from builder.workbook.description import TableDescription

_FORMS = 'Give an address such as Input!B15, or a name such as "TABLE, ROW, COLUMN".'


def cell_named(text: str, inspection: Inspection) -> Address:
    """Finds the cell that text such as Input!B15 or "TABLE, ROW, COLUMN" names."""
    sheet, mark, rest = text.strip().removeprefix("=").rpartition("!")
    if mark:
        return _by_address(sheet.strip("'\\"), rest.strip(), inspection)
    description = inspection.description
    table, cell = table_cell_named(text, description.tables.values() if description else [], _FORMS)
    if (address := inspection.actual(table.address(cell))) is None:
        raise Error(f'"{text}" has been deleted from this workbook. Run verify.')
    return address


def table_cell_named(
    text: str, tables: Iterable[TableDescription], advice: str = ""
) -> tuple[TableDescription, int]:
    """Finds the cell that "TABLE, ROW, COLUMN" names. `advice` ends the error for no such table."""
    names = {
        n: t for t in tables for n in (t.title, t.name, str(t.number), f"{t.number} {t.title}")
    }
    wanted = plain(text).removeprefix("table")
    starts = sorted((n for n in names if wanted.startswith(plain(n))), key=len, reverse=True)
    for name in starts:
        if (cell := _cell_in(names[name], wanted.removeprefix(plain(name)))) is not None:
            return names[name], cell
    if starts:
        raise Error(_no_such_cell(names[starts[0]], wanted.removeprefix(plain(starts[0]))))
    first = re.split("[,|;]", text)[0]
    raise Error(f'There is no table "{first}".{suggestion(first, names, 3)} {advice}'.strip())


def _by_address(sheet: str, cell: str, inspection: Inspection) -> Address:
    name, position = inspection.calculator.sheet_called(sheet), position_of(cell)
    if name is None:
        sheets = inspection.book.sheet_names
        hint = suggestion(sheet, sheets, 2) or f" It has {listed(sheets)}."
        raise Error(f'The workbook has no sheet "{sheet}".{hint}')
    if position is None:
        raise Error(f'"{cell}" is not the address of one cell. {_FORMS}')
    address = Address(name, *position)
    held = inspection.calculator.cell(address)
    place = inspection.table_cells.get(address)
    is_in_use = place and any(place.cell in block.cells for block in place.table.blocks)
    if is_in_use or held.formula or isinstance(held.value, float):
        return address
    cells = inspection.book.grid(name).cells
    near = sorted(
        (a for a in inspection.table_cells if a.sheet == name and a[1:] in cells),
        key=lambda a: 2 * abs(a.row - address.row) + abs(a.column - address.column),
    )
    offers = [
        f"{a} ({', '.join(table.labels_at(n))})"
        for a in near[:3]
        for table, n in [inspection.table_cells[a]]
    ]
    state = "is empty" if held.value is None else "is a label or a note"
    raise Error(f"{address} {state}." + (f" Did you mean {' or '.join(offers)}?" if offers else ""))


def _cell_in(table: TableDescription, wanted: str) -> int | None:
    """Finds the one cell that a row's label and then a column's spell, or returns None.

    A table's only row or column need not be named, and a column's unit may be left off.
    """
    columns = [plain(label) for label in table.columns]
    rows = [(n, plain(label)) for n, label in enumerate(table.rows) if not label.startswith(">")]
    for row, label in [*rows, *([(0, "")] if len(rows) == 1 else [])]:
        if wanted.startswith(label):
            rest = wanted.removeprefix(label)
            fits = [n for n, column in enumerate(columns) if column == rest]
            fits = fits or [n for n, column in enumerate(columns) if column.startswith(rest)]
            if len(fits) == 1:
                return row * len(columns) + fits[0]
    return None


def _no_such_cell(table: TableDescription, wanted: str) -> str:
    cells = [table.labels_at(cell) for block in table.blocks for cell in block.cells]
    names = [f"{table.number}, {row}, {column}" for row, column in cells]
    hint = suggestion(f"{table.number}{wanted}", names, 3) or f' Try "{names[0]}".'
    return f"Table {table.number} ({table.title}) has no one cell of that name.{hint}"
