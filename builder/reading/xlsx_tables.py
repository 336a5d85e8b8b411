"""Finds tables in a workbook, ours or in the published layout, by the numbers in their titles."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, islice, pairwise, takewhile
from operator import itemgetter
from typing import NamedTuple

from builder.binding.review import REVIEW_SHEETS
from builder.errors import Problem, quoted
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.files.xlsx.book import Book
from builder.labels import plain
from builder.language.methodology import Methodology
from builder.reading.account import Account, Filled, Harmless
from builder.reading.as_seen import hidden_sheet_warning
from builder.reading.cell_values import label_of
from builder.reading.csv_tables import COLUMNS, add_listed_inputs
from builder.reading.lists import lists_in_book
from builder.reading.source import Found, Source
from builder.workbook.stored_description import DESCRIPTION, INDEX, NOTES

_TITLE = re.compile(r"\s*(?:table\s+)?([1-9]\d{3})\s*([.:])\s*(?:\D|$)", re.IGNORECASE)
_YEARS = range(1990, 2100)
# How far past its last heading a table may run, since some files leave headings empty.
_UNHEADED_COLUMNS = 8
_WIDEST = 256


class _LabelledRow(NamedTuple):
    """One row of a sheet, split into its label and the cells to the right of that."""

    label: str
    # The cells to the right of the label, by position from 0, and the address of position 0.
    cells: dict[int, Cell]
    start: Address

    @property
    def has_figures(self) -> bool:
        """Whether the row holds more than words. Unlabelled cells far to the right do not count."""
        is_aside = not self.label and min(self.cells, default=0) >= _UNHEADED_COLUMNS
        return bool(self.cells) and not is_aside and not _all_text(self.cells)

    @property
    def has_headings(self) -> bool:
        """Whether it is a row of headings. Text that starts far to the right is only a remark."""
        return _all_text(self.cells) and min(self.cells) < 2


@dataclass
class _Table:
    """A table's number, with the rows between its title and the next."""

    number: int
    rows: list[_LabelledRow]

    @cached_property
    def cells(self) -> list[Found]:
        return list(_labelled_cells(self.rows))


def read_tables(book: Book, method: Methodology, wanted: Collection[int], source: Source) -> None:
    """Adds a workbook's input tables to `source`. `wanted` gives the table numbers to look for.

    It searches each table's usual sheet first, and other sheets only for what is still missing. If
    it finds no table, it looks for a list in our CSV format.
    """
    sheets = [*method.sheets, *method.reports.sheets, *REVIEW_SHEETS]
    homes = {plain(sheet.name) for sheet in sheets if any(n in sheet.numbers for n in wanted)}
    usual = [name for name in book.sheet_names if plain(name) in homes]
    # Our own Index and Checks list the input tables' titles, with none of their figures.
    generated_sheets = (
        [INDEX, *(sheet.name for sheet in sheets)] if DESCRIPTION in book.sheet_names else []
    )
    others = [name for name in book.sheet_names if name not in (*usual, *generated_sheets, NOTES)]
    needed = {
        n
        for n in wanted
        if n not in method.harmless_tables and any(n in s.numbers for s in method.sheets)
    }
    hidden = [name for name in others if name in book.hidden_sheets]
    for names in (usual, [name for name in others if name not in hidden], hidden):
        # A table on two sheets of one group is read from both, so that any conflict is reported.
        known = set(source.tables)
        if needed <= known and names is not usual:
            break
        for sheet in names:
            tables = [
                table
                for table in _tables_on(book, sheet)
                if table.number in wanted or table.number in method.input_sheet.numbers
                if table.number not in known and table.cells
            ]
            is_read = not (names is hidden and known)
            if tables and sheet in book.hidden_sheets:
                source.problems.append(hidden_sheet_warning(book, sheet, is_read))
            for table in tables if is_read else ():
                source.tables.setdefault(table.number, []).extend(table.cells)
            if tables and is_read and any(t.number in method.input_sheet.numbers for t in tables):
                source.problems += _outside_any_table(book, sheet)
    if not source.tables:
        lists, warnings = lists_in_book(book, COLUMNS)
        source.problems += warnings
        for found in lists:
            add_listed_inputs(found, source)


def _outside_any_table(book: Book, sheet: str) -> list[Problem]:
    """Returns warnings about labelled figures that are above the first table title on a sheet.

    Such figures may belong to a table whose title has been deleted.
    """
    account = Account(book.file)
    for row in takewhile(lambda row: not _TITLE.match(row.label), _rows_of(book, sheet)):
        keys = [(row.start.row, n) for n in row.cells]
        for key, cell in zip(keys, row.cells.values(), strict=True):
            account.enter(key, Filled(cell, f"row {key[0] + 1} of {quoted(sheet)}"))
        is_like_a_table = row.label and row.has_figures
        account.excuse(Harmless.TITLE if is_like_a_table else Harmless.WORKING, keys)
    return account.unexplained()


