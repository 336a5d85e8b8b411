"""Works out what a cell's number format shows, and whether that hides or misstates its figure."""

import re

from builder.files.cells import Cell
from builder.labels import exact

_DIGITS = re.compile(r"[0#?@]|general", re.IGNORECASE)
_LITERALS = re.compile(r'"[^"]*"|\\.')
# Colours, conditions, currencies and padding.
_DECORATION = re.compile(r"\[[^]]*\]|[_*].")
_HARMLESS = re.compile(r"\[(?:red|black|blue)\]|_.|\* ", re.IGNORECASE)
# Starts a section for large figures: [>1000], or [<-1000] followed by a minus sign.
_BY_SIZE = re.compile(r"\[>=?[1-9]\d*\]|\[<=?-[1-9]\d*\]\\?-")
# A spreadsheet keeps only 15 digits.
_TOO_MANY_DIGITS = 1e15
_PIECE = re.compile(r'"[^"]*"|\\.|.')
_SLOTS = ("0", "#", "?")


def _decimal_places(code: str) -> int:
    """Counts the decimal places in a number format."""
    return len(re.sub("[^0#?]", "", code.partition(".")[2]))


def format_misleads(found: str, planned: str = "General") -> bool:
    """Whether the number format `found` hides or misstates a figure that `planned` would show.

    Spreadsheet programs respell formats, so a format is judged by its effect and not its text.
    """
    if found == planned:
        return False
    if size := _BY_SIZE.match(found):
        # These sections are for large and small figures, not for those above and below 0.
        first, _, rest = found[size.end() :].partition(";")
        return any(format_misleads(part, planned) for part in (first, rest or "General"))
    sections = _DECORATION.sub("", found).split(";")
    codes = [_LITERALS.sub("", section) for section in sections]
    if not _DIGITS.search(codes[0]):
        return True
    literals = "".join(_LITERALS.findall(";".join(sections)))
    adds_digits = re.search(r"\d", literals) or re.search("[1-9]", "".join(codes))
    # A comma after the digits divides by 1,000, which is fair only with a unit such as "k".
    is_scaled = re.search(r"[0#],+(?![0#,])", codes[0]) and not re.search("[A-Za-z]", literals)
    if ";" in planned:
        return bool(adds_digits or is_scaled)
    loses_sign = len(codes) > 1 and not (
        _DIGITS.search(codes[1]) and re.search("[-(−]", sections[1])
    )
    gains_sign = re.match(r"[^0#?]*[-(−]", sections[0])
    return bool(adds_digits or is_scaled or loses_sign or gains_sign)


def _sections(number_format: str) -> list[str]:
    """Splits a format at its semicolons, without its padding, quoting or legible colours."""
    sections = [""]
    for piece in _PIECE.findall(_HARMLESS.sub("", number_format)):
        if piece == ";":
            sections.append("")
        else:
            # Quoting changes nothing for these characters, since they are not format codes.
            bare = piece.strip('"') if piece[0] == '"' else piece[-1]
            sections[-1] += bare if re.fullmatch(r"[-() p]*", bare) else piece
    return [section.replace(" ", "") for section in sections]


def shows_figure_in_full(figure: float, found: str, planned: str, width: float) -> bool:
    """Whether the format `found` shows a figure's sign, and all the decimal places of `planned`.

    This is for published figures, so only formats that are known to be harmless pass. `width` is
    that of the figure's column, in characters.
    """
    sections = _sections(found)
    if sections == _sections(planned):
        return True
    # General rounds a figure to fit its column, where other formats show ####.
    if "general" in found.lower() and len(f"{figure:.{_decimal_places(planned)}f}") > width - 1:
        return False
    digits = rf"(?:(?i:general)|(?:#,##|#*)0\.0{{{_decimal_places(planned)},}}#*)p?"
    if not _decimal_places(planned):
        digits = r"(?:(?i:general)|(?:#,##|#*)0(?:\.[0#]+)?)"
    patterns = digits, rf"-{digits}|\({digits}\)", ".*" if figure else digits, "@"
    return len(sections) <= 4 and all(map(re.fullmatch, patterns, sections))


