"""What matters most in a comparison, in a few lines of text."""

import textwrap
from collections.abc import Callable, Iterator, Sequence

from builder.labels import counted, listed
from builder.text_tables import text_table
from cdcm._movement.number_writing import pounds, residual_amount
from cdcm._movement.results import PENCE_A_UNIT, SCHEDULE, Bill, Diff, Movement

_WIDTH, _MOST_CAUSES, _MOST_LEFT_OUT = 100, 3, 5


def wrapped(text: str, indent: str = "", most: int | None = None) -> list[str]:
    """Wraps text into lines of the report's width, keeping at most `most` lines.

    A null character in the text becomes a space at which no line breaks.
    """
    lines = textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "     ",
        break_on_hyphens=False,
        max_lines=most,
        placeholder=" ...",
    )
    return [line.replace("\0", " ") for line in lines]


def heading(diff: Diff) -> Iterator[str]:
    """Yields a line that names each side of a comparison, and then the lines of any notes."""
    for word, side in (("Old", diff.old), ("New", diff.new)):
        if side.is_schedule:
            about = ", ".join(filter(None, [side.company, side.year]))
            yield f"{word}: {side.data}, a {SCHEDULE}" + (f" ({about})" if about else "")
        else:
            yield f"{word}: {side.rules}, revision {side.tag}, on {side.data}"
    for doubt in diff.doubts:
        yield from wrapped(f"Note: {doubt}")
    for note in diff.notes:
        yield from wrapped(f"Note: {note}", most=3)


def reservations(diff: Diff) -> list[str]:
    """Returns sentences that qualify a verdict: any mismatches, and what was not compared."""
    sentences = [f"But {listed(diff.mismatches)}."] if diff.mismatches else []
    if some := diff.left_out[:_MOST_LEFT_OUT]:
        more = len(diff.left_out) - len(some)
        sentences.append(f"Not compared: {'; '.join(some)}{f'; and {more} more' * bool(more)}.")
    return sentences


def no_difference(diff: Diff) -> str:
    """Gives the verdict on two sides in which no difference was found."""
    if said := reservations(diff):
        return " ".join(["No difference in the figures that were compared.", *said])
    return "No difference."


def agreement(diff: Diff) -> str:
    """Says in a sentence how many prices agree and how many differ."""
    if not diff.prices:
        return f"All {counted(diff.agreeing, 'price')} agree, leaving aside any that are 0."
    lone = sum(price.old is None or price.new is None for price in diff.prices)
    counts = [f"{len(diff.prices) - lone:,} differ"]
    if lone:
        counts.append(f"{lone:,} are on one side only")
    verb = "agrees" if diff.agreeing == 1 else "agree"
    return listed([f"{counted(diff.agreeing, 'price')} {verb}", *counts]) + "."


def about_annexes(diff: Diff) -> Iterator[str]:
    """Yields a sentence on how many adders and residuals agree, if any were compared."""
    if diff.annexes:
        agree = f"{diff.annexes_agreeing:,} agree"
        yield f"Of the adders and residuals, {agree} and {len(diff.annexes):,} differ."
    elif diff.annexes_agreeing:
        yield f"All {diff.annexes_agreeing:,} adders and residuals agree, to the places published."


def not_compared(diff: Diff) -> list[str]:
    """Returns a sentence that lists what a comparison skipped, or [] if it skipped nothing."""
    return [f"Not compared: {'; '.join(diff.not_compared)}."] if diff.not_compared else []


def target_causes(diff: Diff, most: int = _MOST_CAUSES) -> Iterator[str]:
    """Yields a sentence that names the items that move target revenue most, if any do."""
    items = [
        f"{each.item} ({pounds(abs(each.change))} {'more' if each.change > 0 else 'less'})"
        for each in diff.target_items[:most]
    ]
    if items:
        yield f"Its largest {'moves are' if items[1:] else 'move is'} in {listed(items)}."


