"""Wraps XlsxWriter, so that a workbook's bytes are reproducible and no failure is silent."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from builder.calculation.arithmetic import ERROR
from builder.errors import Error
from builder.files.cells import Position
from builder.files.references import CellRange
from builder.files.saving import seal
from builder.workbook.styles import HIGHLIGHTS, Style

# XlsxWriter escapes these in text and in an array's value, but not in a plain formula's value.
_TO_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")
# The stand-in for a user's formula is # and the formula's number. A lone # stands for no formula.
_STAND_IN, _NO_FORMULA = re.compile(rb"(?<=>)#(\d+)(?=</f>)"), b"<f>#</f>"
# A fixed date of creation keeps a workbook's bytes the same on every build.
_CREATED = datetime(2017, 4, 1)
_UNIX = 3
# In pixels. It fits a small laptop's screen.
_WINDOW = 1280, 680


class _Exact(float):
    """A float that XlsxWriter writes in full. It would write 16 digits, but some need 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


class _EmptyText(str):
    """Empty text that does not equal "", so that XlsxWriter stores it as a formula's result."""

    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


class Excel:
    """An XlsxWriter workbook that is being written, with cached formats and safe cell writers."""

    def __init__(self, stream: io.BytesIO) -> None:
        self.book: Any = xlsxwriter.Workbook(stream, {"in_memory": True})
        self.format: Callable[[Style], Any] = cache(lambda s: self.book.add_format(s.properties))
        self.highlight: Callable[[str], Any] = cache(lambda c: self.book.add_format(HIGHLIGHTS[c]))
        self.users_formulas: list[str] = []
        self.has_stand_ins = False

    def put(
        self, sheet: Any, row: int, column: int, value: float | str | None, style: Style
    ) -> None:
        """Writes a constant to a cell. Text is stored as text, even if it looks like a formula."""
        look = self.format(style)
        if value is None or value == "":
            status = sheet.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            status = sheet.write_number(row, column, _Exact(value), look)
        else:
            # A file's name need not be valid UTF-8.
            text = value if value.isascii() else value.encode(errors="replace").decode()
            if text[0] == "<" and text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup, unless it comes in pieces.
                status = sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
            else:
                status = sheet.write_string(row, column, text, look)
        if status:
            raise Error(
                f"Cannot write the workbook: a cell on {sheet.name} is past Excel's limits."
            )

    def put_formula(
        self, sheet: Any, row: int, column: int, formula: object, value: Any, style: Style
    ) -> None:
        """Writes a formula, with the value that a reader sees until it is recalculated."""
        if isinstance(value, str):
            value = _escaped(value) or _EmptyText()
        elif value is ERROR or not math.isfinite(value):
            value = "#VALUE!"
        elif not value and value is not False:
            # This turns −0 into 0.
            value = 0
        sheet.write_formula(row, column, formula, self.format(style), value)

    def put_result(self, sheet: Any, at: Position, value: str, style: Style) -> None:
        """Writes text or an error value as a spreadsheet stores a result, but with no formula.

        That is the only way to store a typed error value, or text that an array has filled in.
        """
        self.has_stand_ins = True
        self.put_formula(sheet, *at, "=#", value, style)

    def put_users_formula(
        self,
        sheet: Any,
        at: Position,
        formula: str,
        value: Any,
        style: Style,
        last: Position | None = None,
        spills: bool = False,
    ) -> None:
        """Writes a formula that came from a file. An array formula fills the cells up to `last`.

        XlsxWriter would respell some functions, and make any formula with XLOOKUP or the like
        spill. So it is given a stand-in, which `workbook_bytes` replaces with the formula's text.
        """
        stand_in, is_array = f"=#{len(self.users_formulas)}", formula.startswith("{")
        self.users_formulas.append(formula[2:-1] if is_array else formula[1:])
        self.has_stand_ins = True
        if not is_array:
            return self.put_formula(sheet, *at, stand_in, value, style)
        write = sheet.write_dynamic_array_formula if spills else sheet.write_array_formula
        write(
            *at, *(last or at), stand_in, self.format(style), _EmptyText() if value == "" else value
        )
        # XlsxWriter stores 0 in the rest of an array, and the caller writes only filled cells.
        for _, row, column in CellRange("", *at, *(last or at)).addresses()[1:]:
            sheet.write_blank(row, column, None, self.format(style))
        return None


def _escaped(text: str) -> str:
    """Returns text with the characters that XML cannot hold written as codes, such as _x000B_."""
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _with_formulas(workbook: io.BytesIO, formulas: list[str]) -> io.BytesIO:
    """Returns a copy of a workbook in which each stand-in is replaced by the user's formula."""
    from html import escape

    def as_xml(stand_in: re.Match[bytes]) -> bytes:
        return escape(_escaped(formulas[int(stand_in[1])]), quote=False).encode()

    copy = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(copy, "w") as new:
        for part in old.infolist():
            content = old.read(part)
            if part.filename.startswith("xl/worksheets/"):
                content = _STAND_IN.sub(as_xml, content.replace(_NO_FORMULA, b""))
            new.writestr(part, content)
    return copy


def workbook_bytes(properties: Mapping[str, str], fill: Callable[[Excel], None]) -> bytes:
    """Returns the bytes of a new, sealed workbook, whose sheets are written by calling `fill`.

    `properties` are the document's properties. Any warning from XlsxWriter raises `Error`.
    """
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        try:
            excel = Excel(stream)
            excel.book.set_size(*_WINDOW)
            excel.book.set_properties({**properties, "created": _CREATED})
            fill(excel)
            excel.book.close()
        except UserWarning as warning:
            raise Error(f"Cannot write the workbook: {warning}") from warning
    if excel.has_stand_ins:
        stream = _with_formulas(stream, excel.users_formulas)
    with zipfile.ZipFile(stream, "a") as archive:
        # A zip notes which system made each part, and a workbook must be the same on all.
        for part in archive.infolist():
            part.create_system = _UNIX
        archive.comment = seal(archive)
    return stream.getvalue()
