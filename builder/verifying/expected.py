"""Works out what each cell of a workbook should hold, whichever release wrote it.

Positions come from the file's own description, formulas from the rules, and digests cover the rest.
"""

import gzip
import json
from collections.abc import Mapping
from enum import Enum
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from builder import RELEASE
from builder.binding.bound_table import CONSTANT, FORMULA, INPUT, BoundTable
from builder.binding.model import Model
from builder.binding.shape import TableShape
from builder.calculation.outcome import Value
from builder.files.cells import Position
from builder.files.xlsx.book import Book
from builder.language.methodology import Methodology
from builder.reading.cell_values import label_of
from builder.verifying.identification import Identity
from builder.workbook.description import (
    LATER_EDITION,
    Description,
    TableDescription,
    describe,
    describe_table,
)
from builder.workbook.digests import constant_digest, unpack_digests
from builder.workbook.formulas import FormulaWriter
from builder.workbook.layout import BANNER_ROWS
from builder.workbook.sheet_plan import EMPTY, LABEL, Planned
from builder.workbook.stored_description import DESCRIPTION, INDEX, RELEASE_LABEL, TAG_LABEL
from builder.workbook.styles import Style
from builder.workbook.table_sheets import figures
from builder.workbook.workbook_plan import plan_of


class Basis(Enum):
    """What a workbook's reports and fixed text are checked against."""

    RELEASE = "this release, which wrote the workbook"
    OLD_DIGESTS = "the digests of the workbook that its release wrote for these rules"
    OWN_DIGESTS = "the workbook's own digests, which catch an accident but not a forger"
    DESCRIPTION = "the workbook's own description"
    NOTHING = "nothing"

    @property
    def covers_every_cell(self) -> bool:
        """Whether this basis says what every cell should hold, so any extra cell is a fault."""
        return self not in (Basis.DESCRIPTION, Basis.NOTHING)


class Expected(NamedTuple):
    """What a workbook should hold."""

    description: Description | None
    plans: dict[str, dict[Position, Planned]]
    # The tables that are checked against the installed rules, by number.
    held_to_rules: dict[int, BoundTable]
    basis: Basis


def expected_of(book: Book, identity: Identity, methodology: Methodology) -> Expected:
    """Works out what a workbook's cells should hold, from the best evidence available.

    That is this release's full plan if this release wrote the workbook. Otherwise it is the
    installed rules, with the workbook's description and any digests.
    """
    stored, model = identity.stored, identity.model
    if model and identity.release == RELEASE:
        plans = {name: plan.cells for name, plan in plan_of(model).items()}
        seal = plans[DESCRIPTION][max(plans[DESCRIPTION])].content
        # An intact seal may differ from today's if an amendment was reworded, or if the code
        # changed with no new release number. Today's plan does not apply then.
        if not (stored and stored.is_intact and stored.seal != seal):
            return Expected(describe(model), plans, model.by_number, Basis.RELEASE)
    if stored is None:
        found = describe_from_titles(book, model) if model else None
        return _assemble_expected(found, model, {}, Basis.NOTHING)
    digests, basis = stored.digests, Basis.OWN_DIGESTS
    if not digests:
        name = (model.name, model.tag) if model else (stored.description.name, identity.tag)
        known = _old_digests(methodology.old_digests)
        digests = known.get(old_key(stored.description.edition, *name), {})
        basis = Basis.OLD_DIGESTS if digests else Basis.DESCRIPTION
    elif model and stored.is_intact and stored.seal in old_seals(model, identity.release):
        basis = Basis.OLD_DIGESTS
    expected = _assemble_expected(stored.description, model, digests, basis)
    if stored.digests:
        _mend_own_digests(expected.plans, book, identity)
    return expected


def old_key(edition: int, rules: str, tag: str) -> str:
    """Returns the key under which the file of old digests lists a workbook."""
    return f"{edition} {rules} {tag}"


def old_seals(model: Model, release: str) -> list[str]:
    """Lists the known seals that an earlier release put on its workbooks of this model."""
    file = model.methodology.old_seals
    known = json.loads(file.read_bytes()).get(release, {}) if file else {}
    return [f'{{"seal":"{seal}"}}' for seal in known.get(f"{model.name} {model.tag}", "").split()]


def has_old_digests(model: Model) -> bool:
    """Whether we ship digests for this model's workbooks from any release before format 3."""
    known = _old_digests(model.methodology.old_digests)
    return any(old_key(n, model.name, model.tag) in known for n in range(LATER_EDITION))


@lru_cache(maxsize=1)
def _old_digests(file: Path | None) -> dict[str, dict[str, str]]:
    """Reads the digests that we ship, by `old_key` and then by sheet."""
    by_key: dict[str, dict[str, str]] = {}
    for sheet, each in json.loads(gzip.decompress(file.read_bytes())).items() if file else ():
        for key, digests in each.items():
            by_key.setdefault(key, {})[sheet] = digests
    return by_key


