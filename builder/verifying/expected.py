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
    """What the reports and the fixed text of a workbook are held to."""

    RELEASE = "this release, which wrote the workbook"
    OLD_DIGESTS = "the digests of the workbook that its release wrote for these rules"
    OWN_DIGESTS = "the workbook's own digests, which catch an accident but not a forger"
    DESCRIPTION = "the workbook's own description"
    NOTHING = "nothing"

    @property
    def covers_every_cell(self) -> bool:
        return self not in (Basis.DESCRIPTION, Basis.NOTHING)


class Expected(NamedTuple):
    """What a workbook should hold."""

    description: Description | None
    plans: dict[str, dict[Position, Planned]]
    # By number, the tables whose cells are held to the installed rules.
    ruled: dict[int, BoundTable]
    basis: Basis


def expected_of(book: Book, identity: Identity, methodology: Methodology) -> Expected:
    """Plans every cell of a workbook that anything at hand can vouch for."""
    stored, model = identity.stored, identity.model
    if model and identity.release == RELEASE:
        plans = {name: plan.cells for name, plan in plan_of(model).items()}
        seal = plans[DESCRIPTION][max(plans[DESCRIPTION])].content
        # The code may have changed under the same number, or an amendment may have been reworded.
        if not (stored and stored.is_intact and stored.seal != seal):
            return Expected(describe(model), plans, model.by_number, Basis.RELEASE)
    if stored is None:
        found = found_by_titles(book, model) if model else None
        return _assembled(found, model, {}, Basis.NOTHING)
    digests, basis = stored.digests, Basis.OWN_DIGESTS
    if not digests:
        name = (model.name, model.tag) if model else (stored.description.name, identity.tag)
        known = _old_digests(methodology.old_digests)
        digests = known.get(old_key(stored.description.edition, *name), {})
        basis = Basis.OLD_DIGESTS if digests else Basis.DESCRIPTION
    elif model and stored.is_intact and stored.seal in old_seals(model, identity.release):
        basis = Basis.OLD_DIGESTS
    expected = _assembled(stored.description, model, digests, basis)
    if stored.digests:
        _mend_own_digests(expected.plans, book, identity)
    return expected


def old_key(edition: int, rules: str, tag: str) -> str:
    """Returns what the file of old digests knows a workbook by."""
    return f"{edition} {rules} {tag}"


def old_seals(model: Model, release: str) -> list[str]:
    """Lists the seals that an earlier release put on its workbooks of these rules, if we know."""
    file = model.methodology.old_seals
    known = json.loads(file.read_bytes()).get(release, {}) if file else {}
    return [f'{{"seal":"{seal}"}}' for seal in known.get(f"{model.name} {model.tag}", "").split()]


def has_old_digests(model: Model) -> bool:
    """Whether we ship digests for these rules, as some release before format 3 wrote them."""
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
    """Plans the cells that a workbook's own digests cannot speak for."""
    # The seal covers these.
    for at, cell in book.grid(DESCRIPTION).cells.items():
        if str(cell.value).startswith(("{", "~")):
            plans.setdefault(DESCRIPTION, {})[at] = _label(str(cell.value))
    index = plans.get(INDEX, {})
    for label, text in ((TAG_LABEL, identity.tag), (RELEASE_LABEL, identity.release)):
        for row, _ in [at for at, p in index.items() if p.content == constant_digest(label)]:
            index[row, 1] = _label(text)


def _assembled(
    claimed: Description | None, model: Model | None, digests: Mapping[str, str], basis: Basis
) -> Expected:
    if claimed is None:
        return Expected(None, {}, {}, basis)
    ruled = _ruled(claimed, model) if model else {}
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
        if number not in ruled:
            plans.setdefault(table.sheet, {}).update(
                _claimed_cells(table, vouched.get(table.sheet, {}))
            )
    # These come last, so that nothing which the file claims can take their place.
    for number, own in ruled.items():
        assert model
        is_tagged = own in model.core.tables
        table = tables[number] = describe_table(own, first_cells[number], is_tagged)
        cells = plans.setdefault(table.sheet, {})
        cells.update(_labels(table, own))
        cells.update(figures(own, table.first_row, writer, lambda kind, _: kind))
    roles = model.methodology.roles if model else claimed.roles
    return Expected(claimed._replace(tables=tables, roles=roles), plans, ruled, basis)


def _ruled(claimed: Description, model: Model) -> dict[int, BoundTable]:
    """Finds the installed table for each that is behind a price, or is described as it is here."""

    def is_as_here(table: TableShape) -> bool:
        theirs = claimed.tables.get(table.number)
        if theirs is None or table in model.core.behind_prices:
            return theirs is not None
        assert isinstance(table, BoundTable)
        ours = table.digest, table.title, table.rows.labels, table.columns.labels
        return (theirs.digest, theirs.title, theirs.rows, theirs.columns) == ours

    known = [*model.tables.values(), *model.core.tagged]
    return {t.number: t for t in reversed(known) if all(map(is_as_here, [t, *t.sources]))}


def _label(text: str, table: BoundTable | None = None) -> Planned:
    return Planned(LABEL, text, Style("plain"), table)


def _labels(table: TableDescription, own: BoundTable | None) -> dict[Position, Planned]:
    labels = {(table.first_row + n, 0): text for n, text in enumerate(table.rows)}
    # A foot has another table's figures above it, and it is only ever one row.
    if len(table.rows) > 1 or table.is_tagged:
        labels |= {(table.first_row - 1, n + 1): text for n, text in enumerate(table.columns)}
    return {at: _label(text, own) for at, text in labels.items()}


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


def found_by_titles(book: Book, model: Model) -> Description:
    """Finds the tagged tables by their titles and labels, in a workbook with no description."""
    ours, tables = describe(model), {}
    for number, table in ours.tables.items():
        if table.is_tagged and table.sheet in book.sheet_names:
            cells = book.grid(table.sheet).cells
            labels = sorted((row, label_of(cell)) for (row, n), cell in cells.items() if n == 0)
            tops = [row for row, label in labels if label == f"{number}. {table.title}"]
            firsts = [row for row, label in labels if label == table.rows[0] and [row] > tops]
            if tops and firsts:
                tables[number] = table._replace(first_row=firsts[0])
    return ours._replace(tables=tables)
