"""Reads a workbook's formulas and stored values together, one sheet at a time."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from builder.errors import Error, unreadable
from builder.files import limits
from builder.files.cells import Cell, DateText, ErrorText, Position
from builder.files.opening import is_workbook, read_bytes, too_large

_CHUNK = 4 * limits.MB
# Real models claim a million formatted rows. Dropping those unparsed keeps reading quick.
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"(?: [st]="\w+")* ?(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^>]*(?:/>|></row>)')
_HIDING = re.compile(rb' (?:hidden="[1t]|ht="[01][".])')


class Grid(NamedTuple):
    cells: dict[Position, Cell]
    hidden_rows: set[int]
    hidden_columns: set[int]


class _Parser(WorkSheetParser):
    """openpyxl gives a formula or its value. Asking for both at once halves the work."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        cell["formula"] = None
        if element.find(FORMULA_TAG) is not None:
            formula = self.parse_formula(element)  # type: ignore[no-untyped-call]
            is_plain = isinstance(formula, str)
            cell["formula"] = formula if is_plain else f"{{{getattr(formula, 'text', '=TABLE()')}}}"
            if cell["value"] is None and element.get("t") == "str":
                cell["value"] = ""
        return cell


class Book:
    """A workbook as its file stores it."""

    def __init__(self, file: str, content: bytes) -> None:
        self.file = file
        self._grids: dict[str, Grid] = {}
        with self._reading():
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _refuse_unfit(archive, file)
            self._reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
            for step in ("read_manifest", "read_strings", "read_workbook"):
                getattr(self._reader, step)()
            book: Any = self._reader.wb
            apply_stylesheet(self._reader.archive, book)
            sheets = list(self._reader.parser.find_sheets())
            self._parts: dict[str, str] = {sheet.name: link.target for sheet, link in sheets}
            self.hidden_sheets = {sheet.name for sheet, _ in sheets if sheet.state != "visible"}
            self._formats = [_number_format(style.numFmtId, book) for style in book._cell_styles]
            self.rounds_as_shown = book.calculation is not None and (
                book.calculation.fullPrecision is False
            )

    @property
    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with self._reading():
                self._grids[sheet] = self._parsed(sheet)
        return self._grids[sheet]

    def _parsed(self, sheet: str) -> Grid:
        book = self._reader.wb
        parser: Any = _Parser(
            self._without_empties(sheet),
            self._reader.shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
        )
        cells, formats = {}, dict(enumerate(self._formats))
        for _, row in parser.parse():
            for cell in row:
                if cell["formula"] or cell["value"] not in (None, ""):
                    shown_as = formats.get(cell["style_id"], "General")
                    position = cell["row"] - 1, cell["column"] - 1
                    cells[position] = Cell(_value(cell), cell["formula"], shown_as)
        rows = {int(r) - 1 for r, found in parser.row_dimensions.items() if _hides(found, "ht", 2)}
        columns = {
            column
            for found in parser.column_dimensions.values()
            if _hides(found, "width", 0.5)
            for column in range(int(found["min"]) - 1, min(int(found["max"]), 16384))
        }
        return Grid(cells, rows, columns)

    def _without_empties(self, sheet: str) -> io.BytesIO:
        kept, rest = io.BytesIO(), b""
        with self._reader.archive.open(self._parts[sheet]) as stream:
            while chunk := stream.read(_CHUNK):
                whole, mark, rest = (rest + chunk).rpartition(b"<row ")
                rest, whole = mark + rest, _EMPTY_CELL.sub(b"", whole)
                kept.write(whole if _HIDING.search(whole) else _EMPTY_ROW.sub(b"", whole))
                if kept.tell() + len(rest) > limits.SHEET_BYTES:
                    raise too_large(
                        self.file, f"more MB on {sheet}", limits.SHEET_BYTES // limits.MB
                    )
        kept.write(rest)
        kept.seek(0)
        return kept

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                # They are about styles and extensions, which are not read.
                warnings.simplefilter("ignore")
                yield
        except Error:
            raise
        except Exception as error:  # openpyxl has no one error for a damaged file.
            message = (
                "it is cut off or damaged, or is not an Excel workbook. Save it again as .xlsx."
            )
            raise unreadable(self.file, message) from error


def open_book(path: Path) -> Book:
    content = read_bytes(path)
    if not is_workbook(path, content):
        raise unreadable(str(path), "it is not an .xlsx or .xlsm workbook.")
    return Book(str(path), content)


def _refuse_unfit(archive: zipfile.ZipFile, file: str) -> None:
    parts = archive.infolist()
    if len(parts) > limits.WORKBOOK_PARTS:
        raise too_large(file, f"{len(parts):,} parts", limits.WORKBOOK_PARTS)
    if {"mimetype", "xl/workbook.bin"} & set(archive.namelist()):
        raise unreadable(file, "it is an .ods or .xlsb workbook. Save it as .xlsx.")
    if (unpacked := sum(part.file_size for part in parts)) > limits.UNPACKED_BYTES:
        found = f"{unpacked // limits.MB:,} MB once unpacked"
        raise too_large(file, found, limits.UNPACKED_BYTES // limits.MB)
    filled = 0
    for part in parts:
        if not part.filename.endswith((".xml", ".rels")) or "calcChain" in part.filename:
            continue
        if "worksheets/" not in part.filename and part.file_size > limits.PART_BYTES:
            found = f"{part.file_size // limits.MB:,} MB in {part.filename}"
            raise too_large(file, found, limits.PART_BYTES // limits.MB)
        with archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                if b"<!DOCTYPE" in chunk[:1000]:
                    raise unreadable(file, "it declares XML entities, which no spreadsheet does.")
                filled += chunk.count(b"</c>") - chunk.count(b'"></c>')
                if filled > limits.FILLED_CELLS:
                    raise too_large(file, "more filled cells", limits.FILLED_CELLS)


def _number_format(code: int, book: Any) -> str:
    custom = code - BUILTIN_FORMATS_MAX_SIZE
    return str(
        book._number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(code, "General")
    )


def _hides(dimension: dict[str, str], size: str, least: float) -> bool:
    return dimension.get("hidden") in ("1", "true") or float(dimension.get(size, least)) < least


def _value(cell: dict[str, Any]) -> float | str | bool | None:
    value: float | str | bool | date | time | timedelta | None = cell["value"]
    if isinstance(value, str):
        return ErrorText(value) if cell["data_type"] == "e" else value.replace("_x000D_", "")
    if isinstance(value, date | time | timedelta):
        return DateText(str(value).removesuffix(" 00:00:00"))
    return value if value is None or isinstance(value, bool) else float(value)