def _mend_own_digests(
    plans: dict[str, dict[Position, Planned]], book: Book, identity: Identity
) -> None:
    """Updates `plans` with the cells that a workbook's own digests cannot cover.

    These are the lines of the Description sheet, and the tag and the release on Index.
    """
    # The seal covers the lines of the description, so they are accepted as they stand.
    for at, cell in book.grid(DESCRIPTION).cells.items():
        if str(cell.value).startswith(("{", "~")):
            plans.setdefault(DESCRIPTION, {})[at] = _label(str(cell.value))
    index = plans.get(INDEX, {})
    for label, text in ((TAG_LABEL, identity.tag), (RELEASE_LABEL, identity.release)):
        for row, _ in [at for at, p in index.items() if p.content == constant_digest(label)]:
            index[row, 1] = _label(text)


def _assemble_expected(
    claimed: Description | None, model: Model | None, digests: Mapping[str, str], basis: Basis
) -> Expected:
    """Plans a workbook's cells from its description, any digests and any installed rules."""
    if claimed is None:
        return Expected(None, {}, {}, basis)
    held_to_rules = _tables_to_check_by_rules(claimed, model) if model else {}
    first_cells = {number: table.address(0) for number, table in claimed.tables.items()}
    tables, writer = dict(claimed.tables), FormulaWriter(first_cells)
    vouched = {sheet: unpack_digests(text) for sheet, text in digests.items()}
    # Below its banner, a sheet of tables has figures only in those tables.
    plans = {
        sheet: {
            at: planned
            for at, planned in cells.items()
            if planned.kind not in (FORMULA, CONSTANT) or sheet == INDEX or at[0] < BANNER_ROWS
        }
        for sheet, cells in vouched.items()
    }
    for number, table in claimed.tables.items():
        if number not in held_to_rules:
            plans.setdefault(table.sheet, {}).update(
                _claimed_cells(table, vouched.get(table.sheet, {}))
            )
    # The tables from the rules come last, so that nothing the file claims can overwrite them.
    for number, installed in held_to_rules.items():
        assert model
        is_tagged = installed in model.core.tables
        table = tables[number] = describe_table(installed, first_cells[number], is_tagged)
        cells = plans.setdefault(table.sheet, {})
        cells.update(_labels(table, installed))
        cells.update(figures(installed, table.first_row, writer, lambda kind, _: kind))
    roles = model.methodology.roles if model else claimed.roles
    return Expected(claimed._replace(tables=tables, roles=roles), plans, held_to_rules, basis)


def _tables_to_check_by_rules(claimed: Description, model: Model) -> dict[int, BoundTable]:
    """Returns the installed tables that the file's tables can be checked against, by number.

    A table qualifies if it is behind a price, or if the file describes it just as it is installed.
    The same must be true of each table that it reads.
    """

    def matches_installed(table: TableShape) -> bool:
        in_file = claimed.tables.get(table.number)
        if in_file is None or table in model.core.behind_prices:
            return in_file is not None
        assert isinstance(table, BoundTable)
        installed = table.digest, table.title, table.rows.labels, table.columns.labels
        return (in_file.digest, in_file.title, in_file.rows, in_file.columns) == installed

    known = [*model.tables.values(), *model.core.tagged]
    return {t.number: t for t in reversed(known) if all(map(matches_installed, [t, *t.sources]))}


def _label(text: str, table: BoundTable | None = None) -> Planned:
    return Planned(LABEL, text, Style("plain"), table)


def _labels(table: TableDescription, installed: BoundTable | None) -> dict[Position, Planned]:
    """Plans the cells that hold a table's row labels and column headings."""
    labels = {(table.first_row + n, 0): text for n, text in enumerate(table.rows)}
    # A one-row report may be a foot, directly under another table, with no headings above it.
    if len(table.rows) > 1 or table.is_tagged:
        labels |= {(table.first_row - 1, n + 1): text for n, text in enumerate(table.columns)}
    return {at: _label(text, installed) for at, text in labels.items()}


def _claimed_cells(
    table: TableDescription, vouched: Mapping[Position, Planned]
) -> dict[Position, Planned]:
    """Plans a table from its description, which gives no formulas, and from any digests."""
    has_inputs = any(block.kind == INPUT for block in table.blocks)
    empty = Planned(EMPTY, None, Style("unused input" if has_inputs else "empty"))
    every = range(len(table.rows) * len(table.columns))
    cells = _labels(table, None) | {table.address(cell)[1:]: empty for cell in every}
    for block in table.blocks:
        contents: list[Value] = [*block.constants] or [None] * len(block.cells)
        for cell, content in zip(block.cells, contents, strict=True):
            at = table.address(cell)[1:]
            cells[at] = vouched.get(at) or Planned(block.kind, content, Style("plain"))
    return cells


def describe_from_titles(book: Book, model: Model) -> Description:
    """Makes a description for a workbook that has none, by finding the tagged tables' titles."""
    planned, tables = describe(model), {}
    for number, table in planned.tables.items():
        if table.is_tagged and table.sheet in book.sheet_names:
            cells = book.grid(table.sheet).cells
            labels = sorted((row, label_of(cell)) for (row, n), cell in cells.items() if n == 0)
            tops = [row for row, label in labels if label == f"{number}. {table.title}"]
            firsts = [row for row, label in labels if label == table.rows[0] and [row] > tops]
            if tops and firsts:
                tables[number] = table._replace(first_row=firsts[0])
    return planned._replace(tables=tables)
