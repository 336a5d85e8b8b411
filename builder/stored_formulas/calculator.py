"""Works out the formulas in a file, as far as they keep to the operations that our rules use.

This is not a full spreadsheet engine. Any other formula gives `NOT_KNOWN`.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from math import fsum, prod
from typing import Any, NamedTuple, Protocol

from builder.calculation.arithmetic import ERROR, FAILURES, result_or_error
from builder.files.cells import EMPTY_CELL, Address, Cell, DateText, ErrorText, Grid, Position
from builder.files.references import CellRange, references_in
from builder.language.operations import RANGE_OPERATIONS
from builder.stored_formulas.functions import (
    KNOWN_FUNCTIONS,
    NotKnownError,
    apply,
    as_number,
    exact_match,
    require,
)
from builder.stored_formulas.parsing import Node, Tree, parse, walk


class _NotKnown:
    """The result of a formula that we cannot work out. It is neither a figure nor an error."""

    def __str__(self) -> str:
        return "(not known)"


NOT_KNOWN = _NotKnown()
# What a rebuild stores for a formula whose result is not known, until a spreadsheet works it out.
PLACEHOLDER = "(recalculate)"
# The largest ranges to work on. The first limit is far more than any table holds. The second is for
# a user's formulas, and keeps a running total from taking hours.
_MOST_CELLS, _MOST_CELLS_OF_A_USER = 20_000, 300
_SUMS = ("+", "-", "SUM", "SUMPRODUCT")
_OVER_RANGES: dict[str, Callable[[list[float]], float]] = {"SUM": fsum, "MIN": min, "MAX": max}


class Sheets(Protocol):
    """A workbook's cells, whether from a file or not."""

    @property
    def sheet_names(self) -> list[str]: ...

    def grid(self, sheet: str) -> Grid: ...


class Addend(NamedTuple):
    """One term of a sum: its value with its sign, and the cells that it reads."""

    value: float
    cells: list[Address]


