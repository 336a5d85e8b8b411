"""The study as one HTML page that needs nothing else."""

from collections.abc import Sequence

from cdcm._movement.areas import Area
from cdcm._pages.charts import Bars
from cdcm._pages.impact import commentary, figures, movers, tables
from cdcm._pages.impact.profiles import (
    laddered_tariffs,
    profiles_in,
    unit_rate,
    with_ladders,
)
from cdcm._pages.kit import rendered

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


def page(areas: Sequence[Area], notes: Sequence[str]) -> str:
    laddered, changes = with_ladders(areas), tables.changes(areas)
    tariffs = laddered_tariffs(laddered)
    drawable = (
        (a, profile) for a in laddered for profile in profiles_in(a) if profile.can_be_drawn
    )
    example, groups = next(drawable, None), movers.groups(areas)
    if example and len(changes) > 1:
        changes.append("Prices reflect all these changes. The ladders show DCP 227 alone.")
    return rendered(
        "impact/page.html.j2",
        areas=areas,
        is_one_file=areas[0].has_one_file,
        profiles_in=profiles_in,
        notes=notes,
        title=tables.title(areas),
        changes=changes,
        headlines=list(movers.headlines(areas)),
        amount_bars=Bars([(g.name, [(g.total.change or 0) / 1e6]) for g in groups], 150),
        share_bars=Bars([(g.name, [100 * (g.total.share or 0)]) for g in groups], 150),
        summaries=[*tables.totals(areas), *tables.groups_by_area(areas), *tables.levels(areas)],
        unrestricted=tariffs,
        rate_bars=Bars(
            [(a.name, [unit_rate(a, t).change or 0 for t in tariffs]) for a in laddered]
        ),
        bill_bars=Bars([(a.name, [a.bills[t].change or 0 for t in tariffs]) for a in laddered]),
        example=example,
        stages=_STAGES,
        commentary=commentary,
        figures=figures,
        tables=tables,
    )
