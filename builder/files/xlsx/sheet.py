"""Reads one worksheet: each cell's formula and stored value together."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from builder.files import limits
from builder.files.cells import Cell, ErrorText, Grid, Position, Run, position_of
from builder.files.opening import too_large
from builder.files.references import COLUMNS, drag_formula
from builder.files.xlsx.package import Package, local
from builder.files.xlsx.values import (
    Font,
    Pieces,
    as_date,
    iso_date,
    marked_runs,
    shows_a_date,
    unescaped,
)

_Attributes = Mapping[str, str]
# The width of a column that a sheet says nothing of, in characters.
USUAL_WIDTH = 9.14


class SharedParts(NamedTuple):
    """The strings, styles and date system that all of a workbook's sheets share."""

    strings: Sequence[Pieces]
    formats: Mapping[str, str]
    fonts: Mapping[str, Font]
    epoch: datetime
    # The numbers of the conditional styles that set a number format.
    reformatting: Collection[str]


def _position(address: str) -> Position:
    if (position := position_of(address)) is None:
        raise ValueError(address)
    return position


@cache
def _column(letters: str) -> int:
    return _position(f"{letters}1")[1]


def _hides(line: _Attributes, size: str, least: float) -> bool:
    """Whether a row's or a column's attributes hide it, or set its `size` below `least`."""
    return line.get("hidden") in ("1", "true") or float(line.get(size, least)) < least


