"""Compares two models by their descriptions, so that neither need be installed."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import filterfalse, product
from typing import NamedTuple

from builder.binding.bound_table import BoundTable
from builder.binding.gathered_checks import RANGES, SUMMARY
from builder.binding.model import Model
from builder.errors import quoted
from builder.graphs import reachable
from builder.labels import exact
from builder.workbook.description import Description, TableDescription

ADDED, REMOVED, CHANGED = "added", "removed", "changed"
# A cell, by the labels of its row and column.
_Labels = tuple[str, str]


@dataclass(frozen=True)
class FormulaChange:
    """Cells whose formula changed. `old` is None if they are new, and `new` if they have gone."""

    old: str | None
    new: str | None
    rows: list[str]
    columns: list[str]
    # If the cells were constants and still are: the old value and the new.
    constants: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class TableChange:
    """How one table differs. `change` is "added", "removed" or "changed"."""

    table: int
    title: str
    change: str
    formulas: list[FormulaChange] = field(default_factory=list)
    rows_added: list[str] = field(default_factory=list)
    rows_removed: list[str] = field(default_factory=list)
    columns_added: list[str] = field(default_factory=list)
    columns_removed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The notes that only report a new name or title, which is not a change of rule.
    renamings: list[str] = field(default_factory=list)


class _Content(NamedTuple):
    """What a cell holds: a formula or an input in words, or a constant."""

    words: str
    constant: str | None = None


def changed_tables(old: Description, new: Description) -> list[TableChange]:
    """Lists the tables that are added, removed or changed between two models, by number.

    A table is not listed merely because a table that it reads has changed.
    """
    if old.tag == new.tag:
        return []
    changes = []
    for number in sorted({*old.tables, *new.tables}):
        before, after = old.tables.get(number), new.tables.get(number)
        before, after = _if_in_rules(before, after), _if_in_rules(after, before)
        if before and after:
            has_other_rows = any(
                _labels(old, n) != _labels(new, n) for n in [number, *after.sources]
            )
            changes.append(_table_change(before, after, has_other_rows))
        elif table := before or after:
            formulas = _formula_changes(before, after)
            changes.append(TableChange(number, table.title, ADDED if after else REMOVED, formulas))
    return [
        change for change in changes if change != TableChange(change.table, change.title, CHANGED)
    ]


def _if_in_rules(
    table: TableDescription | None, other: TableDescription | None
) -> TableDescription | None:
    """Returns the table if it is part of the rules, or None if it is missing or from a report.

    `other` is the table with the same number in the other model. If a report has replaced that, the
    result is None too, since what a report does is not a difference of rules.
    """
    is_mended = table and other and other.name == table.name and not other.is_tagged
    return table if table and table.is_tagged and not is_mended else None


def downstream(changes: Sequence[TableChange], new: Description) -> list[int]:
    """Lists the numbers of the unchanged tables that depend on a changed one, directly or not."""
    changed = {change.table for change in changes}
    users: dict[int, list[int]] = {}
    for table in new.tables.values():
        for source in table.sources if table.is_tagged else ():
            users.setdefault(source, []).append(table.number)
    return sorted(reachable(changed, lambda number: users.get(number, [])) - changed)


def _labels(description: Description, number: int) -> tuple[list[str], list[str]] | None:
    """Returns a table's row labels and column labels, or None if the model has no such table."""
    table = description.tables.get(number)
    return table and (table.rows, table.columns)


def _table_change(
    old: TableDescription, new: TableDescription, has_other_rows: bool
) -> TableChange:
    """Returns the differences between two versions of a table. There may be none.

    `has_other_rows` says that the labels of the table, or of a table that it reads, have changed.
    """
    # Words may be reworded between releases. Only the digest says that a calculation changed.
    is_same = old.digest == new.digest and (old.rows, old.columns) == (new.rows, new.columns)
    formulas = [] if is_same else _formula_changes(old, new)
    renamings = [
        *_rewording_notes("name", old.name, new.name),
        *_rewording_notes("title", old.title, new.title),
    ]
    notes = [
        *renamings,
        *_rewording_notes("unit", old.unit, new.unit),
        *_reordering_notes(old, new),
    ]
    if not (is_same or formulas or has_other_rows):
        notes.append("Its formula reads the same in words, but refers to other cells.")
    # A lone row or column takes its label from the title or unit, so a new label is not a new row.
    (rows_added, rows_removed), (columns_added, columns_removed) = (
        ([], [])
        if len(a) == len(b) == 1 and notes
        else (_labels_not_in(b, a), _labels_not_in(a, b))
        for a, b in ((old.rows, new.rows), (old.columns, new.columns))
    )
    return TableChange(
        table=new.number,
        title=new.title,
        change=CHANGED,
        formulas=formulas,
        rows_added=rows_added,
        rows_removed=rows_removed,
        columns_added=columns_added,
        columns_removed=columns_removed,
        notes=notes,
        renamings=renamings,
    )


