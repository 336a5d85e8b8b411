"""Reads the values of one input table from the cells that were matched in it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import fsum
from typing import TYPE_CHECKING

from builder.binding.bound_table import INPUT, BoundTable
from builder.binding.review import APPROVAL, REVIEW
from builder.calculation.outcome import Value
from builder.errors import Defaulted, Problem
from builder.files.cells import Address, Position
from builder.inputs.cell_matching import MatchedCells
from builder.labels import bare, counted, listed, plain
from builder.language.quantities import LARGEST
from builder.reading.cell_values import (
    BadValue,
    NumberReader,
    carries_a_value,
    read_text,
    shown,
)
from builder.reading.source import Found

if TYPE_CHECKING:
    from builder.files.xlsx.book import Book


def values_of(matched: MatchedCells, numbers: NumberReader, may_be_unfinished: bool) -> list[Value]:
    """Returns the value of each cell of an input table, and adds any problems to `matched`.

    Defaults fill the gaps. With `may_be_unfinished`, empty cells are not tested against ranges.
    """
    table = matched.table
    values: list[Value] = [None] * table.size
    read = []
    if book := matched.source.book:
        _warn_of_appearances(matched, book)
        if matched.source.rules:
            _warn_of_text(matched, book, numbers)
    for cell, founds in matched.given.items():
        if cell not in table.entries:
            continue
        try:
            values[cell] = _read_input(matched, cell, founds, numbers)
            if values[cell] is not None or not may_be_unfinished:
                read.append(cell)
        except BadValue as error:
            wanted = table.entries[cell].allowed or "text"
            where = f" The cell is {founds[0].address}." if founds[0].address else ""
            matched.note(True, f"found {error}; wanted {wanted}.{where}", *table.labels_at(cell))
    fill_gaps(table, values, set(matched.given))
    _report_private_defaults(matched, values)
    for problem in out_of_range(table, values, read, matched.source.file):
        matched.note(True, problem.message, problem.row, problem.column)
    if matched.model.is_report(table):
        for cell in (cell for cell in read if out_of_range(table, values, [cell], "")):
            values[cell] = None
    return values


def _read_input(
    matched: MatchedCells, cell: int, founds: list[Found], numbers: NumberReader
) -> Value:
    """Returns one input's value from the file's cells that matched it, or raises `BadValue`.

    Repeats of a row must agree. Merged rows and rows that begin alike are added up, where the table
    allows that.
    """
    table = matched.table

    def read(found: Found) -> Value:
        if found.cell.formula and table.name == APPROVAL:
            raise BadValue("a formula, which could follow the prices wherever they went")
        if found.cell.formula and found.address and matched.source.book:
            from builder.reading.as_seen import seen_sheet

            seen_sheet(matched.source.book, found.address.sheet).refuse_if_never_calculated(
                found.address[1:]
            )
        if not (allowed := table.entries[cell].allowed):
            return read_text(
                found.cell,
                table.name in (matched.model.methodology.roles.identity, REVIEW, APPROVAL),
            )
        number = numbers.read(found.cell)
        return number and allowed.without_dust(number)

    if len(founds) == 1:
        return read(founds[0])
    row, column = table.labels_at(cell)
    is_added_up = cell // table.width in matched.rows.beginnings
    merged = matched.rows.merged if table.definition.reading.adds_up else {}
    by_label: dict[str, list[Found]] = {}
    for found in founds:
        label = plain(found.row)
        part = merged[label][0] if label in merged else label if is_added_up else ""
        by_label.setdefault(part, []).append(found)
    values = []
    for same in by_label.values():
        exactly = [found for found in same if bare(found.row) == bare(row)]
        if table.definition.reading.spare_rows and exactly:
            spare = [f for f in same if bare(f.row) != bare(row) and carries_a_value(f.cell)]
            for found in spare:
                matched.leave_out_spare(found, column)
            same = exactly
        distinct = list({value or None: value for value in map(read, same)}.values())
        if len(distinct) > 1:
            both = listed([shown(value) for value in distinct], 4)
            raise BadValue(f"it given more than once, as {both}")
        values += [value for value in distinct if value is not None]
    if is_added_up and (
        twice := next((v for n, v in enumerate(values) if v and v in values[:n]), None)
    ):
        message = f"{shown(twice)} is in two rows that begin alike, and both are added."
        matched.note(False, message, row, column)
    return fsum(map(float, values)) if len(values) > 1 else next(iter(values), None)


def _report_private_defaults(matched: MatchedCells, values: list[Value]) -> None:
    """Warns where a private amendment's default filled a gap, since the tag covers no defaults."""
    table, model = matched.table, matched.model
    private = [pair for rules in (model.rules, model.against) if rules for pair in rules.private]
    gaps = [cell for cell in table.entries if private and cell not in matched.given]
    for name, amendment in dict(private).items():
        if used := [c for c in gaps if table.entries[c].file == amendment.source_line[0]]:
            message = (
                f"the file lacks {counted(len(used), 'figure')}, so the default in {name} is used: "
                f"{shown(values[used[0]])}. The revision tag does not cover defaults, "
                "so put it in the file."
            )
            labels = (label or None for label in table.needed_labels_at(used[0]))
            file = matched.source.file
            matched.problems.append(Defaulted(False, file, message, table.number, *labels))


