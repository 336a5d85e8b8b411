"""A comparison as text."""

from collections.abc import Iterator, Sequence

from builder.diff.table_changes import CHANGED, TableChange
from builder.labels import counted, exact, listed, readable
from builder.text_tables import text_table
from cdcm._movement.results import Diff
from cdcm._pages.comparison.summary import (
    about_annexes,
    agreement,
    heading,
    movement_table,
    no_difference,
    not_compared,
    price_spec,
    summary,
    wrapped,
)

_MOST_CONSTANTS, _MOST_DETAILS = 6, 4


def diff_text(diff: Diff, brief: bool = False) -> str:
    """Writes a comparison out: a summary, and unless it is brief, every difference."""
    ending = [line for said in not_compared(diff) for line in wrapped(said)]
    return "\n".join([*heading(diff), *_body(diff, brief), *ending])


def _body(diff: Diff, brief: bool) -> Iterator[str]:
    """Yields the lines under a comparison's heading. If `brief`, it stops after the summary."""
    has_rules = not (diff.old.is_schedule or diff.new.is_schedule)
    if not diff.differs:
        yield from [] if has_rules else [agreement(diff), *about_annexes(diff)]
        yield no_difference(diff)
        return
    yield from ["", *summary(diff)]
    if brief:
        return
    if has_rules:
        yield from ["", "1. Rules", *_rules(diff), "", "2. Inputs", *_inputs(diff)]
        yield from ["", "3. Results", *_results(diff), "", "4. Why", *_why(diff)]
        return
    yield from (line for altered in diff.alterations for line in wrapped(f"Altered: {altered}"))
    if len(diff.largest) < len(diff.prices) or diff.only_old or diff.only_new:
        yield from ["", "Every difference:", *_results(diff)]
    if diff.annexes:
        yield from ["", "Adders and residuals that differ:"]
        yield movement_table(diff.annexes, "Tariff or group", "Figure", lambda _: ",.4f")


def rules_text(diff: Diff) -> str:
    """Returns text on how two rule sets differ, with only the three largest price moves."""
    if not diff.differs:
        return diff_text(diff)
    lines = [*heading(diff), "", "1. Rules", *_rules(diff), ""]
    lines.append(f"On the invented example, {counted(len(diff.prices), 'price')} would change.")
    if diff.largest:
        lines.append(movement_table(diff.largest[:3], "Tariff", "Price", price_spec))
    return "\n".join([*lines, "Add --data FILE for the inputs, results and reasons in full."])


def _results(diff: Diff) -> Iterator[str]:
    """Yields the lines that list each changed price, and each tariff's changed revenue."""
    for word, names in (("old", diff.only_old), ("new", diff.only_new)):
        if names:
            yield from wrapped(f"Only the {word} side has: {'; '.join(names)}.")
    if diff.prices:
        yield movement_table(diff.prices, "Tariff", "Price", price_spec)
    else:
        yield "No price changed."
    if diff.revenue:
        yield ""
        yield movement_table(diff.revenue, "Tariff", "Measure", lambda _: ",.0f")


def _rules(diff: Diff) -> Iterator[str]:
    """Yields the lines that list each changed table, and any alterations to a workbook."""
    reshaped = [c for c in diff.rules if c.change == CHANGED and not (c.formulas or c.notes)]
    for change in diff.rules:
        if change not in reshaped:
            yield f"{change.table}. {change.title}: {change.change}"
            yield from (line for detail in details(change) for line in wrapped(detail, "  "))
    if reshaped:
        numbers = listed([str(change.table) for change in reshaped])
        yield from wrapped(f"Rows or columns alone change in {numbers}.")
        # Most of these tables repeat the same change of rows or columns, so show only a few.
        for detail in list(dict.fromkeys(d for c in reshaped for d in details(c)))[:_MOST_DETAILS]:
            yield from wrapped(detail, "  ")
    if diff.downstream:
        numbers = listed([str(number) for number in diff.downstream], 8)
        yield from wrapped(f"Downstream, with no change to their own rules: tables {numbers}.")
    for alteration in diff.alterations[:50]:
        yield from wrapped(f"Altered: {alteration}")
    if len(diff.alterations) > 50:
        yield f"... and {len(diff.alterations) - 50:,} more alterations. Run verify."
    if not (diff.rules or diff.alterations):
        yield "No change."