class Calculator:
    """Gives each cell's stored value, and works out the formula if the file stores no value."""

    def __init__(self, book: Sheets, distrusts: Callable[[Cell], bool] | None = None) -> None:
        """Prepares to calculate the cells of a workbook.

        Pass `distrusts` for a user's formulas. A formula cell for which it returns True is worked
        out again. With any `distrusts`, large ranges and near ties give `NOT_KNOWN`.
        """
        self._book, self._distrusts = book, distrusts
        self._most_cells = _MOST_CELLS_OF_A_USER if distrusts else _MOST_CELLS
        self._sheets = {name.casefold(): name for name in book.sheet_names}
        self._worked_out: dict[Address, Any] = {}
        self._last_cell: Callable[[str], Position] = cache(self._find_last_cell)
        self.references: Callable[[Address], list[Address]] = cache(self._list_references)

    def sheet_called(self, name: str) -> str | None:
        """Returns the file's spelling of a sheet's name, ignoring case, or None if it is absent."""
        return self._sheets.get(name.casefold())

    def cell(self, address: Address) -> Cell:
        """Returns what the file stores at an address, without calculating anything."""
        sheet = self.sheet_called(address.sheet)
        if sheet is None:
            return EMPTY_CELL
        grid, at = self._book.grid(sheet), address[1:]
        return grid.cells.get(at) or (Cell("") if at in grid.empty_texts else EMPTY_CELL)

    def _find_last_cell(self, sheet: str) -> Position:
        grid = self._book.grid(sheet)
        rows, columns = zip((0, 0), *grid.cells, *grid.empty_texts, strict=True)
        return max(rows), max(columns)

    def in_use(self, cells: CellRange) -> CellRange:
        """Returns a range with the file's spelling of its sheet, cut to the used cells if huge."""
        if (sheet := self.sheet_called(cells.sheet)) is None:
            return cells.cut_at(cells.top, cells.left)
        cells = cells if sheet == cells.sheet else cells._replace(sheet=sheet)
        return cells if cells.size <= self._most_cells else cells.cut_at(*self._last_cell(sheet))

    def cells_in(self, cells: CellRange) -> list[Address]:
        """Lists the cells of a range, or none if it has too many to work on."""
        if cells.is_one_cell and (sheet := self.sheet_called(cells.sheet)):
            return [Address(sheet, cells.top, cells.left)]
        cells = self.in_use(cells)
        return cells.addresses() if cells.size <= self._most_cells else []

    def _list_references(self, address: Address) -> list[Address]:
        """Lists the cells that a formula refers to, leaving out any range that is too large."""
        ranges = references_in(self.cell(address).formula or "", address.sheet).ranges
        return list(dict.fromkeys(cell for cells in ranges for cell in self.cells_in(cells)))

    def value(self, address: Address) -> Any:
        """Returns a cell's stored value, or else works its formula out.

        An empty cell gives None, an error value gives ERROR, and a formula that we cannot work out
        gives NOT_KNOWN.
        """
        cell = self.cell(address)
        if cell is EMPTY_CELL and self.sheet_called(address.sheet) is None:
            return ERROR
        if not self._needs_working_out(cell):
            if cell.value == PLACEHOLDER:
                return NOT_KNOWN
            return ERROR if isinstance(cell.value, ErrorText) else cell.value
        # A stack, since chains of cells run deeper than Python's recursion.
        waiting, started = [address], set()
        while address not in self._worked_out:
            here = waiting[-1]
            if here in self._worked_out:
                waiting.pop()
            elif here in started:
                self._worked_out[waiting.pop()] = self.recalculated(here)
            else:
                started.add(here)
                needed = list(filter(self._lacks_value, self._list_references(here)))
                if started.intersection(needed):
                    self._worked_out[waiting.pop()] = NOT_KNOWN
                else:
                    waiting += needed
        return self._worked_out[address]

    def _lacks_value(self, address: Address) -> bool:
        """Whether a cell's formula needs working out, and has not been worked out yet."""
        return address not in self._worked_out and self._needs_working_out(self.cell(address))

    def _needs_working_out(self, cell: Cell) -> bool:
        """Whether a cell has a formula whose stored value is missing or distrusted."""
        if not cell.formula:
            return False
        return cell.value is None or bool(self._distrusts and self._distrusts(cell))

    def _tree(self, address: Address) -> Tree | None:
        return parse(self.cell(address).formula or "", address.sheet)

    def recalculated(self, address: Address) -> Any:
        """Works a cell's formula out afresh, ignoring its stored value. May return NOT_KNOWN."""
        with suppress(NotKnownError, RecursionError):
            if (tree := self._tree(address)) is not None:
                return 0.0 if (result := self._single_value(tree)) is None else result
        return NOT_KNOWN

    def understands(self, address: Address) -> bool:
        """Whether a cell's formula keeps to the functions that this calculator has."""
        tree = self._tree(address)
        names = {node.name for node in walk(tree or 0.0) if isinstance(node, Node)}
        return tree is not None and names <= KNOWN_FUNCTIONS

    def addends(self, address: Address, of_constants: bool = False) -> list[Addend]:
        """Lists the terms of the longest sum in a cell's formula, largest first.

        The list is empty unless at least two terms read cells, or `of_constants` is true.
        """
        nodes = walk(self._tree(address) or 0.0)
        try:
            sums = [n for n in nodes if isinstance(n, Node) and n.name in _SUMS]
            longest = max(
                (list(self._addends(node, 1)) for node in sums),
                key=_count_terms_with_cells,
                default=[],
            )
        except (*FAILURES, NotKnownError, RecursionError):
            return []
        is_sum = of_constants or _count_terms_with_cells(longest) > 1
        return sorted(longest, key=lambda term: -abs(term.value)) if is_sum else []

    def _addends(self, tree: Tree, sign: int) -> Iterator[Addend]:
        """Yields the signed terms of a parsed sum, opening up any sums inside it."""
        if isinstance(tree, Node) and tree.name in ("+", "-", "SUM"):
            for n, operand in enumerate(tree.operands):
                yield from self._addends(operand, -sign if n and tree.name == "-" else sign)
            return
        if isinstance(tree, Node) and tree.name == "SUMPRODUCT":
            values = self._products(tree)
        elif isinstance(tree, CellRange):
            values = self._values(self.in_use(tree))
        else:
            values = [self._single_value(tree)]
        ranges = [self.in_use(x).addresses() for x in walk(tree) if isinstance(x, CellRange)]
        for n, value in enumerate(values):
            read = (
                cell
                for cells in ranges
                for cell in (cells[n : n + 1] if len(cells) == len(values) else cells)
            )
            yield Addend(sign * as_number(value), list(dict.fromkeys(read)))

    def _operand(self, address: Address) -> Any:
        """Returns a cell's value for use in a formula, or raises `NotKnownError`."""
        value = self.value(address)
        value = value.serial or NOT_KNOWN if isinstance(value, DateText) else value
        require(value is not NOT_KNOWN)
        return value

    def _values(self, cells: Tree) -> list[Any]:
        """Lists the values in a range. Raises `NotKnownError` for a huge range or a non-range."""
        if not isinstance(cells, CellRange) or cells.size > self._most_cells:
            raise NotKnownError
        return list(map(self._operand, cells.addresses()))

    def _single_value(self, tree: Tree) -> Any:
        """Works out a part of a formula that must have one value."""
        if isinstance(tree, CellRange):
            # Excel would pick one of several cells or spill them all, by how it was typed.
            require(tree.is_one_cell)
            return self._operand(Address(*tree[:3]))
        if not isinstance(tree, Node):
            return tree
        name, operands = tree
        if name == "SUMPRODUCT":
            return result_or_error(lambda: fsum(self._products(tree)))
        if name in _OVER_RANGES:
            return result_or_error(
                lambda: _OVER_RANGES[name](list(self._numbers(operands)) or [0.0])
            )
        if name in ("MATCH", "INDEX"):
            return self._looked_up(name, operands)
        if name == "IF" and len(operands) == 3:
            # The branch that is not taken need not be known.
            branch = apply(name, [self._single_value(operands[0]), *operands[1:]])
            return branch if branch is ERROR else self._single_value(branch)
        return apply(name, list(map(self._single_value, operands)), bool(self._distrusts))

    def _numbers(self, operands: tuple[Tree, ...]) -> Iterator[float]:
        """Yields the numbers for SUM, MIN or MAX, skipping text and empty cells in a range."""
        for operand in operands:
            if isinstance(operand, CellRange):
                values = self._values(self.in_use(operand))
                require(not any(type(value) is bool for value in values))
                yield from (float(x) for x in values if not isinstance(x, str | None))
            else:
                # IF and INDEX may give a reference too, so text or an empty cell is in doubt.
                require(not isinstance(value := self._single_value(operand), str | None))
                yield float(value)

    def _looked_up(self, name: str, operands: tuple[Tree, ...]) -> Any:
        """Works out an exact MATCH in one row or column, or an INDEX into one column."""
        require(len(operands) == 3 and operands[2] == (name == "INDEX"))
        cells, wanted = operands[:2] if name == "INDEX" else operands[1::-1]
        values, given = self._values(cells), self._single_value(wanted)
        assert isinstance(cells, CellRange)
        require(cells.left == cells.right or (name == "MATCH" and cells.top == cells.bottom))
        if name == "MATCH" or given is ERROR:
            return exact_match(given, values)
        require(isinstance(given, float) and 1 <= given < len(values) + 1)
        return values[int(given) - 1]

    def _products(self, tree: Node) -> list[float]:
        """Lists the products that a SUMPRODUCT adds up."""
        ranges = [x for x in walk(tree) if isinstance(x, CellRange) and not x.is_one_cell]
        require(len({(x.bottom - x.top, x.right - x.left) for x in ranges}) < 2)
        factors = list(map(self._array_values, tree.operands))
        require(len(set(map(len, factors))) == 1)
        require(not any(type(value) is bool for values in factors for value in values))
        return [
            prod(0.0 if isinstance(value, str) else as_number(value) for value in row)
            for row in zip(*factors, strict=True)
        ]

    def _array_values(self, tree: Tree) -> list[Any]:
        """Works out one operand of a SUMPRODUCT, giving a value for each cell of its ranges."""
        if isinstance(tree, CellRange):
            return self._values(tree)
        if not (isinstance(tree, Node) and tree.name in {*RANGE_OPERATIONS, "/"}):
            return [self._single_value(tree)]
        operands = list(map(self._array_values, tree.operands))
        size = max(map(len, operands))
        rows = zip(*(each * (size // len(each)) for each in operands), strict=True)
        return [apply(tree.name, row, bool(self._distrusts)) for row in rows]


def _count_terms_with_cells(addends: list[Addend]) -> int:
    """Counts the terms that read at least one cell."""
    return sum(bool(addend.cells) for addend in addends)


def agree(stored: Any, calculated: Any, noise: float) -> bool:
    """Whether a stored value equals a calculated one, ignoring spacing and the last digits.

    Numbers may also differ by up to `noise`.
    """
    if calculated is ERROR or isinstance(stored, ErrorText):
        return calculated is ERROR and isinstance(stored, ErrorText)
    if isinstance(stored, str) and isinstance(calculated, str):
        return stored.split() == calculated.split()
    if isinstance(stored, str) or isinstance(calculated, str):
        # Text with a number's digits is not that number, since a sum skips it.
        return False
    return bool(abs(stored - calculated) <= noise + 1e-12 + 1e-11 * abs(calculated))