@lru_cache(maxsize=16)
def _tables_on(book: Book, sheet: str) -> list[_Table]:
    """Returns the tables on a sheet, split at each title. It is cached, as searches repeat."""
    rows = list(_rows_of(book, sheet))
    titles = {n: title for n, row in enumerate(rows) if (title := _TITLE.match(row.label))}
    starts = list(_true_titles(titles, rows))
    return [
        _Table(int(titles[start][1]), rows[start + 1 : end])
        for start, end in pairwise([*starts, len(rows)])
    ]


def _rows_of(book: Book, sheet: str) -> Iterator[_LabelledRow]:
    """Yields a sheet's filled rows, taking each label from the leftmost column that has a title.

    Yields nothing if the sheet has no table title.
    """
    grid = book.grid(sheet).cells
    texts = ((at, cell.value) for at, cell in grid.items() if isinstance(cell.value, str))
    margin = min((column for (_, column), text in texts if _TITLE.match(text)), default=None)
    if margin is None:
        return
    for line, positions in groupby(sorted(grid), key=itemgetter(0)):
        cells = {at[1] - margin - 1: grid[at] for at in positions}
        label = label_of(cells.pop(-1)) if -1 in cells else ""
        data = {n: cell for n, cell in cells.items() if n >= 0 and _is_data(cell)}
        yield _LabelledRow(label, data, Address(sheet, line, margin + 1))


def _true_titles(titles: dict[int, re.Match[str]], rows: list[_LabelledRow]) -> Iterator[int]:
    """Yields the indexes of those rows in `titles` that really are the titles of tables.

    The others are remarks that begin like a title, such as "2022: see the letter".
    """
    if not titles:
        return
    counts = Counter(title[1] for title in titles.values())
    usual_mark = Counter(title[2] for title in titles.values()).most_common(1)[0][0]
    last = None
    for n, title in titles.items():
        is_year = int(title[1]) in _YEARS
        # A remark has no table under it, or else stands between another title and its table.
        below = next(
            (row for row in islice(rows, n + 1, None) if row.has_figures or row.has_headings), None
        )
        has_table = below is not None and below.has_headings
        if last is not None:
            above = rows[last + 1 : n]
            is_in_the_way = not any(
                r.has_figures or (r.has_headings and not is_year) for r in above
            )
            is_odd = is_year or title[2] != usual_mark or counts[title[1]] > 1
            if is_odd and (is_in_the_way or not has_table):
                continue
        yield (last := n)


def _labelled_cells(rows: list[_LabelledRow]) -> Iterator[Found]:
    """Yields the cells in the rows under a table's title, each with its label and heading."""
    first_figures = next((n for n, row in enumerate(rows) if row.has_figures), len(rows))
    above = [n for n, row in enumerate(rows[:first_figures]) if row.has_headings]
    start = next((n for n in above if not rows[n].label), above[0] if above else -1)
    # Headings may take two rows, and the lower one is the more exact.
    while (
        start + 1 in above and not rows[start + 1].label and any(r.label for r in rows[start + 2 :])
    ):
        start += 1
    headings = {n: label_of(cell) for n, cell in rows[start].cells.items()} if start >= 0 else {}
    every = range(min(max(headings, default=0), _WIDEST) + _UNHEADED_COLUMNS)
    # A row with no label that starts beyond the table is someone's working beside it.
    body = [row for row in rows[start + 1 :] if row.label or min(row.cells, default=0) in every]
    for (label, cells, first), below in zip(body, [*(r.label for r in body[1:]), ""], strict=False):
        if label and not cells and plain(label) == plain(below):
            # This row only heads a group of rows, and repeats the label of the first.
            continue
        # Columns whose heading and figure are both empty still count, as empty cells.
        for position in sorted({*every, *cells} if label else cells):
            at = Address(first.sheet, first.row, first.column + position)
            yield Found(
                label, headings.get(position, ""), position, cells.get(position, EMPTY_CELL), at
            )


def _all_text(cells: dict[int, Cell]) -> bool:
    """Whether there are any cells, and each is text with a letter in it."""
    values = (cell.value for cell in cells.values())
    return bool(cells) and all(isinstance(x, str) and any(map(str.isalpha, x)) for x in values)


def _is_data(cell: Cell) -> bool:
    """Whether a cell is anything but a link to another table, such as "→ 1041"."""
    return not (isinstance(cell.value, str) and re.fullmatch(r"[←→] \d{4}", cell.value))
