"""The tornado charts as one self-contained HTML page."""

from builder.errors import warnings_among
from cdcm._data.file_names import ShortNames
from cdcm._forecast.sensitivity import Sensitivity
from cdcm._movement.number_writing import decimals
from cdcm._pages.charts import Bars
from cdcm._pages.kit import render_template

_MOST_BARS = 12


def page(result: Sensitivity) -> str:
    """Writes the tornado charts, of single inputs and of whole tables, as HTML."""
    sections = {
        heading: [effect for effect in effects[:_MOST_BARS] if effect.size]
        for heading, effects in (("Single inputs", result.inputs), ("Whole tables", result.tables))
    }
    short = ShortNames([result.data])
    return render_template(
        "tornado/page.html.j2",
        title=f"What drives {result.tariff}, {result.component}",
        result=result,
        warnings=list(map(str, short.of(warnings_among(result.warnings)))),
        data=short[result.data],
        places=decimals(result.component, [result.price]),
        sections=[
            (
                heading,
                effects,
                Bars([(e.name, [e.up or 0, e.down or 0]) for e in effects], 400, 800),
            )
            for heading, effects in sections.items()
            if effects
        ],
    )
