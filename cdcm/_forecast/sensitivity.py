"""What drives one price: the effect on it of moving each input, and each whole table, by 1%."""

from dataclasses import dataclass
from math import isnan

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Error, Problem, quoted
from builder.inputs.cell_names import finder_for
from builder.labels import listed
from builder.sweeping.block_pricing import unrounded_prices

_STEP = 0.01
# A smaller effect than this is floating-point noise.
_NOISE = 1e-11


@dataclass(frozen=True)
class Effect:
    """What moving one input, or one whole table, by 1% does to a price.

    `up` and `down` are changes in the price, or None where the model would then fail a check.
    """

    table: int
    title: str
    # These three are None for a whole table.
    row: str | None
    column: str | None
    value: float | None
    up: float | None
    down: float | None

    @property
    def size(self) -> float:
        """The size of the change for 1% up, or for 1% down if up fails."""
        return abs(self.up if self.up is not None else self.down or 0)

    @property
    def name(self) -> str:
        """The input's name for reports: its table's number, and then its labels.

        The table's title is included unless the input has both a row and a column.
        """
        labels = (
            [self.row, self.column]
            if self.row and self.column
            else [self.title, self.row or self.column]
        )
        return f"{self.table} {': '.join(filter(None, labels))}"


@dataclass(frozen=True)
class Sensitivity:
    """The effect of each input, and of each whole table, on one price.

    Effects are before rounding, largest first. Get one from `sensitivity`.
    """

    tariff: str
    component: str
    rules: str
    tag: str
    data: str
    price: float
    unrounded: float
    inputs: list[Effect]
    tables: list[Effect]
    warnings: list[Problem]


def sensitivity_of(base: Outcome, price: str, warnings: list[Problem]) -> Sensitivity:
    """Moves each input other than 0, and each whole table, by 1%, and ranks the effects.

    `price` is given as "tariff, component".
    """
    model = base.model
    prices = model.tables[model.methodology.roles.prices]
    cell = _price_named(price, prices, model)
    varied = [
        (table, n)
        for table in model.core_inputs
        for n, entry in table.entries.items()
        if entry.allowed and base[table.name][n]
    ]
    wholes: dict[BoundTable, list[int]] = {}
    for table, n in varied:
        wholes.setdefault(table, []).append(n)
    moved = [*((table, [n]) for table, n in varied), *wholes.items()]
    changes = [
        {(table, n): base[table.name][n] * (1 + way * _STEP) for n in cells}
        for table, cells in moved
        for way in (1, -1)
    ]
    unrounded, *results = unrounded_prices(base, [{}, *changes])[cell].tolist()
    moves = [
        None if isnan(x) else 0.0 if abs(x - unrounded) < _NOISE else x - unrounded for x in results
    ]
    places = [_place(table, n, base) for table, n in varied]
    places += [(table.number, table.title, None, None, None) for table in wholes]
    effects = [Effect(*at, *moves[2 * n : 2 * n + 2]) for n, at in enumerate(places)]
    inputs, tables = (
        sorted(some, key=lambda effect: -effect.size)
        for some in (effects[: len(varied)], effects[len(varied) :])
    )
    tariff, component = prices.labels_at(cell)
    return Sensitivity(
        tariff=tariff,
        component=component,
        rules=model.name,
        tag=model.tag,
        data=base.file,
        price=base[prices.name][cell],
        unrounded=unrounded,
        inputs=inputs,
        tables=tables,
        warnings=warnings,
    )


def _place(
    table: BoundTable, cell: int, base: Outcome
) -> tuple[int, str, str | None, str | None, float | None]:
    """Returns an input's table number, title, row, column and value, as `Effect` takes them."""
    return table.number, table.title, *table.needed_labels_at(cell), base[table.name][cell]


def _price_named(text: str, prices: BoundTable, model: Model) -> int:
    """Returns the cell of the price that "tariff, component" names, or raises `Error`.

    The text may start with the number of the table of prices.
    """
    tariffs, components = prices.rows.labels, prices.columns.labels
    if "," not in text:
        raise Error(f'Name a tariff and a component, as in "{tariffs[0]}, {components[0]}".')
    refusal = f"{quoted(text)} is not one price"
    try:
        cell = finder_for(prices, model).cell_in_text(text.removeprefix(f"{prices.number},"))
    except Error as error:
        raise Error(f"{refusal}: {error}") from None
    if not prices.live[cell]:
        tariff = prices.labels_at(cell)[0]
        its_prices = [
            column for row, column in map(prices.labels_at, prices.live_cells) if row == tariff
        ]
        raise Error(f"{refusal} of {tariff}, which has {listed(its_prices)}.")
    return cell
