"""Reads a file of scenarios. Each of its lines sets, multiplies or adds to some inputs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from builder.binding.bound_table import BoundTable
from builder.binding.model import Model
from builder.calculation.outcome import Outcome
from builder.errors import Error, InputError, Problem, quoted
from builder.files.cells import Cell
from builder.inputs.cell_names import EVERY, finder_for, table_named
from builder.labels import listed, plain
from builder.language.quantities import Range
from builder.reading.cell_values import BadValue, NumberReader, is_comment, label_of, shown
from builder.reading.csv_tables import table_number
from builder.reading.lists import Columns, Line, read_list
from builder.reading.number_formats import has_literal_per_cent
from cdcm._forecast.starting_points import StartingPoints
from cdcm._rollover.new_year import wanted_year
from rules.years import year_name

SET, TIMES, PLUS = "set", "times", "plus"
_NEEDED = "scenario", "table", "row", "column", "change", "value"
# A smaller percentage with "times" is refused, since "times 4%" probably means 4% more.
_LEAST_PERCENTAGE = 0.25
_FIGURES = "value", "low", "high"


class Adjustment(NamedTuple):
    """One line of a scenario: what it does, and to which cells of which input table."""

    table: BoundTable
    row: str
    column: str
    cells: list[int]
    change: str
    value: float
    # Both equal `value` if the line gives no range.
    low: float
    high: float


class ScenarioLines(NamedTuple):
    """One scenario: the inputs that it starts from, its year if it has one, and its lines."""

    start: Outcome
    year: int | None
    lines: list[Adjustment]
    # The warnings from moving the base to that year.
    about_move: Sequence[Problem] = ()


def read_scenarios(
    path: Path, starts: StartingPoints
) -> tuple[dict[str, ScenarioLines], list[Problem]]:
    """Returns the scenarios by name, in the order of the file, with any warnings about them."""
    (every, account, delimiter, _), warnings = read_list(
        path, Columns(_NEEDED, ["low", "high"], rare=["year"])
    )
    lines = [line for line in every if not _is_remark(line)]
    account.settle(key for line in lines for key in line.places.values())
    warnings += account.unexplained()
    numbers = NumberReader((line.cells[name] for line in lines for name in _FIGURES), delimiter)
    errors: list[Problem] = []

    @contextmanager
    def blaming(line: Line) -> Iterator[None]:
        """Records any `Error` from the block against this line, and carries on."""
        try:
            yield
        except Error as error:
            errors.append(Problem(True, str(path), f"{line.where}: {error}"))

    # Names that differ only in spaces or letter case are one scenario.
    names: dict[str, str] = {}
    named: list[tuple[str, Line]] = []
    years: dict[str, int] = {}
    for line in lines:
        with blaming(line):
            name = _name(line)
            name = names.setdefault(normalize("NFKC", name).casefold(), name)
            if text := line.text("year"):
                starts.in_year(year := wanted_year(text))
                if years.setdefault(name, year) != year:
                    raise Error(f"an earlier line puts this scenario in {year_name(years[name])}.")
            named.append((name, line))
    scenarios = {
        name: ScenarioLines(start, years.get(name), [], about_move)
        for name, _ in named
        for start, about_move in [starts.in_year(years.get(name))]
    }
    for name, line in named:
        with blaming(line):
            if not _only_gives_a_year(line):
                adjustment = _adjustment(line, scenarios[name].start.model, numbers)
                so_far = scenarios[name]
                if doubt := (
                    _stray_label(line, adjustment, so_far.start.model)
                    or _repeated(adjustment, so_far)
                    or _mixed_units(adjustment)
                    or _idle(adjustment, so_far)
                ):
                    warnings.append(Problem(False, str(path), f"{line.where}: {doubt}"))
                scenarios[name].lines.append(adjustment)
    if errors:
        raise InputError([*errors, *warnings])
    if not scenarios:
        raise InputError(
            [Problem(True, str(path), "it has a header, but no scenarios under it."), *warnings]
        )
    about_years = (doubt for name, s in scenarios.items() for doubt in starts.doubts(name, s.year))
    doubts = dict.fromkeys([*_doubts_about(names), *about_years])
    return scenarios, [
        *warnings,
        *(Problem(False, str(path), doubt) for doubt in doubts),
    ]


def _name(line: Line) -> str:
    """Returns the name of a line's scenario. Raises `Error` if it has none, or is malformed."""
    if line.fault:
        raise Error(line.fault)
    if not (name := line.text("scenario")):
        raise Error("it has no scenario's name. Give one on every line.")
    return name


