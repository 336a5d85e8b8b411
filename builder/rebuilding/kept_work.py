"""Takes a user's own work into a rebuilt workbook: the Notes sheet, and formulas in inputs."""

from collections.abc import Iterator
from typing import NamedTuple

from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Error, Notice, NotKept, Problem, quoted
from builder.files.cells import Address
from builder.files.references import references_in
from builder.files.xlsx.book import Book
from builder.labels import listed, plain
from builder.reading.source import Source
from builder.rebuilding.cell_map import CellMap
from builder.rebuilding.cell_warnings import CellWarnings, replaced_by_value
from builder.rebuilding.following import Follower
from builder.rebuilding.kept_notes import EMPTY_TEXT, KeptNotes
from builder.workbook.layout import layout_of
from builder.workbook.notes_sheet import TypedFormula, UsersWork
from builder.workbook.stored_description import DESCRIPTION, INDEX, NOTES, read_stored

_ATTACHMENTS = {"comments": "comments", "hyperlink": "links"}
_IS_EMPTIED = "the formula is dropped, since this build leaves that input empty"
_IS_GONE = replaced_by_value("is in an input that the new workbook does not have by that name")


class _Input(NamedTuple):
    """An input that a user typed as a formula, with its address in each workbook."""

    old: Address
    new: Address
    # The result that the old workbook stores.
    value: object
    # The words of a warning if the formula cannot be kept, whatever it reads, or else "".
    fate: str


def kept_work(
    book: Book, source: Source, outcome: Outcome, is_unsigned: bool
) -> tuple[UsersWork, list[Problem]]:
    """Returns the user's notes and formulas for the new workbook, and warnings of any lost.

    `source` has the old workbook's inputs. With `is_unsigned`, the sign-off on Notes is emptied.
    """
    cell_map, cell_warnings = CellMap(book, outcome), CellWarnings()
    inputs = list(_inputs_with_formulas(source, outcome, cell_map))
    # These give "" whether or not their formulas are kept, so Notes can be worked out first.
    empty_texts = {each.new for each in inputs if each.value == "" and not each.fate}
    cell_map.expect_empty_text(empty_texts)
    follower = Follower(book, cell_map)
    formulas = dict.fromkeys(empty_texts, TypedFormula(EMPTY_TEXT, "", spills=False))
    notes = KeptNotes(book, follower, cell_warnings, is_unsigned)
    for old, new, _, fate in inputs:
        place = old if new == old else f"{old} (now {new})"
        if fate:
            cell_warnings.add(place, fate)
            continue
        try:
            formulas[new] = _kept_formula(book, old, new, follower, notes)
        except Error as reason:
            cell_warnings.lose_formula(place, reason)
    warnings = list(cell_warnings.warnings(book.file))
    if notes.unsigned:
        emptied = listed([str(Address(NOTES, *at)) for at in sorted(notes.unsigned)])
        message = f"the sign-off is emptied for the new year, in {emptied}."
        warnings.append(Notice(False, book.file, message))
    grid = notes.grid(NOTES) if book.sheet_called(NOTES) else None
    return UsersWork(grid, formulas), [*warnings, *left_behind(book, outcome.model)]


def _inputs_with_formulas(source: Source, outcome: Outcome, cell_map: CellMap) -> Iterator[_Input]:
    """Yields each input of the old workbook that was typed as a formula."""
    for table in outcome.model.inputs:
        typed = [found for found in source.tables.get(table.number, ()) if found.cell.formula]
        every = range(table.size) if typed else ()
        cells = {tuple(map(plain, table.labels_at(n))): n for n in every}
        for row, heading, _, held, old in typed:
            cell = cells.get((plain(row), plain(heading)))
            if old and cell is not None and cell in table.entries:
                now, takes_text = outcome.inputs[table.name][cell], not table.entries[cell].allowed
                new = layout_of(outcome.model).address(table, cell)
                yield _Input(old, new, held.value, _fate(held.value, now, takes_text))
            elif old and cell is None and old in cell_map.old.typed_inputs:
                yield _Input(old, old, held.value, _IS_GONE)


def _fate(result: object, now: object, takes_text: bool) -> str:
    """Returns a warning's words if a formula's `result` is not its input's value `now`, or ""."""
    # The model reads "" as empty, and only an input that takes text can hold it.
    if now is None or now == "":
        return "" if takes_text and result == "" else _IS_EMPTIED
    if takes_text and type(result) is not str:
        return replaced_by_value("is in an input that takes text, and gives a number or a date")
    return "" if now == result else replaced_by_value("is in an input that this build has changed")


def _kept_formula(
    book: Book, old: Address, new: Address, follower: Follower, notes: KeptNotes
) -> TypedFormula:
    """Returns an input's formula for the new workbook. Raises `Error` if its value may change."""
    grid, position = book.grid(old.sheet), old[1:]
    value, formula, *_ = grid.cells[position]
    assert formula
    if grid.arrays.get(position, position) != position:
        raise Error("is in an input, and fills other cells too")
    if any(
        x.sheet.casefold() != NOTES.casefold() for x in references_in(formula, old.sheet).ranges
    ):
        raise Error("is in an input, and reads more than constants and Notes")
    followed = follower.follow(formula, old.sheet)
    if doubt := notes.doubt_about(followed, value, has_moved=new != old):
        raise Error(f"is in an input, and {doubt}")
    return TypedFormula(followed.formula, value, position in grid.spills)


def left_behind(book: Book, model: Model) -> Iterator[Problem]:
    """Yields a warning of the user's sheets, comments, links and drawings that a rebuild drops."""
    stored = read_stored(book)
    built_sheets = (
        {table.sheet for table in stored.description.tables.values()} if stored else set()
    )
    built_sheets |= {INDEX, book.sheet_called(NOTES) or NOTES, DESCRIPTION}
    built_sheets |= {sheet.name for sheet in model.sheets}
    method = model.methodology
    every = [*method.sheets, method.comparison_sheet, *method.reports.sheets]
    lost = [f"the sheet {quoted(name)}" for name in book.sheet_names if name not in built_sheets]
    for sheet in (sheet for sheet in book.sheet_names if sheet in built_sheets):
        kinds = book.attachments(sheet)
        lost += [f"{words} on {sheet}" for kind, words in _ATTACHMENTS.items() if kind in kinds]
        charts = sum(len(declared.charts) for declared in every if declared.name == sheet)
        lost += (
            [f"charts or pictures of yours on {sheet}"]
            if book.count_drawings(sheet) > charts
            else []
        )
    if lost:
        yield NotKept(False, book.file, f"a rebuild does not keep {listed(lost, 8)}.")
