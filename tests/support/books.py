"""Reads and alters workbooks by their XML, which keeps every other stored value as it was."""

import io
import re
import zipfile
from functools import cache, lru_cache
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

import openpyxl

from builder.files.cells import Address, column_letters, position_of

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CELL, FORMULA, VALUE = (MAIN + tag for tag in "cfv")
INPUT_SHEET = "xl/worksheets/sheet2.xml"


def parts_of(book):
    return dict(_parts_in(Path(book).read_bytes()))


@lru_cache(maxsize=4)
def _parts_in(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts, name, compression=zipfile.ZIP_STORED):
    with zipfile.ZipFile(name, "w", compression) as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return Path(name)


def with_rows(book, rows, name="long.xlsx", compression=zipfile.ZIP_STORED):
    """The workbook with this XML at the foot of its Input sheet."""
    parts = parts_of(book)
    parts[INPUT_SHEET] = parts[INPUT_SHEET].replace(b"</sheetData>", rows + b"</sheetData>")
    return packed(parts, name, compression)


def sheet_parts(parts):
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iter(f"{MAIN}sheet")
    return {s.get("name"): f"xl/worksheets/sheet{n}.xml" for n, s in enumerate(sheets, start=1)}


def formula_cells(book):
    """The formula and the stored value of every formula cell."""
    parts, found = parts_of(book), {}
    for sheet, part in sheet_parts(parts).items():
        found |= _formula_cells_on(sheet, parts[part])
    return found


@lru_cache(maxsize=200)
def _formula_cells_on(sheet, xml):
    found = {}
    for cell in ElementTree.fromstring(xml).iter(CELL):
        if (formula := cell.findtext(FORMULA)) is not None:
            value = cell.findtext(VALUE)
            value = value if cell.get("t") in ("str", "e") else float(value)
            found[_address(sheet, cell.get("r"))] = formula, value
    return found


@cache
def _address(sheet, reference):
    return Address(sheet, *position_of(reference))


def stored(book):
    return {at: value for at, (_, value) in formula_cells(book).items()}


def altered(book, changes, name="altered.xlsx"):
    """A change is a constant, None, or a formula with its stored value."""
    parts = parts_of(book)
    sheets = sheet_parts(parts)
    for at, change in changes.items():
        reference = f"{column_letters(at.column)}{at.row + 1}"
        xml = parts[sheets[at.sheet]].decode()
        cell = re.search(f'(?s)(<c r="{reference}"(?: s="\\d+")?)[^>]*?(?:/>|>.*?</c>)', xml)
        xml = xml[: cell.start()] + cell[1] + _content(change) + xml[cell.end() :]
        parts[sheets[at.sheet]] = xml.encode()
    return packed(parts, name)


def _content(change):
    if change is None:
        return "/>"
    if isinstance(change, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(change)}</t></is></c>'
    if not isinstance(change, tuple):
        return f"><v>{change!r}</v></c>"
    formula, value = change
    if isinstance(value, bool):
        return f' t="b"><f>{escape(formula)}</f><v>{value:d}</v></c>'
    kind = "n" if not isinstance(value, str) else "e" if value.startswith("#") else "str"
    shown = "" if value is None else f"<v>{escape(str(value))}</v>"
    return f' t="{kind}"><f>{escape(formula)}</f>{shown}</c>'


def resaved_by_openpyxl(book, edit=lambda workbook: None, name="resaved.xlsx"):
    """This drops every stored value."""
    workbook = openpyxl.load_workbook(book)
    edit(workbook)
    workbook.save(name)
    return Path(name)


def worksheet(book, name, **options):
    """One sheet as openpyxl reads it. The others are emptied first, since reading them is slow."""
    parts = parts_of(book)
    empty = f'<worksheet xmlns="{MAIN[1:-1]}"><sheetData/></worksheet>'
    for other, part in sheet_parts(parts).items():
        if other != name:
            parts[part] = empty
            parts.pop(part.replace("worksheets/", "worksheets/_rels/") + ".rels", None)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return openpyxl.load_workbook(stream, **options)[name]


def index(book):
    """What Index shows, by label."""
    return {row[0]: row[1] for row in worksheet(book, "Index", data_only=True).values}


def formatted(book, formats, name="formatted.xlsx"):
    """The workbook with these number formats, by address. Each cell gets a new, bare style."""
    parts = parts_of(book)
    styles, sheets = parts["xl/styles.xml"].decode(), sheet_parts(parts)
    count = int(re.search(r'<cellXfs count="(\d+)"', styles)[1])
    for n, (at, code) in enumerate(formats.items(), start=count):
        new = f'<numFmt numFmtId="{900 + n}" formatCode={quoteattr(code)}/></numFmts>'
        styles = styles.replace("</numFmts>", new).replace(
            "</cellXfs>", f'<xf numFmtId="{900 + n}" applyNumberFormat="1"/></cellXfs>'
        )
        start = f'<c r="{column_letters(at.column)}{at.row + 1}"'
        xml = re.sub(start + r'(?: s="\d+")?', f'{start} s="{n}"', parts[sheets[at.sheet]].decode())
        parts[sheets[at.sheet]] = xml.encode()
    return packed(parts | {"xl/styles.xml": styles.encode()}, name)


def merged(book, sheet, cells, name="merged.xlsx"):
    """The workbook with a range merged, and the contents of all its cells kept."""
    parts = parts_of(book)
    part, merge = sheet_parts(parts)[sheet], f'<mergeCell ref="{cells}"/>'.encode()
    xml = parts[part].replace(b"</mergeCells>", merge + b"</mergeCells>")
    if merge not in xml:
        xml = re.sub(
            b"(<sheetProtection[^>]*>)", b"\\1<mergeCells>" + merge + b"</mergeCells>", xml
        )
    assert merge in xml
    return packed(parts | {part: xml}, name)


def tables_in(book, sheet):
    """The rows of each table on a sheet, by the table's first heading and then by their labels."""
    tables, rows = {}, None
    for row in openpyxl.load_workbook(book, read_only=True)[sheet].values:
        filled = [x for x in row if x is not None]
        if len(filled) > 2 and all(isinstance(x, str) for x in filled):
            rows = tables.setdefault(row[0], {})
        elif len(filled) > 1:
            rows[row[sheet == "Bills"]] = row[1 + (sheet == "Bills") :]
    return tables