def _only_gives_a_year(line: Line) -> bool:
    return {name for name, cell in line.cells.items() if label_of(cell)} == {"scenario", "year"}


def _doubts_about(names: dict[str, str]) -> Iterator[str]:
    """Yields a warning for each scenario name that looks like a slip or a comment."""
    for key, name in names.items():
        if name.startswith("#"):
            yield f"{quoted(name)} is priced, since its line is whole. To leave it out, delete it."
        if (bare := key.rstrip(".,;:")) != key and bare in names:
            yield f"{quoted(name)} and {quoted(names[bare])} are taken for two scenarios."


def _is_remark(line: Line) -> bool:
    """Whether a line is empty, a comment, a title or the header again."""
    said = {
        name: str(cell.value).strip() for name, cell in line.cells.items() if cell.value is not None
    }
    filled = {name for name, text in said.items() if text}
    is_aside = is_comment(said.get("scenario", "")) and not table_number(said.get("table", ""))
    is_title = filled <= {"scenario"} and not line.fault
    return is_title or is_aside or plain(said.get("change", "")) == "change"


def _adjustment(line: Line, model: Model, numbers: NumberReader) -> Adjustment:
    """Parses one line of a scenario. Raises `Error` if any part is wrong or unclear."""
    named, row, column, change = (line.text(name) for name in _NEEDED[1:5])
    table = table_named(named, model)
    cells = _cells(table, model, row, column)
    if plain(change) not in (SET, TIMES, PLUS):
        raise Error(
            f"found {shown(change or None)} as its change; wanted {SET}, {TIMES} or {PLUS}."
        )
    value, low, high = (_number(line, name, numbers) for name in _FIGURES)
    if value is None:
        raise Error("found nothing as its value; wanted a number.")
    if low is None and high is None:
        low = high = value
    if low is None or high is None:
        raise Error("it has only one of low and high. Give both, or neither.")
    if not low <= value <= high:
        raise Error(
            f"its value of {shown(value)} is not between its low of {shown(low)} "
            f"and its high of {shown(high)}."
        )
    for name, number in zip(_FIGURES, (value, low, high), strict=True):
        if plain(change) == TIMES:
            _refuse_unclear_factor(line.cells[name], number)
        elif _is_percentage(line.cells[name]) and not all(_is_ratio(table, n) for n in cells):
            raise Error(
                f"a percentage is unclear with {plain(change)} here. "
                f"For 4% more, write {TIMES} 1.04."
            )
    if high - low > 1e150:
        raise Error("its low and high are too far apart to draw from.")
    return Adjustment(
        table=table,
        row=row,
        # Any heading is accepted for a table's only column, so report the real heading.
        column=table.columns.labels[0]
        if table.width == 1 and column not in ("", EVERY)
        else column,
        cells=cells,
        change=plain(change),
        value=value,
        low=low,
        high=high,
    )


def _is_percentage(cell: Cell) -> bool:
    """Whether a cell is typed or formatted with a per cent sign."""
    return cell.value is not None and "%" in (
        cell.value if isinstance(cell.value, str) else cell.number_format
    )


def _is_ratio(table: BoundTable, cell: int) -> bool:
    """Whether an input is a ratio, and so may be given as a percentage."""
    return (table.entries[cell].allowed or Range()).is_ratio


