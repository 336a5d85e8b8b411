"""Plans the sheets that hold tables."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import accumulate, compress, count, cycle, product, repeat
from math import ceil
from operator import not_

from builder.binding.bound_table import CONSTANT, FORMULA, INPUT, BoundTable
from builder.binding.excel_limits import LONGEST_FORMULA
from builder.binding.gathered_checks import MASTER, RESULT
from builder.binding.shape import TableShape, items_at
from builder.binding.table_explanation import paragraph_of
from builder.binding.wording import words_of
from builder.files.cells import Address, Position
from builder.language.blame import rule_error
from builder.language.definition import Sheet
from builder.language.quantities import TEXT, Unit
from builder.workbook.formulas import FormulaWriter
from builder.workbook.layout import BANNER_ROWS, LINKS_PER_ROW, Layout, Placement
from builder.workbook.sheet_plan import EMPTY, LABEL, Planned, SheetPlan, as_planned
from builder.workbook.stored_description import INDEX
from builder.workbook.styles import Style

_NOTE_WIDTH = 150
# `verify` takes a very thin row for a hidden one.
_MARGIN_HEIGHT = 6


def table_sheet(sheet: Sheet, layout: Layout, writer: FormulaWriter) -> SheetPlan:
    """Returns the plan of one sheet of tables, with its banner, notes, labels and figures."""
    tables = layout.model.sheets[sheet]
    widths = _widths(tables)
    if sheet is layout.model.methodology.input_sheet:
        # The input sheet has the most columns, so they are kept narrow for it to print legibly.
        widths = [min(widths[0], 44), *(min(width, 18) for width in widths[1:])]
    plan = SheetPlan(sheet.name, widths)
    _banner(plan, sheet, layout)
    plan.heights |= dict.fromkeys(range(BANNER_ROWS, BANNER_ROWS + sheet.margin), _MARGIN_HEIGHT)
    for table in tables:
        place = layout.of[table]
        if not place.is_foot:
            _notes(plan, table, layout)
            plan.cells[place.first_row - 1, 0] = Planned(EMPTY, None, Style("heading"))
            _headings(plan, table, place.first_row - 1)
            for label, caption in layout.model.texts.captions.get(table.name, {}).items():
                at = place.first_row - 2, 1 + table.columns.labels.index(label)
                plan.text(at, caption, "caption", LABEL, table)
                plan.make_room(at[0], caption, plan.widths[at[1]] + 1)
        _labels(plan, table, place)
        plan.cells |= figures(table, place.first_row, writer, partial(_look, table, layout))
        if RESULT in table.columns.labels:
            column = 1 + table.columns.labels.index(RESULT)
            plan.results += [(place.first_row + row, column) for row in range(len(table.rows))]
    return plan


def master_echo(plan: SheetPlan, at: tuple[int, int], layout: Layout) -> None:
    """Plans a cell that repeats the result of the master check."""
    formula = f"={layout.address(layout.model.tables[MASTER])}"
    plan.echo(at, formula, lambda outcome: str(outcome[MASTER][0]), "result")
    plan.results.append(at)


def _widths(tables: Sequence[BoundTable]) -> list[float]:
    """Returns the width of each column of a sheet that holds these tables."""
    longest = max(len(label) for table in tables for label in table.rows.labels)
    widths: list[float] = [min(max(round(0.9 * longest + 1), 32), 58)]
    widths += [10] * max(LINKS_PER_ROW, *(table.width for table in tables))
    for table in tables:
        for column, heading in enumerate(table.columns.labels):
            needed = max(unit.width for unit in table.units[column :: table.width])
            word = max(map(len, heading.split() or [""]))
            widths[column + 1] = max(widths[column + 1], needed, word + 1)
    return widths


def _banner(plan: SheetPlan, sheet: Sheet, layout: Layout) -> None:
    """Plans a sheet's top rows: its name, purpose, master check, links and the data's identity."""
    model = layout.model
    plan.text((0, 0), sheet.name, "banner", LABEL)
    plan.heights[0] = 22
    plan.text((0, 1), f"{model.purpose(sheet)} Rules {model.name}, revision {model.tag}.", "aside")
    master_echo(plan, (1, 0), layout)
    plan.link((1, 1), INDEX, Address(INDEX, 0, 0), look="small link")
    checks = model.methodology.checks_sheet.name
    plan.link((1, 2), checks, Address(checks, 0, 0), look="small link")
    identity = model.tables[model.methodology.roles.identity]
    formula = "=" + '&"   "&'.join(str(layout.address(identity, n)) for n in range(identity.size))
    plan.echo((1, 3), formula, lambda outcome: "   ".join(outcome.identity), "identity")


def _notes(plan: SheetPlan, table: BoundTable, layout: Layout) -> None:
    """Plans a table's title and its explanation."""
    place = layout.of[table]
    plan.text((place.title_row, 0), f"{table.number}. {table.title}", "title", LABEL, table)
    plan.heights[place.title_row] = 17
    # Words come between the links and the figures, so no link seems to belong to a column.
    is_above = place.notes_row < place.first_row
    first, second = (_links, _words) if is_above else (_words, _links)
    second(plan, table, layout, first(plan, table, layout, place.notes_row))


