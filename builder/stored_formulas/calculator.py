"""Calculates the formulas that a file holds, which need not be the rules' own."""

from collections.abc import Callable, Iterator
from functools import cache
from math import fsum, prod
from typing import Any, NamedTuple, Protocol

from builder.calculation.arithmetic import ERROR, FAILURES, FUNCTIONS, guarded
from builder.files.cells import EMPTY_CELL, Address, Cell, ErrorText
from builder.files.xlsx.sheet import Grid
from builder.labels import exact
from builder.language.operations import COMPARISON, OPERATIONS, TEXT_OPERANDS
from builder.stored_formulas.parsing import CellRange, Node, Tree, parse, ranges_in, walk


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
    """Gives each cell's stored value, or where the file has none, what its formula comes to."""

    def __init__(self, book: Sheets, distrusts: Callable[[Cell], bool] = lambda _: False) -> None:
        """Prepares to calculate. A stored value that it `distrusts` counts as none."""
        self._book, self._distrusts = book, distrusts
        self._sheets = {name.casefold(): name for name in book.sheet_names}
        self._worked_out: dict[Address, Any] = {}
        self.references: Callable[[Address], list[Address]] = cache(self._references)

    def sheet_called(self, name: str) -> str | None:
        """Finds a sheet by its name in any letter case, or returns None."""
        return self._sheets.get(name.casefold())

    def cell(self, address: Address) -> Cell:
        """Returns what the file stores at an address, without calculating anything."""
        sheet = self.sheet_called(address.sheet)
        if sheet is None:
            return EMPTY_CELL
        grid = self._book.grid(sheet)
        return grid.cells.get(address[1:]) or (
            Cell("") if address[1:] in grid.empty_texts else EMPTY_CELL
        )

    def _references(self, address: Address) -> list[Address]:
        ranges = ranges_in(self.cell(address).formula or "", address.sheet)
        return list(
            dict.fromkeys(cell for cell_range in ranges for cell in self._addresses(cell_range))
        )

    def _addresses(self, cell_range: CellRange) -> list[Address]:
        return cell_range._replace(
            sheet=self.sheet_called(cell_range.sheet) or cell_range.sheet
        ).addresses()

    def value(self, address: Address) -> Any:
        """Returns a cell's stored value, or else works its formula out.

        The result is None for an empty cell, and ERROR for one that has or would have an error.
        """
        cell = self.cell(address)
        if cell is EMPTY_CELL and self.sheet_called(address.sheet) is None:
            return ERROR
        if not self._needs_working_out(cell):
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
                needed = [cell for cell in self.references(here) if self._lacks_value(cell)]
                if started.intersection(needed):
                    self._worked_out[waiting.pop()] = ERROR
                else:
                    waiting += needed
        return self._worked_out[address]

    def _lacks_value(self, address: Address) -> bool:
        return self._needs_working_out(self.cell(address)) and address not in self._worked_out

    def _needs_working_out(self, cell: Cell) -> bool:
        return bool(cell.formula) and (cell.value is None or self._distrusts(cell))

    def recalculated(self, address: Address) -> Any:
        """What the cell's formula makes of the values that it refers to."""
        tree = parse(self.cell(address).formula or "", address.sheet)
        result = ERROR if tree is None else self._evaluate(tree)
        return ERROR if isinstance(result, list) else 0.0 if result is None else result

    def understands(self, address: Address) -> bool:
        """Whether the cell's formula keeps to the operations that this can work out."""
        tree = parse(self.cell(address).formula or "", address.sheet)
        names = {node.name for node in walk(tree or 0.0) if isinstance(node, Node)}
        return tree is not None and names <= {*OPERATIONS, *_SUMS, "&", "LEFT", "INDEX", "MATCH"}

    def addends(self, address: Address, of_constants: bool = False) -> list[Addend]:
        """The terms of the longest sum in the cell's formula, largest first, if it has a sum.

        A sum counts only if several of its terms read cells, unless `of_constants`.
        """
        tree = parse(self.cell(address).formula or "", address.sheet)
        sums = [n for n in walk(tree or 0.0) if isinstance(n, Node) and n.name in _SUMS]
        try:
            longest = max((list(self._addends(node, 1)) for node in sums), key=_weight, default=[])
        except FAILURES:
            return []
        return (
            sorted(longest, key=lambda term: -abs(term.value))
            if of_constants or _weight(longest) > 1
            else []
        )

    def _addends(self, tree: Tree, sign: int) -> Iterator[Addend]:
        if isinstance(tree, Node) and tree.name in ("+", "-", "SUM"):
            for n, operand in enumerate(tree.operands):
                yield from self._addends(operand, -sign if n and tree.name == "-" else sign)
            return
        is_product = isinstance(tree, Node) and tree.name == "SUMPRODUCT"
        values = self._products(tree) if is_product else self._evaluate(tree)
        ranges = [
            self._addresses(cell_range)
            for cell_range in walk(tree)
            if isinstance(cell_range, CellRange)
        ]
        if not isinstance(values, list):
            yield Addend(
                sign * _number(values), [cell for cell_range in ranges for cell in cell_range]
            )
            return
        for n, value in enumerate(values):
            cells = [
                cell_range[n] if len(cell_range) == len(values) else cell_range[0]
                for cell_range in ranges
            ]
            yield Addend(sign * _number(value), list(dict.fromkeys(cells)))

    def _has_figures_past(self, cell_range: CellRange, count: int) -> bool:
        """Whether a range that is too long to go through has anything after its first cells."""
        first_unread = cell_range.top + count // (cell_range.right - cell_range.left + 1)
        if (
            first_unread > cell_range.bottom
            or (sheet := self.sheet_called(cell_range.sheet)) is None
        ):
            return False
        return any(
            first_unread <= row <= cell_range.bottom
            and cell_range.left <= column <= cell_range.right
            for row, column in self._book.grid(sheet).cells
        )

    def _products(self, tree: Tree) -> list[float]:
        assert isinstance(tree, Node)
        columns = [_as_list(self._evaluate(operand)) for operand in tree.operands]
        return [prod(map(_summed, row)) for row in zip(*columns, strict=True)]

    def _evaluate(self, tree: Tree) -> Any:
        if isinstance(tree, CellRange):
            values = [self.value(address) for address in self._addresses(tree)]
            values += [ERROR] if self._has_figures_past(tree, len(values)) else []
            return values[0] if tree.is_one_cell else values
        if not isinstance(tree, Node):
            return tree
        try:
            if tree.name == "SUMPRODUCT":
                return fsum(self._products(tree))
            operands = [self._evaluate(operand) for operand in tree.operands]
            if tree.name == "MATCH" and operands[2:] == [0]:
                return 1.0 + _as_list(operands[1]).index(operands[0])
            if tree.name == "INDEX" and operands[2:] == [1] and _is_a_column(tree.operands[0]):
                return _as_list(operands[0])[int(operands[1]) - 1]
            if tree.name in _OVER_RANGES:
                given = [v for o in operands for v in _as_list(o) if not isinstance(v, str | None)]
                return _OVER_RANGES[tree.name](list(map(_number, given)) or [0.0])
            size = max(len(_as_list(operand)) for operand in operands)
            columns = [o if isinstance(o, list) else [o] * size for o in operands]
            results = [guarded(_apply, tree.name, *row) for row in zip(*columns, strict=True)]
            return results if any(isinstance(o, list) for o in operands) else results[0]
        except (*FAILURES, RecursionError, IndexError):
            return ERROR