def _rewording_notes(what: str, before: str, after: str) -> list[str]:
    """Returns a list with one note that a name, title or unit has changed, or an empty list."""
    return [] if before == after else [f'Its {what} was "{before}", and is "{after}".']


def _reordering_notes(old: TableDescription, new: TableDescription) -> Iterator[str]:
    """Yields a note if the rows are in a new order, and another if the columns are."""
    for what, first, second in (
        ("rows", old.rows, new.rows),
        ("columns", old.columns, new.columns),
    ):
        is_listing = new.name in (RANGES, SUMMARY)
        shared = set(first) & set(second)
        is_reordered = [x for x in first if x in shared] != [x for x in second if x in shared]
        if is_reordered and not is_listing:
            yield f"Its {what} are in another order."


def _labels_not_in(labels: list[str], others: list[str]) -> list[str]:
    """Returns the labels that are not among `others`."""
    return list(filterfalse(set(others).__contains__, labels))


def _constant(value: float | str) -> _Content:
    written = value if isinstance(value, str) else exact(value)
    return _Content(f"the constant {written}", written)


def _contents(table: TableDescription | None) -> dict[tuple[str, str], _Content]:
    """Returns what each cell of a table holds, by its row and column labels."""
    contents: dict[tuple[str, str], _Content] = {}
    if table:
        for block in table.blocks:
            if block.constants:
                each = list(map(_constant, block.constants))
            else:
                each = [_Content(block.words)] * len(block.cells)
            contents.update(zip(map(table.labels_at, block.cells), each, strict=True))
    return contents


def _formula_changes(
    old: TableDescription | None, new: TableDescription | None
) -> list[FormulaChange]:
    """Lists the cells whose formula or constant differs, grouped by what they held and now hold."""
    before, after = _contents(old), _contents(new)
    groups: dict[tuple[_Content | None, _Content | None], list[tuple[str, str]]] = {}
    held_before, held_after = set(before.values()), set(after.values())
    for (row, column), content in (after | before).items():
        was, now = before.get((row, column)), after.get((row, column))
        if was == now:
            continue
        # If an added or removed row or column holds a constant, or a formula that the other version
        # has too, report the row or column but no change of formula.
        other, others = (old, held_before) if was is None else (new, held_after)
        is_new_line = other and (row not in other.rows or column not in other.columns)
        if not (is_new_line and (content.constant or content in others)):
            groups.setdefault((was, now), []).append((row, column))
    return [
        FormulaChange(
            old=was.words if was else None,
            new=now.words if now else None,
            rows=list(dict.fromkeys(row for row, _ in cells)),
            columns=list(dict.fromkeys(column for _, column in cells)),
            constants=[was.constant, now.constant]
            if was and now and was.constant and now.constant
            else [],
        )
        for (was, now), group in groups.items()
        for cells in _as_grids(group, before.keys() | after.keys())
    ]


def _as_grids(cells: Sequence[_Labels], in_use: Set[_Labels]) -> list[list[_Labels]]:
    """Splits cells into groups that can each be described as "these rows by these columns".

    No group's rows and columns cross at a cell that is in `in_use` but not in `cells`.
    """
    by_row: dict[str, list[_Labels]] = {}
    for cell in cells:
        by_row.setdefault(cell[0], []).append(cell)
    others, grids = in_use - set(cells), list[list[_Labels]]()
    for row in by_row.values():
        for grid in grids:
            rows, columns = ({cell[n] for cell in (*grid, *row)} for n in (0, 1))
            if others.isdisjoint(product(rows, columns)):
                grid += row
                break
        else:
            grids.append(row)
    return grids


def with_changed_defaults(
    changes: Sequence[TableChange], old: Model, new: Model
) -> list[TableChange]:
    """Returns the changes, with a note added for each input table whose defaults differ."""
    by_number = {change.table: change for change in changes}
    for table in new.core_inputs:
        if (earlier := old.by_number.get(table.number)) and (
            notes := list(_default_notes(earlier, table))
        ):
            change = by_number.get(table.number, TableChange(table.number, table.title, CHANGED))
            by_number[table.number] = replace(change, notes=[*change.notes, *notes])
    return [by_number[number] for number in sorted(by_number)]


def _defaults(table: BoundTable) -> dict[tuple[str, str], str]:
    """Returns the default of each numeric input in words, by its row and column labels."""
    defaults = {}
    for cell, entry in table.entries.items():
        labels = table.labels_at(cell)
        default = entry.default and entry.default(*table.members_at(cell))
        if row := table.definition.reading.optional.get(labels[0]):
            defaults[labels] = f"the figure for {quoted(row)}"
        elif entry.allowed:
            defaults[labels] = exact(default) if isinstance(default, float) else "none"
    return defaults


def _default_notes(old: BoundTable, new: BoundTable) -> Iterator[str]:
    """Yields a note for each different way in which an input table's defaults have changed."""
    was, now = _defaults(old), _defaults(new)
    for before, after in dict.fromkeys((was[key], now[key]) for key in now if key in was):
        if before != after:
            yield f"Its default, for a file that lacks the figure, was {before} and is {after}."