def fill_gaps(table: BoundTable, values: list[Value], given: set[int]) -> None:
    """Fills in `values` for the cells that are not in `given`, from defaults or from other rows."""
    _copy_into_optional_rows(table, values, given)
    _fill_defaults(table, values, given)


def _copy_into_optional_rows(table: BoundTable, values: list[Value], given: set[int]) -> None:
    """Fills each missing cell of an optional row from the row that the rules say to copy."""
    rows = table.rows.labels
    for cell in table.entries.keys() - given:
        row, column = divmod(cell, table.width)
        if (model_row := table.definition.reading.optional.get(rows[row])) in rows:
            values[cell] = values[rows.index(str(model_row)) * table.width + column]


def _fill_defaults(table: BoundTable, values: list[Value], given: set[int]) -> None:
    """Puts the default in each cell that a file lacks, and in any column of text left empty."""
    filled = {cell % table.width for cell in table.entries if values[cell] is not None}
    for cell, entry in table.entries.items():
        is_empty_text = not entry.allowed and cell % table.width not in filled
        if entry.default and values[cell] is None and (cell not in given or is_empty_text):
            default = entry.default(*table.members_at(cell))
            values[cell] = None if default == "" else default


def _warn_of_appearances(matched: MatchedCells, book: Book) -> None:
    """Warns of each input that is not as it looks in its workbook."""
    from builder.reading.as_seen import seen_sheet

    table, merged = matched.table, dict[tuple[str, Position], dict[Address, tuple[str, str]]]()
    for cell in table.entries:
        for at in (found.address for found in matched.given.get(cell, ()) if found.address):
            sheet = seen_sheet(book, at.sheet)
            if merge := sheet.merge_over(at[1:]):
                merged.setdefault((at.sheet, merge.first), {})[at] = table.labels_at(cell)
            if sheet.origin(at[1:]) == at[1:]:
                for doubt in sheet.doubts(at[1:]):
                    matched.note(False, doubt, *table.labels_at(cell))
    # The workbook's formulas see a merged value only in its first cell, so this reader does too.
    for (name, position), covered in merged.items():
        first = Address(name, *position)
        if hidden := [at for at in covered if at != first]:
            names = listed([f"{at} ({', '.join(covered[at])})" for at in covered], 6)
            message = (
                f"a merged range covers {names}. What it shows counts for {first} alone. "
                "Unmerge it, and give each cell its own figure."
            )
            matched.note(False, message, *covered[hidden[0]])


def _warn_of_text(matched: MatchedCells, book: Book, numbers: NumberReader) -> None:
    """Warns where one of our workbooks has text instead of a number, even text that looks empty."""
    table, alike = matched.table, dict[str, list[tuple[int, Address]]]()
    wanted = {cell for cell, entry in table.entries.items() if entry.allowed} | table.unused_inputs
    for cell in sorted(wanted & matched.given.keys()):
        for found in matched.given[cell]:
            at = found.address
            if at and (type(found.cell.value) is str or at[1:] in book.grid(at.sheet).empty_texts):
                # Text that is no number at all is an error, which is reported elsewhere.
                with suppress(BadValue):
                    number = numbers.read(found.cell)
                    what = (
                        "text that looks empty"
                        if number is None
                        else f"text, which is read as {shown(number)}"
                    )
                    alike.setdefault(what, []).append((cell, at))
    for what, cells in alike.items():
        message = (
            f"{listed([str(at) for _, at in cells], 8)} {'holds' if len(cells) == 1 else 'hold'} "
            f"{what}. Retype it, or press Delete: until then, this workbook's own checks "
            "will not pass, and its own figures may be wrong."
        )
        matched.note(False, message, *table.labels_at(cells[0][0]))


def out_of_range(
    table: BoundTable, values: Sequence[Value], cells: Iterable[int], file: str
) -> list[Problem]:
    """Returns an error for each of these cells that is outside its range.

    A block that needs at least one figure gets an error if it has none.
    """
    problems, tested = [], set(cells)
    for cell in sorted(tested):
        allowed, value = table.entries[cell].allowed, values[cell]
        if allowed and not allowed.admits(float(value or 0)):
            message = f"found {shown(value)}; wanted {allowed}."
            if allowed.high <= 1 < float(value or 0) <= 100:
                message += f" For a percentage, write {shown(value)}%."
            elif abs(float(value or 0)) > LARGEST:
                message += f" No input may be larger than {LARGEST:,.0f}, so check its unit."
            problems.append(Problem(True, file, message, table.number, *table.labels_at(cell)))
    for block in table.blocks:
        allowed = table.entries[block.cells[0]].allowed if block.kind == INPUT else None
        is_needed = allowed and allowed.some_needed
        if is_needed and tested & set(block.cells) and not any(values[c] for c in block.cells):
            message = "found only empty cells or 0; wanted at least one number above 0."
            problems.append(Problem(True, file, message, table.number))
    return problems