class SheetReader:
    """Streams one worksheet's XML into a `Grid`. Make a new one for each sheet."""

    def __init__(self, package: Package, common: SharedParts, room: int) -> None:
        """Prepares to read a sheet. `room` is how many more filled cells the workbook may have."""
        self._package, self._common, self._room = package, common, room
        self._grid, self._parser = Grid.of({}), package.parser()
        self._row = self._column = -1
        # The attributes of the cell that is being read, or None between cells.
        self._cell: _Attributes | None = None
        self._stored: str | None = None
        self._formula: str | None = None
        self._formula_kind: _Attributes = {}
        self._is_phonetic = False
        self._conditional_range: Position = 0, 0
        # The cell's text so far, and the font of the piece that is being read.
        self._pieces: Pieces = []
        self._font: Font | None = None
        self._text: list[str] = []
        self._shared: dict[str, tuple[Position, str]] = {}
        self._followers: list[tuple[Position, str]] = []
        self._cell_start = self._bytes = 0

    def read(self, part: str, name: str) -> Grid:
        """Reads the worksheet stored in `part`. `name` is the sheet's name, for messages."""
        parser, cells, file = self._parser, self._grid.cells, self._package.file
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        for chunk in self._package.chunks(part):
            parser.Parse(chunk)
            unfinished = 0 if self._cell is None else parser.CurrentByteIndex - self._cell_start
            if self._bytes + unfinished > limits.SHEET_BYTES:
                raise too_large(file, f"more MB on {name}", limits.SHEET_BYTES // limits.MB)
            if len(cells) > self._room:
                raise too_large(file, "more filled cells", limits.FILLED_CELLS)
        parser.Parse(b"", True)
        for (row, column), group in self._followers:
            (top, left), formula = self._shared[group]
            if (size := self._bytes + len(formula)) > limits.SHEET_BYTES:
                raise too_large(file, f"more MB on {name}", limits.SHEET_BYTES // limits.MB)
            self._bytes, filled = size, drag_formula(formula, row - top, column - left)
            cells[row, column] = cells[row, column]._replace(formula=filled)
        return self._grid

    def _start(self, name: str, attributes: _Attributes) -> None:
        """Handles an opening XML tag."""
        if ":" in name:
            name = local(name)
        self._text.clear()
        if name == "c":
            # A cell with no address comes next after the last, even if that one was empty.
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row, self._column = int(address[len(letters) :]) - 1, _column(letters)
            else:
                self._column += 1
            self._cell, self._cell_start = attributes, self._parser.CurrentByteIndex
            self._stored = self._formula = None
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _hides(attributes, "ht", 2):
                self._grid.hidden_rows.add(self._row)
        elif name == "f":
            self._formula_kind = attributes
        elif name == "rPh":
            self._is_phonetic = True
        elif name in ("r", "is"):
            self._font = None
        elif name == "rPr":
            self._font = Font()
        elif name in ("strike", "vertAlign") and self._font is not None:
            self._font = self._font.with_setting(name, attributes.get("val"))
        elif name == "col" and "min" in attributes:
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), COLUMNS)
            columns, width = range(first - 1, last), float(attributes.get("width", USUAL_WIDTH))
            self._grid.widths.update(dict.fromkeys(columns, width))
            self._grid.hidden_columns.update(columns if _hides(attributes, "width", 0.5) else ())
        elif name == "conditionalFormatting":
            # Excel's newer kind gives its range later, so that one is reported at A1.
            corner = attributes.get("sqref", "").replace(" ", ":").split(":")[0]
            self._conditional_range = position_of(corner) or (0, 0)
        elif name == "numFmt" or (
            name == "cfRule" and attributes.get("dxfId") in self._common.reformatting
        ):
            self._grid.reformatted.append(self._conditional_range)
        elif name == "mergeCell":
            ends = attributes["ref"].split(":")
            corners = zip(_position(ends[0]), _position(ends[-1]), strict=True)
            (top, bottom), (left, right) = map(sorted, corners)
            self._grid.merges.append(((top, left), (bottom, right)))
        elif name == "hyperlink" and (at := position_of(attributes.get("ref", "").split(":")[0])):
            self._grid.links.append(at)

    def _end(self, name: str) -> None:
        """Handles a closing XML tag."""
        if self._cell is None:
            return
        if ":" in name:
            name = local(name)
        if name == "c":
            if self._stored or self._formula:
                self._add_to_grid(self._cell)
            elif self._stored == "" and self._cell.get("t") in ("str", "inlineStr"):
                self._grid.empty_texts.add((self._row, self._column))
            self._cell = None
            self._pieces.clear()
        elif name == "v":
            self._stored = "".join(self._text)
        elif name == "f":
            self._formula = self._read_formula("=" + "".join(self._text))
        elif name == "t" and not self._is_phonetic:
            self._pieces.append((text := "".join(self._text), self._font))
            self._stored = (self._stored or "") + text
        elif name == "rPh":
            self._is_phonetic = False

    def _read_formula(self, text: str) -> str | None:
        """Returns the current cell's formula, and records whether it is shared or an array.

        An array formula is returned in braces. A cell that shares another's formula gets only "=",
        which `read` replaces at the end.
        """
        kind, at = self._formula_kind.get("t", "normal"), (self._row, self._column)
        if kind == "normal":
            return None if text == "=" else unescaped(text)
        if kind != "shared":
            self._grid.arrays[at] = (
                position_of(self._formula_kind.get("ref", "").split(":")[-1]) or at
            )
            if self._cell and "cm" in self._cell:
                self._grid.spills.add(at)
            return f"{{{unescaped(text)}}}"
        if text == "=":
            self._followers.append((at, self._formula_kind["si"]))
        else:
            self._shared[self._formula_kind["si"]] = at, unescaped(text)
        return unescaped(text)

    def _add_to_grid(self, cell: _Attributes) -> None:
        """Adds the cell that has just been parsed to the grid. `cell` is its XML attributes."""
        style = cell.get("s", "0")
        shown_as, font = self._common.formats.get(style, "General"), self._common.fonts.get(style)
        value = self._value(cell.get("t", "n"), shown_as)
        self._bytes += self._parser.CurrentByteIndex - self._cell_start
        if type(value) is ErrorText and "vm" in cell and not self._formula:
            self._grid.rich_values.add((self._row, self._column))
        runs: tuple[Run, ...] = ()
        if self._pieces and (font or self._pieces[0][1] or len(self._pieces) > 1):
            runs = marked_runs(self._pieces, font or Font())
        elif font and font.is_struck:
            runs = (Run("", is_struck=True),)
        if value != "" or self._formula:
            self._grid.cells[self._row, self._column] = Cell(value, self._formula, shown_as, runs)
        else:
            self._grid.empty_texts.add((self._row, self._column))

    def _value(self, kind: str, shown_as: str) -> float | str | bool | None:
        """Converts the current cell's stored text to a value, by its XML type and number format."""
        stored = self._stored
        if not stored:
            return "" if kind == "str" else None
        # Python would read 1_0 and other scripts' digits as numbers, but spreadsheets do not.
        if kind in ("n", "s") and ("_" in stored or not stored.isascii()):
            raise ValueError(f"{stored} is not a number")
        if kind == "n":
            number = float(stored)
            return as_date(number, self._common.epoch) if shows_a_date(shown_as) else number
        if kind == "s":
            self._pieces += self._common.strings[int(stored)]
            return unescaped("".join([text for text, _ in self._pieces]))
        if kind == "b":
            return stored.strip() in ("1", "true")
        if kind == "d":
            return iso_date(stored)
        return ErrorText(stored) if kind == "e" else unescaped(stored)
