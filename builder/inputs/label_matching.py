"""Decides which row and column of an input table each label in a file means."""

import re
from collections.abc import Mapping, Sequence

from builder.binding.shape import TableShape
from builder.errors import RuleError
from builder.labels import plain
from builder.language.axes import Span
from builder.reading.cell_values import is_figure
from builder.reading.source import Found

# A column of a table in a file: its heading and its position.
FileColumn = tuple[str, int | None]


_UNIT_MARKS = re.compile(
    r"[$€]|£ ?(?:m|k|bn|'?000)\b|\b(?:thousands?|millions?)\b|\b[kMG](?:W|VA)r?h?\b", re.IGNORECASE
)


def _by_label(span: Span) -> dict[str, int]:
    """Maps the label of each row or column, as `plain` simplifies it, to its index.

    Rows that are only subheadings are left out.
    """
    kept = [n for n in range(len(span)) if n not in span.dividers]
    return {plain(span.labels[n]): n for n in kept}


def merged_rows(table: TableShape) -> dict[str, int]:
    """Maps the label of each row that an amendment merged away to the row that absorbed it.

    A member of an axis lists the labels that were merged into it in its attribute `absorbed`.
    """
    heirs: dict[str, int] = {}
    for row, members in enumerate(table.rows.members if len(table.rows.dimensions) == 1 else ()):
        for label in getattr(members[0], "absorbed", ()):
            if label not in table.rows.labels and heirs.setdefault(label, row) != row:
                both = f"{table.rows.labels[heirs[label]]} and {table.rows.labels[row]}"
                raise RuleError(f"{label} is merged into both {both}. Merge last, after copying.")
    return heirs


class RowMatcher:
    """Finds the row of a table that a file's label means, allowing for other spellings."""

    def __init__(self, table: TableShape, spellings: Mapping[str, str]) -> None:
        rows_by_label = _by_label(table.rows)
        others = {
            plain(other): rows_by_label[plain(usual)]
            for other, usual in spellings.items()
            if plain(usual) in rows_by_label
        }
        # Maps each whole spelling of a row's label to that row.
        self.labels = others | rows_by_label
        # Maps the label of each row that was merged away to its usual spelling and its new row.
        self.merged = {
            plain(label): (plain(label), row) for label, row in merged_rows(table).items()
        }
        self.merged |= {
            plain(other): self.merged[plain(usual)]
            for other, usual in spellings.items()
            if plain(usual) in self.merged
        }
        self._has_one_row = not table.rows.dimensions
        self.beginnings: dict[int, re.Pattern[str]] = {}
        if beginning_of := table.definition.reading.beginnings:
            for row, members in enumerate(table.rows.members):
                if beginning := beginning_of(*members):
                    words = r"[\W_]*".join(["", *map(re.escape, beginning.split())])
                    self.beginnings[row] = re.compile(words + r"(?!\d)", re.IGNORECASE)

    def row_of(self, label: str) -> int | None:
        """Returns the row that a label means, or None. Any label fits a table of one row."""
        if self._has_one_row:
            return 0
        if label.lstrip().startswith(">"):
            return None
        if (row := self.labels.get(plain(label))) is not None:
            return row
        return next((row for row, start in self.beginnings.items() if start.match(label)), None)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def uses_only(label: str, *known: str) -> bool:
    """Whether every word of a label is in one of the known texts, or only joins other words."""
    return set(_words(label)) <= set(_words(" ".join([*known, "and of by"])))


def _is_respelt(heading: str, table: TableShape, column: int) -> bool:
    """Whether a file's heading is a shorter or longer form of the heading of a table's column.

    It may use only words from the table's title, unit and headings, since any other word could mean
    another unit or another year.
    """
    file_words, table_words = _words(heading[:200]), _words(table.columns.labels[column])
    known = table.title, table.unit_name, *table.columns.labels
    if not file_words or not uses_only(heading[:200], *known):
        return False
    # "Model 1-2" is not "Model 1".
    if table.width > 1 and any(map(str.isdigit, file_words[len(table_words) :])):
        return False
    return table.width == 1 or all(a == b for a, b in zip(file_words, table_words, strict=False))


def could_describe(label: str, usual: str, table: TableShape) -> bool:
    """Whether a label could describe the row or column that is usually called `usual`.

    It must start that label, or use only the table's words for it and name no other row or column.
    """
    if plain(usual).startswith(plain(label)):
        return True
    is_another = plain(label) in _by_label(table.rows) | _by_label(table.columns)
    known = table.title, table.unit_name, usual, "value amount figure"
    return uses_only(label, *known) and not is_another


def names_a_second_column(heading: str, usual: str, table: TableShape) -> bool:
    """Whether a longer form of the heading `usual` goes on to start another, as "A and B" does."""
    further_words = _words(heading)[len(_words(usual)) :]
    others = (_words(label) for label in table.columns.labels if label != usual)
    return any(words[0] in further_words for words in others if words)


def match_columns(table: TableShape, cells: Sequence[Found]) -> dict[FileColumn, int]:
    """Maps each (heading, position) in a file's cells to the index of the table's column.

    Columns match by heading, or failing that by position where that cannot mislead. A column that
    matches nothing is left out.
    """
    reading = table.definition.reading
    keys = {plain(key[0]): n for n, key in enumerate(table.columns.keys) if key}
    known = keys | _by_label(table.columns)
    columns = list(dict.fromkeys((found.heading, found.position) for found in cells))
    matched = {column: known[plain(column[0])] for column in columns if plain(column[0]) in known}
    for column in (column for column in columns if column not in matched):
        unclaimed = [n for n in range(table.width) if n not in matched.values()]
        meant = [n for n in unclaimed if _is_respelt(column[0], table, n)]
        if len(meant) == 1 and (
            column[1] in (None, *meant) or reading.headings_decide or table.width == 1
        ):
            matched[column] = meant[0]
        elif column[1] in meant and not reading.headings_decide:
            matched[column] = column[1]
    is_reordered = any(at not in (None, n) for (_, at), n in matched.items())
    if len(matched) == len(columns) or reading.headings_decide or is_reordered:
        return matched
    headed = {(f.heading, f.position) for f in cells if plain(f.heading) and is_figure(f.cell)}
    if len(headed) > table.width and not reading.other_columns:
        return matched
    claimed = set(matched.values())
    for heading, position in columns:
        place = 0 if position is None and table.width == 1 and len(columns) == 1 else position
        may_differ = table.width == 1 or reading.other_columns or not plain(heading)
        if may_differ and place is not None and place < table.width and place not in claimed:
            matched.setdefault((heading, position), place)
    return matched


def conflicting_unit(heading: str, table: TableShape, column: int) -> str | None:
    """Returns a scale, currency or unit that a file's heading has but the table's column lacks.

    An example is "£m" where the column is in pounds. Returns None if there is none.
    """
    units = {unit.name for unit in table.units[column :: table.width]}
    table_text = " ".join([table.columns.labels[column], *units, table.title]).casefold()
    return next(
        (mark for mark in _UNIT_MARKS.findall(heading) if mark.casefold() not in table_text), None
    )
