"""Turns what a file stores into what a spreadsheet shows: its text, fonts and dates."""

import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from builder.files.cells import USUAL_EPOCH, DateText, Run, serial_of
from builder.labels import exact

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_BUILT_IN_FORMATS = {
    **dict(enumerate(["General", "0", "0.00", "#,##0", "#,##0.00"])),
    **dict(enumerate(["0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??"], start=9)),
    **dict.fromkeys([14, *range(27, 37), *range(50, 59)], "dd/mm/yyyy"),
    **dict(enumerate(["d-mmm-yy", "d-mmm", "mmm-yy", "h:mm AM/PM", "h:mm:ss AM/PM"], start=15)),
    **dict(enumerate(["h:mm", "h:mm:ss", "dd/mm/yyyy h:mm"], start=20)),
    **dict(enumerate(["mm:ss", "[h]:mm:ss", "mm:ss.0"], start=45)),
    **dict.fromkeys([5, 6, 37, 38, 41, 42], "#,##0;(#,##0)"),
    **dict.fromkeys([7, 8, 39, 40, 43, 44], "#,##0.00;(#,##0.00)"),
    48: "##0.0E+0",
    49: "@",
}
_NOT_CODES = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|general', re.IGNORECASE)


def unescaped(text: str) -> str:
    """Restores the characters that XML cannot hold, such as a line break stored as _x000A_."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text


class Font(NamedTuple):
    """The features of a font that can change a cell's meaning: being struck out or raised."""

    is_struck: bool = False
    is_raised: bool = False

    def with_setting(self, name: str, value: str | None) -> "Font":
        """Returns the font with one XML setting applied. Only strike and vertAlign have effect."""
        if name == "strike":
            return self._replace(is_struck=value not in ("0", "false"))
        return self._replace(is_raised=value != "baseline") if name == "vertAlign" else self


# A cell's text, as pieces with their fonts. A font of None means the cell's font.
Pieces = list[tuple[str, Font | None]]


def _font(description: Element) -> Font:
    font = Font()
    for setting in description:
        font = font.with_setting(setting.tag, setting.get("val"))
    return font


def shared_string(item: Element) -> Pieces:
    """Returns a shared string as pieces of text with their fonts, less any phonetic guide."""
    pieces: Pieces = [(t.text or "", None) for t in item.findall("t")]
    for run in item.findall("r"):
        properties = run.find("rPr")
        pieces.append((run.findtext("t", ""), None if properties is None else _font(properties)))
    return pieces


def marked_fonts(styles: Element) -> dict[str, Font]:
    """Returns the font of each cell style that is struck out or raised, by the style's index."""
    fonts = dict(enumerate(map(_font, styles.iterfind("fonts/font"))))
    return {
        str(n): font
        for n, style in enumerate(styles.iterfind("cellXfs/xf"))
        if any(font := fonts.get(int(style.get("fontId", 0)), Font()))
    }


def marked_runs(pieces: Pieces, font: Font) -> tuple[Run, ...]:
    """Returns a cell's text as runs if any piece is struck out or raised, and otherwise ().

    `font` is the cell's font, which applies to the pieces that have none.
    """
    runs = tuple(Run(unescaped(text), *(piece_font or font)) for text, piece_font in pieces if text)
    return runs if any(run.is_struck or run.is_raised for run in runs) else ()


def number_formats(styles: Element) -> dict[str, str]:
    """Returns the number format of each cell style, by the style's index."""
    custom = {
        int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in styles.iterfind("numFmts/*")
    }
    known = _BUILT_IN_FORMATS | custom
    return {
        str(n): known.get(int(style.get("numFmtId", 0))) or "General"
        for n, style in enumerate(styles.iterfind("cellXfs/xf"))
    }


def reformatting_styles(styles: Element) -> set[str]:
    """Returns the numbers of the conditional styles that set a number format."""
    conditional = enumerate(styles.iterfind("dxfs/dxf"))
    return {str(n) for n, style in conditional if style.find("numFmt") is not None}


@cache
def shows_a_date(number_format: str) -> bool:
    """Whether a number format shows a number as a date or a time."""
    return bool(re.search("[dmyhsDMYHS]", _NOT_CODES.sub("", number_format).split(";")[0]))


def as_date(serial: float, epoch: datetime) -> DateText:
    """Converts a count of days since `epoch` to a date as text, or to a time if under one day."""
    try:
        moment = str(epoch + timedelta(seconds=round(serial * 86400)))
        date = DateText(moment[11:] if 0 <= serial < 1 else moment.removesuffix(" 00:00:00"))
    except (OverflowError, ValueError):
        date = DateText(exact(serial))
    date.serial = serial if epoch == USUAL_EPOCH else None
    return date


def iso_date(text: str) -> DateText:
    """Converts a date or a time that a file stores as text, such as 2027-04-01T00:00:00."""
    date = DateText(text.replace("T", " ").removesuffix(" 00:00:00"))
    date.serial = serial_of(date)
    return date
