"""What a data file holds, before it is matched to any rule set."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from builder.errors import Problem
from builder.files.cells import Address, Cell

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book


class Found(NamedTuple):
    """One cell of a table in a file."""

    row: str
    heading: str
    # The cell's column within its table, from 0. None if the format gives columns no order.
    position: int | None
    cell: Cell
    address: Address | None = None


@dataclass
class Source:
    """The cells that a file has for each numbered table, and what is wrong with the file itself."""

    file: str
    tables: dict[int, list[Found]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    book: "Book | None" = None
    # The character between fields, if the file is CSV.
    delimiter: str = ""
    # For a workbook of ours, the rule set that it names.
    rules: str | None = None
    # Whether a text file's last line has no line end.
    ends_abruptly: bool = False
    # The table number and cell on that last line. Only in CSV can a cut line still be read.
    last_figure: tuple[int, Found] | None = None

    def add(self, table: int, found: Found) -> None:
        self.tables.setdefault(table, []).append(found)