def summary(diff: Diff) -> Iterator[str]:
    """Yields the lines of a brief report: the target, bills, main causes and largest moves."""
    if (target := diff.target) and target.old is not None and target.new is not None:
        move = f"{pounds(target.old)} to {pounds(target.new)} ({target.per_cent or 0:+.1f}%)"
        is_still = abs(target.change) < 1
        yield f"Target revenue: {f'{pounds(target.new)} on both sides' if is_still else move}."
    yield from wrapped(" ".join(target_causes(diff)), most=3)
    if (residual := diff.residual) and residual.changes_sign:
        was, now = map(residual_amount, (residual.old, residual.new))
        yield f"The residual turns from {was} to {now}."
    yield " ".join([agreement(diff), *reservations(diff)])
    yield from about_annexes(diff)
    for word, names in (("old", diff.only_old), ("new", diff.only_new)):
        if names:
            yield from wrapped(f"Only the {word} side has: {listed(names, 4)}.", most=3)
    if diff.alterations:
        yield f"{counted(len(diff.alterations), 'alteration')}: a workbook departs from its rules."
    if diff.prices and diff.bills:
        yield from ["", "Average bills, both on the same consumption:"]
        yield movement_table(diff.bills, "Customer group", "Measure", _spec)
        yield from wrapped(" ".join(diff.about_bills))
    if diff.prices and diff.causes:
        yield from ["", "Main causes:"]
        for bill in diff.bills:
            yield from wrapped(f"{bill.tariff}, {bill.measure}: {_causes_of(bill, diff)}", most=2)
    if diff.largest:
        yield from [
            "",
            f"Largest price moves, by {ranking(diff)}:",
        ]
        yield movement_table(diff.largest, "Tariff", "Price", price_spec)


def ranking(diff: Diff) -> str:
    """Says what the largest price moves are ranked by, in words that follow "by"."""
    if diff.bills:
        return "what they earn"
    were_zero = sum(price.old == 0 and bool(price.new) for price in diff.prices)
    return "per cent" + f", which puts last the {were_zero} that were 0" * bool(were_zero)


def price_spec(price: Movement) -> str:
    """Returns the format spec, such as ".3f", for a price's number of decimal places."""
    return f".{price.decimals}f"


def _spec(movement: Movement) -> str:
    """Returns the format spec for a bill: three decimal places in p/kWh, and two in pounds."""
    return ".3f" if movement.measure == PENCE_A_UNIT else ",.2f"


def _causes_of(bill: Bill, diff: Diff) -> str:
    """Lists the largest causes of a bill's move in one line, each with its amount."""
    spec = "+" + _spec(bill)
    parts = sorted(zip(bill.parts, diff.causes, strict=True), key=lambda pair: -abs(pair[0]))
    named = [(cause.name, part) for part, cause in parts[:_MOST_CAUSES]]
    named.append(("the rest", sum(part for part, _ in parts[_MOST_CAUSES:])))
    shown = [(name, format(part, spec)) for name, part in named]
    phrases = [f"{name}\0{figure}" for name, figure in shown if figure.strip("+-0.")]
    return ", ".join(phrases) or "none"


def movement_table(
    movements: Sequence[Movement], first: str, second: str, spec: Callable[[Movement], str]
) -> str:
    """Lays movements out as a text table.

    `first` and `second` head the two columns of labels. `spec` gives each row's number format.
    """

    def figure(value: float | None, spec: str) -> str:
        return "none" if value is None else format(value, spec)

    rows = [
        [
            *(m.tariff, m.measure, figure(m.old, digits), figure(m.new, digits)),
            *(format(m.change, "+" + digits), "" if m.per_cent is None else f"{m.per_cent:+.1f}%"),
        ]
        for m in movements
        for digits in [spec(m)]
    ]
    return text_table([first, second, "Old", "New", "Change", "%"], rows, 2)
