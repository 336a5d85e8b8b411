"""What an analyst must fill in and review once inputs have moved to other rules or another year."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from builder.binding.bound_table import BoundTable
from builder.calculation.outcome import Outcome
from builder.errors import Problem, quoted
from builder.inputs.carrying import Carrying
from builder.labels import counted, listed, readable
from cdcm._data.new_year import has_late_adders
from cdcm._data.years import LATE_ADDER_TABLES, year_in, years_for
from rules.years import FIRST_YEAR_WITHOUT_CONTRIBUTIONS, year_name, years_of

LAST_PRICES, SIGN_OFF = 1201, 1290
# The inputs that DNOs forecast afresh each year.
_YEARLY = {
    "target revenue": [1001],
    "volumes": [1053, 1072, 1073],
    "costs": [1055, 1059],
    "the rate of return": [1010],
    "load data": [1041, 1069],
    "hours": [1066, 1068],
    "LDNO discounts": [1037],
    "the data version": [1000],
}


@dataclass(frozen=True)
class Checklist(Problem):
    """One warning that lists all there is to do. A workbook shows its items on Index."""

    items: tuple[str, ...] = ()

    @staticmethod
    def of(file: str, items: Sequence[str]) -> Checklist:
        """Makes the warning for a file, with its items numbered."""
        lines = [f"  {n}. {item}" for n, item in enumerate(items, start=1)]
        start = (
            "before you use the new workbook, work through this checklist, "
            "which is on its Index too:"
        )
        return Checklist(False, file, "\n".join([start, *lines]), items=tuple(items))


def items_to_do(old: Outcome, moved: Carrying, new: Outcome, is_new_year: bool) -> list[str]:
    """Lists what is left to do. `new` is the carried inputs as they go into the workbook."""
    year, rules = year_in(new.identity[1]), new.model.rules
    items = list(_gaps(moved))
    if is_new_year:
        items.append(_to_review(new))
    if year and year not in years_of(rules.names):
        items.append(
            f"Check the year in table 1000. It is {year_name(year)}, and {rules.name} is for "
            f"{years_for(rules) or 'no year'}. Building with --year sets the year and its days."
        )
    if (year or 0) >= FIRST_YEAR_WITHOUT_CONTRIBUTIONS and any(new.inputs.get("contribution", ())):
        items.append(
            "Decide on table 1060, customer contributions. Published prices imply that DNOs enter "
            f"0 from {year_name(FIRST_YEAR_WITHOUT_CONTRIBUTIONS)}, though that is our inference."
        )
    if is_new_year and (scaling := new.inputs.get("asset_scaling", [1.0])[0]) != 1:
        items.append(f"Try 100% in table 1021, which still has {readable(scaling)}.")
    if has_late_adders(old) and not has_late_adders(new):
        items.append("The late adders were not carried, since they belong to their own year.")
    if items and (last := new.model.by_number.get(LAST_PRICES)) and not new.is_filled_in(last):
        items.append(
            f"To see how prices move, give last year's in table {LAST_PRICES}, "
            "or build with --previous."
        )
    return items


def _gaps(moved: Carrying) -> Iterator[str]:
    dropped = {t: cells for t, cells in moved.dropped.items() if t.number not in LATE_ADDER_TABLES}
    if moved.empty:
        empty = _counts(moved.empty, with_examples=len(moved.empty) == 1)
        yield f"Fill in what was left empty: {empty}."
    if moved.defaulted:
        defaulted = _counts(moved.defaulted)
        yield f"Confirm what the rules filled in with their own defaults: {defaulted}."
    if dropped:
        name = moved.outcome.model.rules.name
        yield f"Look in the old file for what {name} has no place for: {_counts(dropped)}."


def _counts(cells: Mapping[BoundTable, Sequence[int]], with_examples: bool = False) -> str:
    def said(table: BoundTable) -> str:
        example = next(filter(None, table.telling_labels_at(cells[table][0])), table.title)
        such_as = f", such as {quoted(example)}" if with_examples else ""
        return f"{counted(len(cells[table]), 'input')} in table {table.number}{such_as}"

    return listed([said(table) for table in cells])


def _to_review(new: Outcome) -> str:
    known = new.model.by_number
    named = [
        f"{name} ({', '.join(str(n) for n in tables if n in known)})"
        for name, tables in _YEARLY.items()
    ]
    return f"Update the figures that were carried over, above all in these tables: {listed(named)}."
