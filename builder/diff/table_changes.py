"""Compares two models by their descriptions, so that neither need be installed."""

from collections.abc import Iterator, Sequence

from builder.binding.gathered_checks import RANGES, SUMMARY
from builder.graphs import reachable
from builder.labels import exact
from builder.workbook.description import Description, TableDescription
from cdcm._movement.results import (
    ADDED,
    CHANGED,
    CONSTANT_WORDS,
    REMOVED,
    FormulaChange,
    TableChange,
)


def changed_tables(old: Description, new: Description) -> list[TableChange]:
    if old.tag == new.tag:
        return []
    changes = []
    for number in sorted({*old.tables, *new.tables}):
        before, after = old.tables.get(number), new.tables.get(number)
        before, after = _tagged(before, after), _tagged(after, before)
        if before and after:
            is_relaid = any(_labels(old, n) != _labels(new, n) for n in [number, *after.sources])
            changes.append(_changed(before, after, is_relaid))
        elif table := before or after:
            formulas = _formula_changes(before, after)
            changes.append(TableChange(number, table.title, ADDED if after else REMOVED, formulas))
    return [
        change for change in changes if change != TableChange(change.table, change.title, CHANGED)
    ]


def _tagged(
    table: TableDescription | None, other: TableDescription | None
) -> TableDescription | None:
    """A table that an edition adds or mends, on either side, is no difference of rules."""
    is_mended = table and other and other.name == table.name and not other.is_tagged
    return table if table and table.is_tagged and not is_mended else None


def downstream(changes: Sequence[TableChange], new: Description) -> list[int]:
    changed = {change.table for change in changes}
    users: dict[int, list[int]] = {}
    for table in new.tables.values():
        for source in table.sources if table.is_tagged else ():
            users.setdefault(source, []).append(table.number)
    return sorted(reachable(changed, lambda number: users.get(number, [])) - changed)


def _labels(description: Description, number: int) -> tuple[list[str], list[str]] | None:
    table = description.tables.get(number)
    return table and (table.rows, table.columns)


def _changed(old: TableDescription, new: TableDescription, is_relaid: bool) -> TableChange:
    # Words may be reworded between releases. Only the digest says that a calculation changed.
    is_same = old.digest == new.digest and (old.rows, old.columns) == (new.rows, new.columns)
    formulas = [] if is_same else _formula_changes(old, new)
    notes = list(_notes(old, new))
    if not (is_same or formulas or is_relaid):
        notes.append("Its formula reads the same in words, but refers to other cells.")
    # A lone row or column is only named after the table's title or unit.
    rows, columns = (
        ([], []) if len(a) == len(b) == 1 and notes else (_lacking(b, a), _lacking(a, b))
        for a, b in ((old.rows, new.rows), (old.columns, new.columns))
    )
    return TableChange(new.number, new.title, CHANGED, formulas, *rows, *columns, notes)


def _notes(old: TableDescription, new: TableDescription) -> Iterator[str]:
    for what, before, after in (
        ("name", old.name, new.name),
        ("title", old.title, new.title),
        ("unit", old.unit, new.unit),
    ):
        if before != after:
            yield f'Its {what} was "{before}", and is "{after}".'
    for what, first, second in (
        ("rows", old.rows, new.rows),
        ("columns", old.columns, new.columns),
    ):
        is_listing = new.name in (RANGES, SUMMARY)
        if not is_listing and [x for x in first if x in second] != [
            x for x in second if x in first
        ]:
            yield f"Its {what} are in another order."


def _lacking(labels: list[str], others: list[str]) -> list[str]:
    return [label for label in labels if label not in others]


def _written(constant: float | str) -> str:
    return constant if isinstance(constant, str) else exact(constant)


def _words_by_cell(table: TableDescription | None) -> dict[tuple[str, str], str]:
    words: dict[tuple[str, str], str] = {}
    if table:
        for block in table.blocks:
            constants = [CONSTANT_WORDS + _written(c) for c in block.constants]
            said = constants or [block.words] * len(block.cells)
            words.update(zip(map(table.labels_at, block.cells), said, strict=True))
    return words


def _formula_changes(
    old: TableDescription | None, new: TableDescription | None
) -> list[FormulaChange]:
    before, after = _words_by_cell(old), _words_by_cell(new)
    groups: dict[tuple[str | None, str | None], list[tuple[str, str]]] = {}
    for row, column in {**after, **before}:
        was, now = before.get((row, column)), after.get((row, column))
        # A new row that follows a formula the table already had is reported as a row alone.
        other, others = (old, before) if was is None else (new, after)
        is_new_line = other and (row not in other.rows or column not in other.columns)
        said = was or now or ""
        if was != now and not (
            is_new_line and (said in others.values() or said.startswith(CONSTANT_WORDS))
        ):
            groups.setdefault((was, now), []).append((row, column))
    return [
        FormulaChange(
            was, now, *(list(dict.fromkeys(labels)) for labels in zip(*cells, strict=True))
        )
        for (was, now), cells in groups.items()
    ]
