"""Writes a Notes sheet as Excel stores it, which openpyxl and LibreOffice do not."""

import re
from typing import NamedTuple
from xml.sax.saxutils import escape

from builder.files.cells import position_of
from tests.support.books import packed, parts_of, sheet_parts


class Typed(NamedTuple):
    """A cell with a formula, an error value or text that is already escaped."""

    formula: str | None = None
    value: float | str | bool | None = None
    # Those of the elements <f> and <c>.
    of_formula: str = ""
    of_cell: str = ""


def dragged(formula, cells, values=None, group=0):
    """One shared formula over a run of cells, of which only the first holds its text."""
    values = values or [None] * len(cells)
    return {
        at: Typed(
            "" if n else formula,
            values[n],
            f't="shared" si="{group}"' + ("" if n else f' ref="{cells[0]}:{cells[-1]}"'),
        )
        for n, at in enumerate(cells)
    }


def array(formula, cells, values=None, spills=True):
    values = values or [None] * len(cells)
    extent = ":".join(dict.fromkeys([cells[0], cells[-1]]))
    first = Typed(formula, values[0], f't="array" ref="{extent}"', 'cm="1"' * spills)
    return {cells[0]: first} | {
        at: Typed(None, x) for at, x in zip(cells[1:], values[1:], strict=True)
    }


def _cell(at, cell):
    formula, value, of_formula, of_cell = cell if isinstance(cell, Typed) else Typed(None, cell)
    kind = "b" if isinstance(value, bool) else "n"
    if isinstance(value, str):
        kind = "e" if value.startswith("#") else "str"
    inner = "" if formula is None else f"<f {of_formula}>{escape(formula)}</f>"
    if value is not None:
        inner += f"<v>{escape(str(int(value) if kind == 'b' else value))}</v>"
    if kind == "str" and formula is None and not of_cell:
        kind, inner = "inlineStr", f"<is><t>{escape(value)}</t></is>"
    of_kind = "" if 't="' in of_cell else f't="{kind}"'
    return f'<c r="{at}" {of_kind} {of_cell}>{inner}</c>'


def noted(book, cells, name="noted.xlsx", names="", after=""):
    """The workbook with just these cells on Notes, and with more defined names, as XML."""
    parts, rows = parts_of(book), {}
    for at in sorted(cells, key=position_of):
        rows.setdefault(position_of(at)[0] + 1, []).append(_cell(at, cells[at]))
    xml = "".join(f'<row r="{n}">{"".join(row)}</row>' for n, row in rows.items())
    part = sheet_parts(parts)["Notes"]
    new = f"<sheetData>{xml}</sheetData>{after}".encode()
    parts[part] = re.sub(b"(?s)<sheetData>.*</sheetData>", lambda _: new, parts[part])
    main = parts["xl/workbook.xml"]
    parts["xl/workbook.xml"] = main.replace(b"</definedNames>", f"{names}</definedNames>".encode())
    return packed(parts, name)
