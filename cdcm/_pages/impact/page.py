"""The study as one HTML page that needs nothing else."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from cdcm._pages.impact import commentary, figures, tables
from cdcm._pages.impact.areas import Area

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


def _fixed(value: float | None, places: int, sign: str = "") -> str:
    if value is None:
        return "none"
    shown = round(value, places) + 0.0
    return format(shown, f"{sign if shown else ''},.{places}f").replace("-", "−")


def _direction(value: float | None, places: int) -> str:
    shown = round(value or 0, places)
    return "up" if shown > 0 else "down" if shown < 0 else ""


def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("cdcm._pages.impact", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["fixed"], environment.filters["direction"] = _fixed, _direction
    environment.filters["signed"] = lambda value, places: _fixed(value, places, "+")
    environment.filters["share"] = "{:.1%}".format
    environment.globals["band_bars"] = figures.band_bars
    return environment


def page(areas: Sequence[Area], notes: Sequence[str]) -> str:
    tariffs = areas[0].unrestricted
    rates = [(a.name, [a.unit_rate(t).change or 0 for t in tariffs]) for a in areas]
    bills = [(a.name, [a.bills[t].change or 0 for t in tariffs]) for a in areas]
    drawable = ((a, profile) for a in areas for profile in a.profiles if profile.can_be_drawn)
    changes, example = tables.changes(areas[0]), next(drawable, None)
    if example and len(changes) > 1:
        notes = [*notes, "Prices reflect all these changes. The ladders show DCP 227 alone."]
    return (
        templates()
        .get_template("page.html.j2")
        .render(
            areas=areas,
            notes=notes,
            title=tables.title(areas[0]),
            changes=changes,
            rate_bars=figures.Bars(rates),
            bill_bars=figures.Bars(bills),
            summaries=[
                *(tables.unrestricted_summary(areas, tariff) for tariff in tariffs),
                tables.revenue_summary(areas),
                tables.matching_summary(areas),
            ],
            example=example,
            stages=_STAGES,
            source_headings=tables.SOURCE_HEADINGS,
            sources=tables.sources,
            profile_rows=tables.profile_rows,
            Ladder=figures.Ladder,
            headline=commentary.headline,
            features=commentary.features,
            price_sentence=commentary.price_sentence,
        )
    )
