"""Finds the cell that a user means, by address or by table, row and column."""

from builder.errors import Error
from builder.files.cells import Address, position_of
from builder.inputs.cell_names import CellFinder, cell_in_text, finder_for
from builder.labels import capitalised, listed, suggestion
from builder.verifying.inspection import Inspection
from builder.workbook.description import TableDescription
from builder.workbook.stored_description import NOTES

_FORMS = 'Give an address such as Input!B15, or a name such as "TABLE, ROW, COLUMN".'


def cell_named(text: str, inspection: Inspection) -> Address:
    """Finds the cell that text such as Input!B15 or "TABLE, ROW, COLUMN" names."""
    sheet, mark, rest = text.strip().removeprefix("=").rpartition("!")
    if mark:
        return _by_address(sheet.strip("'\\"), rest.strip(), inspection)
    tables = inspection.description.tables if inspection.description else {}
    try:
        number, cell = cell_in_text(text, (_finder(table, inspection) for table in tables.values()))
    except Error as error:
        raise Error(f"{capitalised(str(error))} {_FORMS}") from None
    if (address := inspection.actual(tables[number].address(cell))) is None:
        raise Error(f'"{text}" has been deleted from this workbook. Run verify.')
    return address


def _by_address(sheet: str, cell: str, inspection: Inspection) -> Address:
    """Returns the address of a cell to trace.

    Raises `Error`, with suggestions, for an unknown sheet, a label or an unused empty cell.
    """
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
    # Text on Notes may be a switch or a key that a user's formula looks up.
    is_users = name == NOTES and held.value is not None
    if is_in_use or is_users or held.formula or isinstance(held.value, float):
        return address
    cells = inspection.book.grid(name).cells
    near = sorted(
        (a for at in sorted(cells) if (a := Address(name, *at)) in inspection.table_cells),
        key=lambda a: 2 * abs(a.row - address.row) + abs(a.column - address.column),
    )
    offers = [
        f"{a} ({', '.join(table.labels_at(n))})"
        for a in near[:3]
        for table, n in [inspection.table_cells[a]]
    ]
    state = "is empty" if held.value is None else "is a label or a note"
    raise Error(f"{address} {state}." + (f" Did you mean {' or '.join(offers)}?" if offers else ""))


def _finder(table: TableDescription, inspection: Inspection) -> CellFinder:
    """Makes a finder of a table's cells by label, using the installed rules if they apply."""
    if inspection.model and (held_to_rules := inspection.held_to_rules.get(table.number)):
        return finder_for(held_to_rules, inspection.model)
    in_use = [cell for block in table.blocks for cell in block.cells]
    return CellFinder(table.number, [table.name, table.title], table.rows, table.columns, in_use)
