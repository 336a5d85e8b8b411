"""The study as one HTML page that needs nothing else."""

from collections.abc import Sequence

from cdcm._movement.areas import Area
from cdcm._movement.results import Diff
from cdcm._pages.charts import Bars
from cdcm._pages.impact import commentary, ladder_layout, movers, tables
from cdcm._pages.impact.headlines import about_rounding, headlines
from cdcm._pages.impact.profiles import (
    laddered_tariffs,
    profiles_in,
    unit_rate,
    with_ladders,
)
from cdcm._pages.impact.redline import redline
from cdcm._pages.kit import HOW_TO_READ_FORMULAS, rendered
from rules.methodology import CDCM

_STAGES = [
    (
        "time bands alone",
        "Each network level may peak in the red, amber or green band. Weighting the tariff's load "
        "in each band by those chances gives an unadjusted coefficient for the level. The red "
        "arrow is for an imaginary level that always peaks in red.",
    ),
    (
        "the correction factor",
        "Load research measures the tariff at the moment of system peak: its coincidence factor "
        "divided by its load factor. The grey arrows start from the tariff's own peak. The blue "
        "arrow closes the gap between the red band's average and that moment.",
    ),
    (
        "what is charged",
        "Without DCP 227, every level is charged as though it peaked with the system: the green "
        "arrow. With it, each level takes its own unadjusted coefficient, times the correction "
        "factor. Where a blue arrow stops short of the dashed line, the tariff pays for less.",
    ),
]


def page(areas: Sequence[Area], notes: Sequence[str], diff: Diff | None = None) -> str:
    """Writes the paper. `diff` is the one area's comparison, which shares its move among causes."""
    laddered, changes = with_ladders(areas), tables.changes(areas)
    tariffs = laddered_tariffs(laddered)
    drawable = (
        (a, profile) for a in laddered for profile in profiles_in(a) if profile.can_be_drawn
    )
    example = next(drawable, None)
    if example and len(changes) > 1:
        changes.append("Prices reflect all these changes. The ladders show DCP 227 alone.")
    groups = {group.name: group.total for group in movers.groups(areas) if group.real_moves}
    uses = [use.name for use in movers.households(areas)]
    summaries = (
        tables.totals,
        tables.price_moves,
        tables.households,
        tables.groups_by_area,
        tables.levels,
    )
    return rendered(
        "impact/page.html.j2",
        areas=areas,
        diff=diff,
        profiles_in=profiles_in,
        notes=notes,
        title=tables.title(areas),
        changes=changes,
        headlines=list(headlines(areas)),
        about_rounding=about_rounding(areas),
        redline=redline(areas),
        legal_text=CDCM.legal_text,
        how_to_read=HOW_TO_READ_FORMULAS,
        amount_bars=Bars([(name, [move.amount / 1e6]) for name, move in groups.items()], 150),
        share_bars=Bars([(name, [100 * (m.shown.share or 0)]) for name, m in groups.items()], 150),
        uses=uses,
        household_bars=_household_bars(areas, uses),
        summaries=[table for make in summaries for table in make(areas) if table.is_news],
        unrestricted=tariffs,
        rate_bars=Bars(
            [(a.name, [unit_rate(a, t).change or 0 for t in tariffs]) for a in laddered]
        ),
        bill_bars=Bars([(a.name, [a.bills[t].change or 0 for t in tariffs]) for a in laddered]),
        example=example,
        stages=_STAGES,
        commentary=commentary,
        figures=ladder_layout,
        tables=tables,
    )


def _household_bars(areas: Sequence[Area], uses: Sequence[str]) -> Bars:
    moves = {a.name: [a.households[use] for use in uses] for a in areas if a.households}
    rows = [(name, [m.amount if m.is_real else 0 for m in each]) for name, each in moves.items()]
    return Bars(rows, 280, 760)
