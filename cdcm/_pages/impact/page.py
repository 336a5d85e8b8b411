"""The impact study as one self-contained HTML page."""

from collections.abc import Sequence

from cdcm._movement.areas import Area
from cdcm._movement.bills import WHO_IS_AVERAGED
from cdcm._movement.results import Diff
from cdcm._pages.charts import Bars
from cdcm._pages.dcp227.page import context_of
from cdcm._pages.impact import movers, naming, tables
from cdcm._pages.impact.cautions import Cautions
from cdcm._pages.impact.headlines import about_rounding, headlines
from cdcm._pages.impact.redline import redline
from cdcm._pages.kit import HOW_TO_READ_FORMULAS, render_template
from rules.axes.bill_groups import WHAT_EACH_HOLDS
from rules.methodology import CDCM


def page(areas: Sequence[Area], cautions: Cautions, diff: Diff | None = None) -> str:
    """Returns the impact paper as HTML.

    For a single area, `diff` may give its comparison, to split the move between causes.
    """
    dcp227, changes = context_of(areas), naming.changes(areas)
    if dcp227 and len(changes) > 1:
        changes.append("Prices reflect all these changes. The ladders show DCP 227 alone.")
    groups = {group.name: group.total for group in movers.groups(areas) if group.real_moves}
    uses = tables.uses_worth_showing(areas) if movers.households(areas) else []
    summaries = (
        tables.totals,
        tables.transfers,
        tables.price_moves,
        tables.households,
        tables.groups_by_area,
        tables.levels,
        tables.supplied,
    )
    return render_template(
        "impact/page.html.j2",
        areas=areas,
        diff=diff,
        cautions=cautions,
        naming=naming,
        holdings=WHAT_EACH_HOLDS,
        who_is_averaged=WHO_IS_AVERAGED,
        title=naming.title(areas),
        changes=changes,
        headlines=list(headlines(areas)),
        about_rounding=about_rounding(areas),
        redline=redline(areas),
        legal_text=CDCM.legal_text,
        how_to_read=HOW_TO_READ_FORMULAS,
        amount_bars=Bars([(name, [move.change / 1e6]) for name, move in groups.items()], 150),
        share_bars=Bars([(name, [m.per_cent or 0]) for name, m in groups.items()], 150),
        has_visible_shares=any(round(move.per_cent or 0, 1) for move in groups.values()),
        uses=uses,
        household_bars=_household_bars(areas, uses),
        summaries=[table for make in summaries for table in make(areas) if table.has_real_moves],
        dcp227=dcp227,
    )


def _household_bars(areas: Sequence[Area], uses: Sequence[str]) -> Bars:
    moves = {a.name: [a.households[use] for use in uses] for a in areas if a.households}
    rows = [(name, [move.change for move in each]) for name, each in moves.items()]
    return Bars(rows, 280, 760)
