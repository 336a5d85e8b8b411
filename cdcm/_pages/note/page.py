"""The movement note as one self-contained HTML page."""

from pathlib import Path

from builder.labels import capitalised
from cdcm._data.companies import is_same_company
from cdcm._data.years import year_in
from cdcm._movement.areas import price_changes
from cdcm._movement.bills import price_split_tariffs
from cdcm._movement.comparison import Comparison
from cdcm._movement.key_inputs import key_inputs
from cdcm._movement.lineage import Lineage
from cdcm._movement.results import SCHEDULE, Bill, Compared, Diff, MovementCause
from cdcm._pages.charts import Waterfall
from cdcm._pages.comparison.summary import not_compared, ranking
from cdcm._pages.kit import render_template
from cdcm._pages.note.sentences import CUSTOMERS, is_reconciliation, sentences
from rules.axes.bill_groups import BUSINESS, HV_SITES
from rules.axes.tariffs import DOMESTIC
from rules.causes import TARGET_REVENUE
from rules.years import year_name

_DRAWN = (DOMESTIC, BUSINESS, HV_SITES)
# With more bars than this, the note would not fit on one printed page.
_MOST_STEPS, _ITEMS_DRAWN = 6, 2


def page(comparison: Comparison) -> str:
    """Writes the movement note as HTML."""
    diff, old, new = comparison
    ends, main = _ends(diff), _main_causes(diff)
    has_moved = bool(diff.prices) and not is_reconciliation(diff)
    bills = [bill for bill in diff.bills if has_moved and bill.tariff in _DRAWN]
    lineage = Lineage(old.rules or old.tariffs, new.rules or new.tariffs)
    earlier = price_split_tariffs(old.prices, new.prices, lineage)
    company = " to ".join(dict.fromkeys(filter(None, _companies(diff))))
    return render_template(
        "note/page.html.j2",
        title=(
            "The model's prices against the published schedule"
            if is_reconciliation(diff)
            else f"How distribution charges change from {ends[0]} to {ends[1]}"
        ),
        company=company,
        diff=diff,
        ranking=ranking(diff),
        ends=ends,
        sentences=list(sentences(comparison, ends[0])),
        warnings=[*diff.warnings, *(f"Altered: {a}" for a in diff.alterations[:50]), *diff.notes],
        waterfalls=[(bill, _waterfall(bill, diff, ends, main)) for bill in bills],
        not_compared=not_compared(diff),
        customers=CUSTOMERS,
        main_causes=[diff.causes[n] for n in main],
        key_inputs=key_inputs(old, new),
        drawn=[bill.tariff for bill in bills],
        prices=price_changes(earlier, new.prices),
        sources=[_source(side) for side in (diff.old, diff.new)],
    )


def _companies(diff: Diff) -> list[str]:
    """Returns both sides' company names, or only one if they match or either is blank."""
    old, new = diff.old.company, diff.new.company
    return [new or old] if not (old and new) or is_same_company(old, new) else [old, new]


def _ends(diff: Diff) -> tuple[str, str]:
    """Returns names for the two sides: their years, rules or files, whichever first differ."""

    def names(side: Compared) -> list[str]:
        year = year_in(side.year)
        return [year_name(year) if year else "", side.rules, Path(side.data).stem]

    pairs = zip(names(diff.old), names(diff.new), strict=True)
    return next(((old, new) for old, new in pairs if old and new and old != new), ("old", "new"))


def _main_causes(diff: Diff) -> list[int]:
    """Returns the indexes in `diff.causes` of those that move the charted bills most, in order."""
    drawn = [bill for bill in diff.bills if bill.tariff in _DRAWN and bill.new]
    sizes = {
        n: max((abs(bill.parts[n] / (bill.new or 1)) for bill in drawn), default=0)
        for n in range(len(diff.causes))
    }
    moving = [n for n in sorted(sizes, key=lambda n: -sizes[n]) if sizes[n] > 1e-4]
    return sorted(moving[:_MOST_STEPS])


def _shares(diff: Diff, cause: MovementCause) -> list[tuple[str, float]]:
    """Returns the label and share of each bar that a cause gets in a waterfall chart.

    Target revenue is split between its largest items. Any other cause is one bar.
    """
    items = sorted(
        (x for x in diff.target_items if abs(x.matched) >= 1), key=lambda x: -abs(x.matched)
    )
    whole = sum(each.matched for each in items)
    # Where the items all but cancel, a proportion would only magnify the rounding of prices.
    if cause.name != TARGET_REVENUE.name or not items or abs(whole) < abs(items[0].matched) / 20:
        return [(capitalised(cause.description), 1)]
    shares = [(f"Target: {each.item}", each.matched / whole) for each in items[:_ITEMS_DRAWN]]
    rest = [("Target: other items", 1 - sum(share for _, share in shares))]
    return shares + rest * (len(items) > _ITEMS_DRAWN)


def _waterfall(bill: Bill, diff: Diff, ends: tuple[str, str], main: list[int]) -> Waterfall:
    """Makes a bill's waterfall chart, with steps for the `main` causes and one for the rest."""
    steps = [
        (name, share * bill.parts[n]) for n in main for name, share in _shares(diff, diff.causes[n])
    ]
    rest = bill.change - sum(part for _, part in steps)
    if abs(rest) >= 0.005:
        steps.append(("Other causes" if steps else "All changes", rest))
    return Waterfall(ends, bill.old or 0, steps)


def _source(side: Compared) -> str:
    """Describes a side in one line: its file, data version and rules."""
    rules = f"a {SCHEDULE}" if side.is_schedule else f"{side.rules}, revision {side.tag}"
    version = f"data version “{side.version[:60]}”; " if side.version else ""
    return f"{side.data} ({version}{rules})"