def without_pounds(number_format: str) -> str:
    """Takes the pound signs out of a number format, however they are written."""
    return re.sub(r'\[\$£[^]]*\]|"£"|\\?£', "", number_format)


def shows_other_figure(cell: Cell, places: int, is_in_pounds: bool) -> bool:
    """Whether a cell's format adds a false currency sign, or rounds away any of its first decimals.

    For example, with 3 `places`, the format 0.00 does so for 12.981, but not for 12.98.
    """
    if not isinstance(cell.value, float) or "general" in cell.number_format.lower():
        return False
    if not cell.value:
        # A 0 may fairly show as a dash or as nothing.
        return bool(re.search("[1-9]", _section_for_zero(cell)))
    sections = _sections(without_pounds(cell.number_format) if is_in_pounds else cell.number_format)
    section = sections[cell.value < 0 and len(sections) > 1]
    shown = round(cell.value, _decimal_places(_LITERALS.sub("", _DECORATION.sub("", section))))
    is_rounded = "@" not in section and abs(shown - cell.value) > 0.6 * 10**-places
    return is_rounded or bool(re.search(r"[£€]|(?<!\[)\$", section))


def shows_zero(cell: Cell) -> bool:
    """Whether a reader sees the figure 0 in a cell, and not a dash, a blank or another figure."""
    if isinstance(cell.value, str):
        return "0" in cell.value and not re.search("[1-9]", cell.value)
    return cell.value == 0 and bool(re.search("0|@|(?i:general)", _section_for_zero(cell)))


def _section_for_zero(cell: Cell) -> str:
    """Returns the section of a cell's format that shows 0: the third, or else the first."""
    sections = _sections(cell.number_format or "General")
    return _DECORATION.sub("", sections[2 if len(sections) > 2 else 0])


def shows_text_as_it_is(found: str) -> bool:
    """Whether a number format shows text unchanged.

    A spreadsheet shows text by a format's fourth section, or by a section that has @ in it.
    """
    sections = _sections(found)
    for_text = sections[3:] or [section for section in sections if "@" in section]
    return set(for_text) <= {"@"} or for_text == ["General"]


def has_literal_per_cent(cell: Cell) -> bool:
    """Whether a cell's format adds % as mere text, so that 5 shows as 5% and not as 500%."""
    shown_as = _DECORATION.sub("", cell.number_format).split(";")[0]
    return (
        isinstance(cell.value, float) and "%" in shown_as and "%" not in _LITERALS.sub("", shown_as)
    )


def has_lost_digits(value: float | str, number_format: str) -> bool:
    """Whether a spreadsheet has cut digits from what was typed, as in 1.23457E+17."""
    if isinstance(value, str):
        return bool(re.fullmatch(r"\d(?:[.,]\d+)?E\+\d\d+", value))
    return abs(value) >= _TOO_MANY_DIGITS or bool(re.search("[0#]E[-+]", number_format))


def as_typed(number: float, number_format: str) -> str:
    """Returns the text that was typed, from a number and the format that shows it.

    A spreadsheet keeps 001 and 011,041 as numbers, with a format that shows what was typed.
    """
    pieces = _PIECE.findall(_DECORATION.sub("", number_format).split(";")[0])
    slots = [n for n, piece in enumerate(pieces) if piece in _SLOTS]
    if "." in pieces:
        padded = f"{number:.{pieces[pieces.index('.') :].count('0')}f}"
        return padded if float(padded) == number else exact(number)
    if not (slots and number.is_integer() and number >= 0) or "%" in pieces or "/" in pieces:
        return exact(number)
    digits = f"{number:0{pieces.count('0')}.0f}"
    if "," in pieces[slots[0] : slots[-1]]:
        return re.sub(r"(?<=\d)(?=(?:\d{3})+$)", ",", digits)
    shown = [piece.strip('"') if piece[0] == '"' else piece[-1] for piece in pieces]
    for n in reversed(slots):
        shown[n], digits = (digits, "") if n == slots[0] else (digits[-1:], digits[:-1])
    return "".join(shown).strip()