def _refuse_unclear_factor(cell: Cell, factor: float) -> None:
    """Raises `Error` if a factor for "times" probably means something else.

    For example, "4%" may mean a rise of 4%, and "1,040" may mean 1.04.
    """
    written = (
        cell.value.strip() if isinstance(cell.value, str) else cell.number_format.split(";")[0]
    )
    if _is_percentage(cell) and (factor < _LEAST_PERCENTAGE or "+" in written):
        size = f"{abs(100 * factor):g}%"
        raise Error(
            f"a percentage that has a sign, or is under {_LEAST_PERCENTAGE:.0%}, "
            f"is unclear with {TIMES}. "
            f"For {size} {'less' if factor < 0 else 'more'}, write {TIMES} {1 + factor:g}. "
            f"To multiply by that very figure, write {factor:g}."
        )
    if isinstance(cell.value, str) and re.fullmatch(r"\d,\d{3}", written) and factor >= 1000:
        raise Error(
            f"{TIMES} {quoted(written)} could be read two ways. "
            f"Write {factor / 1000:g} or {factor:g}."
        )


def _stray_label(line: Line, adjustment: Adjustment, model: Model) -> str | None:
    """Returns a warning if a line's row or column was matched only loosely, or else None.

    It is no error, since stored files may have such labels.
    """
    finder = finder_for(adjustment.table, model)
    stray = finder.stray_label(line.text("row"), line.text("column"), adjustment.cells[0])
    return f"{stray.reason} It is taken for {quoted(stray.taken_for)}." if stray else None


def _repeated(line: Adjustment, so_far: ScenarioLines) -> str | None:
    """Returns a warning if a line repeats an earlier "times" or "plus" line, or else None."""
    earlier = (other._replace(row="", column="") for other in so_far.lines)
    if line.change == SET or line._replace(row="", column="") not in earlier:
        return None
    return "it repeats an earlier line of its scenario, so that change is made twice."


def _mixed_units(line: Adjustment) -> str | None:
    """Returns a warning if a line changes cells that have different units, or else None."""
    table, examples = line.table, dict[tuple[str, bool], int]()
    for cell in line.cells:
        examples.setdefault((table.units[cell].name, _is_ratio(table, cell)), cell)
    if len(examples) == 1:
        return None
    names = [quoted(", ".join(filter(None, table.needed_labels_at(n)))) for n in examples.values()]
    return (
        f"it changes cells of table {table.number} that have different units, such as "
        f"{listed(names)}. If only some are meant, give each its own line."
    )


def _idle(line: Adjustment, so_far: ScenarioLines) -> str | None:
    """Returns a warning if a line multiplies only inputs that are still 0, or else None."""
    values = so_far.start[line.table.name]
    if line.change != TIMES or any(values[cell] for cell in line.cells):
        return None
    changed = {cell for other in so_far.lines if other.table is line.table for cell in other.cells}
    if changed.intersection(line.cells):
        return None
    return f"it multiplies only inputs that are 0, so it changes nothing. Use {SET} or {PLUS}."


def _number(line: Line, name: str, numbers: NumberReader) -> float | None:
    """Reads a line's "value", "low" or "high" as a number, or returns None if it is empty."""
    cell = line.cells[name]
    # Here a dash marks a cell left empty, and not the 0 of an accounting format.
    if name != "value" and str(cell.value).strip() in ("-", "–", "—"):
        return None
    try:
        number = numbers.read(cell)
        # A format with a per cent sign as mere text shows 4 as 4%, so that is what was meant.
        return number / 100 if number and has_literal_per_cent(cell) else number
    except BadValue as error:
        raise Error(f"found {error} as its {name}; wanted a number.") from None


def _cells(table: BoundTable, model: Model, row: str, column: str) -> list[int]:
    """Returns the input cells that a row and a column name. Raises `Error` if there are none."""
    if model.is_report(table) or not any(entry.allowed for entry in table.entries.values()):
        raise Error(f"table {table.number} has no input that a price depends on.")
    if not (cells := finder_for(table, model).wanted_cells(row, column)):
        place = f"table {table.number}, row {quoted(row)}, column {quoted(column)}"
        raise Error(f"{place} is not an input.")
    return cells
