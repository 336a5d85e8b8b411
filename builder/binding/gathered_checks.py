"""The tables that gather every check up: input ranges, the list of checks and the master."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from operator import add, attrgetter
from typing import Any, NamedTuple

from builder.binding.bound_table import Block, BoundTable
from builder.language.axes import Axis, Members, Pairs
from builder.language.checks import FLAG
from builder.language.definition import FAILURE, NOTE, PASSED, WARNING, Definition
from builder.language.formula import (
    NOTHING,
    OTHERWISE,
    SELF,
    Call,
    Entry,
    Formula,
    Table,
    cases,
    constants,
    total,
    when,
    worded,
)
from builder.language.methodology import Methodology
from builder.language.quantities import COUNT, DUST, TEXT, Range, Unit, UnitBy

RESULT = "Result"
MASTER, SUMMARY, RANGES = "master_check", "all_checks", "input_ranges"
_REPORT_RANGES = "report_ranges"
ALL_WELL = f"{PASSED}: all checks pass"

_LOW, _HIGH, _OUTSIDE, _MISSING = "Lowest allowed", "Highest allowed", "Out of range", "Missing"
_RANGE_COLUMNS = Axis("results", [_LOW, _HIGH, _OUTSIDE, _MISSING, RESULT])
_LEVEL, _FLAGGED = "If flagged", "Rows flagged"
_SUMMARY_COLUMNS = Axis("results", [_LEVEL, _FLAGGED, RESULT])
_IF_FLAGGED = {FAILURE: "it would fail", WARNING: "it would warn", NOTE: "it is only a note"}
_LIMIT = Unit("as the input", "[>=1000000000]0E+0;[<=-1000000000]-0E+0;General")


class _InputBlock(NamedTuple):
    """A block of input cells, which gets one row in the check of ranges."""

    table: BoundTable
    block: Block
    # None for text, in which only an error value is a fault.
    allowed: Range | None

    def __str__(self) -> str:
        conditions = ", ".join(self.block.conditions)
        return f"Table {self.table.number}: {conditions or self.table.title}"


def _count(table: BoundTable, cells: list[int], test: Callable[[Table], Formula]) -> Formula:
    """Returns a formula that counts how many of these cells of a table pass a test."""
    rows, columns = table.definition.rows, {table.labels_at(cell)[1] for cell in cells}
    is_whole_column = len(columns) == 1 and len(cells) == len(table.rows)
    if isinstance(rows, Pairs) and table.columns.dimensions and is_whole_column:
        return total(test(Table(table.name)[columns.pop()].or_zero()), over=rows)
    if over := _rectangle_around(table, tuple(cells)):
        return total(test(Table(table.name).or_zero()), over=over)
    one_by_one = [Table(table.name)[tuple(map(str, table.members_at(c)))] for c in cells]
    return reduce(add, (test(cell) * 1 for cell in one_by_one))


@lru_cache(maxsize=128)
def _rectangle_around(table: BoundTable, cells: tuple[int, ...]) -> Axis[Any] | Pairs | None:
    """Returns an axis, or a pair of axes, over which a sum covers these cells, or else None.

    Empty cells between them are included, to keep ranges whole. The result is cached, since the two
    counts and the revision tag all need the same one.
    """
    wanted = set(cells)
    columns = sorted({cell % table.width for cell in wanted})
    rows = [
        row
        for row in range(min(wanted) // table.width, max(wanted) // table.width + 1)
        if all(c in wanted or not table.live[c] for c in (row * table.width + n for n in columns))
    ]
    views = [
        span.dimensions[0].view("", _just([span.members[i][0] for i in positions]), str)
        for span, positions in ((table.rows, rows), (table.columns, columns))
        if span.dimensions
    ]
    covered = {row * table.width + column for row in rows for column in columns}
    if not views or len(table.dimensions) > len(views) or not wanted <= covered:
        return None
    return views[0] if len(views) == 1 else Pairs("", views[0], views[1])


def _result_first(columns: Sequence[str]) -> list[str]:
    return sorted(columns, key=lambda column: column != RESULT)


def _just(members: Sequence[Any]) -> Callable[[Sequence[Any]], Sequence[Any]]:
    """Returns a function for `Axis.view` that always gives these members."""
    return lambda _: members


def _counts_by_row(formulas: Mapping[str, Formula], words: str) -> Formula:
    """Returns a formula that gives each row its count from `formulas`, described by `words`.

    A count that comes to an error value gives 1, so that the row is flagged.
    """
    return cases(
        {
            row: formula if formula is NOTHING else worded(Call("IFERROR", formula, 1), words)
            for row, formula in formulas.items()
        }
    )


def gathered_checks(
    tables: Sequence[BoundTable],
    inputs: Sequence[BoundTable],
    members: Members,
    method: Methodology,
    is_for_tag: bool = False,
) -> list[BoundTable]:
    """Returns the checks of input ranges, the list of all checks and the master check.

    Inputs of `tables` that are not among `inputs` get a separate check, which only warns. Every
    revision tag covers the form that `is_for_tag` gives, so that form must never change.
    """
    scope = {table.name: table for table in tables}
    first_number = method.checks_sheet.numbers[0]

    def bound(definition: Definition) -> BoundTable:
        table = scope[definition.name] = BoundTable(definition, members, scope)
        return table

    by_number = attrgetter("number")
    inputs = sorted(inputs, key=by_number)
    ranges = [bound(_ranges_check(first_number + 2, inputs, is_for_tag))]
    # A slip in an input that only a report reads is no reason to fail the prices.
    if others := sorted((t for t in tables if t.has_entries and t not in inputs), key=by_number):
        number = max(set(method.checks_sheet.numbers) - set(map(by_number, tables)))
        title = "Inputs that only reports read are in range"
        check = _ranges_check(number, others, is_for_tag, WARNING)
        ranges.append(bound(replace(check, name=_REPORT_RANGES, title=title)))
    every = sorted(scope.values(), key=by_number)
    summary = bound(_summary_check(first_number + 1, every, method.products, is_for_tag))
    return [*ranges, summary, bound(_master_check(first_number, summary))]


def _ranges_check(
    number: int, tables: Iterable[BoundTable], is_for_tag: bool, level: str = FAILURE
) -> Definition:
    """Defines the check that counts the missing and out-of-range inputs of these tables."""
    dust = 0 if is_for_tag else DUST
    inputs = [
        _InputBlock(table, block, block.formula.allowed)
        for table in tables
        for block in table.blocks
        if isinstance(block.formula, Entry) and (block.formula.allowed or not is_for_tag)
    ]
    texts = {str(row): NOTHING for row in inputs if row.allowed is None}

    def is_outside(cell: Table) -> Formula:
        low, high = (SELF[_LOW] - dust, SELF[_HIGH] + dust) if dust else (SELF[_LOW], SELF[_HIGH])
        return (cell != 0) * ((cell < low) + (cell > high))

    def outside(table: BoundTable, block: Block, allowed: Range | None) -> Formula:
        return _count(table, block.cells, is_outside if allowed else lambda cell: (cell == 0) * 0)

    def missing(table: BoundTable, block: Block, allowed: Range | None) -> Formula:
        if not (allowed and (allowed.needed or allowed.some_needed)):
            return NOTHING
        filled = _count(
            table, block.cells, lambda cell: cell > dust if dust and allowed.low == 0 else cell != 0
        )
        if allowed.needed:
            return len(block.cells) - filled
        return when(filled == 0, 1, 0)

    def input_ranges() -> Formula:
        out_of_range = when(SELF[_OUTSIDE] > 0, f"{level}: range", PASSED)
        result = when(SELF[_MISSING].or_zero() > 0, f"{level}: missing", out_of_range)
        return cases(
            {
                _LOW: cases({**texts, OTHERWISE: constants(lambda row, _: row.allowed.low)}),
                _HIGH: cases({**texts, OTHERWISE: constants(lambda row, _: row.allowed.high)}),
                _OUTSIDE: _counts_by_row(
                    {str(row): outside(*row) for row in inputs},
                    "how many of the cells hold text, an error or a number out of range",
                ),
                _MISSING: _counts_by_row(
                    {str(row): missing(*row) for row in inputs},
                    "how many figures are needed, but empty or 0",
                ),
                RESULT: worded(result, f"{level} if any is missing or out of range"),
            }
        )

    units = {_LOW: _LIMIT, _HIGH: _LIMIT, RESULT: TEXT}
    return Definition(
        RANGES,
        number,
        "Inputs are in range and none is missing",
        input_ranges,
        "Pasting gets past a cell's validation, so every input is tested again here.",
        Axis("inputs", inputs),
        _RANGE_COLUMNS if is_for_tag else _RANGE_COLUMNS.view("results", _result_first),
        unit=UnitBy(_RANGE_COLUMNS, lambda column: units.get(column, COUNT), "count"),
        also_uses=tuple(row.table.name for row in inputs),
    )


def _summary_check(
    number: int, tables: Iterable[BoundTable], products: str, is_for_tag: bool
) -> Definition:
    """Defines the table that lists every check among these tables, with its result."""
    checks = [
        table
        for table in tables
        if table.definition.check or table.name in (RANGES, _REPORT_RANGES)
    ]
    labels = {f"Table {table.number}: {table.title}": table for table in checks}

    def flagged(table: BoundTable) -> Formula:
        columns = [FLAG] if table.definition.check else [_OUTSIDE, _MISSING]
        counts: list[Formula] = [Table(table.name)[column] for column in columns]
        if not isinstance(rows := table.definition.rows, str):
            counts = [total(count, over=rows) for count in counts]
        return reduce(add, counts)

    def level(label: str, _: str) -> str:
        check = labels[label].definition.check
        return check.level if check else FAILURE if labels[label].name == RANGES else WARNING

    def all_checks() -> Formula:
        counts = {label: flagged(table) for label, table in labels.items()}
        if_flagged, result = constants(level), when(SELF[_FLAGGED] > 0, SELF[_LEVEL], PASSED)
        if not is_for_tag:
            # The words FAIL and WARNING then show only where a check gives them.
            if_flagged = constants(lambda label, _: _IF_FLAGGED[level(label, "")])
            each = {label: when(SELF[_FLAGGED] > 0, level(label, ""), PASSED) for label in labels}
            result = cases(
                {label: worded(f, "OK unless a row is flagged") for label, f in each.items()}
            )
        return cases(
            {
                _LEVEL: if_flagged,
                _FLAGGED: _counts_by_row(
                    counts, "how many rows that table flags, or 1 on an error"
                ),
                RESULT: result,
            }
        )

    text = TEXT._replace(width=17)
    return Definition(
        SUMMARY,
        number,
        "All checks",
        all_checks,
        f"{FAILURE}: do not use the {products}. {WARNING}: look at the figures. "
        f"{NOTE}: for interest.",
        Axis("checks", labels),
        _SUMMARY_COLUMNS if is_for_tag else _SUMMARY_COLUMNS.view("results", reversed),
        unit=UnitBy(_SUMMARY_COLUMNS, lambda c: COUNT if c == _FLAGGED else text, "count"),
        also_uses=tuple(table.name for table in checks),
    )


def _master_check(number: int, summary: BoundTable) -> Definition:
    """Defines the one cell that gives the worst result in the list of all checks."""
    checks = summary.rows.dimensions[0]

    def master_check(all_checks: Table) -> Formula:
        def any_is(level: str) -> Formula:
            return total(all_checks[RESULT] == level, over=checks) > 0

        otherwise = when(any_is(WARNING), f"{WARNING}: see Checks", ALL_WELL)
        result = when(any_is(FAILURE), f"{FAILURE}: do not use", otherwise)
        return worded(result, f"the worst result in table {summary.number}")

    purpose = "One result for the whole workbook, repeated at the top of every sheet."
    unit = TEXT._replace(width=20)
    return Definition(MASTER, number, "Master check", master_check, purpose, "", RESULT, unit=unit)
