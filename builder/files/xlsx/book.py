"""A workbook as its file stores it. A sheet is read when it is first wanted."""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from builder.errors import unreadable
from builder.files import limits
from builder.files.cells import USUAL_EPOCH, Grid
from builder.files.opening import is_workbook, read_bytes
from builder.files.xlsx.package import Package
from builder.files.xlsx.sheet import SharedParts, SheetReader
from builder.files.xlsx.values import (
    marked_fonts,
    number_formats,
    reformatting_styles,
    shared_string,
    unescaped,
)

_YES, _NO = ("1", "true"), ("0", "false")
# zipfile raises RuntimeError for a part that is encrypted, or packed in a way that it lacks.
_DAMAGE = (
    ExpatError, zipfile.BadZipFile, zlib.error,
    EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError,
)  # fmt: skip


class Book:
    """An xlsx workbook, opened for reading. Any damage to the file raises `InputError`."""

    def __init__(self, file: str, content: bytes) -> None:
        self.file, self._content = file, content
        self._grids: dict[str, Grid] = {}
        with self._reading():
            self.package = package = Package(file, content)
            package.tree("[Content_Types].xml")
            main = dict(package.links("").values())["officeDocument"]
            root, links = package.tree(main), package.links(main)
            if root.tag != "workbook":
                raise ValueError(root.tag)
            sheets = {unescaped(s.attrib["name"]): s.attrib for s in root.iterfind("sheets/sheet")}
            # An old macro sheet is listed, but has no part.
            sheets = {name: sheet for name, sheet in sheets.items() if sheet.get("id")}
            self.parts = {name: links[sheet["id"]][1] for name, sheet in sheets.items()}
            self.hidden_sheets = {
                name for name, sheet in sheets.items() if sheet.get("state", "visible") != "visible"
            }
            # Names are in capitals. Built-in names, such as Print_Area, lose their _xlnm prefix.
            self.defined_names = {
                name.get("name", "").upper().removeprefix("_XLNM.")
                for name in root.iterfind("definedNames/*")
            }
            settings = {
                key: value
                for child in root
                if child.tag in ("calcPr", "workbookPr")
                for key, value in child.attrib.items()
            }
            self.rounds_as_shown = settings.get("fullPrecision") in _NO
            self.is_manual = settings.get("calcMode") == "manual"
            # Set by programs that write formulas and do not calculate them.
            self.awaits_calculation = settings.get("fullCalcOnLoad") in _YES
            self.iterates = settings.get("iterate") in _YES
            self.counts_from_1904 = settings.get("date1904") in _YES
            by_kind = dict(links.values())
            self.has_macros = "vbaProject" in by_kind
            strings, styles = by_kind.get("sharedStrings"), by_kind.get("styles")
            # The parts on which the meaning of every sheet depends.
            self.common_parts = [main, *filter(None, [strings, styles])]
            looks = package.tree(styles) if styles else Element("styles")
            self._common = SharedParts(
                list(map(shared_string, package.tree(strings).iterfind("si"))) if strings else [],
                number_formats(looks),
                marked_fonts(looks),
                datetime(1904, 1, 1) if self.counts_from_1904 else USUAL_EPOCH,
                reformatting_styles(looks),
            )

    @property
    def sheet_names(self) -> list[str]:
        return list(self.parts)

    def sheet_called(self, name: str) -> str | None:
        """Returns the file's spelling of a sheet's name, ignoring case, or None if it is absent."""
        return next((sheet for sheet in self.parts if sheet.casefold() == name.casefold()), None)

    @property
    def sha256(self) -> str:
        """The SHA-256 hash of the file's bytes, in hex."""
        return hashlib.sha256(self._content).hexdigest()

    def attachments(self, sheet: str) -> set[str]:
        """Returns the kinds of part that a sheet links to, such as "comments" and "hyperlink"."""
        with self._reading():
            links = self.package.links(self.parts[sheet], may_have_none=True)
        return {kind for kind, _ in links.values()}

    def count_drawings(self, sheet: str) -> int:
        """Counts the charts, pictures and shapes on a sheet."""
        with self._reading():
            links = self.package.links(self.parts[sheet], may_have_none=True).values()
            return sum(len(self.package.tree(part)) for kind, part in links if kind == "drawing")

    def grid(self, sheet: str) -> Grid:
        """Returns the cells and layout that a sheet stores. Each sheet is parsed only once."""
        if sheet not in self._grids:
            self._grids[sheet] = self._parse_sheet(sheet)
        return self._grids[sheet]

    def _parse_sheet(self, sheet: str) -> Grid:
        room = limits.FILLED_CELLS - sum(len(grid.cells) for grid in self._grids.values())
        with self._reading():
            return SheetReader(self.package, self._common, room).read(self.parts[sheet], sheet)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Turns any exception that a damaged file causes within the block into `InputError`."""
        try:
            yield
        except _DAMAGE as error:
            message = (
                "it is cut off or damaged, or is not an Excel workbook. Save it again as .xlsx."
            )
            raise unreadable(self.file, message) from error


def open_book(path: Path) -> Book:
    """Opens the workbook at a path, and refuses any other kind of file."""
    content = read_bytes(path)
    if not is_workbook(path, content):
        raise unreadable(str(path), "it is not an .xlsx or .xlsm workbook.")
    return Book(str(path), content)
