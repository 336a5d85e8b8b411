"""How each kind of cell looks. Colour is never the only cue: there is a border, font or word."""

from typing import Any, NamedTuple

INK, ACCENT, MUTED = "#1F3A5F", "#0B5CAD", "#595959"
SERIES_COLOURS = (
    "#1F3A5F",
    "#E69F00",
    "#56B4E9",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#777777",
    "#F0E442",
)
HIGHLIGHTS = {
    "red": {"bg_color": "#C00000", "font_color": "#FFFFFF", "bold": True},
    "amber": {"bg_color": "#FFD966", "font_color": "#000000", "bold": True},
    "green": {"bg_color": "#D9EAD3", "font_color": "#1E4620"},
}
_FONT = {"font_name": "Calibri", "font_size": 10}

_RULED = {"bottom": 7, "bottom_color": "#BFBFBF"}
_HEADING = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": INK,
    "left": 1,
    "left_color": "#FFFFFF",
}
_INPUT = {"bg_color": "#FFF9DB", "font_color": "#0000C0", "border": 1, "border_color": "#BFA94A"}
_CLEARABLE = {"text_wrap": True, "valign": "top", "border": 1, "locked": False}
_LOOKS: dict[str, dict[str, Any]] = {
    "banner": {"bold": True, "font_size": 15, "font_color": INK},
    "title": {"bold": True, "font_size": 12, "font_color": INK},
    "strong": {"bold": True},
    "identity": {"bold": True, "indent": 2},
    "plain": {},
    "struck": {"font_strikeout": True},
    "raised": {"font_script": 1},
    "text": {"text_wrap": True},
    "aside": {"font_color": MUTED},
    "note": {"font_color": MUTED, "font_size": 9, "text_wrap": True},
    "words": {"font_color": INK, "font_size": 9, "italic": True, "text_wrap": True},
    "link": {"font_color": ACCENT, "underline": 1},
    "small link": {"font_color": ACCENT, "underline": 1, "font_size": 9, "align": "right"},
    "heading": {**_HEADING, "text_wrap": True, "align": "right"},
    "caption": {
        "bold": True,
        "font_color": INK,
        "font_size": 9,
        "text_wrap": True,
        "align": "right",
    },
    "headline": {"bold": True, "font_size": 11, "align": "left"},
    "foot": {"bold": True, "top": 1, "bottom": 1},
    "price": {**_RULED, "bold": True, "font_size": 11},
    "quiet formula": {**_RULED, "font_color": "#767676", "font_size": 9},
    "quiet input": {
        "font_color": "#3C4B94",
        "font_size": 9,
        "border": 1,
        "border_color": "#D9D9D9",
        "locked": False,
    },
    "no warnings": _CLEARABLE,
    "warnings": {**_CLEARABLE, "bg_color": "#FFE9A8"},
    "label": {**_RULED, "text_wrap": True},
    "divider": {"bold": True, "bg_color": "#E7ECF2"},
    "formula": _RULED,
    "constant": {**_RULED, "italic": True, "bg_color": "#DDEBF7"},
    "input": {**_INPUT, "locked": False},
    "sample input": _INPUT,
    "data": {"font_color": MUTED, "font_size": 8, "align": "fill"},
    # Unlocked, so that users can paste over a block that includes such a cell.
    "unused input": {
        "bg_color": "#D9D9D9",
        "fg_color": "#BFBFBF",
        "pattern": 14,
        "locked": False,
        "num_format": '"not used";"not used";;"not used"',
    },
    "empty": {"bg_color": "#F2F2F2"},
    "result": {"bold": True, "border": 1},
    "changed": {**_RULED, "bold": True, "bg_color": "#FFF2CC"},
}


class Style(NamedTuple):
    """How a cell looks: the name of a look such as "input", and a number format."""

    look: str
    number_format: str = ""
    holds_text: bool = False

    @property
    def properties(self) -> dict[str, Any]:
        """The style as properties for an XlsxWriter format."""
        properties = {**_FONT, "valign": "vcenter", **_LOOKS[self.look]}
        if self.holds_text:
            properties |= {"align": "left", "indent": 1, "text_wrap": True}
        if self.number_format:
            properties["num_format"] = self.number_format
        return properties
