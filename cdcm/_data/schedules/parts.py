"""Describes the parts of a schedule that we read: their sheets, headings and rows."""

import re
from collections.abc import Callable
from typing import NamedTuple

from builder.files.cells import EMPTY_CELL
from builder.files.xlsx.book import Book
from builder.reading.cell_values import label_of
from cdcm._data.schedules.wording import PRICE_HEADINGS, Row, labels_in, our_tariff_name, words_in
from rules.reports.annexes import ADDER_UNIT, LATE, WHOLE_RESIDUAL
from rules.revenue_items import BAD_DEBT, LAST_RESORT

PRICES, ADDERS, RESIDUALS = "the prices", "Annex 7", "the residuals"
# Every pattern here is a regular expression, in any letter case. The first that fits is taken.
# The EDCM prices the LDNOs that connect above HV, and all EHV sites.
NOT_OURS = r"LDNO (?:HV ?(?:plus|\+)|EHV|132kV|0000)|EHV\b|EDCM\b"
_GROUPS = {
    r"\bEHV\b|\bEDCM\b|unmetered": "EDCM",
    r"^domestic": "Domestic",
    r"\bno MIC|aggregated": "Non-Domestic Aggregated Band ",
    r"\bHV\b": "HV Site Specific Band ",
    r"\bLV\b": "LV Site Specific Band ",
}


def _tariff(row: Row, column: int, _: str) -> str:
    """Returns the name of the tariff in a row, without the words that schedules add."""
    return our_tariff_name(words_in(row.get(column, EMPTY_CELL)))


def _residual_group(row: Row, column: int, above: str) -> str:
    """Returns the name of a row's residual group, such as "LV Site Specific Band 2".

    A schedule names each kind of customer only beside its first band, so later rows use `above`.
    """
    words = words_in(row.get(column, EMPTY_CELL))
    kind = labels_in(row, _GROUPS).get(column, words) if words else above.rstrip("0123456789")
    band = re.match(r"\D*(\d)", label_of(row.get(column + 1, EMPTY_CELL)))
    return kind + band[1] if band and kind.endswith("Band ") else kind


class Part(NamedTuple):
    """One kind of sheet in a schedule."""

    holds: str
    # The start of the sheet's name.
    sheet: str
    # Maps the pattern of each heading of figures to our label for that column.
    headings: dict[str, str]
    # The start of the names of the rows to read.
    rows: str = f"(?!{NOT_OURS})"
    # Names a row, given the column of names and the name of the row above.
    name_row: Callable[[Row, int, str], str] = _tariff
    # The headings of columns whose figures we do not need.
    other_headings: str = "(?!)"

    def sheets_in(self, book: Book) -> list[str]:
        """Lists the workbook's sheets whose names match this part, such as "Annex 1"."""
        return [n for n in book.sheet_names if re.match(self.sheet, n.strip(), re.IGNORECASE)]

    def unit_of(self, label: str) -> str:
        """Returns the unit, such as "p/kWh", of the figures in the column with this label."""
        return ADDER_UNIT.name if self.holds == ADDERS else label.rpartition(" ")[2]


PRICE_PARTS = (
    Part(PRICES, r"annex\W*1(?![\da-z])", PRICE_HEADINGS, "(?!LDNO)"),
    Part(PRICES, r"annex\W*4(?![\da-z])", PRICE_HEADINGS, r"LDNO [LH]V\b(?! ?(?:plus|\+))"),
)
EVERY_PART = (
    *PRICE_PARTS,
    Part(
        ADDERS,
        r"annex\W*7(?![\da-z])",
        {
            r"excess.*\sadder": LATE,
            r"last.resort.*\sadder": LAST_RESORT,
            r"bad.debt.*\sadder": BAD_DEBT,
        },
    ),
    Part(
        RESIDUALS,
        "residual",
        {
            **{
                rf"^(?=.*(?:residual|\bp/)).*(?:{pattern})": f"Added to {label}"
                for pattern, label in PRICE_HEADINGS.items()
            },
            r"^residual(?! charging band)": WHOLE_RESIDUAL,
        },
        name_row=_residual_group,
        other_headings=r"^band\b|^units\b|threshold",
    ),
)