_SUMS = ("+", "-", "SUM", "SUMPRODUCT")
_OVER_RANGES: dict[str, Callable[[list[float]], float]] = {"SUM": fsum, "MIN": min, "MAX": max}


def _is_a_column(tree: Tree) -> bool:
    return isinstance(tree, CellRange) and tree.left == tree.right


def _weight(addends: list[Addend]) -> int:
    return sum(bool(addend.cells) for addend in addends)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _number(value: Any) -> float:
    return 0.0 if value is None else float(value)


def _summed(value: Any) -> float:
    return 0.0 if isinstance(value, str) else _number(value)


def _text(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else exact(value)


def _apply(name: str, *operands: Any) -> Any:
    if name == "&":
        return "".join(map(_text, operands))
    if name == "LEFT":
        return _text(operands[0])[: int(operands[1])]
    if name not in OPERATIONS:
        raise ValueError(name)
    function = FUNCTIONS[name]
    if OPERATIONS[name].precedence == COMPARISON:
        # Text ranks above every number, and an empty cell is whichever it is compared with.
        empty = "" if any(isinstance(o, str) for o in operands) else 0.0
        filled = [empty if o is None else o for o in operands]
        return function(
            *((1, o.lower()) if isinstance(o, str) else (0, _number(o)) for o in filled)
        )
    if texts := TEXT_OPERANDS.get(name):
        return function(*map(_text, operands[:texts]), *map(_number, operands[texts:]))
    return function(*(operands if name in ("IF", "IFERROR") else map(_number, operands)))


def agree(stored: Any, calculated: Any, noise: float) -> bool:
    """Whether a stored value is a calculated one, but for spacing, its last digits or `noise`."""
    if calculated is ERROR or isinstance(stored, ErrorText):
        return calculated is ERROR and isinstance(stored, ErrorText)
    if isinstance(stored, str) or isinstance(calculated, str):
        return str(stored).split() == str(calculated).split()
    return bool(abs(stored - calculated) <= noise + 1e-12 + 1e-11 * abs(calculated))
