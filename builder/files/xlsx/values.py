"""Turns what a file stores into what a spreadsheet shows: its text, fonts and dates."""

import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from builder.files.cells import DateText, Run
from builder.labels import exact

USUAL_EPOCH = datetime(1899, 12, 30)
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
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


class Font(NamedTuple):
    """What matters of a font to the meaning of a cell."""

    is_struck: bool = False
    is_raised: bool = False

    def with_setting(self, name: str, value: str | None) -> "Font":
        """Applies one element of a font's description."""
        if name == "strike":
            return self._replace(is_struck=value not in ("0", "false"))
        return self._replace(is_raised=value != "baseline") if name == "vertAlign" else self


# Text in pieces, each with its own font, or with None for that of its cell.
Pieces = list[tuple[str, Font | None]]


def _font(description: Element) -> Font:
    font = Font()
    for setting in description:
        font = font.with_setting(setting.tag, setting.get("val"))
    return font


def shared_string(item: Element) -> Pieces:
    """Reads an entry in the table of strings, without any guide to pronunciation."""
    pieces: Pieces = [(t.text or "", None) for t in item.findall("t")]
    for run in item.findall("r"):
        own = run.find("rPr")
        pieces.append((run.findtext("t", ""), None if own is None else _font(own)))
    return pieces


def marked_fonts(styles: Element) -> dict[str, Font]:
    """Finds the styles whose font is struck out or raised, by the number that a cell gives."""
    fonts = dict(enumerate(map(_font, styles.iterfind("fonts/font"))))
    return {
        str(n): font
        for n, style in enumerate(styles.iterfind("cellXfs/xf"))
        if any(font := fonts.get(int(style.get("fontId", 0)), Font()))
    }


def marked_runs(pieces: Pieces, font: Font) -> tuple[Run, ...]:
    """Returns a cell's runs if any is struck out or raised, and otherwise none."""
    runs = tuple(Run(unescaped(text), *(own or font)) for text, own in pieces if text)
    return runs if any(run.is_struck or run.is_raised for run in runs) else ()


def number_formats(styles: Element) -> dict[str, str]:
    """Returns each style's number format, by the number that a cell gives."""
    own = {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in styles.iterfind("numFmts/*")}
    known = _BUILT_IN_FORMATS | own
    return {
        str(n): known.get(int(style.get("numFmtId", 0))) or "General"
        for n, style in enumerate(styles.iterfind("cellXfs/xf"))
    }


@cache
def shows_a_date(number_format: str) -> bool:
    """Whether a number format shows a number as a date or a time."""
    return bool(re.search("[dmyhsDMYHS]", _NOT_CODES.sub("", number_format).split(";")[0]))


def as_date(serial: float, epoch: datetime) -> DateText:
    """Writes a spreadsheet's count of days as a date, or as a time if it is under one day."""
    try:
        moment = str(epoch + timedelta(seconds=round(serial * 86400)))
        date = DateText(moment[11:] if 0 <= serial < 1 else moment.removesuffix(" 00:00:00"))
    except (OverflowError, ValueError):
        date = DateText(exact(serial))
    date.serial = serial if epoch == USUAL_EPOCH else None
    return date
