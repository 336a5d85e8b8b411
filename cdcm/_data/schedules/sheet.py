"""Finds the figures on one sheet of a schedule, and accounts for every other cell on it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from builder.errors import LeftOut, Problem, quoted, unreadable
from builder.files.cells import EMPTY_CELL, Address, Cell
from builder.labels import listed
from builder.reading.account import Account, Filled, Harmless
from builder.reading.as_seen import SeenSheet
from builder.reading.cell_values import is_figure
from cdcm._data.schedules.parts import NOT_OURS, PRICES, Part
from cdcm._data.schedules.wording import LLFC_HEADINGS, Row, is_in_unit, labels_in, words_in

_HEADING_OF_NAMES = r"tariff(?: names?)?$"
_ANY_PRICE = r"charge|\brate\b|\bp/|£"
_WRITTEN_UNIT = r"(?:\b(?:p|pence|GBP|c)|[£$€])(?:(?: ?/ ?| per )\w+)+"
# A table of time bands has red, amber and green headings too, so prices need more than three.
_TIME_BANDS = 3


class ScheduleCell(NamedTuple):
    """One figure or list of LLFCs in a schedule, with our labels for its row and column."""

    row: str
    heading: str
    cell: Cell
    address: Address


class ScheduleSheet:
    """Reads one sheet of a schedule as a given part, such as the prices or Annex 7."""

    def __init__(self, seen: SeenSheet, part: Part) -> None:
        self.name, self._file, self._part = seen.name, seen.book.file, part
        self._rows = self._with_headings_joined(seen.rows())
        self.has_headings = any(map(self._headings, self._rows.values()))
        self.has_figures = any(is_figure(c) for row in self._rows.values() for c in row.values())
        self.warnings: list[Problem] = []

    def _headings(self, row: Row) -> dict[int, str]:
        """Returns our label for each column of figures, or {} if this is not a row of headings."""
        texts = {n: cell for n, cell in row.items() if isinstance(cell.value, str)}
        if self._part.holds == PRICES:
            labels = labels_in(texts, self._part.headings)
            return dict(sorted(labels.items())) if len(set(labels.values())) > _TIME_BANDS else {}
        # The first cell of a row is a name, a title or a footnote, whatever words it has.
        after_first = dict(list(texts.items())[1:])
        return dict(sorted(labels_in(after_first, self._part.headings).items()))

    def _with_headings_joined(self, rows: dict[int, Row]) -> dict[int, Row]:
        """Returns the rows, with any headings that run on to a second row joined into one row."""
        joined = dict(rows)
        for line, upper in rows.items():
            lower = rows.get(line + 1, {})
            if line not in joined or any(map(is_figure, lower.values())):
                continue
            first = min(upper)
            has_no_name = words_in(lower.get(first, EMPTY_CELL)) in ("", words_in(upper[first]))
            if (
                lower
                and has_no_name
                and all(map(words_in, lower.values()))
                and self._headings(upper)
            ):
                texts = {
                    n: [words_in(row[n]) for row in (upper, lower) if n in row]
                    for n in sorted(upper | lower)
                }
                joined[line] = {n: Cell(" ".join(dict.fromkeys(both))) for n, both in texts.items()}
                del joined[line + 1]
        return joined

    def entries(self, account: Account) -> Iterator[ScheduleCell]:
        """Yields the figures and codes in the rows that this part reads.

        Each cell outside the headings is entered in `account`, so that an unused one gets a
        warning.
        """
        part, name = self._part, ""
        header: Row = {}
        headings: dict[int, str] = {}
        read: dict[int, str] = {}
        names = margin = min((min(row) for row in self._rows.values()), default=0)
        for line, row in self._rows.items():
            if found := self._headings(row):
                header = {n: cell for n, cell in row.items() if isinstance(cell.value, str)}
                names = min(labels_in(row, {f"^{_HEADING_OF_NAMES}": ""}), default=margin)
                headings, read = found, labels_in(row, LLFC_HEADINGS) | found
                self._check_headings(header, found, Address(self.name, line, names))
                continue
            name = part.name_row(row, names, name)
            is_our_row = bool(headings.keys() & row.keys() and re.match(part.rows, name, re.I))
            keys = {column: Address(self.name, line, column) for column in row}
            for column, at in keys.items():
                heading = (
                    "" if column in (*read, names) else words_in(header.get(column, EMPTY_CELL))
                )
                account.enter(at, Filled(row[column], str(at), heading, row=name or None))
                if not header or not min(header) <= column <= max(header):
                    # Above the prices are a title and time bands, which we do not compare.
                    looks_like_data = not header and sum(map(is_figure, row.values())) > (
                        _TIME_BANDS if part.holds == PRICES else 0
                    )
                    # A paste that is too wide leaves our figures beside the last heading.
                    looks_like_data |= is_our_row and column == max(header) + 1
                    account.excuse(Harmless.TITLE if looks_like_data else Harmless.WORKING, [at])
                elif re.search(part.other_headings, heading, re.IGNORECASE):
                    account.excuse(Harmless.NOT_OURS, [at])
                elif column not in headings or not any(map(is_figure, row.values())):
                    account.excuse(Harmless.REMARK, [at])
            if is_our_row:
                account.settle(keys[column] for column in read.keys() & row.keys())
                yield from (ScheduleCell(name, read[n], row[n], keys[n]) for n in read if n in row)
            elif re.match(NOT_OURS, name, re.IGNORECASE):
                account.excuse(Harmless.NOT_OURS, keys.values())

    def _check_headings(self, header: Row, labels: dict[int, str], names: Address) -> None:
        """Raises `InputError` for a heading that names an unknown price or the wrong unit.

        An unknown price would otherwise be taken as 0. A unit that is unclear gets only a warning.
        """
        for column, cell in header.items():
            at, heading = names._replace(column=column), quoted(words_in(cell))
            unit = self._part.unit_of(labels.get(column, ""))
            is_recognised = column in labels and is_in_unit(words_in(cell), unit)
            is_price = self._part.holds == PRICES and re.search(_ANY_PRICE, heading, re.IGNORECASE)
            if is_recognised is None:
                message = f"{at}: {heading} names no unit that we know, and is taken as {unit}."
                self.warnings.append(LeftOut(False, self._file, message, what=f"the unit of {at}"))
            elif column in labels and not is_recognised:
                stated = re.search(_WRITTEN_UNIT, heading, re.IGNORECASE)
                other = stated[0] if stated and stated[0] != unit else "another unit"
                why = f"it is in {other}, and not in {unit}"
                raise unreadable(self._file, f"{at}: {heading} is none of our prices: {why}.")
            elif is_price and not is_recognised and column != names.column:
                known = listed(sorted(map(quoted, self._part.headings.values())))
                message = f"{at}: {heading} is none of our prices, which are {known}."
                raise unreadable(self._file, message)
