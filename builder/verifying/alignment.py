"""Lines a sheet up with its plan, allowing for any rows and columns inserted or deleted."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from builder.files.cells import Cell, Position
from builder.workbook.digests import constant_digest, digest_of
from builder.workbook.sheet_plan import LABEL, PROSE, Planned


class LineMap(NamedTuple):
    """Where each planned row (or column) is in the file, and which ones were inserted."""

    # Each planned line's number in the file, or None if it was deleted.
    lines: list[int | None]
    inserted: list[int]

    @property
    def deleted(self) -> list[int]:
        """The numbers of the planned rows or columns that the file no longer has."""
        return [line for line, actual in enumerate(self.lines) if actual is None]

    def actual(self, line: int) -> int | None:
        """Returns a planned row's or column's number in the file, or None if it was deleted."""
        return self.lines[line] if line < len(self.lines) else line


class Alignment(NamedTuple):
    """Where a sheet's planned rows and columns are in the file."""

    rows: LineMap
    columns: LineMap

    @property
    def is_unmoved(self) -> bool:
        """Whether no row or column has been inserted or deleted."""
        return not any(lines.inserted or lines.deleted for lines in self)

    def actual(self, planned: Position) -> Position | None:
        """Returns where a planned cell is in the file, or None if it was deleted."""
        row, column = self.rows.actual(planned[0]), self.columns.actual(planned[1])
        return None if row is None or column is None else (row, column)


UNMOVED = Alignment(LineMap([], []), LineMap([], []))


def align(plan: Mapping[Position, Planned], cells: Mapping[Position, Cell]) -> Alignment:
    """Finds where a sheet's planned rows and columns are, by matching their labels and notes."""
    wanted = {at: p.content for at, p in plan.items() if p.kind in (LABEL, PROSE)}
    if all(map(_holds_text, map(cells.get, wanted), wanted.values())):
        return UNMOVED
    texts = {at: digest_of(text) for at, text in wanted.items()}
    known = set(texts.values())
    found = {
        at: digest
        for at, cell in cells.items()
        if isinstance(cell.value, str) and not cell.formula
        if (digest := constant_digest(cell.value)) in known
    }
    size, (height, width) = (
        [max((at[n] + 1 for at in each), default=0) for n in (0, 1)] for each in (plan, cells)
    )
    rows = _match_lines(_first_in_each_row(texts, size[0]), _first_in_each_row(found, height))

    # Match each column to the planned column that most of its text comes from.
    planned_row = {actual: row for row, actual in enumerate(rows.lines)}
    homes: dict[tuple[int | None, object], int] = {
        (row, text): c for (row, c), text in texts.items()
    }
    votes: dict[int, Counter[int]] = {}
    for (row, column), text in found.items():
        if (home := homes.get((planned_row.get(row), text))) is not None:
            votes.setdefault(column, Counter())[home] += 1
    labelled = set(homes.values())
    planned = [column if column in labelled else None for column in range(size[1])]
    actual = [votes[c].most_common(1)[0][0] if c in votes else None for c in range(width)]
    return Alignment(rows, _match_lines(planned, actual))


def _holds_text(cell: Cell | None, text: object) -> bool:
    """Whether a cell holds a planned text, or a text with the planned digest, and no formula."""
    if cell is None or cell.formula or not isinstance(cell.value, str):
        return False
    return (type(text) is str and cell.value == text) or (
        constant_digest(cell.value) == digest_of(text)
    )


def _first_in_each_row(texts: Mapping[Position, object], height: int) -> list[Hashable]:
    """Lists the leftmost text in each row, with None for a row that has no text."""
    firsts = {row: texts[row, column] for row, column in sorted(texts, reverse=True)}
    return [firsts.get(row) for row in range(height)]


def _match_lines(planned: Sequence[Hashable], actual: Sequence[Hashable]) -> LineMap:
    """Matches planned rows or columns to the file's, given a key that identifies each of them."""
    from rapidfuzz.distance import Levenshtein

    # Lines after the last recognised line count as added at the end, and not as inserted.
    last = max((n for n, key in enumerate(actual) if key is not None), default=0)
    codes: dict[Hashable, int] = {}
    wanted, given = (
        [codes.setdefault(key, len(codes)) for key in keys]
        for keys in (planned, actual[: max(last + 1, len(planned))])
    )
    lines: list[int | None] = [None] * len(planned)
    inserted: list[int] = []
    for step in Levenshtein.opcodes(wanted, given):
        if step.tag in ("equal", "replace"):
            lines[step.src_start : step.src_end] = range(step.dest_start, step.dest_end)
        elif step.tag == "insert" and step.src_start < len(planned):
            inserted += range(step.dest_start, step.dest_end)
    return LineMap(lines, inserted)
