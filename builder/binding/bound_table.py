"""A table with its formula bound to its cells, ready to calculate or to write."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from builder.binding.binder import Binder
from builder.binding.branching import Branch, branches
from builder.binding.excel_limits import refuse_past_limits
from builder.binding.shape import TableShape
from builder.binding.terms import Term
from builder.errors import RuleError
from builder.labels import suggestion
from builder.language.axes import Members
from builder.language.blame import blaming
from builder.language.definition import Definition
from builder.language.formula import Constants, Entry, Formula, Literal, Table, as_formula

FORMULA, CONSTANT, INPUT = "formula", "constant", "input"


class Block(NamedTuple):
    """Cells of one table that share a formula, or are constants, or are inputs of one kind."""

    kind: str
    conditions: tuple[str, ...]
    cells: list[int]
    formula: Formula
    term: Term | None = None


class BoundTable(TableShape):
    """A table whose rows and columns are known, with each formula tied to the cells it reads."""

    def __init__(
        self, definition: Definition, members: Members, tables: Mapping[str, BoundTable]
    ) -> None:
        """Runs a definition's rule and binds its formula. Raises RuleError for a mistake in it.

        `tables` holds the tables that the rule may use, by the names that rules know them by.
        """
        with blaming(*definition.subject_and_line):
            super().__init__(definition, members)
            self.members = members
            self.scope: dict[str, TableShape] = {"": self}
            binder, cells = Binder(members, self.scope), self._applicable_cells(tables)
            found = (
                branches(self._formula(definition, tables), cells, self, binder) if cells else []
            )
            self.idle_cases = [
                case for case, is_taken in binder.cases_taken.items() if not is_taken
            ]
            for branch in found:
                self.has_entries |= isinstance(branch.formula, Entry)
                for cell in branch.cells:
                    self.live[cell] = True
            # What each cell holds before inputs are read and formulas calculated.
            self.initial: list[Any] = [0.0] * self.size
            self.blocks = [self._block(branch, binder) for branch in found]
            self.stages = _stages(self)
            self.units  # noqa: B018 - a mistake in the units must surface here, with its line

    def _applicable_cells(self, tables: Mapping[str, BoundTable]) -> list[int]:
        """Returns the cells to fill. A check loses any row about a table that has no cells."""
        cells, check = self.candidate_cells(), self.definition.check
        if check is None or isinstance(check.about, str):
            return cells
        gone = {
            row for row, name in check.about.items() if name in tables and tables[name].has_no_cells
        }
        return [cell for cell in cells if self.labels_at(cell)[0] not in gone]

    def _formula(self, definition: Definition, tables: Mapping[str, BoundTable]) -> Formula:
        """Calls a definition's rule with the tables that it asks for, and returns its formula."""
        self.scope.update((name, tables[name]) for name in definition.also_uses)
        arguments: dict[str, Formula] = {}
        for name in definition.parameters:
            if name == "previous" and definition.previous:
                arguments[name] = self._formula(definition.previous, tables)
            elif name in tables or name not in definition.optional_parameters:
                arguments[name] = self._argument(name, tables)
        return as_formula(definition.rule(**arguments))

    def _argument(self, name: str, tables: Mapping[str, BoundTable]) -> Table:
        """Returns the table, row or column that a parameter names, and records it in `scope`."""
        declared = self.definition
        # In a comparison, a table is renamed but its rule still asks for the original name.
        is_this_table = name in (declared.rule.__name__, *declared.parts)
        shape = self if is_this_table else tables.get(name)
        if shape is None:
            raise RuleError(f'there is no table "{name}".{suggestion(name, tables)}')
        self.scope[name] = shape
        label = shape.definition.parts.get(name)
        table = Table(name, shape.definition.unit.name, label)
        return table[label] if label else table

    def _block(self, branch: Branch, binder: Binder) -> Block:
        """Makes a branch into a block: binds its formula, or puts its constants in `initial`."""
        conditions, cells, formula = branch
        if isinstance(formula, Entry):
            return Block(INPUT, conditions, cells, formula)
        if isinstance(formula, Literal | Constants):
            for cell in cells:
                constant: Formula = formula
                if isinstance(formula, Constants):
                    constant = as_formula(formula.value_for(*self.members_at(cell)))
                if not isinstance(constant, Literal):
                    raise RuleError("constants() must give numbers or text")
                self.initial[cell] = constant.value
            return Block(CONSTANT, conditions, cells, formula)
        term = binder.bind(formula, self.points(cells))
        refuse_past_limits(term)
        return Block(FORMULA, conditions, cells, formula, term)

    @cached_property
    def unused_inputs(self) -> frozenset[int]:
        """The cells that do not apply, but lie within a block of numeric inputs."""
        by_column = {cell % self.width: entry for cell, entry in self.entries.items()}
        if not any(entry.allowed for entry in by_column.values()):
            return frozenset()
        unused = (cell for cell, is_live in enumerate(self.live) if not is_live)
        return frozenset(c for c in unused if c % self.width in by_column or not self.formula_cells)

    @cached_property
    def sources(self) -> list[TableShape]:
        """The other tables that this table's cells read, in order of number."""
        terms = [block.term for block in self.blocks if block.term]
        shapes = {lookup.shape for term in terms for lookup in term.lookups()}
        return sorted(shapes - {self}, key=lambda shape: shape.number)

    @cached_property
    def entries(self) -> dict[int, Entry]:
        """The cells that users type in, in order."""
        blocks = [(b.cells, b.formula) for b in self.blocks if isinstance(b.formula, Entry)]
        return dict(sorted((cell, entry) for cells, entry in blocks for cell in cells))

    @cached_property
    def formula_cells(self) -> dict[int, Block]:
        """The block of each cell that holds a formula, by cell."""
        return {cell: block for block in self.blocks if block.term for cell in block.cells}

    @cached_property
    def digest(self) -> str:
        """A hash of the table's cells, constants and formulas, but not of wording or styling."""
        blocks = [
            [block.kind, block.cells, block.term and block.term.signature(self)]
            for block in self.blocks
        ]
        constants = [self.initial[c] for b in self.blocks if b.kind == CONSTANT for c in b.cells]
        content = json.dumps(
            [self.width, blocks, constants], separators=(",", ":"), check_circular=False
        )
        return hashlib.sha256(content.encode()).hexdigest()[:16]