def details(change: TableChange) -> Iterator[str]:
    """Yields a line for each way in which a table changed."""
    yield from change.notes
    for what, labels in (
        ("Rows added", change.rows_added),
        ("Rows removed", change.rows_removed),
        ("Columns added", change.columns_added),
        ("Columns removed", change.columns_removed),
    ):
        if labels:
            yield f"{what}: {_some(labels)}"
    constants = [formula for formula in change.formulas if formula.constants]
    for formula in constants[:_MOST_CONSTANTS]:
        old, new = formula.constants
        yield f"{_some(formula.rows)} | {_some(formula.columns)}: was {old}, is {new}"
    if more := len(constants[_MOST_CONSTANTS:]):
        yield f"... and {counted(more, 'more constant')}: --format json lists them all."
    for formula in change.formulas:
        if formula not in constants:
            yield f"Rows: {_some(formula.rows)}"
            yield f"Columns: {_some(formula.columns)}"
            if formula.old:
                yield f"Old: {formula.old}"
            if formula.new:
                yield f"New: {formula.new}"


def _some(labels: Sequence[str]) -> str:
    """Joins the first nine labels with semicolons, and counts the rest."""
    return "; ".join(labels[:9]) + (f"; and {len(labels) - 9} more" if len(labels) > 9 else "")


def _inputs(diff: Diff) -> list[str]:
    """Returns a text table of the changed inputs, or "No change.", as a list of one."""

    def shown(value: float | str | None, other: float | str | None) -> str:
        looks_alike = readable(value) == readable(other)
        return (
            exact(value) if looks_alike and isinstance(value, float) else readable(value) or "empty"
        )

    rows = [
        [str(c.table), c.row, c.column, shown(c.old, c.new), shown(c.new, c.old)]
        for c in diff.inputs
    ]
    return (
        [text_table(["Table", "Row", "Column", "Old", "New"], rows, 3)] if rows else ["No change."]
    )


def _why(diff: Diff) -> Iterator[str]:
    """Yields the lines that list the causes, and split each move between them."""
    if diff.why_missing:
        yield from wrapped(
            f"Missing, since it needs both sides priced again: {diff.why_missing}.", ""
        )
        return
    if not (diff.prices or diff.averages):
        yield "No price or average moved."
        return
    yield "Applied in this order, each on top of the last. Another order would give other parts."
    for n, cause in enumerate(diff.causes, start=1):
        yield from wrapped(f"{n:>2}. {cause.name}: {cause.detail}")
        for effect in cause.by_table if len(cause.by_table) > 1 else ():
            moves = [f"{g}\0{x:+,.3f}" for g, x in effect.bills.items() if abs(x) >= 5e-4]
            said = f"{listed(list(map(str, effect.tables)))}: {', '.join(moves) or 'no bill moves'}"
            yield from wrapped(said, " " * 6)
    prices = diff.prices if len(diff.causes) > 1 else []
    if not prices:
        yield "It accounts for the whole of each price change."
    for movements, fixed in ((diff.bills, "+,.3f"), (diff.averages, "+.4f"), (prices, "")):
        if movements:
            yield ""
        for movement in movements:
            spec = fixed or f"+{price_spec(movement)}"
            named = zip(diff.causes, movement.parts, strict=True)
            parts = [
                f"{cause.name} {part:{spec}}".replace(" ", "\0")
                for cause, part in named
                if abs(part) >= 5e-5
            ]
            which = " (new)" * (movement.old is None) + " (gone)" * (movement.new is None)
            text = f"{movement.tariff}, {movement.measure}{which}: {movement.change:{spec}}"
            yield from wrapped(text + (f" = {', '.join(parts)}" if parts else ""))
