"""The results of many scenarios for Python callers, as arrays with a figure for each scenario."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from builder.binding.bound_table import BoundTable
from builder.calculation.array_arithmetic import TEXT_CODES, Array
from builder.calculation.array_evaluation import InputCell
from builder.calculation.outcome import Outcome
from builder.errors import Error, Problem
from builder.inputs.overrides import InputKey, input_cell
from builder.sweeping.block_pricing import BlockPricer, blocks


class Sweep:
    """Many scenarios, priced at once. Get one from `Pricing.sweep`.

    `prices` is by row and then column. `ok` is False where a scenario fails a check: its
    prices are then NaN, and `reasons` has the cause, under the scenario's number from 0.
    """

    def __init__(self, base: Outcome, changes: Mapping[InputKey, ArrayLike]) -> None:
        self._base, self._columns = base, _columns(base, changes)
        lengths = {len(values) for values in self._columns.values() if values.ndim}
        if len(lengths) > 1:
            sizes = " and ".join(f"{length:,}" for length in sorted(lengths))
            raise Error(f"Each input needs a value for every scenario, but they have {sizes}.")
        self._count = lengths.pop() if lengths else 1
        self.reasons: dict[int, Problem] = {}
        self.prices: dict[str, dict[str, NDArray[np.float64]]] = self.table(
            base.model.methodology.roles.prices
        )
        self.ok: NDArray[np.bool_] = np.ones(self._count, dtype=bool)
        self.ok[list(self.reasons)] = False

    def __len__(self) -> int:
        return self._count

    def table(self, table: int | str) -> dict[str, dict[str, NDArray[Any]]]:
        """Calculates any table afresh, by number or name, and returns it laid out like `prices`."""
        wanted = self._base.model.table(table)
        pricer = BlockPricer(self._base, list(self._columns), [wanted])
        cells = wanted.live_cells
        results = np.empty((len(cells), self._count))
        for block in blocks(self._count):
            inputs = np.empty((len(self._columns), block.stop - block.start))
            for row, values in zip(inputs, self._columns.values(), strict=True):
                row[:] = values[block] if values.ndim else values
            tables, failures, _ = pricer.price(inputs)
            results[:, block] = pricer.arrays.gathered(tables[wanted.name], cells)
            self.reasons.update((block.start + n, failures[n]) for n in sorted(failures))
        rows: dict[str, dict[str, NDArray[Any]]] = {}
        for cell, values in zip(cells, results, strict=True):
            row_label, column_label = wanted.labels_at(cell)
            rows.setdefault(row_label, {})[column_label] = _decoded(values, wanted, cell, pricer)
        return rows


def _decoded(values: Array, table: BoundTable, cell: int, pricer: BlockPricer) -> NDArray[Any]:
    """Returns one cell's values across the scenarios, with any codes turned back into text."""
    holds_text = cell in table.entries and not table.entries[cell].allowed
    if not (holds_text or (values >= TEXT_CODES).any()):
        return values
    texts = {code: pricer.arrays.text_of(code) for code in set(values[values >= TEXT_CODES])}
    return np.array([texts.get(v, None if holds_text else v) for v in values], dtype=object)


def _columns(base: Outcome, changes: Mapping[InputKey, ArrayLike]) -> dict[InputCell, Array]:
    """Returns the user's changes as an array of numbers for each input cell.

    Raises Error if an input holds text, is named twice, or is not given a number or a flat list.
    """
    columns: dict[InputCell, Array] = {}
    for key, given in changes.items():
        table, cell = place = input_cell(base, key)
        try:
            values = np.array(given)
        except ValueError:
            values = np.array(None)
        if not table.entries[cell].allowed:
            raise Error(f"{key!r} holds text, and only numbers can be swept.")
        if values.dtype.kind not in "iuf" or values.ndim > 1:
            raise Error(f"{key!r} needs a number, or a list or array of one for each scenario.")
        if place in columns:
            raise Error(f"{key!r} is given twice, in different spellings.")
        columns[place] = values.astype(float, copy=False)
    return columns