def _stages(table: BoundTable) -> list[tuple[list[int], Term]]:
    """Returns a table's formulas, each with its cells, in an order in which to calculate them.

    Raises RuleError if a cell depends on itself.
    """
    formulas = [(block.cells, block.term) for block in table.blocks if block.term]
    if (in_order := _whole_blocks_in_order(table, formulas)) is not None:
        return in_order
    needs: dict[int, set[int]] = {}
    for cells, term in formulas:
        if any(lookup.shape is table for lookup in term.lookups()):
            for cell, cells_read in zip(cells, term.reads(table, len(cells)), strict=True):
                needs[cell] = cells_read
    depth: dict[int, int] = {}
    try:
        for cell in TopologicalSorter(needs).static_order():
            depth[cell] = max((1 + depth[needed] for needed in needs.get(cell, ())), default=0)
    except CycleError as error:
        row, column = table.labels_at(error.args[1][0])
        raise RuleError(f'the cell "{row}", "{column}" depends on itself') from None
    stages: dict[tuple[int, int], list[int]] = {}
    for n, (cells, _) in enumerate(formulas):
        for position, cell in enumerate(cells):
            stages.setdefault((depth.get(cell, 0), n), []).append(position)
    return [
        ([formulas[n][0][i] for i in positions], formulas[n][1].take(positions))
        for (_, n), positions in sorted(stages.items())
    ]


def _whole_blocks_in_order(
    table: BoundTable, formulas: list[tuple[list[int], Term]]
) -> list[tuple[list[int], Term]] | None:
    """Returns the formulas in an order of calculation, without splitting any block.

    This is much quicker than ordering cells. Returns None if a block reads its own cells, even by
    way of other blocks.
    """
    read = [[x.cells for x in term.lookups() if x.shape is table] for _, term in formulas]
    if not any(read):
        return formulas
    owner = {cell: n for n, (cells, _) in enumerate(formulas) for cell in cells}
    needs = {
        n: {owner[c] for cells in cell_lists for c in cells if c in owner}
        for n, cell_lists in enumerate(read)
    }
    try:
        return [formulas[n] for n in TopologicalSorter(needs).static_order()]
    except CycleError:
        return None