def _words(plan: SheetPlan, table: BoundTable, layout: Layout, row: int) -> int:
    """Plans a table's purpose and its formula in words. Returns the row after them."""
    about = [f"Unit: {table.unit_name}.", layout.model.purpose(table)]
    if table.definition.source:
        about.append(f"Source: {table.definition.source}.")
    if paragraph := paragraph_of(layout.model, table):
        about.append(f"{paragraph}.")
    room = [n for n, width in enumerate(accumulate(plan.widths)) if width <= _NOTE_WIDTH][-1]
    plan.paragraph((row, 0), room, " ".join(about), "note")
    # Short lines share a row, so that the figures stay in view.
    lines = words_of(table).lines()
    is_short = max(map(len, lines)) < 100
    plan.paragraph((row + 1, 0), room, (".  " if is_short else "\n").join(lines), "words")
    return row + 2


def _links(plan: SheetPlan, table: BoundTable, layout: Layout, row: int) -> int:
    """Plans links to the tables that a table uses, and that use it. Returns the row after them."""
    both: dict[tuple[str, str], Sequence[TableShape]]
    both = {("←", "it uses"): table.sources, ("→", "use it"): layout.model.users[table]}
    for (arrow, words), others in both.items():
        if others:
            plan.text((row, 0), f"Tables that {words}:", "note")
        for n, other in enumerate(others):
            at = row + n // LINKS_PER_ROW, 1 + n % LINKS_PER_ROW
            plan.link(
                at, f"{arrow} {other.number}", layout.of[other].title, other.title, "small link"
            )
        row += ceil(len(others) / LINKS_PER_ROW)
    return row


def _headings(plan: SheetPlan, table: BoundTable, row: int) -> None:
    for column, heading in enumerate(table.columns.labels):
        style = Style("heading", holds_text=table.units[column].name == TEXT.name)
        plan.cells[row, column + 1] = Planned(LABEL, heading, style, table)
        plan.make_room(row, heading, plan.widths[column + 1] - 1)


def _labels(plan: SheetPlan, table: BoundTable, place: Placement) -> None:
    first_row = place.first_row
    for row, label in enumerate(table.rows.labels):
        look = "divider" if row in table.rows.dividers else "foot" if place.is_foot else "label"
        plan.text((first_row + row, 0), label, look, LABEL, table)
        if len(label) > plan.widths[0]:
            plan.make_room(first_row + row, label, plan.widths[0])


@cache
def _style(kind: str, look: str, unit: Unit) -> Style:
    holds_text = unit.name == TEXT.name
    # The text format stops a spreadsheet turning 001 into 1, or 1-3 into a date.
    return Style(look, "@" if holds_text and kind == INPUT else unit.number_format, holds_text)


def _styles(table: BoundTable, kind: str, look: Callable[[str, int], str]) -> list[Style]:
    """Returns the style that each of a table's cells would have if it were of this kind."""
    looks = [look(kind, column) for column in range(table.width)]
    # In most tables every row has the same units, so one row's styles serve for all.
    is_alike = table.units == table.units[: table.width] * len(table.rows)
    units = table.units[: table.width] if is_alike else table.units
    styles = list(map(_style, repeat(kind), cycle(looks), units))
    return styles * len(table.rows) if is_alike else styles


def _look(table: BoundTable, layout: Layout, kind: str, column: int) -> str:
    """Returns the name of the look for a kind of cell in one column of a table.

    In the published table, prices are bold and the other cells are faint.
    """
    roles = layout.model.methodology.roles
    if table.name != roles.published:
        return "foot" if layout.of[table].is_foot else kind
    is_price = table.columns.labels[column] in layout.model.tables[roles.prices].columns.labels
    return "quiet input" if kind == INPUT else "price" if is_price else "quiet formula"


def figures(
    table: BoundTable, first_row: int, writer: FormulaWriter, look: Callable[[str, int], str]
) -> dict[Position, Planned]:
    """Returns the plan of a table's cells, without its labels, by position on the sheet.

    `look(kind, column)` names the look for a kind of cell in a column.
    """
    cells, rows = dict[Position, Planned](), range(first_row, first_row + len(table.rows))
    places = list(product(rows, range(1, 1 + table.width)))
    styles = {kind: _styles(table, kind, look) for kind in {block.kind for block in table.blocks}}
    for block in table.blocks:
        contents: Sequence[str | float | None] = [None] * len(block.cells)
        if block.kind == CONSTANT:
            contents = [table.initial[cell] for cell in block.cells]
        elif block.kind == FORMULA:
            contents = formulas = writer.formulas(table, block)
            if max(map(len, formulas)) > LONGEST_FORMULA:
                message = "its formula is too long for Excel. Split it into several tables"
                raise rule_error(*table.definition.subject_and_line, message)
        its_styles = items_at(styles[block.kind], block.cells)
        fields = zip(repeat(block.kind), contents, its_styles, repeat(table), block.cells)
        cells.update(zip(items_at(places, block.cells), map(as_planned, fields), strict=True))
    unused, empty = Style("unused input"), Style("empty")
    for cell in compress(count(), map(not_, table.live)):
        style = unused if cell in table.unused_inputs else empty
        cells[places[cell]] = as_planned((EMPTY, None, style, table, cell))
    return cells
