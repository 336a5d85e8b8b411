"""Takes a user's own work into a rebuilt workbook: the Notes sheet, and formulas in inputs."""

from collections.abc import Iterator

from builder.binding.model import Model
from builder.calculation.arithmetic import ERROR
from builder.calculation.outcome import Outcome
from builder.errors import Carried, Error, Problem, quoted
from builder.files.cells import Address, Cell, ErrorText, Position
from builder.files.xlsx.book import Book
from builder.graphs import reachable
from builder.labels import listed, plain
from builder.reading.source import Source
from builder.rebuilding.following import Follower
from builder.stored_formulas.calculator import Calculator
from builder.stored_formulas.parsing import ranges_in
from builder.workbook.layout import layout_of
from builder.workbook.notes_sheet import Kept, without_sign_off
from builder.workbook.stored_description import DESCRIPTION, INDEX, NOTES, read_stored

# What a formula shows until a spreadsheet works it out, if we cannot and its old value is stale.
_UNKNOWN = "(recalculate)"
# The cells that something happened to, by the words for what that was.
_Fates = dict[str, list[str]]
_ATTACHMENTS = {"comments": "comments", "hyperlink": "links"}


def kept_work(
    book: Book, source: Source, outcome: Outcome, is_unsigned: bool
) -> tuple[Kept, list[Problem]]:
    """Returns what the new workbook keeps, and a warning for all that it cannot.

    `source` has the old workbook's inputs. With `is_unsigned`, the sign-off on Notes is emptied.
    """
    follower, fates = Follower(book, outcome), _Fates()
    notes, arrays = None, {}
    if NOTES in book.sheet_names:
        cells, arrays = book.grid(NOTES).cells, book.grid(NOTES).arrays
        cells = without_sign_off(cells) if is_unsigned else cells
        notes = {at: _followed(at, cell, follower, fates) for at, cell in cells.items()}
        notes = _brought_up_to_date(notes, follower)
    formulas = dict(_typed_formulas(source, outcome, follower, fates))
    warnings: list[Problem] = [
        Carried(False, book.file, f"{listed(cells, 12)}: {fate}.") for fate, cells in fates.items()
    ]
    return Kept(notes, arrays, formulas), [*warnings, *left_behind(book, outcome.model)]


def _lose(fates: _Fates, at: Address, reason: object) -> None:
    fates.setdefault(f"a value stands in place of the formula, which {reason}", []).append(str(at))


def _followed(at: Position, cell: Cell, follower: Follower, fates: _Fates) -> Cell:
    if not cell.formula:
        return cell
    try:
        formula = follower.rewritten(cell.formula, NOTES)
    except Error as reason:
        _lose(fates, Address(NOTES, *at), reason)
        is_known = not (cell.value is None or isinstance(cell.value, ErrorText))
        return cell._replace(value=cell.value if is_known else cell.formula, formula=None)
    if follower.may_stray(formula):
        fate = "the formula is kept, but check it: it does not name its cells, and those have moved"
        fates.setdefault(fate, []).append(str(Address(NOTES, *at)))
    return cell._replace(formula=formula)


def _brought_up_to_date(notes: dict[Position, Cell], follower: Follower) -> dict[Position, Cell]:
    """Works out again each formula that reads a new figure, so that none shows an old result."""
    follower.read[NOTES] = notes
    formulas = {Address(NOTES, *at): cell.formula for at, cell in notes.items() if cell.formula}
    calculator, fresh = Calculator(follower, distrusts=lambda _: True), dict(notes)
    changed = follower.changed | {
        at for at, text in formulas.items() if follower.reads_unseen(text)
    }
    readers: dict[Address, list[Address]] = {}
    for at in formulas:
        for read in calculator.references(at):
            readers.setdefault(read, []).append(at)
    stale = reachable(changed, lambda at: readers.get(at, []))
    for at in (at for at in formulas if at in stale or notes[at[1:]].value is None):
        value = calculator.value(at)
        fresh[at[1:]] = notes[at[1:]]._replace(value=_UNKNOWN if value is ERROR else value)
    follower.changed |= stale
    return fresh


def _typed_formulas(
    source: Source, outcome: Outcome, follower: Follower, fates: _Fates
) -> Iterator[tuple[Address, str]]:
    """Yields each input's formula that uses only constants or Notes, and still gives that input."""
    for table in outcome.model.inputs:
        typed = [found for found in source.tables.get(table.number, ()) if found.cell.formula]
        cells = {tuple(map(plain, table.labels_at(n))): n for n in table.entries} if typed else {}
        for row, heading, _, (value, formula, *_), old in typed:
            if (cell := cells.get((plain(row), plain(heading)))) is None or not (old and formula):
                continue
            read = ranges_in(formula, old.sheet)
            try:
                if any(r.sheet.casefold() != NOTES.casefold() for r in read) or formula[0] == "{":
                    raise Error("is in an input, and reads more than constants and Notes")
                follower.rewritten(formula, old.sheet)
                now = outcome.inputs[table.name][cell]
                is_stale = not follower.changed.isdisjoint(a for r in read for a in r.addresses())
                if is_stale or follower.reads_unseen(formula) or follower.may_stray(formula):
                    raise Error("is in an input, and would come to another figure now")
                if (now or None) != (value or None):
                    raise Error("is in an input that this build has changed")
            except Error as reason:
                _lose(fates, old, reason)
            else:
                yield layout_of(outcome.model).address(table, cell), formula


def left_behind(book: Book, model: Model) -> Iterator[Problem]:
    """Warns of the sheets, comments, links and drawings that a user has added to a workbook."""
    stored = read_stored(book)
    ours = {table.sheet for table in stored.description.tables.values()} if stored else set()
    ours |= {INDEX, NOTES, DESCRIPTION, *(sheet.name for sheet in model.sheets)}
    method = model.methodology
    every = [*method.sheets, method.comparison_sheet, *method.reports.sheets]
    lost = [f"the sheet {quoted(name)}" for name in book.sheet_names if name not in ours]
    for sheet in (sheet for sheet in book.sheet_names if sheet in ours):
        kinds = book.attachments(sheet)
        lost += [f"{words} on {sheet}" for kind, words in _ATTACHMENTS.items() if kind in kinds]
        charts = sum(len(own.charts) for own in every if own.name == sheet)
        lost += [f"charts or pictures of yours on {sheet}"] if book.drawn_on(sheet) > charts else []
    if lost:
        yield Carried(False, book.file, f"a rebuild does not keep {listed(lost, 8)}.")
